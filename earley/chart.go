package earley

import (
	"cmp"
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/parse/forest"
)

// A chart is the state of Earley's recognizer (1970), with a set of items for each
// place between tokens.
//
// The dot steps over a nullable symbol at once (Aycock and Horspool, 2002), so no
// empty match is ever completed. Completion therefore needs none of its own set's
// predictions, and those are put off until the next token is known and can rule
// out most of them.
type chart struct {
	forest.Forest
	*lookahead
	session  *engine.Session
	maxItems int

	tokens []token.Token
	ahead  *token.Token // the token after them
	waits  [][]wait     // by set, each sorted by symbol

	// These describe the set in the making.
	current  []itemID
	buckets  []itemID // see index.go
	awaited  []wait
	place    []int32 // by symbol: its index in awaited, plus one
	scanning []itemID
	root     itemID // the start rule over all the tokens so far
}

// The items of the chart are the nodes of a forest. An item is a dot, the set where
// its production started, and one way to get there: Left is the item with the dot one
// symbol earlier, and Right what that symbol matched. Only the first of a chain is in
// the set. Link is the next in its bucket and, once the set is complete, in its wait.
// A chain is Lazy if some Right in it skips items; see leo.go.
type (
	item   = forest.Node
	itemID = forest.ID
	setID  = forest.Place
)

const (
	none      = forest.None
	tokenCost = 4 // in items
)

// A wait lists the items of one set that have the dot before one rule.
type wait struct {
	symbol  cfg.Sym
	waiters itemID
	top     itemID // see leo.go
}

func newChart(g *forest.Grammar, l *lookahead, s *engine.Session, maxItems int) *chart {
	c := &chart{
		lookahead: l, session: s, maxItems: maxItems,
		buckets: make([]itemID, 16), place: make([]int32, len(g.Symbols)),
	}
	c.Forest = forest.Forest{Grammar: g, Expand: c.restore, GoOn: c.maySearch}
	return c
}

// here returns the set in the making.
func (c *chart) here() setID { return setID(len(c.tokens)) }

// fill reads the whole input, and reports whether it is a sentence.
func (c *chart) fill() bool {
	if c.nullable[c.session.Start()] {
		c.root = c.EmptyMatch(c.session.Start())
	}
	for takes := c.takes; ; c.complete() {
		c.ahead = c.session.Peek(takes)
		switch t := c.ahead; {
		case t == nil:
			return false
		case !takes(t.Kind):
			c.trace("error")
			c.session.Reject(c.expected(), c.inside())
			return false
		case t.Kind == cfg.End:
			c.trace("accept")
			return true
		}
		c.predict(c.ahead.Kind)
		c.trace("")
		c.scan()
	}
}

// takes reports whether t can come next.
func (c *chart) takes(t cfg.Sym) bool {
	switch {
	case t == cfg.End || t == cfg.Error:
		return t == cfg.End && c.root != none
	case c.here() == 0:
		return c.first[c.session.Start()].Has(t)
	}
	return slices.ContainsFunc(c.current, func(id itemID) bool { return c.canStart(id, t) })
}

// canStart reports whether t can start the symbol after an item's dot.
func (c *chart) canStart(id itemID, t cfg.Sym) bool {
	x := c.Dots[c.Nodes.At(id).Dot].Next
	return x != cfg.NoSym && c.first[x].Has(t)
}

// expected returns exactly the terminals that can come next.
func (c *chart) expected() cfg.Set {
	set := c.NewSet()
	if c.root != none {
		set.Add(cfg.End)
	}
	if c.here() == 0 {
		set.Union(c.first[c.session.Start()])
	}
	for _, id := range c.current {
		if x := c.Dots[c.Nodes.At(id).Dot].Next; x != cfg.NoSym {
			set.Union(c.first[x])
		}
	}
	return set
}

// predict adds the productions that can start with t, and files the set's items
// under the symbols that they wait for.
func (c *chart) predict(t cfg.Sym) {
	if c.here() == 0 {
		c.await(c.session.Start())
	}
	for _, id := range c.current {
		c.file(id, t)
	}
	for i := 0; i < len(c.awaited); i++ { //nolint:intrange // the list grows
		for _, p := range c.ByRule[c.awaited[i].symbol] {
			before, cause := none, none
			for passed := range c.reach(c.Prods[p].Body, t) {
				before = c.store(item{Dot: c.Begin[p] + forest.DotID(passed), Start: c.here(), Left: before, Right: cause})
				c.current, cause = append(c.current, before), forest.Empty
				c.file(before, t)
			}
		}
	}
	c.findTops()
	for _, w := range c.awaited {
		c.place[w.symbol] = 0
	}
	slices.SortFunc(c.awaited, func(a, b wait) int { return cmp.Compare(a.symbol, b.symbol) })
	c.waits, c.awaited = append(c.waits, slices.Clone(c.awaited)), c.awaited[:0]
}

