package conflict

import (
	"container/heap"
	"iter"

	"github.com/gram/gram/internal/cfg"
	"github.com/gram/gram/internal/lrgen"
)

// A search grows two derivations outwards from the point of choice, as in
// Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts"
// (2015). Each side starts in one of the competing productions. It derives what
// is left of that production, then climbs into a production that uses its rule,
// and so on up to a root. What stands before the point of choice is the
// parser's stack, which the sides share and which is chosen only as they climb.
//
// Unlike the paper's, this search derives top-down. A side therefore knows what
// it still owes, which bounds the length of the whole sentence from below, and
// the search is A* on that bound.
type search struct {
	*lookahead
	topDown   bool // the sides share the rules above the choice, as in an LL parser
	steps     int  // that are left
	lists     map[cell]*list
	stateSets map[string]*stateSet
}

// A party is a set of sides.
type party uint8

const (
	neither party = iota
	first
	second
	both
)

func (p party) has(side int) bool { return p>>side&1 != 0 }
func (p party) other() party      { return p ^ both }
func only(side int) party         { return 1 << side }

// A side is the growing edge of one derivation.
type side struct {
	todo *list   // what is left to derive of
	rule cfg.Sym // the outermost rule so far
	read progress
}

// A config is all that the future of a search depends on.
type config struct {
	sides  [2]side
	states *stateSet // in which the rule that reaches deeper into the stack begins
	gap    *list     // what the other side has yet to pop, from the top down
	behind party     // that other side, if there is a gap
}

// met reports whether the sides are in one rule that begins at one place.
func (c *config) met() bool { return c.gap == nil && c.sides[0].rule == c.sides[1].rule }

// A move is a step in the derivations of some sides.
type move struct {
	op   moveOp
	who  party
	item lrgen.Item
	to   progress
}

type moveOp uint8

const (
	enter  moveOp = iota // begin at item
	climb                // become the symbol after the dot of item
	expand               // replace the first symbol to do by the body of item
	derive               // derive the first symbol to do in the shortest way that reaches to
)

// A trail is a config with the moves that led to it.
type trail struct {
	config
	move
	prev   *trail
	length int // of the text that is settled
	effort int // breaks ties in favour of simple derivations
}

// then returns t extended by a move whose effect is yet to be applied.
func (t *trail) then(m move) trail { return trail{t.config, m, t, t.length, t.effort + 1} }

// A strategy is what a search looks for, and how.
type strategy interface {
	goal(*config) bool
	successors(t *trail, visit func(trail))
	// estimate returns the least length of an example that t leads to.
	estimate(t *trail) int
}

// effortPerTerminal is how many moves are as bad as a terminal more.
const effortPerTerminal = 16

// explore yields the trails to a strategy's goals, best first, until the steps
// run out. It passes through each config at most the given number of times.
func (s *search) explore(how strategy, starts []trail, passes uint8) iter.Seq[*trail] {
	return func(yield func(*trail) bool) {
		var open frontier
		passed := map[config]uint8{}
		visit := func(t trail) {
			s.steps--
			if length := how.estimate(&t); length < cfg.Far && passed[t.config] < passes {
				heap.Push(&open, ranked{new(t), int64(length)*effortPerTerminal + int64(t.effort), s.steps})
			}
		}
		for _, t := range starts {
			visit(t)
		}
		for len(open) > 0 && s.steps > 0 {
			switch t := heap.Pop(&open).(ranked).trail; {
			case how.goal(&t.config):
				if !yield(t) {
					return
				}
			case passed[t.config] < passes:
				passed[t.config]++
				how.successors(t, visit)
			}
		}
	}
}

// owed returns the least length of the text that a side has yet to account for.
func (s *search) owed(c *config, i int) int {
	x := &c.sides[i]
	n := s.rest(x.todo, x.read, s.outside[x.rule])
	if c.behind == only(i) && n < cfg.Far {
		return max(n-c.gap.length, x.todo.shortest())
	}
	return n
}

// rest returns the least length of todo and what is outside it.
func (s *search) rest(todo *list, from progress, outside []int) int {
	if todo == nil || from == s.done {
		return plus(todo.shortest(), outside[from])
	}
	least := cfg.Never
	for to := from; to <= s.done; to++ {
		if n := s.way(todo.head, from, to).length; n < least && s.steps > 0 {
			if to < s.done {
				s.steps--
			}
			least = min(least, plus(n, s.rest(todo.tail, to, outside)))
		}
	}
	return least
}

// place moves some sides into an item, by enter or climb.
func (s *search) place(t *trail, op moveOp, who party, it lrgen.Item) (trail, bool) {
	s.steps--
	next := t.then(move{op: op, who: who, item: it})
	length, ok := s.pop(&next.config, who, it)
	if !ok {
		return next, false
	}
	p := s.Prods[it.Prod]
	rest := p.Body[it.Dot:]
	if op == climb {
		rest = rest[1:]
	}
	todo := s.prepend(rest, nil)
	for i := range next.sides {
		if x := &next.sides[i]; who.has(i) {
			x.rule, x.todo = p.Rule, s.concat(x.todo, todo)
		}
	}
	next.length = plus(next.length, length)
	return next, true
}

// climb visits each way for some sides to go up into a production.
func (s *search) climb(t *trail, who party, visit func(trail)) {
	for _, use := range s.uses[t.side(who).rule] {
		if next, ok := s.place(t, climb, who, use); ok {
			visit(next)
		}
	}
}

// catchUp climbs when neither side has anything to do, and they have not met.
func (s *search) catchUp(t *trail, visit func(trail)) {
	for i := range t.sides {
		if t.behind != only(i).other() {
			s.climb(t, only(i), visit)
		}
	}
}

// derive visits each way for some sides to be done with their first symbol,
// which they must have in common.
func (s *search) derive(t *trail, who party, visit func(trail)) {
	x := t.side(who)
	for to := x.read; to <= s.done; to++ {
		if s.way(x.todo.head, x.read, to).length < cfg.Far {
			visit(s.deriveTo(t, who, to))
		}
	}
}

func (s *search) deriveTo(t *trail, who party, to progress) trail {
	next, x := t.then(move{op: derive, who: who, to: to}), t.side(who)
	next.length = plus(next.length, s.way(x.todo.head, x.read, to).length)
	for i := range next.sides {
		if x := &next.sides[i]; who.has(i) {
			x.todo, x.read = x.todo.tail, to
		}
	}
	return next
}

// side returns the first side of a party.
func (c *config) side(who party) *side {
	if who == second {
		return &c.sides[1]
	}
	return &c.sides[0]
}

// A frontier is a heap of trails.
type frontier []ranked

type ranked struct {
	trail *trail
	cost  int64
	steps int // that were left when it was found; the older of two wins a tie
}

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f frontier) Less(i, j int) bool {
	return f[i].cost < f[j].cost || f[i].cost == f[j].cost && f[i].steps > f[j].steps
}
func (f *frontier) Push(x any) { *f = append(*f, x.(ranked)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
