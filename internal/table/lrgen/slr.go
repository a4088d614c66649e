package lrgen

import "github.com/gram/gram/internal/grammar/cfg"

// slr makes the SLR(1) table, which reduces to a rule on whatever can follow
// that rule anywhere in the grammar.
func (a *automaton) slr() {
	follow := a.Sets().Follow
	a.reduceOn(func(p cfg.ProdID) cfg.Set { return follow[a.Prods[p].Rule] })
}
