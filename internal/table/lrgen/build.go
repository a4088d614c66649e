// Package lrgen constructs LR automata and their tables.
//
// Every method starts from the LR(0) automaton. LR0, SLR and LALR only give its
// reductions lookaheads, while IELR and Canonical also split its states. One
// function, [Resolution.Resolve], then resolves each cell that has several actions.
//
// The Dragon book's CLOSURE and GOTO are collection.closure and collection.goTo.
// They work on LR(0) items only: lookaheads are sets beside the items, so the
// LR(1) forms of the two need no items of their own. [Table.Closure] and
// [State.Goto] read both back from a finished table.
package lrgen

import "github.com/gram/gram/internal/grammar/cfg"

// Build returns the table of b, which has no useless productions. A maxStates of
// 0 means [DefaultMaxStates]. The only errors are limits.
//
// The automaton is the textbook's for S' → S, which accepts on seeing the end of
// input. States that precedence makes unreachable are kept, but as in Bison their
// conflicts do not count.
func Build(b *cfg.BNF, m Method, maxStates int) (*Table, error) {
	return build(b, m, newBudget(m, maxStates))
}

func build(b *cfg.BNF, m Method, budget *budget) (*Table, error) {
	a, err := newLR0(b, budget)
	if err != nil {
		return nil, err
	}
	switch m {
	case LR0:
		a.reduceAlways()
	case SLR:
		a.slr()
	case LALR:
		err = a.lalr()
	case IELR:
		err = a.ielr()
	case Canonical:
		err = a.canonical()
	}
	if err != nil {
		return nil, err
	}
	a.aliasEnd()
	conflicts, err := a.resolve()
	if err != nil {
		return nil, err
	}
	conflicts, unreachable := a.sortOut(conflicts)
	if err := a.cutEndless(); err != nil {
		return nil, err
	}
	return &Table{BNF: b, Method: m, States: a.states, Conflicts: conflicts, Unreachable: unreachable}, nil
}
