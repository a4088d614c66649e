package spec

import (
	"fmt"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// declareTerminator declares a terminator that is neither declared nor punctuation.
func (c *compiler) declareTerminator() {
	for _, names := range c.spec.Terminators {
		if n := names[0]; c.names[n.Text] == nil && !IsPunctuation(n.Text) {
			c.declare(n.Text, cfg.External, n.Origin)
		}
	}
}

// resolveTerminator adds the declared terminator to any that the base has.
func (c *compiler) resolveTerminator() {
	var t cfg.Terminator
	if old := c.Lexicon.Terminator; old != nil {
		t = *old
	}
	for _, names := range c.spec.Terminators {
		syms, at := c.resolveTokens(names), names[0].Origin
		switch {
		case syms == nil:
			return
		case t.Sym == cfg.End:
			t = cfg.Terminator{Sym: syms[0], After: syms[1:], Origin: at}
		case t.Sym != syms[0]:
			c.fail(at, fmt.Sprintf("the terminator is already %s, declared at %s; a grammar has only one", c.Symbols[t.Sym], t.Origin))
		case len(t.After) == 0 || len(syms) == 1:
			t.After = nil
		default:
			t.After = slices.Concat(t.After, syms[1:])
		}
	}
	for _, names := range c.spec.Joined {
		switch at := names[0].Origin; {
		case t.Sym == cfg.End:
			c.fail(at, "JoinLines says where no terminator is supplied, but there is none; declare one with Terminator")
		case len(names)%2 != 0:
			c.fail(at, `JoinLines takes brackets in pairs; give each opener its closer, as in "(", ")"`)
		default:
			for pair := range slices.Chunk(c.resolveTokens(names), 2) {
				t.Joined = append(slices.Clip(t.Joined), cfg.Bracket{Open: pair[0], Close: pair[1]})
			}
		}
	}
	if t.Sym == cfg.End {
		return
	}
	if c.Lexicon.Indent != nil {
		c.fail(t.Origin, "Indentation already supplies a terminal at the end of each line; remove it or Terminator")
	}
	c.Lexicon.Terminator = &t
}

// resolveTokens returns the terminals with the given names, or nil if one is none.
func (c *compiler) resolveTokens(names []Name) []cfg.Sym {
	var syms []cfg.Sym
	for _, n := range names {
		switch s := c.resolve(n); {
		case s == nil:
		case s.Class == cfg.Special || !s.IsTerminal():
			c.fail(n.Origin, fmt.Sprintf("%s is not a token, and the lexer sees only tokens; name one", n.Text))
		default:
			syms = append(syms, s.ID)
		}
	}
	if len(syms) < len(names) {
		return nil
	}
	return syms
}

// resolveInherits gives each pattern its heirs. A mode does not inherit a terminal
// that it declares itself, nor a Skip that it repeats.
func (c *compiler) resolveInherits() {
	l := c.Lexicon
	if l.Inherits = slices.Concat(l.Inherits, c.spec.Inherits); len(l.Inherits) == 0 {
		return
	}
	type declaration struct {
		mode, skip string
		sym        cfg.Sym
	}
	declarationOf := func(p *cfg.Pattern, mode string) declaration {
		if p.Sym == cfg.NoSym {
			return declaration{mode, p.Text, p.Sym}
		}
		return declaration{mode, "", p.Sym}
	}
	own, modes := map[declaration]bool{}, []string{cfg.DefaultMode}
	for _, p := range l.Patterns {
		for _, mode := range p.OwnModes() {
			own[declarationOf(p, mode)] = true
		}
		modes = append(modes, p.Modes...)
	}
	for _, p := range l.Patterns {
		all := slices.Clone(p.OwnModes())
		for i := 0; i < len(all); i++ { // the list grows
			for _, in := range l.Inherits {
				if in.From == all[i] && !own[declarationOf(p, in.Mode)] && !slices.Contains(all, in.Mode) {
					all = append(all, in.Mode)
				}
			}
		}
		p.Heirs = all[len(p.OwnModes()):]
	}
	for _, in := range l.Inherits {
		modes = append(modes, in.Mode)
	}
	for _, in := range l.Inherits {
		switch {
		case in.Mode == "" || in.Mode == in.From:
			c.fail(in.Origin, "Inherit takes the name of a mode, and then of another whose tokens it gets")
		case !slices.Contains(modes, in.From):
			c.fail(in.Origin, fmt.Sprintf("mode %q has no tokens to inherit; %sput some there with In", in.From, suggest(in.From, modes)))
		}
	}
}

// favourLiterals puts first the literals that are added to a base whose order alone
// breaks ties. A new keyword would otherwise never win against the base's names.
func (c *compiler) favourLiterals() {
	if c.spec.Base == nil || !c.Lexicon.ANTLR {
		return
	}
	var added, rest []*cfg.Pattern
	for _, p := range c.Lexicon.Patterns {
		if p.IsLiteral() && !c.spec.Base.IsTerminal(p.Sym) {
			added = append(added, p)
		} else {
			rest = append(rest, p)
		}
	}
	c.Lexicon.Patterns = slices.Concat(added, rest)
}