// file notes what an item waits for, unless t rules it out.
func (c *chart) file(id itemID, t cfg.Sym) {
	it := c.Nodes.At(id)
	if x := c.Dots[it.Dot].Next; x == t {
		c.scanning = append(c.scanning, id)
	} else if c.canStart(id, t) {
		w := c.await(x)
		it.Link, w.waiters = w.waiters, id
	}
}

func (c *chart) await(x cfg.Sym) *wait {
	if c.place[x] == 0 {
		c.awaited = append(c.awaited, wait{symbol: x})
		c.place[x] = int32(len(c.awaited))
	}
	return &c.awaited[c.place[x]-1]
}

// waitFor returns the wait that predicted an item's rule.
func (c *chart) waitFor(it *item) *wait {
	rule := c.Dots[it.Dot].Rule
	if int(it.Start) == len(c.waits) {
		return c.await(rule)
	}
	waits := c.waits[it.Start]
	i, _ := slices.BinarySearchFunc(waits, rule, func(w wait, x cfg.Sym) int { return cmp.Compare(w.symbol, x) })
	return &waits[i]
}

// scan takes the token ahead and starts the next set.
func (c *chart) scan() {
	c.tokens = append(c.tokens, *c.ahead)
	c.session.Advance()
	c.current, c.root = c.current[:0], none
	for _, id := range c.scanning {
		c.advance(id, forest.Token)
	}
	c.scanning = c.scanning[:0]
}

// complete adds all that follows from the items that scan has made.
func (c *chart) complete() {
	for i := 0; i < len(c.current) && c.session.Tick(); i++ {
		id := c.current[i]
		it := c.Nodes.At(id)
		d := &c.Dots[it.Dot]
		if d.Next != cfg.NoSym {
			if c.nullable[d.Next] {
				c.advance(id, forest.Empty)
			}
			continue
		}
		if c.isRoot(d.Rule, it.Start) {
			c.root = id
		}
		if w := c.waitFor(it); w.top != none && w.top != w.waiters {
			c.Nodes.At(c.advance(w.top, id)).Lazy = true
		} else {
			for waiter := w.waiters; waiter != none; waiter = c.Nodes.At(waiter).Link {
				c.advance(waiter, id)
			}
		}
	}
}

func (c *chart) isRoot(rule cfg.Sym, origin setID) bool {
	return origin == 0 && rule == c.session.Start()
}

// advance moves an item's dot over cause, and returns the result as it stands in
// the set.
func (c *chart) advance(before, cause itemID) itemID {
	id := c.step(before, cause)
	if first := c.find(c.key(id)); first != none {
		c.Chain(first, id)
		return first
	}
	c.insert(id)
	return id
}

// step stores the item that follows before, in no set.
func (c *chart) step(before, cause itemID) itemID {
	from := c.Nodes.At(before)
	if from.Right == none {
		before = none // a prediction has matched nothing
	}
	return c.store(item{Dot: from.Dot + 1, Start: from.Start, Left: before, Right: cause})
}

func (c *chart) store(it item) itemID {
	if c.Nodes.Len()+tokenCost*len(c.tokens) >= c.maxItems && c.session.Tick() {
		c.session.Abort(limit.Exceeded(c.maxItems, "items in the Earley chart", "raise earley.MaxItems, or make the grammar less ambiguous"))
	}
	return c.Nodes.Add(it)
}

// maySearch reports whether a search for a tree may go on after so many steps.
func (c *chart) maySearch(steps int) bool {
	if steps > c.maxItems {
		c.session.Abort(limit.Exceeded(c.maxItems, "steps to find a tree in the Earley chart", "raise earley.MaxItems, or make the grammar less ambiguous"))
	}
	return c.session.Tick()
}

// stepToEnd finishes an item by letting the rest of its symbols match nothing.
func (c *chart) stepToEnd(id itemID) itemID {
	for c.Dots[c.Nodes.At(id).Dot].Next != cfg.NoSym {
		id = c.step(id, forest.Empty)
	}
	return id
}
