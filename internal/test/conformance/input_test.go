package conformance

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "a = 1;\nb = (2);\nc = ;\n"
	wide := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	both(t, statements().Sync(";").MustBuild(), func(t *testing.T, p deterministic) {
		describe := func(src string) string {
			tree, err := p.ParseReader(iotest.OneByteReader(strings.NewReader(src)))
			var b strings.Builder
			for n := range tree.Root().Descendants() {
				fmt.Fprint(&b, n.Pos(), " ")
			}
			return fmt.Sprint(tree, err, b.String())
		}
		for _, saved := range []string{
			"\uFEFF" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"), strings.TrimSpace(clean), string(wide),
		} {
			assert.Equal(t, describe(clean), describe(saved), "%q", saved)
		}
	})
}

func TestReaderErrorsAreNotTheEnd(t *testing.T) {
	both(t, statements().MustBuild(), func(t *testing.T, p deterministic) {
		for _, failure := range []error{io.ErrUnexpectedEOF, fmt.Errorf("wrapped: %w", io.EOF)} {
			tree, err := p.ParseReader(io.MultiReader(strings.NewReader("a = 1;"), iotest.ErrReader(failure)))
			assert.Nil(t, tree)
			assert.ErrorIs(t, err, failure)
		}
		_, err := p.ParseReader(nil)
		assert.ErrorContains(t, err, "not nil")
		_, err = p.Parse(nil)
		assert.ErrorContains(t, err, "not nil")
	})
}

func TestMessagesQuoteAScannersPunctuation(t *testing.T) {
	g := gram.New().Terminals("(", ")", "if").Rule("S").Is("(", ")").Or("if").MustBuild()
	token := func(name string) gram.Token {
		return gram.Token{Kind: symbol(g, name), Text: name, Pos: gram.Position{Line: 1, Column: 1}}
	}
	both(t, g, func(t *testing.T, p deterministic) {
		_, err := p.Parse(scannerOf(token("("), token("if")))
		assert.EqualError(t, err, `1:1: unexpected "if", expected ")"`)
		_, err = p.Parse(scannerOf(token("(")))
		assert.ErrorContains(t, err, `missing ")" for the "("`)
	})
}

func TestCallersScanner(t *testing.T) {
	g := gram.New().Terminals("A", "B").Sync("B").Rule("S").Is(gram.Many("P")).Rule("P").Is("A", "E", "B").Rule("E").Is().MustBuild()
	a := gram.Token{Kind: symbol(g, "A"), Text: "one", Pos: gram.Position{Filename: "x", Offset: 10, Line: 2, Column: 3}}
	b := gram.Token{Kind: symbol(g, "B"), Text: "two", Pos: gram.Position{Filename: "y", Offset: 20, Line: 7, Column: 1}, End: 29}
	both(t, g, func(t *testing.T, p deterministic) {
		tree := must(p.Parse(scannerOf(a, b)))
		assert.Equal(t, `(S (P "one" (E) "two")) 10-29 10-29 10-13 13-13 20-29`, testkit.Dump(tree))
		assert.Equal(t, "one two", tree.Root().Text())
		var places []string
		for n := range tree.Root().Descendants() {
			places = append(places, n.Pos().String())
		}
		assert.Equal(t, []string{"x:2:3", "x:2:3", "x:2:6", "y:7:1"}, places)

		bare := must(p.Parse(scannerOf(gram.Token{Kind: a.Kind}, gram.Token{Kind: b.Kind})))
		assert.Equal(t, "(S (P <A> (E) <B>))", bare.String())

		_, err := p.Parse(scannerOf(a))
		assert.EqualError(t, err, "x:2:6: unexpected end of input, expected B")

		for want, bad := range map[string]gram.Token{
			"not a terminal of this grammar":       {Kind: symbol(testkit.Calc(), "number")},
			"the kind P, which is not":             {Kind: symbol(g, "P")},
			"impossible span":                      {Kind: b.Kind, Pos: gram.Position{Offset: 5}, End: 4},
			`unexpected character "?", expected B`: {Text: "?"},
		} {
			_, err := p.Parse(scannerOf(a, bad))
			assert.ErrorContains(t, err, want)
		}
	})
}

func TestScannerErrors(t *testing.T) {
	g := testkit.Builder("S -> a b c | a b d | b S").Sync("c").MustBuild()
	p, cause := must(ll.New(g, ll.Lookahead(3))), errors.New("cause")
	script := func(steps ...any) gram.Scanner {
		offset := 0
		return scannerFunc(func() (gram.Token, error) {
			if offset++; offset > len(steps) {
				return gram.Token{}, io.EOF
			} else if err, ok := steps[offset-1].(error); ok {
				return gram.Token{}, err
			}
			name := steps[offset-1].(string)
			return gram.Token{Kind: symbol(g, name), Text: name, Pos: gram.Position{Offset: offset}}, nil
		})
	}

	tree, err := p.Parse(script("a", cause))
	assert.Nil(t, tree)
	assert.Equal(t, cause, err)

	_, err = p.Parse(script("a", "a", cause), gram.Recover(gram.Stop))
	assert.NotErrorIs(t, err, cause, "the syntax error comes first")
	_, err = p.Parse(script("a", "a", cause))
	assert.ErrorIs(t, err, cause)
	assert.Len(t, syntaxErrors(t, err), 1)

	tree, err = p.Parse(script("a", "b", &gram.SyntaxError{Pos: gram.Position{Offset: 3}, Msg: "bad", Err: cause}, "c"))
	require.NotNil(t, tree)
	assert.ErrorIs(t, err, cause)
	assert.Equal(t, []string{"c", "d"}, syntaxErrors(t, err)[0].Expected.Names())
}

func TestFilter(t *testing.T) {
	g := statements().MustBuild()
	// A line that ends in a number gets a semicolon.
	semicolons := gram.Filter(func(in gram.Scanner) gram.Scanner {
		var last gram.Token
		var held []func() (gram.Token, error)
		return scannerFunc(func() (gram.Token, error) {
			if len(held) == 0 {
				next, err := in.Scan()
				held = append(held, func() (gram.Token, error) { return next, err })
				ends := last.Kind.Name() == "N" && (err != nil || next.Pos.Line > last.Pos.Line)
				if last = next; ends {
					return gram.Token{Kind: symbol(g, ";"), Text: ";"}, nil
				}
			}
			next := held[0]
			held = nil
			return next()
		})
	})
	both(t, g, func(t *testing.T, p deterministic) {
		tree := must(p.ParseString("a = 1\n  b = 2 ", semicolons))
		assert.Equal(t, `(File (Stmt "a" "=" (Expr "1") ";") (Stmt "b" "=" (Expr "2") ";"))`, tree.String())
		assert.Equal(t, "b = 2", slices.Collect(tree.Root().Children())[1].Text())

		_, err := p.ParseString("a = (1\n)", semicolons)
		assert.ErrorContains(t, err, `1:7: unexpected ";"`)
		_, err = p.ParseString("a = ?", semicolons)
		assert.ErrorContains(t, err, "1:5: ")
	})
}
