package lr

import (
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// An Item is a production of which the parser has seen a part.
type Item struct {
	Production gram.Production
	Dot        int      // how many symbols of the body are seen
	Lookahead  gram.Set // what can follow the production; empty under LR0 and SLR
}

// String returns the item in the form `Sum → Sum • "+" number`, followed by its
// lookaheads if it has any.
func (it Item) String() string {
	words := []string{it.Production.Rule().Name(), "→"}
	body := it.Production.Body()
	for _, x := range body {
		words = append(words, x.String())
	}
	words = slices.Insert(words, 2+min(max(it.Dot, 0), len(body)), "•")
	if it.Lookahead.Len() > 0 {
		words = append(words, "", it.Lookahead.String())
	}
	return strings.Join(words, " ")
}

// Kernel returns the items that define a state: S' → • S, or those whose dot is
// not at the start.
func (t *Table) Kernel(state int) []Item {
	s := t.state(state)
	return t.items(state, s.Kernel, s.Lookaheads)
}

// Items returns all the items of a state: its kernel, and then those that the
// closure adds.
func (t *Table) Items(state int) []Item {
	if t.state(state).Kernel == nil {
		return nil
	}
	items, lookaheads := t.table.Closure(lrgen.StateID(state))
	return t.items(state, items, lookaheads)
}

func (t *Table) items(state int, items []lrgen.Item, lookaheads []cfg.Set) []Item {
	all := make([]Item, len(items))
	for i, it := range items {
		all[i] = Item{Production: t.production(it.Prod), Dot: int(it.Dot)}
		if it.Prod == cfg.NoProd {
			all[i].Production = public.Production(t.added, cfg.ProdID(t.table.Start(lrgen.StateID(state))))
		}
		if lookaheads != nil {
			all[i].Lookahead = public.Set(t.table.BNF.Grammar, lookaheads[i])
		}
	}
	return all
}

// augment returns S' → S for each start rule of b, so that its items can be shown
// like any other. S' gets as many primes as make its name new.
func augment(b *cfg.BNF) *cfg.BNF {
	symbols, prods := slices.Clip(b.Symbols), make([]*cfg.Prod, len(b.Starts))
	taken := map[string]bool{}
	for _, s := range symbols {
		taken[s.Name] = true
	}
	for i, start := range b.Starts {
		s := &cfg.Symbol{ID: cfg.Sym(len(symbols)), Class: cfg.Helper, Name: symbols[start].Name, Origin: symbols[start].Origin}
		for taken[s.Name] {
			s.Name += "'"
		}
		taken[s.Name], symbols = true, append(symbols, s)
		prods[i] = &cfg.Prod{Rule: s.ID, Body: []cfg.Sym{start}, Alt: &cfg.Alt{Rule: s.ID, Origin: s.Origin}}
	}
	return cfg.NewBNF(b.Grammar, symbols, prods)
}
