package conflict

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// postpone is the fix for an LR conflict that is not known to be an ambiguity.
// The example may be nil.
func (g *Group) postpone(e *Example) string {
	const (
		why    = "An LR parser must decide with only the next token in view. "
		earley = " Package earley takes the grammar as it is."
	)
	if fix, ok := g.trailingList(); ok {
		return fix
	}
	if e == nil {
		return why + "Rewrite the rules so that nothing has to end before the inputs differ." + earley
	}
	var ending []string
	for side, p := range e.Prods {
		if side == 0 || g.Kind == ReduceReduce {
			ending = append(ending, g.subject(p))
		}
	}
	switch ending = distinct(ending); {
	case g.ruleOf(e.Prods[0]).Operator != nil:
		return why + "Write the part that the alternatives share in the same way in each, with the same loop, " +
			"so that it can be read before choosing." + earley
	case len(ending) == 2:
		return why + fmt.Sprintf("Use one rule for both %s and %s and tell them apart after parsing, "+
			"or write their alternatives out where they are used.", ending[0], ending[1]) + earley
	case len(g.BNF.Prods[e.Prods[0]].Body) == 0 && !g.isYacc():
		return why + fmt.Sprintf("Make %[1]s take at least one token and write Opt(%[1]q) where it is used, which needs no early decision.", ending[0]) + earley
	}
	return why + fmt.Sprintf("Write the alternatives of %s out where it is used, so that nothing has to end before the inputs differ, "+
		"or close it with a token of its own.", ending[0]) + earley
}

// trailingList is the fix for a List that its own separator can follow.
func (g *Group) trailingList() (string, bool) {
	op := g.ruleOf(g.Prods[0]).Operator
	if op == nil || op.Op != cfg.List || g.Kind != FirstFollow || !isRef(op.Items[1], g.Lookahead[0]) {
		return "", false
	}
	return "If the list may end in its separator, write it as a TrailingList. Otherwise try ll.Lookahead(" +
		strconv.Itoa(len(g.Lookahead)+1) + "), or use package lr.", true
}

// factor is the fix for an LL conflict that is not known to be an ambiguity.
// The example may be nil.
func (g *Group) factor(e *Example) string {
	if fix, ok := g.trailingList(); ok {
		return fix
	}
	var fix []string
	prefix := g.commonPrefix()
	switch {
	case e != nil && !e.forked:
		fix = append(fix, "An LL parser chooses the same way wherever a rule is used. Give each of these uses a rule of its own.")
	case len(prefix) > 0:
		fix = append(fix, fmt.Sprintf("Factor out the common prefix %s, as in %[1]s OneOf(…), "+
			"or let transform.ToLL do it and keep the trees.", g.BNF.FormatSyms(prefix)))
	case g.BNF.Source == nil && g.Kind == FirstFirst:
		fix = append(fix, "Factor out what the alternatives start with, or let transform.ToLL try, which keeps the trees.")
	default:
		fix = append(fix, "Rewrite the rules so that what the inputs share is read before choosing.")
	}
	switch {
	case g.unbounded(prefix):
		fix = append(fix, "More lookahead cannot help, since the prefix can be of any length.")
	case e != nil:
		fix = append(fix, fmt.Sprintf("More lookahead helps if the inputs always differ within a fixed number of tokens; "+
			"this example needs ll.Lookahead(%d).", max(e.agreement(), len(g.Lookahead))+1))
	}
	return strings.Join(append(fix, "Package lr decides later, and may take the grammar as it is."), " ")
}

// agreement returns how many terminals the inputs share after the choice.
func (e *Example) agreement() int {
	x, y, n := e.Inputs[0][e.Choice[0]:], e.Inputs[1][e.Choice[1]:], 0
	for n < min(len(x), len(y)) && x[n] == y[n] {
		n++
	}
	return n
}

// commonPrefix returns what the user wrote at the start of all the productions.
// Operators that are written alike are different helpers with one name.
func (c *Conflict) commonPrefix() []cfg.Sym {
	if c.BNF.Source != nil {
		return nil
	}
	prefix := c.BNF.Prods[c.Prods[0]].Body
	for _, p := range c.Prods[1:] {
		body, n := c.BNF.Prods[p].Body, 0
		for n < min(len(prefix), len(body)) && c.name(prefix[n]) == c.name(body[n]) {
			n++
		}
		prefix = prefix[:n]
	}
	return prefix
}

// unbounded reports whether some symbols lead to a recursive rule or a loop.
func (c *Conflict) unbounded(symbols []cfg.Sym) bool {
	const open, closed = 1, 2
	marks := map[cfg.Sym]int{}
	var recurs func(x cfg.Sym) bool
	recurs = func(x cfg.Sym) bool {
		if marks[x] != 0 {
			return marks[x] == open
		}
		marks[x] = open
		defer func() { marks[x] = closed }()
		return slices.ContainsFunc(c.BNF.ByRule[x], func(p cfg.ProdID) bool {
			return slices.ContainsFunc(c.BNF.Prods[p].Body, recurs)
		})
	}
	return slices.ContainsFunc(symbols, recurs)
}
