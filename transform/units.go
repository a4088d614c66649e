package transform

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// RemoveUnits removes the productions whose body is one rule, such as A → B, and
// all cycles.
func RemoveUnits(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return apply(g, opts, func(w *rewriter) (keepsGreedy bool) {
		w.removeCycles()
		w.removeUnits()
		return false
	})
}

// RemoveCycles rewrites the rules that can derive themselves alone, as A does in
// A → A B with a nullable B, so that no input has infinitely many trees.
func RemoveCycles(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return apply(g, opts, func(w *rewriter) (keepsGreedy bool) {
		w.removeCycles()
		return false
	})
}

// removeUnits leaves alone the rules that only unit productions use, so that a
// long chain of them costs no more than its length.
func (w *rewriter) removeUnits() {
	rules := make([][]production, len(w.rules))
	reach(w.g.Starts, func(x cfg.Sym) (uses []cfg.Sym) {
		rules[x] = w.bypass(x, w.isRule)
		for _, p := range rules[x] {
			uses = append(uses, p.items.body()...)
		}
		return uses
	})
	w.rules = rules
}

// bypass returns the productions of x, with each unit production for a rule
// that through accepts replaced by those of that rule.
func (w *rewriter) bypass(x cfg.Sym, through func(cfg.Sym) bool) []production {
	var prods []production
	var before, after []sequence // the operations of the unit productions on the way
	seen := ruleSet{}
	var visit func(cfg.Sym)
	visit = func(y cfg.Sym) {
		seen[y] = true
		for _, p := range w.rules[y] {
			w.spend(1)
			if z := p.items.unit(); !through(z) {
				w.spend(len(before))
				parts := append(slices.Clip(before), p.items)
				for _, ops := range slices.Backward(after) {
					parts = append(parts, ops)
				}
				prods = append(prods, w.join(p, parts...))
			} else if !seen[z] {
				_, i := p.items.lead()
				before, after = append(before, p.items[:i]), append(after, p.items[i+1:])
				visit(z)
				before, after = before[:len(before)-1], after[:len(after)-1]
			}
		}
	}
	visit(x)
	return distinct(prods)
}

func cycles(b *cfg.BNF) [][]cfg.Sym { return graph.Cyclic(b.Units(b.Nullable())) }

// removeCycles first makes every step of a cycle a unit production, by splitting
// off the case in which the rest of the body is empty, and then bypasses those.
func (w *rewriter) removeCycles() {
	e := w.empties()
	padded := func(p production, cycle ruleSet) bool {
		body := p.items.body()
		solid := slices.DeleteFunc(slices.Clone(body), e.nullable)
		if len(solid) == 0 {
			solid = body
		} else if len(solid) > 1 {
			return false
		}
		return len(body) > 1 && slices.ContainsFunc(solid, func(y cfg.Sym) bool { return cycle[y] })
	}
	for _, rules := range cycles(w.bnf()) {
		if w.anyProduction(rules, padded) {
			e.expose(rules)
		}
	}
	for _, rules := range cycles(w.bnf()) {
		cycle := setOf(rules)
		for _, x := range rules {
			w.replace(x, func(p production) []production {
				if !padded(p, cycle) {
					return []production{p}
				}
				_, i := p.items.lead()
				return slices.Concat(e.split(p, i+1))
			})
		}
	}
	bypassed := slices.Clone(w.rules)
	for _, rules := range cycles(w.bnf()) {
		cycle := setOf(rules)
		for _, x := range rules {
			bypassed[x] = w.bypass(x, func(y cfg.Sym) bool { return cycle[y] })
		}
	}
	w.rules = bypassed
	w.trim()
}

// anyProduction reports whether f holds for some production of a group of rules.
func (w *rewriter) anyProduction(rules []cfg.Sym, f func(p production, group ruleSet) bool) bool {
	group := setOf(rules)
	return slices.ContainsFunc(rules, func(x cfg.Sym) bool {
		return slices.ContainsFunc(w.rules[x], func(p production) bool { return f(p, group) })
	})
}
