package spec

import (
	"fmt"
	"regexp/syntax"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

func (c *compiler) declareTerminals() {
	patterns := map[cfg.Sym][]*cfg.Pattern{}
	for _, p := range c.Lexicon.Patterns {
		patterns[p.Sym] = append(patterns[p.Sym], p)
	}
	c.Lexicon.Bytes = c.Lexicon.Bytes || c.spec.Bytes
	c.Lexicon.IgnoreCase = c.spec.IgnoreCase
	c.Lexicon.ANTLR = c.Lexicon.ANTLR || c.spec.ANTLRLexer
	for _, t := range c.spec.Terminals {
		p := t.Pattern
		p.Sym, p.Modes = cfg.NoSym, slices.Clone(p.Modes)
		what := "skipped text"
		if !t.Skip {
			s := c.declare(t.Name, t.Class, p.Origin)
			if s == nil {
				continue
			}
			if p.Display != "" {
				s.Display = p.Display
			}
			if t.Class == cfg.External {
				continue
			}
			p.Sym, what = s.ID, fmt.Sprintf("%s %q", classNames[t.Class], t.Name)
			if !c.Lexicon.ANTLR && slices.ContainsFunc(patterns[s.ID], func(old *cfg.Pattern) bool { return repeats(&p, old, t.Class) }) {
				c.fail(p.Origin, fmt.Sprintf("%s is already declared at %s; remove or rename one, or give them different modes", what, s.Origin))
			}
			patterns[s.ID] = append(patterns[s.ID], &p)
		}
		if t.Class == cfg.Literal {
			p.Text, p.AnyCase = t.Name, p.AnyCase || c.spec.IgnoreCase
		} else {
			c.parsePattern(&p, what)
		}
		c.Lexicon.Patterns = append(c.Lexicon.Patterns, &p)
	}
	c.declareIndent()
	c.declareTerminator()
}

// repeats reports whether p matches just what an older pattern of its terminal does,
// in one of its modes.
func repeats(p, old *cfg.Pattern, class cfg.Class) bool {
	return (class == cfg.Literal || p.Text == old.Text) &&
		p.FollowedBy == old.FollowedBy && p.NotFollowedBy == old.NotFollowedBy &&
		slices.ContainsFunc(p.OwnModes(), func(m string) bool { return slices.Contains(old.OwnModes(), m) })
}

func (c *compiler) parsePattern(p *cfg.Pattern, what string) {
	flags := syntax.Perl
	if p.AnyCase {
		flags |= syntax.FoldCase
	}
	var err error
	if p.Syntax, err = syntax.Parse(p.Text, flags); err != nil {
		c.fail(p.Origin, fmt.Sprintf("bad pattern for %s: %v; patterns use the syntax of package regexp", what, err))
	}
}

func (c *compiler) declareIndent() {
	if old := c.Lexicon.Indent; old != nil && len(c.spec.Indent) > 0 {
		c.fail(c.spec.Indent[0].Origin, fmt.Sprintf("Indentation is already declared at %s; remove one", old.Origin))
	}
	var syms []cfg.Sym
	for _, n := range c.spec.Indent {
		switch s := c.declare(n.Text, cfg.External, n.Origin); {
		case s == nil:
		case slices.Contains(syms, s.ID):
			c.fail(n.Origin, fmt.Sprintf("Indentation names %q twice; it needs three different terminals", n.Text))
		default:
			syms = append(syms, s.ID)
		}
	}
	if len(syms) == 3 {
		c.Lexicon.Indent = &cfg.Indent{Newline: syms[0], Indent: syms[1], Dedent: syms[2], Origin: c.spec.Indent[0].Origin}
	}
}

// declareLiterals declares the punctuation that is used but not declared.
func (c *compiler) declareLiterals() {
	rules := map[string]bool{}
	for _, r := range c.spec.Rules {
		rules[r.Text] = true
	}
	use := func(name string, at cfg.Origin) {
		if IsPunctuation(name) && c.names[name] == nil && !rules[name] {
			s := c.declare(name, cfg.Literal, at)
			c.Lexicon.Patterns = append(c.Lexicon.Patterns, &cfg.Pattern{Sym: s.ID, Text: name, Origin: at})
		}
	}
	for _, r := range c.spec.Rules {
		for _, a := range r.Alts {
			c.precs[a.Prec] = true
			for e := range cfg.Walk(a.Body) {
				if e.Op == cfg.Ref {
					use(e.Name, a.Origin)
					c.usesError = c.usesError || e.Sym == cfg.Error
				}
			}
		}
	}
	for _, level := range c.spec.Levels {
		for _, name := range level.Names {
			if !c.precs[name] {
				use(name, level.Origin)
			}
		}
	}
	for _, n := range slices.Concat(c.spec.Greedy, c.spec.Sync, slices.Concat(c.spec.Terminators...)) {
		use(n.Text, n.Origin)
	}
}
