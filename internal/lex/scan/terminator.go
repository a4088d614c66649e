package scan

import (
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
	"github.com/gram/gram/internal/lex/token"
)

// A line is the state of a lexer that supplies a terminator. Patterns match just as
// they do without one. The terminator is an empty token in front of the first skipped
// text that holds a line ending.
type line struct {
	owed bool // the last token is one that a terminator follows

	// open says of each open bracket whether it joins lines. It is kept only if
	// some do. A mode gets its own brackets: its frame holds those outside it.
	open *stack[bool]
}

// A role is what a terminal does to a line.
type role uint8

const (
	terminated role = 1 << iota // a terminator follows it at the end of a line
	opener
	joiner // an opener inside which lines do not end
	closer
)

func (p *Program) supplies(t cfg.Sym) bool { return p.terminator != nil && t == p.terminator.Sym }

func (c *compiler) addRoles(g *cfg.Grammar) {
	t := c.terminator
	if t == nil {
		return
	}
	c.roles = make([]role, g.Terminals)
	for x := range cfg.Sym(g.Terminals) {
		if len(t.After) == 0 && x != t.Sym && x > cfg.Error {
			c.roles[x] = terminated
		}
	}
	for _, x := range t.After {
		c.roles[x] = terminated
	}
	for x, name := range c.fallbacks { // the lexer cannot tell which it is
		if name != cfg.NoSym {
			c.roles[x] |= c.roles[name]
		}
	}
	if len(t.Joined) == 0 {
		return
	}
	for _, b := range slices.Concat(g.Brackets(), t.Joined) {
		c.roles[b.Open] |= opener
		c.roles[b.Close] |= closer
	}
	for _, b := range t.Joined {
		c.roles[b.Open] |= joiner
	}
}

// onlySkipsBlanks reports whether no token of the default mode is made of blanks and line
// endings alone. Where nothing is owed, a run of those then changes nothing.
func (p *Program) onlySkipsBlanks() bool {
	states := []dfa.State{p.dfa.Starts[0].MidLine, p.dfa.Starts[0].LineStart}
	for i := 0; i < len(states); i++ { // the list grows
		if label := p.dfa.Labels[states[i]]; label != 0 && p.kinds[label] != skipped {
			return false
		}
		for _, b := range []byte(blanks + "\r\n") {
			if next := p.dfa.Rows[states[i]][b]; next < dfa.Stop && !slices.Contains(states, next) {
				states = append(states, next)
			}
		}
	}
	return true
}

// passTokens notes plain tokens, which are all on one line.
func (l *Lexer) passTokens(tokens []token.Token) {
	if len(l.prog.terminator.Joined) == 0 {
		tokens = tokens[max(len(tokens)-1, 0):]
	}
	for i := range tokens {
		l.passToken(tokens[i].Kind, false)
	}
}

// passToken notes a token, after any change of mode. If it popped one, that has
// closed its bracket.
func (l *Lexer) passToken(kind cfg.Sym, popped bool) {
	r, y := l.prog.roles[kind], &l.line
	y.owed = r&terminated != 0
	switch {
	case r&(opener|closer) == 0 || popped:
	case r&opener != 0:
		y.open = l.brackets.push(y.open, r&joiner != 0)
	case y.open != nil:
		y.open = y.open.below
	}
}

// owes reports whether the end of a line would get a terminator.
func (y *line) owes() bool { return y.owed && !y.open.peek() }

// endsLine reports whether skipped text has a line ending, other than one that a
// backslash at its start joins to the next line.
func endsLine(skipped string) bool {
	if rest, ok := strings.CutPrefix(strings.TrimLeft(skipped, blanks), `\`); ok {
		rest = strings.TrimLeft(rest, blanks)
		skipped = rest[lineEnding(rest):]
	}
	return strings.IndexByte(skipped, '\n') >= 0 || strings.IndexByte(skipped, '\r') >= 0
}

func (l *Lexer) terminate(t *token.Token) error {
	l.line.owed = false
	l.fill(t, l.prog.terminator.Sym, l.pos, l.pos)
	return nil
}

// surelyEndsLine reports whether m, which more input could lengthen, is skipped text
// that ends a line however it goes on. A reader then need not be waited on.
func (l *Lexer) surelyEndsLine(m dfa.Match) bool {
	const most = 8 // blanks take a state or two
	p := l.prog
	if m.End != m.Stop || m.Rule == dfa.NoRule || !endsLine(l.src[l.pos:m.End]) {
		return false
	}
	states := append(make([]dfa.State, 0, most), m.Last)
	for i := 0; i < len(states); i++ { // the list grows
		if label := p.dfa.Labels[states[i]]; label != 0 && p.kinds[label] != skipped {
			return false
		}
		for _, next := range &p.dfa.Rows[states[i]] {
			switch {
			case next == dfa.Decode || len(states) == most:
				return false
			case next < dfa.Stop && !slices.Contains(states, next):
				states = append(states, next)
			}
		}
	}
	return true
}
