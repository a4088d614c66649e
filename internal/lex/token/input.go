package token

import (
	"slices"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// An InputKind says where the tokens of an input come from.
type InputKind uint8

// The kinds of input.
const (
	InMemory InputKind = iota // the lexer, from a string
	Streamed                  // the lexer, from a reader
	Filtered                  // a caller's filter, over the lexer and a string
	Foreign                   // a caller's scanner, or a filter over a reader
)

// An Input gives tokens their text and positions. It counts lines only as far as
// it is asked to.
type Input struct {
	Filename string
	kind     InputKind

	window string // the text at hand: all of a string, or a stretch of a reader's
	base   int    // the offset of window

	marks []text.Cursor   // at every stride bytes of window, as far as needed
	last  text.Tracker    // at the latest offset that was asked for
	pins  []text.Position // of offsets before base

	given     []Given
	flags     Note // of each
	forgotten Note // how many were given before those, modulo maxGiven
}

// Given is the text and position that came with a token.
type Given struct {
	Text string
	Pos  text.Position
}

const (
	stride   = 256
	maxGiven = 1 << 29
)

// Reset starts on another input, with src as the text at hand.
func (in *Input) Reset(kind InputKind, filename, src string) {
	const large = 1 << 10
	marks := in.marks[:0]
	if cap(marks) > large {
		marks = nil
	}
	*in = Input{Filename: filename, kind: kind, window: src, marks: marks}
	if kind == Foreign {
		in.flags = foreign
	}
}

// Kind returns where the tokens come from.
func (in *Input) Kind() InputKind { return in.kind }

// Transient reports whether a token can be spelled out only until its batch has
// been applied. Otherwise any offset has a position for as long as the parse lasts.
func (in *Input) Transient() bool { return in.kind != InMemory }

// Source returns the whole text, if it is in memory.
func (in *Input) Source() (src string, ok bool) {
	if in.kind == InMemory || in.kind == Filtered {
		return in.window, true
	}
	return "", false
}

// Give returns a token with a text and position of its own.
func (in *Input) Give(kind cfg.Sym, text string, pos text.Position, end int) Token {
	note, given := in.Add()
	given.Text, given.Pos = text, pos
	return Token{kind, note, pos.Offset, end}
}

// Add returns the note for one more token, and room for what is given with it.
func (in *Input) Add() (Note, *Given) {
	n := len(in.given)
	in.given = slices.Grow(in.given, 1)[:n+1]
	return ((in.forgotten+Note(n))%maxGiven+1)<<flagBits | in.flags, &in.given[n]
}

// HasGiven reports whether any token at hand may have a note.
func (in *Input) HasGiven() bool { return len(in.given) > 0 }

// Given returns what a note stands for, until the next Forget.
func (in *Input) Given(note Note) *Given { return &in.given[in.index(note)] }

// Insert returns a missing token.
func (in *Input) Insert(kind cfg.Sym, pos text.Position) Token {
	t := in.Give(kind, "", pos, pos.Offset)
	t.Note |= missing
	return t
}

// Include returns a token of another text, which stands at an offset of this one.
func (in *Input) Include(kind cfg.Sym, text string, pos text.Position, at int) Token {
	return Token{kind, in.Give(kind, text, pos, at).Note | included, at, at}
}

func (in *Input) index(note Note) Note { return (note>>flagBits - 1 - in.forgotten) % maxGiven }

// Forget drops what was given with all tokens but those of the lists.
func (in *Input) Forget(lists ...[]Token) {
	n := Note(len(in.given))
	for _, tokens := range lists {
		for i := 0; i < len(tokens) && n > 0; i++ {
			if note := tokens[i].Note; note != 0 {
				n = min(n, in.index(note))
			}
		}
	}
	in.given = in.given[:copy(in.given, in.given[n:])]
	in.forgotten = (in.forgotten + n) % maxGiven
}

// Text returns the text of t.
func (in *Input) Text(t Token) string {
	switch {
	case t.Note != 0:
		return in.Given(t.Note).Text
	case t.Start >= t.End:
		return ""
	}
	return in.window[t.Start-in.base : t.End-in.base]
}

// Position returns where t starts.
func (in *Input) Position(t Token) text.Position {
	if t.Note != 0 {
		return in.Given(t.Note).Pos
	}
	return in.PositionAt(t.Start)
}

// Lexeme spells t out. A token of the kind cfg.NoSym stands for none.
func (in *Input) Lexeme(t Token) Lexeme {
	if t.Kind == cfg.NoSym {
		return Lexeme{Token: t}
	}
	return Lexeme{t, in.Text(t), in.Position(t)}
}

// PositionAt returns the position of an offset in the text at hand. It is quickest
// for offsets that rise in small steps.
func (in *Input) PositionAt(offset int) (pos text.Position) {
	in.Locate(&pos, offset)
	return pos
}

// Locate is PositionAt, less the copy of a result.
func (in *Input) Locate(pos *text.Position, offset int) {
	if offset < in.base {
		if i := slices.IndexFunc(in.pins, func(pin text.Position) bool { return pin.Offset == offset }); i >= 0 {
			*pos = in.pins[i]
			return
		}
		offset = in.base
	}
	if !in.last.Skips(offset) {
		if ahead := offset - in.last.Offset(); ahead < 0 || ahead > stride && offset-in.base < len(in.marks)*stride {
			in.last = text.Tracker{Cursor: in.mark((offset - in.base) / stride)}
		}
		at := in.last.Offset()
		in.last.Pass(in.window[at-in.base:], offset-at)
	}
	in.last.Locate(pos, in.Filename)
}

func (in *Input) mark(i int) text.Cursor {
	if len(in.marks) == 0 {
		in.marks = append(in.marks, text.Cursor{})
	}
	for t := (text.Tracker{Cursor: in.marks[len(in.marks)-1]}); len(in.marks) <= i; {
		at := t.Offset() - in.base
		t.Pass(in.window[at:], text.RuneStart(in.window, len(in.marks)*stride)-at)
		in.marks = append(in.marks, t.Cursor)
	}
	return in.marks[i]
}

// Slide replaces the text at hand with a stretch that starts within it, at the
// start of a character. The offsets to pin keep their positions.
func (in *Input) Slide(window string, base int, pin ...int) {
	if base > in.base {
		pins := make([]text.Position, 0, len(pin))
		for _, offset := range pin {
			if offset < base {
				pins = append(pins, in.PositionAt(offset))
			}
		}
		in.PositionAt(base)
		in.pins, in.marks = pins, append(in.marks[:0], in.last.Cursor)
	}
	in.window, in.base = window, base
}
