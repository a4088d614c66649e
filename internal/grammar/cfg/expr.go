package cfg

import (
	"iter"
	"strconv"
	"strings"
)

// An Operator says what an [Expr] is.
type Operator uint8

// The operators, named as in package gram.
const (
	Ref          Operator = iota // the symbol Sym
	Seq                          // Items in order; with none, the empty string
	Opt                          // Items in order, or nothing
	Many                         // Items in order, any number of times
	Some                         // Items in order, at least once
	List                         // Items[0], at least once, separated by Items[1]
	TrailingList                 // a List that may end in its separator
	OneOf                        // one of Items
	Field                        // Items in order, in the field Name
	Action                       // the action symbol Name
)

func (op Operator) String() string {
	return [...]string{"Ref", "Seq", "Opt", "Many", "Some", "List", "TrailingList", "OneOf", "Field", "Action"}[op]
}

// IsLoop reports whether op repeats something.
func (op Operator) IsLoop() bool { return Many <= op && op <= TrailingList }

// An Expr is a part of a body.
type Expr struct {
	Op    Operator
	Sym   Sym
	Name  string // of a Field or an Action, and of a Ref before it is resolved
	Items []Expr
}

// Single returns a sequence as one item.
func Single(items []Expr) Expr {
	if len(items) == 1 {
		return items[0]
	}
	return Expr{Op: Seq, Items: items}
}

// Walk yields every expression in body, each before its items.
func Walk(body []Expr) iter.Seq[*Expr] {
	return func(yield func(*Expr) bool) { walk(body, yield) }
}

func walk(body []Expr, yield func(*Expr) bool) bool {
	for i := range body {
		if !yield(&body[i]) || !walk(body[i].Items, yield) {
			return false
		}
	}
	return true
}

// Format prints a body much as it is written in Go.
func (d *Decls) Format(body ...Expr) string {
	if len(body) == 0 {
		return "ε"
	}
	var b strings.Builder
	d.format(&b, body, " ")
	return b.String()
}

func (d *Decls) format(b *strings.Builder, body []Expr, separator string) {
	for i, e := range body {
		if i > 0 {
			b.WriteString(separator)
		}
		switch {
		case e.Op == Ref:
			b.WriteString(d.Symbols[e.Sym].String())
		case e.Op == Seq && len(e.Items) == 0:
			b.WriteString("ε")
		default:
			b.WriteString(e.Op.String() + "(")
			if e.Op == Field || e.Op == Action {
				b.WriteString(strconv.Quote(e.Name))
			}
			if e.Op == Field {
				b.WriteString(", ")
			}
			d.format(b, e.Items, ", ")
			b.WriteByte(')')
		}
	}
}

// FormatAlt prints an alternative with its rule.
func (d *Decls) FormatAlt(a *Alt) string {
	return d.Symbols[a.Rule].Name + " → " + d.Format(a.Body...)
}
