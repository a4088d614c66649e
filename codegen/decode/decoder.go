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
// its children. So it needs no recursion: the values whose parent is still to come
// wait on a stack. Tokens are read from the tree when their parent is built.
type decoder struct {
	*Language
	tree      *flat.Tree
	builder   Builder
	terminals cfg.Kind // how many there are
	sliced    bool     // the text of each token is its span of the source
	values    []any

	// These are the node being built.
	id     flat.NodeID
	span   Span    // as it is stored; see place
	buffer []child // ends with its children
	rounds []child // a stack of the children of its groups
}

// usualSize is the room for values and for children that a decoder starts with.
const usualSize = 16

// A child holds no pointers, so that writing one is cheap.
type child struct {
	id    flat.NodeID
	kind  cfg.Kind // or damaged
	span  Span     // as it is stored
	value int32    // indexes values, unless it is a token
	step           // of the edge that it took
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
	d := &decoder{Language: l, tree: t, builder: b, terminals: cfg.Kind(l.grammar.Terminals), sliced: t.Verbatim()}
	d.values = make([]any, 0, usualSize)
	return d.run()
}

func (d *decoder) run() (any, error) {
	for id := flat.NodeID(0); id < d.tree.Len; {
		block := d.tree.From(id)
		for i := range block {
			n := &block[i]
			if d.isToken(n.Tag.Kind()) {
				continue
			}
			d.id, d.span = id+flat.NodeID(i), Span{n.Start, n.End}
			children, firstValue := d.gather(n.Below)
			value, err := d.node(n.Tag.Kind(), children)
			if err != nil {
				return nil, err
			}
			d.values = append(d.values[:firstValue], value)
		}
		id += flat.NodeID(len(block))
	}
	return d.values[0], nil
}

func (d *decoder) isToken(kind cfg.Kind) bool { return kind < d.terminals && kind != gap }

// gather returns the children of the node being built, and where their values start.
// They are found from the last, so it fills the buffer from its end.
func (d *decoder) gather(below flat.NodeID) (children []child, firstValue int) {
	buffer, free, value := d.buffer, len(d.buffer), len(d.values)
	for id, first := d.id-1, d.id-below; id >= first; {
		if free == 0 {
			d.buffer = make([]child, max(2*len(buffer), usualSize))
			return d.gather(below)
		}
		free--
		n, c := d.tree.At(id), &buffer[free]
		c.id, c.kind, c.span = id, n.Tag.Kind(), Span{n.Start, n.End}
		if !d.isToken(c.kind) {
			value--
			c.value = int32(value)
			if d.values[value] == nil {
				c.kind = damaged
			}
		} else if n.Tag.Missing() {
			c.kind = damaged
		}
		id -= n.Below + 1
	}
	return buffer[free:], value
}

// node returns the value, if any, of the node being built.
func (d *decoder) node(kind cfg.Kind, children []child) (any, error) {
	a := d.automata[kind]
	if a == nil {
		return d.choice(children), nil
	}
	if !a.match(children) {
		path, ok := a.search(d.labels(children))
		if !ok {
			return nil, fmt.Errorf("%v: the children of %s fit none of its alternatives", d.tree.Position(d.id), d.rule().Name)
		}
		if d.invented(a, children) {
			return nil, nil
		}
		assign(children, path)
	}
	return d.builder.Node(a.kind, Children{d: d, all: children}), nil
}

func (d *decoder) rule() *cfg.Symbol {
	return d.grammar.Shapes.Kinds[d.tree.At(d.id).Tag.Kind()].Symbol
}

// choice returns the value of a node that has no struct. That is an error node, or
// that of an inlined rule, which has the value of its child.
func (d *decoder) choice(children []child) any {
	if kinds, ok := d.choices[d.rule().ID]; ok {
		for i := range children {
			if kinds.Has(children[i].kind) {
				return d.value(&children[i])
			}
		}
	}
	return nil
}

func (d *decoder) value(c *child) any {
	if c.kind < d.terminals {
		return d.builder.Token(d.token(c))
	}
	return d.values[c.value]
}

func (d *decoder) token(c *child) Token {
	if s := c.span; d.sliced && s.Start < s.End {
		return Token{s, int32(c.kind), d.tree.Source[s.Start:s.End]}
	}
	return Token{d.place(c.id, c.span), int32(c.kind), d.tree.Text(c.id)}
}

// place returns where a node lies, given the span that is stored for it.
func (d *decoder) place(id flat.NodeID, stored Span) Span {
	if stored.Start < stored.End {
		return stored
	}
	return d.placeEmpty(id)
}

func (d *decoder) placeEmpty(id flat.NodeID) Span {
	start, end := d.tree.Span(id)
	return Span{int32(start), int32(end)}
}

// match gives each child its field by taking the first edge that fits, and reports
// whether that works. It does for most bodies, unless there is a syntax error.
func (a *automaton) match(children []child) bool {
	s := &a.states[0]
next:
	for i := range children {
		c, edges := &children[i], s.edges
		for j := range edges {
			if e := &edges[j]; e.on.Has(c.kind) {
				c.step, s = e.step, &a.states[e.to]
				continue next
			}
		}
		return false
	}
	return s.final
}
