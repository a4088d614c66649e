package eval

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// This file puts the nodes of a tree on a tape, for a decoder.
//
// A copy of the whole tree would take twice its room, in one piece. So a node is
// loaded folded, with nothing under it. Its children are loaded when it is opened, and
// dropped once it is bound, and the tape holds only the path to the node at hand with
// the siblings along it.

// load puts root on an empty tape. What recovery has spoiled and what a filter has
// included is found from the leaves up, so such a tree is copied whole.
func (b *binder) load(tree *flat.Tree, root flat.NodeID) {
	b.tree, b.src, b.filename, b.spelled = tree, tree.Source, tree.Filename, !tree.Verbatim()
	damaged := b.hasDamage(root)
	if b.folds = !damaged && !b.spelled; b.folds {
		b.addItems(1)[0].fold(tree.At(root), root, b.classes)
	} else {
		b.loadAll(root)
	}
	if damaged {
		b.markDamage()
	}
	for i := 0; b.spelled && i < len(b.items); i++ {
		if it := &b.items[i]; tree.Includes(flat.NodeID(it.ref)) {
			it.flags, b.includes = it.flags|included, true
		}
	}
	if it := &b.items[len(b.items)-1]; !it.hasText() {
		it.start, it.end = tree.Span(root)
	}
}

// hasDamage reports whether recovery has touched the subtree of root.
func (b *binder) hasDamage(root flat.NodeID) bool {
	for id := b.tree.First(root); id <= root; {
		block := b.tree.From(id)
		block = block[:min(len(block), int(root-id)+1)]
		if slices.ContainsFunc(block, func(n flat.Node) bool { return n.Tag.Missing() || n.Tag.Kind() <= errorKind }) {
			return true
		}
		id += flat.NodeID(len(block))
	}
	return false
}

// fold makes an item stand for a node, without those below it.
func (it *item) fold(n *flat.Node, id flat.NodeID, classes []class) {
	it.start, it.end, it.kind, it.below = int(min(n.Start, n.End)), int(n.End), n.Tag.Kind(), 0
	it.ref, it.field, it.class, it.flags = int32(id), fieldID(n.Tag.Field()), classes[it.kind], 0
	if n.Below > 0 {
		it.flags = folded
	}
}

// loadAll appends the subtree of root to the tape, and returns the item of root.
func (b *binder) loadAll(root flat.NodeID) index {
	first := b.tree.First(root)
	items := b.addItems(int(root-first) + 1)
	for id := first; id <= root; id++ {
		n, it := b.tree.At(id), &items[id-first]
		it.fold(n, id, b.classes)
		it.below, it.flags = index(n.Below), 0
	}
	return index(len(b.items) - 1)
}

// unfold returns an item like i that has all its nodes under it.
func (b *binder) unfold(i index) index {
	it := b.items[i]
	if it.flags&folded == 0 {
		return i
	}
	whole := b.loadAll(flat.NodeID(it.ref))
	b.items[whole].start, b.items[whole].end = it.start, it.end
	return whole
}

// loadChildren is appendChildren for a folded item. If byField is not nil, it loads
// only the children that have a slot there.
func (b *binder) loadChildren(list []index, i index, byField []*slot) []index {
	tree, base, parent := b.tree, len(list), flat.NodeID(b.items[i].ref)
	for id, first := parent-1, tree.First(parent); id >= first; {
		n := tree.At(id)
		if byField == nil || byField[n.Tag.Field()] != nil {
			list = append(list, index(id))
		}
		id -= n.Below + 1
	}
	// The list has their nodes, last first. It gets their items, in order.
	children, start, first := list[base:], b.items[i].start, len(b.items)
	items, classes := b.addItems(len(children)), b.classes
	for n, id := range children {
		it := &items[len(items)-1-n]
		it.fold(tree.At(flat.NodeID(id)), flat.NodeID(id), classes)
		if it.start < start && !it.hasText() {
			it.start, it.end = start, start
		}
		children[n] = index(first + n)
	}
	return list
}

// addItems appends n items, which the caller must set.
func (t *tape) addItems(n int) []item {
	first := len(t.items)
	t.items = withRoom(t.items, n)[:first+n]
	return t.items[first:]
}

// A level is how far the stacks of a binder reach before it opens a node.
type level struct{ lists, items, restored, tasks int }

func (b *binder) level() level {
	return level{len(b.lists), len(b.items), len(b.restored), len(b.tasks)}
}

// dropTo drops what was listed and loaded since l, but for what a task may need.
func (b *binder) dropTo(l level) {
	b.lists = b.lists[:l.lists]
	if b.folds && len(b.tasks) == l.tasks {
		b.items, b.restored = b.items[:l.items], b.restored[:l.restored]
	}
}

// markDamage finds what recovery has spoiled in a tape that was just loaded.
func (b *binder) markDamage() {
	for i := range b.items {
		it, isRoot := &b.items[i], i == len(b.items)-1
		switch {
		case b.tree.At(flat.NodeID(it.ref)).Tag.Missing():
			b.setMissing(it)
		case it.kind == errorKind && it.field == fieldID(cfg.Unnamed) && !isRoot:
			it.class, it.flags, b.damaged = gap, extra, true
		case it.class == hole:
			b.damaged = true
		case b.damaged && it.class == node && !isRoot:
			b.assess(index(i))
		}
	}
}
