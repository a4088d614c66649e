// Package conflict describes the conflicts of LL and LR tables, finds examples
// of them, and explains them.
package conflict

import (
	"strconv"
	"sync"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// Kind is the representation of gram.ConflictKind.
type Kind uint8

// The kinds of conflict, numbered as in package gram.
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

	// LL builds other tables like the one that has an LL conflict. It is nil for
	// the conflicts of ll.Backtracker, whose fixes need no trial.
	LL *LLMethod

	shared *shared
}

// shared is what the conflicts of one table work out once, when first asked.
type shared struct {
	analysis func() *analysis
	ielr     func() map[place][]lrgen.Cell

	own       func() *table // the table itself, for trials
	writtenLR func() *table // the default LR table of the grammar as it was written

	toLL, factored func() *table // the LL table after that transform
}

// Share readies conflicts to be explained, and lets those of one table pool the
// work.
func Share(cs []Conflict) {
	type source struct {
		bnf   *cfg.BNF
		table *lrgen.Table
	}
	pools := map[source]*shared{}
	for i := range cs {
		from := source{cs[i].BNF, cs[i].Table}
		if pools[from] == nil {
			pools[from] = newShared(&cs[i])
		}
		cs[i].shared = pools[from]
	}
}

func newShared(c *Conflict) *shared {
	return &shared{
		analysis:  sync.OnceValue(func() *analysis { return analyze(c.BNF, c.Table) }),
		ielr:      sync.OnceValue(func() map[place][]lrgen.Cell { return ielrConflicts(c.Table) }),
		writtenLR: sync.OnceValue(func() *table { return buildLR(c.BNF.Written(), lrgen.IELR) }),
		toLL:      sync.OnceValue(func() *table { return c.LL.buildLL(c.LL.ToLL(c.BNF.Grammar), c.LL.K) }),
		factored:  sync.OnceValue(func() *table { return c.LL.buildLL(c.LL.LeftFactor(c.BNF.Grammar), c.LL.K) }),
		own: sync.OnceValue(func() *table {
			if c.Table != nil {
				return newTable(OfTable(c.Table), lrMoves{c.Table})
			}
			return c.rebuild(c.BNF.Grammar)
		}),
	}
}

func (c *Conflict) analysis() *analysis { return c.shared.analysis() }
