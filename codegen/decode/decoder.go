package decode

import (
	"fmt"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// A Builder makes the values of a generated syntax tree.
type Builder interface {
	// Node returns the struct for a node, given an index of [Language.Kinds].
	Node(kind int, c Children) any

	// Token returns the value of a token in a field that can also hold structs.
	Token(t Token) any
}

// A decoder reads the nodes of a tree in the order in which they lie, each after
// its children. So it needs no recursion: the nodes whose parent is still to come
// wait on a stack. That holds no pointers, as most of its entries are tokens.
type decoder struct {
	*Language
	tree    *flat.Tree
	builder Builder
	stack   []child
	values  []any // of the entries of stack that are not tokens

	// These are the node being built.
	id        flat.NodeID
	automaton *automaton
}

type child struct {
	id    flat.NodeID
	kind  cfg.Kind // or damaged
	value int32    // indexes values; for a token, where the next value goes

	// These come from the edge that it took.
	field  field
	state  stateID
	within int32
}

// damaged is the kind of a child that has no value because of a syntax error. No
// edge takes it.
const damaged = cfg.Invalid

// Decode returns what b makes of a tree of the given start rule. That is nil if
// the rule is a choice, and recovery has left none of its alternatives.
func (l *Language) Decode(tree *gram.Tree, rule string, b Builder) (any, error) {
	if err := l.load(); err != nil {
		return nil, err
	}
	root := tree.Root()
	t := opaque.Get(root).Tree
	switch {
	case t == nil:
		return nil, errNoTree
	case t.Grammar != l.grammar:
		return nil, errOtherGrammar
	case root.Name() != rule:
		return nil, fmt.Errorf("the tree is of the rule %s, not %s; parse with gram.From(%[2]q)", root.Name(), rule)
	}
	const usualDepth = 32
	d := &decoder{Language: l, tree: t, builder: b, stack: make([]child, 0, usualDepth), values: make([]any, 0, usualDepth)}
	return d.run()
}

func (d *decoder) run() (any, error) {
	t, terminals := d.tree, cfg.Kind(d.grammar.Terminals)
	for id := range t.Len {
		n := t.At(id)
		c := child{id: id, kind: n.Tag.Kind(), value: int32(len(d.values))}
		if c.kind < terminals && c.kind != cfg.Kind(cfg.Error) {
			if n.Tag.Missing() {
				c.kind = damaged
			}
			d.stack = append(d.stack, c)
			continue
		}
		base := len(d.stack)
		for first := id - n.Below; base > 0 && d.stack[base-1].id >= first; base-- {
			c.value = d.stack[base-1].value
		}
		d.id, d.automaton = id, d.automata[c.kind]
		value, err := d.node(base)
		if err != nil {
			return nil, err
		}
		if value == nil {
			c.kind = damaged
		}
		d.stack, d.values = append(d.stack[:base], c), append(d.values[:c.value], value)
	}
	return d.values[0], nil
}

// node returns the value, if any, of the node whose children start at base.
func (d *decoder) node(base int) (any, error) {
	switch children := d.stack[base:]; {
	case d.automaton == nil:
		return d.choice(children), nil
	case !d.automaton.match(children):
		path, ok := d.automaton.search(d.labels(children))
		if !ok {
			return nil, fmt.Errorf("%v: the children of %s fit none of its alternatives", d.tree.Position(d.id), d.rule().Name)
		}
		if d.invented(children) {
			return nil, nil
		}
		assign(children, path)
	}
	return d.builder.Node(d.automaton.kind, Children{d: d, from: int32(base), to: int32(len(d.stack))}), nil
}

func (d *decoder) rule() *cfg.Symbol {
	return d.grammar.Shapes.Kinds[d.tree.At(d.id).Tag.Kind()].Symbol
}

// choice returns the value of a node that has no struct. That is an error node, or
// the root of an inlined rule, which has the value of its child.
func (d *decoder) choice(children []child) any {
	if kinds, ok := d.starts[d.rule().ID]; ok {
		for i := range children {
			if kinds.Has(children[i].kind) {
				return d.value(&children[i])
			}
		}
	}
	return nil
}

func (d *decoder) value(c *child) any {
	if int(c.kind) < d.grammar.Terminals {
		return d.builder.Token(d.token(c))
	}
	return d.values[c.value]
}

func (d *decoder) token(c *child) Token {
	return Token{d.span(c.id), int32(c.kind), d.tree.Text(c.id)}
}

func (d *decoder) span(id flat.NodeID) Span {
	if n := d.tree.At(id); n.Start < n.End {
		return Span{n.Start, n.End}
	}
	start, end := d.tree.Span(id)
	return Span{int32(start), int32(end)}
}

// match gives each child its field by taking the first edge that fits, and reports
// whether that works. It does for most bodies, unless there is a syntax error.
func (a *automaton) match(children []child) bool {
	s := &a.states[0]
next:
	for i := range children {
		c := &children[i]
		for j := range s.edges {
			if e := &s.edges[j]; e.on.Has(c.kind) {
				c.field, c.state, c.within = e.field, e.to, e.within
				s = &a.states[e.to]
				continue next
			}
		}
		return false
	}
	return s.final
}
