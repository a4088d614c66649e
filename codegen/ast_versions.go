package codegen

import (
	"slices"

	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/grammar/cfg"
)

// This file undoes, for the types, the split of one rule into several. The reader of
// ANTLR grammars makes a version of a rule for each level of precedence, and for
// where EOF can follow. A version is inlined, and names its nodes after the original.

// originals returns, by symbol, the rule that it is a version of, or else the symbol itself.
func originals(g *cfg.Grammar) []cfg.Sym {
	owners := g.Owners()
	all := make([]cfg.Sym, len(g.Symbols))
	for sym := range cfg.Sym(len(all)) {
		all[sym] = sym
		owner, isVersion := owners[sym]
		further, hasOwner := owners[owner]
		if isVersion && (!hasOwner || further == owner) && !slices.Contains(g.Starts, sym) {
			all[sym] = owner
		}
	}
	return all
}

// forwards reports whether a only leads to another version of its rule.
func (s *schema) forwards(a *cfg.Alt) bool {
	isUnit := !a.Named() && len(a.Body) == 1 && a.Body[0].Op == cfg.Ref
	return isUnit && a.Body[0].Sym != a.Rule && s.original[a.Body[0].Sym] == s.original[a.Rule]
}

// asOriginal returns items with each version replaced by its original.
func (s *schema) asOriginal(items []cfg.Expr) []cfg.Expr {
	return lists.Map(items, func(e cfg.Expr) cfg.Expr {
		if e.Op == cfg.Ref {
			e.Sym = s.original[e.Sym]
		}
		e.Items = s.asOriginal(e.Items)
		return e
	})
}

// restoreVersions gives marked the symbols of body, which has as many.
func restoreVersions(marked, body []cfg.Expr) {
	var symbols []cfg.Sym
	for e := range cfg.Walk(body) {
		if e.Op == cfg.Ref {
			symbols = append(symbols, e.Sym)
		}
	}
	for e := range cfg.Walk(marked) {
		if e.Op == cfg.Ref {
			e.Sym, symbols = symbols[0], symbols[1:]
		}
	}
}

// isCopy reports whether two alternatives of different versions of a rule are the same.
func (s *schema) isCopy(a, b *cfg.Alt) bool {
	return a.Rule != b.Rule && a.Label == b.Label && sameItems(s.asOriginal(a.Body), s.asOriginal(b.Body))
}

func sameItems(a, b []cfg.Expr) bool {
	return slices.EqualFunc(a, b, func(x, y cfg.Expr) bool {
		return x.Op == y.Op && x.Sym == y.Sym && (x.Op == cfg.Ref || x.Name == y.Name) && sameItems(x.Items, y.Items)
	})
}

// areVersions reports whether two alternatives were made from the same one, and differ
// only in what they do with EOF.
func areVersions(a, b *cfg.Alt) bool { return a.Rule != b.Rule && a.Origin == b.Origin }

// reconcile finds the fields of a struct whose alternatives are all versions of one.
// They need no flags to tell them apart, but a mark that is optional in one sets its flag in all.
func (s *schema) reconcile(branches []*part) {
	for _, f := range share(lists.Map(branches, s.fields)) {
		if f.fixed == "" || len(f.symbols) > 1 {
			continue
		}
		for _, branch := range branches {
			literals := s.literals(branch)
			_, most := branch.count(f)
			if n := len(literals); most == 0 && n > 0 && literals[n-1].sym == f.symbols[0] {
				literals[n-1].field = f
			}
		}
	}
}
