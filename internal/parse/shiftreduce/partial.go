package shiftreduce

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/table/lrgen"
)

// omitted is the column of a cell that no lookup finds, and that no other row may take.
const omitted = cfg.NoSym - 1

// NewPartial returns a driver of t that is stuck at the cells that omit picks, for a
// generalized driver to go on from. It forces no reduction to a rule that is held.
func NewPartial(t *lrgen.Table, held []bool, omit func(lrgen.StateID, cfg.Sym) bool) (*Driver, error) {
	d, err := build(t, held)
	if err != nil {
		return nil, err
	}
	for s := range lrgen.StateID(len(t.States)) {
		for x := cfg.Sym(0); d.entries[s] >= 0 && t.BNF.IsTerminal(x); x++ {
			if c := &d.actions.Cells[int(d.rows[s])+int(x)]; c.Column == x && omit(s, x) {
				c.Column = omitted
			}
		}
	}
	if t.BNF.Plain() {
		d.cutChains()
	}
	return d, nil
}

// Unabridged is [Driver.Traced] with its type.
func (d *Driver) Unabridged() *Driver { return d.traced() }

// Entry returns what stands for a state at the top of the stack, or below it.
func (d *Driver) Entry(s lrgen.StateID, top bool) driver.State {
	if top {
		return d.entries[s]
	}
	return driver.State(d.rows[s])
}

// StatesByRow inverts [Driver.Entry]. A negative entry is the complement of its state.
func (d *Driver) StatesByRow() []lrgen.StateID {
	last := d.rows[len(d.rows)-1]
	if len(d.copies) > 0 {
		last = d.copies[len(d.copies)-1].row
	}
	states := make([]lrgen.StateID, last+1)
	for _, c := range d.copies {
		states[c.row] = c.state
	}
	for s, row := range slices.Backward(d.rows) {
		if row != noRow {
			states[row] = lrgen.StateID(s)
		}
	}
	return states
}

// Code returns the code of the move that reduces by p.
func (d *Driver) Code(p cfg.ProdID) move.Code { return d.reductions[len(d.table.States)+int(p)].code }
