package engine

import (
	"math"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
)

// A search looks for the cheapest repair by CPCT+ (Diekmann and Tratt, "Don't
// Panic! Better, Fewer, Syntax Errors for LR Parsers", 2020). It departs from the
// paper in four ways. It runs on any driver, so it serves LL too. Its budget
// is in steps. It keeps one repair, not all, so of the sequences that reach the
// same stack and input only the first is followed. And it may pay a little more
// for a repair that lasts: see [search.best].
type search struct {
	*run
	insertion, deletion []int     // costs, by terminal
	order               []cfg.Sym // in which to try insertions, which settles ties
	meant               int       // how many of those the token found may be mistyped for
	allowed, budget     int       // steps at first, and left
	nodes               []repairNode
	frontier            []bucket   // sorted by cost
	failed              []repairID // of the last cost, and yet to be edited further
	seen                map[repairKey]int
	next                driver.Stack
}

// A change is one step of a repair.
type change struct {
	kind changeKind
	t    cfg.Sym // to insert
}

type changeKind uint8

const (
	keep changeKind = iota
	insert
	remove
)

type repairID int32

// A repairNode is a parser after some changes.
type repairNode struct {
	stack  driver.Stack
	last   change
	parent repairID // -1 at the root
	at     int32    // tokens of lookahead passed
	kept   int32    // tokens kept since the last edit
	edits  int32    // in all
	lost   int32    // tokens deleted in all, to settle ties
	cost   int
}

type repairKey struct {
	stack    uint64
	at, kept int32
	removed  bool
}

type bucket struct {
	cost  int
	nodes []repairID
}

// repair corrects the input so that the parse can go on, if it finds a way.
func (r *run) repair(e *gram.SyntaxError) bool {
	s := search{run: r, allowed: r.allowance(), seen: map[repairKey]int{}}
	s.budget = s.allowed
	s.price()
	s.order, s.meant = r.lang.words().Likeliest(r.in.Text(r.peek(0).Token))
	s.next = r.machine.Copy()
	s.add(repairNode{parent: -1})
	best, ok := s.best()
	r.repaired += int64(s.allowed - s.budget)
	if !ok {
		return false
	}
	var changes []change
	for n := s.nodes[best]; n.parent >= 0; n = s.nodes[n.parent] {
		if len(changes) > 0 || n.last.kind != keep {
			changes = append(changes, n.last)
		}
	}
	slices.Reverse(changes)
	r.correct(e, changes)
	return true
}

// allowance returns the steps that the next repair may take. All the repairs of a
// parse share a few budgets and some more steps for each token, so that a flood of
// hard errors takes little longer than a few. Half is always kept for later errors.
func (r *run) allowance() int {
	const budgets, perToken = 8, 100
	each := min(int64(r.settings.RepairBudget), math.MaxInt64/(2*budgets))
	left := budgets*each + perToken*int64(r.queue.Count()) - r.repaired
	return int(max(min(each, left/2), 1))
}

func (s *search) price() {
	const dearest = 1 << 10 // so that sums cannot overflow
	b := s.lang.bnf
	s.insertion, s.deletion = slices.Repeat([]int{1}, b.Terminals), slices.Repeat([]int{1}, b.Terminals)
	for _, cost := range s.settings.Costs {
		for _, name := range cost.Terminals {
			t, _ := b.Lookup(name)
			s.insertion[t], s.deletion[t] = min(cost.Insert, dearest), min(cost.Delete, dearest)
		}
	}
}

// add queues n with the stack s.next, unless a node as cheap has got there.
func (s *search) add(n repairNode) {
	key := repairKey{s.machine.Fingerprint(&s.next), n.at, n.kept, n.last.kind == remove}
	if cost, ok := s.seen[key]; ok && cost <= n.cost {
		return
	}
	s.seen[key], n.stack = n.cost, s.next.Clone()
	if n.parent >= 0 {
		n.edits += s.nodes[n.parent].edits
		n.lost += s.nodes[n.parent].lost
	}
	s.budget -= 1 + n.stack.Own()
	i, ok := slices.BinarySearchFunc(s.frontier, n.cost, func(b bucket, cost int) int { return b.cost - cost })
	if !ok {
		s.frontier = slices.Insert(s.frontier, i, bucket{cost: n.cost})
	}
	s.frontier[i].nodes = append(s.frontier[i].nodes, repairID(len(s.nodes)))
	s.nodes = append(s.nodes, n)
}

// try is run.step into s.next, at the cost of some of the budget.
func (s *search) try(from *driver.Stack, kind cfg.Sym, soft bool) (ok bool) {
	s.machine.Work = 1 + from.Own()/8
	if soft {
		ok = s.step(&s.next, from, kind)
	} else {
		s.next.Set(from)
		ok = s.machine.Try(&s.next, kind, nil)
	}
	s.budget -= s.machine.Work
	return ok
}

// cheapest returns the repairs of the next least cost, up to most, by Dijkstra's
// algorithm. Keeping a token is free, so each bucket is run dry that way before
// any dearer node is made.
func (s *search) cheapest(most int) (found []repairID) {
	for len(found) == 0 && s.budget > 0 && s.Tick() {
		for _, id := range s.failed {
			if s.nodes[id].cost < most && s.budget > 0 && s.Tick() {
				s.edit(id)
			}
		}
		if s.failed = s.failed[:0]; len(s.frontier) == 0 || s.frontier[0].cost > most {
			break
		}
		for i := 0; i < len(s.frontier[0].nodes) && s.budget > 0; i++ {
			if id := s.frontier[0].nodes[i]; s.succeeds(id) {
				found = append(found, id)
			} else {
				s.failed = append(s.failed, id)
			}
		}
		s.frontier = s.frontier[1:]
	}
	return found
}

// succeeds reports whether a node is a repair, and otherwise queues what comes
// of keeping the next token.
func (s *search) succeeds(id repairID) bool {
	n := s.nodes[id]
	it := s.peek(int(n.at))
	switch {
	case n.cost == 0:
		return false
	case n.kept == confirm, it.Fatal, it.Kind == cfg.End && s.completing:
		return true
	case it.Kind == cfg.Error: // bad text is an error of its own
		return n.kept > 0
	case !s.try(&n.stack, it.Kind, true):
		return false
	case it.Kind == cfg.End:
		return true
	}
	s.add(repairNode{last: change{kind: keep}, parent: id, at: n.at + 1, kept: n.kept + 1, cost: n.cost})
	return false
}

// edit queues the insertions and the deletion that can follow a node.
func (s *search) edit(id repairID) {
	n := s.nodes[id]
	deletion := func(lost int32) {
		if it := s.peek(int(n.at)); !it.Final() {
			s.next.Set(&n.stack)
			s.add(repairNode{last: change{kind: remove}, parent: id, at: n.at + 1, edits: 1, lost: lost, cost: n.cost + s.deletion[it.Kind]})
		}
	}
	if n.at == 0 && n.last.kind == insert && slices.Contains(s.order[:s.meant], n.last.t) {
		deletion(-1) // respelling a token beats keeping it as something else
	}
	// Inserting after deleting is the same as before, so only one is tried.
	for _, t := range s.order {
		if n.last.kind != remove && s.try(&n.stack, t, false) {
			s.add(repairNode{last: change{insert, t}, parent: id, at: n.at, edits: 1, cost: n.cost + s.insertion[t]})
		}
	}
	deletion(1)
}
