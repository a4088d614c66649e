// Package token defines the one form that a token has on its way from the lexer
// to a tree, and the input that gives it a text and a position.
package token

import (
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Token is a terminal in its place. It holds no pointers, so a batch of them is
// cheap to write. Text that no token matches has the kind cfg.Error.
type Token struct {
	Kind       cfg.Sym
	Note       Note
	Start, End int
}

// A Note is 0 for a token that is just a piece of the input. Otherwise its low bits
// are flags, and the rest finds its text and position in the [Input].
type Note uint32

const (
	missing Note = 1 << iota
	included
	foreign
	flagBits = iota
)

// Included reports whether a filter took t from another text. It then takes up no room
// in the input, and the offset of its position is not its Start.
func (t Token) Included() bool { return t.Note&included != 0 }

// Placed reports whether the span of t is its place in the input. That of a token with no
// text is not, unless a caller's scanner says so.
func (t Token) Placed() bool { return t.Start < t.End || t.Note&(foreign|missing) == foreign }

// Missing reports whether recovery inserted t.
func (t Token) Missing() bool { return t.Note&missing != 0 }

// A Lexeme is a token spelled out, as messages need it.
type Lexeme struct {
	Token
	Text string
	Pos  text.Position
}

// After returns the position of the end of l.
func (l *Lexeme) After() text.Position {
	pos := l.Pos
	if pos.Line > 0 && l.End > pos.Offset {
		var c text.Cursor
		c.Advance(l.Text)
		if moved := c.Position(""); moved.Line > 1 {
			pos.Line, pos.Column = pos.Line+moved.Line-1, moved.Column
		} else if pos.Column > 0 {
			pos.Column += moved.Column - 1
		}
	}
	pos.Offset = l.End
	return pos
}

// A Stack holds tokens that may have to be spelled out long after their batch.
// Most are popped before that batch ends, and so never are.
type Stack struct {
	Tokens []Token
	kept   []Lexeme // for a prefix of Tokens
}

// Clone returns a copy of s.
func (s *Stack) Clone() Stack { return Stack{slices.Clone(s.Tokens), slices.Clone(s.kept)} }

// Truncate leaves the first n tokens.
func (s *Stack) Truncate(n int) {
	s.Tokens = s.Tokens[:n]
	if n < len(s.kept) {
		clear(s.kept[n:])
		s.kept = s.kept[:n]
	}
}

// Delete removes the tokens from index i up to j.
func (s *Stack) Delete(i, j int) {
	s.Tokens = slices.Delete(s.Tokens, i, j)
	s.kept = slices.Delete(s.kept, min(i, len(s.kept)), min(j, len(s.kept)))
}

// Keep spells out the tokens that in may forget. Call it at the end of a batch.
func (s *Stack) Keep(in *Input) {
	if !in.Transient() {
		return
	}
	for _, t := range s.Tokens[len(s.kept):] {
		l := in.Lexeme(t)
		if in.kind == Streamed {
			l.Text = strings.Clone(l.Text) // or it would pin the whole window
		}
		s.kept = append(s.kept, l)
	}
}

// At returns the token at index i.
func (s *Stack) At(in *Input, i int) Lexeme {
	if i < len(s.kept) {
		return s.kept[i]
	}
	return in.Lexeme(s.Tokens[i])
}
