package gram

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/table/conflict"
	"github.com/gram/gram/internal/table/lrgen"
)

// A Warning is something legal but suspect in a grammar.
type Warning struct {
	Pos Position // of the declaration
	Msg string
}

// String returns the warning in the form "file:line: message".
func (w Warning) String() string { return w.Pos.String() + ": " + w.Msg }

// Lint lists, in the order of the source, the rules that match nothing or are
// never reached, cycles, unused terminals and levels, soft keywords that hide a
// name, and tokens that make the lexer misread valid input: a Push or Pop that is
// missing, a pattern that takes too much, or a terminal left out of Terminator's list.
// For a grammar read from a file, it adds what the reader found suspect in the text.
func (g *Grammar) Lint() []Warning {
	l := linter{BNF: g.rep().TopDown()}
	for _, w := range l.Written().Warnings {
		l.warn(w.Origin, w.Msg)
	}
	l.uselessRules()
	l.cycles()
	l.unused()
	l.softKeywords()
	l.swallowedLineEnds()
	l.tokens()
	slices.SortStableFunc(l.warnings, func(a, b Warning) int {
		return cmp.Or(cmp.Compare(a.Pos.Filename, b.Pos.Filename), cmp.Compare(a.Pos.Line, b.Pos.Line))
	})
	return slices.Compact(l.warnings)
}

type linter struct {
	*cfg.BNF
	warnings []Warning
}

func (l *linter) warn(at cfg.Origin, msg string) {
	l.warnings = append(l.warnings, Warning{Position(at.Position()), msg})
}

func (l *linter) uselessRules() {
	productive, useful := l.Productive(), l.Trimmed()
	for _, id := range l.Rules() {
		switch rule := l.Symbols[id]; {
		case !productive[id]:
			l.warn(rule.Origin, fmt.Sprintf("rule %s matches no input, since every alternative needs a rule that never ends; add one that does not recurse", rule))
		case len(useful.ByRule[id]) == 0:
			l.warn(rule.Origin, fmt.Sprintf("rule %s is never reached from a start rule; use it, give it to Start, or remove it", rule))
		}
	}
}

func (l *linter) cycles() {
	for _, c := range conflict.Cycles(l.BNF) {
		var rules []string
		var loop *cfg.Symbol
		for _, p := range c.Path {
			if rule := l.Symbols[l.Prods[p].Rule]; rule.Class != cfg.Helper {
				rules = append(rules, rule.Name)
			} else {
				loop = rule
			}
		}
		if at := l.Prods[c.Path[0]].Alt.Written().Origin; rules == nil {
			l.warn(at, l.Format(*loop.Operator)+" repeats something that can be empty; make each round take a token")
		} else {
			l.warn(at, fmt.Sprintf("rule %s can derive itself alone (%s ⇒ %[1]s), so its input has endless trees; make some step take a token", rules[0], strings.Join(rules, " ⇒ ")))
		}
	}
}

func (l *linter) unused() {
	g := l.Written() // a transform may have turned the levels into rules
	terminals, levels := g.NewSet(), make([]bool, len(g.Levels)+1)
	precs := map[string]bool{}
	for _, p := range g.TopDown().Prods {
		precs[p.Alt.PrecName], levels[p.Alt.Prec] = true, true
		for _, x := range p.Body {
			if g.IsTerminal(x) {
				terminals.Add(x)
				levels[g.LevelOf[x]] = true
			}
		}
	}
	for _, t := range g.Symbols[cfg.Error+1 : g.Terminals] {
		if !terminals.Has(t.ID) && !precs[t.Name] {
			l.warn(t.Origin, fmt.Sprintf("terminal %s is in no rule, so it is an error wherever it stands", t))
		}
	}
	for i, level := range g.Levels {
		if !levels[i+1] {
			l.warn(level.Origin, fmt.Sprintf("the level of %q is used by no rule; remove it", level.Names))
		}
	}
}

// softKeywords looks for input that is lost because one token does not tell a soft
// keyword from a name. A grammar with conflicts is for glr, which loses none.
func (l *linter) softKeywords() {
	if !l.Lexicon.HasSoft() {
		return
	}
	lexer, err := scan.Compile(l.Grammar)
	if err != nil {
		return // a parser's constructor reports it
	}
	table, err := lrgen.BuildUnrolling(l.Grammar, lrgen.IELR, 0)
	if err != nil || len(table.Conflicts) > 0 {
		return
	}
	for _, keyword := range l.Symbols[:l.Terminals] {
		name := lexer.Fallback(keyword.ID)
		if name == cfg.NoSym {
			continue
		}
		lost := []string{keyword.String()}
		for _, t := range table.Hides(keyword.ID, name) {
			lost = append(lost, l.Symbols[t].String())
		}
		if len(lost) > 1 {
			l.warn(keyword.Origin, fmt.Sprintf("soft keyword %s hides %s in %s, where one token does not tell them apart; use glr, or reserve the keyword",
				keyword, l.Symbols[name], strings.Join(lost, " ")))
		}
	}
}

// swallowedLineEnds looks for a Skip such as `\s+` beside a terminal for the line
// ending. The terminal wins only until a blank touches it.
func (l *linter) swallowedLineEnds() {
	const padded = " \n"
	skips := map[string]*cfg.Pattern{} // by mode
	for _, p := range l.Lexicon.Patterns {
		if p.Sym == cfg.NoSym && matchesAll(p, padded) {
			for _, mode := range p.AllModes() {
				skips[mode] = p
			}
		}
	}
	for _, p := range l.Lexicon.Patterns {
		for _, mode := range p.AllModes() {
			if skip := skips[mode]; skip != nil && p.Sym != cfg.NoSym && matchesAll(p, "\n") && !matchesAll(p, padded) {
				l.warn(skip.Origin, fmt.Sprintf("the Skip pattern %#q swallows terminal %s wherever a blank comes before it; "+
					"leave line endings out of it, as in `[ \\t]+`", skip.Text, l.Symbols[p.Sym]))
			}
		}
	}
}

// matchesAll reports whether p can match the whole of s.
func matchesAll(p *cfg.Pattern, s string) bool {
	if p.IsLiteral() {
		return p.Text == s
	}
	re, err := regexp.Compile(`\A(?:` + p.Text + `)\z`)
	return err == nil && re.MatchString(s)
}
