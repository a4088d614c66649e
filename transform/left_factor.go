package transform

import (
	"cmp"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
)

// LeftFactor rewrites rules so that no two alternatives start with the same
// symbol: A → a b | a c becomes A → a A' and A' → b | c. To expose a prefix that
// lies inside another rule, use [Substitute] first.
func LeftFactor(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return run(g, opts, func(g *cfg.Grammar, s settings) *cfg.Grammar {
		return s.keepLR(g, func(w *rewriter) (keepsGreedy bool) {
			f := w.factoring()
			f.factorAll()
			return !f.leftPrefix
		})
	})
}

// A factoring takes common prefixes out of the productions of a top-down lowering.
type factoring struct {
	*rewriter
	*cfg.Sets // of the symbols that there were at first
	balanced  map[cfg.Sym]bool
	twins     map[cfg.Sym]cfg.Sym // the first helper that is written like each
}

func (w *rewriter) factoring() *factoring {
	f := &factoring{rewriter: w, Sets: w.bnf().Sets(), balanced: map[cfg.Sym]bool{}, twins: map[cfg.Sym]cfg.Sym{}}
	first := map[[2]string]cfg.Sym{}
	for _, h := range w.helpers {
		text := [2]string{h.Name, w.g.Format(*h.Operator)}
		first[text] = cmp.Or(first[text], h.ID)
		f.twins[h.ID] = first[text]
	}
	return f
}

// leadOf returns the first symbol of p, counting twins as one.
func (f *factoring) leadOf(p production) cfg.Sym {
	x, _ := p.items.lead()
	return cmp.Or(f.twins[x], x)
}

func (f *factoring) factorAll() {
	for x := range f.end() {
		prods := f.factor(x, f.rules[x])
		f.rules[x] = prods
	}
}

// factor returns prods, which belong to x, with their common prefixes taken out.
func (f *factoring) factor(x cfg.Sym, prods []production) []production {
	var factored []production
	for _, group := range f.byLead(prods) {
		if len(group) == 1 {
			factored = append(factored, group...)
		} else if prefix, rests := f.prefix(group, func(sequence) bool { return true }); prefix == nil {
			factored = append(factored, group...)
		} else {
			rest := f.newRule(x, part)
			prods := f.factor(x, rests)
			f.rules[rest] = prods
			factored = append(factored, f.join(group[0], prefix, only(rest)))
		}
	}
	return factored
}

// byLead groups productions by their first symbols. Empty ones stand alone.
func (f *factoring) byLead(prods []production) [][]production {
	var groups [][]production
	index := map[cfg.Sym]int{}
	for _, p := range prods {
		x := f.leadOf(p)
		if i, ok := index[x]; ok && x != cfg.NoSym {
			groups[i] = append(groups[i], p)
		} else {
			index[x], groups = len(groups), append(groups, []production{p})
		}
	}
	return groups
}

// prefix returns the longest start that all of group share, and what is left of
// each. It takes a symbol only if may accepts each sequence that starts there.
// The prefix is nil if it would have no symbol.
func (f *factoring) prefix(group []production, may func(sequence) bool) (prefix sequence, rests []production) {
	rests = slices.Clone(group)
	for f.sharesLead(rests, may) {
		prefix = append(prefix, f.takeOps(rests)...)
		prefix = append(prefix, f.takeLead(rests)...)
	}
	if prefix == nil {
		return nil, group
	}
	prefix = append(prefix, f.takeOps(rests)...)
	for i := range rests {
		rests[i].prec = 0
	}
	return prefix, rests
}

// sharesLead reports whether the first symbol of prods can be taken out. If they
// build different nodes before a Greedy terminal, then LR would choose between
// them there and then, and the choice must not be put off.
func (f *factoring) sharesLead(prods []production, may func(sequence) bool) bool {
	x := f.leadOf(prods[0])
	if x == cfg.NoSym || slices.ContainsFunc(prods, func(p production) bool { return f.leadOf(p) != x || !may(p.items) }) {
		return false
	}
	nodes := func(p production) sequence {
		_, i := p.items.lead()
		return slices.DeleteFunc(slices.Clone(p.items[:i]), func(it item) bool {
			return f.op(it).Code != cfg.Build || f.op(it).Kind == cfg.NoKind
		})
	}
	if f.First[x].Meets(f.g.Greedy) &&
		slices.ContainsFunc(prods, func(p production) bool { return !slices.Equal(nodes(p), nodes(prods[0])) }) {
		f.leftPrefix = true
		return false
	}
	return true
}

// takeOps removes the operations that all of prods start with, and returns them.
func (f *factoring) takeOps(prods []production) sequence {
	_, n := prods[0].items.lead()
	common := prods[0].items[:n]
	for _, p := range prods[1:] {
		n := 0
		for n < min(len(common), len(p.items)) && common[n] == p.items[n] {
			n++
		}
		common = common[:n]
	}
	for i := range prods {
		prods[i].items = prods[i].items[len(common):]
	}
	return common
}

// takeLead removes the first symbol of prods. It returns it, after a hole if
// the operations before it differ; each production then starts with its fill.
// Earlier fills need no hole, since they have the same effect a little later.
func (f *factoring) takeLead(prods []production) sequence {
	x, _ := prods[0].items.lead()
	before, fills := make([]production, len(prods)), make([]sequence, len(prods))
	for k, p := range prods {
		_, i := p.items.lead()
		before[k].items, prods[k].items = p.items[:i], p.items[i+1:]
		if ops := p.items[:i]; f.has(ops, cfg.Fill) && !f.has(ops, cfg.Hole) && f.isBalanced(x) {
			isFill := func(it item) bool { return f.op(it).Code == cfg.Fill }
			before[k].items = slices.DeleteFunc(slices.Clone(ops), isFill)
			fills[k] = slices.DeleteFunc(slices.Clone(ops), func(it item) bool { return !isFill(it) })
		}
	}
	taken := slices.Clip(f.takeOps(before))
	if slices.ContainsFunc(before, func(p production) bool { return len(p.items) > 0 }) {
		hole := f.hole()
		taken = append(taken, hole)
		for k := range prods {
			fills[k] = append(fills[k], f.fill(hole, before[k].items))
		}
	}
	for k, p := range prods {
		if f.spend(1); fills[k] != nil {
			prods[k] = f.join(p, fills[k], p.items)
		}
	}
	return append(taken, item(x))
}

// isBalanced reports whether x is sure to fill all its holes, and no others.
func (f *factoring) isBalanced(x cfg.Sym) bool {
	if _, ok := f.balanced[x]; !ok {
		balanced := true
		reach([]cfg.Sym{x}, func(y cfg.Sym) (uses []cfg.Sym) {
			if !f.isNew(y) && f.g.Symbols[y].Whole() {
				return nil
			}
			for _, p := range f.rules[y] {
				balanced = balanced && !f.has(p.items, cfg.Hole) && !f.has(p.items, cfg.Fill)
				uses = append(uses, p.items.body()...)
			}
			f.spend(len(uses))
			return uses
		})
		f.balanced[x] = balanced
	}
	return f.balanced[x]
}
