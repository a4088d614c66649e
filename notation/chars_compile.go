package notation

import (
	"cmp"
	"slices"
	"unicode"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// A charCompiler turns a charGrammar into a spec. Its terminals are disjoint
// classes of characters, so the lexer has no choice to make.
type charCompiler struct {
	*charGrammar
	names text.Namer
	steps int
	roots []string // the start, and the rules that it does not need

	letters   *alphabet
	terminals []string // by class

	nullable, nonEmpty map[string]bool   // the rules that can match no text, and some text
	withoutEmpty       map[string]string // the helper that is each rule less the empty string
	rule               *charRule         // that is being declared
}

// compile returns the grammar, or the mistakes of the file.
func (g *charGrammar) compile() (*gram.Grammar, error) {
	c := &charCompiler{charGrammar: g, names: text.Namer{}, withoutEmpty: map[string]string{}}
	for _, r := range g.rules {
		c.names.Fresh(r.name)
	}
	for _, stage := range []func(){c.chooseRules, c.removeExceptions, c.dropAbsorbed, c.declareClasses, c.declareRules, c.restoreNodes} {
		if !g.failed() {
			stage()
		}
	}
	g.Ordered = true
	return g.source.compile()
}

// step counts n more steps, and reports whether the work may go on.
func (c *charCompiler) step(n, offset int) bool {
	c.steps += n
	if c.steps > maxCharSteps && !c.failed() {
		c.failWith(offset, limit.Exceeded(maxCharSteps, "steps to work out exceptions and classes of characters", "simplify them"))
	}
	return !c.failed()
}

// helper adds a rule that leaves no node in the tree, named after one that does.
func (c *charCompiler) helper(rule string, offset int) *charRule {
	r := &charRule{name: c.names.Fresh(rule), offset: offset, helps: rule}
	c.define(r)
	return r
}

// chooseRules finds the start. A standard often leaves some rules to prose or to
// another document; those are a mistake only if the start needs them.
func (c *charCompiler) chooseRules() {
	if len(c.rules) == 0 {
		c.fail(len(c.text), "the grammar has no rules; add one")
		return
	}
	names := lists.Map(c.rules, func(r *charRule) string { return r.name })
	uses, users, gaps := useGraph{}, useGraph{}, map[string][]*charExpr{}
	for _, r := range c.rules {
		r.body.walk(func(e *charExpr) {
			switch {
			case e.op == charRef && c.byName[e.name] != nil:
				uses[r.name] = append(uses[r.name], e.name)
				users[e.name] = append(users[e.name], r.name)
			case e.op == charRef, e.op == charProse:
				gaps[r.name] = append(gaps[r.name], e)
			}
		})
	}
	start := cmp.Or(c.start, c.likelyStart(names, uses, users))
	if c.byName[start] == nil {
		c.noSuchStart(names)
		return
	}
	c.Starts = []spec.Name{c.name(start, c.byName[start].offset)}

	needed, dropped := uses.from(start), map[string]bool{}
	for _, rule := range names {
		if rule == start || !needed[rule] {
			c.roots = append(c.roots, rule)
		}
		if mistake := c.byName[rule].mistake; mistake != nil && needed[rule] {
			c.fail(mistake.Pos.Offset, "%s", mistake.Msg)
			continue
		}
		for _, e := range gaps[rule] {
			switch {
			case !needed[rule]:
				c.warn(e.offset, "%s has no definition that a parser can use, so %s and the rules that use it are left out", e.name, rule)
				users.reach(rule, dropped)
			case e.op == charProse:
				c.fail(e.offset, "%s is a description in words, which no parser can follow; write what it says as a rule", e.name)
			default:
				c.fail(e.offset, "%s has no rule; %sadd one, or copy it from the document that defines it", e.name, c.suggest(e.name, names))
			}
		}
	}
	c.rules = slices.DeleteFunc(c.rules, func(r *charRule) bool { return dropped[r.name] })
}

// likelyStart returns the first rule, or one that leads to it. A document may well
// explain a detail before the whole, so there it is the one that leads to the most.
func (c *charCompiler) likelyStart(names []string, uses, users useGraph) string {
	if !c.whole {
		if start := uses.outermost(names); uses.from(start)[names[0]] {
			return start
		}
		return names[0]
	}
	start, most, above := names[0], 0, users.from(names[0])
	for _, name := range names {
		if above[name] && !c.failed() {
			reached := len(uses.from(name))
			c.step(reached, 0)
			if reached > most {
				start, most = name, reached
			}
		}
	}
	return start
}

// dropAbsorbed removes the rules that only exceptions used.
func (c *charCompiler) dropAbsorbed() {
	uses, kept := useGraph{}, map[string]bool{}
	for _, r := range c.rules {
		r.body.walk(func(e *charExpr) {
			if e.op == charRef {
				uses[r.name] = append(uses[r.name], e.name)
			}
		})
	}
	for _, root := range c.roots {
		uses.reach(root, kept)
	}
	c.rules = slices.DeleteFunc(c.rules, func(r *charRule) bool { return !kept[r.name] })
}

// joinSets makes one set of neighbouring alternatives that are sets, so that the
// characters of "a" | "b" | "c" can be one terminal.
func joinSets(e *charExpr) {
	if e.op != charChoice {
		return
	}
	var items []*charExpr
	for run := range runs(e.items, func(item *charExpr) bool { return item.op == charOne }) {
		if run[0].op == charOne {
			sets := lists.Map(run, func(item *charExpr) runeSet { return item.set })
			run = []*charExpr{{op: charOne, set: setOf(slices.Concat(sets...)), offset: run[0].offset}}
		}
		items = append(items, run...)
	}
	*e = *choiceOf(items...)
}

// declareClasses declares the terminals: a literal for one visible character, and
// otherwise a token that is named by its pattern.
func (c *charCompiler) declareClasses() {
	var sets []runeSet
	var offsets []int
	seen := map[string]bool{}
	for _, r := range c.rules {
		r.body.walk(joinSets)
		r.body.walk(func(e *charExpr) {
			if e.op == charOne && !seen[e.set.String()] {
				seen[e.set.String()] = true
				sets, offsets = append(sets, e.set), append(offsets, e.offset)
			}
		})
	}
	c.letters = newAlphabet(sets, func(n int) bool { return c.step(n, 0) })
	if c.failed() {
		return
	}
	firstUse := make([]int, len(c.letters.classes))
	for i, set := range slices.Backward(sets) {
		for _, class := range c.letters.classesOf(set) {
			firstUse[class] = offsets[i]
		}
	}
	for id, set := range c.letters.classes {
		const longest = 40
		name, class := set.String(), cfg.Token
		p := cfg.Pattern{Text: name, Origin: c.origin(firstUse[id])}
		switch r := set[0].lo; {
		case len(set) == 1 && r == set[0].hi && unicode.IsPrint(r) && c.names[string(r)] == 0:
			name, class = string(r), cfg.Literal
		case len(name) > longest:
			name = name[:longest] + "…]"
		}
		name = c.names.Fresh(name)
		c.terminals = append(c.terminals, name)
		c.declare(name, class, p)
	}
}

func (c *charCompiler) declareRules() {
	c.parts = 0
	c.nullable, c.nonEmpty = c.rulesThat(canBeEmpty), c.rulesThat(canBeNonEmpty)
	for i := 0; i < len(c.rules) && !c.failed(); i++ { // helpers join the list
		c.rule = c.rules[i]
		rule := spec.Rule{Name: c.name(c.rule.name, c.rule.offset)}
		for _, e := range c.rule.body.alternatives() {
			items := []cfg.Expr{cfg.Single(c.lower(e))}
			if items[0].Op == cfg.OneOf {
				items = items[0].Items
			}
			for _, item := range items {
				rule.Alts = append(rule.Alts, spec.Alt{Body: asBody(item), Origin: rule.Origin})
			}
		}
		c.Rules = append(c.Rules, rule)
		if c.rule.helps != "" {
			c.Inline = append(c.Inline, rule.Name)
		}
	}
}

func asBody(e cfg.Expr) []cfg.Expr {
	if e.Op == cfg.Seq {
		return e.Items
	}
	return []cfg.Expr{e}
}

// lower returns e as a sequence.
func (c *charCompiler) lower(e *charExpr) []cfg.Expr {
	if !c.spend(1, c.rule.offset) {
		return nil
	}
	switch e.op {
	case charOne:
		classes := c.letters.classesOf(e.set)
		c.spend(len(classes), c.rule.offset)
		return anyOf(lists.Map(classes, func(id classID) cfg.Expr { return ref(c.terminals[id]) }))
	case charRef:
		return []cfg.Expr{ref(e.name)}
	case charSeq:
		return slices.Concat(lists.Map(e.items, c.lower)...)
	case charChoice:
		var items []cfg.Expr
		for _, item := range e.items {
			if x := cfg.Single(c.lower(item)); x.Op == cfg.OneOf {
				items = append(items, x.Items...)
			} else {
				items = append(items, x)
			}
		}
		return anyOf(items)
	case charExcept:
		if rest := c.lessEmpty(e); rest != nil {
			return c.lower(rest)
		}
		c.fail(e.offset, "this exception leaves nothing to match; remove it")
		return nil
	}
	return c.lowerRepetition(e)
}

func anyOf(items []cfg.Expr) []cfg.Expr {
	if len(items) == 1 {
		return asBody(items[0])
	}
	return []cfg.Expr{{Op: cfg.OneOf, Items: items}}
}

// lowerRepetition writes out the rounds that are counted. Optional rounds nest, as
// in (x (x)?)?, which is unambiguous where x? x? is not.
func (c *charCompiler) lowerRepetition(e *charExpr) []cfg.Expr {
	const inOneRule = 8
	round, least, most := e.items[0], e.least, e.most
	if most == unbounded && canBeEmpty(round, c.nullable) { // which would be a cycle
		round, least = c.lessEmpty(round), 0
	}
	switch {
	case round == nil:
		return nil
	case max(least, most) > inOneRule && round.op != charRef:
		round = c.asRule(round)
	}
	var body []cfg.Expr
	for range least - 1 {
		body = append(body, c.lower(round)...)
	}
	last := c.lower(round)
	switch {
	case len(last) == 0:
		return nil
	case most == unbounded && least == 0:
		return []cfg.Expr{{Op: cfg.Many, Items: last}}
	case most == unbounded:
		return append(body, cfg.Expr{Op: cfg.Some, Items: last})
	case least == 0 && most == 1:
		return []cfg.Expr{{Op: cfg.Opt, Items: last}}
	case least > 0:
		body = append(body, last...)
	}
	var tail []cfg.Expr
	if most-least > inOneRule {
		tail = c.lower(c.asRule(repetitionOf(round, 0, most-least-inOneRule, e.offset)))
	}
	for range min(most-least, inOneRule) {
		tail = []cfg.Expr{{Op: cfg.Opt, Items: append(c.lower(round), tail...)}}
	}
	return append(body, tail...)
}

// asRule moves e to a helper, and returns a use of it.
func (c *charCompiler) asRule(e *charExpr) *charExpr {
	r := c.helper(c.rule.base(), c.rule.offset)
	r.body = e
	c.nullable[r.name], c.nonEmpty[r.name] = canBeEmpty(e, c.nullable), canBeNonEmpty(e, c.nonEmpty)
	return &charExpr{op: charRef, name: r.name}
}

// base returns the rule of the file that r is, or helps.
func (r *charRule) base() string { return cmp.Or(r.helps, r.name) }
