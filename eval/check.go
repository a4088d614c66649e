package eval

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

// The bounds on the check of all the actions together, and on its recursion.
const (
	maxSteps = 4_000_000
	maxDepth = 20_000
)

// A checker proves that arguments fit the grammar. A track is a finite automaton
// and a node's values form a context-free language, so it can be decided whether
// the one accepts all of the other: for each rule and each state before it, find
// the states that can come after it, and repeat until nothing changes.
type checker struct {
	*program
	steps, depth int
	err          error // a bound was passed

	// The track being checked.
	layout  *layout
	track   int
	after   map[entry]states
	seen    map[entry]bool // in this round
	grew    bool
	inGroup int  // how many groups are being laid out
	waived  bool // an action symbol changes the stack here
}

// A state is a way to have got part of the way through a node.
type state struct {
	cursor
	children uint8 // of the innermost node: 0, 1, or 2 for more
	excused  bool  // by gram.Error: what recovery leaves is checked as it comes
	failed   bool
	misfit   misfit
	through  *cfg.Alt // the innermost with no action that passed on the misfit among other values
}

type states []state

// add keeps one failure for each count of children, since one is enough to report.
func (set states) add(more ...state) states {
	for _, s := range more {
		if !slices.ContainsFunc(set, func(t state) bool { return t == s || t.failed && s.failed && t.children == s.children }) {
			set = append(set, s)
		}
	}
	return set
}

// A scope says what becomes of the values of some items.
type scope struct {
	field  cfg.FieldID
	sealed bool     // there is a node in between, so inner fields do not count
	hushed bool     // and it drops mute tokens
	soleIn cfg.Kind // the node that this is the only child of, or NoKind
}

type entry struct {
	rule cfg.Sym
	state
	scope
}

// fitNodes lays out the argument of h, if it is for nodes.
func (c *checker) fitNodes(h *handler) error {
	if len(h.kinds) == 0 || c.err != nil {
		return nil
	}
	alts := c.altsOf(h.kinds)
	var ways []way
	for _, a := range alts {
		ways = append(ways, way{c.formatAlt(a), func() states {
			if c.collapses(a) {
				return c.several(a, state{}, scope{})
			}
			return c.only(a, state{}, scope{soleIn: a.Kind}).add(c.several(a, state{}, scope{})...)
		}})
	}
	if k := h.kinds[0]; alts == nil {
		ways = []way{{"the token " + c.describe(k), func() states { return states{c.value(state{}, k, tokenText, cfg.NoField, false)} }}}
	}
	var err error
	h.layout, err = c.fit(h.in, alts, ways)
	if err != nil && c.err == nil {
		return h.problem("the action for %q %w", h.key, err)
	}
	return err
}

// fitResult lays out the result. It is enough that one start rule fits.
func (c *checker) fitResult(t reflect.Type) error {
	c.unfit = map[cfg.Sym]error{}
	for _, start := range c.Starts {
		ways := []way{{"rule " + c.Symbols[start].Name, func() states { return c.symbol(start, plain, state{}, scope{sealed: true, soleIn: cfg.NoKind}) }}}
		var err error
		if c.result == nil {
			c.result, err = c.fit(t, nil, ways)
		} else {
			err = c.fits(c.result, ways)
		}
		if err != nil {
			c.unfit[start] = fmt.Errorf("eval: the result type %s %w", t, err)
		}
	}
	if c.result == nil {
		return c.unfit[c.Starts[0]]
	}
	return nil
}

// A way is one source of all the values of an argument, such as an alternative.
type way struct {
	name string
	walk func() states
}

// fit returns the first layout of t that fits all the ways through alts. If none has
// room for the literals whose role is choice, it tries again without those.
func (c *checker) fit(t reflect.Type, alts []*cfg.Alt, ways []way) (*layout, error) {
	fields, _ := c.contentsOf(alts, restoreNone)
	layouts, err := c.layouts(t, fields)
	if err != nil {
		return nil, fmt.Errorf("cannot be filled: %w", err)
	}
	for _, terse := range []bool{false, true} {
		for _, l := range layouts {
			l.terse = terse
			if err = c.fitGroups(l, alts); err == nil {
				err = c.fits(l, ways)
			}
			if err == nil {
				c.widest = max(c.widest, len(l.ordered.slots))
				return l, nil
			}
		}
	}
	for _, s := range layouts[len(layouts)-1].ordered.slots {
		if hint := suggest(s.field, fields.names()); hint != "" {
			return nil, fmt.Errorf("%w (for %s%s)", err, s.describe(), ","+hint[1:])
		}
	}
	return nil, err
}

