package conflict

import (
	"encoding/binary"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// A stateSet is the LR states that could lie at some depth of the stack.
// Isradisaikul and Myers try each such state in turn; a set lets one
// configuration stand for them all. Within one search equal sets are one
// pointer, and nil is the empty set.
type stateSet struct {
	states []lrgen.StateID
	moves  map[setMove]*stateSet
}

// anywhere is the set of a search that heeds no automaton.
var anywhere = new(stateSet)

// A setMove makes one set of states from another.
type setMove struct {
	op  setOp
	sym cfg.Sym
}

type setOp int32

const (
	backOver    setOp = iota // to the states with an edge on sym into the set
	forwardOver              // along the edges on sym
	predicting               // to those in which the rule sym can begin
)

func (s *search) move(from *stateSet, op setOp, x cfg.Sym) *stateSet {
	if from == nil || from == anywhere {
		return from
	}
	to, ok := from.moves[setMove{op, x}]
	if ok {
		return to
	}
	var states []lrgen.StateID
	for _, q := range from.states {
		switch {
		case op == backOver && s.entry[q] == x:
			states = append(states, s.into[q]...)
		case op == predicting && s.predicts(q, x):
			states = append(states, q)
		case op == forwardOver:
			if next, ok := s.next(q, x); ok {
				states = append(states, next)
			}
		}
	}
	s.steps -= (len(from.states) + len(states)) / 32
	to = s.setOf(states...)
	from.moves[setMove{op, x}] = to
	return to
}

func (s *search) setOf(states ...lrgen.StateID) *stateSet {
	if len(states) == 0 {
		return nil
	}
	slices.Sort(states)
	states = slices.Compact(states)
	key := make([]byte, 0, 4*len(states))
	for _, q := range states {
		key = binary.LittleEndian.AppendUint32(key, uint32(q))
	}
	set, ok := s.stateSets[string(key)]
	if !ok {
		set = &stateSet{states, map[setMove]*stateSet{}}
		s.stateSets[string(key)] = set
	}
	return set
}

// above returns the states that lie above the given ones by the symbols of gap,
// which are listed from the top down.
func (s *search) above(states *stateSet, gap *list) *stateSet {
	if gap == nil {
		return states
	}
	return s.move(s.above(states, gap.tail), forwardOver, gap.head)
}

// pop takes the symbols before an item's dot off the stack, for one side or
// both. Below the part of the stack that is known, they become the stack, and
// pop returns their length. It fails if the stack cannot hold them.
func (s *search) pop(c *config, who party, it lrgen.Item) (length int, ok bool) {
	p := s.Prods[it.Prod]
	for _, x := range slices.Backward(p.Body[:it.Dot]) {
		if c.behind == who {
			if c.gap.head != x {
				return 0, false
			}
			if c.gap = c.gap.tail; c.gap == nil {
				c.behind = neither
			}
			continue
		}
		if c.states = s.move(c.states, backOver, x); c.states == nil {
			return 0, false
		}
		length = plus(length, s.shortest.Length[x])
		if who != both {
			c.gap, c.behind = s.concat(c.gap, s.cons(x, nil)), who.other()
		}
	}
	if c.behind == who {
		return length, s.move(s.above(c.states, c.gap), predicting, p.Rule) != nil
	}
	c.states = s.move(c.states, predicting, p.Rule)
	return length, c.states != nil
}
