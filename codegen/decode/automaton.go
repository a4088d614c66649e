package decode

import (
	"slices"

	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/grammar/cfg"
)

// An automaton is the position automaton (Glushkov, 1961) of the alternatives
// that build one kind of node. It reads the kinds of the node's children, and the
// state that a child leads to is its place in the body, and so its field.
type automaton struct {
	kind   int     // indexes Language.Kinds
	states []state // the first is the start
}

type stateID int32

type state struct {
	edges []edge // the preferred first: the longest loop, the earliest choice
	final bool

	// path holds the field of the node's struct that the child is in and, for as
	// long as that is a group, the field of the group.
	path []field
}

// A field is the number of a field in its struct.
type field int32

const noField field = -1

type edge struct {
	on kindSet
	step
}

// A step says where in a body a child is.
type step struct {
	to    stateID
	field field // the start of the path of to

	// within is how many of the groups around to go on from the child before. The
	// groups inside those start afresh.
	within int32
}

type kindSet = bitset.Set[cfg.Kind]

// kindSets finds the kinds of node that can stand for each symbol.
type kindSets struct {
	*cfg.Grammar
	alts  map[cfg.Sym][]*cfg.Alt
	known map[cfg.Sym]kindSet
}

func newKindSets(g *cfg.Grammar) *kindSets {
	s := &kindSets{g, map[cfg.Sym][]*cfg.Alt{}, map[cfg.Sym]kindSet{}}
	for _, a := range g.Alts {
		s.alts[a.Rule] = append(s.alts[a.Rule], a)
	}
	return s
}

func (s *kindSets) empty() kindSet { return bitset.New[cfg.Kind](len(s.Shapes.Kinds)) }

func (s *kindSets) of(sym cfg.Sym) kindSet {
	if set, ok := s.known[sym]; ok {
		return set
	}
	set := s.empty()
	var pending []cfg.Sym
	reach := func(sym cfg.Sym) {
		if !set.Has(cfg.Kind(sym)) {
			set.Add(cfg.Kind(sym))
			pending = append(pending, sym)
		}
	}
	for reach(sym); len(pending) > 0; pending = pending[1:] {
		for _, a := range s.alts[pending[0]] {
			if a.Node != nil { // all the versions of a rule get one set, so the first edge fits
				reach(a.Node.ID)
			}
			set.Add(a.Kind)
			if a.Named() || !s.Symbols[a.Rule].Inline {
				continue
			}
			for e := range cfg.Walk(a.Body) {
				if e.Op == cfg.Ref {
					reach(e.Sym)
				}
			}
		}
	}
	s.known[sym] = set
	return set
}

// choices returns what can be under the node of an inlined rule. That has one at the
// root, and where an alternative with no label names its node after it.
func (s *kindSets) choices() map[cfg.Sym]kindSet {
	all := map[cfg.Sym]kindSet{}
	add := func(rule, child cfg.Sym) {
		if all[rule] == nil {
			all[rule] = s.empty()
		}
		all[rule].Union(s.of(child))
	}
	for _, rule := range s.Starts {
		add(rule, rule)
	}
	for _, a := range s.Alts {
		if a.Node == nil || !a.Node.Inline || a.Label != "" {
			continue
		}
		for e := range cfg.Walk(a.Body) {
			if e.Op == cfg.Ref {
				add(a.Node.ID, e.Sym)
			}
		}
	}
	return all
}

// A fragment is the states of a part of a body.
type fragment struct {
	first, last []stateID
	nullable    bool
}

// A scope is a struct whose fields are being numbered.
type scope struct {
	path   []field // of the group, or empty for the node itself
	fields map[string]field
}

// enter returns the path of the named field.
func (s scope) enter(name string) []field {
	if _, known := s.fields[name]; !known {
		s.fields[name] = field(len(s.fields))
	}
	return append(slices.Clip(s.path), s.fields[name])
}

type construction struct {
	*automaton
	sets *kindSets
	on   []kindSet // by state
}

func newAutomaton(kind int, alts []*cfg.Alt, sets *kindSets) *automaton {
	c := &construction{&automaton{kind, make([]state, 1)}, sets, make([]kindSet, 1)}
	top := scope{fields: map[string]field{}}
	for _, a := range alts {
		body := c.concat(fragment{last: []stateID{0}}, c.sequence(a.Body, top), top)
		for _, s := range body.last {
			c.states[s].final = true
		}
	}
	return c.automaton
}

func (c *construction) position(on kindSet, path []field) fragment {
	id := stateID(len(c.states))
	c.states, c.on = append(c.states, state{path: append(slices.Clip(path), noField)}), append(c.on, on)
	return fragment{first: []stateID{id}, last: []stateID{id}}
}

// link lets b follow a, by an operator that stands in the given scope.
func (c *construction) link(a, b fragment, in scope) {
	for _, from := range a.last {
		s := &c.states[from]
		for _, to := range b.first {
			s.edges = append(s.edges, edge{c.on[to], step{to, c.states[to].path[0], int32(len(in.path))}})
		}
	}
}

func (c *construction) concat(a, b fragment, in scope) fragment {
	c.link(a, b, in)
	both := fragment{a.first, b.last, a.nullable && b.nullable}
	if a.nullable {
		both.first = slices.Concat(a.first, b.first)
	}
	if b.nullable {
		both.last = slices.Concat(a.last, b.last)
	}
	return both
}

func (c *construction) sequence(items []cfg.Expr, in scope) fragment {
	all := fragment{nullable: true}
	for _, e := range items {
		all = c.concat(all, c.expr(e, in), in)
	}
	return all
}

func (c *construction) expr(e cfg.Expr, in scope) fragment {
	switch e.Op {
	case cfg.Ref:
		return c.position(c.sets.of(e.Sym), in.path)
	case cfg.Field:
		return c.field(e, in.enter(e.Name))
	case cfg.OneOf:
		var all fragment
		for _, item := range e.Items {
			f := c.expr(item, in)
			all = fragment{append(all.first, f.first...), append(all.last, f.last...), all.nullable || f.nullable}
		}
		return all
	case cfg.List, cfg.TrailingList:
		return c.list(e, in)
	}
	f := c.sequence(e.Items, in)
	if e.Op.IsLoop() {
		c.link(f, f, in)
	}
	f.nullable = f.nullable || e.Op == cfg.Opt || e.Op == cfg.Many
	return f
}

// field makes one state for a field of one child, whichever symbol that is.
func (c *construction) field(e cfg.Expr, path []field) fragment {
	on := c.sets.empty()
	for inner := range cfg.Walk(e.Items) {
		switch inner.Op {
		case cfg.Field:
			return c.sequence(e.Items, scope{path, map[string]field{}})
		case cfg.Ref:
			on.Union(c.sets.of(inner.Sym))
		}
	}
	return c.position(on, path)
}

// list uses the states of the item for every round.
func (c *construction) list(e cfg.Expr, in scope) fragment {
	item, separator := c.expr(e.Items[0], in), c.expr(e.Items[1], in)
	all := c.concat(item, separator, in)
	c.link(separator, item, in)
	if separator.nullable {
		c.link(item, item, in)
	}
	if item.nullable {
		c.link(separator, separator, in)
	}
	all.last, all.nullable = item.last, item.nullable
	if item.nullable || e.Op == cfg.TrailingList {
		all.last = slices.Concat(item.last, separator.last)
	}
	return all
}