// fitGroups lays out the groups that a slot of l takes as one struct each.
func (c *checker) fitGroups(l *layout, alts []*cfg.Alt) (err error) {
	const deepest = 8 // ends the search in an inlined rule that holds itself
	if l.groups != nil || c.inGroup == deepest {
		return nil
	}
	groups := map[cfg.Kind]*group{}
	c.inGroup++
	c.contentsOf(alts, func(f cfg.FieldID, rule cfg.Sym, _ cfg.Kind) bool {
		s, k := c.groupSlot(l, f, rule), cfg.Kind(rule)
		if s == nil || err != nil || groups[k] != nil {
			return groups[k] != nil
		}
		g, body := &group{field: f}, c.making[k][0]
		g.layout, err = c.fit(element(s.typ), c.making[k], []way{{"the group " + c.describe(k), func() states { return c.items(body.Body, states{{}}, scope{soleIn: cfg.NoKind}) }}})
		if err != nil {
			err = fmt.Errorf("cannot be filled: %s %w", s.describe(), err)
			return false
		}
		g.opening, _, err = c.openingOf(k, g.layout.restores)
		groups[k] = g
		return true
	})
	c.inGroup--
	if err == nil && len(groups) > 0 {
		l.groups = groups
	}
	return err
}

// groupSlot returns the slot that takes a rule in field f, if the rule is a group
// and that slot is for one.
func (c *checker) groupSlot(l *layout, f cfg.FieldID, rule cfg.Sym) *slot {
	n := l.route(f, false)
	if !c.isGroup(rule) || n < 0 || f == cfg.Unnamed {
		return nil
	}
	if n == len(l.named) && slices.ContainsFunc(c.fieldsOf(rule), func(inner *content) bool { return l.route(inner.field, true) >= 0 }) {
		return nil
	}
	for _, s := range l.track(n).slots {
		if s.puts[groupNode].how == asGroup {
			return s
		}
	}
	return nil
}

func (c *checker) fits(l *layout, ways []way) error {
	for i := range len(l.named) + 1 {
		t, least := l.track(i), -1
		c.layout, c.track, c.after, c.waived = l, i, map[entry]states{}, false
		for _, w := range ways {
			ends, err := c.fixedPoint(w)
			if err != nil {
				return err
			}
			for _, s := range slices.DeleteFunc(slices.Clone(ends), func(s state) bool { return s.excused }) {
				if lacking := t.lacks(s.cursor); !s.failed && lacking != nil {
					s.failed, s.misfit = true, misfit{slot: lacking, lacking: true}
				}
				if s.failed && !c.waived {
					return fmt.Errorf("does not fit %s: %s", w.name, c.explainState(s, t))
				}
				if least < 0 || s.values < least {
					least = s.values
				}
			}
		}
		if !c.waived {
			t.least = max(least, 0)
		}
	}
	return nil
}

func (c *checker) explainState(s state, t *track) string {
	if s.through != nil && s.misfit.slot == nil {
		return c.formatAlt(s.through) + " has no action, so it passes on more values than there is room for; give it one"
	}
	return c.explain(s.misfit, t)
}

// fixedPoint repeats a walk until it has found every state.
func (c *checker) fixedPoint(w way) (ends states, _ error) {
	if len(c.layout.track(c.track).slots) == 0 {
		return nil, nil
	}
	for c.grew = true; c.grew; {
		c.grew, c.seen = false, map[entry]bool{}
		if ends = w.walk(); c.err != nil {
			return nil, c.err
		}
	}
	return ends, nil
}

// only and several return the states after the body of a, where its node has
// exactly one child and where it has any other number.
func (c *checker) only(a *cfg.Alt, s state, sc scope) states {
	s.children = 0
	return slices.DeleteFunc(c.items(a.Body, states{s}, sc), func(s state) bool { return s.children != 1 })
}

func (c *checker) several(a *cfg.Alt, s state, sc scope) states {
	s.children, sc.soleIn, sc.hushed = 0, cfg.NoKind, sc.sealed
	return slices.DeleteFunc(c.items(a.Body, states{s}, sc), func(s state) bool { return s.children == 1 })
}

// items returns the states after a sequence, in a slice of their own.
func (c *checker) items(items []cfg.Expr, set states, sc scope) states {
	set = slices.Clone(set)
	c.depth++
	for i := 0; i < len(items) && c.spend(1+len(set)); i++ {
		set = c.expr(&items[i], set, sc)
	}
	c.depth--
	return set
}

// spend counts steps, and reports whether the check may go on.
func (c *checker) spend(steps int) bool {
	const fix = "give actions to more of the rules"
	switch c.steps += steps; {
	case c.err != nil:
	case c.steps > maxSteps:
		c.err = limit.Exceeded(maxSteps, "steps to check the actions against the grammar", fix)
	case c.depth > maxDepth:
		c.err = limit.Exceeded(maxDepth, "rules and operators inside one another with no action", fix)
	}
	return c.err == nil
}

