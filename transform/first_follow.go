package transform

import (
	"slices"

	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// firstFollow finds FIRST/FOLLOW conflicts where they can be fixed. A table reports
// one in the rule that may or may not go on, but its cause is a body in which that
// rule ends before something that starts with the same terminal.
//
// A Greedy terminal makes no conflict if ending the rule builds anything, since that
// is the shift/reduce conflict which Greedy is there to resolve. Otherwise an LR
// parser would have no choice to make, and Greedy must not make one for LL.
type firstFollow struct {
	w     *rewriter
	sets  *cfg.Sets
	wants []cfg.Set // by symbol, the terminals with which it can go on where it could end
	quiet []cfg.Set // those of them for which ending builds nothing
	mute  []bool    // by symbol, whether it can be empty and build nothing
}

func (w *rewriter) firstFollow(sets *cfg.Sets) *firstFollow {
	n := len(w.rules)
	c := &firstFollow{w, sets, bitset.Rows[cfg.Sym](n, w.g.Terminals), bitset.Rows[cfg.Sym](n, w.g.Terminals), make([]bool, n)}
	e := w.empties()
	for x := range w.end() {
		if !sets.Nullable[x] {
			continue
		}
		for _, p := range w.rules[x] {
			if first := w.g.NewSet(); !sets.AddFirst(first, p.items.body()) {
				c.wants[x].Union(first)
			}
		}
		guard := w.guard(x)
		for t := range sets.First[x].All() {
			if w.g.Verdict(guard, t) != cfg.Undecided {
				c.wants[x].Remove(t)
			}
		}
		if c.mute[x] = !w.has(e.nothing(x).items, cfg.Build); c.mute[x] {
			c.quiet[x].Union(c.wants[x])
		}
	}
	graph.Close(c.endings(func(it item) bool { return it.isOp() || sets.Nullable[it] }), c.wants)
	graph.Close(c.endings(c.isQuiet), c.quiet)
	return c
}

// guard returns the level with which x gives way to operators, if it is the tail
// of an operand.
func (w *rewriter) guard(x cfg.Sym) cfg.LevelID {
	if w.isNew(x) || w.g.Symbols[x].Class != cfg.Derived {
		return 0
	}
	for _, p := range w.lowered[x] {
		if lead, _ := p.items.lead(); lead == cfg.NoSym {
			return p.prec
		}
	}
	return 0
}

// isQuiet reports whether a parser can pass it without matching or building.
func (c *firstFollow) isQuiet(it item) bool {
	if it.isOp() {
		return c.w.op(it).Code != cfg.Build
	}
	return c.mute[it]
}

// endings returns the graph from each rule to the symbols that it can end with,
// if the items that pass accepts may come after them.
func (c *firstFollow) endings(pass func(item) bool) [][]cfg.Sym {
	edges := make([][]cfg.Sym, len(c.w.rules))
	for x, rule := range c.w.rules {
		for _, p := range rule {
			for _, it := range slices.Backward(p.items) {
				if it.isSymbol() {
					edges[x] = append(edges[x], it.sym())
				}
				if !pass(it) {
					break
				}
			}
		}
	}
	return edges
}

// atLead returns the terminals on which the first symbol of s conflicts with the rest.
func (c *firstFollow) atLead(s sequence) cfg.Set {
	x, i := s.lead()
	if x == cfg.NoSym || c.wants[x].Empty() {
		return nil
	}
	next, soon, quiet := c.w.g.NewSet(), c.w.g.NewSet(), true
	for _, it := range s[i+1:] {
		if it.isSymbol() {
			c.w.spend(1) // a long run of nullable symbols is scanned from each
			if next.Union(c.sets.First[it]); quiet {
				soon.Union(c.sets.First[it])
			}
			if !c.sets.Nullable[it] {
				break
			}
		}
		quiet = quiet && c.isQuiet(it)
	}
	next.Intersect(c.wants[x])
	next.Subtract(c.w.g.Greedy)
	soon.Intersect(c.quiet[x])
	next.Union(soon)
	return next
}

func (c *firstFollow) isClear(s sequence) bool { return c.atLead(s).Empty() }

// first returns the index of the first symbol of s that has a conflict, or -1.
func (c *firstFollow) first(s sequence) int {
	for i, it := range s {
		if it.isSymbol() && !c.isClear(s[i:]) {
			return i
		}
	}
	return -1
}

// terminals returns those on which there is a conflict anywhere.
func (c *firstFollow) terminals() cfg.Set {
	set := c.w.g.NewSet()
	for _, rule := range c.w.rules {
		for _, p := range rule {
			for i, it := range p.items {
				if it.isSymbol() {
					set.Union(c.atLead(p.items[i:]))
				}
			}
		}
	}
	return set
}
