package engine

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/parse/emit"
)

// An item is a token that has been read but not taken. If reading failed its
// kind is cfg.Error, so that the failure waits its turn.
type item struct {
	emit.Token
	err   error
	fatal bool // err is not a syntax error
}

// final reports whether nothing comes after it.
func (it *item) final() bool { return it.Kind == cfg.End || it.fatal }

// A tokens is the input of a parse, with as much lookahead as is asked for.
type tokens struct {
	lang     *Language
	in       Input
	filename string
	lexer    scan.Lexer
	scanner  gram.Scanner // the caller's, or a filter; nil if the lexer is read directly
	filtered bool         // scanner's tokens come from the lexer

	queue []item
	marks []scan.Mark // the lexer before each item, if it may have to read them again
	head  int         // of what is not taken

	taken, most int        // most is 0 for no limit
	last        emit.Token // from scanner
}

func (ts *tokens) open(l *Language, in Input, s *public.Settings) error {
	ts.lang, ts.in, ts.filename, ts.scanner, ts.most = l, in, s.Filename, in.scanner, s.MaxTokens
	ts.last.Pos = text.Position{Filename: s.Filename, Line: 1, Column: 1}
	switch {
	case in.reader != nil:
		ts.lexer.ResetReader(l.lexer, s.Filename, in.reader)
	case in.scanner == nil:
		ts.lexer.Reset(l.lexer, s.Filename, in.text)
	}
	if s.Filter != nil {
		if ts.filtered = in.scanner == nil; ts.filtered {
			ts.scanner = &public.Scanner{Lexer: &ts.lexer, Kinds: public.Kinds(l.bnf.Grammar)}
		}
		if ts.scanner = s.Filter(ts.scanner); ts.scanner == nil {
			return errors.New("gram.Filter: the function returned a nil scanner")
		}
	}
	if ts.scanner != nil && s.Sink == nil {
		ts.most = cmp.Or(ts.most, defaultMaxTokens)
	}
	return nil
}

// peek returns the item that comes after i others, or the final one. It is
// valid until the next call.
func (ts *tokens) peek(i int) *item {
	for ts.head+i >= len(ts.queue) {
		if n := len(ts.queue); n > ts.head && ts.queue[n-1].final() {
			return &ts.queue[n-1]
		}
		if ts.rereads() {
			ts.marks = append(ts.marks, ts.lexer.Mark())
		}
		ts.queue = append(ts.queue, item{})
		ts.read(&ts.queue[len(ts.queue)-1])
	}
	return &ts.queue[ts.head+i]
}

// advance takes the first item, which has been peeked at and is not final.
func (ts *tokens) advance() {
	ts.taken++
	if ts.head++; 2*ts.head >= len(ts.queue) {
		ts.queue = ts.queue[:copy(ts.queue, ts.queue[ts.head:])]
		if len(ts.marks) > 0 {
			ts.marks = ts.marks[:copy(ts.marks, ts.marks[ts.head:])]
		}
		ts.head = 0
	}
}

// rereads reports whether lookahead is to be read again once the parser gets
// there, since it then knows which contextual tokens it can take.
func (ts *tokens) rereads() bool {
	return ts.lang.lexer.Contextual() && ts.scanner == nil && ts.in.inMemory()
}

// forgetLookahead is called after recovery has looked ahead.
func (ts *tokens) forgetLookahead() {
	if ts.head < len(ts.marks) {
		ts.lexer.Rewind(ts.marks[ts.head])
		ts.queue, ts.marks, ts.head = ts.queue[:0], ts.marks[:0], 0
	}
}

func (ts *tokens) read(it *item) {
	if ts.scanner != nil {
		ts.scan(it)
	} else if it.err = ts.lexer.Next(&it.Token); it.err != nil {
		_, lexical := errors.AsType[*scan.Error](it.err)
		it.fatal = !lexical
	}
	if it.err != nil {
		it.Kind = cfg.Error
	}
	if ts.most > 0 && !it.final() && ts.taken+len(ts.queue)-ts.head > ts.most {
		it.Kind, it.fatal = cfg.Error, true
		it.err = limit.Exceeded(ts.most, "tokens", "raise gram.MaxTokens, or check that the scanner returns io.EOF")
	}
}

// scan reads from the caller's scanner or filter, which may do anything.
func (ts *tokens) scan(it *item) {
	t, err := ts.scanner.Scan()
	if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
		ts.end(it, t)
		return
	}
	if it.err = err; err != nil {
		bad, ok := errors.AsType[*gram.SyntaxError](err)
		if it.fatal = !ok || bad == nil; it.fatal {
			return
		}
		t = bad.Found
		t.Pos = cmp.Or(t.Pos, bad.Pos)
	}
	it.Token = emit.Token{Text: t.Text, Pos: text.Position(t.Pos), End: cmp.Or(t.End, t.Pos.Offset+len(t.Text))}
	it.Pos.Filename = cmp.Or(it.Pos.Filename, ts.filename)
	if ts.filtered && (t.End == 0 || t.Pos.Offset < ts.last.End || t.End < t.Pos.Offset || ts.in.inMemory() && t.End > len(ts.in.text)) {
		it.Pos, it.End = after(&ts.last), ts.last.End // the filter made it up
	}
	ts.last = it.Token
	if it.Pos.Offset < 0 || it.End < it.Pos.Offset {
		it.err, it.fatal = fmt.Errorf("%s: the scanner gave %q the impossible span %d to %d", it.Pos, t.Text, it.Pos.Offset, it.End), true
	} else if err == nil {
		ts.identify(it, t.Kind)
	}
}

func (ts *tokens) identify(it *item, kind gram.Symbol) {
	b := ts.lang.bnf
	var ok bool
	switch it.Kind, ok = public.Find(b.Symbols[:b.Terminals], kind); {
	case kind == gram.Symbol{}:
		it.Kind = cfg.Error
	case !ok:
		it.fatal = true
		it.err = fmt.Errorf("%s: the scanner gave %q the kind %s, which is not a terminal of this grammar; take kinds from its Lookup method", it.Pos, it.Text, kind)
	}
}

// end places the end of input: where the scanner says, or after its last token.
func (ts *tokens) end(it *item, t gram.Token) {
	if it.Pos = text.Position(t.Pos); it.Pos.Line == 0 || it.Pos.Offset < ts.last.End {
		it.Pos = after(&ts.last)
	}
	it.Pos.Filename = cmp.Or(it.Pos.Filename, ts.filename)
	it.Kind, it.End = cfg.End, it.Pos.Offset
}

// after returns the position of the end of t.
func after(t *emit.Token) text.Position {
	pos := t.Pos
	if pos.Line > 0 && t.End > pos.Offset {
		var c text.Cursor
		c.Advance(t.Text)
		if moved := c.Position(""); moved.Line > 1 {
			pos.Line, pos.Column = pos.Line+moved.Line-1, moved.Column
		} else if pos.Column > 0 {
			pos.Column += moved.Column - 1
		}
	}
	pos.Offset = t.End
	return pos
}
