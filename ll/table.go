package ll

import (
	"fmt"
	"iter"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/llgen"
)

// A Table is the predictive parsing table of a grammar. It is immutable. The zero
// Table is empty.
type Table struct{ rep *llgen.Table }

// NewTable returns the table of g, even if it has conflicts.
func NewTable(g *gram.Grammar, opts ...Option) (*Table, error) {
	rep, c, err := open(g, opts)
	if err != nil {
		return nil, err
	}
	t, err := llgen.Build(rep.TopDown().Trimmed(), c.lookahead)
	if err != nil {
		return nil, fmt.Errorf("ll: %w", err)
	}
	allowTrials(t.Conflicts, c.lookahead)
	return &Table{t}, nil
}

func (t *Table) table() *llgen.Table {
	if t == nil || t.rep == nil {
		return new(llgen.Table)
	}
	return t.rep
}

// Conflicts returns the grammar's cycles, and one conflict for each cell whose
// productions the lookahead allowed cannot tell apart.
func (t *Table) Conflicts() []gram.Conflict { return public.Conflicts(t.table().Conflicts) }

// Lookahead returns the most tokens that the table looks at for one choice.
func (t *Table) Lookahead() int { return t.table().Lookahead }

// A Cell is an entry of a [Table] that is not empty.
type Cell struct {
	// Rule is the rule to expand. An operator such as Many has cells of its own,
	// under a rule that is named as the operator is written.
	Rule gram.Symbol

	// Lookahead is one terminal, or as many as it takes to choose.
	Lookahead []gram.Symbol

	// Productions holds the one to predict, or all those in conflict.
	Productions []gram.Production
}

// Cells yields the cells, by rule and then by lookahead.
func (t *Table) Cells() iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		for rule, row := range t.table().Rows {
			for _, c := range row {
				if !t.spell(cfg.Sym(rule), []cfg.Sym{c.Terminal}, c.Prods, c.Further, yield) {
					return
				}
			}
		}
	}
}

// spell yields the cells that start with the given lookahead.
func (t *Table) spell(rule cfg.Sym, ahead []cfg.Sym, prods []cfg.ProdID, d *llgen.Decision, yield func(Cell) bool) bool {
	if d != nil && d.Prod == cfg.NoProd {
		return !slices.ContainsFunc(d.Branches, func(b llgen.Branch) bool {
			return !t.spell(rule, append(ahead, b.Terminal), nil, b.Next, yield)
		})
	}
	if d != nil {
		prods = []cfg.ProdID{d.Prod}
	}
	b := t.rep.BNF
	cell := Cell{Rule: public.Symbol(b.Symbols[rule]), Lookahead: public.Symbols(b.Symbols, ahead)}
	for _, p := range prods {
		cell.Productions = append(cell.Productions, public.Production(b, p))
	}
	return yield(cell)
}
