package eval

import (
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// A tape holds the tokens, nodes and results that wait to be bound, in post-order
// as a tree does: the items under a node come just before it. A parse appends to
// it, and an action replaces a node and all under it by one result. A decoder has
// no actions, so it binds the whole input at the end, or else loads it from a tree.
type tape struct {
	items    []item
	details  []detail // by index, if detailed
	restored []index  // the children of restored nodes
	source
}

// A source is where the text and positions of items come from.
type source struct {
	tree     *flat.Tree // if the items come from one
	spelled  bool       // that tree has text of its own, which src lacks
	src      string
	filename string
	detailed bool // src does not tell all
	includes bool // some item is included
	borrowed bool // the text of tokens lies in a reader's buffers
	damaged  bool // recovery has inserted or given up on something

	lines  *text.Index
	cursor text.Cursor // at the last position asked for
}

// An index is a place on a tape.
type index int32

type fieldID uint16

// An item is 32 bytes, with no pointers. One with no text has start >= end.
type item struct {
	start, end int
	kind       cfg.Kind
	below      index // how many items; for a restored node, how many children
	ref        int32 // a resultID, a flat.NodeID, or a place in tape.restored
	field      fieldID
	class      class
	flags      flags
}

// A class says what an item is.
type class uint8

const (
	gap      class = iota // has no value, and needs none
	node                  // has the values under it
	restored              // the same, where the tree has no node
	mute                  // a token that counts only in a field
	chosen                // one that is a value by its role
	token                 // its text
	result                // of an action
	hole                  // in place of what an error spoiled
)

type flags uint8

const (
	missing    flags = 1 << iota // recovery inserted the token
	extra                        // it stands between two children, and is not one
	isSignFlag                   // the token has the role of a sign
	negative                     // a minus sign belongs to it
	renamed                      // its field is that under a restored node
	endsRun                      // see machine.name
	included                     // its first text is a token that a filter took from another file
	folded                       // the nodes under it are still in the tree
)

// errorKind is the kind of an error node, and of a gap that a sweep leaves. Either
// may stand for several children.
const errorKind = cfg.Kind(cfg.Error)

// A detail is what a reader, scanner or filter said of a token, or of the first
// and last token of a node.
type detail struct {
	text     string
	pos, end text.Position // the end is known only if it is wanted
}

func (it *item) hasText() bool { return it.start < it.end || it.flags&included != 0 }

// withRoom returns s with room for n more. It doubles s if it must: append grows a long
// slice by a quarter, and so allocates five times its final size.
func withRoom[T any](s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return slices.Grow(s, len(s)+n)
}

// first returns the first item of i's subtree.
func (t *tape) first(i index) index { return i - t.items[i].below }

// extent returns the first and last item under i, or of i if it is a leaf.
func (t *tape) extent(i index) (first, last index) {
	switch it := &t.items[i]; {
	case it.class != restored:
		return i - it.below, i
	case it.below == 0:
		return i, i - 1
	default:
		return t.first(t.restored[it.ref]), t.restored[it.ref+int32(it.below)-1]
	}
}

// appendChildren appends the children of i, which is not folded, to list. One with no
// text is put no earlier than its parent, as in a tree.
func (t *tape) appendChildren(list []index, i index) []index {
	parent := &t.items[i]
	if parent.class == restored {
		return append(list, t.restored[parent.ref:][:parent.below]...)
	}
	base := len(list)
	for c, first := i-1, i-parent.below; c >= first; {
		it := &t.items[c]
		if it.start < parent.start {
			t.moveTo(c, i)
		}
		list = append(list, c)
		c -= it.below + 1
	}
	slices.Reverse(list[base:])
	return list
}

func (t *tape) moveTo(i, parent index) {
	if it := &t.items[i]; !it.hasText() {
		it.start, it.end = t.items[parent].start, t.items[parent].start
		if t.detailed {
			pos := t.details[parent].pos
			t.details[i] = detail{t.details[i].text, pos, pos}
		}
	}
}

// addNode restores a node over some siblings. If they have no text, it sits at the
// end of the last of before.
func (t *tape) addNode(k cfg.Kind, f cfg.FieldID, children, before []index) index {
	it := item{kind: k, class: restored, field: fieldID(f), ref: int32(len(t.restored)), below: index(len(children))}
	t.restored = append(t.restored, children...)
	first, last := index(-1), index(-1)
	for _, c := range children {
		if t.items[c].hasText() && first < 0 {
			first = c
		}
		last = c
	}
	var d detail
	switch {
	case first >= 0:
		it.start, it.end, it.flags = t.items[first].start, t.items[last].end, t.items[first].flags&included
	case len(before) > 0:
		last = before[len(before)-1]
		fallthrough
	case last >= 0:
		it.start, it.end = t.items[last].end, t.items[last].end
	}
	if t.detailed && last >= 0 {
		d = t.details[last]
		d.pos = d.end
		if first >= 0 {
			d.pos = t.details[first].pos
		}
	}
	t.items = append(t.items, it)
	if t.detailed {
		t.details = append(t.details, d)
	}
	return index(len(t.items) - 1)
}

// text returns the text of a token, or the input from the first token of a node
// to its last.
func (b *binder) text(i index) string {
	switch it := &b.items[i]; {
	case b.spelled && it.class != restored:
		return b.tree.Text(flat.NodeID(it.ref))
	case b.spelled && !b.tree.HasSource():
		return b.joined(i, " ")
	case b.detailed && (it.class >= mute || b.includes && it.class == gap):
		return b.details[i].text
	case b.includes:
		return b.spliced(i)
	case it.hasText():
		return b.src[it.start:it.end]
	}
	return ""
}

// spliced is text for a node that may have tokens from other files.
func (b *binder) spliced(i index) string {
	var j text.Joiner
	mixed := false
	b.tokens(i, func(k index) {
		if it := &b.items[k]; it.hasText() {
			j.Add(b.text(k), text.Position(b.position(k)))
			mixed = mixed || it.flags&included != 0
		}
	})
	if it := &b.items[i]; !mixed && it.start < it.end {
		return b.src[it.start:it.end]
	}
	return j.String()
}

// keep returns s for a value that may outlive the parse.
func (t *tape) keep(s string) string {
	if t.borrowed {
		return strings.Clone(s)
	}
	return s
}

// tokens calls visit for each token in i that the input has.
func (b *binder) tokens(i index, visit func(index)) {
	first, last := b.extent(i)
	for j := first; j <= last; j++ {
		it := &b.items[j]
		isToken := mute <= it.class && it.class <= token || it.class == gap && it.kind != errorKind
		if it.flags&folded != 0 {
			b.tokens(b.unfold(j, true), visit)
		} else if isToken && it.flags&missing == 0 {
			visit(j)
		}
	}
}

// joined returns the text of the tokens in i, with sep between them.
func (b *binder) joined(i index, sep string) string {
	var texts []string
	b.tokens(i, func(j index) { texts = append(texts, b.text(j)) })
	return strings.Join(texts, sep)
}

// position returns where i starts.
func (t *tape) position(i index) gram.Position {
	switch it := &t.items[i]; {
	case t.detailed:
		return gram.Position(t.details[i].pos)
	case !t.spelled:
		return t.positionAt(it.start)
	case it.class != restored:
		return gram.Position(t.tree.Position(flat.NodeID(it.ref)))
	case it.below > 0:
		return t.position(t.restored[it.ref])
	default:
		return gram.Position(t.tree.PositionOf(it.start))
	}
}

// endPosition returns the position just after i.
func (t *tape) endPosition(i index) gram.Position {
	switch it := &t.items[i]; {
	case t.detailed:
		return gram.Position(t.details[i].end)
	case !t.spelled:
		return t.positionAt(it.end)
	case it.class != restored:
		return gram.Position(t.tree.EndPosition(flat.NodeID(it.ref)))
	case it.below > 0:
		return t.endPosition(t.restored[it.ref+int32(it.below)-1])
	default:
		return t.position(i)
	}
}

// positionAt counts on from the last position if it can. Most are asked for in
// order, and then the input is never indexed.
func (s *source) positionAt(offset int) gram.Position {
	const near = 256
	offset = min(offset, len(s.src))
	from := s.cursor.Offset()
	switch {
	case offset < from && offset < near:
		s.cursor, from = text.Cursor{}, 0
	case offset >= from && (offset-from < near || s.lines == nil && s.tree == nil):
	case s.tree != nil:
		return gram.Position(s.tree.PositionOf(offset))
	default:
		if s.lines == nil {
			s.lines = text.NewIndex(s.src)
		}
		return gram.Position(s.lines.Position(s.filename, offset))
	}
	s.cursor.Advance(s.src[from:offset])
	return gram.Position(s.cursor.Position(s.filename))
}
