package conformance

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/lexer"
)

// anyOf completes b with a rule that takes one or more of the terminals.
func anyOf(b *gram.Builder, terminals ...string) *gram.Grammar {
	b.Rule("S").Inline("S")
	for _, t := range terminals {
		b.Is(t, "S").Or(t)
	}
	return b.MustBuild()
}

// kinds lists the kinds of a tree's tokens, or gives the offset of the error.
func kinds(tree *gram.Tree, err error) string {
	if e, ok := errors.AsType[*gram.SyntaxError](err); ok {
		return fmt.Sprintf("error at %d, %v", e.Pos.Offset, e.Pos)
	}
	var names []string
	for n := range tree.Root().Children() {
		names = append(names, n.Name())
	}
	return strings.Join(names, " ")
}

func heredoc(opener, rest string) (int, bool) {
	closer := "\n" + opener[len("<<"):] + "\n"
	i := strings.Index(rest, closer)
	return i + len(closer) - 1, i >= 0
}

func TestEveryParserReadsAwkwardTokens(t *testing.T) {
	const str = `"[^"]*"`
	for name, c := range map[string]struct {
		g     *gram.Grammar
		cases map[string]string
	}{
		"keyword":       {anyOf(base().Keywords("in"), "in", "ID"), map[string]string{"in index pin": "in ID ID"}},
		"longest match": {anyOf(base().Token("op", `<|<=`), "op"), map[string]string{"<=": "op"}},
		"case": {
			anyOf(gram.New().Skip(` `).Literal("from", lexer.IgnoreCase()).Token("raw", "R"+str).Token("name", `\pL+`).Token("str", str), "from", "raw", "name", "str"),
			map[string]string{`FrOm Fromage R"a" r"a"`: "from name raw name str"},
		},
		"non-greedy": {anyOf(base().Skip(`(?s)\{-.*?-\}`), "ID"), map[string]string{"{- a -} x {- b -} y": "ID ID"}},
		"line start": {anyOf(base().Token("tag", `(?m)^@[a-z]+`), "tag", "@", "ID"), map[string]string{"@a b@c\n@d": "tag ID @ ID tag"}},
		"columns": {
			anyOf(gram.New().Skip(` `).Token("name", `\pL+`).Token("str", str), "name", "str"),
			map[string]string{`é "𝄞" ?`: "error at 10, 1:7"},
		},
		"comments": {
			anyOf(base().Skip(`--`, lexer.LineComment()).Skip(`\{-`, lexer.BlockComment("-}")), "ID"),
			map[string]string{"x -- hi": "ID", "x {- hi": "error at 2, 1:3"},
		},
		"modes": {
			anyOf(base().Literal(`"`, lexer.Push("s")).Literal(`"`, lexer.In("s"), lexer.Pop()).Token("text", `[^"#]+`, lexer.In("s")).
				Literal("#{", lexer.In("s"), lexer.Push(lexer.DefaultMode)).Literal("}", lexer.Pop()), `"`, "text", "#{", "}", "ID"),
			map[string]string{`"a#{"}"}b"`: `" text #{ " text " } text "`, "}": "error at 0, 1:1"},
		},
		"heredoc": {
			anyOf(base().Token("doc", `<<[A-Z]+`, lexer.Match(heredoc)), "doc", "ID"),
			map[string]string{"<<Z\nZZ\n$5 Z\nZ\nx": "doc ID", "<<Z\nZZ\n$5 Z\nZ\n?": "error at 14, 5:1", "x <<Z\nZZ\n": "error at 2, 1:3"},
		},
		"indentation": {
			anyOf(base().Indentation("NL", "IN", "OUT").Skip(`#`, lexer.LineComment()), "ID", "NL", "IN", "OUT"),
			map[string]string{"a\n  b\n# c\n    d": "ID NL IN ID NL IN ID NL OUT OUT"},
		},
	} {
		for _, m := range everyMethod {
			if m.name == "lr0" { // which cannot tell where the list ends
				continue
			}
			p, err := m.build(c.g)
			require.NoError(t, err, "%s/%s", name, m.name)
			for src, want := range c.cases {
				assert.Equal(t, want, kinds(p.ParseString(src)), "%s/%s on %q", name, m.name, src)
			}
		}
	}
}

func TestEveryConstructorChecksItsTokens(t *testing.T) {
	for want, g := range map[string]*gram.Grammar{
		`token "n" can match the empty string`: gram.New().Token("n", `[0-9]*`).Rule("S").Is("n").MustBuild(),
		`token "b" never wins`:                 gram.New().Token("a", `x+`).Token("b", `x+`).Rule("S").Is("a", "b").MustBuild(),
	} {
		for _, m := range everyMethod {
			_, err := m.build(g)
			assert.ErrorContains(t, err, want, m.name)
		}
	}
}

func TestScannerIsReadAheadOnlyWhereNothingCanTell(t *testing.T) {
	g := base().Rule("S").Is(gram.Many("ID")).MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		past := func(names int, opts ...gram.ParseOption) int {
			inner, read := must(lexer.New(g)).ScanString(strings.Repeat("a ", names)+strings.Repeat("1 ", 999)), 0
			_, err := p.Parse(scannerFunc(func() (gram.Token, error) {
				read++
				return inner.Scan()
			}), opts...)
			assert.Equal(t, 2*names, syntaxErrors(t, err)[0].Pos.Offset)
			return read - names - 1
		}
		assert.Zero(t, past(1023))
		assert.Equal(t, 255, past(1024))
		assert.Zero(t, past(5000, careful))
		assert.Zero(t, past(5000, gram.OnError(func(*gram.SyntaxError) gram.Fix { return gram.Fix{} })))
	})
}
