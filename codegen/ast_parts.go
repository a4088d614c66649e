package codegen

import (
	"slices"

	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A part is a piece of a body, with the field that it fills.
type part struct {
	op    cfg.Operator
	sym   cfg.Sym
	name  string // of a Field or an Action
	items []*part
	field *field // if set, the part is one child, or one round of a group
}

func newPart(e cfg.Expr) *part {
	return &part{op: e.Op, sym: e.Sym, name: e.Name, items: lists.Map(e.Items, newPart)}
}

// fills returns the field of p, or nil.
func (p *part) fills() *field {
	for p.field != nil && p.field.merged != nil {
		p.field = p.field.merged
	}
	return p.field
}

// count returns how often p fills f, at least and at most. 2 stands for many.
func (p *part) count(f *field) (least, most int) {
	if p.field != nil {
		if p.fills() == f {
			return 1, 1
		}
		return 0, 0
	}
	for i, item := range p.items {
		l, m := item.count(f)
		switch {
		case p.op == cfg.OneOf && i > 0:
			least, most = min(least, l), max(most, m)
		case i > 0 && (p.op == cfg.List || p.op == cfg.TrailingList):
			most += m
		default:
			least, most = least+l, most+m
		}
	}
	if p.op == cfg.Opt || p.op == cfg.Many {
		least = 0
	}
	if p.op.IsLoop() {
		most *= 2
	}
	return min(least, 2), min(most, 2)
}

// nullable reports whether p can make no child.
func (p *part) nullable() bool {
	switch p.op {
	case cfg.Ref:
		return false
	case cfg.Opt, cfg.Many:
		return true
	case cfg.OneOf:
		return slices.ContainsFunc(p.items, (*part).nullable)
	case cfg.List, cfg.TrailingList:
		return p.items[0].nullable()
	}
	return !slices.ContainsFunc(p.items, func(item *part) bool { return !item.nullable() })
}

func (p *part) needs(f *field) bool {
	least, _ := p.count(f)
	return least > 0
}

// choices returns the symbols of a part that is always exactly one symbol.
func (p *part) choices() (all []cfg.Sym, ok bool) {
	if p.op == cfg.Ref {
		return []cfg.Sym{p.sym}, p.sym != cfg.Error
	}
	items := p.items
	if p.op == cfg.Seq {
		items = slices.DeleteFunc(slices.Clone(items), func(q *part) bool { return q.op == cfg.Action })
	}
	if p.op != cfg.OneOf && (p.op != cfg.Seq || len(items) != 1) {
		return nil, false
	}
	for _, item := range items {
		symbols, ok := item.choices()
		if !ok {
			return nil, false
		}
		all = union(all, symbols)
	}
	return all, true
}

// exprs returns p as a sequence. It keeps action symbols, which have no value but
// can change how precedence resolves a conflict.
func (p *part) exprs() []cfg.Expr {
	e := cfg.Expr{Op: p.op, Sym: p.sym, Name: p.name}
	for _, item := range p.items {
		if items := item.exprs(); p.op == cfg.OneOf || p.op == cfg.List || p.op == cfg.TrailingList {
			e.Items = append(e.Items, cfg.Single(items))
		} else {
			e.Items = append(e.Items, items...)
		}
	}
	all := []cfg.Expr{e}
	if p.op == cfg.Seq && len(e.Items) > 0 {
		all = e.Items
	}
	if f := p.fills(); f != nil {
		return []cfg.Expr{{Op: cfg.Field, Name: f.name, Items: all}}
	}
	return all
}
