package transform

import (
	"cmp"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// ToLL rewrites g for an LL(1) parser, which then gives the trees and the first
// errors that an LR parser for g does. It applies what is needed and no more, and
// returns a grammar that an LL(1) parser already reads so as it is. It turns
// precedence into rules, removes left recursion, and factors out common prefixes,
// also those that lie inside other rules.
//
// No method can do this for every grammar, so ToLL makes a bounded effort. The
// conflicts that remain are no error here: ll.New reports them, in the terms of the
// rules as they were written. A grammar with a cycle is returned as it is. Where the
// only LL(1) form that it finds has precedence or Greedy end a loop that an LR parser
// would read on through, it returns that form.
func ToLL(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return run(g, opts, func(g *cfg.Grammar, s settings) *cfg.Grammar {
		if len(cycles(g.TopDown().Trimmed())) > 0 {
			return g
		}
		if out := ifLL(func() *cfg.Grammar { return s.toLLWithLessGreedy(g) }); out != nil {
			return out
		}
		var c contest
		c.enter(func() *cfg.Grammar { return s.toLL(g) })
		// An earlier transform may have hidden what the source shows.
		if source := g.Source; source != nil && !c.won() && len(cycles(source.TopDown().Trimmed())) == 0 {
			c.enter(func() *cfg.Grammar { return s.toLL(source) })
		}
		if !c.won() {
			if out := s.toLLForLoops(g); out != nil {
				return out
			}
		}
		return c.winner()
	})
}

// ifLL returns the result of build if it has one that is LL(1), and otherwise nil.
func ifLL(build func() *cfg.Grammar) *cfg.Grammar {
	if g, _ := try(build); g != nil && faults(g) == 0 {
		return g
	}
	return nil
}

// toLLForLoops returns an LL(1) form, or nil, of a grammar whose LR parser unrolls loops
// so that precedence and Greedy need not decide in them. If the unrolled productions
// have none, an LL parser does need those decisions, and they are made.
func (s settings) toLLForLoops(g *cfg.Grammar) *cfg.Grammar {
	r, _ := try(func() resolutions { return s.resolutionsOf(g) })
	if r.table == nil || len(r.table.Unrolled) == 0 {
		return nil
	}
	if out := ifLL(func() *cfg.Grammar { return s.toLL(s.multiplyOut(g, hasOperator)) }); out != nil {
		return out
	}
	s.keepLoops = true
	return ifLL(func() *cfg.Grammar { return s.toLL(g) })
}

// toLLWithLessGreedy is toLL without the Greedy terminals that decide nothing for an LR
// parser, or nil if there is no such terminal or parser. An LL parser chooses at each
// operator, so they could make it reject sentences.
func (s settings) toLLWithLessGreedy(g *cfg.Grammar) *cfg.Grammar {
	if g.Greedy.Empty() {
		return nil
	}
	r, needed := s.resolutionsOf(g), g.NewSet()
	if len(r.table.Conflicts) > 0 {
		return nil
	}
	for _, x := range r.list {
		if x.greedy {
			needed.Add(x.terminal)
		}
	}
	less := withGreedy(g, func(set cfg.Set) { set.Intersect(needed) })
	if less == g {
		return nil
	}
	if faults(less) == 0 {
		return g
	}
	return s.toLL(less)
}

func (s settings) toLL(g *cfg.Grammar) *cfg.Grammar {
	if faults(g) == 0 {
		return g
	}
	g = s.multiplyOutIfLR(g, isEmptyTwice)
	if len(g.Levels) == 0 {
		return s.makePredictive(g)
	}
	r := s.resolutionsOf(g)
	var climbing, layered contest
	if slices.ContainsFunc(r.list, func(x resolution) bool { return !x.greedy }) {
		climbing.enter(func() *cfg.Grammar {
			if g := s.climb(r); g != nil {
				return s.makePredictive(g)
			}
			return nil
		})
	}
	// The textbook's layers read better and need no levels, so they win a tie. But
	// with a result in hand, they get only a short try.
	if climbing.best != nil {
		s.impatient, s.maxSize = true, min(s.maxSize, maxEffort)
	}
	layered.enter(func() *cfg.Grammar { return s.makePredictive(s.expandResolutions(r, nil, (*rewriter).share)) })
	layered.enter(func() *cfg.Grammar { return climbing.best })
	return layered.winner()
}

// makePredictive removes left recursion and conflicts from g, whose levels, if any,
// only guard the tails of operands.
func (s settings) makePredictive(g *cfg.Grammar) *cfg.Grammar {
	w := s.rewrite(g.TopDown())
	before := w.firstFollowTerminals()
	hidden := w.removeLeftRecursion()
	w.factoring().factorAll()
	w.unfoldConflicts()
	out := w.result()

	// Greedy must neither resolve a choice that LR does not have, nor miss one that
	// LR has. Where it might, it is written into the rules first.
	unsafe := w.firstFollowTerminals()
	unsafe.Subtract(before)
	if rules, contested := conflicts(out); !g.Greedy.Empty() && (hidden || len(rules) > 0) {
		r, recursive := s.resolutionsOf(g), setOf(slices.Concat(leftRecursive(g.BottomUp())...))
		for _, x := range r.list {
			if x.greedy && (hidden || contested.Has(x.terminal) || r.spansRules(x, recursive)) {
				unsafe.Add(x.terminal)
			}
		}
	}
	if unsafe.Meets(g.Greedy) {
		return s.makePredictive(s.expand(g, unsafe))
	}
	return out
}

// spansRules reports whether x chooses between two rules that LR has followed side
// by side, other than from a left-recursive start. While a conflict still keeps
// those rules apart, there is no place in the rewritten grammar for that choice.
func (r *resolutions) spansRules(x resolution, recursive ruleSet) bool {
	return slices.ContainsFunc(r.table.States[x.state].Kernel, func(it lrgen.Item) bool {
		if it.Prod == cfg.NoProd || len(x.prod.Body) == 0 {
			return false
		}
		p := r.table.BNF.Prods[it.Prod]
		return p.Rule != x.prod.Rule && (it.Dot > 1 || !recursive[p.Body[0]])
	})
}

func (w *rewriter) firstFollowTerminals() cfg.Set { return w.firstFollow(w.bnf().Sets()).terminals() }

// conflicts returns the rules that keep g from being LL(1), and the lookaheads on
// which they do.
func conflicts(g *cfg.Grammar) (ruleSet, cfg.Set) {
	b := g.TopDown().Trimmed()
	rules, contested := setOf(slices.Concat(leftRecursive(b)...)), g.NewSet()
	for x := cfg.Sym(g.Terminals); int(x) < len(b.Symbols); x++ {
		seen := g.NewSet()
		for _, set := range b.Choices(x) {
			if seen.Meets(set) {
				rules[x] = true
				contested.Union(meet(seen, set))
			}
			seen.Union(set)
		}
	}
	return rules, contested
}

func faults(g *cfg.Grammar) int {
	rules, _ := conflicts(g)
	return len(rules)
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
