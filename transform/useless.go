package transform

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
)

// RemoveUseless removes the rules that match no input, the alternatives that
// need them, and then the rules that no start rule reaches.
func RemoveUseless(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return run(g, opts, func(g *cfg.Grammar, s settings) *cfg.Grammar {
		if len(g.Levels) > 0 {
			return s.rewriteForLR(g, nil).result() // the lowering that has the levels right
		}
		return s.rewrite(g.TopDown()).result()
	})
}

// trim removes the useless productions.
func (w *rewriter) trim() {
	b := w.bnf()
	productive := b.Productive()
	barren := func(p production) bool {
		return slices.ContainsFunc(p.items, func(it item) bool { return it.isSymbol() && !productive[it] })
	}
	for x, useful := range b.Trimmed().ByRule {
		if len(useful) == 0 {
			w.rules[x] = nil
		} else if len(useful) < len(w.rules[x]) {
			w.rules[x] = slices.DeleteFunc(slices.Clone(w.rules[x]), barren)
		}
	}
}
