package nesting

import (
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// The rules pair a closer with some openers if every sentence has as many of the one as
// of the others, and if the pair can nest. The openers are guessed, and then checked.

// delimits reports whether s is a reserved word, or punctuation with one of the brackets.
func delimits(g *cfg.Grammar, s *cfg.Symbol, brackets string) bool {
	if s.Class != cfg.Literal || !text.IsWord(s.Name) && !strings.ContainsAny(s.Name, brackets) {
		return false
	}
	return !slices.ContainsFunc(g.Lexicon.Patterns, func(p *cfg.Pattern) bool { return p.Soft && p.Sym == s.ID })
}

// closersOf returns the literals that come right after the last rule or loop of an
// alternative, and could be closers.
func closersOf(g *cfg.Grammar) (closers []cfg.Sym) {
	seen := g.NewSet()
	for _, a := range g.Alts {
		i := len(a.Body)
		for i > 0 && a.Body[i-1].Op == cfg.Ref && g.IsTerminal(a.Body[i-1].Sym) {
			i--
		}
		if i == 0 || i == len(a.Body) || seen.Has(a.Body[i].Sym) {
			continue
		}
		s := g.Symbols[a.Body[i].Sym]
		seen.Add(s.ID)
		if len(s.Name) > 1 && delimits(g, s, ")]}>") {
			closers = append(closers, s.ID)
		}
	}
	return closers
}

// openersOf returns the terminals that the rules pair with closer.
func openersOf(b *cfg.BNF, closer cfg.Sym) []cfg.Sym {
	// A terminal may be an opener if the closer surely comes later wherever it stands. Of
	// those in a production, as "while" and "do" are, the last is taken.
	leads := func(x cfg.Sym) bool { return x == closer || b.Last()[x].Has(closer) && b.Last()[x].Len() == 1 }
	ruledOut, possible := b.NewSet(), b.NewSet()
	for _, p := range b.Prods {
		led := false
		for _, x := range slices.Backward(p.Body) {
			if led && b.IsTerminal(x) {
				possible.Add(x)
			} else if b.IsTerminal(x) {
				ruledOut.Add(x)
			}
			led = led || leads(x)
		}
	}
	possible.Subtract(ruledOut)
	for {
		openers := lastOfEach(b, possible)
		if len(openers) > 0 && balanced(b, openers, closer) && nests(b, closer) {
			return openers
		}
		wrong := middles(b, openers, leads)
		if wrong.Empty() {
			return nil
		}
		possible.Subtract(wrong)
	}
}

// lastOfEach returns the last possible opener of each production.
func lastOfEach(b *cfg.BNF, possible cfg.Set) (openers []cfg.Sym) {
	for _, p := range b.Prods {
		for _, x := range slices.Backward(p.Body) {
			if possible.Has(x) && delimits(b.Grammar, b.Symbols[x], "([{<") {
				if !slices.Contains(openers, x) {
					openers = append(openers, x)
				}
				break
			}
		}
	}
	return openers
}

// middles returns the supposed openers that only go on with what another has opened, as
// "else" does after "then". leads reports whether a symbol ends in the closer.
func middles(b *cfg.BNF, openers []cfg.Sym, leads func(cfg.Sym) bool) cfg.Set {
	found, tails := b.NewSet(), map[cfg.Sym]bool{}
	var walk func(body []cfg.Sym, open bool)
	walk = func(body []cfg.Sym, open bool) {
		for i, x := range body {
			switch {
			case slices.Contains(openers, x):
				if open {
					found.Add(x)
				}
				open = true
			case b.IsTerminal(x):
				open = open && !leads(x)
			case open && leads(x) && !tails[x] && !slices.ContainsFunc(body[i+1:], leads):
				tails[x] = true // it is the rest of the construct
				for _, id := range b.ByRule[x] {
					walk(b.Prods[id].Body, true)
				}
			}
		}
	}
	for _, p := range b.Prods {
		walk(p.Body, false)
	}
	return found
}

// balanced reports whether all derivations of each rule have the same surplus of openers,
// and those of the start rule none.
func balanced(b *cfg.BNF, openers []cfg.Sym, closer cfg.Sym) bool {
	surplus, known := make([]int, len(b.Symbols)), make([]bool, len(b.Symbols))
	for t := range b.Terminals {
		known[t] = true
	}
	for _, t := range openers {
		surplus[t] = 1
	}
	surplus[closer] = -1
	for grew := true; grew; {
		grew = false
		for _, p := range slices.Backward(b.Prods) {
			sum, whole := 0, true
			for _, x := range p.Body {
				sum, whole = sum+surplus[x], whole && known[x]
			}
			if whole && !known[p.Rule] {
				surplus[p.Rule], known[p.Rule], grew = sum, true, true
			} else if whole && surplus[p.Rule] != sum {
				return false
			}
		}
	}
	return surplus[b.Starts[0]] == 0
}

// nests reports whether some rule that stands before closer can hold it too.
func nests(b *cfg.BNF, closer cfg.Sym) bool {
	var queue []cfg.Sym
	for _, p := range b.Prods {
		queue = append(queue, p.Body[:max(slices.Index(p.Body, closer), 0)]...)
	}
	for seen := make([]bool, len(b.Symbols)); len(queue) > 0; queue = queue[1:] {
		if x := queue[0]; x == closer {
			return true
		} else if !seen[x] {
			seen[x] = true
			for _, id := range b.ByRule[x] {
				queue = append(queue, b.Prods[id].Body...)
			}
		}
	}
	return false
}
