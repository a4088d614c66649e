package shiftreduce

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/table/lrgen"
)

// Unwind is the textbook's panic mode: it pops states until one has a goto on
// some rule that the next terminal can follow, and pretends to have read that.
func (d *Driver) Unwind(_ *driver.Machine, s *driver.Stack, goal driver.Goal, log *move.Log) (cost int, ok bool) {
	if goal.Last == cfg.NoSym && goal.Fits(s) {
		return 0, true
	}
	for ; cost <= goal.Reach && s.Len() > 0; cost++ {
		for _, e := range d.state(s.Peek(0)).Edges {
			if d.table.BNF.IsTerminal(e.Sym) || !goal.Allows(d.table.BNF, e.Sym) {
				continue
			}
			s.Push(d.entries[e.To])
			if goal.Fits(s) {
				log.Add(move.Effect{Verb: move.Replace, Sym: e.Sym, N: cost})
				return cost, true
			}
			s.Drop(1)
		}
		s.Drop(1)
	}
	return 0, false
}

// Catch first lets cfg.Error cause reductions, which yacc's default reductions
// would have made, and otherwise pops states until one shifts it.
func (d *Driver) Catch(m *driver.Machine, s *driver.Stack, reach int, log *move.Log) bool {
	caught := move.Effect{Verb: move.Replace, Sym: cfg.Error}
	for ok := m.Fits(s, cfg.Error); !ok; ok = shifts(d.state(s.Peek(0)), cfg.Error) {
		caught.N++
		if caught.N >= reach || s.Len() == 1 {
			return false
		}
		s.Drop(1)
	}
	from := len(*log)
	if !m.Try(s, cfg.Error, log) {
		return false
	}
	made := (*log)[from:]
	made[slices.IndexFunc(made, func(e move.Effect) bool { return e.Shifts() })] = caught
	return true
}

func shifts(s *lrgen.State, t cfg.Sym) bool { return s.CanShift(t) && !s.Unshifted.Has(t) }

// Inside implements [driver.Driver].
func (d *Driver) Inside(state driver.State) *cfg.Alt {
	// A loop's helper serves every rule that has the like, so it tells nothing.
	owner := func(item lrgen.Item) *cfg.Alt {
		if item.Prod == cfg.NoProd || d.table.BNF.Symbols[d.table.BNF.Prods[item.Prod].Rule].Operator != nil {
			return nil
		}
		return d.table.BNF.Prods[item.Prod].Alt.Written()
	}
	kernel := d.state(state).Kernel
	first := owner(kernel[0])
	if first == nil || slices.ContainsFunc(kernel, func(item lrgen.Item) bool { return owner(item) == nil || owner(item).Rule != first.Rule }) {
		return nil
	}
	return first
}
