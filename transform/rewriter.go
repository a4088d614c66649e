package transform

import (
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A rewriter holds a grammar of plain productions while it is changed.
type rewriter struct {
	opTable
	settings
	g     *cfg.Grammar
	rules [][]production // by symbol; a rule's slice is replaced, never changed
	kin   []kinship      // by symbol
	spent int

	helpers    []*cfg.Symbol       // of the lowering
	lowered    [][]production      // rules, as they were at first
	flatten    func(*cfg.Alt) bool // if not nil, says which alternatives not to keep as written
	forLR      bool                // keep no alternative that would get a second copy of a helper
	leftPrefix bool                // a prefix was left in place for the sake of Greedy
}

// A kinship says what a new rule is named after. Old symbols have no parent.
type kinship struct {
	parent cfg.Sym
	role   role
}

// A role says what a new rule is to its parent.
type role uint8

const (
	part    role = iota // a piece of its alternatives: E'
	variant             // some of its sentences: E1
	matched             // those that no dangling else can extend: MatchedS
	open                // the others: OpenS
	wrapper             // the parent is a terminal, and the rule derives only it
)

// rewrite starts a rewriting of b, which loses its useless productions.
func (s settings) rewrite(b *cfg.BNF) *rewriter {
	w := &rewriter{
		opTable:  opTable{byContent: map[string]item{}, byAddress: map[*cfg.Op]item{}},
		settings: s,
		g:        b.Grammar,
		helpers:  b.Symbols[len(b.Grammar.Symbols):],
		rules:    make([][]production, len(b.Symbols)),
		kin:      slices.Repeat([]kinship{{parent: cfg.NoSym}}, len(b.Symbols)),
	}
	for _, p := range b.Prods {
		w.rules[p.Rule] = append(w.rules[p.Rule], w.weave(p))
		if w.isNew(p.Rule) {
			w.kin[p.Rule].parent = p.Alt.Rule
		}
	}
	w.lowered = slices.Clone(w.rules)
	w.trim()
	return w
}

// rewriteForLR starts a rewriting whose result an LR parser must take if it takes g.
func (s settings) rewriteForLR(g *cfg.Grammar, unrolled map[string]bool) *rewriter {
	w := s.rewrite(bottomUp(g, unrolled))
	w.forLR = true
	return w
}

// bottomUp returns the lowering of an LR table, before it was trimmed.
func bottomUp(g *cfg.Grammar, unrolled map[string]bool) *cfg.BNF {
	if unrolled == nil {
		return g.BottomUp()
	}
	return g.Unrolled(unrolled)
}

// isNew reports whether x is a helper of the lowering or was made since.
func (w *rewriter) isNew(x cfg.Sym) bool { return int(x) >= len(w.g.Symbols) }

// isRule reports whether x is a rule. It may be NoSym.
func (w *rewriter) isRule(x cfg.Sym) bool { return int(x) >= w.g.Terminals }

// end returns the symbol after the last.
func (w *rewriter) end() cfg.Sym { return cfg.Sym(len(w.rules)) }

func (w *rewriter) newRule(parent cfg.Sym, r role, prods ...production) cfg.Sym {
	w.spend(1)
	w.rules, w.kin = append(w.rules, prods), append(w.kin, kinship{parent, r})
	return w.end() - 1
}

// spend counts n items against the limit.
func (w *rewriter) spend(n int) {
	if n > w.maxSize-w.spent {
		fail(limit.Exceeded(w.maxSize, "symbols written by one step of a transform", "raise the limit with transform.MaxSize"))
	}
	w.spent += n
}

// join returns a production of the given parts, which comes from where p does.
func (w *rewriter) join(p production, parts ...sequence) production {
	w.spend(1)
	for _, part := range parts {
		w.spend(len(part))
	}
	return production{items: slices.Concat(parts...), from: p.from}
}

// splice returns p with items in place of its ith.
func (w *rewriter) splice(p production, i int, items ...item) production {
	return w.join(p, p.items[:i], items, p.items[i+1:])
}

// unfold returns p once for each of prods, which takes the place of its ith item.
func (w *rewriter) unfold(p production, i int, prods []production) []production {
	all := make([]production, len(prods))
	for k, q := range prods {
		all[k] = w.splice(p, i, q.items...)
	}
	return all
}

// replace puts what f makes of each production of x in its place.
func (w *rewriter) replace(x cfg.Sym, f func(production) []production) {
	var prods []production
	for _, p := range w.rules[x] {
		prods = append(prods, f(p)...)
	}
	w.rules[x] = prods
}

// bnf returns the rules as they are now, for analysis. It has no scripts, and
// its symbols are only counted.
func (w *rewriter) bnf() *cfg.BNF {
	var prods []*cfg.Prod
	for x, rule := range w.rules {
		for _, p := range rule {
			prods = append(prods, &cfg.Prod{Rule: cfg.Sym(x), Body: p.items.body()})
		}
	}
	if err := w.g.CheckSets(len(w.rules) + len(prods)); err != nil {
		fail(err)
	}
	return cfg.NewBNF(w.g, make([]*cfg.Symbol, len(w.rules)), prods)
}

// A ruleSet is a set of symbols.
type ruleSet map[cfg.Sym]bool

func setOf(rules []cfg.Sym) ruleSet {
	set := make(ruleSet, len(rules))
	for _, x := range rules {
		set[x] = true
	}
	return set
}

// reach returns the vertices that next leads to from roots, nearest first,
// starting with the roots themselves.
func reach(roots []cfg.Sym, next func(cfg.Sym) []cfg.Sym) []cfg.Sym {
	found, seen := slices.Clone(roots), setOf(roots)
	for i := 0; i < len(found); i++ {
		for _, y := range next(found[i]) {
			if !seen[y] {
				seen[y], found = true, append(found, y)
			}
		}
	}
	return found
}
