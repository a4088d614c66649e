package lrgen

import (
	"maps"

	"github.com/gram/gram/internal/grammar/cfg"
)

// BuildUnrolling is like [Build] for the bottom-up lowering of g, but spares the
// parser the choices that only the lowering of a loop forces on it. A loop is
// reduced after each round, which is too early in
//
//	Some(ID) ":" | ID ":" "x"
//
// So it unrolls the loops that are reduced in conflicts, then those that come to
// light in turn, and returns the best of the tables. g must have no cycle.
func BuildUnrolling(g *cfg.Grammar, m Method, maxStates int) (*Table, error) {
	u := unroller{g, m, newBudget(m, maxStates)}
	best, err := u.unrollConflicting()
	if err != nil {
		return nil, err
	}
	// Where conflicts remain, more unrolling could change yacc's choice in them.
	if t := u.unrollResolved(best); len(t.Conflicts) == 0 {
		return t, nil
	}
	return best, nil
}

// BuildForking is [BuildUnrolling] for a parser that takes every action of a conflict.
func BuildForking(g *cfg.Grammar, m Method, maxStates int) (*Table, error) {
	u := unroller{g, m, newBudget(m, maxStates)}
	best, err := u.unrollConflicting()
	if err != nil {
		return nil, err
	}
	return u.unrollResolved(best), nil
}

func (u unroller) unrollConflicting() (*Table, error) {
	best, err := build(u.g.BottomUp().Trimmed(), u.method, u.budget)
	if err != nil {
		return nil, err
	}
	loops := map[string]bool{}
	for t := best; t.addLoops(loops); {
		t = u.build(loops)
		if t == nil {
			break // the conflicts say more than a limit would
		}
		if t.improves(best) {
			best = t
		}
	}
	return best, nil
}

// An unroller builds the tables of one grammar with different loops unrolled.
type unroller struct {
	g      *cfg.Grammar
	method Method
	budget *budget // for all the tables together
}

// build returns the table with the given loops unrolled, or nil if it is too large.
func (u unroller) build(loops map[string]bool) *Table {
	b := u.g.Unrolled(loops)
	if b == nil {
		return nil
	}
	t, err := build(b.Trimmed(), u.method, u.budget)
	if err != nil {
		return nil
	}
	t.Unrolled = maps.Clone(loops)
	return t
}

// improves reports whether t has plainly fewer conflicts than u. Their number alone
// would be a poor measure: unrolling an ambiguous loop puts its conflicts off to
// fewer cells, where they are harder to explain.
func (t *Table) improves(u *Table) bool {
	return len(t.AllConflicts()) < len(u.AllConflicts()) && len(t.causes()) < len(u.causes())
}

// addLoops adds the names of the loops that are reduced in conflicts, and reports
// whether any is new.
func (t *Table) addLoops(loops map[string]bool) bool {
	before := len(loops)
	for c := range t.causes() {
		if c.loop != "" {
			loops[c.loop] = true
		}
	}
	return len(loops) > before
}

// A cause is what ends in a conflict: a round of a loop, or else an alternative.
type cause struct {
	loop string
	alt  *cfg.Alt
}

func (t *Table) causeOf(id cfg.ProdID, loops []string) cause {
	if id == cfg.NoProd {
		return cause{}
	}
	p := t.BNF.Prods[id]
	if loops[p.Rule] != "" {
		return cause{loop: loops[p.Rule]}
	}
	return cause{alt: p.Alt}
}

func isTail(s *cfg.Symbol) bool { return s.Class == cfg.Helper && s.Operator == nil }

func (t *Table) causes() map[cause]bool {
	conflicts := t.AllConflicts()
	if len(conflicts) == 0 {
		return nil
	}
	causes, loops := map[cause]bool{}, loopsOf(t.BNF)
	for _, c := range conflicts {
		for _, id := range c.Reductions {
			causes[t.causeOf(id, loops)] = true
		}
	}
	return causes
}

// loopsOf returns, by symbol, the name of the loop that it is or is a tail of.
func loopsOf(b *cfg.BNF) []string {
	names := make([]string, len(b.Symbols))
	var work []cfg.Sym
	for _, s := range b.Symbols {
		if s.Operator != nil && s.Operator.Op.IsLoop() {
			names[s.ID], work = s.Name, append(work, s.ID)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		for _, p := range b.ByRule[work[0]] {
			for _, x := range b.Prods[p].Body {
				if isTail(b.Symbols[x]) && names[x] == "" {
					names[x], work = names[work[0]], append(work, x)
				}
			}
		}
	}
	return names
}
