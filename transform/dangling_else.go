package transform

import (
	"maps"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
)

// RemoveDanglingElse rewrites statements into matched and open ones, so that the
// named terminal, usually "else", goes with the nearest statement that can take
// it. The result means what g would with that terminal Greedy, and needs neither
// Greedy nor levels to say so.
func RemoveDanglingElse(g *gram.Grammar, terminal string, opts ...Option) (*gram.Grammar, error) {
	return run(g, opts, func(g *cfg.Grammar, s settings) *cfg.Grammar {
		t, dangling := lookup(g, "RemoveDanglingElse", terminal, true), g.NewSet()
		dangling.Add(t)
		r := s.resolutionsOf(withGreedy(g, func(set cfg.Set) { set.Add(t) }))
		if !slices.ContainsFunc(r.list, func(x resolution) bool { return x.terminal == t }) {
			return g
		}
		return s.expandResolutions(r, dangling, (*rewriter).matchAndOpen)
	})
}

// matchAndOpen turns each rule that has one narrower variant into a choice between
// that variant, the matched statements, and a rule for the others.
func (w *rewriter) matchAndOpen(variants [][]cfg.Sym) {
	narrow := map[cfg.Sym]cfg.Sym{}
	for _, family := range variants {
		if len(family) == 2 {
			narrow[family[0]] = family[1]
		}
	}
	for size := -1; size != len(narrow); {
		size = len(narrow)
		for _, x := range slices.Sorted(maps.Keys(narrow)) {
			if _, ok := w.difference(x, narrow, narrow); !ok {
				delete(narrow, x)
			}
		}
	}
	rules, opens := slices.Sorted(maps.Keys(narrow)), map[cfg.Sym]cfg.Sym{}
	for _, x := range rules {
		w.kin[narrow[x]].role, opens[x], variants[x] = matched, w.newRule(x, open), nil
	}
	for _, x := range rules {
		w.rules[opens[x]], _ = w.difference(x, narrow, opens)
		w.rules[x] = []production{w.join(w.rules[narrow[x]][0], only(narrow[x])), w.join(w.rules[x][0], only(opens[x]))}
	}
	w.share(variants)
}

// difference returns productions for what x derives and narrow[x] does not, given
// such a rule for each of the others in opens. It fails unless the productions of
// the two differ only in their last symbols.
func (w *rewriter) difference(x cfg.Sym, narrow, opens map[cfg.Sym]cfg.Sym) (prods []production, ok bool) {
	paired := 0
	for _, p := range w.rules[x] {
		w.spend(len(w.rules[x]))
		switch last, i := p.items.last(); {
		case slices.ContainsFunc(w.rules[narrow[x]], p.equal):
			paired++
		case narrow[last] != 0 && slices.ContainsFunc(w.rules[narrow[x]], w.splice(p, i, item(narrow[last])).equal):
			paired++
			prods = append(prods, w.splice(p, i, item(opens[last])))
		default:
			prods = append(prods, p)
		}
	}
	return prods, paired == len(w.rules[narrow[x]])
}
