package scan

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
	"github.com/gram/gram/internal/lex/token"
)

// Recovery inserts and deletes tokens. The methods here change a state to what it would
// be had the text been edited so, and report false where no edit of the text could.

// Stateful reports whether how text is read can depend on what came before it.
func (p *Program) Stateful() bool {
	return p.modes[0].pushes || p.indent != nil || p.terminator != nil || p.contextual
}

// Holds reports whether a reader's text is still at hand from s on.
func (l *Lexer) Holds(s *State) bool {
	return l.base == 0 || s.pos > l.base && (s.layout.phase == inLine || s.layout.lineStart > l.base)
}

// SameModes reports whether s and t have the same modes open.
func (s *State) SameModes(t *State) bool { return s.modes == t.modes }

// EntersText reports whether s has one mode more open than before, which is not the
// default one: a string, say, and not the code within one.
func (s *State) EntersText(before *State) bool {
	return s.modes != nil && s.modes.below == before.modes && s.modes.top.mode != 0
}

// LeavesOnLine reports whether the text after s leaves its innermost mode on the same line.
func (l *Lexer) LeavesOnLine(s State) bool {
	const reach = 64
	depth := s.modes.depth
	return l.within(&s, func() bool {
		l.Accepts = nil
		for range reach {
			from := l.pos
			t, _ := l.Next()
			if t.Kind <= cfg.Error || from > l.pos || endsLine(l.src[from:l.pos]) {
				return false
			}
			if l.modes == nil || l.modes.depth < depth {
				return true
			}
		}
		return false
	})
}

// Jump moves s to an offset on the same line.
func (s *State) Jump(offset int) { s.pos = offset }

// KindOf returns the terminal that all of src is in the mode of s, or cfg.NoSym if it is
// all skipped. It reports false if it is neither.
func (l *Lexer) KindOf(s *State, src string) (cfg.Sym, bool) {
	t := l.prog.first(s, src)
	if t.Kind == cfg.End {
		return cfg.NoSym, true
	}
	return t.Kind, t.Kind > cfg.Error && t.End-t.Start == len(src)
}

// Pushes reports whether a token of t can enter a mode.
func (l *Lexer) Pushes(t cfg.Sym) bool {
	return slices.ContainsFunc(l.prog.rules, func(r rule) bool { return r.Sym == t && r.push != noMode })
}

// within runs change on the lexer as if it were in the state s, which it then sets.
func (l *Lexer) within(s *State, change func() bool) bool {
	defer l.Restore(l.State())
	l.Restore(*s)
	ok := change()
	*s = l.State()
	return ok
}

// Insert makes s the state after a t.
func (l *Lexer) Insert(s *State, t cfg.Sym) bool {
	p := l.prog
	sample := p.samples()[s.modes.peek().mode][t]
	taken := s.MustEndLine()
	s.lineTaken = 0
	return l.within(s, func() bool {
		if in := p.indent; in != nil && (t == in.Newline || t == in.Indent || t == in.Dedent) {
			return l.insertLayout(t)
		}
		if sample.rule == nil && p.supplies(t) {
			owed := l.line.owes()
			l.line.owed = false
			return owed
		}
		r := sample.rule
		if r == nil {
			return p.symbols[t].Class == cfg.External
		}
		if r.Pop && l.modes == nil || taken && (l.line.owes() || p.indent != nil && !l.suspended()) {
			return false
		}
		if sample.startsLine && r.conditional() { // it has a line to itself, as the end of a heredoc does
			l.lineTaken = l.base + l.pos + 1
			if l.pos < len(l.src) && lineEnding(l.src[l.pos:]) == 0 {
				return false
			}
		}
		l.enterLine()
		outside, delimiter := l.modes == nil, ""
		if r.Delimiter && r.Push != "" {
			delimiter = p.delimiter(r, sample.text)
		}
		if l.changeModeBy(r, delimiter) != nil {
			return false
		}
		if p.terminator != nil {
			l.passToken(t, r.Pop)
		}
		l.layout.open = p.indent != nil
		if p.indent != nil && outside {
			l.nest(t)
		}
		return true
	})
}

