package earley

import "github.com/gram/gram/internal/parse/forest"

// Right recursion makes Earley's algorithm quadratic, since each token may finish
// a ladder of items as long as the input so far. Leo (1991) noticed that where a
// rule has only one waiter, and finishing the rule finishes that waiter, the ladder
// is known in advance. Each such wait records the waiter at the top, and
// completion leaps there. The rungs are put in later, and only for the ladders that
// a tree uses.

// findTops sets the tops of the set in the making. A wait comes after the one that
// predicted its only waiter, so one pass will do.
func (c *chart) findTops() {
	for i := range c.awaited {
		w := &c.awaited[i]
		if c.isRoot(w.symbol, c.here()) {
			continue // the parser itself waits for this one
		}
		if it := c.Nodes.At(w.waiters); it.Link == none && c.isLast(&c.Dots[it.Dot]) {
			if w.top = c.waitFor(it).top; w.top == none {
				w.top = w.waiters
			}
		}
	}
}

// isLast reports whether what comes after the next symbol of d can only be empty.
func (c *chart) isLast(d *forest.Dot) bool { return d.Passed >= c.last[d.Prod] }

// restore puts in the items that were skipped below a chain. Ladders that meet
// are merged there, so that an ambiguity shows in the rule that has it.
func (c *chart) restore(first itemID) {
	c.Nodes.At(first).Lazy = false
	rungs := map[*wait]itemID{}
	for kept, id := first, first; id != none; id = c.Nodes.At(kept).Other {
		if it := c.Nodes.At(id); it.Right <= none || c.climb(it, rungs) {
			kept = id
		} else {
			c.Nodes.At(kept).Other = it.Other
		}
	}
}

// climb builds the ladder from the cause of top up to top itself. It returns false
// if it ran into one of the given rungs, which leaves top with nothing to add.
func (c *chart) climb(top *item, rungs map[*wait]itemID) bool {
	for {
		w := c.waitFor(c.Nodes.At(top.Right))
		if w.top == none {
			return true
		}
		if rung, ok := rungs[w]; ok {
			for id := top.Right; id != none; {
				next := c.Nodes.At(id).Other
				c.Chain(rung, id)
				id = next
			}
			return false
		}
		if rungs[w] = top.Right; w.waiters == w.top {
			return true
		}
		top.Right = c.stepToEnd(c.step(w.waiters, top.Right))
	}
}
