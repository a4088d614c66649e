package opprec

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// checkOperatorGrammar returns an error for each alternative that keeps b from
// being an operator grammar.
func checkOperatorGrammar(b *cfg.BNF) error {
	var errs []error
	blamed := map[*cfg.Alt]bool{}
	for _, p := range b.Prods {
		if a := p.Alt.Written(); !blamed[a] {
			if why := flaw(b, p); why != "" {
				blamed[a] = true
				errs = append(errs, a.Origin.Problemf("not an operator grammar: %s", why))
			}
		}
	}
	return errors.Join(errs...)
}

// flaw says what is wrong with p, if anything.
func flaw(b *cfg.BNF, p *cfg.Prod) string {
	alt := b.FormatAlt(p.Alt)
	isAction := func(x cfg.Sym) bool { e := b.Symbols[x].Operator; return e != nil && e.Op == cfg.Action }
	if isAction(p.Rule) || slices.ContainsFunc(p.Body, isAction) {
		return alt + " has an action before its end; move the action to the end, or use lr.New"
	}
	if len(p.Body) == 0 {
		return alt + " can be empty; make " + b.Symbols[p.Alt.Rule].Name + " optional where it is used instead, or use lr.New"
	}
	for i, x := range p.Body[1:] {
		if before := p.Body[i]; !b.IsTerminal(before) && !b.IsTerminal(x) {
			return fmt.Sprintf("%s has %s next to %s; put a terminal between them, write one of them out in place, or use lr.New", alt, b.Symbols[before], b.Symbols[x])
		}
	}
	return ""
}

// withPrefixes returns b with twice the terminals. At the start of a body, each
// terminal t of the given set becomes t+b.Terminals. Productions keep their IDs.
func withPrefixes(b *cfg.BNF, split cfg.Set) *cfg.BNF {
	n := cfg.Sym(b.Terminals)
	symbols := slices.Concat(b.Symbols[:n], b.Symbols)
	decls := cfg.Decls{Symbols: symbols, Terminals: 2 * b.Terminals}
	for _, start := range b.Starts {
		decls.Starts = append(decls.Starts, start+n)
	}
	prods := make([]*cfg.Prod, len(b.Prods))
	for id, p := range b.Prods {
		body := slices.Clone(p.Body)
		for i, x := range body {
			if x >= n || i == 0 && split.Has(x) {
				body[i] += n
			}
		}
		prods[id] = &cfg.Prod{Rule: p.Rule + n, Body: body, Prec: p.Prec}
	}
	return cfg.NewBNF(cfg.New(decls), symbols, prods)
}

// splitPrefixes returns withPrefixes for those of the candidates that stand both at
// the start of a body and elsewhere, and that the token before tells apart.
func splitPrefixes(b *cfg.BNF, candidates cfg.Set) *cfg.BNF {
	split, elsewhere := b.NewSet(), b.NewSet()
	for _, p := range b.Prods {
		for i, x := range p.Body {
			if candidates.Has(x) && i == 0 {
				split.Add(x)
			} else if candidates.Has(x) {
				elsewhere.Add(x)
			}
		}
	}
	for split.Intersect(elsewhere); ; {
		ops, before := withPrefixes(b, split), split.Len()
		for _, next := range successors(ops) {
			for t := range split.All() {
				if next.Has(t) && next.Has(t+cfg.Sym(b.Terminals)) {
					split.Remove(t)
				}
			}
		}
		if split.Len() == before {
			return ops
		}
	}
}

// successors returns, by terminal, those that can come straight after it. End
// stands for the start of the input too.
func successors(b *cfg.BNF) []cfg.Set {
	next := slices.Clone(b.Sets().Follow[:b.Terminals])
	next[cfg.End] = b.NewSet()
	for _, start := range b.Starts {
		next[cfg.End].Union(b.Sets().First[start])
	}
	return next
}
