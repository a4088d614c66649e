package conflict

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// postpone is the fix for an LR conflict that is not known to be an ambiguity.
// The example may be nil.
func (g *Group) postpone(e *Example) string {
	fix := "Rewrite the rules so that nothing has to end before the inputs differ."
	if e != nil {
		fix = cmp.Or(g.postponingEdit(e), fix)
	}
	return "An LR parser must decide with only the next token in view. " + fix + g.strongerParser()
}

// postponingEdit returns a change to the rules that end too early, or "".
func (g *Group) postponingEdit(e *Example) string {
	if g.ruleOf(e.Prods[0]).Operator != nil {
		return "Write the part that the alternatives share in the same way in each, with the same loop, " +
			"so that it can be read before choosing."
	}
	x := g.alt(e.Prods[0]).Rule
	y := x
	if g.Kind == ReduceReduce {
		y = g.alt(e.Prods[1]).Rule
	}
	first, second := g.name(x), g.name(y)
	isEmpty := len(g.alt(e.Prods[0]).Body) == 0
	switch {
	case x != y && g.try(g.edit().merge(x, y)).harmless():
		return fmt.Sprintf("Use one rule for both %s and %s, and tell them apart after parsing.", first, second)
	case x != y && g.try(g.edit().writeOut(x).writeOut(y)).harmless():
		return fmt.Sprintf("Write the alternatives of %s and %s out where they are used.", first, second)
	case x == y && isEmpty && !g.isYacc() && g.try(g.edit().optional(x)).harmless():
		return fmt.Sprintf("Make %s take at least one token and write %s where it is used, which needs no early decision.",
			first, g.spell(fmt.Sprintf("Opt(%q)", first), first+"?"))
	case x == y && g.try(g.edit().writeOut(x)).harmless():
		return fmt.Sprintf("Write the alternatives of %s out where it is used, so that nothing has to end before the inputs differ.", first)
	}
	return ""
}

// strongerParser is the sentence that names a package which takes the grammar, if
// there is one.
func (g *Group) strongerParser() string {
	if g.Table == nil {
		if t := g.shared.writtenLR(); t != nil && len(t.conflicts) == 0 {
			return " Package lr decides later, and takes the grammar as it is."
		}
	}
	if hasCycle(g.written) {
		return ""
	}
	return " Package glr looks as far ahead as it must, and takes the grammar as it is."
}

// trailingList is the fix for a list that is followed by its separator as an option.
func (g *Group) trailingList() (string, bool) {
	separator, e := g.Lookahead[0], g.edit()
	list := e.trailingLists(separator)
	if list == nil {
		return "", false
	}
	trial := g.try(e)
	call := g.show(*list)
	call = g.spell(call, "a TrailingList, %trailinglist"+strings.TrimPrefix(call, "TrailingList")+",")
	return fmt.Sprintf("After a separator, the parser cannot tell whether the list goes on. Write the list as %s and remove the optional %s after it.",
		call, g.name(separator)) + g.warning(trial), trial.fixed
}

// factor is the fix for an LL conflict that is not known to be an ambiguity.
// The example may be nil.
func (g *Group) factor(e *Example) string {
	prefix := g.commonPrefix()
	byHand := len(prefix) > 0 && g.removedIn(g.shared.factored())
	byToLL := g.removedIn(g.shared.toLL())
	factorOut := fmt.Sprintf("Factor out the common prefix %s, as in %[1]s OneOf(…)", g.phrase(prefix))
	fix := "Rewrite the rules so that what the inputs share is read before choosing."
	switch {
	case byHand && byToLL:
		fix = factorOut + ", or let transform.ToLL do it, which keeps the trees."
	case byHand:
		fix = factorOut + "."
	case byToLL:
		fix = "Pass the grammar through transform.ToLL, which factors out what the inputs share and keeps the trees."
	case e != nil && !e.forked:
		fix = "An LL parser chooses the same way wherever a rule is used. Give each of these uses a rule of its own."
	}
	switch {
	case g.unbounded(prefix):
		fix += " More lookahead cannot help, since the prefix can be of any length."
	case e != nil:
		k, enough := g.enoughLookahead(max(e.agreement(), len(g.Lookahead), g.LL.K) + 1)
		if enough {
			fix += fmt.Sprintf(" Or use ll.Lookahead(%d).", k)
		} else {
			fix += fmt.Sprintf(" Even %d tokens of lookahead do not help.", k)
		}
	}
	return fix + g.strongerParser()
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
