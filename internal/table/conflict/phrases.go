package conflict

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// choice says what one side of an example does at the point of choice.
func (g *Group) choice(e *Example, side int) string {
	id := e.Prods[side]
	if id == cfg.NoProd {
		return "the input is complete"
	}
	p, rule, alt := g.BNF.Prods[id], g.ruleOf(id), g.showAlt(e.owners[side])
	switch op := rule.Operator; {
	case g.Table == nil:
		return g.prediction(p, rule, alt)
	case g.Kind == ShiftReduce && side == 1:
		return alt + " takes the " + g.name(g.Lookahead[0])
	case op != nil && op.Op == cfg.Action:
		return g.show(*op) + " runs, in " + alt
	case op != nil:
		return "a round of " + g.loop(op, e.owners[side]) + " ends, in " + alt
	case len(p.Body) == 0 && rule.Class == cfg.Rule:
		return "an empty " + rule.Name + " stands here"
	}
	return alt + " ends"
}

// prediction says what an LL parser commits to by choosing p.
func (g *Group) prediction(p *cfg.Prod, rule *cfg.Symbol, alt string) string {
	op, empty := rule.Operator, len(p.Body) == 0
	switch {
	case rule.Class == cfg.Derived && empty:
		return "to end " + g.written.Symbols[p.Alt.Written().Rule].Name
	case rule.Class == cfg.Derived:
		return "to go on with " + alt
	case op == nil:
		return "to take " + alt
	case op.Op == cfg.OneOf:
		i := slices.IndexFunc(g.BNF.ByRule[p.Rule], func(id cfg.ProdID) bool { return g.BNF.Prods[id] == p })
		return "to take " + g.show(op.Items[i]) + " in " + g.show(*op)
	case op.Op == cfg.Opt && empty:
		return "to skip " + g.show(*op)
	case op.Op == cfg.Opt:
		return "to enter " + g.show(*op)
	case empty:
		return "to leave " + g.show(*op)
	}
	return "to go on with " + g.show(*op)
}

// loop prints a loop as it is written in a. Many and Some share a helper, as do
// List and TrailingList, so op may be another alternative's.
func (g *Group) loop(op *cfg.Expr, a *cfg.Alt) string {
	for e := range cfg.Walk(a.Body) {
		if e.Op.IsLoop() && g.show(e.Items...) == g.show(op.Items...) {
			return g.show(*e)
		}
	}
	return g.show(*op)
}

// show prints a body without its fields, which play no part in a conflict.
func show(d *cfg.Decls, body ...cfg.Expr) string { return d.Format(withoutFields(body)...) }

func showAlt(d *cfg.Decls, a *cfg.Alt) string {
	return d.Symbols[a.Rule].Name + " → " + show(d, a.Body...)
}

func (c *Conflict) show(body ...cfg.Expr) string { return show(&c.BNF.Written().Decls, body...) }

func (c *Conflict) showAlt(a *cfg.Alt) string { return showAlt(&c.BNF.Written().Decls, a) }

// phrase prints a sequence of symbols, of which it may leave out the middle.
func (c *Conflict) phrase(symbols []cfg.Sym) string {
	const most = 40
	names := make([]string, len(symbols))
	for i, x := range symbols {
		names[i] = c.name(x)
	}
	if len(names) > most {
		names = slices.Replace(names, most/2, len(names)-most/2, elided)
	}
	return strings.Join(names, " ")
}

// name returns what messages call a symbol of the user's, or an operator.
func (c *Conflict) name(x cfg.Sym) string {
	if x == cfg.End {
		return "the end of the input"
	}
	if op := c.BNF.Symbols[x].Operator; op != nil {
		return c.show(*op)
	}
	return c.BNF.Symbols[x].String()
}

// String describes c in one line.
func (c *Conflict) String() string {
	s := strings.TrimPrefix(count([]*Conflict{c}), "1 ")
	if len(c.Lookahead) > 0 {
		s += " on " + c.lookahead()
	}
	var alts []string
	for _, p := range c.culprits() {
		alts = append(alts, c.showAlt(c.alt(p))+" ("+c.alt(p).Origin.String()+")")
	}
	return s + " in " + some(distinct(alts), "and")
}

func (c *Conflict) lookahead() string {
	if len(c.Lookahead) == 1 {
		return c.name(c.Lookahead[0])
	}
	return c.BNF.FormatSyms(c.Lookahead)
}

// count says how many conflicts of each kind there are.
func count(all []*Conflict) string {
	var counts [Cycle + 1]int
	for _, c := range all {
		counts[c.Kind]++
	}
	var parts []string
	for kind, n := range counts {
		if n > 0 {
			parts = append(parts, strconv.Itoa(n)+" "+Kind(kind).String())
		}
	}
	if len(all) == 1 {
		return parts[0] + " conflict"
	}
	return text.List(parts, "and") + " conflicts"
}

// some lists the first few names.
func some(names []string, conjunction string) string {
	if len(names) > maxNames {
		names = append(slices.Clip(names[:maxNames-2]), text.Count(len(names)-maxNames+2, "other"))
	}
	return text.List(names, conjunction)
}

func distinct[T comparable](all []T) []T {
	seen := map[T]bool{}
	return slices.DeleteFunc(all, func(x T) bool {
		repeated := seen[x]
		seen[x] = true
		return repeated
	})
}

// wrap breaks a paragraph into lines that hang from a label.
func wrap(label, paragraph string) []string {
	words := strings.Split(paragraph, " ")
	lines := []string{label + words[0]}
	for _, word := range words[1:] {
		if last := &lines[len(lines)-1]; width(*last)+width(word) < lineWidth {
			*last += " " + word
		} else {
			lines = append(lines, strings.Repeat(" ", width(label))+word)
		}
	}
	return lines
}
