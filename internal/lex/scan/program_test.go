package scan_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/lexer"
)

func TestMistakes(t *testing.T) {
	for want, b := range map[string]*gram.Builder{
		`token "N" can match the empty string`:                          words().Token("N", `[0-9]*`),
		"the Skip pattern `#.*$` has an anchor":                         words().Skip(`#.*$`),
		`token "B" never wins: all that it matches goes to another, as`: words().Token("B", `[a-z]+`),
		`"if" goes to token "ID"`:                                       words().Token("IF", `if`),
		`"+" goes to literal "+"`:                                       words().Token("plus", `\+`).Literal("+"),
		`token "NL" never wins`:                                         words().Token("NL", `\n`),
		`literal "IF" never wins`:                                       words().IgnoreCase().Keywords("if", "IF"),
		"the Skip pattern `rem` never wins":                             words().Skip(`rem`, lexer.LineComment()),
		`token "X" matches no text at all`:                              words().Token("X", `a[^\s\S]`),
		`is not valid UTF-8`:                                            words().Literal("\xff"),
		`"a1" goes to no token's pattern`:                               words().SoftKeywords("a1"),
		`"seT" goes to no token's pattern`:                              words().IgnoreCase().SoftKeywords("set"),
		`falls back on another token`:                                   words().Token("UP", `[A-Z]`).IgnoreCase().SoftKeywords("a"),
		`would fall back on a token that`:                               words().Token("X", `%`, lexer.LineComment()).SoftKeywords("%"),
		`cannot be Soft`:                                                words().Token("X", `1`, lexer.Soft()),
		`is Soft, so it cannot also`:                                    words().Literal("a", lexer.Soft(), lexer.Contextual()),
		`cannot be Contextual`:                                          words().Skip(`#`, lexer.Contextual()),
		`cannot nest`:                                                   words().Skip(`#`, lexer.NestedComment("#")),
		`has an empty closer`:                                           words().Skip(`#`, lexer.BlockComment("")),
		`has Match with a nil function`:                                 words().Skip(`#`, lexer.Match(nil)),
		`has two options that say where it ends`:                        words().Skip(`#`, lexer.LineComment(), lexer.Match(heredoc)),
		`has In without the name`:                                       words().Skip(`#`, lexer.In()),
		`has Push without the name`:                                     words().Skip(`#`, lexer.Push("")),
		`has Push twice`:                                                words().Skip(`#`, lexer.Push("default"), lexer.Push("default")),
		`mode "strnig", which has no tokens; did you mean "string"?`:    interpolated().Literal("'", lexer.Push("strnig")),
		`is in mode "m", which is never entered`:                        words().Literal("'", lexer.In("m"), lexer.Push("m")),
		`pops the default mode`:                                         words().Literal("}", lexer.Pop()),
		`token "X": limit exceeded: more than 32000 states`:             words().Token("X", `[01]*1[01]{20}`),
	} {
		_, err := tryCompile(t, b)
		require.ErrorContains(t, err, want)
		require.ErrorContains(t, err, "program_test.go:")
	}
}

func TestAllMistakesAtOnce(t *testing.T) {
	_, err := tryCompile(t, words().Token("A", `1*`).Token("B", `^2`).Literal("}", lexer.Pop()))
	require.Len(t, strings.Split(err.Error(), "\n"), 3)
}

func TestRedundantSkipIsHarmless(t *testing.T) {
	compile(t, words().Skip(`\n`)).check(t, "a\nb", "ID:a ID:b")
}

func TestFallback(t *testing.T) {
	x := compile(t, gram.New().IgnoreCase().Token("X", `[xX]`).Token("ID", `[a-zA-Z]+`).SoftKeywords("set", "x").Keywords("if").Skip(` `))
	x.check(t, "set SET sets", "set set:SET ID:sets")
	require.Equal(t, x.sym("ID"), x.Fallback(x.sym("set")))
	require.Equal(t, x.sym("X"), x.Fallback(x.sym("x")))
	for _, s := range []cfg.Sym{x.sym("if"), x.sym("ID"), x.sym("S"), cfg.End, cfg.NoSym} {
		require.Equal(t, cfg.NoSym, x.Fallback(s))
	}
}

func TestSample(t *testing.T) {
	longBracket := lexer.Match(func(_, rest string) (int, bool) { return strings.Index(rest, "]]") + 2, strings.Contains(rest, "]]") })
	x := compile(t, delimited().Keywords("a").SoftKeywords("b").Terminals("own").
		Token("number", `\d+(\.\d+)?`).Token("greek", `\p{Greek}+`).Token("raw", "`[^`]*`").Token("at", `(?m)^@`).
		Token("triple", `"""`, lexer.QuotedLines(`"""`, 0)).Token("long", `\[\[`, longBracket).Token("note", `#`, lexer.LineComment()).
		Token("never", `%`, lexer.Match(func(string, string) (int, bool) { return 0, false })), "+")
	for name, want := range map[string]string{
		"a": "a", "b": "b", "+": "+", "ID": "c", "number": "1", "raw": "``", "at": "@", "greek": "Ͱ", "string": `"a"`, "sql": "''",
		"triple": `""""""`, "long": "[[]]", "note": "#", "doc": "<<A\nA", "own": "", "never": "", "$end": "", "S": "",
	} {
		got, ok := x.Sample(x.sym(name))
		require.Equal(t, want, got, name)
		require.Equal(t, want != "", ok, name)
		if ok {
			items := x.scan(t, got)
			require.Len(t, items, 2)
			require.Equal(t, x.sym(name), items[0].Kind)
		}
	}
}
