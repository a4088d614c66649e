package scan

import (
	"errors"
	"io"
	"math"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
	"github.com/gram/gram/internal/lex/token"
)

// A Lexer scans one input. Call Reset or ResetReader first.
type Lexer struct {
	Input token.Input // spells out the tokens

	// Accepts, if not nil, says whether the parser can take a contextual token
	// next. It is asked only for the first token of a batch.
	Accepts func(cfg.Sym) bool

	Before State // the state before the last batch
	Keep   int   // the offset from which a reader's text must stay at hand

	prog *Program
	window
	state
	origin  int  // in the input: where the first line starts
	lineEnd int  // in the input: under layout, no line ends before it
	first   bool // the token being scanned is the first of its batch
	fatal   error

	attempt  attempt
	muncher  dfa.Muncher
	prober   dfa.Prober
	frames   interner[frame]
	margins  interner[margin]
	brackets interner[bool]
}

type state = State // so that it can be embedded beside the method

// An Error reports text that is no token. Scanning can go on after it.
type Error struct {
	Msg        string
	Closer     string  // that an unclosed token lacks, if that is known
	Unclosed   bool    // a token or a mode is still open at the end of its line, or of the input
	Unfinished bool    // the input ended inside a token, so more of it could help
	Meant      cfg.Sym // the kind of that token; cfg.NoSym for skipped text, and cfg.End if it is not known
}

func (e *Error) Error() string { return e.Msg }

// Three signals pass within the package as errors. A step that returns one has not
// filled in the token, and is followed by another.
var (
	errSkipped    = errors.New("text was skipped")
	errShort      = errors.New("the window is too short to tell")
	errContextual = errors.New("the parser must first take the tokens before")
)

// Reset starts on src. Reset(nil, "", "") drops all references.
func (l *Lexer) Reset(p *Program, filename, src string) {
	l.Input.Reset(token.InMemory, filename, src)
	l.Accepts, l.Keep, l.prog = nil, math.MaxInt, p
	l.window, l.state = window{src: src, buf: l.buf[:0]}, State{}
	l.Before, l.origin, l.lineEnd, l.fatal = State{}, 0, 0, nil
	l.muncher.Forget()
	l.frames.trim()
	l.margins.trim()
	l.brackets.trim()
	l.prober.Forget()
	l.muncher.Fits = nil
	if p != nil && p.conditional {
		l.muncher.Fits = l.fits
	}
}

// ResetReader starts on the UTF-8 that r yields. Memory follows the longest token,
// as long as the caller moves Keep on.
func (l *Lexer) ResetReader(p *Program, filename string, r io.Reader) {
	l.Reset(p, filename, "")
	l.Input.Reset(token.Streamed, filename, "")
	l.reader, l.more, l.bytes = r, true, p.bytes
}

// Read fills buf with a batch of at least one token, and returns how many. A batch
// ends early rather than wait for a reader or ask about a contextual token.
//
// At the end of the input the last token is cfg.End. With an error it is cfg.Error.
// If that is an *Error, the token spans the bad text and the next batch goes on
// after it. Any other error is final.
func (l *Lexer) Read(buf []token.Token) (n int, err error) {
	l.Before = l.State()
	n, err = l.read(buf)
	l.Keep = min(l.Keep, l.Before.pos-l.Before.held)
	return n, err
}

func (l *Lexer) read(buf []token.Token) (n int, err error) {
	for l.fatal == nil {
		var stalled bool
		if n, stalled = l.plainTokens(buf, n); !stalled {
			return n, nil
		}
		l.first = n == 0
		//nolint:errorlint // the signals are never wrapped
		switch err := l.step(&buf[n]); err {
		case nil:
			n++
			if n == len(buf) || buf[n-1].Kind == cfg.End {
				return n, nil
			}
		case errSkipped, l.fatal:
		case errShort, errContextual:
			if n > 0 {
				return n, nil
			}
			l.fatal = l.slide()
			l.Before = l.State()
		default:
			return n + 1, err
		}
	}
	l.fill(&buf[n], cfg.Error, l.pos, l.pos)
	return n + 1, l.fatal
}

// Next reads a batch of one token.
func (l *Lexer) Next() (token.Token, error) {
	var one [1]token.Token
	_, err := l.Read(one[:])
	return one[0], err
}

// step scans one token or one piece of skipped text. If the window proves too
// short, it leaves things so that it can be tried again.
func (l *Lexer) step(t *token.Token) error {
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
	m, ok := l.longest(l.pos)
	switch last := l.atEnd(m); {
	case !ok:
		return errContextual
	case l.attempt.short:
		return errShort
	case l.short(m.Stop) && (last != dfa.NoRule || !p.dfa.Final(m.Last)):
		if l.line.owes() && l.surelyEndsLine(m) {
			return l.terminate(t)
		}
		if l.layout.open && l.splitsAfterLine(m) {
			return l.skipInLayout(t, m.End)
		}
		return errShort
	case last != dfa.NoRule:
		return l.matched(t, &p.rules[last], m.Stop)
	case m.Rule == dfa.NoRule && p.modes[l.mode()].exit != nil && l.modes != nil:
		return l.matched(t, p.modes[l.mode()].exit, l.pos)
	case m.Rule == dfa.NoRule:
		return l.unmatched(t, m)
	}
	return l.matched(t, &p.rules[m.Rule], m.End)
}

