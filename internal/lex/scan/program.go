// Package scan turns text into tokens, as the lexicon of a grammar says.
//
// A [Program] is a compiled lexicon, and a [Lexer] is one run of it.
package scan

import (
	"errors"
	"io"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
)

// A Program is a compiled lexicon. It is immutable and safe for concurrent use.
type Program struct {
	symbols []*cfg.Symbol
	rules   []rule // by dfa.RuleID: the literals, and then the patterns; but see promote
	modes   []mode // by modeID
	dfa     *dfa.DFA

	kinds      []cfg.Sym  // by dfa.Label: a terminal, skipped or special
	chain      *dfa.Chain // for the default mode; nil if it goes by rows
	chainKinds []cfg.Sym  // by state of the chain

	fallbacks   []cfg.Sym // by terminal; nil if there are no soft keywords
	indent      *cfg.Indent
	nesting     []int8 // by terminal: 1 opens a bracket and -1 closes one
	terminator  *cfg.Terminator
	roles       []role // by terminal; nil without a terminator
	skipsBlanks bool   // it has one, no indentation, and no token of blanks

	contextual, conditional bool // some rule is
	bytes                   bool // each byte is a character
	antlr                   bool // see cfg.Lexicon.ANTLR

	samples func() [][]sample   // by mode and terminal
	goals   func() []dfa.RuleID // by dfa.State
}

// What a label means, if it is not simply a terminal.
const (
	skipped = cfg.NoSym
	special = cfg.NoSym - 1 // no match, or one that takes more than the DFA
)

type rule struct {
	*cfg.Pattern
	push  modeID     // or noMode
	stops *[256]bool // with Close: the bytes that could do more than be passed over

	recursive *dfa.Pushdown // finds the end, if the pattern calls itself

	condition
	groups   *regexp.Regexp // with Delimiter: the pattern, anchored at both ends
	implicit bool           // the blanks that layout skips where no pattern matches
}

// opens reports whether the pattern matches only the start of the token.
func (r *rule) opens() bool { return r.Close != "" || r.Match != nil }

// plain reports whether a match of the pattern is all that there is to the token.
func (r *rule) plain() bool {
	return !r.opens() && !r.Contextual && !r.Pop && r.Push == "" && !r.More && r.recursive == nil && !r.conditional()
}

// Compile compiles the lexicon of g. The error joins a *cfg.Problem for each
// mistake, or reports a limit.
func Compile(g *cfg.Grammar) (*Program, error) {
	c := &compiler{Program: &Program{symbols: g.Symbols[:g.Terminals]}}
	if g.Lexicon != nil {
		c.bytes, c.terminator = g.Lexicon.Bytes, g.Lexicon.Terminator
		c.addRules(g.Lexicon)
		c.addBlanks(g.Lexicon)
		c.addLayout(g)
	}
	c.checkOptions()
	c.addModes()
	if err := c.build(); err != nil {
		return nil, err
	}
	c.checkModeFlow(g)
	if len(c.problems) > 0 {
		return nil, errors.Join(c.problems...)
	}
	c.addRoles(g)
	p := c.Program
	p.prepare()
	p.samples, p.goals = sync.OnceValue(p.findSamples), sync.OnceValue(p.dfa.Goals)
	return p, nil
}

type compiler struct {
	*Program
	sources  []dfa.Rule // by dfa.RuleID
	problems []error
	promoted bool
}

func (c *compiler) addRules(lexicon *cfg.Lexicon) {
	patterns := lexicon.Patterns
	if lexicon.ANTLR {
		c.addRulesInOrder(patterns)
		return
	}
	c.rules, c.sources = make([]rule, 0, len(patterns)), make([]dfa.Rule, 0, len(patterns))
	ownReturns := slices.ContainsFunc(patterns, func(p *cfg.Pattern) bool { return p.IsLiteral() && strings.HasPrefix(p.Text, "\r") })
	for _, literals := range [...]bool{true, false} {
		for _, p := range patterns {
			if p.IsLiteral() != literals {
				continue
			}
			r := rule{Pattern: p, push: noMode, stops: stopBytes(p)}
			c.addCondition(&r)
			source := dfa.Rule{Syntax: p.Syntax, Text: p.Text, AnyCase: p.AnyCase, Yields: p.Soft || p.Contextual || r.conditional()}
			if literals && p.Text == "\n" && !ownReturns {
				source.Syntax = anyLineEnding()
			}
			c.rules, c.sources = append(c.rules, r), append(c.sources, source)
			c.contextual = c.contextual || p.Contextual
		}
	}
}

