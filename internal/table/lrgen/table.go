package lrgen

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A Method is a way to construct a table. Each takes every grammar that the
// ones before it take.
type Method uint8

// The methods, numbered as in package lr.
const (
	LR0 Method = iota + 1
	SLR
	LALR
	IELR
	Canonical
)

// A StateID indexes [Table.States]. State i is where start rule i begins.
type StateID int32

// An Item is a production with a dot in its body. The items of the added
// production S' → S have the Prod cfg.NoProd.
type Item struct {
	Prod cfg.ProdID
	Dot  int32
}

// An Edge is a transition of the automaton.
type Edge struct {
	Sym cfg.Sym
	To  StateID
}

// A Reduction is a finished production with its lookaheads.
type Reduction struct {
	Prod      cfg.ProdID
	Lookahead cfg.Set // before any conflict is resolved
	Taken     cfg.Set // where the table reduces; may share storage with Lookahead
}

// A State is a set of items.
type State struct {
	Kernel     []Item
	Edges      []Edge      // sorted by Sym, before any conflict is resolved
	Reductions []Reduction // sorted by Prod
	Accepts    bool        // holds S' → S ·, and accepts on the end of input

	// Unshifted holds the terminals that have an edge, but on which the table
	// reduces or, by NonAssoc, reports an error. It is nil if there are none.
	Unshifted cfg.Set

	// Lookaheads holds those of each kernel item. It is nil under LR0 and SLR.
	Lookaheads []cfg.Set
}

// Goto returns where the edge on x leads, even if x is unshifted.
func (s *State) Goto(x cfg.Sym) (StateID, bool) {
	if i := search(s.Edges, x); i < len(s.Edges) && s.Edges[i].Sym == x {
		return s.Edges[i].To, true
	}
	return 0, false
}

// search returns the index of the first edge whose symbol is at least x. It is
// written out so that it is inlined, as slices.BinarySearchFunc is not.
func search(edges []Edge, x cfg.Sym) int {
	lo, hi := 0, len(edges)
	for lo < hi {
		if mid := int(uint(lo+hi) / 2); edges[mid].Sym < x {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// Size returns how many transitions and lookaheads s has.
func (s *State) Size() int {
	n := len(s.Edges)
	for _, r := range s.Reductions {
		n += r.Lookahead.Len()
	}
	return n
}

// CanShift reports whether s can shift or accept t before conflicts are resolved.
func (s *State) CanShift(t cfg.Sym) bool {
	_, ok := s.Goto(t)
	return ok || t == cfg.End && s.Accepts
}

// Reducible returns the productions that s can reduce by on t before conflicts
// are resolved.
func (s *State) Reducible(t cfg.Sym) []cfg.ProdID { return s.appendReducible(nil, t) }

func (s *State) appendReducible(prods []cfg.ProdID, t cfg.Sym) []cfg.ProdID {
	for _, r := range s.Reductions {
		if r.Lookahead.Has(t) {
			prods = append(prods, r.Prod)
		}
	}
	return prods
}

// Taken returns the production that the table reduces by on t, or cfg.NoProd.
func (s *State) Taken(t cfg.Sym) cfg.ProdID {
	if i := slices.IndexFunc(s.Reductions, func(r Reduction) bool { return r.Taken.Has(t) }); i >= 0 {
		return s.Reductions[i].Prod
	}
	return cfg.NoProd
}

// A Cell is an entry of ACTION that precedence and Greedy leave with more than
// one action. The table takes yacc's choice: the shift, or the first reduction.
//
// Where Greedy or NonAssoc overrules several reductions, they still conflict
// with one another. Shift is then false, though the table takes none of them.
type Cell struct {
	State      StateID
	Terminal   cfg.Sym
	Shift      bool // or accept
	Reductions []cfg.ProdID
}

// A Table is an LR automaton with its conflicts resolved.
type Table struct {
	BNF       *cfg.BNF
	Method    Method
	States    []State
	Conflicts []Cell // by state, then terminal

	// Unrolled holds the loops that [BuildUnrolling] gave to cfg.Grammar.Unrolled.
	Unrolled map[string]bool

	// Unreachable holds the conflicts of states that precedence has cut off.
	Unreachable []Cell
}

// AllConflicts returns the conflicts, and then those that are unreachable.
func (t *Table) AllConflicts() []Cell { return slices.Concat(t.Conflicts, t.Unreachable) }

// Count returns the numbers of conflicts, as Bison counts them.
func (t *Table) Count() (shiftReduce, reduceReduce int) { return Count(t.Conflicts) }

// Count returns the numbers of conflicts in some cells.
func Count(cells []Cell) (shiftReduce, reduceReduce int) {
	for _, c := range cells {
		if c.Shift {
			shiftReduce++
		}
		reduceReduce += len(c.Reductions) - 1
	}
	return shiftReduce, reduceReduce
}
