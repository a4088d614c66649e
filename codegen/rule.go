package codegen

import (
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A place is what comes after a piece of code, up to the end of its function.
type place struct {
	outlook
	last bool // nothing does
}

// function writes the function of a rule.
func (w *writer) function(rule cfg.Sym, alts []*cfg.Alt) {
	w.rule, w.hinted, w.mixed = rule, false, false
	w.comment(alts)
	start := w.lines
	w.linef("func %s(p *descent.Parser) {", w.names[rule])
	w.linef("defer p.Enter().Leave()")
	message := w.message(alts[0])
	w.mixed = slices.ContainsFunc(alts, func(a *cfg.Alt) bool { return w.message(a) != message })
	if w.hinted = w.mixed || message != ""; !w.mixed && message != "" {
		w.linef("p.Hint(%q)", message)
	}
	w.choose(rule, place{w.outlook(nil), true})
	w.linef("}\n")
	w.longest = max(w.longest, w.lines-start)
}

func (w *writer) comment(alts []*cfg.Alt) {
	name := text.Escape(w.Symbols[w.rule].Name)
	w.linef("// %s parses\n//", w.names[w.rule])
	lead := name + " →"
	for _, a := range alts {
		body := w.Format(a.Body...)
		if a.Script == nil && a.Label != "" {
			body += "  (" + a.Label + ")"
		}
		w.linef("//\t%s %s", lead, text.Escape(body))
		lead = strings.Repeat(" ", text.Width(name)) + " |"
	}
}

func (w *writer) message(a *cfg.Alt) string { return w.Symbols[a.Written().Rule].Message }

// choose writes the code that chooses a production of x and parses it. One that
// ends in x again goes round a loop.
func (w *writer) choose(x cfg.Sym, at place) {
	c := w.choice(x)
	loops := slices.ContainsFunc(c.arms, func(a arm) bool { return tail(a.Prod) == x })
	switch {
	case len(c.arms) == 0:
		w.hold(c.otherwise)
		if !w.loop(c, at) {
			w.otherwise(c, at)
		}
	case c.otherwise == nil && !slices.ContainsFunc(c.arms, w.isMoreThanToken):
		w.linef("%s", w.test("Match", c, at))
	case len(c.arms) == 1 && loops:
		w.linef("for %s {", w.test("At", c, at))
		w.arm(c.arms[0].Prod, at)
		w.linef("}")
		w.otherwise(c, at)
	case loops:
		w.linef("for {")
		w.cases(c, at, "return")
		w.linef("}")
	case len(c.arms) == 1 && c.otherwise != nil:
		w.linef("if %s {", w.test("At", c, at))
		w.arm(c.arms[0].Prod, at)
		if !idle(c) {
			w.linef("} else {")
			w.otherwise(c, at)
		}
		w.linef("}")
	default:
		w.cases(c, at, "")
	}
}

func (w *writer) isMoreThanToken(a arm) bool {
	return len(steps(a.Prod)) != 1 || len(a.Body) != 1 || !w.IsTerminal(a.Body[0])
}

// cases writes a switch. In a loop, leave ends the cases that do not go round.
func (w *writer) cases(c *choice, at place, leave string) {
	w.linef("switch %s {", w.test("Peek", c, at))
	for _, a := range c.arms {
		w.linef("case %s:", w.list(a.on))
		if w.arm(a.Prod, at); leave != "" && tail(a.Prod) != a.Rule {
			w.linef("%s", leave)
		}
	}
	if leave != "" || !idle(c) {
		w.linef("default:")
		if w.otherwise(c, at); leave != "" && c.otherwise != nil {
			w.linef("%s", leave)
		}
	}
	w.linef("}")
}

// idle reports whether there is nothing to do when no arm is chosen.
func idle(c *choice) bool {
	return c.otherwise != nil && len(steps(c.otherwise)) == 0 && c.forbidden.Empty()
}

func (w *writer) otherwise(c *choice, at place) {
	if c.otherwise == nil {
		w.linef("p.Fail()")
		return
	}
	w.forbid(c)
	w.arm(c.otherwise, at)
}

func (w *writer) forbid(c *choice) {
	if !c.forbidden.Empty() {
		w.linef("p.Forbid(%s)", w.arguments("forbid", c.forbidden, false))
	}
}

// hold is for an operator that needs no test. Package ll waits for a token that
// fits all the same, which shows if an action could come before the next symbol.
func (w *writer) hold(prod *cfg.Prod) {
	isAction := func(op *cfg.Op) bool { return op.Code == cfg.Act }
	if prod != nil && w.isOperator(prod.Rule) && (len(prod.Body) == 0 || slices.ContainsFunc(prod.Script[0], isAction)) {
		w.linef("p.Hold()")
	}
}

func (w *writer) arm(prod *cfg.Prod, at place) {
	if w.mixed && prod.Rule == w.rule && len(prod.Body) > 0 {
		w.linef("p.Hint(%q)", w.message(prod.Alt))
	}
	if tail(prod) == prod.Rule {
		w.sequence(round(prod), w.before(prod.Rule, at))
	} else {
		w.sequence(steps(prod), at)
	}
}

// before returns the place before x, given the one after it.
func (w *writer) before(x cfg.Sym, at place) place {
	return place{outlook: w.outlookOf(x).then(at.outlook)}
}

func (w *writer) sequence(all []step, at place) {
	after := make([]place, len(all))
	for i, s := range slices.Backward(all) {
		if after[i], at.last = at, false; s.op == nil && !w.sensitive.Empty() {
			at = w.before(s.sym, at)
		}
	}
	for i, s := range all {
		switch {
		case w.full():
		case s.op != nil:
			w.linef("p.Do(%s)", w.op(s.op))
		case s.sym == cfg.Error:
			w.linef("p.Fail() // only recovery matches gram.Error")
		case w.IsTerminal(s.sym):
			w.linef("p.Match(%s)", w.names[s.sym])
		case w.isOperator(s.sym):
			w.choose(s.sym, after[i])
		default:
			w.call(s.sym, after[i])
		}
	}
}

func (w *writer) call(rule cfg.Sym, at place) {
	if at.last && w.hinted {
		w.linef(`p.Hint("")`)
	}
	if p := w.parser(at.outlook); at.last && w.cycle[rule] != 0 && w.cycle[rule] == w.cycle[w.rule] {
		w.linef("%s.Jump(%s)", p, w.names[rule])
	} else {
		w.linef("%s(%s)", w.names[rule], p)
	}
}

// test returns a call of the given method with the terminals of all c's arms.
func (w *writer) test(method string, c *choice, at place) string {
	on, p := w.NewSet(), "p"
	for _, a := range c.arms {
		on.Union(a.on)
	}
	if c.otherwise != nil && !w.sensitive.Empty() {
		p = w.parser(w.ahead(steps(c.otherwise), at.outlook))
	}
	return p + "." + method + "(" + w.arguments("first", on, false) + ")"
}

// parser returns an expression for the parser that first tells it which soft
// keywords and contextual tokens can come, if any can.
func (w *writer) parser(next outlook) string {
	takes, outer := slices.Clone(next.takes), next.passes.Meets(w.sensitive)
	if takes.Intersect(w.sensitive); takes.Empty() && !outer {
		return "p"
	}
	return "p.Before(" + w.arguments("within", takes, outer) + ")"
}
