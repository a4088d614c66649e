package gramtest_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/transform"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// sentences returns a cover of g and then n random sentences.
func sentences(t *testing.T, g *gram.Grammar, n int, opts ...gramtest.Option) []gramtest.Sentence {
	t.Helper()
	gen := must(gramtest.NewGenerator(g, opts...))
	all, err := gen.Cover()
	require.NoError(t, err)
	for range n {
		all = append(all, must(gen.Next()))
	}
	return all
}

func names() *gram.Builder { return gram.New().Token("ID", `[a-z]+`).Token("N", `[0-9]+`) }

func TestTextLexesAsTheSymbolsAndParses(t *testing.T) {
	grammars := map[string]*gram.Grammar{
		"calculator":  testkit.Calc(),
		"transformed": must(transform.ToLL(testkit.Calc())),
		"json":        testkit.JSON(),
		"non-associative": names().Skip(` `).NonAssoc("<").Precedence("!").Left("+").
			Rule("E").Is("E", "<", "E").Or("E", "+", "E").Or("!", "E").Or("N").MustBuild(),
		"names that are keywords": gram.New().Token("ID", `[a-c]`).Keywords("a").SoftKeywords("b").Skip(` `).
			Rule("S").Is(gram.Many(gram.OneOf("a", gram.Seq("b", "!"), "ID"))).MustBuild(),
		"nothing skipped":        names().Rule("S").Is(gram.List(gram.OneOf("ID", "N"), ",")).MustBuild(),
		"only comments skipped":  names().Skip(`/\*`, lexer.NestedComment("*/")).Rule("S").Is("ID", gram.Some("ID")).MustBuild(),
		"tokens merge in threes": gram.New().Rule("S").Is(gram.Many(gram.OneOf(".", "...", ","))).MustBuild(),
		"start of a line": names().Token("at", `(?m)^@[a-z]+`).Skip(`\s+`).
			Rule("S").Is(gram.Many(gram.OneOf("at", "ID", "@"))).MustBuild(),
		"quoted": names().Token("string", `"`, lexer.Quoted(`"`, '\\')).Token("note", `#`, lexer.LineComment()).Skip(`\s+`).
			Rule("S").Is(gram.Many(gram.OneOf("string", "note", "N"))).MustBuild(),
		"modes": names().Skip(` `).
			Token("open", `"`, lexer.Push("string")).Token("close", `"`, lexer.In("string"), lexer.Pop()).
			Token("text", `[^"{]+`, lexer.In("string")).
			Literal("{", lexer.In("string"), lexer.Push("default")).Literal("}", lexer.Pop()).
			Rule("E").Is("ID").Or("open", gram.Many(gram.OneOf("text", gram.Seq("{", "E", "}"))), "close").MustBuild(),
		"indentation": names().Skip(`\s+`).Indentation("NL", "IN", "OUT").
			Rule("File").Is(gram.Many("Line")).
			Rule("Line").Is(gram.Some("ID"), "NL", gram.Opt("IN", gram.Some("Line"), "OUT")).MustBuild(),
		"errors and mistakes": names().Skip(` `).
			Rule("S").Is(gram.Many("T")).Rule("T").Is("ID", ";").Or(gram.Error, ";").Or("N", ";").Mistake("no numbers").MustBuild(),
	}
	for name, g := range grammars {
		t.Run(name, func(t *testing.T) {
			p, lex, distinct := must(lr.New(g)), must(lexer.New(g)), map[string]bool{}
			for _, s := range sentences(t, g, 100) {
				distinct[s.Text] = true
				gramtest.Accepts(t, p, s.Text)
				scanner := lex.ScanString(s.Text)
				for _, want := range s.Symbols {
					require.Equal(t, want, must(scanner.Scan()).Kind, s.Text)
				}
				_, err := scanner.Scan()
				require.Equal(t, io.EOF, err)
			}
			require.Greater(t, len(distinct), 40)
		})
	}
}

// labelled returns random rules in which each alternative has a label of its own.
func labelled(seed int) *gram.Grammar {
	b, n := gram.New().Skip(` `).Keywords("a", "b", "c"), 0
	for _, p := range testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...).Productions() {
		var body []string
		for _, x := range p.Body() {
			body = append(body, x.Name())
		}
		n++
		b.Rule(p.Rule().Name()).Is(body).As(fmt.Sprint("p", n))
	}
	return b.MustBuild()
}

func TestCoverUsesEveryUsefulProduction(t *testing.T) {
	grammars := []*gram.Grammar{testkit.Calc()}
	for seed := range 400 {
		grammars = append(grammars, labelled(seed))
	}
	checked := 0
	for seed, g := range grammars {
		p, err := lr.New(g)
		if err != nil {
			continue
		}
		checked++
		used := map[string]bool{}
		for _, s := range sentences(t, g, 0, gramtest.Seed(uint64(seed)), gramtest.Length(seed%8)) {
			root := gramtest.Accepts(t, p, s.Text).Root()
			used[root.Label()] = true
			for n := range root.Descendants() {
				used[n.Label()] = true
			}
		}
		for _, prod := range must(transform.RemoveUseless(g)).Productions() {
			require.True(t, used[prod.Label()], "%v\n%v", prod, g)
		}
	}
	require.Greater(t, checked, 100)
}

