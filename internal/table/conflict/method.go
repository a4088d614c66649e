package conflict

import (
	"fmt"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// A place names a cell in a way that holds across methods.
type place struct {
	kernel   string
	terminal cfg.Sym
}

func placeOf(t *lrgen.Table, s lrgen.StateID, terminal cfg.Sym) place {
	return place{fmt.Sprint(t.States[s].Kernel), terminal}
}

// ielrConflicts returns the conflicts of the IELR table for the grammar of t, or
// nil if that table is too large to be worth building for a message.
func ielrConflicts(t *lrgen.Table) map[place][]lrgen.Cell {
	ielr, err := lrgen.Build(t.BNF, lrgen.IELR, 8*len(t.States))
	if err != nil {
		return nil
	}
	cells := map[place][]lrgen.Cell{}
	for _, cell := range ielr.Conflicts {
		at := placeOf(ielr, cell.State, cell.Terminal)
		cells[at] = append(cells[at], cell)
	}
	return cells
}

// fixedByIELR reports whether an LR conflict is the fault of a weaker method.
func (c *Conflict) fixedByIELR() bool {
	if m := c.Table.Method; m >= lrgen.IELR || m == lrgen.LALR && c.Kind == ShiftReduce {
		return false // merging states makes no shift/reduce conflict
	}
	cells := c.shared.ielr()
	return cells != nil && !slices.ContainsFunc(cells[placeOf(c.Table, c.State, c.Lookahead[0])], func(cell lrgen.Cell) bool {
		has := func(p cfg.ProdID) bool { return slices.Contains(cell.Reductions, p) }
		if c.Kind == ShiftReduce {
			return cell.Shift && slices.ContainsFunc(c.Prods[:c.Reductions], has)
		}
		return has(c.Prods[1]) && cell.Reductions[0] != c.Prods[1] // it still loses to some other
	})
}
