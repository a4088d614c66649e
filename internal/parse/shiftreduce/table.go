package shiftreduce

import (
	"cmp"
	"slices"
	"sync"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/table/lrgen"
)

// New returns the driver of t.
func New(t *lrgen.Table) (*Driver, error) {
	d, err := build(t, make([]bool, len(t.BNF.Symbols)))
	if err == nil && t.BNF.Plain() {
		d.cutChains()
	}
	return d, err
}

func build(t *lrgen.Table, held []bool) (*Driver, error) {
	d := &Driver{table: t}
	d.addReductions()
	if err := d.addRows(held); err != nil {
		return nil, err
	}
	d.fill(t.BNF.Plain())
	d.traced = sync.OnceValue(func() *Driver {
		traced := *d
		traced.actions.Cells = slices.Clone(d.actions.Cells)
		traced.fill(false)
		return &traced
	})
	return d, nil
}

func (d *Driver) addReductions() {
	b, states := d.table.BNF, d.table.States
	d.reductions = make([]reduction, len(states)+len(b.Prods))
	d.effects = slices.Grow(move.NewEffects(), len(b.Prods))
	for id, p := range b.Prods {
		d.reductions[len(states)+id] = reduction{int32(len(p.Body)), p.Rule, move.Code(len(d.effects)), noRow}
		d.effects = append(d.effects, effect(b, cfg.ProdID(id)))
	}
}

// effect returns what it means to reduce by a production. Whether its node collapses
// is known here if the body has two symbols, or just one, that give exactly one node.
func effect(b *cfg.BNF, id cfg.ProdID) move.Effect {
	p := b.Prods[id]
	e := move.Running(p.Script[len(p.Body)])
	e.Verb, e.Prod = move.Reduce, id
	if e.Form != move.Collapse {
		return e
	}
	sure := 0
	for _, x := range p.Body {
		if s := b.Symbols[x]; s.IsTerminal() || s.Class == cfg.Rule && !s.Inline {
			sure++
		}
	}
	// The tree must see a start rule collapse, to give the root its child's field back.
	mayBeRoot := len(b.Shapes.Fields) > int(cfg.Unnamed)+1 && slices.Contains(b.Starts, cfg.Sym(e.Kind))
	if sure > 1 {
		e.Form = move.Join
	} else if sure == 1 && len(p.Body) == 1 && !mayBeRoot {
		e.Form = move.Nothing
	}
	return e
}

// forced returns the production that s must reduce by whatever comes next, or NoProd.
func forced(b *cfg.BNF, s *lrgen.State) cfg.ProdID {
	if shifts := len(s.Edges) > 0 && b.IsTerminal(s.Edges[0].Sym); len(s.Reductions) != 1 || shifts || s.Accepts {
		return cfg.NoProd
	}
	return s.Reductions[0].Prod
}

// addRows places a row for each state that stays on the stack, and last an empty one
// for after the end of input.
func (d *Driver) addRows(held []bool) (err error) {
	b, states := d.table.BNF, d.table.States
	d.entries, d.rows = make([]driver.State, len(states)+1), make([]driver.Row, len(states)+1)
	cells := 0
	for i := range states {
		if forced(b, &states[i]) == cfg.NoProd {
			cells += states[i].Size()
		}
	}
	d.actions.Reserve(cells)
	var columns []cfg.Sym
	row := noRow
	for i := range d.entries {
		s := new(lrgen.State)
		if i < len(states) {
			s = &states[i]
		}
		p := forced(b, s)
		if p != cfg.NoProd && held[b.Prods[p].Rule] {
			p = cfg.NoProd
		}
		stays := p == cfg.NoProd || len(b.Prods[p].Body) == 0
		if stays {
			columns = appendColumns(columns[:0], s)
			if row, err = d.actions.Place(columns, b.Terminals); err != nil {
				return err
			}
		}
		d.entries[i], d.rows[i] = driver.State(row), row
		if p != cfg.NoProd {
			d.entries[i], d.reductions[i] = ^driver.State(i), d.reductions[len(states)+int(p)]
			if stays {
				d.reductions[i].row = row
			}
		}
	}
	return nil
}

func appendColumns(columns []cfg.Sym, s *lrgen.State) []cfg.Sym {
	if s.Accepts {
		columns = append(columns, cfg.End)
	}
	for _, e := range s.Edges {
		if !s.Unshifted.Has(e.Sym) {
			columns = append(columns, e.Sym)
		}
	}
	for _, r := range s.Reductions {
		columns = slices.AppendSeq(columns, r.Taken.All())
	}
	return columns
}

// fill writes the cells. If skipUnits is set, a cell whose state forces a reduction of
// one symbol that does nothing leads to where that would.
func (d *Driver) fill(skipUnits bool) {
	states := d.table.States
	for i := range states {
		if d.entries[i] < 0 && d.reductions[i].row == noRow {
			continue
		}
		s, row := &states[i], d.rows[i]
		for _, e := range s.Edges {
			to := e.To
			for skipUnits && d.isUnit(to) {
				to, _ = s.Goto(d.reductions[to].rule)
			}
			if !s.Unshifted.Has(e.Sym) {
				*d.actions.At(row, e.Sym) = d.entries[to]
			}
		}
		for _, r := range s.Reductions {
			for t := range r.Taken.All() {
				*d.actions.At(row, t) = reduces + action(len(states)) + action(r.Prod)
			}
		}
		if s.Accepts {
			*d.actions.At(row, cfg.End) = d.entries[len(states)]
		}
	}
}

func (d *Driver) isUnit(s lrgen.StateID) bool {
	r := &d.reductions[s]
	e := &d.effects[r.code]
	return r.length == 1 && e.Form == move.Nothing &&
		!slices.ContainsFunc(e.Ops, func(op *cfg.Op) bool { return op.Code == cfg.Act || op.Mistake != "" })
}

// state returns the set of items that an entry of the stack stands for.
func (d *Driver) state(x driver.State) *lrgen.State { return &d.table.States[d.stateID(x)] }

func (d *Driver) stateID(x driver.State) lrgen.StateID {
	if x < 0 {
		return lrgen.StateID(^x)
	}
	if i, ok := slices.BinarySearch(d.rows, driver.Row(x)); ok {
		return lrgen.StateID(i)
	}
	i, _ := slices.BinarySearchFunc(d.copies, driver.Row(x), func(c rowCopy, row driver.Row) int { return cmp.Compare(c.row, row) })
	return d.copies[i].state
}
