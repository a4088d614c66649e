package main

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// needsScanner reports whether the rules use a terminal that no lexer would supply.
func needsScanner(g *gram.Grammar) bool {
	rep := opaque.Get(g)
	for _, a := range rep.Alts {
		for e := range cfg.Walk(a.Body) {
			if e.Op == cfg.Ref && rep.Symbols[e.Sym].Class == cfg.External && !rep.Lexicon.Supplies(e.Sym) {
				return true
			}
		}
	}
	return false
}

// A nameScanner reads the names of terminals, with blanks between. A name may be
// quoted as in Go.
type nameScanner struct {
	file
	g      *gram.Grammar
	cursor text.Cursor
}

var nextName = regexp.MustCompile(`^[\s\pZ\x{FEFF}]*(?:("(?:[^"\\\s]|\\.| )*")(?:[\s\pZ]|$)|([^\s\pZ\x{FEFF}]+))`)

func (s *nameScanner) Scan() (gram.Token, error) {
	rest := s.text[s.cursor.Offset():]
	m := nextName.FindStringSubmatchIndex(rest)
	if m == nil {
		return gram.Token{}, io.EOF
	}
	start, end := max(m[2], m[4]), max(m[3], m[5])
	s.cursor.Advance(rest[:start])
	token := gram.Token{Text: rest[start:end], Pos: gram.Position(s.cursor.Position(s.name))}
	s.cursor.Advance(token.Text)

	name := token.Text
	if unquoted, err := strconv.Unquote(name); err == nil && m[2] >= 0 {
		name = unquoted
	}
	if kind, ok := s.g.Lookup(name); ok && kind.IsTerminal() && opaque.Get(kind).Class != cfg.Special {
		token.Kind = kind
		return token, nil
	}
	msg := fmt.Sprintf("no terminal is named %q; write the input as names of terminals, with blanks between", name)
	return token, &gram.SyntaxError{Pos: token.Pos, Found: token, Msg: msg}
}

// spell returns what a nameScanner reads as the given terminals.
func spell(terminals []gram.Symbol) string {
	names := make([]string, len(terminals))
	for i, t := range terminals {
		if names[i] = t.Name(); strings.Contains(t.Name(), " ") || strconv.Quote(t.Name()) != `"`+t.Name()+`"` {
			names[i] = strconv.Quote(t.Name())
		}
	}
	return strings.Join(names, " ")
}
