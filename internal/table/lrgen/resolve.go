package lrgen

import (
	"iter"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A Resolution is what becomes of a cell.
type Resolution struct {
	Shifts  bool       // the table shifts or accepts
	Reduces cfg.ProdID // what the table reduces by, or NoProd

	// Shift and Reductions are what is left to conflict, as in a [Cell].
	Shift      bool
	Reductions []cfg.ProdID

	// Verdicts has one for each reduction that the cell had. It is Undecided also
	// where there was no shift left to meet.
	Verdicts []cfg.Verdict
	Greedy   bool // the shift beats the Undecided reductions
}

// Resolve decides a cell for the terminal t that has the given actions. It
// reuses the storage of r.
//
// Precedence comes first, as in Bison: each reduction in turn meets the shift,
// if that is still there, and two reductions never meet. Then a Greedy shift
// beats those that are left. Otherwise yacc's choice stands: the shift, or else
// the first reduction.
func (r *Resolution) Resolve(b *cfg.BNF, t cfg.Sym, shift bool, prods []cfg.ProdID) {
	*r = Resolution{Reduces: cfg.NoProd, Reductions: r.Reductions[:0], Verdicts: r.Verdicts[:0]}
	for _, p := range prods {
		v := cfg.Undecided
		if shift {
			v = b.Verdict(b.Prods[p].Prec, t)
		}
		r.Verdicts = append(r.Verdicts, v)
		if v == cfg.Reduce || v == cfg.Reject {
			shift = false
		}
		if v == cfg.Reduce || v == cfg.Undecided {
			r.Reductions = append(r.Reductions, p)
		}
	}
	r.Greedy = shift && b.Greedy.Has(t)
	r.Shifts, r.Shift = shift, shift && !r.Greedy
	if !shift && len(r.Reductions) > 0 && !slices.Contains(r.Verdicts, cfg.Reject) {
		r.Reduces = r.Reductions[0]
	}
}

// Conflict reports whether more than one action is left.
func (r *Resolution) Conflict() bool {
	return len(r.Reductions) > 1 || r.Shift && len(r.Reductions) > 0
}

// Decided returns the terminals on which precedence or Greedy rules out an action.
func (t *Table) Decided() cfg.Set {
	b := t.BNF
	a, decided := automaton{BNF: b, states: t.States}, b.NewSet()
	seen, twice := b.NewSet(), b.NewSet()
	var r Resolution
	for s := range StateID(len(t.States)) {
		a.overlap(s, seen, twice)
		for x := range twice.All() {
			shift, prods := t.States[s].CanShift(x), t.States[s].Reducible(x)
			r.Resolve(b, x, shift, prods)
			if r.Shift != shift || len(r.Reductions) < len(prods) {
				decided.Add(x)
			}
		}
	}
	return decided
}

// contested yields the cells that have several actions before any is resolved, in
// order. It reuses their Reductions, and stops early if the budget runs out.
func (a *automaton) contested() iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		seen, twice := a.NewSet(), a.NewSet()
		var prods []cfg.ProdID
		for s := range StateID(len(a.states)) {
			a.overlap(s, seen, twice)
			state := &a.states[s]
			for t := range twice.All() {
				prods = state.appendReducible(prods[:0], t)
				a.spend(1, len(state.Reductions))
				if a.check(0) != nil || !yield(Cell{s, t, state.CanShift(t), prods}) {
					return
				}
			}
		}
	}
}

// overlap sets twice to the terminals on which s has several actions.
func (a *automaton) overlap(s StateID, seen, twice cfg.Set) {
	clear(twice)
	if len(a.states[s].Reductions) == 0 {
		return
	}
	clear(seen)
	a.addShifts(seen, s)
	for _, r := range a.states[s].Reductions {
		for i, w := range r.Lookahead {
			twice[i] |= seen[i] & w
			seen[i] |= w
		}
	}
}

// resolve applies the resolution of each contested cell, and returns the conflicts.
func (a *automaton) resolve() ([]Cell, error) {
	for s := range a.states {
		for i, r := range a.states[s].Reductions {
			a.states[s].Reductions[i].Taken = r.Lookahead
		}
	}
	var conflicts []Cell
	var prods slab[cfg.ProdID]
	var r Resolution
	for c := range a.contested() {
		r.Resolve(a.BNF, c.Terminal, c.Shift, c.Reductions)
		a.keep(c.State, c.Terminal, r.Reduces)
		if state := &a.states[c.State]; c.Shift && !r.Shifts {
			if state.Unshifted == nil {
				state.Unshifted = a.NewSet()
				a.spend(1, a.words())
			}
			state.Unshifted.Add(c.Terminal)
		}
		if r.Conflict() {
			conflicts = append(conflicts, Cell{c.State, c.Terminal, r.Shift, prods.clone(r.Reductions)})
			a.spend(len(r.Reductions), conflictSteps)
		}
	}
	return conflicts, a.check(0)
}

// aliasEnd makes each reduction at the end of input a reduction on EndAlias too.
func (a *automaton) aliasEnd() {
	if a.EndAlias == cfg.End {
		return
	}
	for _, s := range a.states {
		for _, r := range s.Reductions {
			if r.Lookahead.Has(cfg.End) {
				r.Lookahead.Add(a.EndAlias)
			}
		}
	}
}

// sortOut parts the conflicts that a parse can meet from those in states that
// precedence has cut off. It drops those at the end of input that EndAlias repeats.
func (a *automaton) sortOut(all []Cell) (conflicts, unreachable []Cell) {
	if len(all) == 0 {
		return nil, nil
	}
	reached := a.reached()
	for _, c := range all {
		switch {
		case !reached[c.State]:
			unreachable = append(unreachable, c)
		case c.Terminal != cfg.End || a.EndAlias == cfg.End || c.Shift:
			conflicts = append(conflicts, c)
		}
	}
	return conflicts, unreachable
}

// conflictSteps allows for the value that a report makes of each conflict.
const conflictSteps = 32

// keep takes every reduction but the one by p out of a cell.
func (a *automaton) keep(s StateID, t cfg.Sym, p cfg.ProdID) {
	for i := range a.states[s].Reductions {
		r := &a.states[s].Reductions[i]
		if r.Prod == p || !r.Taken.Has(t) {
			continue
		}
		if &r.Taken[0] == &r.Lookahead[0] {
			r.Taken = slices.Clone(r.Taken)
			a.spend(1, a.words())
		}
		r.Taken.Remove(t)
	}
}
