package repair

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/source"
)

// A cpct looks for the cheapest repairs at and after the error by CPCT+ (Diekmann and
// Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers", 2020). It departs
// from the paper in five ways. It runs on any driver, so it serves LL too. Its edits
// change the lexer's state. Its budget is in steps. It keeps one repair, not all, so of
// the sequences that reach the same configuration only the first is followed. And it may
// pay a little more for a repair that lasts: see [search.forward].
type cpct struct {
	*search
	nodes    []node
	frontier []bucket // sorted by cost
	failed   []nodeID // of the last cost, and yet to be edited further
	seen     map[nodeKey]int
	next     Config
}

type nodeID int32

// A node is a parser after some changes.
type node struct {
	Config
	last   Change
	parent nodeID // -1 at the root
	passed int32  // tokens kept or deleted, in all
	kept   int32  // tokens kept since the last edit
	lost   int32  // tokens deleted in all, to break ties
	cost   int
	runsOn bool // it has opened a string that only an insertion can close on its line
}

type nodeKey struct {
	stack   uint64
	at      source.Cursor
	kept    int32
	deleted bool
}

type bucket struct {
	cost  int
	nodes []nodeID
}

// forward returns, of the cheapest repairs up to a cost, the one that parses furthest.
//
// If that still fails within a few tokens, it may have forced the text into the wrong
// construct, and each line that follows would be an error too. A slightly dearer repair
// that lasts is then preferred.
func (s *search) forward(most int) *candidate {
	c := &cpct{search: s, seen: map[nodeKey]int{}, next: Config{s.Machine.Copy(), s.here}}
	c.add(node{parent: -1})
	found := c.cheapest(most)
	if len(found) == 0 {
		return nil
	}
	best := s.race(found)
	if s.lasts(best) {
		return best
	}
	extra := 3
	if len(best.Changes) == 1 { // then a second mistake nearby is as likely
		extra = 1
	}
	for most = min(most, best.cost+extra); len(found) > 0; {
		found = c.cheapest(most)
		if lasting := slices.DeleteFunc(slices.Clone(found), func(c *candidate) bool { return !s.lasts(c) }); len(lasting) > 0 {
			return s.race(lasting)
		}
	}
	return best
}

// add queues n in the configuration c.next, unless a node as cheap has got there.
func (c *cpct) add(n node) {
	key := nodeKey{c.Machine.Fingerprint(&c.next.Stack), c.next.At, n.kept, n.last.Verb == Delete}
	if cost, ok := c.seen[key]; ok && cost <= n.cost {
		return
	}
	c.seen[key], n.Config = n.cost, c.next.Clone()
	if n.parent >= 0 {
		parent := &c.nodes[n.parent]
		n.passed, n.lost = n.passed+parent.passed, n.lost+parent.lost
	}
	c.left -= 1 + n.Stack.Own()
	i, ok := slices.BinarySearchFunc(c.frontier, n.cost, func(b bucket, cost int) int { return b.cost - cost })
	if !ok {
		c.frontier = slices.Insert(c.frontier, i, bucket{cost: n.cost})
	}
	c.frontier[i].nodes = append(c.frontier[i].nodes, nodeID(len(c.nodes)))
	c.nodes = append(c.nodes, n)
}

// cheapest returns the repairs of the next least cost, up to most, those that delete least
// first. It is Dijkstra's algorithm. Keeping a token is free, so each bucket is run dry
// that way before any dearer node is made.
func (c *cpct) cheapest(most int) (candidates []*candidate) {
	var found []nodeID
	for len(found) == 0 && c.goesOn() {
		for _, id := range c.failed {
			if c.nodes[id].cost < most && c.goesOn() {
				c.edit(id)
			}
		}
		c.failed = c.failed[:0]
		if len(c.frontier) == 0 || c.frontier[0].cost > most {
			break
		}
		for i := 0; i < len(c.frontier[0].nodes) && c.left > 0; i++ {
			if id := c.frontier[0].nodes[i]; c.succeeds(id) {
				found = append(found, id)
			} else {
				c.failed = append(c.failed, id)
			}
		}
		c.frontier = c.frontier[1:]
	}
	slices.SortStableFunc(found, func(a, b nodeID) int { return int(c.nodes[a].lost - c.nodes[b].lost) })
	for _, id := range found {
		candidates = append(candidates, c.candidate(&c.nodes[id]))
	}
	return candidates
}

func (c *cpct) candidate(last *node) *candidate {
	var changes []Change
	for n := last; n.parent >= 0; n = &c.nodes[n.parent] {
		if len(changes) > 0 || n.last.Verb != Keep {
			changes = append(changes, n.last)
		}
	}
	slices.Reverse(changes)
	return &candidate{Repair{From: c.number, Changes: changes}, last.Config, last.cost, int(last.passed)}
}

// succeeds reports whether a node is a repair, and otherwise queues what comes
// of keeping the next token.
func (c *cpct) succeeds(id nodeID) bool {
	n := c.nodes[id]
	if n.cost == 0 || n.runsOn || n.kept == Confirm {
		return n.kept == Confirm
	}
	c.next.Stack.Set(&n.Stack)
	c.next.At = n.At
	switch it, ok := c.read(&c.next); {
	case it.Fatal, it.Kind == cfg.End && (ok || c.Completing):
		return true
	case it.Kind == cfg.Error: // bad text is an error of its own
		return n.kept > 0 && c.isNewError(it)
	case ok:
		c.add(node{last: Change{Verb: Keep}, parent: id, passed: 1, kept: n.kept + 1, cost: n.cost})
	}
	return false
}

// edit queues the insertions and the deletion that can follow a node.
func (c *cpct) edit(id nodeID) {
	n := c.nodes[id]
	deletion := func(lost int32) {
		if it, after, ok := c.delete(&n.Config); ok && !n.runsOn {
			c.next.Stack.Set(&n.Stack)
			c.next.At = after
			c.add(node{last: Change{Verb: Delete}, parent: id, passed: 1, lost: lost, cost: n.cost + c.Deletion[it.Kind]})
		}
	}
	if n.passed == 0 && n.last.Verb == Insert && slices.Contains(c.Order[:c.Meant], n.last.Insert) {
		deletion(-1) // respelling a token beats keeping it as something else
	}
	// Inserting after deleting is the same as before, unless it changes the lexer's mode.
	if n.last.Verb != Delete || c.Queue.Stateful() {
		for change := range c.insertions(&c.next, &n.Config) {
			if (n.last.Verb != Delete && !n.runsOn) || !c.Queue.State(c.next.At).SameModes(c.Queue.State(n.At)) {
				c.add(node{last: change, parent: id, cost: n.cost + c.Insertion[change.Insert], runsOn: c.Queue.RunsOn(n.At, c.next.At)})
			}
		}
	}
	deletion(1)
}
