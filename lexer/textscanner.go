package lexer

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	textscanner "text/scanner"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
)

// TextScanner adapts a [text/scanner.Scanner], on which Init has been called, to g.
//
// Text that spells a literal of g is that literal, even if s gives it as several
// tokens, as it does "<=". kinds names the terminal for each other kind of token,
// such as [text/scanner.Ident]. If kinds is nil, they are whichever of "Ident",
// "Int", "Float", "Char", "String", "RawString" and "Comment" g has.
//
// The adapter takes over s.Error, and returns what s reports there as a
// *[gram.SyntaxError]. Positions are those of s.
func TextScanner(g *gram.Grammar, s *textscanner.Scanner, kinds map[rune]string, _ ...Option) (gram.Scanner, error) {
	rep, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("lexer: %w", err)
	}
	if s == nil {
		return nil, errors.New("lexer: the text/scanner.Scanner is nil")
	}
	a := &adapter{source: s}
	if a.kinds, err = resolveKinds(rep, kinds); err != nil {
		return nil, err
	}
	a.addLiterals(rep)
	s.Error = a.report
	return a, nil
}

func resolveKinds(g *cfg.Grammar, names map[rune]string) (map[rune]gram.Symbol, error) {
	required := names != nil
	if !required {
		names = map[rune]string{}
		for kind := rune(textscanner.Comment); kind <= textscanner.Ident; kind++ {
			names[kind] = textscanner.TokenString(kind)
		}
	}
	kinds := map[rune]gram.Symbol{}
	for _, kind := range slices.Sorted(maps.Keys(names)) {
		if s, ok := g.Lookup(names[kind]); ok && g.IsTerminal(s) && s > cfg.Error {
			kinds[kind] = public.Symbol(g.Symbols[s])
		} else if required {
			return nil, fmt.Errorf("lexer: the grammar has no terminal %q for %s tokens; declare it with Terminals", names[kind], textscanner.TokenString(kind))
		}
	}
	return kinds, nil
}

type adapter struct {
	source *textscanner.Scanner
	kinds  map[rune]gram.Symbol

	exact, anyCase map[string]gram.Symbol // the literals; anyCase is in lower case
	prefixes       map[string]bool        // the proper prefixes of them all, in lower case

	ahead    []piece // read, but not yet returned
	badBytes []piece // reported as they are read, which may be a token early
	reported string  // the first error in the piece being read
}

// A piece is a token of the source.
type piece struct {
	gram.Token
	kind rune
	err  string
}

func (a *adapter) addLiterals(g *cfg.Grammar) {
	a.exact, a.anyCase, a.prefixes = map[string]gram.Symbol{}, map[string]gram.Symbol{}, map[string]bool{}
	for _, p := range g.Lexicon.Patterns {
		if !p.IsLiteral() {
			continue
		}
		symbol, lower := public.Symbol(g.Symbols[p.Sym]), strings.ToLower(p.Text)
		if a.exact[p.Text] = symbol; p.AnyCase {
			a.anyCase[lower] = symbol
		}
		for i := range lower {
			a.prefixes[lower[:i]] = true
		}
	}
}

func (a *adapter) literal(text string) (gram.Symbol, bool) {
	if s, ok := a.exact[text]; ok || len(a.anyCase) == 0 {
		return s, ok
	}
	s, ok := a.anyCase[strings.ToLower(text)]
	return s, ok
}

func (a *adapter) report(s *textscanner.Scanner, msg string) {
	if msg == "invalid UTF-8 encoding" || msg == "invalid character NUL" {
		a.badBytes = append(a.badBytes, piece{Token: gram.Token{Pos: gram.Position(s.Pos())}, err: msg})
	} else if a.reported == "" {
		a.reported = msg
	}
}

// blame gives p the first complaint about a byte of its own. One about a byte in a
// comment before p becomes a piece by itself.
func (a *adapter) blame(p *piece) {
	for ; len(a.badBytes) > 0 && a.badBytes[0].Pos.Offset < p.End; a.badBytes = a.badBytes[1:] {
		switch bad, n := a.badBytes[0], len(a.ahead); {
		case bad.Pos.Offset < p.Pos.Offset:
			if n == 0 || a.ahead[n-1].Text != "" {
				a.ahead = append(a.ahead, bad)
			}
		case p.err == "" && len(p.Text) > 1: // for a byte alone there is a better message
			p.err = bad.err
		}
	}
}

// peek returns the piece after the next i.
func (a *adapter) peek(i int) piece {
	for len(a.ahead) <= i {
		kind := a.source.Scan()
		at, text := a.source.Position, a.source.TokenText()
		if !at.IsValid() { // the end of an empty input
			at.Line, at.Column = 1, 1
		}
		token := gram.Token{Text: text, Pos: gram.Position(at), End: at.Offset + len(text)}
		p := piece{token, kind, a.reported}
		a.blame(&p)
		a.ahead, a.reported = append(a.ahead, p), ""
	}
	return a.ahead[i]
}

func (a *adapter) Scan() (gram.Token, error) {
	first := a.peek(0)
	token, n := a.longestLiteral(first)
	a.ahead = slices.Delete(a.ahead, 0, max(n, 1))
	if n > 0 {
		return token, nil
	}
	msg := first.err
	switch kind, ok := a.kinds[first.kind]; {
	case msg != "":
	case first.kind == textscanner.EOF:
		return token, io.EOF
	case ok:
		token.Kind = kind
		return token, nil
	default:
		msg = scan.Unexpected(token.Text, token.Pos.Offset)
	}
	return token, &gram.SyntaxError{Pos: token.Pos, Found: token, Msg: msg}
}

// longestLiteral returns the longest literal that adjacent pieces spell from the
// first on, and how many it takes. If there is none, it returns the first and 0.
func (a *adapter) longestLiteral(first piece) (best gram.Token, n int) {
	best = first.Token
	joined := gram.Token{Pos: first.Pos, End: first.Pos.Offset}
	for i := 0; a.prefixes[strings.ToLower(joined.Text)]; i++ {
		p := a.peek(i)
		if p.kind == textscanner.EOF || p.err != "" || p.Pos.Offset != joined.End {
			break
		}
		joined.Text, joined.End = joined.Text+p.Text, p.End
		var ok bool
		if joined.Kind, ok = a.literal(joined.Text); ok {
			best, n = joined, i+1
		}
	}
	return best, n
}
