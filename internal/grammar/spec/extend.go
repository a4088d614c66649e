package spec

import (
	"fmt"
	"slices"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Placement says where a precedence level goes, if not above all before it.
type Placement struct {
	Relation Relation
	Anchor   Name // a name in an earlier level
}

// A Relation is how a level stands to another.
type Relation uint8

// The relations, named as the builder's methods are.
const (
	Above Relation = iota
	Below
	Beside
)

func (r Relation) String() string { return [...]string{"Above", "Below", "Beside"}[r] }

// flatten sets c.spec to a copy of s that needs no Base, Placements or Replaces.
// The terminals of the base are declared at once, in their old order, so that its
// lexicon holds as it is. The rest goes back to names, since rules get new IDs.
func (c *compiler) flatten(s *Spec) {
	flat := *s
	c.spec = &flat
	var levels []cfg.Level
	if s.Base != nil {
		c.inheritTerminals(s.Base)
		flat.inheritRules(s.Base)
		levels = slices.Clone(s.Base.Levels)
	}
	for _, level := range levels {
		for _, name := range level.Names {
			c.precs[name] = true // even if the alternative that used it is replaced
		}
	}
	for i, level := range s.Levels {
		if p, ok := s.Placements[i]; ok {
			levels = c.place(levels, level, p)
		} else {
			levels = append(levels, level)
		}
	}
	flat.Levels, flat.Rules = levels, c.replace(flat.Rules)
}

func (c *compiler) inheritTerminals(base *cfg.Grammar) {
	for _, old := range base.Symbols[cfg.Error+1 : base.Terminals] {
		s := *old
		c.Symbols, c.names[s.Name] = append(c.Symbols, &s), &s
	}
	c.EndAlias = base.EndAlias
	*c.Lexicon = *base.Lexicon
	c.Lexicon.Patterns = nil
	for _, old := range base.Lexicon.Patterns {
		p := *old
		p.AnyCase = p.AnyCase || p.IsLiteral() && c.spec.IgnoreCase
		c.Lexicon.Patterns = append(c.Lexicon.Patterns, &p)
	}
	c.spec.IgnoreCase = c.spec.IgnoreCase || base.Lexicon.IgnoreCase
}

// inheritRules adds what base declares of its rules. Where only one of two
// declarations can hold, such as the default start, that of s does.
func (s *Spec) inheritRules(base *cfg.Grammar) {
	nameOf := func(x cfg.Sym) Name { return Name{base.Symbols[x].Name, base.Symbols[x].Origin} }
	with := func(list []Name, x cfg.Sym) []Name { return append(slices.Clip(list), nameOf(x)) }

	var rules []Rule
	for _, x := range base.Rules() {
		rule := base.Symbols[x]
		rules = append(rules, Rule{Name: nameOf(x), Display: rule.Display, Message: rule.Message})
		isRule := func(n Name) bool { return n.Text == rule.Name }
		if rule.Inline && !slices.ContainsFunc(s.Collapse, isRule) {
			s.Inline = with(s.Inline, x)
		}
		if rule.Collapse && !slices.ContainsFunc(s.Inline, isRule) {
			s.Collapse = with(s.Collapse, x)
		}
	}
	for _, a := range base.Alts {
		rules = append(rules, Rule{Name: nameOf(a.Rule), Alts: []Alt{{
			Body: unresolve(base, a.Body), Origin: a.Origin,
			Label: a.Label, Prec: a.PrecName, Mistake: a.Mistake, Prefer: a.Prefer,
		}}})
		if a.Node != nil {
			rules[len(rules)-1].Alts[0].Node = a.Node.Name
		}
	}
	s.Rules, s.Ordered = append(rules, s.Rules...), s.Ordered || base.Ordered
	s.Warnings = slices.Concat(base.Warnings, s.Warnings)
	for _, x := range base.Starts {
		s.Starts = with(s.Starts, x)
	}
	for t := range base.Greedy.All() {
		s.Greedy = with(s.Greedy, t)
	}
	for t := range base.Sync.All() {
		s.Sync = with(s.Sync, t)
	}
}

// unresolve returns a body of g with names in place of its symbols.
func unresolve(g *cfg.Grammar, body []cfg.Expr) []cfg.Expr {
	body = slices.Clone(body)
	for i, e := range body {
		body[i].Items = unresolve(g, e.Items)
		if e.Op == cfg.Ref && e.Sym != cfg.Error {
			body[i] = cfg.Expr{Op: cfg.Ref, Name: g.Symbols[e.Sym].Name}
		}
	}
	return body
}

// replace returns rules without the alternatives that are replaced. The new ones
// stand where the first of the old did, so the order of the rules stays.
func (c *compiler) replace(rules []Rule) []Rule {
	rules = slices.Clone(rules)
	for i, r := range rules {
		if !r.Replaces {
			continue
		}
		if !slices.ContainsFunc(rules[:i], func(old Rule) bool { return old.Text == r.Text }) {
			names := make([]string, i)
			for k, old := range rules[:i] {
				names[k] = old.Text
			}
			c.fail(r.Origin, fmt.Sprintf("Replace(%q) names no earlier rule; %suse Rule for a new one", r.Text, suggest(r.Text, names)))
		}
		for k, old := range rules[:i] {
			if old.Text == r.Text && len(old.Alts) > 0 {
				rules[k].Alts, rules[i].Alts = rules[i].Alts, nil
			}
		}
	}
	return rules
}

// place returns levels with one more, where p says.
func (c *compiler) place(levels []cfg.Level, level cfg.Level, p Placement) []cfg.Level {
	anchor := p.Anchor.Text
	switch i := slices.IndexFunc(levels, func(l cfg.Level) bool { return slices.Contains(l.Names, anchor) }); {
	case i < 0:
		var names []string
		for _, l := range levels {
			names = append(names, l.Names...)
		}
		c.fail(p.Anchor.Origin, fmt.Sprintf("%v(%q) names no earlier precedence level; %sdeclare that level first", p.Relation, anchor, suggest(anchor, names)))
	case p.Relation == Above:
		return slices.Insert(levels, i+1, level)
	case p.Relation == Below:
		return slices.Insert(levels, i, level)
	case levels[i].Assoc != level.Assoc:
		c.fail(p.Anchor.Origin, fmt.Sprintf("the level of %q is declared by %v at %s; declare this one so too, or put it Above or Below",
			anchor, levels[i].Assoc, levels[i].Origin))
	case len(level.Names) > 0:
		// A mistake in the merged level can only be in the new names.
		levels[i].Names, levels[i].Origin = slices.Concat(levels[i].Names, level.Names), level.Origin
		return levels
	}
	return append(levels, level)
}

// suggest asks whether one of names was meant, if any is near.
func suggest(name string, names []string) string {
	if near, ok := text.Nearest(name, slices.Values(names)); ok {
		return fmt.Sprintf("did you mean %q? If not, ", near)
	}
	return ""
}
