package shiftreduce

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/table/lrgen"
)

// With an inlined rule for each level of precedence, an operand climbs through all the
// levels by unit reductions that do nothing. How far it climbs depends on the next
// token and on the state below. So a goto leads to a copy of its state's row, made for
// that state below, in which each such reduction gives way to the last of its chain.

// A rowCopy is a further row for a state.
type rowCopy struct {
	row   driver.Row
	state lrgen.StateID
}

// A chainCutter makes the copies.
type chainCutter struct {
	*Driver
	units   map[driver.State]action          // by row: its unit reduction that does nothing
	made    map[[2]driver.State]driver.State // by the original, and where its unit reduction leads
	visited []lrgen.StateID                  // by rule: one more than the last state whose goto was cut
	room    int                              // the most cells that the table may come to
	columns []cfg.Sym
}

// cutChains may make the table a little larger, and leaves as they are the chains that
// do not fit.
func (d *Driver) cutChains() {
	states := d.table.States
	c := chainCutter{Driver: d, units: map[driver.State]action{}, made: map[[2]driver.State]driver.State{}}
	for i := range states {
		for _, r := range states[i].Reductions {
			if index := len(states) + int(r.Prod); d.entries[i] >= 0 && d.isUnit(lrgen.StateID(index)) {
				c.units[d.entries[i]] = reduces + action(index)
			}
		}
	}
	if len(c.units) < 2 {
		return
	}
	const spare = 1 << 17
	c.visited, c.room = make([]lrgen.StateID, len(d.table.BNF.Symbols)), len(d.actions.Cells)+spare
	for s := range lrgen.StateID(len(states)) {
		for _, e := range states[s].Edges {
			if !d.table.BNF.IsTerminal(e.Sym) {
				c.cut(s, e.Sym)
			}
		}
	}
}

// cut leads the goto of s on a rule to a copy, if that saves a move, and returns the goto.
func (c *chainCutter) cut(s lrgen.StateID, rule cfg.Sym) driver.State {
	to := *c.actions.At(c.rows[s], rule)
	unit, ok := c.units[to]
	if !ok || c.visited[rule] == s+1 {
		return to
	}
	c.visited[rule] = s + 1
	next := c.cut(s, c.reductions[unit-reduces].rule)
	if _, goesOn := c.units[next]; !goesOn {
		return to
	}
	key := [2]driver.State{to, next}
	if _, ok := c.made[key]; !ok {
		c.made[key] = c.copyRow(to, unit, next)
	}
	*c.actions.At(c.rows[s], rule) = c.made[key]
	return c.made[key]
}

// copyRow returns a copy of from whose unit reduction, which leads to next, gives way to
// any that next would make. If there is no room, it returns from.
func (c *chainCutter) copyRow(from driver.State, unit action, next driver.State) driver.State {
	if len(c.actions.Cells) > c.room {
		return from
	}
	state := c.stateID(from)
	c.columns = slices.DeleteFunc(appendColumns(c.columns[:0], &c.table.States[state]), func(x cfg.Sym) bool {
		return c.actions.Cells[int(from)+int(x)].Column != x
	})
	row, err := c.actions.Place(c.columns, c.table.BNF.Terminals)
	if err != nil {
		return from
	}
	for _, x := range c.columns {
		a := *c.actions.At(driver.Row(from), x)
		if a == unit {
			if then := c.actions.Cells[int(next)+int(x)]; then.Column == x && c.reducesUnit(then.Value) {
				a = then.Value
			}
		}
		*c.actions.At(row, x) = a
	}
	c.copies, c.units[driver.State(row)] = append(c.copies, rowCopy{row, state}), unit
	return driver.State(row)
}

func (d *Driver) reducesUnit(a action) bool {
	return a < leastState && d.isUnit(lrgen.StateID(a-reduces))
}
