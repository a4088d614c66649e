package nesting_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/nesting"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/notation"
)

func open(t *testing.T, b *gram.Builder) *cfg.Grammar {
	t.Helper()
	g, err := public.Open(b.MustBuild())
	require.NoError(t, err)
	return g
}

// pairs returns each opener of g with its closer.
func pairs(t *testing.T, g *cfg.Grammar) (found []string) {
	t.Helper()
	p := nesting.NewPairs(g)
	for _, s := range g.Symbols {
		if closer := p.Closer(s.ID); closer != cfg.NoSym {
			assert.NotZero(t, p.Roles()[s.ID]&nesting.Opens, s.Name)
			assert.True(t, p.Closes(closer), s.Name)
			found = append(found, s.Name+" "+g.Symbols[closer].Name)
		}
	}
	return found
}

// statements declares a list L of statements S.
func statements(bodies string) *gram.Builder {
	return testkit.Builder("L -> S | L S", "S -> "+bodies)
}

func TestRulesPairKeywords(t *testing.T) {
	for bodies, want := range map[string][]string{
		"x | ( L ) | [ L ] | { L }":                     {"( )", "[ ]", "{ }"},
		"x | begin L end":                               {"begin end"},
		"x | <% L %>":                                   {"<% %>"},
		"x | if x then L fi":                            {"then fi"},
		"x | while x do L od | case L esac":             {"do od", "case esac"},
		"x | begin L end | loop L end | for x do L end": {"begin end", "loop end", "do end"},
	} {
		assert.ElementsMatch(t, want, pairs(t, open(t, statements(bodies))), bodies)
	}
}

func TestOptionalElseIsNoOpener(t *testing.T) {
	b := statements("x").Keywords("if", "then", "else", "fi").
		Rule("S").Is("if", "x", "then", "L", gram.Opt("else", "L"), "fi")
	assert.Equal(t, []string{"then fi"}, pairs(t, open(t, b)))
}

func TestMiddleWordsAreNoOpeners(t *testing.T) {
	for want, grammars := range map[string][]*gram.Builder{
		"then fi": {
			statements("x | if x then L fi | if x then L else L fi"),
			testkit.Builder("L -> S | L S", "S -> x | if x then L R", "R -> fi | else L fi"),
		},
		"if fi": {
			statements("x | if x then L fi | if x then L elif x then L fi"),
			testkit.Builder("L -> S | L S", "S -> x | if x then L R", "R -> fi | else L fi | elif x then L R"),
		},
	} {
		for i, b := range grammars {
			assert.Equal(t, []string{want}, pairs(t, open(t, b)), i)
		}
	}
}

func TestWhatDoesNotPair(t *testing.T) {
	for why, b := range map[string]*gram.Builder{
		"the closer is optional":      statements("x | begin L end | begin x"),
		"the closer stands alone too": statements("x | begin L end | end"),
		"the opener stands alone too": statements("x | begin L end | x begin"),
		"the closer comes twice":      statements("x | begin L end | begin L end end"),
		"the pair cannot nest":        testkit.Builder("S -> select L from x", "L -> x | L , x"),
		"operators are no brackets":   statements("x | ?? L :: x"),
		"comparisons are no brackets": statements("x | < L >"),
		"the keywords are also names": gram.New().Token("name", `[a-z]+`).SoftKeywords("begin", "end").
			Rule("S").Is("name").Or("begin", gram.Many("S"), "end"),
	} {
		assert.Empty(t, pairs(t, open(t, b)), why)
	}
}

func TestPairsOfLua(t *testing.T) {
	unused := notation.Match("longBracket", func(string, string) (int, bool) { return 0, false })
	g, err := public.Open(notation.MustParse("lua.gram", testkit.Read(t, "../../../examples/lua/lua.gram"), unused))
	require.NoError(t, err)
	assert.ElementsMatch(t, []string{"( )", "[ ]", "{ }", "do end", "if end", "function end"}, pairs(t, g))
}

func TestModesPairQuotes(t *testing.T) {
	quoted := func() *gram.Builder {
		return gram.New().Token("name", `[a-z]+`).Token("text", `[^'$!]+`, lexer.In("string")).
			Literal("'", lexer.Push("string")).Literal("'", lexer.In("string"), lexer.Pop()).
			Literal("${", lexer.In("string"), lexer.Push(lexer.DefaultMode)).Literal("}", lexer.Pop()).
			Rule("S").Is("name").Or("'", gram.Many(gram.OneOf("text", gram.Seq("${", "S", "}"))), "'")
	}
	assert.ElementsMatch(t, []string{"' '", "${ }"}, pairs(t, open(t, quoted())))

	twoWaysOut := quoted().Literal("!", lexer.In("string"), lexer.Pop()).Rule("S").Is("'", "!")
	assert.Equal(t, []string{"${ }"}, pairs(t, open(t, twoWaysOut)))
}

func TestIndentationPairs(t *testing.T) {
	b := gram.New().Skip(`\s+`).Indentation("NL", "IN", "OUT").
		Rule("Line").Is(":", "NL", gram.Opt("IN", gram.Some("Line"), "OUT"))
	assert.Equal(t, []string{"IN OUT"}, pairs(t, open(t, b)))
}

func TestBlocksHoldStatements(t *testing.T) {
	g := open(t, testkit.Builder(
		"L -> S | L S",
		"S -> A",
		"A -> ( E ) ; | begin L end",
		"E -> x | [ F ]",
		"F -> { x ; } x", // its ";" is within another pair
	).Sync(";"))
	p := nesting.NewPairs(g)
	for closer, want := range map[string]bool{"end": true, ")": false, "]": false} {
		x, ok := g.Lookup(closer)
		require.True(t, ok, closer)
		assert.Equal(t, want, p.EndsBlock(x), closer)
	}
}