// toToken passes the skipped text before the next token that has some text, with no
// token for its layout. It returns the layout as that token would leave it.
func (l *Lexer) toToken() layout {
	from := l.State()
	l.Accepts = nil
	t, _ := l.Next()
	for t.Start == t.End && t.Kind > cfg.Error {
		t, _ = l.Next()
	}
	after := l.layout
	from.pos, from.begun = max(t.Start, from.pos), true
	if t.Kind == cfg.Error && t.End == after.marginEnd {
		from.pos = t.End // it is a bad margin
	}
	l.Restore(from)
	return after
}

// enterLine puts the line that is about to start in the innermost block, whatever its margin.
func (l *Lexer) enterLine() {
	if y := &l.layout; l.prog.indent != nil && !y.open && (y.phase != inLine || !l.begun) {
		l.passMargin()
	}
}

// passMargin goes to the next token, and opens and closes no block on the way.
func (l *Lexer) passMargin() {
	y, after := &l.layout, l.toToken()
	y.phase, y.lineStart, y.marginEnd = inLine, after.lineStart, after.marginEnd
}

func (l *Lexer) insertLayout(t cfg.Sym) bool {
	y, in := &l.layout, l.prog.indent
	if l.suspended() || y.open != (t == in.Newline) || t == in.Dedent && y.levels == nil {
		return false
	}
	l.enterLine()
	switch t {
	case in.Newline:
		y.open, y.lastEnd = false, l.base+l.pos
		if y.marginEnd == y.lastEnd && y.lineStart >= l.base { // a whole line has been inserted before this one
			y.phase = inMargin
		}
	case in.Indent:
		y.levels = l.margins.push(y.levels, l.deeper())
	default:
		y.levels = y.levels.below
	}
	return true
}

// deeper returns a margin for a new block: the blanks before the next token, as when two
// lines have been joined, or else that of the next line, if it is deeper.
func (l *Lexer) deeper() margin {
	const reach = 1 << 10
	top, rest := l.layout.levels.peek(), l.src[l.pos:min(l.pos+reach, len(l.src))]
	before := l.src[max(l.pos-reach, 0):l.pos]
	gap := before[len(strings.TrimRight(before, blanks)):] + rest[:len(rest)-len(strings.TrimLeft(rest, blanks))]
	if m := measure(gap); len(gap) > 1 && m.width > top.width && m.blanks > top.blanks {
		return m
	}
	_, end := text.Line(rest, 0)
	rest = rest[end:]
	if next := strings.TrimLeft(rest, blanks+"\r\n"); next != "" {
		start, _ := text.Line(rest, len(rest)-len(next))
		if m := measure(rest[start : len(rest)-len(next)]); m.width > top.width && m.blanks > top.blanks {
			return m
		}
	}
	outer := top.String()
	return measure(outer + cmp.Or(outer, " ")[:1])
}

// String returns blanks of the given measures, tabs first.
func (m margin) String() string {
	tabs := min((m.width-m.blanks+6)/7, m.blanks)
	return strings.Repeat("\t", tabs) + strings.Repeat(" ", m.blanks-tabs)
}

// Margin returns the blanks that start a line in the innermost block, and whether s is
// under indentation and has no token on its line yet.
func (l *Lexer) Margin(s *State) (blanks string, fresh bool) {
	return s.layout.levels.peek().String(), l.prog.indent != nil && !s.layout.open
}

// MarginEnd returns the offset after the blanks that start the line, under indentation.
func (s *State) MarginEnd() int { return s.layout.marginEnd }

// PassLineEnd moves s to the start of the next token, if that is on another line and a
// terminator would follow a token inserted before the line ends, though none does now.
func (l *Lexer) PassLineEnd(s *State) bool {
	return l.prog.terminator != nil && !s.line.owed && !s.line.open.peek() && l.within(s, func() bool {
		from := l.pos
		l.toToken()
		return from <= l.pos && endsLine(l.src[from:l.pos])
	})
}

