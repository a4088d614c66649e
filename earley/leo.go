package earley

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
		if it := c.items.At(w.waiters); it.link == none && c.dots[it.dot].last {
			if w.top = c.waitFor(it).top; w.top == none {
				w.top = w.waiters
			}
		}
	}
}

// restore puts in the items that were skipped below a chain. Ladders that meet
// are merged there, so that an ambiguity shows in the rule that has it.
func (c *chart) restore(first itemID) {
	c.items.At(first).leapt = false
	rungs := map[*wait]itemID{}
	for kept, id := first, first; id != none; id = c.items.At(kept).other {
		if it := c.items.At(id); it.cause <= none || c.climb(it, rungs) {
			kept = id
		} else {
			c.items.At(kept).other = it.other
		}
	}
}

// climb builds the ladder from the cause of top up to top itself. It returns false
// if it ran into one of the given rungs, which leaves top with nothing to add.
func (c *chart) climb(top *item, rungs map[*wait]itemID) bool {
	for {
		w := c.waitFor(c.items.At(top.cause))
		if w.top == none {
			return true
		}
		if rung, ok := rungs[w]; ok {
			for id := top.cause; id != none; {
				next := c.items.At(id).other
				c.chain(rung, id)
				id = next
			}
			return false
		}
		if rungs[w] = top.cause; w.waiters == w.top {
			return true
		}
		top.cause = c.stepToEnd(c.step(w.waiters, top.cause))
	}
}
