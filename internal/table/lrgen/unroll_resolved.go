package lrgen

import (
	"maps"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// Precedence and Greedy resolve a conflict that only the lowering of a loop makes
// as silently as a real one, and so reject sentences for no reason. Such a loop
// is unrolled too. But where the choice is real, unrolling only moves it to the
// loop's tails, where it might be resolved otherwise. So a table is taken only if
// the choice is gone from it, and no other has come in its place.

// A choice is a reduction and one of its rivals on a terminal, before precedence
// and Greedy apply. It is named in a way that holds across lowerings.
type choice struct {
	reduction, rival cause
	shifts           bool // the rival does
	prec             cfg.LevelID
	terminal         cfg.Sym
}

// choices lists those of one table.
type choices struct {
	all     map[choice]bool
	loops   map[string]cfg.Set // by loop, the terminals on which a round has a rival
	inTails cfg.Set            // the terminals on which a tail has one
}

func (t *Table) choices() choices {
	b := t.BNF
	c := choices{map[choice]bool{}, map[string]cfg.Set{}, b.NewSet()}
	a, loops := automaton{BNF: b, states: t.States}, loopsOf(b)
	seen, twice := b.NewSet(), b.NewSet()
	for s := range StateID(len(t.States)) {
		a.overlap(s, seen, twice)
		for x := range twice.All() {
			reductions := t.States[s].Reducible(x)
			rivals := slices.Concat(reductions, t.shifting(s, x))
			for i, id := range reductions {
				p := b.Prods[id]
				for k, rival := range rivals {
					if k != i {
						c.all[choice{t.causeOf(id, loops), t.causeOf(rival, loops), k >= len(reductions), p.Prec, x}] = true
					}
				}
				if isTail(b.Symbols[p.Rule]) {
					c.inTails.Add(x)
				}
				if loop := loops[p.Rule]; loop != "" {
					if c.loops[loop] == nil {
						c.loops[loop] = b.NewSet()
					}
					c.loops[loop].Add(x)
				}
			}
		}
	}
	return c
}

// shifting returns the productions that shift x in s, or cfg.NoProd if s accepts on it.
func (t *Table) shifting(s StateID, x cfg.Sym) (prods []cfg.ProdID) {
	if x == cfg.End && t.States[s].Accepts {
		return []cfg.ProdID{cfg.NoProd}
	}
	if to, ok := t.States[s].Goto(x); ok {
		for _, it := range t.States[to].Kernel {
			prods = append(prods, it.Prod)
		}
	}
	return prods
}

// within reports whether c is what is left of old, once the choices of the loops
// that have been unrolled since are gone.
func (c choices) within(old choices) bool {
	for x := range c.all {
		if !old.all[x] {
			return false
		}
	}
	for loop, terminals := range old.loops {
		if c.loops[loop] == nil && terminals.Meets(c.inTails) {
			return false
		}
	}
	return true
}

// unrollResolved returns best, or a table that leaves precedence and Greedy less
// to decide. It tries the loops all together, and then one by one.
func (u unroller) unrollResolved(best *Table) *Table {
	isLoop := func(s *cfg.Symbol) bool { return s.Operator != nil && s.Operator.Op.IsLoop() }
	if !u.g.Decides() || !slices.ContainsFunc(best.BNF.Symbols, isLoop) {
		return best
	}
	loops := slices.Sorted(maps.Keys(best.choices().loops))
	if len(loops) == 0 {
		return best
	}
	if t := u.removeChoices(best, loops); t != best || len(loops) == 1 {
		return t
	}
	for i := range loops {
		best = u.removeChoices(best, loops[i:i+1])
	}
	return best
}

// removeChoices unrolls some loops of best, and those that come to light in turn.
// It returns the first table in which their choices are gone, or else best.
func (u unroller) removeChoices(best *Table, loops []string) *Table {
	old, unrolled := best.choices(), map[string]bool{}
	maps.Copy(unrolled, best.Unrolled)
	for len(loops) > 0 {
		for _, loop := range loops {
			unrolled[loop] = true
		}
		t := u.build(unrolled)
		if t == nil {
			break
		}
		c := t.choices()
		if len(c.all) == 0 || c.within(old) && t.hasCountOf(best) {
			return t
		}
		loops = slices.DeleteFunc(slices.Collect(maps.Keys(c.loops)), func(loop string) bool {
			return unrolled[loop] || old.loops[loop] != nil
		})
	}
	return best
}

// hasCountOf reports whether lr.AllowConflicts cannot tell t from u.
func (t *Table) hasCountOf(u *Table) bool {
	sr, rr := t.Count()
	oldSR, oldRR := u.Count()
	return sr == oldSR && rr == oldRR
}

// Rolled returns a table with no loop unrolled, for a parser that forks where t has
// no need to. If precedence or Greedy would then decide in one of those loops, and so
// change the language, it returns t.
func (t *Table) Rolled(maxStates int) (*Table, error) {
	decided := t.Decided()
	rolled, err := Build(t.BNF.BottomUp().Trimmed().Deciding(decided), t.Method, maxStates)
	if err != nil {
		return nil, err
	}
	for loop, terminals := range rolled.choices().loops {
		if t.Unrolled[loop] && terminals.Meets(decided) {
			return t, nil
		}
	}
	return rolled, nil
}
