package earley

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// inside returns the innermost rule under way that has a message, if it is near.
// Like an LR parser, it passes over a level at which items disagree on the rule.
func (c *chart) inside() *cfg.Symbol {
	const reach = 64
	var level []*item
	for _, id := range c.current {
		it := c.Nodes.At(id)
		if c.Dots[it.Dot].Next == cfg.NoSym || len(level) > 0 && it.Start < level[0].Start {
			continue
		}
		if len(level) > 0 && it.Start > level[0].Start {
			level = nil
		}
		level = append(level, it)
	}
	for i := 0; i < reach && len(level) > 0 && c.session.Tick(); i++ {
		rule := c.owner(level[0])
		if rule != nil && rule.Message != "" && !slices.ContainsFunc(level, func(it *item) bool { return c.owner(it) != rule }) {
			return rule
		}
		level = c.around(level)
	}
	return nil
}

// owner returns the user's rule of an item, or nil for a loop, which rules share.
func (c *chart) owner(it *item) *cfg.Symbol {
	p := c.Prods[c.Dots[it.Dot].Prod]
	if c.Symbols[p.Rule].Operator != nil {
		return nil
	}
	return c.Symbols[p.Alt.Written().Rule]
}

// around returns the items, past their first symbol, that the given ones lie in.
func (c *chart) around(inner []*item) (outer []*item) {
	for seen := map[*wait]bool{}; len(inner) > 0; inner = inner[1:] {
		w := c.waitFor(inner[0])
		for id := w.waiters; id != none && !seen[w]; id = c.Nodes.At(id).Link {
			if it := c.Nodes.At(id); c.Dots[it.Dot].Passed > 0 {
				outer = append(outer, it)
			} else {
				inner = append(inner, it)
			}
		}
		seen[w] = true
	}
	return outer
}
