package scan

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
	"github.com/gram/gram/internal/lex/token"
)

// A layout is the state of significant indentation. Patterns match just as they
// do without it. The layout finds line endings in the text that they skip, and
// compares a line's margin only when a token turns up on it, so blank lines and
// comments count for nothing.
type layout struct {
	phase    phase
	open     bool // the line has a token, so it is owed a NEWLINE
	brackets int
	levels   *stack[margin] // of the open blocks

	// These are offsets in the input.
	lineStart, marginEnd int // the blanks that the line starts with lie between them
	lastEnd              int // of the last NEWLINE or error, where a DEDENT goes
}

// A margin is the width of the blanks that start a line, measured twice, as Python
// does. Two margins are ambiguous if the measures disagree on which is the wider.
type margin struct {
	width  int // with a tab stop at every eighth column
	blanks int // with a tab as one column
}

func measure(blanks string) margin {
	const tabStop = 8
	m := margin{blanks: len(blanks)}
	for _, b := range []byte(blanks) {
		m.width++
		if b == '\t' {
			m.width += -m.width & (tabStop - 1)
		}
	}
	return m
}

type phase uint8

const (
	inLine    phase = iota // also the phase without indentation
	lineEnded              // the margin at lineStart is yet to be measured
	inMargin               // the margin is yet to be compared
)

const blanks = " \t"

func (y *layout) endLine(next int) { y.phase, y.lineStart = lineEnded, next }

// suspended reports whether line endings count for nothing here.
func (l *Lexer) suspended() bool { return l.layout.brackets > 0 || l.modes != nil }

// takeInLayout is take under indentation. outside says that the text started
// outside all modes.
func (l *Lexer) takeInLayout(t *token.Token, kind cfg.Sym, end int, outside bool) error {
	if kind == skipped {
		return l.skipInLayout(t, end)
	}
	y := &l.layout
	y.open = true
	if outside {
		l.nest(kind)
	}
	if !l.suspended() && l.startsLine(end) { // as after a heredoc
		y.endLine(l.base + end)
	}
	return l.take(t, kind, end)
}

// nest counts a token that opens or closes a bracket outside all modes.
func (l *Lexer) nest(kind cfg.Sym) {
	if l.modes == nil {
		l.layout.brackets = max(l.layout.brackets+int(l.prog.nesting[kind]), 0)
	}
}

// restOfLine returns src up to and including the next byte of a line ending that may
// matter, or less.
func (l *Lexer) restOfLine() string {
	const reach = 1 << 10 // so that a text with no "\n" takes linear time
	from := l.pos
	if l.prog.skipsBlanks && !l.line.owed && l.modes == nil {
		for end := min(from+reach, len(l.src)); from < end && isBlank(l.src[from]); {
			from++
		}
	}
	if l.lineEnd <= l.base+from {
		line := l.src[from:min(from+reach, len(l.src))]
		for _, ending := range [...]byte{'\n', '\r'} {
			if i := strings.IndexByte(line, ending); i >= 0 {
				line = line[:i+1]
			}
		}
		l.lineEnd = l.base + from + len(line)
	}
	return l.src[:l.lineEnd-l.base]
}

func isBlank(b byte) bool { return b == '\t' || b == ' ' || b == '\n' || b == '\r' }

