package jsonyacc

import (
	"errors"
	"io"

	"github.com/gram/gram"
)

// A Scanner is the baseline's lexer as a gram.Scanner.
type Scanner struct {
	lexer
	kinds []gram.Symbol // by what the lexer returns, modulo their number
}

// NewScanner returns a scanner of src for g, a grammar of JSON.
func NewScanner(g *gram.Grammar, src string) *Scanner {
	s := &Scanner{lexer{src: src}, make([]gram.Symbol, 256)}
	for token, name := range map[int]string{
		STR: "string", NUM: "number", TRUE: "true", FALSE: "false", NULL: "null",
		'{': "{", '}': "}", '[': "[", ']': "]", ':': ":", ',': ",",
	} {
		s.kinds[uint8(token)], _ = g.Lookup(name)
	}
	return s
}

// Scan implements gram.Scanner.
func (s *Scanner) Scan() (gram.Token, error) {
	switch token := s.next(); token {
	case 0:
		return gram.Token{}, io.EOF
	case BAD:
		return gram.Token{}, errors.New("not JSON")
	default:
		return gram.Token{Kind: s.kinds[uint8(token)], Text: s.src[s.start:s.pos], Pos: gram.Position{Offset: s.start}, End: s.pos}, nil
	}
}
