package conflict

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// unresolved is why precedence does not resolve some conflicts.
type unresolved struct {
	terminals []cfg.Sym  // that have no level
	alts      []*cfg.Alt // that have none, and no terminal to take one from
	tied      []cfg.Sym  // whose level has no associativity
	prec      bool       // some alternative has a level from Prec, and its rival has none
}

func (g *Group) unresolved() unresolved {
	var u unresolved
	for _, c := range g.all {
		t := c.Lookahead[0]
		level := c.BNF.LevelOf[t]
		if level == 0 {
			u.terminals = append(u.terminals, t)
		}
		for _, p := range c.endings(g.cause.rule) {
			switch {
			case p.Prec == 0:
				if last, ok := c.lastTerminal(p); ok && c.BNF.LevelOf[last] == 0 {
					u.terminals = append(u.terminals, last)
				} else {
					u.alts = append(u.alts, p.Alt.Written())
				}
			case p.Prec == level:
				u.tied = append(u.tied, t)
			case level == 0:
				u.prec = u.prec || p.Alt.Written().PrecName != ""
			}
		}
	}
	slices.Sort(u.terminals)
	return unresolved{slices.Compact(u.terminals), distinct(u.alts), distinct(u.tied), u.prec}
}

// endings returns the productions that could end where an operator of rule comes
// next. An LL table has them no longer, so they are found as they were written.
func (c *Conflict) endings(rule cfg.Sym) []*cfg.Prod {
	var prods []*cfg.Prod
	for _, id := range c.Prods[:c.Reductions] {
		prods = append(prods, c.BNF.Prods[id])
	}
	if c.Table == nil {
		b := c.BNF.Written().BottomUp()
		for _, id := range b.ByRule[rule] {
			if p := b.Prods[id]; len(p.Body) > 1 && p.Body[len(p.Body)-1] == rule {
				prods = append(prods, p)
			}
		}
	}
	return prods
}

func (c *Conflict) lastTerminal(p *cfg.Prod) (cfg.Sym, bool) {
	for _, x := range slices.Backward(p.Body) {
		if c.BNF.IsTerminal(x) {
			return x, true
		}
	}
	return cfg.NoSym, false
}

// giveLevels is the fix for operators, if it works with each new level Left and
// above the one before.
func (g *Group) giveLevels() (string, bool) {
	u, prec := g.unresolved(), g.spell("Prec", "%prec")
	assocs := g.spell("Left, Right or NonAssoc", "%left, %right or %nonassoc")
	e := g.edit()
	fix := g.juxtaposition(&u, e)
	for _, t := range u.terminals {
		e.left(t)
	}
	for _, a := range u.alts {
		e.prec(a, e.left())
	}
	for _, t := range u.tied {
		e.Level(e.LevelOf[t]).Assoc = cfg.Left
	}
	trial := g.try(e)
	if !trial.fixed {
		return "", false
	}
	switch n := len(u.terminals); {
	case n == 1:
		fix = append(fix, fmt.Sprintf("Give %s a precedence level with %s, such as %s.", g.names(u.terminals), assocs, g.levels(u.terminals)))
	case n > 1:
		fix = append(fix, fmt.Sprintf("Give %s precedence levels with %s, the loosest first, such as %s. Operators that bind alike share a level.",
			g.names(u.terminals), assocs, g.levels(u.terminals[:2])))
	}
	if u.prec && len(u.terminals) > 0 {
		fix = append(fix, prec+" is not enough: an alternative's level is compared with that of the next token, so the operators need levels too.")
	}
	if len(u.alts) > 0 {
		var alts []string
		for _, a := range u.alts {
			alts = append(alts, g.showAlt(a))
		}
		fix = append(fix, fmt.Sprintf("There is no terminal to lend a level to %s: give it one with %s, "+
			"or write the operators in the alternative itself%s.", some(alts, "or"), prec, g.spell(", with OneOf", "")))
	}
	if len(u.tied) > 0 {
		fix = append(fix, fmt.Sprintf("The level of %s does not say how equals group: declare it with %s in place of %s.",
			g.names(u.tied), assocs, g.spell("Precedence", "%precedence")))
	}
	if trial.loses {
		fix = append(fix, fmt.Sprintf("Choose with care: with %s for each, in this order, the parser would reject %s.",
			g.spell("Left", "%left"), g.sentence(trial.lost)))
	}
	return strings.Join(fix, " "), true
}

// juxtaposition is the fix for an alternative such as E → E E. It makes that
// edit, and takes what it resolves out of u. The operator there is whatever can
// start an operand.
func (g *Group) juxtaposition(u *unresolved, e *edit) []string {
	b, rule := g.written.BottomUp(), g.cause.rule
	i := slices.IndexFunc(b.ByRule[rule], func(id cfg.ProdID) bool { return slices.Equal(b.Prods[id].Body, []cfg.Sym{rule, rule}) })
	if i < 0 {
		return nil
	}
	alt, starts := b.Prods[b.ByRule[rule][i]].Alt, b.Sets().First[rule].Has
	openers := slices.DeleteFunc(slices.Clone(u.terminals), func(t cfg.Sym) bool { return !starts(t) })
	if len(openers) == 0 {
		return nil
	}
	u.terminals = slices.DeleteFunc(u.terminals, starts)
	u.alts = slices.DeleteFunc(u.alts, func(a *cfg.Alt) bool { return a == alt })
	why := fmt.Sprintf("Where one %s follows another, the token that starts the second acts as the operator.", g.written.Symbols[rule])
	if alt.PrecName != "" {
		for _, t := range openers {
			e.LevelOf[t] = alt.Prec
		}
		return []string{why, fmt.Sprintf("Add %s to the level of %q.", g.names(openers), alt.PrecName)}
	}
	e.prec(alt, e.left(openers...))
	return []string{why, fmt.Sprintf("Declare one level for all such tokens, %s, and give it to %s with %s.",
		g.call("Left", openers...), g.showAlt(alt), g.call("Prec", openers[0]))}
}

func (g *Group) names(symbols []cfg.Sym) string {
	names := make([]string, len(symbols))
	for i, x := range symbols {
		names[i] = g.name(x)
	}
	return some(names, "and")
}

// levels declares a level for each terminal.
func (g *Group) levels(terminals []cfg.Sym) string {
	var calls []string
	for _, t := range terminals {
		calls = append(calls, g.call("Left", t))
	}
	return strings.Join(calls, g.spell(".", " and then "))
}

// call prints a call of the builder on some terminals, or its directive.
func (g *Group) call(method string, terminals ...cfg.Sym) string {
	var args []string
	for _, t := range terminals[:min(len(terminals), maxNames)] {
		args = append(args, g.spell(strconv.Quote(g.BNF.Symbols[t].Name), g.name(t)))
	}
	if len(terminals) > maxNames {
		args = append(args, elided)
	}
	return g.spell(method+"("+strings.Join(args, ", ")+")", "%"+strings.ToLower(method)+" "+strings.Join(args, " "))
}