// Delete makes after, the state after t, what it would be without t.
func (l *Lexer) Delete(before *State, t token.Token, after *State) bool {
	in := l.prog.indent
	switch {
	case in != nil && t.Kind == in.Newline, t.Start == t.End && l.prog.supplies(t.Kind):
		*after = *before
		return l.joinLines(after, t)
	case in != nil && (t.Kind == in.Indent || t.Kind == in.Dedent):
		*after = *before
		return l.within(after, func() bool {
			l.passMargin()
			return l.pos < len(l.src)
		})
	case t.Kind != cfg.Error:
		after.modes = before.modes
	}
	after.line, after.lineTaken = before.line, 0
	after.layout.phase, after.layout.open, after.layout.brackets = inLine, before.layout.open, before.layout.brackets
	return true
}

// joinLines moves s past the line ending t and all the blanks around it, unless a comment
// would then run on.
func (l *Lexer) joinLines(s *State, t token.Token) bool {
	if s.pos > t.Start || s.layout.phase != inLine || s.MustEndLine() {
		return false
	}
	rest := strings.TrimLeft(l.src[s.pos-l.base:], blanks+"\r\n")
	s.pos = l.base + len(l.src) - len(rest)
	return s.pos > t.Start && rest != ""
}

// Cut moves s, the state after t, back to an offset in t. The text before it must be a
// token of the same kind, inside a mode.
func (l *Lexer) Cut(s *State, t token.Token, offset int) bool {
	if s.modes == nil {
		return false
	}
	d, start := l.prog.dfa, l.Input.Text(t)[:offset-t.Start]
	last, end := d.Run(d.Starts[s.modes.top.mode].MidLine, start, 0)
	s.pos = offset
	return end == len(start) && slices.ContainsFunc(d.Winners[d.Labels[last]], func(id dfa.RuleID) bool {
		r := &l.prog.rules[id]
		return r.Sym == t.Kind && !r.opens() && !r.Pop && r.push == noMode
	})
}

// Withdraw closes the mode or bracket that opener has opened, if s has one open.
func (l *Lexer) Withdraw(s *State, opener cfg.Sym) bool {
	switch p := l.prog; {
	case s.modes != nil && l.Pushes(opener):
		s.modes, s.line = s.modes.below, line{p.terminator != nil, s.modes.top.outside}
	case s.layout.brackets > 0 && s.modes == nil && p.nesting[opener] > 0:
		s.layout.brackets--
	case s.line.open != nil && p.roles[opener]&joiner != 0:
		s.line = line{true, s.line.open.below}
	default:
		return false
	}
	return true
}

// Spell returns a text for a t that is inserted in the state s, or "" if there is none.
// startsLine says whether the edited text has a line ending before it.
func (l *Lexer) Spell(s *State, t cfg.Sym, startsLine bool) string {
	p := l.prog
	sample := p.samples()[s.modes.peek().mode][t]
	switch r := sample.rule; {
	case r == nil && (p.supplies(t) || p.indent != nil && t == p.indent.Newline):
		return "\n"
	case r == nil:
		sample.text, _ = p.Sample(t)
	case r.repeats:
		sample.text = strings.Replace(sample.text, p.delimiter(r, sample.text), s.modes.peek().delimiter, 1)
	}
	if s.MustEndLine() && sample.rule != nil || sample.startsLine && !startsLine {
		return "\n" + sample.text
	}
	return sample.text
}

// Spacer returns a blank if, in the mode of s, the token left would run into the text
// right, and a blank keeps them apart.
func (p *Program) Spacer(s *State, left, right string) string {
	if strings.TrimSpace(left) == "" || right == "" || p.indent != nil && strings.TrimSpace(right) == "" {
		return ""
	}
	last, _ := utf8.DecodeLastRuneInString(left)
	first, _ := utf8.DecodeRuneInString(right)
	words := text.IsWordRune(last) && text.IsWordRune(first) // a reader sees one, whatever the lexer does
	if !p.Skips(s, " ") || !words && p.first(s, left+right).End == len(left) {
		return ""
	}
	return " "
}

// Skips reports whether src is nothing but skipped text in the mode of s.
func (p *Program) Skips(s *State, src string) bool { return p.first(s, src).Kind == cfg.End }

// first returns the first token of src, within a line in the mode of s.
func (p *Program) first(s *State, src string) token.Token {
	var l Lexer
	l.Reset(p, "", src)
	l.begun, l.modes = true, s.modes
	t, _ := l.Next()
	return t
}
