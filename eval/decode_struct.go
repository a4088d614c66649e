package eval

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// A plan matches the members of a struct with the fields of a rule. It takes in
// all the rule's alternatives, so that one struct can serve them all, and so that
// a misspelt name is an error whichever the input uses.
type plan struct {
	members []member
	fields  []*content // by member; nil for one that takes the node itself
	matches bool       // some member has a field
	err     error      // about the first that has none
}

type planKey struct {
	typ    reflect.Type
	symbol cfg.Sym
}

func (d *decoder) fieldsOf(s cfg.Sym) contents {
	if _, ok := d.contents[s]; !ok {
		d.contents[s] = d.contentsOf(d.alts[s])
	}
	return d.contents[s]
}

func (d *decoder) plan(t reflect.Type, id flat.NodeID) *plan {
	symbol := d.Shapes.Kinds[d.kind(id)].Symbol
	key := planKey{t, symbol.ID}
	if p := d.plans[key]; p != nil {
		return p
	}
	p, fields := new(plan), d.fieldsOf(symbol.ID)
	p.members, p.err = members(t)
	if p.err == nil {
		p.err = hiddenField(t, p.members, fields)
	}
	p.matches = p.err != nil // so that the error is not looked through
	for _, m := range p.members {
		c := fields.find(m.field)
		switch typ := pointee(m.typ); {
		case m.label || m.text:
			c = nil
		case c != nil:
			p.matches = true
		case p.err == nil && (m.tagged || typ != positionType && typ != nodeType && typ != tokenType):
			p.err = noField(m, symbol, fields.names())
		}
		p.fields = append(p.fields, c)
	}
	d.plans[key] = p
	return p
}

// hiddenField reports a struct that would stay empty only because its fields are
// not exported.
func hiddenField(t reflect.Type, exported []member, fields contents) error {
	if len(exported) > 0 {
		return nil
	}
	for f := range t.Fields() {
		if f.Tag.Get("gram") != "-" && fields.find(f.Name) != nil {
			return fmt.Errorf("field %s of %s is not exported, so it cannot be filled; give it a capital letter", f.Name, t)
		}
	}
	return nil
}

func noField(m member, symbol *cfg.Symbol, names []string) error {
	cure := suggest(m.field, names)
	switch {
	case cure != "":
	case symbol.IsTerminal():
		cure = `; for the token's text, use the tag gram:",text"`
	case len(names) > 0:
		cure = "; it has " + text.List(names, "and") + `; rename the field, or give it the tag gram:"-"`
	default:
		cure = `; add one to the rule, or give the field the tag gram:"-"`
	}
	return fmt.Errorf("field %s: %s has no Field(%q)%s", m.name, symbol, m.field, cure)
}

// record fills a struct.
func (d *decoder) record(t task) error {
	p := d.plan(t.dst.Type(), t.node)
	if p.err != nil && p.matches {
		return d.errorAt(t.node, p.err)
	} else if p.err != nil {
		return d.lookThrough(t, func() error { return d.errorAt(t.node, p.err) })
	}
	children := d.children(t.node)
	for i := range p.members {
		m, field := &p.members[i], p.fields[i]
		part := task{node: t.node, dst: t.dst.FieldByIndex(m.index), member: m}
		switch label := d.Shapes.Kinds[d.kind(t.node)].Label; {
		case m.label && label != "":
			part.then = func() error { return converterOf(m.typ)(part.dst, label) }
			d.add(part)
		case m.label:
		case field == nil:
			d.add(part)
		default:
			d.field(part, field, children)
		}
	}
	return nil
}

// field fills t.dst from those of a node's children that are in the given field.
func (d *decoder) field(t task, field *content, children []flat.NodeID) {
	var nodes []flat.NodeID
	for _, id := range children {
		if d.tree.At(id).Tag.Field() == field.field {
			nodes = append(nodes, id)
		}
	}
	typ := pointee(t.dst.Type())
	switch t.flag = field.isFlag(); {
	case len(nodes) == 0:
	case isCollection(typ) && (len(nodes) > 1 || field.loops || !d.holdsList(nodes[0], typ)):
		for t.dst.Type() != typ {
			t.dst = follow(t.dst)
		}
		d.collect(t, nodes)
	case len(nodes) > 1 && typ != positionType && !slices.ContainsFunc(nodes, d.spoiled):
		t.then = func() error {
			return fmt.Errorf("%q is given %d times; remove all but one, or make the field a slice", field.name, len(nodes))
		}
		d.add(t.with(nodes[1], t.dst))
	default:
		d.add(t.with(nodes[0], t.dst))
	}
}

// holdsList reports whether a node is all of a collection of type t, rather than
// one element of it.
func (d *decoder) holdsList(id flat.NodeID, t reflect.Type) bool {
	elem := pointee(t.Elem())
	if t.Kind() == reflect.Map {
		elem = pairOf(t, false)
	}
	switch {
	case isRecord(elem) && d.plan(elem, id).matches:
		return false
	case elem.Kind() == reflect.Interface && d.variant(elem, id) != nil:
		return false
	}
	return slices.ContainsFunc(d.fieldsOf(d.Shapes.Kinds[d.kind(id)].Symbol.ID), func(c *content) bool { return c.loops })
}
