package scan

import (
	"fmt"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
)

// A layout is the state of significant indentation. Patterns match just as they
// do without it. The layout finds line endings in the text that they skip, and
// judges a line's margin only when a token turns up on it, so blank lines and
// comments count for nothing.
type layout struct {
	phase    phase
	open     bool // the line has a token, so it is owed a NEWLINE
	brackets int
	levels   *level
	style    byte // what the input is indented with, once that is known

	lineStart int           // in the input
	margin    string        // the blanks that the line starts with
	marginPos text.Position // where they are
	lastEnd   text.Position // the end of the last NEWLINE or error, where a DEDENT goes
}

type phase uint8

const (
	inLine    phase = iota // also the phase without indentation
	lineEnded              // the margin at lineStart is yet to be measured
	inMargin               // the margin is yet to be judged
)

// A level is the top of an immutable stack of margins. The empty stack is at 0.
type level struct {
	outer *level
	width int
}

func (v *level) indent() int {
	if v == nil {
		return 0
	}
	return v.width
}

const blanks = " \t"

func (y *layout) endLine(next int) { y.phase, y.lineStart = lineEnded, next }

// suspended reports whether line endings count for nothing here.
func (l *Lexer) suspended() bool { return l.layout.brackets > 0 || l.modes != nil }

// takeInLayout is take under indentation. outside says that the text started
// outside all modes.
func (l *Lexer) takeInLayout(t *emit.Token, kind cfg.Sym, end int, outside bool) error {
	if kind == skipped {
		return l.skipInLayout(t, end)
	}
	y := &l.layout
	if y.open = true; outside && l.modes == nil {
		y.brackets = max(y.brackets+int(l.prog.nesting[kind]), 0)
	}
	if !l.suspended() && l.startsLine(end) { // as after a heredoc
		y.endLine(l.base + end)
	}
	return l.take(t, kind, end)
}

// skipInLayout skips to src[end]. The text ends the line if nothing but blanks
// follows its last line ending, which leaves out block comments, unless it
// starts with a backslash and a line ending, which joins lines.
func (l *Lexer) skipInLayout(t *emit.Token, end int) error {
	start := l.pos
	l.pos = end
	body := strings.TrimRight(l.src[start:end], blanks)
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

func (l *Lexer) newline(t *emit.Token, start, end int) {
	l.fill(t, l.prog.indent.Newline, start, end)
	l.layout.open, l.layout.lastEnd = false, l.position(end)
}

// startLine measures the margin of a new line.
func (l *Lexer) startLine(t *emit.Token) error {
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
	y.phase, y.margin, y.marginPos = inMargin, l.src[start:end], l.position(start)
	return errSkipped
}

// align is called before the first token of a line until the margin is accounted
// for. A line with a bad margin stays in the innermost block that it could be in.
func (l *Lexer) align(t *emit.Token) error {
	y := &l.layout
	width, top := len(y.margin), y.levels
	if y.style == 0 && width > 0 {
		y.style = y.margin[0]
	}
	switch {
	case strings.Count(y.margin, string(rune(y.style))) != width:
		return l.rejectMargin(t, "the indentation mixes tabs and spaces; use one or the other throughout")
	case width < top.indent() && width <= top.outer.indent():
		l.dedent(t)
		return nil
	case width < top.indent():
		return l.rejectMargin(t, fmt.Sprintf("the indentation of %d matches no enclosing block; the nearest are at %d and %d", width, top.outer.indent(), top.width))
	}
	if y.phase, y.open = inLine, true; width == top.indent() {
		return errSkipped
	}
	y.levels = &level{top, width}
	l.fill(t, l.prog.indent.Indent, l.pos, l.pos)
	return nil
}

func (l *Lexer) dedent(t *emit.Token) {
	y := &l.layout
	y.levels = y.levels.outer
	*t = emit.Token{Kind: l.prog.indent.Dedent, Pos: y.lastEnd, End: y.lastEnd.Offset}
}

func (l *Lexer) rejectMargin(t *emit.Token, msg string) error {
	y := &l.layout
	y.phase, y.open = inLine, true
	*t = emit.Token{Kind: cfg.Error, Text: y.margin, Pos: y.marginPos, End: y.marginPos.Offset + len(y.margin)}
	l.pos = max(l.pos, t.End-l.base) // a token that starts with blanks loses them
	return &Error{Msg: msg}
}

// unwind fills in the next token that the end of the input implies, if any. An
// open bracket implies none, so that the parser reports the end itself.
func (l *Lexer) unwind(t *emit.Token) bool {
	switch y := &l.layout; {
	case y.brackets > 0 || l.modes != nil && l.prog.modes[l.modes.mode].pops:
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

// spacing returns the length of the blank or line ending at src[i], if the layout
// skips it when no pattern does, and otherwise 0.
func (l *Lexer) spacing(i int) int {
	switch {
	case l.prog.indent == nil || l.modes.current() != 0:
		return 0
	case l.src[i] == ' ' || l.src[i] == '\t':
		return 1
	}
	return lineEnding(l.src[i:])
}
