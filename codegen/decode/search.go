package decode

import (
	"math"
	"slices"

	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/grammar/cfg"
)

// This file matches the children of a node where the first edge that fits is not
// the right one, or where recovery has been at work.

const (
	gap      = cfg.Kind(cfg.Error) // stands for any number of symbols, or none
	anything = cfg.NoKind          // stands for any one
)

// labels returns the kinds of the children as the parser saw them.
func (d *decoder) labels(children []child) []cfg.Kind {
	kinds := make([]cfg.Kind, len(children))
	for i, c := range children {
		kinds[i] = d.tree.At(c.id).Tag.Kind()
	}
	return kinds
}

// invented reports whether the node owes its type to what recovery inserted: it
// has nothing else, or other insertions would have made another struct of its rule.
func (d *decoder) invented(own *automaton, children []child) bool {
	kinds := d.labels(children)
	inserted := 0
	for i, c := range children {
		if c.kind == damaged && kinds[i] != gap && d.isBlank(c) {
			kinds[i] = anything
			inserted++
		}
	}
	rivals := d.byRule[d.rule().ID]
	switch {
	case inserted == 0, d.id == d.tree.Len-1 && !d.rule().Inline:
		return false
	case !slices.ContainsFunc(children, func(c child) bool { return !d.isBlank(c) }):
		return true
	}
	return slices.ContainsFunc(rivals, func(a *automaton) bool {
		if a == own {
			return false
		}
		_, fits := a.search(kinds)
		return fits
	})
}

// isBlank reports whether nothing in c was written.
func (d *decoder) isBlank(c child) bool {
	return c.span.Start >= c.span.End && d.tree.Text(c.id) == ""
}

// search returns the preferred path that reads kinds. It first finds, from
// the end, the states from which each rest of them can be read, so that it never
// has to go back. A gap has one step on the path, however many it passes over.
func (a *automaton) search(kinds []cfg.Kind) (path []step, ok bool) {
	viable := make([]bitset.Set[stateID], len(kinds)+1)
	for i := len(kinds); i >= 0; i-- {
		viable[i] = bitset.New[stateID](len(a.states))
		for s := range stateID(len(a.states)) {
			fits := a.states[s].final
			if i < len(kinds) {
				_, fits = a.read(s, kinds[i], viable[i+1])
			}
			if fits {
				viable[i].Add(s)
			}
		}
	}
	if !viable[0].Has(0) {
		return nil, false
	}
	path = make([]step, len(kinds))
	at := stateID(0)
	for i, kind := range kinds {
		path[i], _ = a.read(at, kind, viable[i+1])
		at = path[i].to
	}
	return path, true
}

// read returns the preferred edge from s that reads kind and leads into goal.
func (a *automaton) read(s stateID, kind cfg.Kind, goal bitset.Set[stateID]) (step, bool) {
	if kind == gap {
		return a.skip(s, goal)
	}
	for _, e := range a.states[s].edges {
		if goal.Has(e.to) && (kind == anything || e.on.Has(kind)) {
			return e.step, true
		}
	}
	return step{}, false
}

// skip returns a shortest way from s into goal, as one step.
func (a *automaton) skip(s stateID, goal bitset.Set[stateID]) (step, bool) {
	seen := bitset.New[stateID](len(a.states))
	for queue := []step{{to: s, within: math.MaxInt32}}; len(queue) > 0; queue = queue[1:] {
		way := queue[0]
		if goal.Has(way.to) {
			return way, true
		}
		for _, e := range a.states[way.to].edges {
			if !seen.Has(e.to) {
				seen.Add(e.to)
				queue = append(queue, step{to: e.to, within: min(way.within, e.within)})
			}
		}
	}
	return step{}, false
}

// assign gives each child the field of its step. A damaged child gets none, and a
// group that it would have started starts at the next child.
func assign(children []child, path []step) {
	within := int32(math.MaxInt32)
	for i, e := range path {
		c := &children[i]
		within = min(within, e.within)
		c.field, c.to, c.within = noField, e.to, within
		if c.kind != damaged {
			c.field, within = e.field, math.MaxInt32
		}
	}
}
