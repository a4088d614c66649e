package lexer_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"text/scanner"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
)

// tokens prints what s gives as kind:text, with each syntax error as !text.
func tokens(t *testing.T, s gram.Scanner) (string, error) {
	t.Helper()
	var words []string
	for {
		token, err := s.Scan()
		if bad, ok := errors.AsType[*gram.SyntaxError](err); ok {
			require.Equal(t, bad.Pos, bad.Found.Pos)
			require.Zero(t, bad.Found.Kind)
			words = append(words, "!"+bad.Found.Text)
			continue
		}
		if err != nil {
			return strings.Join(words, " "), err
		}
		words = append(words, token.Kind.Name()+":"+token.Text)
	}
}

func TestScanners(t *testing.T) {
	lex, err := lexer.New(testkit.Calc(), lexer.Option{})
	require.NoError(t, err)
	broken := errors.New("broken")
	for _, c := range []struct {
		s    gram.Scanner
		want string
		err  error
	}{
		{lex.ScanString("1 +?? 2", gram.ParseOption{}), "number:1 +:+ !?? number:2", io.EOF},
		{lex.ScanReader(strings.NewReader("\xff\xfe1\x00+\x00")), "number:1 +:+", io.EOF},
		{lex.ScanReader(io.MultiReader(strings.NewReader("1+2"), iotest.ErrReader(broken))), "number:1 +:+", broken},
	} {
		got, err := tokens(t, c.s)
		require.Equal(t, c.want, got)
		require.Equal(t, c.err, err)
		_, err = c.s.Scan()
		require.Equal(t, c.err, err, "the end is repeated")
	}

	token, err := lex.ScanReader(strings.NewReader("\r\n 12"), gram.Filename("f")).Scan()
	require.NoError(t, err)
	require.Equal(t, gram.Position{Filename: "f", Offset: 3, Line: 2, Column: 2}, token.Pos)
	require.Equal(t, 5, token.End)
}

func TestNilArguments(t *testing.T) {
	none, err := lexer.New(nil)
	require.ErrorContains(t, err, "grammar is nil")
	_, err = none.ScanString("").Scan()
	require.ErrorContains(t, err, "lexer is nil")
	_, err = new(lexer.Lexer).ScanReader(strings.NewReader("")).Scan()
	require.ErrorContains(t, err, "lexer is nil")

	lex, err := lexer.New(testkit.Calc())
	require.NoError(t, err)
	_, err = lex.ScanReader(nil).Scan()
	require.ErrorContains(t, err, "reader is nil")

	_, err = lexer.TextScanner(nil, new(scanner.Scanner), nil)
	require.ErrorContains(t, err, "grammar is nil")
	_, err = lexer.TextScanner(testkit.Calc(), nil, nil)
	require.ErrorContains(t, err, "Scanner is nil")
}

func TestTextScanner(t *testing.T) {
	g := gram.New().Terminals("Ident", "Int", "String").Keywords("in", "#if").Literal("from", lexer.IgnoreCase()).
		Rule("S").Is("<", "<=", "<<=", ".", "...", "=").MustBuild()
	for src, want := range map[string]string{
		"":                    "",
		"in index IN FrOm":    "in:in Ident:index Ident:IN from:FrOm",
		"<= < = <<= <<1":      "<=:<= <:< =:= <<=:<<= <:< <:< Int:1",
		"a..b ...":            "Ident:a .:. .:. Ident:b ...:...",
		"#if #iffy":           "#if:#if !# Ident:iffy",
		"1.5 a\x00 b\xff // ": "!1.5 Ident:a !\x00 Ident:b !\xff",
		`"a" <"b`:             `String:"a" <:< !"b`,
		"a /* b":              "Ident:a !",
	} {
		s, err := lexer.TextScanner(g, new(scanner.Scanner).Init(strings.NewReader(src)), nil)
		require.NoError(t, err)
		got, err := tokens(t, s)
		require.Equal(t, io.EOF, err)
		require.Equal(t, want, got)
	}

	s, err := lexer.TextScanner(g, new(scanner.Scanner).Init(iotest.ErrReader(errors.New("broken"))), nil)
	require.NoError(t, err)
	_, err = s.Scan()
	require.ErrorContains(t, err, "broken")

	_, err = lexer.TextScanner(g, new(scanner.Scanner), map[rune]string{scanner.Float: "S"})
	require.ErrorContains(t, err, `no terminal "S" for Float`)
}
