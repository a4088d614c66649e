package lrgen

import "github.com/gram/gram/internal/cfg"

// BuildUnrolling is like [Build] for the bottom-up lowering of g, but spares the
// parser the choices that only the lowering of a loop forces on it. A loop is
// reduced after each round, which is too early in
//
//	Some(ID) ":" | ID ":" "x"
//
// So it unrolls the loops that are reduced in conflicts, then those that come to
// light in turn, and returns the best of the tables. g must have no cycle.
func BuildUnrolling(g *cfg.Grammar, m Method, maxStates int) (*Table, error) {
	budget := newBudget(m, maxStates) // for all the attempts together
	best, err := build(g.BottomUp().Trimmed(), m, budget)
	if err != nil || len(best.Conflicts) == 0 {
		return best, err
	}
	loops := map[string]bool{}
	for t := best; t.addLoops(loops); {
		b := g.Unrolled(loops)
		if b == nil {
			break // the conflicts say more than a limit would
		}
		if t, err = build(b.Trimmed(), m, budget); err != nil {
			break
		}
		if t.causes() < best.causes() {
			best = t
		}
	}
	return best, nil
}

// addLoops adds the names of the loops that are reduced in conflicts, and reports
// whether any is new.
func (t *Table) addLoops(loops map[string]bool) bool {
	before := len(loops)
	for _, c := range t.Conflicts {
		for _, p := range c.Reductions {
			if rule := t.BNF.Symbols[t.BNF.Prods[p].Rule]; isLoop(rule) {
				loops[rule.Name] = true
			}
		}
	}
	return len(loops) > before
}

func isLoop(s *cfg.Symbol) bool { return s.Operator != nil && s.Operator.Op.IsLoop() }

// causes counts the alternatives and loops that are reduced in conflicts. Cells
// would be a poor measure: unrolling an ambiguous loop puts its conflicts off to
// fewer cells, where they are harder to explain.
func (t *Table) causes() int {
	type cause struct {
		alt  *cfg.Alt
		loop bool
	}
	causes := map[cause]bool{}
	for _, c := range t.Conflicts {
		for _, id := range c.Reductions {
			p := t.BNF.Prods[id]
			causes[cause{p.Alt, isLoop(t.BNF.Symbols[p.Rule])}] = true
		}
	}
	return len(causes)
}
