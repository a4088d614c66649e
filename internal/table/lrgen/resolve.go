package lrgen

import (
	"iter"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A Verdict says how a reduction fared against the shift in its cell.
type Verdict uint8

// The verdicts.
const (
	Unsettled        Verdict = iota // nothing chose, or there was no shift left to meet
	TerminalIsHigher                // shift
	ProdIsHigher                    // reduce
	LeftAssoc                       // reduce
	RightAssoc                      // shift
	NonAssoc                        // neither: the cell is an error
	Greedy                          // shift
)

// A Ruling is what becomes of a cell.
type Ruling struct {
	Shifts  bool       // the table shifts or accepts
	Reduces cfg.ProdID // what the table reduces by, or NoProd

	// Shift and Reductions are what is left to conflict, as in a [Cell].
	Shift      bool
	Reductions []cfg.ProdID

	Verdicts []Verdict // one for each reduction that the cell had
}

// Resolve rules on a cell for the terminal t that has the given actions. It
// reuses the storage of r.
//
// Precedence comes first, as in Bison: each reduction in turn meets the shift,
// if that is still there, and two reductions never meet. Then a Greedy shift
// beats those that are left. Otherwise yacc's choice stands: the shift, or else
// the first reduction.
func (r *Ruling) Resolve(b *cfg.BNF, t cfg.Sym, shift bool, prods []cfg.ProdID) {
	*r = Ruling{Reduces: cfg.NoProd, Reductions: r.Reductions[:0], Verdicts: r.Verdicts[:0]}
	for _, p := range prods {
		v := Unsettled
		if shift {
			v = compare(b, p, t)
		}
		r.Verdicts = append(r.Verdicts, v)
		if v == ProdIsHigher || v == LeftAssoc || v == NonAssoc {
			shift = false
		}
		if v == ProdIsHigher || v == LeftAssoc || v == Unsettled {
			r.Reductions = append(r.Reductions, p)
		}
	}
	r.Shifts, r.Shift = shift, shift && !b.Greedy.Has(t)
	switch {
	case r.Shifts && !r.Shift:
		for i, v := range r.Verdicts {
			if v == Unsettled {
				r.Verdicts[i] = Greedy
			}
		}
	case !shift && len(r.Reductions) > 0 && !slices.Contains(r.Verdicts, NonAssoc):
		r.Reduces = r.Reductions[0]
	}
}

// Conflict reports whether more than one action is left.
func (r *Ruling) Conflict() bool { return len(r.Reductions) > 1 || r.Shift && len(r.Reductions) > 0 }

// compare sets the precedence of p against that of t.
func compare(b *cfg.BNF, p cfg.ProdID, t cfg.Sym) Verdict {
	switch prod, terminal := b.Prods[p].Prec, b.LevelOf[t]; {
	case prod == 0 || terminal == 0 || t == cfg.End:
		return Unsettled
	case prod < terminal:
		return TerminalIsHigher
	case prod > terminal:
		return ProdIsHigher
	default:
		return [...]Verdict{cfg.Left: LeftAssoc, cfg.Right: RightAssoc, cfg.NonAssoc: NonAssoc, cfg.NoAssoc: Unsettled}[b.Level(prod).Assoc]
	}
}

// contested yields the cells that have several actions before any is settled, in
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

// settle applies the ruling on each contested cell, and returns the conflicts.
func (a *automaton) settle() ([]Cell, error) {
	for s := range a.states {
		for i, r := range a.states[s].Reductions {
			a.states[s].Reductions[i].Taken = r.Lookahead
		}
	}
	var conflicts []Cell
	var prods slab[cfg.ProdID]
	var r Ruling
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