func TestCoverTakesEachWayAtAnOperator(t *testing.T) {
	g := gram.New().Rule("S").Is("<", gram.Opt("?"), gram.OneOf("+", "-"), gram.TrailingList("*", ","), ">").MustBuild()
	var all string
	for _, s := range sentences(t, g, 0, gramtest.Length(0)) {
		all += s.Text
	}
	for _, part := range []string{"<?", "<+", "-", "*,*", "*,>", "*>"} {
		require.Contains(t, all, part)
	}
}

func TestSentencesOfAnyGrammarAreInItsLanguage(t *testing.T) {
	for seed := range 300 {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		p := must(earley.New(g))
		for _, s := range sentences(t, g, 5, gramtest.Length(8)) {
			for _, err := range p.TreesString(s.Text) {
				require.NoError(t, err, "%q\n%v", s.Text, g)
				break
			}
		}
	}
}

func TestSeedAndLength(t *testing.T) {
	g := testkit.JSON()
	require.Equal(t, sentences(t, g, 20, gramtest.Seed(1)), sentences(t, g, 20, gramtest.Seed(1), gramtest.Option{}))
	require.NotEqual(t, sentences(t, g, 20, gramtest.Seed(1)), sentences(t, g, 20, gramtest.Seed(2)))
	for _, length := range []int{1, 10, 3000} {
		gen, longest := must(gramtest.NewGenerator(g, gramtest.Length(length))), 0
		for range 20 {
			longest = max(longest, len(must(gen.Next()).Symbols))
		}
		require.LessOrEqual(t, longest, length)
		require.Greater(t, longest, length/2)
	}
}

func TestFromAndSpell(t *testing.T) {
	g := names().Terminals("EOL").Skip(` `).Start("File", "Pair").
		Rule("File").Is("Pair", "EOL").Rule("Pair").Is("ID", "=", "N").MustBuild()
	spell := []gramtest.Option{gramtest.Spell("ID", "x"), gramtest.Spell("N", "42")}
	require.Equal(t, "x = 42 EOL", sentences(t, g, 0, spell...)[0].Text)
	require.Equal(t, "x = 42", sentences(t, g, 0, append(spell, gramtest.From("Pair"))...)[0].Text)
}

func TestCoverReportsWhatCannotBeWritten(t *testing.T) {
	g := names().Rule("S").Is("ID", "ID").Or("(", "N", ")").MustBuild()
	all, err := must(gramtest.NewGenerator(g, gramtest.Spell("N", "1"))).Cover()
	require.ErrorContains(t, err, "no sentence for S → ID ID: found no text that lexes as ID ID")
	require.Len(t, all, 1)
	require.Equal(t, "(1)", all[0].Text)
}

// doubling returns rules whose only sentence is 2ⁿ of leaf.
func doubling(n int, leaf string) *gram.Grammar {
	var rules []string
	for i := range n {
		rules = append(rules, fmt.Sprintf("R%d -> R%d R%[2]d", i, i+1))
	}
	return testkit.Grammar(append(rules, fmt.Sprintf("R%d -> %s", n, leaf))...)
}

func TestHugeDerivations(t *testing.T) {
	require.Len(t, must(must(gramtest.NewGenerator(doubling(14, "a"))).Next()).Symbols, 1<<14)
	require.Empty(t, must(must(gramtest.NewGenerator(doubling(60, "ε"))).Next()).Symbols)
	_, err := must(gramtest.NewGenerator(doubling(60, "a"))).Next()
	require.ErrorIs(t, err, gram.ErrLimit)
}

func TestGeneratorMisuse(t *testing.T) {
	for want, opt := range map[string]gramtest.Option{
		"Length needs":           gramtest.Length(-1),
		`"X" is not a start`:     gramtest.From("X"),
		`no terminal named "Ex"`: gramtest.Spell("Ex", "1"),
	} {
		_, err := gramtest.NewGenerator(testkit.Calc(), opt)
		require.ErrorContains(t, err, want)
	}
	_, err := gramtest.NewGenerator(nil)
	require.ErrorContains(t, err, "grammar is nil")
	_, err = gramtest.NewGenerator(testkit.Grammar("S -> error a"))
	require.ErrorContains(t, err, "every sentence of S has gram.Error")
	_, err = must(gramtest.NewGenerator(testkit.Calc(), gramtest.Spell("number", strings.Repeat("x", 3)))).Next()
	require.ErrorContains(t, err, "found no text")
	_, err = new(gramtest.Generator).Next()
	require.ErrorContains(t, err, "never built")
	_, err = (*gramtest.Generator)(nil).Cover()
	require.ErrorContains(t, err, "never built")
}
