package flat

import (
	"sort"
	"sync"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/comments"
)

// NoNode is the lack of a node.
const NoNode NodeID = -1

// navigation holds the indexes that only this file needs. Each is made on first use.
type navigation struct {
	siblingsOnce, commentsOnce sync.Once
	nextSibling                []NodeID
	comments                   []comments.Comment
}

// HasSource reports whether the offsets of t are offsets in t.Source.
func (t *Tree) HasSource() bool { return !t.foreign }

// Verbatim reports whether the text of every node is its span of Source.
func (t *Tree) Verbatim() bool { return !t.foreign && t.given.Len() == 0 }

// PrevSibling returns the child of id's parent before id, or NoNode.
func (t *Tree) PrevSibling(id NodeID) NodeID {
	if id == t.Len-1 || t.First(id) == t.First(t.Parent(id)) {
		return NoNode
	}
	return t.First(id) - 1
}

// NextSibling returns the child of id's parent after id, or NoNode.
func (t *Tree) NextSibling(id NodeID) NodeID {
	t.siblingsOnce.Do(func() {
		t.nextSibling = make([]NodeID, t.Len)
		for n := range t.Len {
			t.nextSibling[n] = NoNode
			if prev := t.PrevSibling(n); prev != NoNode {
				t.nextSibling[prev] = n
			}
		}
	})
	return t.nextSibling[id]
}

// reaching returns the first node from first to last whose End is at least end,
// or last+1. Every node ends where the latest token does, so ends never fall,
// and the first node to reach an offset is a token.
func (t *Tree) reaching(first, last NodeID, end int) NodeID {
	return first + NodeID(sort.Search(int(last-first+1), func(i int) bool { return int(t.At(first+NodeID(i)).End) >= end }))
}

// Innermost returns the innermost node whose span holds offset, or NoNode.
func (t *Tree) Innermost(offset int) NodeID {
	if t.Len == 0 {
		return NoNode
	}
	root := t.Len - 1
	if n := t.At(root); offset < int(n.Start) || offset >= int(n.End) {
		return NoNode
	}
	id := t.reaching(0, root, offset+1)
	for id < root && int(t.At(id).Start) > offset {
		id = t.Parent(id)
	}
	return id
}

// PositionOf returns the position of an offset, which it clamps to the source.
// Without a source, it knows only the offset.
func (t *Tree) PositionOf(offset int) text.Position {
	if t.foreign {
		return text.Position{Filename: t.Filename, Offset: offset}
	}
	t.indexOnce.Do(func() { t.index = text.NewIndex(t.Source) })
	return t.index.Position(t.Filename, text.RuneStart(t.Source, min(max(offset, 0), len(t.Source))))
}

// EndPosition returns the position just after id.
func (t *Tree) EndPosition(id NodeID) text.Position {
	if !t.Verbatim() && (!t.foreign || t.Includes(id)) {
		return t.filteredEnd(id)
	}
	start, end := t.Span(id)
	if !t.foreign {
		return t.PositionOf(end)
	}
	if start == end {
		return t.Position(id)
	}
	last := t.reaching(t.First(id), id, end)
	pos := t.Position(last)
	pos.Offset = end

	var c text.Cursor
	c.Advance(t.Text(last))
	switch size := c.Position(""); {
	case pos.Line == 0:
	case pos.Column == 0:
		pos.Line += size.Line - 1
	case size.Line == 1:
		pos.Column += size.Column - 1
	default:
		pos.Line, pos.Column = pos.Line+size.Line-1, size.Column
	}
	return pos
}

// Comments returns the comments of the source, in order.
func (t *Tree) Comments() []comments.Comment {
	t.commentsOnce.Do(func() {
		if t.foreign || t.Grammar.Lexicon == nil {
			return
		}
		f := comments.NewFinder(t.Grammar.Lexicon, t.Source)
		for id := range t.Len {
			if n := t.At(id); t.IsToken(id) {
				f.Token(cfg.Sym(n.Tag.Kind()), int(n.Start), int(n.End))
			}
		}
		t.comments = f.Finish()
	})
	return t.comments
}

// CommentsBefore returns the comments that only blanks part from the start of id.
func (t *Tree) CommentsBefore(id NodeID) []comments.Comment {
	n := t.At(id)
	if !n.hasText() {
		return nil
	}
	all := t.Comments()
	all = all[:sort.Search(len(all), func(i int) bool { return all[i].End > int(n.Start) })]
	return all[sort.Search(len(all), func(i int) bool { return all[i].Next >= int(n.Start) }):]
}

// CommentsAfter returns the comments that only blanks part from the end of id.
func (t *Tree) CommentsAfter(id NodeID) []comments.Comment {
	n := t.At(id)
	if !n.hasText() {
		return nil
	}
	all := t.Comments()
	all = all[sort.Search(len(all), func(i int) bool { return all[i].Start >= int(n.End) }):]
	return all[:sort.Search(len(all), func(i int) bool { return all[i].Prev > int(n.End) })]
}
