package gram

import (
	"fmt"
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// A Marker is a constant that can stand in a body.
type Marker uint8

const (
	// Empty matches the empty string.
	Empty Marker = iota + 1

	// Error is yacc's error token. After a syntax error the parser backs out to
	// the innermost place where Error can stand, and skips tokens until one can
	// follow it. What it gives up lies under an error node.
	Error
)

// An Item is an operator applied to parts of a body. It adds no node to the
// tree: what it matches are children of the rule that it stands in. An Item
// may be used any number of times.
type Item struct {
	expr     cfg.Expr
	size     int
	problems []error
}

// Seq matches the items in order. It groups them for [OneOf] and [List].
func Seq(items ...any) Item { return operator(cfg.Seq, "", items) }

// Opt matches the items in order, or nothing.
func Opt(items ...any) Item { return operator(cfg.Opt, "", items) }

// Many matches the items in order, zero or more times.
func Many(items ...any) Item { return operator(cfg.Many, "", items) }

// Some matches the items in order, one or more times.
func Some(items ...any) Item { return operator(cfg.Some, "", items) }

// OneOf matches any one of the items.
func OneOf(items ...any) Item { return operator(cfg.OneOf, "", items) }

// List matches item one or more times, with sep between.
func List(item, sep any) Item { return operator(cfg.List, "", []any{single(item), single(sep)}) }

// TrailingList is a [List] that may end in one more sep.
func TrailingList(item, sep any) Item {
	return operator(cfg.TrailingList, "", []any{single(item), single(sep)})
}

// Field matches the items in order, and names the children that they make; see
// [Node.Field]. It leaves out the separators of lists, and children that an
// inner Field names.
func Field(name string, items ...any) Item { return operator(cfg.Field, name, items) }

// Action marks a point at which the caller's code runs; see package eval. It is
// no part of the language or the tree. As in yacc, an action before the end of
// a body can cause an LR conflict.
func Action(name string) Item { return operator(cfg.Action, name, nil) }

// single makes one item of what would be spliced in as several.
func single(item any) Item {
	all := Seq(item)
	if len(all.expr.Items) == 1 {
		all.expr = all.expr.Items[0]
	}
	return all
}

func operator(op cfg.Operator, name string, items []any) Item {
	const most = 1 << 20 // reusing an Item can double a body at each step
	it := Item{expr: cfg.Expr{Op: op, Name: name, Items: make([]cfg.Expr, 0, len(items))}, size: 1}
	it.add(items, 0)
	if it.size > most {
		return Item{expr: cfg.Expr{Op: cfg.Seq}, problems: []error{
			limit.Exceeded(most, "parts in one body", "move those that repeat to a rule"),
		}}
	}
	return it
}

func (it *Item) add(items []any, depth int) {
	for _, item := range items {
		switch v := item.(type) {
		case string:
			it.push(cfg.Expr{Name: v}, 1)
		case []string:
			for _, name := range v {
				it.push(cfg.Expr{Name: name}, 1)
			}
		case []any:
			if depth == spec.MaxNesting {
				it.problem(limit.Exceeded(spec.MaxNesting, "levels of []any in a body", "check that none holds itself"))
				return
			}
			it.add(v, depth+1)
		case Item:
			it.push(v.expr, v.size)
			for _, p := range v.problems {
				it.problem(p)
			}
		default:
			it.addMarker(item)
		}
	}
}

func (it *Item) addMarker(item any) {
	if r, ok := item.(rune); ok {
		it.problem(fmt.Errorf("a body cannot hold the rune %q; write the string %q", r, string(r)))
		return
	}
	switch m, _ := item.(Marker); {
	case m == Error:
		it.push(spec.ErrorRef(), 1)
	case m == Empty && it.expr.Op == cfg.Seq:
	case m == Empty:
		it.push(cfg.Expr{Op: cfg.Seq}, 1)
	default:
		it.problem(fmt.Errorf("a body cannot hold a value of type %T; use a string, a []string or an operator such as Opt", item))
	}
}

func (it *Item) push(e cfg.Expr, size int) {
	it.expr.Items = append(it.expr.Items, e)
	it.size = min(it.size+size, 1<<30)
}

func (it *Item) problem(err error) {
	if !slices.ContainsFunc(it.problems, func(known error) bool { return known.Error() == err.Error() }) {
		it.problems = append(it.problems, err)
	}
}
