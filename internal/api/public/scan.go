package public

import (
	"errors"
	"io"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/parse/emit"
)

// A Scanner is a lexer as a gram.Scanner.
type Scanner struct {
	Lexer *scan.Lexer
	Kinds []gram.Symbol // from [Kinds]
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
	var t emit.Token
	err := s.Lexer.Next(&t)
	if err == nil {
		if t.Kind == cfg.End {
			err = io.EOF
		}
		return gram.Token{Kind: s.Kinds[t.Kind], Text: t.Text, Pos: gram.Position(t.Pos), End: t.End}, err
	}
	if bad, ok := errors.AsType[*scan.Error](err); ok {
		found := gram.Token{Text: t.Text, Pos: gram.Position(t.Pos), End: t.End}
		return found, &gram.SyntaxError{Pos: found.Pos, Found: found, Msg: bad.Msg}
	}
	return gram.Token{}, err
}
