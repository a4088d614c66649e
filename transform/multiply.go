package transform

import (
	"slices"

	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// Most rewritings make a rule of each operator, as an LL parser does. An LR parser
// multiplies options and choices out, so such a rule can bring it a conflict that
// the operator did not: it must be reduced early, or it is empty in two ways, as
// Opt(Many(x)) is. Those alternatives are multiplied out before they are rewritten.

// multiplyOut returns g with plain productions in place of some alternatives,
// lowered as they are in its LR table.
func (s settings) multiplyOut(g *cfg.Grammar, which func(*cfg.Alt) bool) *cfg.Grammar {
	if !slices.ContainsFunc(g.Alts, which) || g.CheckBottomUp() != nil {
		return g
	}
	var unrolled map[string]bool
	if t, err := lrTable(g); err == nil {
		unrolled = t.Unrolled
	}
	w := s.rewriteForLR(g, unrolled)
	w.flatten = which
	return w.result()
}

// multiplyOutIfLR is multiplyOut for a grammar that has no LR conflict. Any other has
// no LR table to keep, and the order of its alternatives may choose among its trees.
func (s settings) multiplyOutIfLR(g *cfg.Grammar, which func(*cfg.Alt) bool) *cfg.Grammar {
	if s.keepLoops || !slices.ContainsFunc(g.Alts, which) || !isLR(g) {
		return g
	}
	return s.multiplyOut(g, which)
}

// keepLR is keepMeaning for a rewriting that brings plain productions no LR
// conflict. It sees to it that the operators bring none either.
func (s settings) keepLR(g *cfg.Grammar, rewrite func(*rewriter) (keepsGreedy bool)) *cfg.Grammar {
	out := s.keepMeaning(g, rewrite)
	kept := altsOf(out)
	changed := func(a *cfg.Alt) bool { return hasOperator(a) && !kept[a] }
	if !slices.ContainsFunc(g.Alts, changed) {
		return out
	}
	if isLR(out) || !isLR(g) {
		return out
	}
	for _, which := range []func(*cfg.Alt) bool{changed, hasOperator} {
		plain, err := try(func() *cfg.Grammar { return s.keepMeaning(s.multiplyOut(g, which), rewrite) })
		if err == nil && isLR(plain) {
			return plain
		}
	}
	return out
}

func altsOf(g *cfg.Grammar) map[*cfg.Alt]bool {
	alts := make(map[*cfg.Alt]bool, len(g.Alts))
	for _, a := range g.Alts {
		alts[a] = true
	}
	return alts
}

// lrTable returns the table that lr.NewTable does.
func lrTable(g *cfg.Grammar) (*lrgen.Table, error) {
	if b := g.BottomUp().Trimmed(); graph.Cyclic(b.Units(b.Nullable())) != nil {
		return lrgen.Build(b, lrgen.IELR, 0)
	}
	return lrgen.BuildUnrolling(g, lrgen.IELR, 0)
}

func isLR(g *cfg.Grammar) bool {
	t, err := lrTable(g)
	return err == nil && len(t.Conflicts) == 0
}

func hasOperator(a *cfg.Alt) bool {
	return slices.ContainsFunc(a.Body, func(e cfg.Expr) bool { return e.Op != cfg.Ref })
}

// isEmptyTwice reports whether an operator of a can be empty in two ways, without
// the help of a rule.
func isEmptyTwice(a *cfg.Alt) bool {
	for e := range cfg.Walk(a.Body) {
		if emptyWays(*e) > 1 || e.Op == cfg.TrailingList && emptyWays(e.Items[1]) > 0 {
			return true
		}
	}
	return false
}

// emptyWays counts, up to two, the ways through items that pass no symbol or action.
func emptyWays(items ...cfg.Expr) int {
	product := 1
	for _, e := range items {
		ways := 0
		switch e.Op {
		case cfg.Seq, cfg.Field:
			ways = emptyWays(e.Items...)
		case cfg.Opt:
			ways = 1 + emptyWays(e.Items...)
		case cfg.Many:
			ways = 1
		case cfg.OneOf:
			for _, choice := range e.Items {
				ways += emptyWays(choice)
			}
		default:
		}
		product = min(product*ways, 2)
	}
	return product
}
