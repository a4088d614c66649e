package notation

import (
	"slices"

	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// A loop around something that can be empty, such as *( [a] ), is common in
// standards. It gives every input endless trees, so its body is rewritten to
// match the same strings less the empty one.

// A property holds of an expression, given the rules of which it holds.
type property func(e *charExpr, rules map[string]bool) bool

func canBeEmpty(e *charExpr, rules map[string]bool) bool {
	switch e.op {
	case charRef:
		return rules[e.name]
	case charSeq:
		return !slices.ContainsFunc(e.items, func(item *charExpr) bool { return !canBeEmpty(item, rules) })
	case charChoice:
		return slices.ContainsFunc(e.items, func(item *charExpr) bool { return canBeEmpty(item, rules) })
	case charRepeat:
		return e.least == 0 || canBeEmpty(e.items[0], rules)
	}
	return false
}

func canBeNonEmpty(e *charExpr, rules map[string]bool) bool {
	return e.op == charOne || e.op == charRef && rules[e.name] ||
		slices.ContainsFunc(e.items, func(item *charExpr) bool { return canBeNonEmpty(item, rules) })
}

// rulesThat returns the least set of rules for which a property holds.
func (c *charCompiler) rulesThat(holds property) map[string]bool {
	users, sizes := map[string][]*charRule{}, map[*charRule]int{}
	for _, r := range c.rules {
		r.body.walk(func(e *charExpr) {
			sizes[r]++
			if e.op == charRef {
				users[e.name] = append(users[e.name], r)
			}
		})
	}
	found := map[string]bool{}
	for work := slices.Clone(c.rules); len(work) > 0; work = work[1:] {
		r := work[0]
		if !found[r.name] && c.step(1+sizes[r]/16, r.offset) && holds(r.body, found) {
			found[r.name] = true
			work = append(work, slices.Compact(users[r.name])...)
		}
	}
	return found
}

// lessEmpty returns what matches as e does but never the empty string, or nil if
// that leaves nothing.
func (c *charCompiler) lessEmpty(e *charExpr) *charExpr {
	switch {
	case e.op == charExcept: // only those of the empty string are left
		return c.lessEmpty(e.items[0])
	case !canBeEmpty(e, c.nullable):
		return e
	case !canBeNonEmpty(e, c.nonEmpty), !c.spend(1, c.rule.offset):
		return nil
	case e.op == charRef:
		return c.ruleLessEmpty(e.name)
	case e.op == charRepeat:
		round := c.lessEmpty(e.items[0])
		if round == nil {
			return nil
		}
		return repetitionOf(round, 1, e.most, e.offset)
	}
	var ways []*charExpr
	for i, item := range e.items {
		first := c.lessEmpty(item)
		switch {
		case first == nil:
		case e.op == charChoice:
			ways = append(ways, first)
		case c.spend(len(e.items), c.rule.offset): // item is the first that is not empty
			ways = append(ways, sequenceOf(append([]*charExpr{first}, e.items[i+1:]...)...))
		}
	}
	if ways == nil {
		return nil
	}
	return choiceOf(ways...)
}

// ruleLessEmpty returns a use of a helper whose body is worked out when its turn
// comes, since the rule may be recursive.
func (c *charCompiler) ruleLessEmpty(name string) *charExpr {
	if c.withoutEmpty[name] == "" {
		rule := c.byName[name]
		r := c.helper(rule.base(), rule.offset)
		r.body = &charExpr{op: charExcept, items: []*charExpr{rule.body, sequenceOf()}, offset: rule.offset}
		c.withoutEmpty[name], c.nonEmpty[r.name] = r.name, true
	}
	return &charExpr{op: charRef, name: c.withoutEmpty[name]}
}

// restoreNodes gives each helper of ruleLessEmpty the place of its rule, so that
// what it matches still has a node. The other uses of the rule become optional.
// The start has to stay as it is.
func (c *charCompiler) restoreNodes() {
	delete(c.withoutEmpty, c.Starts[0].Text)
	ruleOf, alts := map[string]string{}, map[string][]spec.Alt{}
	for rule, helper := range c.withoutEmpty {
		ruleOf[helper] = rule
	}
	for _, r := range c.Rules {
		alts[r.Text] = r.Alts
	}
	var rewrite func(e cfg.Expr) cfg.Expr
	rewrite = func(e cfg.Expr) cfg.Expr {
		switch {
		case e.Op != cfg.Ref:
			return cfg.Expr{Op: e.Op, Items: lists.Map(e.Items, rewrite)}
		case ruleOf[e.Name] != "":
			return ref(ruleOf[e.Name])
		case c.withoutEmpty[e.Name] != "":
			return cfg.Expr{Op: cfg.Opt, Items: []cfg.Expr{e}}
		}
		return e
	}
	c.Inline = slices.DeleteFunc(c.Inline, func(n spec.Name) bool { return ruleOf[n.Text] != "" })
	c.Rules = slices.DeleteFunc(c.Rules, func(r spec.Rule) bool { return ruleOf[r.Text] != "" })
	for i := range c.Rules {
		r := &c.Rules[i]
		if helper := c.withoutEmpty[r.Text]; helper != "" {
			r.Alts = alts[helper]
		}
		for j, alt := range r.Alts {
			r.Alts[j].Body = lists.Map(alt.Body, rewrite)
		}
	}
}
