// Package lrgen constructs LR automata and their tables.
package lrgen

import "github.com/gram/gram/internal/cfg"

// A Method is a way to construct a table. Each takes every grammar that the
// ones before it take.
type Method uint8

// The methods.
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
	Lookahead cfg.Set // before any conflict is settled
	Taken     cfg.Set // where the table reduces; may share storage with Lookahead
}

// A State is a set of items.
type State struct {
	Kernel     []Item
	Edges      []Edge      // sorted by Sym, before any conflict is settled
	Reductions []Reduction // sorted by Prod
	Accepts    bool        // holds S' → S ·, and accepts on the end of input

	// Unshifted holds the terminals that have an edge, but on which the table
	// reduces or, by NonAssoc, reports an error. It is nil if there are none.
	Unshifted cfg.Set
}

// A Cell is an entry of ACTION that precedence and Greedy leave with more than
// one action. The table takes yacc's choice: the shift, or the first reduction.
type Cell struct {
	State      StateID
	Terminal   cfg.Sym
	Shift      bool // or accept
	Reductions []cfg.ProdID
}

// A Table is an LR automaton with its conflicts settled.
type Table struct {
	BNF       *cfg.BNF
	Method    Method
	States    []State
	Conflicts []Cell // by state, then terminal
}
