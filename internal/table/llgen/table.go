// Package llgen constructs LL(k) tables.
package llgen

import (
	"cmp"
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/conflict"
)

// A Table says which production to predict.
type Table struct {
	BNF       *cfg.BNF
	Rows      [][]Cell // by symbol, each sorted by terminal
	Lookahead int      // the most that any cell needs
	Conflicts []conflict.Conflict
}

// A Cell holds the productions that one token of lookahead leaves.
type Cell struct {
	Terminal cfg.Sym
	Prods    []cfg.ProdID
	Further  *Decision // chooses among several, unless they conflict
}

// A Decision chooses a production by the tokens that follow.
type Decision struct {
	Prod     cfg.ProdID // cfg.NoProd if it takes another token
	Branches []Branch   // sorted by terminal
	depth    int        // how many more tokens it can take
}

// A Branch is one way on from a [Decision].
type Branch struct {
	Terminal cfg.Sym
	Next     *Decision
}

// Cell returns the entry for a rule and a terminal, or nil if it is empty.
func (t *Table) Cell(rule, terminal cfg.Sym) *Cell {
	// Written out, since this runs for every prediction of a careful parse.
	row := t.Rows[rule]
	for len(row) > 0 {
		switch mid := len(row) / 2; {
		case row[mid].Terminal < terminal:
			row = row[mid+1:]
		case row[mid].Terminal > terminal:
			row = row[:mid]
		default:
			return &row[mid]
		}
	}
	return nil
}

// On returns the decision after the next terminal, or nil if none predicts it.
func (d *Decision) On(t cfg.Sym) *Decision {
	i, ok := slices.BinarySearchFunc(d.Branches, t, func(b Branch, t cfg.Sym) int { return cmp.Compare(b.Terminal, t) })
	if !ok {
		return nil
	}
	return d.Branches[i].Next
}

// maxEntries bounds a table to about a gigabyte.
const maxEntries = 1 << 24

// Build returns the table of b, which has no useless productions, looking at up
// to k tokens where one is not enough.
func Build(b *cfg.BNF, k int) (*Table, error) {
	t := &Table{BNF: b, Rows: make([][]Cell, len(b.Symbols)), Lookahead: 1, Conflicts: conflict.Cycles(b)}
	recursion := conflict.NewRecursion(b)
	entries := 0
	for rule := cfg.Sym(b.Terminals); int(rule) < len(b.Symbols); rule++ {
		ids, choices := b.ByRule[rule], b.Choices(rule)
		if slices.ContainsFunc(ids, func(p cfg.ProdID) bool { return recursion.Path(p) != nil }) {
			// Neither Greedy nor more lookahead can resolve left recursion.
			for i, p := range ids {
				choices[i] = b.Predict(b.Prods[p])
			}
			k = 1
		}
		for _, set := range choices {
			entries += set.Len()
		}
		if entries > maxEntries {
			return nil, limit.Exceeded(maxEntries, "entries in the LL table", "use fewer terminals, or an LR parser")
		}
		t.Rows[rule] = row(ids, choices)
	}
	if k > 1 {
		t.reconsider(k)
	}
	return t, t.resolve(k, recursion)
}

// reconsider looks further ahead in each cell that precedence or Greedy has
// resolved. Where k tokens decide, the declaration is not needed, and would only
// reject sentences.
func (t *Table) reconsider(k int) {
	b, look := t.BNF, newLookahead(t.BNF)
	for rule, cells := range t.Rows {
		ids := b.ByRule[rule]
		hasLevel := func(p cfg.ProdID) bool { return b.Prods[p].Prec != 0 }
		if len(ids) < 2 || b.Symbols[rule].Class == cfg.Derived && slices.ContainsFunc(ids, hasLevel) {
			continue // a transform has given those levels the meaning that they have for LR
		}
		predicted := make([]cfg.Set, len(ids))
		for i, p := range ids {
			predicted[i] = b.Predict(b.Prods[p])
		}
		for i, bare := range row(ids, predicted) {
			if len(bare.Prods) == len(cells[i].Prods) {
				continue
			}
			bare.Further = look.decide(&conflict.Conflict{Lookahead: []cfg.Sym{bare.Terminal}, Prods: bare.Prods}, k)
			if look.exhausted() {
				return
			}
			if bare.Further != nil {
				cells[i] = bare
			}
		}
	}
}

func row(ids []cfg.ProdID, choices []cfg.Set) []Cell {
	var cells []Cell
	for i, set := range choices {
		for t := range set.All() {
			cells = append(cells, Cell{Terminal: t, Prods: ids[i : i+1 : i+1]})
		}
	}
	slices.SortStableFunc(cells, func(a, b Cell) int { return cmp.Compare(a.Terminal, b.Terminal) })
	merged := cells[:0]
	for _, c := range cells {
		if last := len(merged) - 1; last >= 0 && merged[last].Terminal == c.Terminal {
			merged[last].Prods = append(merged[last].Prods, c.Prods...)
		} else {
			merged = append(merged, c)
		}
	}
	return merged
}

// resolve looks further ahead in each cell that has several productions, and
// records a conflict where that does not tell them apart.
func (t *Table) resolve(k int, recursion *conflict.Recursion) error {
	var look *lookahead
	for _, cells := range t.Rows {
		for i := range cells {
			c := &cells[i]
			if len(c.Prods) == 1 {
				continue
			}
			found := conflict.Conflict{BNF: t.BNF, Lookahead: []cfg.Sym{c.Terminal}, Prods: c.Prods}
			if k > 1 && c.Further == nil {
				if look == nil {
					look = newLookahead(t.BNF)
				}
				if c.Further = look.decide(&found, k); look.exhausted() {
					return limit.Exceeded(lookaheadBudget, "steps of looking ahead", "lower ll.Lookahead, or factor the grammar with transform.ToLL")
				}
			}
			if c.Further != nil {
				t.Lookahead = max(t.Lookahead, 1+c.Further.depth)
			} else {
				classify(&found, recursion)
				t.Conflicts = append(t.Conflicts, found)
			}
		}
	}
	return nil
}

func classify(c *conflict.Conflict, recursion *conflict.Recursion) {
	starting := 0
	for _, p := range c.Prods {
		if c.Path = recursion.Path(p); c.Path != nil {
			c.Kind = conflict.LeftRecursion
			return
		}
		first := c.BNF.NewSet()
		if c.BNF.Sets().AddFirst(first, c.BNF.Prods[p].Body); first.Has(c.Lookahead[0]) {
			starting++
		}
	}
	if c.Kind = conflict.FirstFirst; starting == 1 {
		c.Kind = conflict.FirstFollow
	}
}