func (l *Lexer) begin() {
	if !l.prog.bytes && strings.HasPrefix(l.src, text.BOM) {
		l.pos, l.origin = len(text.BOM), len(text.BOM)
	}
	l.begun = true
	if l.prog.indent != nil {
		l.layout.endLine(l.origin)
	}
}

// start returns the state in which to match at src[i].
func (l *Lexer) start(i int) dfa.State {
	s := l.prog.dfa.Starts[l.mode()]
	if s.LineStart != s.MidLine && l.startsLine(i) {
		return s.LineStart
	}
	return s.MidLine
}

func (l *Lexer) startsLine(i int) bool {
	return l.base+i == l.origin || l.src[i-1] == '\n' || l.src[i-1] == '\r' && !strings.HasPrefix(l.src[i:], "\n")
}

// longest returns the best match at src[i], or false if it is too early to ask the
// parser. A contextual token that the parser cannot take is the best only if nothing
// else matches.
func (l *Lexer) longest(i int) (dfa.Match, bool) {
	d, s := l.prog.dfa, l.start(i)
	asks := l.prog.contextual && l.Accepts != nil
	l.attempt = attempt{start: i}
	if l.muncher.Clear(i) {
		last, end := d.Run(s, l.src, i)
		if winners := d.Winners[d.Labels[last]]; len(winners) > 0 {
			r := &l.prog.rules[winners[0]]
			if (!asks || !r.Contextual) && (!r.conditional() || l.fits(winners[0], end)) {
				return dfa.Match{Rule: winners[0], End: end, Last: last, Stop: end}, true
			}
		}
	}
	if asks {
		if !l.first {
			return dfa.Match{}, false
		}
		if m := l.munch(i, l.allows); m.Rule != dfa.NoRule || !m.Refused {
			return m, true
		}
	}
	return l.munch(i, nil), true
}

// munch returns the longest match at src[i] that meets its condition and is allowed.
func (l *Lexer) munch(i int, allow func(dfa.RuleID) bool) dfa.Match {
	l.attempt = attempt{start: i}
	m := l.muncher.Longest(l.prog.dfa, l.start(i), l.src, i, allow)
	if l.attempt.short || l.attempt.volatile {
		l.muncher.Forget()
	}
	return m
}

func (l *Lexer) allows(id dfa.RuleID) bool {
	r := &l.prog.rules[id]
	return !r.Contextual || l.Accepts(r.Sym)
}

// matched goes on from a match of r that ends at src[end].
func (l *Lexer) matched(t *token.Token, r *rule, end int) error {
	if r.Sym != cfg.NoSym && l.layout.phase == inMargin {
		return l.align(t)
	}
	var delimiter string
	if r.Delimiter && r.Push != "" {
		delimiter = strings.Clone(l.prog.delimiter(r, l.src[l.pos:end])) // a frame outlives the window
	}
	var err error
	if r.recursive != nil {
		end, err = l.recurse(t, r)
	}
	if r.opens() && err == nil {
		end, err = l.close(t, r, end)
	}
	if err != nil {
		return err
	}
	if r.Sym == skipped && !r.More && l.line.owes() && endsLine(l.src[l.pos:end]) {
		return l.terminate(t)
	}
	if l.prog.indent != nil && l.short(end) && l.src[end-1] == '\r' {
		return errShort // half of a line ending, perhaps
	}
	if r.Pop && l.modes == nil && (!l.prog.antlr || r.push == noMode) {
		return l.reject(t, end, &Error{Msg: "unexpected " + quote(l.src[l.pos:end]) + ": there is nothing open for it to close"})
	}
	outside := l.modes == nil
	if l.fatal = l.changeModeBy(r, delimiter); l.fatal != nil {
		return l.fatal
	}
	if r.More {
		return l.hold(end)
	}
	if r.endsLine {
		l.lineTaken = l.base + end + 1
	}
	if l.prog.terminator != nil && r.Sym != skipped {
		l.passToken(r.Sym, r.Pop)
	}
	if l.prog.indent != nil {
		return l.takeInLayout(t, r.Sym, end, outside)
	}
	return l.take(t, r.Sym, end)
}

// take passes the text up to src[end], as a token or as skipped text.
func (l *Lexer) take(t *token.Token, kind cfg.Sym, end int) error {
	start := l.pos - l.held
	l.pos, l.held = end, 0
	if kind == skipped {
		return errSkipped
	}
	l.fill(t, kind, start, end)
	return nil
}

// reject passes the text up to src[end] as an error.
func (l *Lexer) reject(t *token.Token, end int, err *Error) error {
	l.fill(t, cfg.Error, l.pos-l.held, end)
	l.pos, l.held = end, 0
	if l.prog.indent != nil { // what the layout reports later must not lie before this
		l.layout.open = l.layout.open || t.Start < t.End
		l.layout.phase, l.layout.lastEnd = inLine, l.base+end
	}
	return err
}

func (l *Lexer) fill(t *token.Token, kind cfg.Sym, start, end int) {
	*t = token.Token{Kind: kind, Start: l.base + start, End: l.base + end}
}

func (l *Lexer) position(i int) text.Position { return l.Input.PositionAt(l.base + i) }

// finish is step at the end of the window.
func (l *Lexer) finish(t *token.Token) error {
	if l.more {
		return errShort
	}
	if err := l.unclosedMode(); err != nil {
		return l.reject(t, l.pos, err)
	}
	if l.line.owes() {
		return l.terminate(t)
	}
	if l.prog.indent == nil || !l.unwind(t) {
		l.fill(t, cfg.End, l.pos, l.pos)
	}
	return nil
}
