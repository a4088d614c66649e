package transform

import (
	"cmp"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/cfg"
)

// ToLL rewrites g for an LL(1) parser, which then gives the trees and the first
// errors that an LR parser for g does. It applies what is needed and no more, and
// returns a grammar that is LL(1) already as it is. It turns precedence into rules,
// removes left recursion, and factors out common prefixes, also those that lie
// inside other rules.
//
// No method can do this for every grammar, so ToLL makes a bounded effort. The
// conflicts that remain are no error here: ll.New reports them, in the terms of the
// rules as they were written. A grammar with a cycle is returned as it is.
func ToLL(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return run(g, opts, func(g *cfg.Grammar, s settings) *cfg.Grammar {
		if faults(g) == 0 || len(cycles(g.TopDown().Trimmed())) > 0 {
			return g
		}
		var c contest
		c.enter(func() *cfg.Grammar { return s.toLL(g) })
		// An earlier transform may have hidden what the source shows.
		if source := g.Source; source != nil && !c.won() && len(cycles(source.TopDown().Trimmed())) == 0 {
			c.enter(func() *cfg.Grammar { return s.toLL(source) })
		}
		return c.winner()
	})
}

func (s settings) toLL(g *cfg.Grammar) *cfg.Grammar {
	if faults(g) == 0 {
		return g
	}
	if len(g.Levels) == 0 {
		return s.makePredictive(g)
	}
	r := rulingsOf(g)
	var c contest
	c.enter(func() *cfg.Grammar { return s.makePredictive(s.expandRulings(r, nil, (*rewriter).share)) })
	if slices.ContainsFunc(r.list, func(x ruling) bool { return !x.greedy }) {
		c.enter(func() *cfg.Grammar {
			if g := s.climb(r); g != nil {
				return s.makePredictive(g)
			}
			return nil
		})
	}
	return c.winner()
}

// makePredictive removes left recursion and conflicts from g, whose levels, if any,
// only guard the tails of operands.
func (s settings) makePredictive(g *cfg.Grammar) *cfg.Grammar {
	w := s.rewrite(g.TopDown())
	before := w.clashingTerminals()
	w.removeLeftRecursion()
	w.factoring().factorAll()
	w.unfoldConflicts()

	// Where the rewriting has left a choice that LR does not have, it is better
	// reported than settled by Greedy.
	unsafe := w.clashingTerminals()
	unsafe.Subtract(before)
	return withGreedy(w.result(), func(set cfg.Set) { set.Subtract(unsafe) })
}

func (w *rewriter) clashingTerminals() cfg.Set { return w.clashes(w.bnf().Sets()).terminals() }

// faults counts the rules that keep g from being LL(1).
func faults(g *cfg.Grammar) int {
	b := g.TopDown().Trimmed()
	faulty := setOf(slices.Concat(leftRecursive(b)...))
	for x := range cfg.Sym(len(b.Symbols)) {
		seen := g.NewSet()
		for _, set := range b.Choices(x) {
			if seen.Meets(set) {
				faulty[x] = true
			}
			seen.Union(set)
		}
	}
	return len(faulty)
}

// A contest keeps the best of several grammars: the one with the fewest faults and,
// among those, the first, unless a later one is less than half its size.
type contest struct {
	best   *cfg.Grammar
	faults int
	err    error
}

// enter adds the grammar that build returns, which may be nil.
func (c *contest) enter(build func() *cfg.Grammar) {
	g, err := try(build)
	if g == nil {
		c.err = cmp.Or(c.err, err)
	} else if n := faults(g); c.best == nil || n < c.faults || n == c.faults && 2*len(g.Alts) < len(c.best.Alts) {
		c.best, c.faults = g, n
	}
}

func (c *contest) won() bool { return c.best != nil && c.faults == 0 }

func (c *contest) winner() *cfg.Grammar {
	if c.best == nil {
		fail(c.err)
	}
	return c.best
}
