package eval

import (
	"reflect"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// This file puts the nodes of a tree on a tape, for a decoder.
//
// A copy of the whole tree would take twice its room, in one piece. So a node is
// loaded folded, with nothing under it. What lies below is loaded when the node is
// opened, and dropped once it is bound. The tape then holds one small subtree, and the
// siblings along the path to it.

// load puts root on an empty tape. What recovery has spoiled and what a filter has
// included is found from the leaves up, so such a tree is copied whole.
func (b *binder) load(tree *flat.Tree, root flat.NodeID) {
	b.tree, b.src, b.filename, b.spelled = tree, tree.Source, tree.Filename, !tree.Verbatim()
	damaged := b.hasDamage(root)
	if damaged || b.spelled {
		b.loadAll(root)
	} else {
		b.loadFolded(root)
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

// copyNodes sets items from as many nodes, of which the first is id.
func copyNodes(items []item, nodes []flat.Node, id flat.NodeID, classes []class) {
	nodes = nodes[:len(items)]
	for i := range items {
		n, it := nodes[i], &items[i]
		it.start, it.end, it.kind, it.below = int(min(n.Start, n.End)), int(n.End), n.Tag.Kind(), index(n.Below)
		it.ref, it.field, it.class, it.flags = int32(id)+int32(i), fieldID(n.Tag.Field()), classes[n.Tag.Kind()], 0
	}
}

// loadAll appends the subtree of root to the tape.
func (b *binder) loadAll(root flat.NodeID) {
	for id := b.tree.First(root); id <= root; {
		nodes := b.tree.From(id)
		n := min(len(nodes), int(root-id)+1)
		copyNodes(b.addItems(n), nodes, id, b.classes)
		id += flat.NodeID(n)
	}
}

// loadFolded appends a node to the tape, without those below it.
func (b *binder) loadFolded(id flat.NodeID) {
	items := b.addItems(1)
	copyNodes(items, b.tree.From(id), id, b.classes)
	if it := &items[0]; it.below > 0 {
		it.below, it.flags = 0, folded
	}
}

// unfold returns an item like i that has its children under it. They may be folded,
// unless whole is set.
func (b *binder) unfold(i index, whole bool) index {
	if b.items[i].flags&folded == 0 {
		return i
	}
	return b.loadBelow(i, whole)
}

func (b *binder) loadBelow(i index, whole bool) index {
	const few = 256 // nodes, which are quicker to copy in one go
	it := b.items[i]
	id, base := flat.NodeID(it.ref), len(b.items)
	if first := b.tree.First(id); whole || id-first <= few {
		b.loadAll(id)
	} else {
		b.loadFolded(id)
		for child := id - 1; child >= first; child = b.tree.First(child) - 1 {
			b.loadFolded(child)
		}
		slices.Reverse(b.items[base:])
	}
	last := len(b.items) - 1
	it.below, it.flags = index(last-base), it.flags&^folded
	b.items[last] = it
	return index(last)
}

// addItems appends n items, which the caller must set.
func (t *tape) addItems(n int) []item {
	first := len(t.items)
	t.items = withRoom(t.items, n)[:first+n]
	return t.items[first:]
}

// storeFolded is store for a folded item. It drops what that loads, unless a task
// may need it.
func (b *binder) storeFolded(dst reflect.Value, p *put, s *slot, i index) {
	items, restored, tasks := len(b.items), len(b.restored), len(b.tasks)
	b.store(dst, p, s, i)
	if len(b.tasks) == tasks {
		b.items, b.restored = b.items[:items], b.restored[:restored]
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
