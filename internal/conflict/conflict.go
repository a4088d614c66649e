// Package conflict describes the conflicts of LL and LR tables, finds examples
// of them, and explains them.
package conflict

import (
	"strconv"

	"github.com/gram/gram/internal/cfg"
	"github.com/gram/gram/internal/lrgen"
)

// Kind is the representation of gram.ConflictKind.
type Kind uint8

// The kinds of conflict.
const (
	ShiftReduce Kind = iota + 1
	ReduceReduce
	FirstFirst
	FirstFollow
	LeftRecursion
	Cycle
)

func (k Kind) String() string {
	names := [...]string{"", "shift/reduce", "reduce/reduce", "FIRST/FIRST", "FIRST/FOLLOW", "left recursion", "cycle"}
	if k == 0 || int(k) >= len(names) {
		return "ConflictKind(" + strconv.Itoa(int(k)) + ")"
	}
	return names[k]
}

// A Conflict is a choice that a parser cannot make.
type Conflict struct {
	Kind      Kind
	BNF       *cfg.BNF
	Lookahead []cfg.Sym
	Prods     []cfg.ProdID // that compete

	// Path holds the productions that lead from a rule back to itself, for
	// LeftRecursion and Cycle.
	Path []cfg.ProdID

	// Table and State place an LR conflict.
	Table *lrgen.Table
	State lrgen.StateID

	// Reductions is how many of Prods an LR parser could reduce by. They come
	// first, and the rest could shift.
	Reductions int
}
