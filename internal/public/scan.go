package public

import (
	"errors"
	"io"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/cfg"
	"github.com/gram/gram/internal/emit"
	"github.com/gram/gram/internal/scan"
)

// Scan returns the next token of a lexer for g, as gram.Scanner does.
func Scan(g *cfg.Grammar, l *scan.Lexer) (gram.Token, error) {
	var t emit.Token
	err := l.Next(&t)
	switch {
	case err == nil && t.Kind == cfg.End:
		return Token(g, &t), io.EOF
	case err == nil:
		return Token(g, &t), nil
	}
	if bad, ok := errors.AsType[*scan.Error](err); ok {
		found := Token(g, &t)
		return found, &gram.SyntaxError{Pos: found.Pos, Found: found, Msg: bad.Msg}
	}
	return gram.Token{}, err
}
