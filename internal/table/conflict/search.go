package conflict

import (
	"container/heap"
	"iter"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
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
	weight    weight
	steps     int // that are left
	lists     map[cell]*list
	stateSets map[string]*stateSet
	rests     map[side]int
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

// A rewrite is a step in the derivations of some sides.
type rewrite struct {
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
	rewrite
	prev   *trail
	length [2]int // of the text that each side has derived
	effort int    // breaks ties in favour of simple derivations
}

// then returns t extended by a rewrite whose effect is yet to be applied.
func (t *trail) then(m rewrite) trail { return trail{t.config, m, t, t.length, t.effort + 1} }

// A strategy is what a search looks for, and how.
type strategy interface {
	goal(*config) bool
	successors(t *trail, visit func(trail))
	// estimate returns the least length of an example that t leads to, and a
	// guess at the effort of getting there.
	estimate(t *trail) (length, effort int)
}

// A weight is how many moves are as bad as one more terminal in an example.
type weight int64

// Looking for the shortest example can drown in the contexts of a large grammar,
// where a longer one is only a few moves away.
const (
	shortest weight = 16
	simplest weight = 1
)

// explore yields the trails to a strategy's goals, best first, until the steps
// run out. It passes through each config at most the given number of times.
func (s *search) explore(how strategy, starts []trail, passes uint8) iter.Seq[*trail] {
	return func(yield func(*trail) bool) {
		var open frontier
		passed := map[config]uint8{}
		visit := func(t trail) {
			s.steps--
			if length, effort := how.estimate(&t); length < cfg.Far && passed[t.config] < passes {
				heap.Push(&open, ranked{new(t), int64(length)*int64(s.weight) + int64(t.effort+effort), s.steps})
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

// least returns a lower bound on the length of one side's sentence.
func (s *search) least(t *trail, i int) int {
	x := t.sides[i]
	owed := s.rest(x)
	if t.behind == only(i) && owed < cfg.Far { // the gap is outside its rule, but is counted already
		owed = max(owed-t.gap.length, x.todo.shortest())
	}
	return plus(t.length[i], owed)
}

// rest returns the least length of what a side has to do and what is outside it.
func (s *search) rest(x side) int {
	if x.todo == nil || x.read == s.done {
		return plus(x.todo.shortest(), s.outside[x.rule][x.read])
	}
	least, ok := s.rests[x]
	if !ok {
		least = cfg.Never
		for to := x.read; to <= s.done; to++ {
			if n := s.way(x.todo.head, x.read, to).length; n < least {
				least = min(least, plus(n, s.rest(side{x.todo.tail, x.rule, to})))
			}
		}
		s.steps -= 1 + int(s.done)/8
		s.rests[x] = least
	}
	return least
}

// place moves some sides into an item, by enter or climb.
func (s *search) place(t *trail, op moveOp, who party, it lrgen.Item) (trail, bool) {
	s.steps--
	next := t.then(rewrite{op: op, who: who, item: it})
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
		next.length[i] = plus(next.length[i], length) // the stack is in both sentences
		if x := &next.sides[i]; who.has(i) {
			x.rule, x.todo = p.Rule, s.concat(x.todo, todo)
		}
	}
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
	next := t.then(rewrite{op: derive, who: who, to: to})
	next.effort = t.effort // this is no guess, but progress
	for i := range next.sides {
		if x := &next.sides[i]; who.has(i) {
			next.length[i] = plus(next.length[i], s.way(x.todo.head, x.read, to).length)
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