// addBlanks adds a last rule that skips the blanks of a grammar whose lines matter. It
// takes one at a time, so that any other match is at least as long, and wins.
func (c *compiler) addBlanks(l *cfg.Lexicon) {
	p := &cfg.Pattern{Sym: cfg.NoSym}
	switch {
	case l.Indent != nil:
		p.Text = `[ \t]` // see Lexer.spacing for line endings
	case l.Terminator != nil:
		p.Text = `[ \t\r\n]`
	default:
		return
	}
	for i := -1; i < len(p.Heirs); i++ {
		for _, in := range l.Inherits {
			if in.From == p.AllModes()[i+1] && !slices.Contains(p.AllModes(), in.Mode) {
				p.Heirs = append(p.Heirs, in.Mode)
			}
		}
	}
	p.Syntax, _ = syntax.Parse(p.Text, syntax.Perl)
	c.rules = append(c.rules, rule{Pattern: p, push: noMode, implicit: true})
	c.sources = append(c.sources, dfa.Rule{Syntax: p.Syntax})
}

// anyLineEnding is what the literal "\n" matches.
var anyLineEnding = sync.OnceValue(func() *syntax.Regexp {
	re, _ := syntax.Parse(`\n|\r\n?`, syntax.Perl)
	return re
})

func (c *compiler) addLayout(g *cfg.Grammar) {
	if c.indent = g.Lexicon.Indent; c.indent == nil {
		return
	}
	c.nesting = make([]int8, g.Terminals)
	for _, b := range g.Brackets() {
		c.nesting[b.Open], c.nesting[b.Close] = 1, -1
	}
}

// build makes and checks the DFA. It returns only an error that ends the checking.
func (c *compiler) build() (err error) {
	groups := make([][]dfa.RuleID, len(c.modes))
	for i, m := range c.modes {
		groups[i] = m.rules
	}
	c.dfa, err = c.buildDFA(c.sources, groups)
	if flaws, ok := errors.AsType[dfa.Flaws](err); ok {
		c.reportFlaws(flaws)
		return nil
	}
	if err != nil {
		return c.blame(err)
	}
	if len(c.problems) == 0 && c.promote() {
		c.addModes()
		return c.build()
	}
	if len(c.problems) == 0 {
		c.checkWinners()
		c.addFallbacks()
	}
	return nil
}

// promote puts before the literals each pattern that yields, and yet would lose all its
// text to them, as the opener of a contextual regex does to "/". It reports whether there is one.
func (c *compiler) promote() bool {
	if c.antlr || c.promoted || !c.contextual && !c.conditional {
		return false
	}
	var losers []int
	for id, wins := range c.wins() {
		if wins || !c.sources[id].Yields || c.rules[id].IsLiteral() {
			continue
		}
		if _, w, _ := c.rival(dfa.RuleID(id)); w != nil && w.IsLiteral() {
			losers = append(losers, id)
		}
	}
	for to, from := range losers {
		r, source := c.rules[from], c.sources[from]
		c.rules = slices.Insert(slices.Delete(c.rules, from, from+1), to, r)
		c.sources = slices.Insert(slices.Delete(c.sources, from, from+1), to, source)
	}
	c.promoted = len(losers) > 0
	return c.promoted
}

func (c *compiler) buildDFA(rules []dfa.Rule, groups [][]dfa.RuleID) (*dfa.DFA, error) {
	if c.bytes {
		return dfa.BuildBytes(rules, groups)
	}
	return dfa.Build(rules, groups)
}

// Decode returns a reader of the text that r holds, in the encoding that p scans.
func (p *Program) Decode(r io.Reader) io.Reader {
	if p.bytes {
		return r
	}
	return text.Decode(r)
}

// Contextual reports whether some token depends on [Lexer.Accepts].
func (p *Program) Contextual() bool { return p.contextual }

// Fallback returns the token whose pattern matches the soft keyword t, or
// cfg.NoSym if t is none. A lexer always reports the keyword.
func (p *Program) Fallback(t cfg.Sym) cfg.Sym {
	if t < 0 || int(t) >= len(p.fallbacks) {
		return cfg.NoSym
	}
	return p.fallbacks[t]
}