// skipInLayout skips to src[end]. The text ends the line if nothing but blanks
// follows its last line ending, which leaves out block comments, unless it
// starts with a backslash and a line ending, which joins lines.
func (l *Lexer) skipInLayout(t *token.Token, end int) error {
	start := l.pos
	l.pos = end
	body := strings.TrimRight(l.src[start:end], blanks+"\f\v")
	if body == "" || lineEnding(body[len(body)-1:]) == 0 || l.suspended() {
		return errSkipped
	}
	next := start + len(body) - 1
	next += lineEnding(l.src[next:]) // the pattern may have stopped inside "\r\n"
	l.pos = max(end, next)
	first := start + strings.IndexAny(body, "\r\n")
	firstEnd := first + lineEnding(l.src[first:])
	if strings.Trim(l.src[start:first], blanks) == `\` {
		if firstEnd == next {
			return errSkipped
		}
		first = firstEnd + strings.IndexAny(l.src[firstEnd:next], "\r\n")
		firstEnd = first + lineEnding(l.src[first:])
	}
	if l.layout.endLine(l.base + next); !l.layout.open {
		return errSkipped
	}
	l.newline(t, first, firstEnd)
	return nil
}

// splitsAfterLine reports whether m, which more input could lengthen, is white space that
// ends a line, and whose rest would be skipped just as well by itself. A reader then
// need not be waited on.
func (l *Lexer) splitsAfterLine(m dfa.Match) bool {
	const space = " \t\r\n\f\v"
	p, text := l.prog, l.src[l.pos:m.Stop]
	if p.kinds[p.dfa.Labels[m.Last]] != skipped || !strings.HasSuffix(text, "\n") || strings.Trim(text, space) != "" {
		return false
	}
	for b, next := range &p.dfa.Rows[m.Last] {
		goesOn := next < dfa.Stop || next == dfa.Decode
		if goesOn && (next != m.Last || p.modes[l.mode()].first[b] != next || !strings.ContainsRune(space, rune(b))) {
			return false
		}
	}
	return true
}

func (l *Lexer) newline(t *token.Token, start, end int) {
	l.fill(t, l.prog.indent.Newline, start, end)
	l.layout.open, l.layout.lastEnd = false, l.base+end
}

// startLine measures the margin of a new line.
func (l *Lexer) startLine(t *token.Token) error {
	y := &l.layout
	start := y.lineStart - l.base
	if y.open { // a token took the line ending
		l.newline(t, start, start)
		return nil
	}
	end := len(l.src) - len(strings.TrimLeft(l.src[start:], blanks))
	if l.short(end) {
		return errShort
	}
	y.phase, y.marginEnd = inMargin, l.base+end
	return errSkipped
}

// align is called before the first token of a line until the margin is accounted
// for. A line with a bad margin stays in the innermost block that it could be in.
func (l *Lexer) align(t *token.Token) error {
	y := &l.layout
	m, top := measure(l.src[y.lineStart-l.base:y.marginEnd-l.base]), y.levels.peek()
	switch {
	case m.width < top.width && m.width <= y.levels.below.peek().width:
		l.dedent(t)
		return nil
	case cmp.Compare(m.width, top.width) != cmp.Compare(m.blanks, top.blanks):
		return l.rejectMargin(t, "the indentation mixes tabs and spaces so that its block depends on the width of a tab; indent it as the lines before it")
	case m.width < top.width:
		return l.rejectMargin(t, fmt.Sprintf("the indentation of %d matches no enclosing block; the nearest are at %d and %d", m.blanks, y.levels.below.peek().blanks, top.blanks))
	}
	y.phase = inLine
	if m == top {
		return errSkipped
	}
	y.levels = l.margins.push(y.levels, m)
	l.fill(t, l.prog.indent.Indent, l.pos, l.pos)
	return nil
}

func (l *Lexer) dedent(t *token.Token) {
	y := &l.layout
	y.levels = y.levels.below
	*t = token.Token{Kind: l.prog.indent.Dedent, Start: y.lastEnd, End: y.lastEnd}
}

func (l *Lexer) rejectMargin(t *token.Token, msg string) error {
	y := &l.layout
	y.phase, y.open = inLine, true
	*t = token.Token{Kind: cfg.Error, Start: y.lineStart, End: y.marginEnd}
	l.pos = max(l.pos, t.End-l.base) // a token that starts with blanks loses them
	return &Error{Msg: msg}
}

// unwind fills in the next token that the end of the input implies, if any. An
// open bracket implies none, so that the parser reports the end itself.
func (l *Lexer) unwind(t *token.Token) bool {
	switch y := &l.layout; {
	case y.brackets > 0 || l.modes != nil && l.prog.modes[l.mode()].pops:
		return false
	case y.open:
		l.newline(t, l.pos, l.pos)
	case y.levels != nil:
		l.dedent(t)
	default:
		return false
	}
	return true
}

// spacing returns the length of the line ending at src[i], if the layout
// skips it when no pattern does, and otherwise 0.
func (l *Lexer) spacing(i int) int {
	if l.prog.indent == nil || !l.prog.modes[l.mode()].spaced {
		return 0
	}
	return lineEnding(l.src[i:])
}
