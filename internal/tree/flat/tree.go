// Package flat represents a parse tree as an array of small nodes.
//
// Nodes hold no pointers, so the garbage collector never scans them. They lie
// in post-order, the order in which every parser finishes them, in blocks that
// are never copied. A node knows how many nodes lie below it, and these come
// just before it: its last child is its neighbour, and each earlier child is
// found by stepping over a subtree. Parents and line numbers are worked out
// only if they are asked for.
package flat

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A NodeID is a node's place in post-order.
type NodeID int32

// A Tag packs a node's kind into its low 19 bits, then one bit for a missing
// token, then its field.
type Tag uint32

const (
	kindMask   Tag = cfg.MaxKinds - 1
	missing    Tag = cfg.MaxKinds
	fieldShift     = 20
)

// Kind returns what the node is.
func (t Tag) Kind() cfg.Kind { return cfg.Kind(t & kindMask) }

// Missing reports whether the node is a token that a repair inserted.
func (t Tag) Missing() bool { return t&missing != 0 }

// Field returns the field of its parent that the node is in.
func (t Tag) Field() cfg.FieldID { return cfg.FieldID(t >> fieldShift) }

func (t Tag) in(f cfg.FieldID) Tag { return t&(1<<fieldShift-1) | Tag(f)<<fieldShift }

// A Node is 16 bytes. One with no text has Start >= End, and its End is that of
// the token before it.
type Node struct {
	Tag        Tag
	Below      NodeID // how many nodes
	Start, End int32
}

// A Block is 32 KB, the largest size that the allocator serves from its caches.
type Block = [BlockLen]Node

// BlockLen is the number of nodes in a block.
const BlockLen = 1 << 11

// A Tree is a finished parse tree.
type Tree struct {
	Grammar  *cfg.Grammar // as written
	Filename string
	Source   string
	Len      NodeID

	blocks  [][]Node
	single  [1][]Node // holds blocks for a small tree
	storage [][]Node  // the whole blocks, in use or not, that go to a tree that recycles this one

	foreign bool   // from a caller's scanner, so there is no Source
	given   givens // the tokens that are not a piece of Source, in order

	parentsOnce, indexOnce sync.Once
	parents                *parents
	index                  *text.Index
	navigation
}

// parents indexes what lies above each node.
type parents struct {
	direct   []NodeID
	withText func() []NodeID // the nearest that has text, or else the root
}

// A Ref is a node of a tree, and the representation of gram.Node.
type Ref struct {
	Tree *Tree
	ID   NodeID
}

// At returns a node.
func (t *Tree) At(id NodeID) *Node { return &t.blocks[uint32(id)/BlockLen][uint32(id)%BlockLen] }

// From returns the nodes from id to the end of its block, for a loop over all.
func (t *Tree) From(id NodeID) []Node {
	rest := t.blocks[uint32(id)/BlockLen][uint32(id)%BlockLen:]
	return rest[:min(len(rest), int(t.Len-id))]
}

// First returns the first node of id's subtree.
func (t *Tree) First(id NodeID) NodeID { return id - t.At(id).Below }

// IsToken reports whether id is a token, or text that no token matches.
func (t *Tree) IsToken(id NodeID) bool {
	k := cfg.Sym(t.At(id).Tag.Kind())
	return t.Grammar.IsTerminal(k) && k != cfg.Error
}

// AppendChildren appends the children of id to list, last first.
func (t *Tree) AppendChildren(list []NodeID, id NodeID) []NodeID {
	for child, first := id-1, t.First(id); child >= first; child = t.First(child) - 1 {
		list = append(list, child)
	}
	return list
}

// Parent returns the parent of id, which is not the root.
func (t *Tree) Parent(id NodeID) NodeID {
	t.parentsOnce.Do(func() {
		t.parents = &parents{make([]NodeID, t.Len), sync.OnceValue(t.parentsWithText)}
		var children []NodeID
		for parent := range t.Len {
			children = t.AppendChildren(children[:0], parent)
			for _, child := range children {
				t.parents.direct[child] = parent
			}
		}
	})
	return t.parents.direct[id]
}

func (t *Tree) parentsWithText() []NodeID {
	above := slices.Clone(t.parents.direct)
	for id := t.Len - 2; id >= 0; id-- {
		if parent := above[id]; parent < t.Len-1 && !t.At(parent).hasText() {
			above[id] = above[parent]
		}
	}
	return above
}

func (n *Node) hasText() bool { return n.Start < n.End }

// Span returns the offsets of id. A node with no text is clamped into the
// nearest node above it that has some.
func (t *Tree) Span(id NodeID) (start, end int) {
	n := t.At(id)
	if n.Start < n.End || t.foreign && t.IsToken(id) && !n.Tag.Missing() {
		return int(n.Start), int(n.End)
	}
	at := n.End
	if id < t.Len-1 {
		above := t.At(t.Parent(id))
		if !above.hasText() {
			above = t.At(t.parents.withText()[id])
		}
		if above.hasText() {
			at = min(max(at, above.Start), above.End)
		}
	}
	return int(at), int(at)
}

// Text returns the text of id.
func (t *Tree) Text(id NodeID) string {
	n := t.At(id)
	if t.given.Len() > 0 {
		switch from, to := t.given.within(t.First(id), id); {
		case to-from == 1 && (t.foreign || n.Below == 0):
			return t.given.At(from).text
		case !t.foreign && t.Includes(id):
			return t.joined(id)
		case t.foreign:
			texts := make([]string, to-from)
			for i := range to - from {
				texts[i] = t.given.At(from + i).text
			}
			return strings.Join(texts, " ")
		}
	}
	if t.foreign || n.Start >= n.End {
		return ""
	}
	return t.Source[n.Start:n.End]
}

// Before returns the text between the token before id and id's first.
func (t *Tree) Before(id NodeID) string {
	n := t.At(id)
	if t.foreign || n.Start >= n.End {
		return ""
	}
	if first := t.First(id); first > 0 {
		return t.Source[t.At(first-1).End:n.Start]
	}
	return t.Source[:n.Start]
}

// After returns the text after the last token.
func (t *Tree) After() string {
	if t.foreign || t.Len == 0 {
		return ""
	}
	return t.Source[t.At(t.Len-1).End:]
}

// Position returns where id starts.
func (t *Tree) Position(id NodeID) text.Position {
	if !t.Verbatim() && (!t.foreign || t.Includes(id)) {
		return t.filteredPosition(id)
	}
	start, _ := t.Span(id)
	if !t.foreign {
		t.indexOnce.Do(func() { t.index = text.NewIndex(t.Source) })
		return t.index.Position(t.Filename, start)
	}
	switch from, to := t.given.within(t.First(id), id); {
	case from < to, int(from) <= t.given.Len() && int(t.At(t.given.At(from).node).Start) == start:
		return t.given.position(from, start)
	case from == 1:
		return text.Position{Filename: t.Filename, Offset: start, Line: 1, Column: 1}
	default:
		after := t.given.position(from-1, start)
		if after.Column > 0 {
			after.Column += utf8.RuneCountInString(t.given.At(from - 1).text)
		}
		return after
	}
}
