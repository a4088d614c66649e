package cfg

import (
	"fmt"
	"slices"
)

// An expansion turns one body into productions, by way of its position
// automaton (Glushkov, 1961). Position 0 is the start.
//
// For an Ordered grammar, each list of positions is in the order in which a
// backtracking parser would try them, and so are the productions that result.
type expansion struct {
	*bottomUp
	level     func(LevelID) LevelID
	positions []position
	cyclic    bool
	multiply  bool // give each path a production, and make no tails

	// Positions that can go on in the same ways share a tail. The first map saves
	// spelling those ways out each time.
	tailAfter map[tailKey]Sym
	tails     map[string]Sym
}

// A tailKey is a position, and the level of the last terminal up to it.
type tailKey struct {
	position posID
	last     LevelID
}

type posID int32

// A position is one occurrence of a symbol or an action.
type position struct {
	sym    Sym
	field  FieldID
	action *Expr
	follow []posID
	later  int // how many of follow rank below leaving the fragment so far
	final  bool
}

// A fragment is the part of the automaton that one expression makes.
type fragment struct {
	first, last []posID
	empty       bool
	later       int // how many of first rank below matching nothing
}

// optional returns f with a last resort of matching nothing.
func (f fragment) optional() fragment {
	f.empty = true
	return f
}

// splice puts the first positions of f in place of the way out of a list, which has
// later positions after it. It returns the list, and the same count for f's way out.
func splice(list []posID, later int, f fragment) ([]posID, int) {
	return slices.Insert(list, len(list)-later, f.first...), later + f.later
}

func (x *expansion) atom(p position) fragment {
	x.positions = append(x.positions, p)
	id := []posID{posID(len(x.positions) - 1)}
	return fragment{first: id, last: id}
}

func (x *expansion) link(from []posID, to fragment) {
	for _, p := range from {
		if !x.grow(len(to.first), 1) {
			return
		}
		pos := &x.positions[p]
		pos.follow, pos.later = splice(pos.follow, pos.later, to)
		if x.cyclic && !x.ranked() { // nested loops can link a pair twice
			x.grow(len(pos.follow), 1)
			slices.Sort(pos.follow)
			pos.follow = slices.Compact(pos.follow)
		}
	}
}

func (x *expansion) concat(a, b fragment) fragment {
	x.link(a.last, b)
	both := fragment{first: a.first, last: b.last, empty: a.empty && b.empty}
	if a.empty {
		both.first, both.later = splice(slices.Clone(a.first), a.later, b)
		x.grow(len(both.first), 1)
	}
	if b.empty {
		both.last = slices.Concat(a.last, b.last)
		x.grow(len(both.last), 1)
	}
	if !both.empty {
		both.later = 0
	}
	return both
}

func (x *expansion) sequence(items []Expr, f FieldID) fragment {
	all := fragment{empty: true}
	for i := 0; i < len(items) && x.grow(1, symbolSteps); i++ {
		all = x.concat(all, x.expr(&items[i], f))
	}
	return all
}

func (x *expansion) expr(e *Expr, f FieldID) fragment {
	var frag fragment
	x.grow(1, symbolSteps)
	switch e.Op {
	case Ref:
		frag = x.atom(position{sym: e.Sym, field: f})
	case Action:
		frag = x.atom(position{action: e})
	case Field:
		frag = x.sequence(e.Items, x.g.Shapes.Field(e.Name))
	case Seq, Opt:
		frag = x.sequence(e.Items, f)
	case OneOf:
		for i := range e.Items {
			one := x.expr(&e.Items[i], f)
			later := one.later
			if frag.empty && x.ranked() {
				later = frag.later + len(one.first)
			}
			frag = fragment{append(frag.first, one.first...), append(frag.last, one.last...), frag.empty || one.empty, later}
		}
	default:
		frag = x.rounds(e, f)
	}
	frag.empty = frag.empty || e.Op == Opt || e.Op == Many
	return frag
}

// rounds returns the fragment for one or more rounds of the loop e.
func (x *expansion) rounds(e *Expr, f FieldID) fragment {
	item, separator := e.round()
	if e.Op == TrailingList && x.ranked() && !x.g.Decides() && (separator[0].Op != Ref || !x.g.IsTerminal(separator[0].Sym)) {
		return x.alternation(item, separator, f)
	}
	once := Expr{Op: Some, Items: e.Items}
	if separator != nil {
		once.Op = List
	}
	var frag fragment
	name := x.g.Format(once)
	if x.grow(len(name), 1); x.unrolled[name] {
		x.cyclic = true
		frag = x.sequence(item, f)
		between := x.sequence(separator, x.g.Shapes.separator())
		x.link(frag.last, x.concat(between, frag))
		if frag.empty { // then a separator can start, end or follow itself
			x.link(between.last, between)
			frag = fragment{slices.Concat(frag.first, between.first), slices.Concat(frag.last, between.last), true, 0}
		}
	} else {
		frag = x.atom(position{sym: x.loop(e, name), field: f})
	}
	if e.Op == TrailingList {
		frag = x.concat(frag, x.sequence(separator, x.g.Shapes.separator()).optional())
	}
	return frag
}

