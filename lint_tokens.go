package gram

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
	"github.com/gram/gram/internal/lex/scan"
)

// tokens looks for declarations that compile, but make the lexer refuse or misread
// valid input.
func (l *linter) tokens() {
	// ANTLR's lexers often leave modes to actions, and their patterns call each other.
	if l.Lexicon.ANTLR || l.Lexicon.Terminator == nil && !slices.ContainsFunc(l.Lexicon.Patterns, hasExtent) {
		return
	}
	lexer, err := scan.Compile(l.Grammar)
	if err != nil {
		return // a parser's constructor reports it
	}
	l.unpairedModes()
	l.swallowedModeChanges()
	l.unterminated(lexer)
	l.closedOpeners()
}

func hasExtent(p *cfg.Pattern) bool { return p.Push != "" || p.Close != "" }

// A probe tries one pattern by itself on some text.
type probe struct {
	*dfa.DFA
	sample string // a shortest match
}

func (l *linter) probe(p *cfg.Pattern) (probe, bool) {
	build := dfa.Build
	if l.Lexicon.Bytes {
		build = dfa.BuildBytes
	}
	d, err := build([]dfa.Rule{{Syntax: p.Syntax}}, [][]dfa.RuleID{{0}})
	if err != nil || len(d.Winners) == 1 {
		return probe{}, false
	}
	return probe{d, d.Samples(d.Starts[0].LineStart)[1]}, true
}

func (p probe) matches(s string) bool {
	state, end := p.Run(p.Starts[0].LineStart, s, 0)
	return end == len(s) && p.Labels[state] != 0
}

// runsInto reports whether the pattern, after its sample, takes some of next too.
func (p probe) runsInto(next string) bool {
	for n := range len(next) {
		if p.matches(p.sample + next[:n+1]) {
			return true
		}
	}
	return false
}

// closedOpeners looks for a pattern that matches a whole string or comment, although an
// option looks for the closer after it. An opener may end in its closer, as r" does.
func (l *linter) closedOpeners() {
	for _, p := range l.Lexicon.Patterns {
		if p.Close == "" || p.IsLiteral() {
			continue
		}
		pattern, ok := l.probe(p)
		if !ok {
			continue
		}
		front, closed := strings.CutSuffix(pattern.sample, p.Close)
		if closed && front != "" && (strings.Contains(front, p.Close) || pattern.matches(front+" a "+p.Close)) {
			l.warn(p.Origin, fmt.Sprintf("the pattern %#q takes the closer %q too, so the lexer then looks for a second one; "+
				"make the pattern match only the opener, or remove the option that gives the closer", p.Text, p.Close))
		}
	}
}

// swallowedModeChanges looks for a run of text, such as `[^"]+`, that goes on into a
// literal which should change the mode after it, such as "${".
func (l *linter) swallowedModeChanges() {
	var changers []*cfg.Pattern
	for _, p := range l.Lexicon.Patterns {
		if p.Sym != cfg.NoSym && (p.Push != "" || p.Pop) && isUnconditional(p) && p.Spelling() != "" {
			changers = append(changers, p)
		}
	}
	for _, p := range l.Lexicon.Patterns {
		if changers == nil || p.Sym == cfg.NoSym || p.IsLiteral() || hasExtent(p) || p.Pop || p.Match != nil || !isUnconditional(p) {
			continue
		}
		pattern, ok := l.probe(p)
		if !ok || !pattern.matches(pattern.sample+pattern.sample) {
			continue
		}
		for _, next := range changers {
			touches := func(mode string) bool { return slices.Contains(next.AllModes(), mode) && !l.separates(mode, pattern) }
			if s := next.Spelling(); pattern.runsInto(s) && slices.ContainsFunc(p.AllModes(), touches) && l.Sets().Follow[p.Sym].Has(next.Sym) {
				l.warn(p.Origin, fmt.Sprintf("token %s swallows %s, as in %#q, so the mode does not change there; make the pattern %#q stop before %q",
					l.Symbols[p.Sym], l.Symbols[next.Sym], pattern.sample+s, p.Text, string([]rune(s)[:1])))
			}
		}
	}
}

func isUnconditional(p *cfg.Pattern) bool {
	return !p.Contextual && !p.Delimiter && p.FollowedBy == "" && p.NotFollowedBy == ""
}

// separates reports whether a mode skips some blank that ends a match of the pattern.
func (l *linter) separates(mode string, pattern probe) bool {
	inherits := slices.ContainsFunc(l.Lexicon.Inherits, func(in cfg.Inherit) bool { return in.Mode == mode })
	layout := (l.Lexicon.Terminator != nil || l.Lexicon.Indent != nil) && (mode == cfg.DefaultMode || inherits)
	return slices.ContainsFunc([]string{" ", "\n"}, func(blank string) bool {
		skips := func(p *cfg.Pattern) bool {
			return p.Sym == cfg.NoSym && slices.Contains(p.AllModes(), mode) && matchesAll(p, blank)
		}
		return !pattern.runsInto(blank) && (layout || slices.ContainsFunc(l.Lexicon.Patterns, skips))
	})
}

// unterminated looks for terminals that are missing from the list of a Terminator which
// cannot be written out. It passes over a place where the rules do as well without the
// terminator, as after the "{" of "{" (Stmt? newline)* "}".
func (l *linter) unterminated(lexer *scan.Program) {
	t := l.Lexicon.Terminator
	if t == nil || len(t.After) == 0 || slices.ContainsFunc(l.Lexicon.Patterns, func(p *cfg.Pattern) bool { return p.Sym == t.Sym }) {
		return
	}
	var missing []string
	for x := range neededAfter(l.Written().TopDown().Trimmed(), t.Sym).All() {
		if x != t.Sym && x != cfg.Error && !slices.Contains(t.After, x) && !slices.Contains(t.After, lexer.Fallback(x)) {
			missing = append(missing, l.Symbols[x].String())
		}
	}
	if missing != nil {
		l.warn(t.Origin, fmt.Sprintf("the rules need %s after %s, but a line that ends there gets none; add %s to the list of Terminator",
			l.Symbols[t.Sym], text.List(missing, "or"), text.List(missing, "and")))
	}
}

// neededAfter returns the terminals after which t lets something come that otherwise
// could not. It compares each rest of a production with the same in a grammar without t.
func neededAfter(b *cfg.BNF, t cfg.Sym) cfg.Set {
	erase := func(body []cfg.Sym) []cfg.Sym {
		return slices.DeleteFunc(slices.Clone(body), func(x cfg.Sym) bool { return x == t })
	}
	prods := make([]*cfg.Prod, len(b.Prods))
	for i, p := range b.Prods {
		prods[i] = &cfg.Prod{Rule: p.Rule, Body: erase(p.Body), Alt: p.Alt}
	}
	erased := cfg.NewBNF(b.Grammar, b.Symbols, prods).Sets()
	next := func(sets *cfg.Sets, rule cfg.Sym, rest []cfg.Sym) cfg.Set {
		set := b.NewSet()
		if sets.AddFirst(set, rest) {
			set.Union(b.Sets().Follow[rule])
		}
		return set
	}
	needed := b.NewSet()
	for _, p := range b.Prods {
		for i := 1; i < len(p.Body); i++ {
			rest := p.Body[i:]
			if direct := next(b.Sets(), p.Rule, rest); direct.Has(t) && !next(erased, p.Rule, erase(rest)).Within(direct) {
				needed.Union(b.Last()[p.Body[i-1]])
			}
		}
	}
	return needed
}
