package spec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

func (c *compiler) declareRules() {
	alts := map[*cfg.Symbol]int{}
	for _, r := range c.spec.Rules {
		if s := c.declare(r.Text, cfg.Rule, r.Origin); s != nil {
			s.Display, s.Message = cmp.Or(r.Display, s.Display), cmp.Or(r.Message, s.Message)
			alts[s] += len(r.Alts)
		}
	}
	for _, s := range c.Symbols[c.Terminals:] {
		if alts[s] == 0 {
			c.fail(s.Origin, fmt.Sprintf("rule %s has no alternative; add one with Is", s.Name))
		}
	}
}

func (c *compiler) declareLevels() {
	c.levels, c.LevelOf = map[string]cfg.LevelID{}, make([]cfg.LevelID, c.Terminals)
	for _, level := range c.spec.Levels {
		level.Names = slices.Clone(level.Names)
		c.Levels = append(c.Levels, level)
		id := cfg.LevelID(len(c.Levels))
		if len(level.Names) == 0 {
			c.fail(level.Origin, "a precedence level needs at least one name")
		}
		for _, name := range level.Names {
			switch s := c.names[name]; {
			case c.levels[name] != 0:
				c.fail(level.Origin, fmt.Sprintf("%q already has the level declared at %s; remove one", name, c.Level(c.levels[name]).Origin))
				continue
			case s != nil && s.IsTerminal():
				c.LevelOf[s.ID] = id
			case s == nil && name == "error" && c.usesError:
				c.LevelOf[cfg.Error] = id
			case !c.precs[name] || name == "":
				msg := fmt.Sprintf("level name %q is neither a terminal nor used by Prec; ", name)
				if near, ok := cfg.Nearest(name, c.Symbols[:c.Terminals]); ok {
					msg += fmt.Sprintf("did you mean %q? If not, ", near)
				}
				c.fail(level.Origin, msg+"declare it with Keywords or Token, or remove it")
			}
			c.levels[name] = id
		}
	}
}

func (c *compiler) resolveRules() {
	for _, r := range c.spec.Rules {
		for _, a := range r.Alts {
			alt := &cfg.Alt{
				Body: c.resolveBody(a.Body, a.Origin, 0), Origin: a.Origin,
				Label: a.Label, Mistake: a.Mistake, Prefer: a.Prefer, PrecName: a.Prec, Prec: c.levels[a.Prec],
			}
			// As in yacc, a terminal with no level takes precedence away.
			if s := c.names[a.Prec]; a.Prec != "" && a.Prec != NoLevel && alt.Prec == 0 && (s == nil || !s.IsTerminal()) {
				c.fail(a.Origin, fmt.Sprintf("Prec(%q) names no level; declare it with Left, Right, NonAssoc or Precedence", a.Prec))
			}
			if a.Node != "" {
				alt.Node = c.resolve(Name{a.Node, a.Origin})
			}
			if alt.Node != nil && alt.Node.IsTerminal() {
				c.fail(a.Origin, fmt.Sprintf("a node is named after a rule, but %s is a terminal", alt.Node))
			}
			if rule := c.names[r.Text]; rule != nil {
				alt.Rule = rule.ID
				c.Alts = append(c.Alts, alt)
			}
		}
	}
}

func (c *compiler) resolveBody(body []cfg.Expr, at cfg.Origin, depth int) []cfg.Expr {
	if depth > MaxNesting && len(body) > 0 {
		c.problems = append(c.problems, &cfg.Problem{Origin: at, Err: TooDeep()})
		return nil
	}
	resolved := slices.Clone(body)
	for i := range resolved {
		e := &resolved[i]
		e.Items = c.resolveBody(e.Items, at, depth+1)
		switch {
		case e.Op == cfg.Ref && e.Sym == cfg.Error:
		case e.Op == cfg.Ref && e.Name == "$end":
			c.fail(at, `"$end" cannot stand in a body; remove it, since the whole input must match anyway`)
		case e.Op == cfg.Ref:
			if s := c.resolve(Name{e.Name, at}); s != nil {
				e.Sym = s.ID
			}
		case (e.Op == cfg.Field || e.Op == cfg.Action) && e.Name == "":
			c.fail(at, fmt.Sprintf("%s needs a name that is not empty", e.Op))
		case len(body[i].Items) == 0 && e.Op != cfg.Seq && e.Op != cfg.Action:
			c.fail(at, fmt.Sprintf("%s needs at least one item", e.Op))
		}
	}
	return resolved
}

// resolveLists resolves the declarations that list symbols.
func (c *compiler) resolveLists() {
	each := func(method string, names []Name, terminal bool, do func(*cfg.Symbol, Name)) {
		for _, n := range names {
			switch s := c.resolve(n); {
			case s == nil:
			case s.IsTerminal() == terminal:
				do(s, n)
			case terminal:
				c.fail(n.Origin, fmt.Sprintf("%s takes terminals, but %s is a rule", method, s))
			default:
				c.fail(n.Origin, fmt.Sprintf("%s takes rules, but %s is a terminal", method, s))
			}
		}
	}
	if s := c.names[c.spec.EndAlias]; s != nil {
		c.EndAlias = s.ID
	}
	c.Greedy, c.Sync = c.NewSet(), c.NewSet()
	each("Greedy", c.spec.Greedy, true, func(s *cfg.Symbol, _ Name) { c.Greedy.Add(s.ID) })
	each("Sync", c.spec.Sync, true, func(s *cfg.Symbol, _ Name) { c.Sync.Add(s.ID) })
	each("Inline", c.spec.Inline, false, func(s *cfg.Symbol, _ Name) { s.Inline = true })
	each("Collapse", c.spec.Collapse, false, func(s *cfg.Symbol, n Name) {
		if s.Collapse = true; s.Inline {
			c.fail(n.Origin, fmt.Sprintf("rule %s is given to both Inline and Collapse; choose one", s))
		}
	})
	each("Start", c.spec.Starts, false, func(s *cfg.Symbol, _ Name) {
		if !slices.Contains(c.Starts, s.ID) {
			c.Starts = append(c.Starts, s.ID)
		}
	})
	if len(c.Starts) == 0 && len(c.Alts) > 0 {
		c.Starts = []cfg.Sym{c.Alts[0].Rule}
	}
	if len(c.spec.Rules) == 0 {
		c.problems = append(c.problems, errNoRules)
	}
}
