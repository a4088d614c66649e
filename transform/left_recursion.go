package transform

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// RemoveLeftRecursion removes left recursion, whether it is immediate, indirect or
// hidden behind nullable rules, and with it all cycles. It rewrites only the rules
// that recurse: E → E "+" T | T becomes E → T E' and E' → "+" T E' | ε.
func RemoveLeftRecursion(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return apply(g, opts, func(w *rewriter) (keepsGreedy bool) {
		old, cyclic := w.end(), len(cycles(w.bnf())) > 0
		w.removeCycles()
		hidden := w.removeLeftRecursion()
		// Greedy would resolve whether a new rule ends, which LR never had to decide.
		return !cyclic && !hidden && !slices.ContainsFunc(w.bnf().Sets().First[old:], w.g.Greedy.Meets)
	})
}

func leftRecursive(b *cfg.BNF) [][]cfg.Sym { return graph.Cyclic(b.LeftCorners(b.Nullable())) }

// removeLeftRecursion needs a grammar with no cycles. It reports whether any was
// hidden. The empty rules that hid it then no longer end where Greedy could object.
func (w *rewriter) removeLeftRecursion() (hidden bool) {
	e := w.empties()
	hides := func(p production, group ruleSet) bool {
		body := p.items.body()
		for i := 1; i < len(body) && e.nullable(body[i-1]); i++ {
			if group[body[i]] {
				return true
			}
		}
		return false
	}
	for _, rules := range leftRecursive(w.bnf()) {
		if w.anyProduction(rules, hides) {
			e.expose(rules)
			hidden = true
		}
	}
	w.trim()

	groups := leftRecursive(w.bnf())
	goals, old := w.goals(groups), slices.Clone(w.rules)
	for _, rules := range groups {
		for _, x := range rules {
			if goals[x] {
				w.leftCorner(x, rules, old)
			}
		}
	}
	w.trim()
	return hidden
}

// goals returns the symbols that are used other than as the first symbol of a
// rule of their own group.
func (w *rewriter) goals(groups [][]cfg.Sym) ruleSet {
	groupOf := make([]int, len(w.rules))
	for i, rules := range groups {
		for _, x := range rules {
			groupOf[x] = i + 1
		}
	}
	goals := setOf(w.g.Starts)
	for x, rule := range w.rules {
		for _, p := range rule {
			for i, y := range p.items.body() {
				if i > 0 || groupOf[y] != groupOf[x] {
					goals[y] = true
				}
			}
		}
	}
	return goals
}

// leftCorner rewrites goal so that it starts with no rule of group, which holds
// it. This is the left-corner transform (Rosenkrantz and Lewis, 1970), which
// unlike the textbook's repeated substitution cannot grow exponentially. Each
// rule B of the group gets a tail, for what is left of goal once a B is parsed:
//
//	goal    → β tail(B)    for each B → β that starts outside the group
//	tail(B) → γ tail(C)    for each C → B γ
//	tail(goal) → ε
//
// A tail comes after all the operations of its production, so it takes no stack.
//
// Operations that stand before B in C → B γ must run before all that is parsed by
// then. They go in a hole at the start of goal, with a new hole before them for
// those of the next round.
func (w *rewriter) leftCorner(goal cfg.Sym, group []cfg.Sym, rules [][]production) {
	tails := map[cfg.Sym]cfg.Sym{}
	for _, x := range group {
		tails[x] = w.newRule(goal, part)
	}
	var hole sequence
	for _, x := range group {
		for _, p := range rules[x] {
			if corner, i := p.items.lead(); hole == nil && i > 0 && tails[corner] != 0 {
				hole = sequence{w.hole()}
			}
		}
	}
	var starts []production
	for _, x := range group {
		for _, p := range rules[x] {
			corner, i := p.items.lead()
			tail, inGroup := tails[corner]
			if !inGroup {
				starts = append(starts, w.join(p, hole, p.items, only(tails[x])))
				continue
			}
			var early sequence
			if i > 0 {
				early = sequence{w.fill(hole[0], w.join(p, hole, p.items[:i]).items)}
			}
			w.rules[tail] = append(w.rules[tail], w.join(p, early, p.items[i+1:], only(tails[x])))
		}
	}
	var done sequence
	if hole != nil {
		done = sequence{w.fill(hole[0], nil)}
	}
	w.rules[goal] = starts
	w.rules[tails[goal]] = append(w.rules[tails[goal]], w.join(rules[goal][len(rules[goal])-1], done))
}
