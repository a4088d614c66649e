package transform

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// ExpandPrecedence replaces the precedence levels by rules, one to a level as in
// the textbook where that is enough. The result derives exactly the trees that an
// LR parser for g builds, whatever the operators and their order: with a low
// "not", a + not b + c is a + (not (b + c)). A conflict that the levels do not
// resolve remains.
func ExpandPrecedence(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return run(g, opts, func(g *cfg.Grammar, s settings) *cfg.Grammar { return s.expand(g, nil) })
}

// apply is run for a transform that is one rewriting.
func apply(g *gram.Grammar, opts []Option, rewrite func(*rewriter) (keepsGreedy bool)) (*gram.Grammar, error) {
	return run(g, opts, func(g *cfg.Grammar, s settings) *cfg.Grammar { return s.keepMeaning(g, rewrite) })
}

// keepMeaning rewrites g. If that changes anything, it expands the levels and
// starts again, and likewise for Greedy unless that is sure to mean what it did.
func (s settings) keepMeaning(g *cfg.Grammar, rewrite func(*rewriter) (keepsGreedy bool)) *cfg.Grammar {
	var keepsGreedy, leftPrefix bool
	once := func(g *cfg.Grammar) *cfg.Grammar {
		w := s.rewrite(g.TopDown())
		keepsGreedy = rewrite(w) || g.Greedy.Empty()
		leftPrefix = w.leftPrefix
		return w.result()
	}
	out := once(g)
	if out == g && !leftPrefix {
		return g
	}
	kept := altsOf(out)
	if plain := s.multiplyOutIfLR(g, func(a *cfg.Alt) bool { return !kept[a] && isEmptyTwice(a) }); plain != g {
		return s.keepMeaning(plain, rewrite)
	}
	if len(g.Levels) > 0 {
		out = once(s.expand(g, nil))
	}
	if !keepsGreedy {
		out = once(s.expand(g, g.Greedy))
	}
	return out
}

// expand returns g with its levels, and the Greedy terminals in greedy, turned
// into rules.
func (s settings) expand(g *cfg.Grammar, greedy cfg.Set) *cfg.Grammar {
	if len(g.Levels) == 0 && greedy.Empty() {
		return g
	}
	return s.expandResolutions(s.resolutionsOf(g), greedy, (*rewriter).share)
}

// expandResolutions is expand, with a way to tidy the variants of each rule.
func (s settings) expandResolutions(r resolutions, greedy cfg.Set, tidy func(w *rewriter, variants [][]cfg.Sym)) *cfg.Grammar {
	var now, later []resolution
	for _, x := range r.list {
		if x.greedy && !greedy.Has(x.terminal) {
			later = append(later, x)
		} else {
			now = append(now, x)
		}
	}
	g := r.g
	for size := 0; size < len(now); {
		w := s.rewriteForLR(r.g, r.table.Unrolled)
		variants := w.specialize(r.table, now)

		// Among rules that have changed, Greedy would meet other choices than it
		// did, so it is expanded there too.
		changed := func(x cfg.Sym) bool { return len(variants[x]) != 1 || len(w.rules[x]) != len(r.table.BNF.ByRule[x]) }
		size = len(now)
		later = slices.DeleteFunc(later, func(x resolution) bool {
			disturbed := slices.ContainsFunc(r.rulesIn(x.state), changed)
			if disturbed {
				now = append(now, x)
			}
			return disturbed
		})
		tidy(w, variants)
		g = w.result()
	}
	return withGreedy(withoutLevels(g), func(set cfg.Set) { set.Subtract(greedy) })
}

func withoutLevels(g *cfg.Grammar) *cfg.Grammar {
	if len(g.Levels) == 0 {
		return g
	}
	d := g.Decls
	d.Source, d.Levels, d.LevelOf, d.Alts = g.Written(), nil, make([]cfg.LevelID, g.Terminals), slices.Clone(g.Alts)
	for i, a := range d.Alts {
		if a.PrecName != "" {
			plain := *a
			plain.Prec, plain.PrecName, plain.From = 0, "", a.Written()
			d.Alts[i] = &plain
		}
	}
	return cfg.New(d)
}

// withGreedy returns g with a change to its Greedy terminals.
func withGreedy(g *cfg.Grammar, change func(cfg.Set)) *cfg.Grammar {
	d := g.Decls
	d.Source, d.Greedy = g.Written(), slices.Clone(g.Greedy)
	if change(d.Greedy); slices.Equal(d.Greedy, g.Greedy) {
		return g
	}
	return cfg.New(d)
}

// resolutions are what precedence and Greedy mean in a grammar: the choices that they
// make in its IELR table, which are those of the canonical one.
type resolutions struct {
	g     *cfg.Grammar
	table *lrgen.Table // nil if there is neither
	list  []resolution
}

// A resolution resolves whether a production ends before a terminal.
type resolution struct {
	state    lrgen.StateID
	terminal cfg.Sym
	id       cfg.ProdID
	prod     *cfg.Prod

	shifts, ends bool // at most one holds
	greedy       bool // made by Greedy, not by precedence
}

func (s settings) resolutionsOf(g *cfg.Grammar) resolutions {
	r := resolutions{g: g}
	if !g.Decides() {
		return r
	}
	var err error
	r.table, err = lrTable(g)
	// Unrolling that leaves conflicts would only move them to where the levels differ.
	if err == nil && len(r.table.Unrolled) > 0 && (s.keepLoops || len(r.table.Conflicts) > 0) {
		r.table, err = lrgen.Build(g.BottomUp().Trimmed(), lrgen.IELR, 0)
	}
	if err != nil {
		fail(err)
	}
	var cell lrgen.Resolution
	for i := range r.table.States {
		state := &r.table.States[i]
		for _, edge := range state.Edges {
			if t := edge.Sym; g.IsTerminal(t) && (g.LevelOf[t] != 0 || g.Greedy.Has(t)) {
				prods := state.Reducible(t)
				cell.Resolve(r.table.BNF, t, true, prods)
				r.add(lrgen.StateID(i), t, prods, &cell)
			}
		}
	}
	return r
}

func (r *resolutions) add(state lrgen.StateID, t cfg.Sym, prods []cfg.ProdID, cell *lrgen.Resolution) {
	rejects := slices.Contains(cell.Verdicts, cfg.Reject)
	for i, v := range cell.Verdicts {
		greedy := v == cfg.Undecided && cell.Greedy
		if v != cfg.Undecided || greedy || rejects {
			ends := !rejects && v == cfg.Reduce
			r.list = append(r.list, resolution{state, t, prods[i], r.table.BNF.Prods[prods[i]], cell.Shifts, ends, greedy})
		}
	}
}

// rulesIn returns the rules that have items in a state.
func (r *resolutions) rulesIn(s lrgen.StateID) (rules []cfg.Sym) {
	for _, it := range r.table.States[s].Kernel {
		if it.Prod != cfg.NoProd {
			rules = append(rules, r.table.BNF.Prods[it.Prod].Rule)
		}
	}
	for _, edge := range r.table.States[s].Edges {
		if !r.g.IsTerminal(edge.Sym) {
			rules = append(rules, edge.Sym)
		}
	}
	return rules
}
