package conflict

import (
	"slices"
	"strconv"

	"github.com/gram/gram/internal/grammar/cfg"
)

// regroup tells two equal trees apart, at the first alternative whose operators
// can share out its children in two ways. It returns that alternative, or nil.
func regroup(g *cfg.Grammar, t, u *Tree) *cfg.Alt {
	if t.Alt != nil {
		if ways := groupings(g, t.Alt, t.Children, 2); len(ways) == 2 {
			t.Children, u.Children = ways[0], ways[1]
			return t.Alt
		}
	}
	for i := range t.Children {
		if a := regroup(g, &t.Children[i], &u.Children[i]); a != nil {
			return a
		}
	}
	return nil
}

// groupings returns up to n different ways in which an alternative matches some
// children, each with a tree for every operator that has a choice to make.
func groupings(g *cfg.Grammar, a *cfg.Alt, children []Tree, n int) [][]Tree {
	var ways [][]Tree
	m := matcher{g: g, steps: 10_000 + 4*len(children)}
	m.sequence(a.Body, match{rest: children}, func(end match) bool {
		isNew := !slices.ContainsFunc(ways, func(w []Tree) bool { return slices.EqualFunc(w, end.made, Tree.equal) })
		if len(end.rest) == 0 && isNew {
			ways = append(ways, slices.Clone(end.made))
		}
		return len(ways) == n
	})
	return ways
}

// A matcher matches operators by backtracking. Each method calls then with each
// way to match, until it returns true or the steps run out.
type matcher struct {
	g     *cfg.Grammar
	steps int
}

type match struct{ made, rest []Tree }

func (m *matcher) sequence(items []cfg.Expr, at match, then func(match) bool) bool {
	if m.steps--; m.steps < 0 {
		return true
	}
	if len(items) == 0 {
		return then(at)
	}
	return m.expr(&items[0], at, func(at match) bool { return m.sequence(items[1:], at, then) })
}

func (m *matcher) expr(e *cfg.Expr, at match, then func(match) bool) bool {
	inside := match{rest: at.rest}
	group := func(prefix string) func(match) bool {
		return func(end match) bool {
			m.steps -= len(end.made) / 8
			t := Tree{Operator: prefix + show(&m.g.Decls, *e), Children: slices.Clone(end.made)}
			return then(match{append(at.made, t), end.rest})
		}
	}
	switch e.Op {
	case cfg.Ref:
		return len(at.rest) > 0 && at.rest[0].Symbol.ID == e.Sym && then(match{append(at.made, at.rest[0]), at.rest[1:]})
	case cfg.Seq, cfg.Field, cfg.Action:
		return m.sequence(e.Items, at, then)
	case cfg.Opt:
		return m.sequence(e.Items, inside, group("")) || group("")(inside)
	case cfg.OneOf:
		for i := range e.Items {
			if m.sequence(e.Items[i:i+1], inside, group("choice "+strconv.Itoa(i+1)+" of ")) {
				return true
			}
		}
		return false
	default:
		return m.rounds(e, inside, true, group("")) || e.Op == cfg.Many && group("")(inside)
	}
}

// rounds matches one or more rounds of a loop. One round may follow an empty
// one if spare is set, which is enough to show that there could be any number.
func (m *matcher) rounds(e *cfg.Expr, at match, spare bool, then func(match) bool) bool {
	item, separator := e.Items, e.Items[:0]
	if e.Op == cfg.List || e.Op == cfg.TrailingList {
		item, separator = e.Items[:1], e.Items[1:]
	}
	return m.sequence(item, at, func(end match) bool {
		return then(end) || m.sequence(separator, end, func(next match) bool {
			moved := len(next.rest) < len(at.rest)
			return e.Op == cfg.TrailingList && then(next) || (moved || spare) && m.rounds(e, next, moved && spare, then)
		})
	})
}