func (c *checker) expr(e *cfg.Expr, in states, sc scope) (out states) {
	switch e.Op {
	case cfg.Ref:
		for _, s := range in {
			out = out.add(c.symbol(e.Sym, c.roleOf(e), s, sc)...)
		}
	case cfg.Action:
		c.waived = c.waived || c.byKind[c.symbolKind(c.Shapes.Action(e.Name))].restacks()
		out = in
	case cfg.OneOf:
		for i := range e.Items {
			out = out.add(c.items(e.Items[i:i+1], in, sc)...)
		}
	case cfg.Field:
		out = c.items(e.Items, in, sc.within(c.Shapes.Field(e.Name)))
	case cfg.Seq:
		out = c.items(e.Items, in, sc)
	case cfg.Opt:
		out = in.add(c.items(e.Items, in, sc)...)
	default:
		out = c.loop(e, in, sc)
	}
	return out
}

func (sc scope) within(f cfg.FieldID) scope {
	if !sc.sealed {
		sc.field = f
	}
	return sc
}

func (c *checker) loop(e *cfg.Expr, in states, sc scope) states {
	item, separator := e.Items, []cfg.Expr(nil)
	if e.Op == cfg.List || e.Op == cfg.TrailingList {
		item, separator = e.Items[:1], e.Items[1:]
	}
	out, between := c.items(item, in, sc), sc.within(cfg.Unnamed)
	for done := 0; done < len(out); {
		fresh := out[done:]
		done = len(out)
		out = out.add(c.items(item, c.items(separator, fresh, between), sc)...)
	}
	switch e.Op {
	case cfg.Many:
		return out.add(in...)
	case cfg.TrailingList:
		return out.add(c.items(separator, out, between)...)
	}
	return out
}

// symbol returns the states after x, which the caller must not change.
func (c *checker) symbol(x cfg.Sym, r role, s state, sc scope) states {
	if x == cfg.Error {
		return states{state{excused: true}.counted(s)}
	}
	if c.IsTerminal(x) {
		return states{c.terminal(x, r, s, sc).counted(s)}
	}
	if !sc.sealed && c.layout.restores(sc.field, x, cfg.NoKind) {
		next := c.value(s, cfg.Kind(x), groupNode, sc.field, false)
		next.children = 2
		return states{next}
	}
	key := entry{x, s, sc}
	if !c.seen[key] {
		c.seen[key] = true
		for _, a := range c.alts[x] {
			more := c.alternative(a, s, sc)
			known := c.after[key]
			c.after[key] = known.add(more...)
			c.grew = c.grew || len(c.after[key]) > len(known)
		}
	}
	return c.after[key]
}

// counted returns s as the state after one more child than before had.
func (s state) counted(before state) state {
	s.children = min(before.children+1, 2)
	return s
}

func (c *checker) terminal(t cfg.Sym, r role, s state, sc scope) state {
	if h := c.byKind[t]; h != nil {
		return c.resultOf(h, s, cfg.Kind(t), sc)
	}
	mute := c.mute[t] && !c.sole[child{sc.soleIn, t}] && (r != choice || c.layout.terse)
	if slot := c.layout.slotOf(fieldID(sc.field)); mute && (sc.hushed || r == divider || r == sign && slot != nil && slot.textual) {
		return s
	}
	return c.value(s, cfg.Kind(t), tokenText, sc.field, mute)
}

func (c *checker) alternative(a *cfg.Alt, s state, sc scope) (out states) {
	if c.inlined(a) {
		return c.items(a.Body, states{s}, sc)
	}
	h, inner := c.byKind[a.Kind], sc
	if h != nil && !c.collapses(a) {
		return states{c.resultOf(h, s, a.Kind, sc).counted(s)}
	}
	if inner.sealed = true; !c.collapses(a) {
		inner.hushed, inner.soleIn = true, a.Kind
	}
	for _, end := range c.only(a, s, inner) {
		out = out.add(end.counted(s))
	}
	for _, end := range c.several(a, s, inner) {
		if h != nil {
			end = c.resultOf(h, s, a.Kind, sc)
		} else if end.failed && !s.failed && end.through == nil && end.values > s.values {
			end.through = a
		}
		out = out.add(end.counted(s))
	}
	return out
}

func (c *checker) resultOf(h *handler, s state, k cfg.Kind, sc scope) state {
	if h.out == nil {
		return s
	}
	return c.value(s, k, h.yields, sc.field, false)
}

// value returns the state after a value from a node of kind k.
func (c *checker) value(s state, k cfg.Kind, from sourceID, f cfg.FieldID, mute bool) state {
	if c.layout.route(f, mute) != c.track {
		return s
	}
	t := c.layout.track(c.track)
	// Marked whatever the state, in case the check is waived.
	c.gathered[k] = c.gathered[k] || c.inGroup > 0 || slices.ContainsFunc(t.slots, func(s *slot) bool { return s.gathers })
	if s.failed || s.excused {
		return s
	}
	if slot, put := t.advance(&s.cursor, from); put == nil {
		s.failed, s.misfit = true, misfit{slot: slot, kind: k, from: from}
	}
	return s
}
