package conflict

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// Summary says in one line what is wrong. It takes no search.
func (g *Group) Summary() string {
	if g.cause.fault == cyclic {
		return g.cycle()
	}
	return g.problem() + " (" + count(g.all) + ")"
}

func (g *Group) problem() string {
	switch g.cause.fault {
	case leftRecursive:
		return g.subject(g.Path[0]) + " can start with itself" + g.route() + ", so an LL parser would never get past it"
	case sameStart:
		return fmt.Sprintf("%s has more than one way to start with %s", g.subject(g.Prods[0]), g.lookaheads("or"))
	case emptyTwice:
		return g.subject(g.Prods[0]) + " can be empty in more than one way"
	case emptyOrNot:
		return fmt.Sprintf("%s can be part of %s or come after it", g.lookaheads("and"), g.subject(g.Prods[0]))
	case noLevels:
		return fmt.Sprintf("%s does not say how operators group before %s", g.owner(g.cause.rule), g.lookaheads("or"))
	case weakMethod:
		return g.method() + " is too weak for this grammar"
	case earlyAction:
		return fmt.Sprintf("%s forces a decision too early, before %s", g.marker(), g.lookaheads("or"))
	case endOrGoOn:
		return fmt.Sprintf("%s can end before %s, but need not", g.subject(g.Prods[0]), g.lookaheads("or"))
	}
	x, y := g.subject(g.Prods[0]), g.subject(g.Prods[1])
	if x == y {
		return fmt.Sprintf("%s can end in two ways before %s", x, g.lookaheads("or"))
	}
	return fmt.Sprintf("both %s and %s can end before %s", x, y, g.lookaheads("or"))
}

func (g *Group) cycle() string {
	if loop := g.emptyLoop(); loop != nil {
		return g.show(*loop) + " repeats something that can be empty (a cycle)"
	}
	return g.subject(g.Path[0]) + " can consist of nothing but itself" + g.route() + " (a cycle)"
}

// emptyLoop returns the loop that c's path goes round without leaving it, if any.
func (c *Conflict) emptyLoop() *cfg.Expr {
	if len(c.Path) == 0 || slices.ContainsFunc(c.Path, func(p cfg.ProdID) bool { return c.ruleOf(p).Class != cfg.Helper }) {
		return nil
	}
	if op := c.ruleOf(c.Path[0]).Operator; op != nil {
		return op
	}
	for e := range cfg.Walk(c.alt(c.Path[0]).Body) { // it was unrolled
		if e.Op.IsLoop() {
			return e
		}
	}
	return nil
}

// route prints the rules along the path, if there is more than one.
func (g *Group) route() string {
	var names []string
	for _, p := range g.Path {
		names = append(names, g.written.Symbols[g.alt(p).Rule].Name)
	}
	if names = slices.Compact(names); len(names) > 1 && names[0] == names[len(names)-1] {
		names = names[:len(names)-1]
	}
	if len(names) < 2 {
		return ""
	}
	if len(names) > maxNames {
		names = append(names[:maxNames-1], elided, names[len(names)-1])
	}
	return ", by way of " + strings.Join(names, " → ") + " → " + names[0]
}

// subject names the rule or the operator that a production belongs to.
func (g *Group) subject(p cfg.ProdID) string {
	if op := g.ruleOf(p).Operator; op != nil {
		return g.show(*op)
	}
	return g.written.Symbols[g.alt(p).Rule].Name
}

// owner names a rule, or the rule of the user's that it was made from.
func (g *Group) owner(rule cfg.Sym) string {
	if s := g.BNF.Symbols[rule]; s.Class == cfg.Rule {
		return s.Name
	}
	return g.subject(g.BNF.ByRule[rule][0])
}

// marker names the action or the empty rule that is to blame.
func (g *Group) marker() string {
	switch s := g.BNF.Symbols[g.cause.rule]; {
	case s.Class == cfg.Helper:
		return s.Name
	case strings.HasPrefix(s.Name, "$@"): // as yacc names them
		return "the mid-rule action " + s.Name
	default:
		return "the empty rule " + s.Name
	}
}

func (g *Group) method() string {
	return [...]string{"", "LR(0)", "SLR(1)", "LALR(1)"}[g.Table.Method]
}

func (g *Group) lookaheads(conjunction string) string {
	names := make([]string, len(g.all))
	for i, c := range g.all {
		names[i] = c.lookahead()
	}
	if names = distinct(names); len(names) > 4 {
		names = append(names[:3], text.Count(len(names)-3, "other"))
	}
	return some(names, conjunction)
}
