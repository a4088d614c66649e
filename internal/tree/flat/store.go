package flat

import (
	"math"
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

// MaxText is the most text that can lie behind one tree.
const MaxText = math.MaxInt32

// TooLong returns the error for input longer than [MaxText].
func TooLong() error {
	return limit.Exceeded(MaxText, "bytes behind one tree", "split the input, or run typed actions during the parse (package eval)")
}

// A Value is an entry of the stack that scripts work on: the sibling nodes from
// First up to the next value's First.
type Value struct {
	First NodeID
	Start int32 // the offset of its first token
}

// A Store holds the nodes of a tree in the making, and can be used again.
//
// The hot loops of the drivers write nodes themselves. They keep Len and Tail
// in locals, call Grow when a block is full, and store Len before other calls.
type Store struct {
	Len  NodeID
	Tail *Block // holds the next node

	blocks [][]Node
	first  *Block   // kept for the next parse, unless a large tree takes it
	spare  [][]Node // from a recycled tree
	small  []Node   // likewise

	// The last node that collapsed, and the field that its child was in, in
	// case that was the root.
	collapsed cfg.Kind
	field     cfg.FieldID

	named map[NodeID]NodeID // long runs of siblings that all have fields, from last node to first
}

// Reset empties s.
func (s *Store) Reset() {
	if s.first == nil && len(s.spare) > 0 {
		s.first, s.spare = (*Block)(s.spare[0]), s.spare[1:]
	} else if s.first == nil {
		s.first = new(Block)
	}
	if len(s.blocks) > 1 {
		s.spare = append(s.spare, s.blocks[1:]...)
	}
	clear(s.blocks)
	s.named = nil
	s.Len, s.Tail, s.blocks, s.collapsed = 0, s.first, append(s.blocks[:0], s.first[:]), cfg.NoKind
}

// Recycle takes the storage of dead, which becomes empty.
func (s *Store) Recycle(dead *Tree) {
	if len(dead.blocks) == 1 {
		s.small = dead.blocks[0]
	} else {
		s.spare = dead.blocks
	}
	*dead = Tree{}
}

// Release lets go of everything large, before s is put by.
func (s *Store) Release() {
	clear(s.blocks)
	s.blocks, s.spare, s.small, s.Tail, s.named = s.blocks[:0], nil, nil, nil, nil
}

// Grow starts a block and returns it.
func (s *Store) Grow() *Block {
	if len(s.spare) > 0 {
		s.Tail, s.spare = (*Block)(s.spare[0]), s.spare[1:]
	} else {
		s.Tail = new(Block)
	}
	s.blocks = append(s.blocks, s.Tail[:])
	return s.Tail
}

// Full reports whether the IDs of nodes are about to run out.
func (s *Store) Full() bool { return len(s.blocks) > (maxNodes+1)/BlockLen }

const maxNodes = math.MaxInt32 - 1<<28

func (s *Store) at(id NodeID) *Node { return &s.blocks[uint32(id)/BlockLen][uint32(id)%BlockLen] }

func (s *Store) add(n Node) {
	s.Tail[uint32(s.Len)%BlockLen] = n
	if s.Len++; int(s.Len) == len(s.blocks)*BlockLen {
		s.Grow()
	}
}

// Shape gives the values that op pops their fields, and reports whether op puts
// a node over them.
func (s *Store) Shape(op *cfg.Op, values []Value) bool {
	end := s.Len
	for i, f := range slices.Backward(op.Fields) {
		first := values[i].First
		if f != cfg.NoField && first < end {
			if n := s.at(end - 1); end-1-n.Below > first {
				s.name(first, end-1, f)
			} else if n.Tag.Field() == cfg.NoField { // one node, the usual case
				n.Tag = n.Tag.in(f)
			}
		}
		end = first
	}
	if op.Collapse && len(values) > 0 && values[0].First < s.Len {
		if only := s.at(s.Len - 1); s.Len-1-only.Below == values[0].First {
			s.collapsed, s.field = op.Kind, only.Tag.Field()
			only.Tag = only.Tag.in(cfg.NoField)
			return false
		}
	}
	return op.Kind != cfg.NoKind
}

// name puts the siblings from first to last in field f, unless they are in one.
// A Field around a recursive Inline rule comes back to the same siblings at each
// level. So a walk that was mostly wasted is remembered, and the next steps over it.
func (s *Store) name(first, last NodeID, f cfg.FieldID) {
	var fresh, stale int64
	known := false
	for id := last; id >= first; {
		n := s.at(id)
		next := id - n.Below - 1
		if n.Tag.Field() == cfg.NoField {
			n.Tag = n.Tag.in(f)
			fresh++
		} else if stale++; s.named != nil {
			if from, ok := s.named[id]; ok {
				delete(s.named, id)
				next, known = from-1, true
			}
		}
		id = next
	}
	if known || stale > 16+4*fresh {
		if s.named == nil {
			s.named = map[NodeID]NodeID{}
		}
		s.named[last] = first
	}
}

// MayBeRoot reports whether op must go through [Store.Shape] even when it is sure
// to collapse, so that Finish knows how the root was made.
func MayBeRoot(g *cfg.Grammar, op *cfg.Op) bool {
	return len(g.Shapes.Fields) > int(cfg.Unnamed)+1 && slices.Contains(g.Starts, cfg.Sym(op.Kind))
}

// Finish moves the nodes to t. The start rule gets a node at the root if its
// own was inlined, collapsed or given up. The tokens span start to end.
func (s *Store) Finish(t *Tree, rule cfg.Sym, start, end int32) {
	if !s.rooted(t.Grammar, rule) {
		if s.collapsed == cfg.Kind(rule) && s.Len > 0 && s.at(s.Len-1).Below == s.Len-1 {
			only := s.at(s.Len - 1)
			only.Tag = only.Tag.in(s.field)
		}
		s.add(Node{Tag(rule), s.Len, start, end})
	}
	t.Len = s.Len
	if len(s.blocks) == 1 { // keep small trees small
		t.single[0] = append(s.small[:0], s.first[:s.Len]...)
		t.blocks = t.single[:]
	} else {
		t.blocks, s.blocks, s.first = s.blocks, nil, nil
	}
}

func (s *Store) rooted(g *cfg.Grammar, rule cfg.Sym) bool {
	if s.Len == 0 {
		return false
	}
	last := s.at(s.Len - 1)
	return last.Below == s.Len-1 && g.Shapes.Kinds[last.Tag.Kind()].Symbol.ID == rule
}
