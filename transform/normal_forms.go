package transform

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
)

// ToChomsky returns the Chomsky normal form, in which each body is two rules or
// one terminal. A start rule that matches the empty input also has an empty
// production, and then stands in no body.
func ToChomsky(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return apply(g, opts, func(w *rewriter) (keepsGreedy bool) {
		w.makeProper()
		w.wrapTerminals(0)
		w.binarize()
		return false
	})
}

// ToGreibach returns the Greibach normal form, in which each body is a terminal
// followed by rules. A start rule that matches the empty input also has an empty
// production, and then stands in no body.
func ToGreibach(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return apply(g, opts, func(w *rewriter) (keepsGreedy bool) {
		w.makeProper()
		w.leadWithTerminals()
		w.wrapTerminals(1)
		return false
	})
}

// makeProper removes operators, empty productions and unit productions.
func (w *rewriter) makeProper() {
	w.flatten = hasOperator
	w.removeEmpty()
	w.removeUnits()
}

// wrapTerminals gives a rule to each terminal that is not alone in its body, nor
// among the first few symbols.
func (w *rewriter) wrapTerminals(few int) {
	wrappers := map[cfg.Sym]cfg.Sym{}
	for x := range w.end() {
		w.replace(x, func(p production) []production {
			if p.items.unit() != cfg.NoSym {
				return []production{p}
			}
			p, seen := w.join(p, p.items), 0
			for i, it := range p.items {
				if it.isOp() {
					continue
				}
				if seen++; seen > few && !w.isRule(it.sym()) {
					if _, ok := wrappers[it.sym()]; !ok {
						wrappers[it.sym()] = w.newRule(it.sym(), wrapper, w.join(p, sequence{it}))
					}
					p.items[i] = item(wrappers[it.sym()])
				}
			}
			return []production{p}
		})
	}
}

// binarize turns A → B C D into A → B A' and A' → C D. Equal endings share a rule.
func (w *rewriter) binarize() {
	endings := map[string]cfg.Sym{}
	for x := range w.end() {
		w.replace(x, func(p production) []production {
			var at []int
			for i, it := range p.items {
				if it.isSymbol() {
					at = append(at, i)
				}
			}
			var rest sequence
			end := len(p.items)
			for k := len(at) - 2; k > 0; k-- {
				ending := w.join(p, p.items[at[k]:end], rest)
				name := key(ending.items)
				if _, ok := endings[name]; !ok {
					endings[name] = w.newRule(x, part, ending)
				}
				rest, end = only(endings[name]), at[k]
			}
			return []production{w.join(p, p.items[:end], rest)}
		})
	}
}

// leadWithTerminals makes each production of a proper grammar start with a
// terminal, by Rosenkrantz's construction (1967), which keeps growth polynomial.
// After the left-corner transform of every rule only the tails start with rules,
// and those are old ones, so one substitution is enough.
func (w *rewriter) leadWithTerminals() {
	old := slices.Clone(w.rules)
	corners := func(x cfg.Sym) (rules []cfg.Sym) {
		for _, p := range old[x] {
			if y, _ := p.items.lead(); w.isRule(y) {
				rules = append(rules, y)
			}
		}
		return rules
	}
	goals := w.goals(nil)
	for x := range w.end() {
		if goals[x] && len(corners(x)) > 0 {
			w.leftCorner(x, reach([]cfg.Sym{x}, corners), old)
		}
	}
	w.removeEmpty()
	w.removeUnits()
	done := ruleSet{}
	var lead func(cfg.Sym) []production
	lead = func(x cfg.Sym) []production {
		if !done[x] {
			done[x] = true
			w.replace(x, func(p production) []production {
				if y, i := p.items.lead(); w.isRule(y) {
					return w.unfold(p, i, lead(y))
				}
				return []production{p}
			})
			w.rules[x] = distinct(w.rules[x])
		}
		return w.rules[x]
	}
	for x := range w.end() {
		lead(x)
	}
	w.trim()
}
