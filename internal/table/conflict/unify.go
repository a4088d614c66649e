package conflict

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// unifying is the strategy that makes both sides derive the same text, until
// they meet with nothing left to do. The rule that they meet in is ambiguous.
type unifying struct{ *search }

func (unifying) goal(c *config) bool {
	return c.met() && c.sides[0].todo == c.sides[1].todo
}

// estimate guesses two moves for each symbol that one side has and the other lacks.
func (u unifying) estimate(t *trail) (length, effort int) {
	if !u.compatible(&t.sides[0], &t.sides[1]) {
		return cfg.Never, 0
	}
	x, y := t.sides[0].todo, t.sides[1].todo
	for x != nil && y != nil && x.head == y.head {
		x, y = x.tail, y.tail
	}
	unmatched := x.symbols() + y.symbols() + t.gap.symbols()
	return max(u.least(t, 0), u.least(t, 1)), 2 * unmatched
}

// compatible reports whether some terminal can come next on both sides.
func (u unifying) compatible(x, y *side) bool {
	if x.todo.canBeEmpty() && y.todo.canBeEmpty() {
		return true
	}
	if y.todo.canBeEmpty() {
		x, y = y, x
	}
	return x.todo != nil && x.todo.first.Meets(y.todo.first) ||
		x.todo.canBeEmpty() && u.sets.Follow[x.rule].Meets(y.todo.first)
}

func (u unifying) successors(t *trail, visit func(trail)) {
	x, y := t.sides[0].todo, t.sides[1].todo
	switch {
	case x == nil && y == nil:
		u.catchUp(t, visit)
	case x == nil:
		u.refill(t, first, visit)
	case y == nil:
		u.refill(t, second, visit)
	default:
		u.match(t, visit)
	}
}

// refill gives a side that has nothing to do more, or takes away what the other
// side has.
func (u unifying) refill(t *trail, idle party, visit func(trail)) {
	if busy := t.side(idle.other()); busy.todo.nullable {
		visit(u.deriveTo(t, idle.other(), busy.read))
	}
	if u.topDown {
		idle = both
	}
	u.climb(t, idle, visit)
}

// match works towards the same first symbol on both sides. Expanding the one
// of higher rank cannot pass by a symbol that both can start with.
func (u unifying) match(t *trail, visit func(trail)) {
	x, y := t.sides[0].todo.head, t.sides[1].todo.head
	effort := 0
	if x == y {
		u.derive(t, both, visit)
		effort = 8 // the symbol may yet cover more text on one side
	}
	if u.rank[x] >= u.rank[y] || u.sets.Nullable[x] {
		u.expand(t, first, effort, visit)
	}
	if u.rank[y] >= u.rank[x] || u.sets.Nullable[y] {
		u.expand(t, second, effort, visit)
	}
}

// expand visits each production for the first symbol of a side.
func (u unifying) expand(t *trail, who party, effort int, visit func(trail)) {
	todo, other := t.side(who).todo, t.side(who.other()).todo
	for i, p := range u.ByRule[todo.head] {
		body := u.Prods[p].Body
		if len(body) > 0 && !u.sets.Nullable[body[0]] && !other.nullable && !u.sets.First[body[0]].Meets(other.first) {
			if i%8 == 0 { // ruling a production out is a fraction of a step
				u.steps--
			}
			continue
		}
		next := t.then(rewrite{op: expand, who: who, item: lrgen.Item{Prod: p}})
		next.side(who).todo = u.prepend(body, todo.tail)
		next.effort += effort
		visit(next)
	}
}
