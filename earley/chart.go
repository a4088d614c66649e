package earley

import (
	"cmp"
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/slab"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
	"github.com/gram/gram/internal/parse/engine"
)

// A chart is the state of Earley's recognizer (1970), with a set of items for each
// place between tokens.
//
// The dot steps over a nullable symbol at once (Aycock and Horspool, 2002), so no
// empty match is ever completed. Completion therefore needs none of its own set's
// predictions, and those are put off until the next token is known and can rule
// out most of them.
type chart struct {
	*rules
	session  *engine.Session
	maxItems int

	tokens []emit.Token
	ahead  *emit.Token // the token after them
	items  slab.Slab[itemID, item]
	waits  [][]wait // by set, each sorted by symbol

	// These describe the set in the making.
	current  []itemID
	buckets  []itemID // see index.go
	awaited  []wait
	place    []int32 // by symbol: its index in awaited, plus one
	scanning []itemID
	root     itemID // the start rule over all the tokens so far

	empties map[cfg.Sym]itemID
}

// A setID is a place in the input: the number of tokens before it.
type setID int32

type itemID int32

// The causes that are not items.
const (
	none      itemID = 0
	aToken    itemID = -1
	noTokens  itemID = -2
	tokenCost        = 4 // in items
)

// An item is a dot, the set where its production began, and one way to get there.
// Items that agree in dot and origin are chained behind the first, which alone is
// in the set and stands for them all. So are the finished items of one rule and
// origin. That makes the chart a shared forest of all derivations, in which
// following only first items never leads round a cycle.
type item struct {
	dot    dotID
	origin setID
	before itemID // the item with the dot one symbol earlier
	cause  itemID // what that symbol matched: a finished item, aToken or noTokens
	other  itemID // the next in the chain
	link   itemID // the next in its bucket and, once the set is complete, in its wait
	leapt  bool   // some cause in the chain skips items; see leo.go
}

// A wait lists the items of one set that have the dot before one rule.
type wait struct {
	symbol  cfg.Sym
	waiters itemID
	top     itemID // see leo.go
}

func newChart(r *rules, s *engine.Session, maxItems int) *chart {
	return &chart{
		rules: r, session: s, maxItems: maxItems,
		buckets: make([]itemID, 16), place: make([]int32, len(r.Symbols)), empties: map[cfg.Sym]itemID{},
	}
}

// here returns the set in the making.
func (c *chart) here() setID { return setID(len(c.tokens)) }

// fill reads the whole input, and reports whether it is a sentence.
func (c *chart) fill() bool {
	if c.nullable[c.session.Start()] {
		c.root = c.empty(c.session.Start())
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
	x := c.dots[c.items.At(id).dot].next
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
		if x := c.dots[c.items.At(id).dot].next; x != cfg.NoSym {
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
				before = c.store(item{dot: c.begin[p] + dotID(passed), origin: c.here(), before: before, cause: cause})
				c.current, cause = append(c.current, before), noTokens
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
	it := c.items.At(id)
	if x := c.dots[it.dot].next; x == t {
		c.scanning = append(c.scanning, id)
	} else if c.canStart(id, t) {
		w := c.await(x)
		it.link, w.waiters = w.waiters, id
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
	rule := c.dots[it.dot].rule
	if int(it.origin) == len(c.waits) {
		return c.await(rule)
	}
	waits := c.waits[it.origin]
	i, _ := slices.BinarySearchFunc(waits, rule, func(w wait, x cfg.Sym) int { return cmp.Compare(w.symbol, x) })
	return &waits[i]
}

// scan takes the token ahead and starts the next set.
func (c *chart) scan() {
	c.tokens = append(c.tokens, *c.ahead)
	c.session.Advance()
	c.current, c.root = c.current[:0], none
	for _, id := range c.scanning {
		c.advance(id, aToken)
	}
	c.scanning = c.scanning[:0]
}

// complete adds all that follows from the items that scan has made.
func (c *chart) complete() {
	for i := 0; i < len(c.current) && c.session.Tick(); i++ {
		id := c.current[i]
		it := c.items.At(id)
		d := &c.dots[it.dot]
		if d.next != cfg.NoSym {
			if c.nullable[d.next] {
				c.advance(id, noTokens)
			}
			continue
		}
		if c.isRoot(d.rule, it.origin) {
			c.root = id
		}
		if w := c.waitFor(it); w.top != none && w.top != w.waiters {
			c.items.At(c.advance(w.top, id)).leapt = true
		} else {
			for waiter := w.waiters; waiter != none; waiter = c.items.At(waiter).link {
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
		c.chain(first, id)
		return first
	}
	c.insert(id)
	return id
}

// step stores the item that follows before, in no set.
func (c *chart) step(before, cause itemID) itemID {
	from := c.items.At(before)
	return c.store(item{dot: from.dot + 1, origin: from.origin, before: before, cause: cause})
}

// chain puts the item id second in the chain of first.
func (c *chart) chain(first, id itemID) {
	head := c.items.At(first)
	c.items.At(id).other, head.other = head.other, id
}

func (c *chart) store(it item) itemID {
	if c.items.Len()+tokenCost*len(c.tokens) >= c.maxItems && c.session.Tick() {
		c.session.Abort(limit.Exceeded(c.maxItems, "items in the Earley chart", "raise earley.MaxItems, or make the grammar less ambiguous"))
	}
	return c.items.Add(it)
}

// anywhere is the origin of an empty match, which all sets share.
const anywhere setID = -1

// empty returns the finished item for the ways in which rule matches nothing.
func (c *chart) empty(rule cfg.Sym) itemID {
	if id, ok := c.empties[rule]; ok {
		return id
	}
	finished := func(p cfg.ProdID) itemID { return c.stepToEnd(c.store(item{dot: c.begin[p], origin: anywhere})) }
	first := finished(c.simplest[rule])
	for _, p := range slices.Backward(c.ByRule[rule]) {
		if p != c.simplest[rule] && !slices.ContainsFunc(c.Prods[p].Body, func(x cfg.Sym) bool { return !c.nullable[x] }) {
			c.chain(first, finished(p))
		}
	}
	c.empties[rule] = first
	return first
}

// stepToEnd finishes an item by letting the rest of its symbols match nothing.
func (c *chart) stepToEnd(id itemID) itemID {
	for c.dots[c.items.At(id).dot].next != cfg.NoSym {
		id = c.step(id, noTokens)
	}
	return id
}
