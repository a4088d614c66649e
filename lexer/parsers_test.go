package lexer_test

import (
	"errors"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

func parsers(t *testing.T, b *gram.Builder) []gram.Parser {
	t.Helper()
	g, err := b.Build()
	require.NoError(t, err)
	top, err := ll.New(g)
	require.NoError(t, err)
	bottom, err := lr.New(g)
	require.NoError(t, err)
	return []gram.Parser{top, bottom}
}

// outcome prints the kinds of the tokens of a tree, or the first error.
func outcome(tree *gram.Tree, err error) string {
	if first, ok := errors.AsType[*gram.SyntaxError](err); ok {
		return first.Error()
	} else if err != nil {
		return err.Error()
	}
	var kinds []string
	for n := range tree.Root().Descendants() {
		if n.IsMissing() {
			kinds = append(kinds, "missing")
		} else if n.IsToken() {
			kinds = append(kinds, n.Name())
		}
	}
	return strings.Join(kinds, " ")
}

// check takes pairs of an input and its outcome, which must be the same for LL and
// LR, for a string and a reader, and in every mode of recovery.
func check(t *testing.T, b *gram.Builder, pairs ...string) {
	t.Helper()
	for _, p := range parsers(t, b) {
		for i := 0; i < len(pairs); i += 2 {
			src, want := pairs[i], pairs[i+1]
			tree, err := p.ParseString(src)
			assert.Equal(t, want, outcome(tree, err), "%T on %q", p, src)
			assert.Equal(t, want, outcome(p.ParseReader(iotest.OneByteReader(strings.NewReader(src)))), "%T reading %q", p, src)
			for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
				tree, recovered := p.ParseString(src, gram.Recover(mode))
				require.Equal(t, err == nil, recovered == nil)
				testkit.CheckTree(t, tree, src)
			}
		}
	}
}

func names() *gram.Builder { return gram.New().Token("ID", `[a-z]+`).Token("N", `[0-9]+`).Skip(`\s+`) }

func TestSoftKeywordsInParsers(t *testing.T) {
	check(t, names().SoftKeywords("set").Rule("S").Is("set", "ID", "=", "N"),
		"set set = 1", "set ID = N",
		"set x = set", `1:9: unexpected "set", expected N`)
}

func interpolation() *gram.Builder {
	return names().
		Literal(`"`, lexer.Push("string")).
		Literal("{", lexer.Push(lexer.DefaultMode)).
		Literal("}", lexer.Pop()).
		Token("text", `[^"#]+|#`, lexer.In("string")).
		Literal("#{", lexer.In("string"), lexer.Push(lexer.DefaultMode)).
		Literal(`"`, lexer.In("string"), lexer.Pop()).
		Rule("E").Is("ID", gram.Opt("(", "E", ")")).Or("{", "ID", ":", "E", "}").
		Or(`"`, gram.Many(gram.OneOf("text", gram.Seq("#{", "E", "}"))), `"`)
}

func TestModesInParsers(t *testing.T) {
	check(t, interpolation(),
		`"a#{f({k:"}"})}b"`, `" text #{ ID ( { ID : " text " } ) } text "`,
		`}`, `1:1: unexpected "}": there is nothing open for it to close`,
		`"a#{b`, `1:6: unexpected end of input, expected "}" or "("; missing "}" for the "#{" at 1:3`)
}

func TestModesArePerParse(t *testing.T) {
	inputs := []string{`"a#{b}"`, `"a`, `"#{"#{`, `f(x)`, `}`}
	alone, shared := parsers(t, interpolation()), parsers(t, interpolation())
	var wg sync.WaitGroup
	for i := range 64 {
		src := inputs[i%len(inputs)]
		want := outcome(alone[i%2].ParseString(src))
		wg.Go(func() {
			for range 20 {
				assert.Equal(t, want, outcome(shared[i%2].ParseString(src)))
			}
		})
	}
	wg.Wait()
}

func indentedList() *gram.Builder {
	return names().Indentation("NL", "INDENT", "DEDENT").Skip(`#`, lexer.LineComment()).
		Rule("Block").Is(gram.Some("ID", gram.Opt("(", gram.Many("N"), ")"), "NL", gram.Opt("INDENT", "Block", "DEDENT")))
}

func TestIndentationInParsers(t *testing.T) {
	for _, eol := range []string{"\n", "\r\n", "\r"} {
		lines := func(lines ...string) string { return strings.Join(lines, eol) }
		check(t, indentedList(),
			lines("a", "  b", "# c", "    d"), "ID NL INDENT ID NL INDENT ID NL DEDENT DEDENT",
			lines("\uFEFFa (", "  1", " )", "b", ""), "ID ( N ) NL ID NL",
			lines("a", " b", "\tc"), "3:1: the indentation mixes tabs and spaces so that its block depends on the width of a tab; indent it as the lines before it",
			lines("a", " b (1", ""), `3:1: unexpected end of input, expected N or ")"; missing ")" for the "(" at 2:4`)
	}
}

func generics() *gram.Builder {
	return names().Literal(">>", lexer.Contextual()).Token("regex", `/[^/]+/`, lexer.Contextual()).
		Rule("S").Is("Type", "=", gram.List(gram.OneOf("ID", "regex"), gram.OneOf(">>", ">", "/"))).
		Rule("Type").Is("ID", gram.Opt("<", "Type", ">"))
}

func TestContextualInParsers(t *testing.T) {
	check(t, generics(),
		"a<b<c>> = d >> e > f", "ID < ID < ID > > = ID >> ID > ID",
		"a = b /c/ /d/ / e", "ID = ID / ID / regex / ID",
		"a<b>> = c", `1:5: unexpected ">", expected "="`)
}

func TestDelimitedTokensInParsers(t *testing.T) {
	check(t, names().Skip(`--`, lexer.LineComment()).Skip(`\{-`, lexer.BlockComment("-}")).Rule("S").Is(gram.Many("ID")),
		"x -- hi", "ID",
		"x {- hi", `1:3: comment is not closed: expected "-}" before the end of the input`)
}

// TestParsersAgreeOnStatefulLexers feeds both parsers text that is mostly wrong.
func TestParsersAgreeOnStatefulLexers(t *testing.T) {
	for _, c := range []struct {
		b      *gram.Builder
		pieces string
	}{
		{interpolation(), `"|"|a|#{|{|}|:|(|)| |?`},
		{indentedList(), "a|a|\n|\n |\n  |\r\n\t|(|)|1|#|?"},
		{generics(), "a|a|<|>|>>|=|/| |?"},
	} {
		both := parsers(t, c.b)
		for seed := range 400 {
			r := testkit.Rand(seed)
			var src string
			for range r.IntN(14) {
				src += testkit.Pick(r, strings.Split(c.pieces, "|")...)
			}
			require.Equal(t, outcome(both[0].ParseString(src)), outcome(both[1].ParseString(src)), "%q", src)
			tree, err := both[seed%2].ParseString(src, gram.Recover(testkit.Pick(r, gram.Panic, gram.Repair)), gram.RepairBudget(2000))
			require.NotNil(t, tree, "%q: %v", src, err)
			testkit.CheckTree(t, tree, src)
		}
	}
}
