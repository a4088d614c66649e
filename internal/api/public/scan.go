package public

import (
	"errors"
	"io"
	"math"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
)

// A Scanner is a lexer as a gram.Scanner.
type Scanner struct {
	Lexer scan.Lexer
	Kinds []gram.Symbol // from [Kinds]

	buf  [64]token.Token
	rest []token.Token // of the batch in buf
	err  error         // of its last token
	last gram.Token
}

// Kinds returns the kind of each terminal's tokens. Making a gram.Symbol
// allocates, so a scanner makes them all at once.
func Kinds(g *cfg.Grammar) []gram.Symbol {
	kinds := make([]gram.Symbol, g.Terminals)
	for t, s := range g.Symbols[:g.Terminals] {
		if s.ID != cfg.Error {
			opaque.Set(&kinds[t], s)
		}
	}
	return kinds
}

// Scan implements gram.Scanner.
func (s *Scanner) Scan() (gram.Token, error) {
	if len(s.rest) == 0 {
		var n int
		s.Lexer.Keep = math.MaxInt
		n, s.err = s.Lexer.Read(s.buf[:])
		s.rest = s.buf[:n]
	}
	t, in := s.rest[0], &s.Lexer.Input
	s.rest = s.rest[1:]
	s.last.Kind, s.last.Text, s.last.End = s.Kinds[t.Kind], in.Text(t), t.End
	in.Locate((*text.Position)(&s.last.Pos), t.Start)
	switch t.Kind {
	case cfg.End:
		return s.last, io.EOF
	case cfg.Error:
		if bad, ok := errors.AsType[*scan.Error](s.err); ok {
			return s.last, &gram.SyntaxError{Pos: s.last.Pos, Found: s.last, Msg: bad.Msg}
		}
		return gram.Token{}, s.err
	}
	return s.last, nil
}

// Reached returns the offset after the last token.
func (s *Scanner) Reached() int { return s.last.End }

// Gave reports whether t has the text and the place of the last token.
func (s *Scanner) Gave(t *gram.Token) bool {
	p, q := &t.Pos, &s.last.Pos
	return t.End == s.last.End && p.Offset == q.Offset && p.Line == q.Line && p.Column == q.Column && p.Filename == q.Filename && t.Text == s.last.Text
}
