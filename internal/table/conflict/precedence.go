package conflict

import (
	"cmp"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// allows reports whether the LR table could make a reading if it were free to
// take any action in its conflicts. It cannot if precedence or Greedy has
// resolved some step of it the other way.
func (a *analysis) allows(r reading) bool {
	if a.table == nil {
		return true
	}
	input := append(slices.Clip(r.input), cfg.End)
	var parse func(n *node, from lrgen.StateID) bool
	parse = func(n *node, s lrgen.StateID) bool {
		if n.prod == cfg.NoProd {
			input = input[1:]
			return !a.table.States[s].Unshifted.Has(n.sym)
		}
		for i := range n.children {
			if !parse(&n.children[i], s) {
				return false
			}
			s, _ = a.next(s, n.children[i].sym)
		}
		return reduces(a.table, s, n.prod, input[0])
	}
	return parse(r.root, lrgen.StateID(slices.Index(a.Starts, r.root.sym)))
}

// reduces reports whether a reduction is among the actions left in a cell.
func reduces(table *lrgen.Table, s lrgen.StateID, p cfg.ProdID, t cfg.Sym) bool {
	for _, r := range table.States[s].Reductions {
		if r.Prod == p && r.Taken.Has(t) {
			return true
		}
	}
	i, ok := slices.BinarySearchFunc(table.Conflicts, s, func(c lrgen.Cell, s lrgen.StateID) int {
		return cmp.Or(cmp.Compare(c.State, s), cmp.Compare(c.Terminal, t))
	})
	return ok && slices.Contains(table.Conflicts[i].Reductions, p)
}
