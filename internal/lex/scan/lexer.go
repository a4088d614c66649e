package scan

import (
	"errors"
	"io"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
	"github.com/gram/gram/internal/parse/emit"
)

// A Lexer holds all the state of scanning one input. Call Reset or ResetReader first.
type Lexer struct {
	// Accepts, if not nil, says whether the parser can take a contextual token next.
	Accepts func(cfg.Sym) bool

	prog     *Program
	filename string
	window
	state
	muncher dfa.Muncher
}

// A state is what changes as a lexer advances. It shares nothing mutable.
type state struct {
	pos    int          // in the window: all before it has been scanned
	begun  bool         // any byte order mark has been passed
	origin int          // in the input: where the first line starts
	cursor text.Tracker // at or before pos; it catches up when a position is needed
	modes  *frame
	layout layout
	fatal  error
}

// An Error reports text that is no token. Scanning can go on after it.
type Error struct {
	Msg        string
	Unfinished bool // the input ended inside a token, so more of it could help
}

func (e *Error) Error() string { return e.Msg }

// Two signals pass within the package as errors. A step that returns either has
// not filled in the token, and is followed by another.
var (
	errSkipped = errors.New("text was skipped")
	errShort   = errors.New("the window is too short to tell")
)

// Reset starts on src. Reset(nil, "", "") drops all references.
func (l *Lexer) Reset(p *Program, filename, src string) {
	l.Accepts, l.prog, l.filename = nil, p, filename
	l.window, l.state = window{src: src, buf: l.buf[:0]}, state{}
	l.muncher.Forget()
}

// ResetReader starts on the UTF-8 that r yields. Memory follows the longest token.
func (l *Lexer) ResetReader(p *Program, filename string, r io.Reader) {
	l.Reset(p, filename, "")
	l.reader, l.more = r, true
}

// A Mark is a place to come back to.
type Mark struct{ state state }

// Mark returns the place before the next token.
func (l *Lexer) Mark() Mark { return Mark{l.state} }

// Rewind goes to a mark, back or forth. The input must be a string.
func (l *Lexer) Rewind(m Mark) { l.state = m.state }

// Next fills in t with the next token, which at the end of the input is always
// cfg.End. With an *Error, t has the kind cfg.Error and spans the bad text, and
// the next call goes on after it. Any other error is final.
func (l *Lexer) Next(t *emit.Token) error {
	for l.fatal == nil {
		//nolint:errorlint // the signals are never wrapped
		switch err := l.step(t); err {
		case nil:
			return nil
		case errSkipped:
		case errShort:
			l.fatal = l.slide()
		default:
			return err
		}
	}
	return l.fatal
}

// step scans one token or one piece of skipped text. If the window proves too
// short, it leaves things so that it can be tried again.
func (l *Lexer) step(t *emit.Token) error {
	if !l.begun {
		if l.src == "" && l.more {
			return errShort
		}
		l.begin()
	}
	if l.layout.phase == lineEnded {
		return l.startLine(t)
	}
	if l.pos == len(l.src) {
		return l.finish(t)
	}
	p := l.prog
	if p.indent == nil && l.muncher.Clear(l.pos) {
		s, end := p.dfa.Run(l.start(l.pos), l.src, l.pos)
		if kind := p.kinds[p.dfa.Labels[s]]; kind != special && !l.short(end) {
			return l.take(t, kind, end)
		}
	}
	m := l.longest(l.pos)
	switch {
	case l.short(m.Stop) && !p.dfa.Final(m.Last):
		return errShort
	case m.Rule == dfa.NoRule:
		return l.unmatched(t, m)
	}
	return l.matched(t, &p.rules[m.Rule], m.End)
}

func (l *Lexer) begin() {
	if strings.HasPrefix(l.src, text.BOM) {
		l.pos, l.origin = len(text.BOM), len(text.BOM)
	}
	if l.begun = true; l.prog.indent != nil {
		l.layout.endLine(l.origin)
	}
}

