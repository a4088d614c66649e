package conflict

import (
	"slices"

	"github.com/gram/gram/internal/table/lrgen"
)

// A demand is what a sentence must have in common with a conflict.
type demand struct {
	lookahead *lookahead
	inState   bool
}

// apart finds a sentence for each side where no one prefix leads to both: the
// table has merged contexts that the grammar keeps apart.
//
// SLR reduces on what follows the rule anywhere, and LR(0) on anything at all, so
// a side may have no sentence with both the conflict's state and its lookahead.
// The demands are then eased.
func (c *Conflict) apart(l *lookahead, rivals [][2]lrgen.Item) (example, bool) {
	if len(rivals) == 0 {
		return example{}, false
	}
	demands := []demand{{l, true}, {l, false}, {newLookahead(l.analysis, nil), true}}
	if c.Table == nil || c.Table.Method == lrgen.LR0 {
		demands = slices.Delete(demands, 1, 2)
	}
	var xs, ys []reading
	for _, d := range demands {
		xs, ys = append(xs, c.alone(d, rivals[0][0])...), append(ys, c.alone(d, rivals[0][1])...)
		if e, ok := contrast(xs, ys); ok {
			return e, true
		}
	}
	return example{}, false
}

// contrast returns the first pair of readings with different inputs, or failing
// that with different derivations.
func contrast(xs, ys []reading) (e example, ok bool) {
	for _, x := range xs {
		for _, y := range ys {
			if !slices.Equal(x.input, y.input) {
				return example{readings: [2]reading{x, y}}, true
			}
			if !ok && x.root.sym == y.root.sym && !x.root.equal(y.root) {
				e, ok = example{readings: [2]reading{x, y}, ambiguous: true}, true
			}
		}
	}
	return e, ok
}

// alone returns a few readings that pass through an item, first those that
// precedence allows.
func (c *Conflict) alone(d demand, it lrgen.Item) []reading {
	const few = 4
	s := c.search(d.lookahead, DefaultBudget/2)
	origin := s.origin(c)
	if !d.inState {
		origin.states = anywhere
	}
	t, ok := s.place(origin, enter, both, it)
	if !ok {
		return nil
	}
	var allowed, others []reading
	for e := range s.sentences([]trail{t}, few) {
		if r := e.readings[0]; s.allows(r) {
			allowed = append(allowed, r)
		} else {
			others = append(others, r)
		}
		if s.steps = min(s.steps, retryBudget); len(allowed)+len(others) == few {
			break
		}
	}
	return append(allowed, others...)
}