// ranked reports whether the order of the productions is to follow Ordered.
func (x *expansion) ranked() bool { return x.g.Ordered && len(x.unrolled) == 0 }

// alternation unrolls a TrailingList. Its helper would decide whether a separator is
// the last before it decides how that separator matches, which is the wrong order. But
// precedence and Greedy must meet the same choices as without Ordered.
func (x *expansion) alternation(item, separator []Expr, f FieldID) fragment {
	x.cyclic = true
	first := x.sequence(item, f)
	between := x.sequence(separator, x.g.Shapes.separator())
	round := x.concat(first, between.optional())
	x.link(between.last, round.optional())
	if between.empty {
		x.link(first.last, round.optional())
	}
	return round
}

// paths counts the ways through an acyclic automaton, up to a large bound.
func (x *expansion) paths() int {
	count := make([]int, len(x.positions))
	for p, pos := range slices.Backward(x.positions) {
		if pos.final {
			count[p] = 1
		}
		for _, q := range pos.follow {
			count[p] = min(count[p]+count[q], 1<<28)
		}
	}
	return count[0]
}

// branch adds a production of rule for each way to go on from position p,
// after path. last is the level of the last terminal before path.
func (x *expansion) branch(rule Sym, path []posID, p posID, last LevelID, finish func([]FieldID) *Op) {
	if !x.grow(1, 1) {
		return
	}
	pos := &x.positions[p]
	forks := len(pos.follow) > 1 || pos.final && len(pos.follow) > 0
	if forks && len(path) > 0 && !x.multiply {
		d := x.draft(path, false)
		last = x.lastLevel(d.body, last)
		d.value(x.tail(p, last), NoField)
		d.op(finish(d.fields))
		x.add(rule, d, x.level(last))
		return
	}
	sooner := len(pos.follow) - pos.later
	for _, q := range pos.follow[:sooner] {
		x.branch(rule, append(path, q), q, last, finish)
	}
	if pos.final {
		d := x.draft(path, true)
		d.op(finish(d.fields))
		x.add(rule, d, x.level(x.lastLevel(d.body, last)))
	}
	for _, q := range pos.follow[sooner:] {
		x.branch(rule, append(path, q), q, last, finish)
	}
}

// draft starts a production with the symbols along path. If that is all of
// it, the actions at its end need no helpers.
func (x *expansion) draft(path []posID, whole bool) *draft {
	inside := len(path)
	for whole && inside > 0 && x.positions[path[inside-1]].action != nil {
		inside--
	}
	x.grow(1, prodSteps+symbolSteps*len(path))
	d := newDraft()
	if x.ranked() {
		d.path = slices.Clone(path)
	}
	for i, p := range path {
		switch pos := &x.positions[p]; {
		case pos.action == nil:
			d.value(pos.sym, pos.field)
		case i < inside:
			d.value(x.action(pos.action), NoField)
		default:
			d.op(x.g.Shapes.act(pos.action.Name))
		}
	}
	return d
}

// tail returns the helper for everything that can come after position p.
func (x *expansion) tail(p posID, last LevelID) Sym {
	if s, ok := x.tailAfter[tailKey{p, last}]; ok {
		return s
	}
	if x.tails == nil {
		x.tailAfter, x.tails = map[tailKey]Sym{}, map[string]Sym{}
	}
	ways := fmt.Sprint(x.positions[p].follow, x.positions[p].later, x.positions[p].final, last)
	x.grow(len(ways), 1)
	s, ok := x.tails[ways]
	if !ok {
		s = x.helper(fmt.Sprintf("(rest of %s after %s)", x.g.Symbols[x.alt.Rule].Name, x.name(p)), nil).ID
		x.tails[ways] = s
		x.branch(s, nil, p, last, join)
	}
	x.tailAfter[tailKey{p, last}] = s
	return s
}

func (x *expansion) name(p posID) string {
	if e := x.positions[p].action; e != nil {
		return x.g.Format(*e)
	}
	return x.symbols[x.positions[p].sym].String()
}
