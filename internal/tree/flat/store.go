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

// A store holds the nodes of a tree in the making.
type store struct {
	Len  NodeID
	tail *Block // holds the next node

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

// reset empties s, and takes the storage of dead if that is not nil.
func (s *store) reset(dead *Tree) {
	if dead != nil {
		s.small, s.spare = dead.single[0], dead.storage
		*dead = Tree{}
	}
	if s.first == nil {
		s.first = s.newBlock()
	}
	s.Len, s.tail, s.blocks, s.collapsed = 0, s.first, append(s.blocks[:0], s.first[:]), cfg.NoKind
}

func (s *store) release() {
	clear(s.blocks)
	s.blocks, s.spare, s.small, s.tail, s.named = s.blocks[:0], nil, nil, nil, nil
}

func (s *store) newBlock() *Block {
	if len(s.spare) == 0 {
		return new(Block)
	}
	block := (*Block)(s.spare[0])
	s.spare = s.spare[1:]
	return block
}

// makeRoom starts a block if the last is full.
func (s *store) makeRoom() {
	if int(s.Len) == len(s.blocks)*BlockLen {
		s.tail = s.newBlock()
		s.blocks = append(s.blocks, s.tail[:])
	}
}

// full reports whether the IDs of nodes are about to run out.
func (s *store) full() bool { return len(s.blocks) > (maxNodes+1)/BlockLen }

const maxNodes = math.MaxInt32 - 1<<28

func (s *store) at(id NodeID) *Node { return &s.blocks[uint32(id)/BlockLen][uint32(id)%BlockLen] }

func (s *store) add(n Node) {
	s.tail[uint32(s.Len)%BlockLen] = n
	s.Len++
	s.makeRoom()
}

// giveFields puts values, whose nodes come before end, in their fields.
func (s *store) giveFields(fields []cfg.FieldID, values []value, end NodeID) {
	for i, f := range slices.Backward(fields) {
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
}

// collapses reports whether the nodes from first up to end are one subtree, which then
// stands for a node of the given kind.
func (s *store) collapses(kind cfg.Kind, first, end NodeID) bool {
	if first == end {
		return false
	}
	only := &s.blocks[uint32(end-1)/BlockLen][uint32(end-1)%BlockLen]
	if end-1-only.Below != first {
		return false
	}
	s.collapsed, s.field = kind, cfg.FieldID(only.Tag>>fieldShift)
	only.Tag &= 1<<fieldShift - 1
	return true
}

// name puts the siblings from first to last in field f, unless they are in one.
// A Field around a recursive Inline rule comes back to the same siblings at each
// level. So a walk that was mostly wasted is remembered, and the next steps over it.
func (s *store) name(first, last NodeID, f cfg.FieldID) {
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

// finish moves the nodes to t. The start rule gets a node at the root if its
// own was inlined, collapsed or given up. The tokens span start to end.
func (s *store) finish(t *Tree, rule cfg.Sym, start, end int32) {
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
		t.blocks, t.storage = t.single[:], s.spare
	} else {
		t.storage = append(s.blocks, s.spare...) //nolint:gocritic // s gives its blocks up
		t.blocks, s.blocks, s.first = t.storage[:len(s.blocks)], nil, nil
	}
}

func (s *store) rooted(g *cfg.Grammar, rule cfg.Sym) bool {
	if s.Len == 0 {
		return false
	}
	last := s.at(s.Len - 1)
	return last.Below == s.Len-1 && g.Shapes.Kinds[last.Tag.Kind()].Symbol.ID == rule
}
