package transform

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
)

// Substitute puts the alternatives of the named rule in its place, wherever another
// rule uses it. The rule itself stays if it is a start rule or is recursive.
func Substitute(g *gram.Grammar, rule string, opts ...Option) (*gram.Grammar, error) {
	return run(g, opts, func(g *cfg.Grammar, s settings) *cfg.Grammar {
		x := lookup(g, "Substitute", rule, false)
		return s.keepLR(g, func(w *rewriter) (keepsGreedy bool) {
			w.substitute(x)
			w.trim()
			if len(w.rules[x]) > 0 { // it could end where a copy of it goes on
				return !w.g.TopDown().Sets().Follow[x].Meets(w.g.Greedy)
			}
			// It no longer ends anywhere, so Greedy cannot rule that out.
			return !slices.ContainsFunc(s.resolutionsOf(w.g).list, func(r resolution) bool { return r.prod.Rule == x })
		})
	})
}

func (w *rewriter) substitute(x cfg.Sym) {
	for user := range w.end() {
		if user == x || w.kin[user].parent == x {
			continue
		}
		w.replace(user, func(p production) []production {
			cases := []production{p}
			for i, it := range slices.Backward(p.items) {
				if it.sym() == x {
					var more []production
					for _, q := range cases {
						more = append(more, w.unfold(q, i, w.rules[x])...)
					}
					cases = more
				}
			}
			return cases
		})
	}
}
