package lrgen

import (
	"slices"

	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// Closure returns the items of s, the kernel first and the rest as the textbook
// adds them, with their lookaheads. Those are nil under LR0 and SLR.
func (t *Table) Closure(s StateID) ([]Item, []cfg.Set) {
	state := &t.States[s]
	items := slices.Clone(state.Kernel)
	rules := map[cfg.Sym]slot{}
	for i := 0; i < len(items); i++ {
		rest := t.rest(s, items[i])
		if len(rest) == 0 || t.BNF.IsTerminal(rest[0]) {
			continue
		}
		if _, ok := rules[rest[0]]; !ok {
			rules[rest[0]] = slot(len(rules))
			for _, p := range t.BNF.ByRule[rest[0]] {
				items = append(items, Item{Prod: p})
			}
		}
	}
	lookaheads := make([]cfg.Set, len(items))
	if state.Lookaheads != nil {
		follow := t.follow(s, items, rules)
		for i := copy(lookaheads, state.Lookaheads); i < len(items); i++ {
			lookaheads[i] = follow[rules[t.BNF.Prods[items[i].Prod].Rule]]
		}
	}
	return items, lookaheads
}

// follow returns what can follow each of the rules that s predicts.
func (t *Table) follow(s StateID, items []Item, rules map[cfg.Sym]slot) []cfg.Set {
	kernel := t.States[s].Lookaheads
	follow, includes := bitset.Rows[cfg.Sym](len(rules), t.BNF.Terminals), make([][]slot, len(rules))
	for i, it := range items {
		rest := t.rest(s, it)
		if len(rest) == 0 || t.BNF.IsTerminal(rest[0]) {
			continue
		}
		switch r := rules[rest[0]]; {
		case !t.BNF.Sets().AddFirst(follow[r], rest[1:]):
		case i < len(kernel):
			follow[r].Union(kernel[i])
		default:
			includes[r] = append(includes[r], rules[t.BNF.Prods[it.Prod].Rule])
		}
	}
	graph.Close(includes, follow)
	return follow
}

// rest returns what is after the dot of an item of s.
func (t *Table) rest(s StateID, it Item) []cfg.Sym {
	switch {
	case it.Prod != cfg.NoProd:
		return t.BNF.Prods[it.Prod].Body[it.Dot:]
	case it.Dot == 0:
		return t.BNF.Starts[s : s+1]
	}
	return nil
}

// Start returns the index of the start rule S whose S' → S has an item in s.
func (t *Table) Start(s StateID) int {
	for i, start := range t.BNF.Starts {
		if to, _ := t.States[i].Goto(start); s == to || int(s) == i {
			return i
		}
	}
	return -1
}
