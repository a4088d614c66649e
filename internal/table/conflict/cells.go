package conflict

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// OfTable returns the conflicts of an LR table, counted as Bison counts them: a
// cell gives one ShiftReduce if it has a shift and a reduction, and k-1
// ReduceReduce for k reductions, each of which sets the first against another.
//
// The productions of a ShiftReduce are those that reduce, then those that shift.
func OfTable(t *lrgen.Table) []Conflict {
	var all []Conflict
	var closure []lrgen.Item
	closed := lrgen.StateID(-1)
	for _, cell := range t.Conflicts {
		c := Conflict{BNF: t.BNF, Lookahead: []cfg.Sym{cell.Terminal}, Table: t, State: cell.State}
		if cell.Shift && len(cell.Reductions) > 0 {
			if closed != cell.State {
				closed, closure = cell.State, itemsOf(t, cell.State)
			}
			c.Kind, c.Reductions = ShiftReduce, len(cell.Reductions)
			c.Prods = append(c.Prods, cell.Reductions...)
			c.Prods = appendShifting(c.Prods, t.BNF, closure, cell.Terminal)
			all = append(all, c)
		}
		for i := 1; i < len(cell.Reductions); i++ {
			c.Kind, c.Reductions = ReduceReduce, 2
			c.Prods = []cfg.ProdID{cell.Reductions[0], cell.Reductions[i]}
			all = append(all, c)
		}
	}
	return all
}

// appendShifting appends, once each, the productions of the items that shift t.
func appendShifting(prods []cfg.ProdID, b *cfg.BNF, items []lrgen.Item, t cfg.Sym) []cfg.ProdID {
	seen := map[cfg.ProdID]bool{}
	for _, it := range items {
		if afterDot(b, it) == t && !seen[it.Prod] {
			seen[it.Prod] = true
			prods = append(prods, it.Prod)
		}
	}
	return prods
}

// afterDot returns the symbol after the dot of an item of one of b's
// productions, or NoSym.
func afterDot(b *cfg.BNF, it lrgen.Item) cfg.Sym {
	if it.Prod == cfg.NoProd || int(it.Dot) == len(b.Prods[it.Prod].Body) {
		return cfg.NoSym
	}
	return b.Prods[it.Prod].Body[it.Dot]
}

// itemsOf returns the items of a state, kernel first, without those of the
// added production S' → S.
func itemsOf(t *lrgen.Table, s lrgen.StateID) []lrgen.Item {
	var items []lrgen.Item
	for _, it := range t.States[s].Kernel {
		if it.Prod != cfg.NoProd {
			items = append(items, it)
		}
	}
	for _, e := range t.States[s].Edges { // the closure holds the rules that have edges
		for _, p := range t.BNF.ByRule[e.Sym] {
			items = append(items, lrgen.Item{Prod: p})
		}
	}
	return items
}