// start returns the state in which to match at src[i].
func (l *Lexer) start(i int) dfa.State {
	s := l.prog.dfa.Starts[l.modes.current()]
	if s.LineStart != s.MidLine && l.startsLine(i) {
		return s.LineStart
	}
	return s.MidLine
}

func (l *Lexer) startsLine(i int) bool {
	return l.base+i == l.origin || l.src[i-1] == '\n' || l.src[i-1] == '\r' && !strings.HasPrefix(l.src[i:], "\n")
}

// longest returns the best match at src[i]. A contextual token that the parser
// cannot take is the best only if nothing else matches.
func (l *Lexer) longest(i int) dfa.Match {
	d, s := l.prog.dfa, l.start(i)
	if l.prog.contextual && l.Accepts != nil {
		if m := l.muncher.Longest(d, s, l.src, i, l.allows); m.Rule != dfa.NoRule || !m.Refused {
			return m
		}
	} else if l.muncher.Clear(i) {
		if last, end := d.Run(s, l.src, i); d.Labels[last] != 0 {
			return dfa.Match{Rule: d.Winners[d.Labels[last]][0], End: end, Last: last, Stop: end}
		}
	}
	return l.muncher.Longest(d, s, l.src, i, nil)
}

func (l *Lexer) allows(id dfa.RuleID) bool {
	r := &l.prog.rules[id]
	return !r.Contextual || l.Accepts(r.Sym)
}

// matched goes on from a match of r that ends at src[end].
func (l *Lexer) matched(t *emit.Token, r *rule, end int) error {
	if r.Sym != cfg.NoSym && l.layout.phase == inMargin {
		return l.align(t)
	}
	if r.opens() {
		var err error
		if end, err = l.close(t, r, end); err != nil {
			return err
		}
	}
	if l.prog.indent != nil && l.short(end) && l.src[end-1] == '\r' {
		return errShort // half of a line ending, perhaps
	}
	if r.Pop && l.modes == nil {
		return l.reject(t, end, &Error{Msg: "unexpected " + quote(l.src[l.pos:end]) + ": there is nothing open for it to close"})
	}
	outside := l.modes == nil
	if l.fatal = l.changeMode(r); l.fatal != nil {
		return l.fatal
	}
	if l.prog.indent != nil {
		return l.takeInLayout(t, r.Sym, end, outside)
	}
	return l.take(t, r.Sym, end)
}

// take passes the text up to src[end], as a token or as skipped text.
func (l *Lexer) take(t *emit.Token, kind cfg.Sym, end int) error {
	start := l.pos
	if l.pos = end; kind == skipped {
		return errSkipped
	}
	l.fill(t, kind, start, end)
	return nil
}

// reject passes the text up to src[end] as an error.
func (l *Lexer) reject(t *emit.Token, end int, err *Error) error {
	l.fill(t, cfg.Error, l.pos, end)
	l.pos = end
	if l.prog.indent != nil { // what the layout reports later must not lie before this
		l.layout.phase, l.layout.lastEnd = inLine, l.position(end)
	}
	return err
}

func (l *Lexer) fill(t *emit.Token, kind cfg.Sym, start, end int) {
	t.Kind, t.Missing, t.Text, t.End = kind, false, l.src[start:end], l.base+end
	l.seek(start)
	l.cursor.Locate(&t.Pos, l.filename)
}

// seek moves the cursor forward to src[i].
func (l *Lexer) seek(i int) {
	at := l.cursor.Offset() - l.base
	l.cursor.Pass(l.src[at:], i-at)
}

func (l *Lexer) position(i int) text.Position {
	l.seek(i)
	return l.cursor.Position(l.filename)
}

// finish is step at the end of the window.
func (l *Lexer) finish(t *emit.Token) error {
	if l.more {
		return errShort
	}
	if err := l.unclosedMode(); err != nil {
		return l.reject(t, l.pos, err)
	}
	if l.prog.indent == nil || !l.unwind(t) {
		l.fill(t, cfg.End, l.pos, l.pos)
	}
	return nil
}
