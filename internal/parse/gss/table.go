package gss

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/forest"
	"github.com/gram/gram/internal/table/lrgen"
)

// A table is an LR table that keeps every action that precedence and Greedy leave.
// It is immutable.
type table struct {
	*forest.Grammar
	cells      driver.Table[cell]
	rows       []driver.Row // by state, and then for the state after the end of input
	reductions []reduction  // lists, each ended by the zero reduction

	fallback []cfg.Sym // by terminal: the name that a soft keyword may be, or NoSym
	held     []bool    // by symbol: its matches stay in the graph, for Ordered to look into
}

// A cell is the actions of a state for one symbol.
type cell struct {
	to         lrgen.StateID // or noState
	reductions int32         // the index of a list
}

const noState lrgen.StateID = -1

var noAction = cell{to: noState}

// A reduction is what the graph needs of a production.
type reduction struct {
	dot    forest.DotID // at its end
	length int32
	rule   cfg.Sym // never 0
}

// newTable returns the table for the states of lr. fallback gives the terminal that a
// soft keyword may also be read as, and cfg.NoSym for any other.
func newTable(lr *lrgen.Table, fallback func(cfg.Sym) cfg.Sym) (*table, error) {
	b := lr.BNF
	t := &table{Grammar: forest.NewGrammar(b), reductions: []reduction{{}}, held: make([]bool, len(b.Symbols))}
	for x := range cfg.Sym(b.Terminals) {
		t.fallback = append(t.fallback, fallback(x))
	}
	if b.Ordered {
		t.held = t.LeftRecursive()
	}
	for p := range cfg.ProdID(len(b.Prods)) {
		t.addList(p)
	}
	cells := 0
	for i := range lr.States {
		cells += lr.States[i].Size()
	}
	t.cells.Reserve(cells)
	accepted := lrgen.StateID(len(lr.States))
	for _, s := range append(slices.Clip(lr.States), lrgen.State{}) {
		if err := t.addRow(&s, accepted); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// addList adds a list of reductions and returns its index.
func (t *table) addList(prods ...cfg.ProdID) int32 {
	first := len(t.reductions)
	for _, id := range prods {
		p := t.Prods[id]
		t.reductions = append(t.reductions, reduction{t.Begin[id] + forest.DotID(len(p.Body)), int32(len(p.Body)), p.Rule})
	}
	t.reductions = append(t.reductions, reduction{})
	return int32(first)
}

// list returns the index of a list of reductions. Those of none and of one come first.
func (t *table) list(prods []cfg.ProdID) int32 {
	switch len(prods) {
	case 0:
		return 0
	case 1:
		return 1 + 2*int32(prods[0])
	}
	return t.addList(prods...)
}

func (t *table) addRow(s *lrgen.State, accepted lrgen.StateID) error {
	terminals := t.NewSet()
	if s.Accepts {
		terminals.Add(cfg.End)
	}
	for _, r := range s.Reductions {
		terminals.Union(r.Lookahead)
	}
	var columns []cfg.Sym
	var cells []cell
	for _, e := range s.Edges {
		if !t.IsTerminal(e.Sym) || !terminals.Has(e.Sym) {
			columns, cells = append(columns, e.Sym), append(cells, cell{to: e.To})
		}
	}
	var r lrgen.Resolution
	for x := range terminals.All() {
		r.Resolve(t.BNF, x, s.CanShift(x), s.Reducible(x))
		c := noAction
		if r.Shifts && x == cfg.End {
			c.to = accepted
		} else if r.Shifts {
			c.to, _ = s.Goto(x)
		}
		if overruled := !r.Shift && r.Reduces == cfg.NoProd; !overruled {
			c.reductions = t.list(r.Reductions)
		}
		columns, cells = append(columns, x), append(cells, c)
	}
	row, err := t.cells.Place(columns, t.Terminals)
	if err != nil {
		return err
	}
	for i, x := range columns {
		*t.cells.At(row, x) = cells[i]
	}
	t.rows = append(t.rows, row)
	return nil
}

// at returns the actions of a state for a symbol.
func (t *table) at(s lrgen.StateID, x cfg.Sym) cell {
	if c := &t.cells.Cells[int(t.rows[s])+int(x)]; c.Column == x {
		return c.Value
	}
	return noAction
}

// needsGraph reports whether a plain stack must stop in state s at the terminal x.
func (t *table) needsGraph(s lrgen.StateID, x cfg.Sym) bool {
	c := t.at(s, x)
	if name := t.fallback[x]; name != cfg.NoSym {
		if other := t.at(s, name); other != c && other != noAction {
			return true
		}
	}
	list := t.reductions[c.reductions:]
	return list[0].rule != 0 && (c.to != noState || list[1].rule != 0 || t.held[list[0].rule])
}
