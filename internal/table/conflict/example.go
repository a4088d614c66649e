package conflict

import (
	"iter"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// Budgets, in steps. A step keeps at most about 200 bytes.
const (
	DefaultBudget = 250_000
	MaxBudget     = 10_000_000

	// retryBudget is for replacing an example that precedence rules out. A better
	// one is usually near, or nowhere.
	retryBudget = 25_000
)

// maxRivals bounds the pairs of competing items that a search starts from.
const maxRivals = 256

// An example is a sentence for each side of a conflict.
type example struct {
	readings  [2]reading
	ambiguous bool // the sentences are one
	forked    bool // they agree up to the choice and through the lookahead
}

// example searches for the most telling example of c. The budget is for the
// proof of ambiguity, which is the only search that may have no end.
func (c *Conflict) example(budget int) (example, bool) {
	a := c.analysis()
	rivals := c.rivals(a)
	l := newLookahead(a, c.Lookahead)
	fork, allowed := best(a, c.search(l, DefaultBudget).forks(c, rivals))
	if fork == nil {
		return c.apart(l, rivals)
	}
	if fork.ambiguous && allowed {
		return *fork, true
	}
	short, simple := c.search(l, budget/4), c.search(l, budget-budget/4)
	simple.weight = simplest
	for _, s := range []*search{short, simple} {
		proof, ok := best(a, s.proofs(c, rivals))
		if ok {
			return *proof, true
		}
		if proof != nil && !allowed && !fork.ambiguous { // no worse, and it says more
			fork = proof
		}
	}
	return *fork, true
}

// best returns the first example that precedence allows, or else the first.
func best(a *analysis, examples iter.Seq[example]) (e *example, allowed bool) {
	for found := range examples {
		if a.allows(found.readings[0]) && a.allows(found.readings[1]) {
			return &found, true
		}
		if e == nil {
			e = &found
		}
	}
	return e, false
}

func (c *Conflict) search(l *lookahead, steps int) *search {
	return &search{l, c.Table == nil, shortest, steps, map[cell]*list{}, map[string]*stateSet{}, map[side]int{}}
}

// rivals returns the pairs of items that the parser cannot choose between.
func (c *Conflict) rivals(a *analysis) [][2]lrgen.Item {
	var pairs [][2]lrgen.Item
	pair := func(x, y lrgen.Item) {
		if len(pairs) < maxRivals && x != y {
			pairs = append(pairs, [2]lrgen.Item{x, y})
		}
	}
	end := func(p cfg.ProdID) lrgen.Item { return lrgen.Item{Prod: p, Dot: int32(len(a.Prods[p].Body))} }
	switch {
	case c.Kind == ReduceReduce:
		pair(end(c.Prods[0]), end(c.Prods[1]))
	case c.Kind == ShiftReduce:
		for _, shift := range c.shifts(a) {
			for _, p := range c.Prods[:c.Reductions] {
				pair(end(p), shift)
			}
		}
	case c.Kind == Cycle || len(c.Prods) < 2 || len(c.Lookahead) == 0:
		for _, p := range c.Path { // going round once more, or leaving
			for _, q := range a.ByRule[a.Prods[p].Rule] {
				pair(lrgen.Item{Prod: p}, lrgen.Item{Prod: q})
			}
		}
	default:
		for i := 0; i < len(c.Prods) && len(pairs) < maxRivals; i++ {
			for _, q := range c.Prods[i+1:] {
				pair(lrgen.Item{Prod: c.Prods[i]}, lrgen.Item{Prod: q})
			}
		}
	}
	return pairs
}

// shifts returns the items that shift the lookahead of an LR conflict.
func (c *Conflict) shifts(a *analysis) []lrgen.Item {
	t := c.Lookahead[0]
	if t == cfg.End { // accepting; only start states lead here
		root := a.roots + cfg.Sym(a.into[c.State][0])
		return []lrgen.Item{{Prod: a.ByRule[root][0], Dot: 1}}
	}
	return slices.DeleteFunc(itemsOf(c.Table, c.State), func(it lrgen.Item) bool { return afterDot(c.BNF, it) != t })
}

// origin returns the trail at the point of choice, before any move.
func (s *search) origin(c *Conflict) *trail {
	if c.Table == nil {
		return &trail{config: config{states: anywhere}}
	}
	return &trail{config: config{states: s.setOf(c.State)}}
}

// starts returns a trail for each pair of rivals.
func (s *search) starts(c *Conflict, rivals [][2]lrgen.Item) []trail {
	var starts []trail
	for _, pair := range rivals {
		if half, ok := s.place(s.origin(c), enter, first, pair[0]); ok {
			if t, ok := s.place(&half, enter, second, pair[1]); ok {
				starts = append(starts, t)
			}
		}
	}
	return starts
}

// sentences yields the examples that complete some trails.
func (s *search) sentences(starts []trail, passes uint8) iter.Seq[example] {
	return func(yield func(example) bool) {
		for t := range s.explore(completing{s}, starts, passes) {
			x, okX := s.replay(t, 0)
			y, okY := s.replay(t, 1)
			if !okX || !okY || !yield(example{[2]reading{x, y}, slices.Equal(x.input, y.input), true}) {
				return
			}
		}
	}
}

// forks yields pairs of sentences that agree until after the lookahead.
func (s *search) forks(c *Conflict, rivals [][2]lrgen.Item) iter.Seq[example] {
	return func(yield func(example) bool) {
		for e := range s.sentences(s.starts(c, rivals), 2) {
			s.steps = min(s.steps, retryBudget)
			if !yield(e) {
				return
			}
		}
	}
}

// proofs yields ambiguous sentences.
func (s *search) proofs(c *Conflict, rivals [][2]lrgen.Item) iter.Seq[example] {
	return func(yield func(example) bool) {
		for t := range s.explore(unifying{s}, s.starts(c, rivals), 1) {
			tries := 0
			for e := range s.sentences([]trail{*t}, 1) {
				s.steps = min(s.steps, retryBudget)
				if !yield(e) {
					return
				}
				if tries++; tries == 3 {
					break
				}
			}
		}
	}
}
