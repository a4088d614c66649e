package transform_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/transform"
)

// Only the lowering of the list makes a parser choose at "[".
func TestGreedyBesideALoop(t *testing.T) {
	indexing := func() *gram.Builder {
		return words("").Rule("S").Is(gram.List("ID", ","), "[", "]").Or("ID", "[", "ID", "]")
	}
	for name, b := range map[string]*gram.Builder{
		"Greedy":     indexing().Greedy("["),
		"precedence": indexing().Left("ID").Left("["),
		"beside real choices": indexing().Or("=", "E").Or("!", gram.Some("ID", gram.Opt("?")), gram.Opt("?")).
			Rule("E").Is("E", "+", "E").Or("number").Left("+").Greedy("[", "?"),
	} {
		t.Run(name, func(t *testing.T) {
			g := b.MustBuild()
			forking := g.Extend().Ordered().Rule("S").Is("#", "ID").Or("#", "ID").MustBuild()
			general, err := glr.New(forking)
			require.NoError(t, err)
			for _, p := range []gram.Parser{newLR(t, g), toLL(t, g), newLR(t, must(t, transform.ExpandPrecedence, g)), general} {
				for _, src := range []string{"a [ ]", "a , b [ ]", "a [ b ]"} {
					_, err := p.ParseString(src)
					require.NoError(t, err)
				}
			}
		})
	}
}

// randomLoops returns a grammar whose alternatives tend to start alike.
func randomLoops(r *rand.Rand) *gram.Grammar {
	pick := func() any { return testkit.Pick(r, "a", "a", "b", "c") }
	b := gram.New().Skip(` `).Keywords("a", "b", "c").Rule("S")
	for range 2 + r.IntN(2) {
		var body []any
		for range 1 + r.IntN(4) {
			body = append(body, testkit.Pick[any](r, pick(), pick(), pick(), pick(), gram.Opt(pick()), gram.Some(pick()),
				gram.List(pick(), pick()), gram.Opt(gram.Many(pick())), gram.Some(pick(), gram.Many(pick()))))
		}
		b.Is(body...)
	}
	return b.MustBuild()
}

func randomWithOperators(seed int) *gram.Grammar {
	if seed%2 == 0 {
		return randomLoops(testkit.Rand(seed))
	}
	return testkit.RandomGrammar(testkit.Rand(seed))
}

// withRandomDeclarations gives each terminal of g a level or Greedy, and says which.
func withRandomDeclarations(g *gram.Grammar, seed int) (b *gram.Builder, description string) {
	r, b := testkit.Rand(-seed), g.Extend()
	for _, i := range r.Perm(len(g.Terminals())) {
		name, how := g.Terminals()[i].Name(), r.IntN(5)
		[]func(...string) *gram.Builder{b.Left, b.Right, b.NonAssoc, b.Greedy, b.Greedy}[how](name)
		description += fmt.Sprint(" ", how, name)
	}
	return b, description
}

func TestOrderedKeepsWhatDeclarationsLeave(t *testing.T) {
	t.Parallel()
	for seed := range seeds(testkit.Size(800)) {
		bare := randomWithOperators(seed)
		b, description := withRandomDeclarations(bare, seed)
		want, err := glr.New(b.MustBuild())
		if err != nil {
			continue
		}
		got, err := glr.New(b.Ordered().MustBuild())
		require.NoError(t, err)
		for src := range testkit.Language(bare, 5) {
			_, without := want.ParseString(src)
			_, with := got.ParseString(src)
			require.Equal(t, isSyntaxError(without), isSyntaxError(with), "%q, seed %d,%s\n%v", src, seed, description, bare)
		}
	}
}

func TestNeedlessDeclarationsRejectNothing(t *testing.T) {
	t.Parallel()
	type method func(*gram.Grammar) (gram.Parser, error)
	ifLR := func(build method) method {
		return func(g *gram.Grammar) (gram.Parser, error) {
			if _, err := lr.New(g); err != nil {
				return nil, err
			}
			return build(g)
		}
	}
	methods := map[string]method{
		"LR":           func(g *gram.Grammar) (gram.Parser, error) { return lr.New(g) },
		"LALR":         func(g *gram.Grammar) (gram.Parser, error) { return lr.New(g, lr.LALR) },
		"LL(3)":        func(g *gram.Grammar) (gram.Parser, error) { return ll.New(g, ll.Lookahead(3)) },
		"GLR":          ifLR(func(g *gram.Grammar) (gram.Parser, error) { return glr.New(g) }),
		"Ordered":      ifLR(func(g *gram.Grammar) (gram.Parser, error) { return glr.New(g.Extend().Ordered().MustBuild()) }),
		"backtracking": ifLR(func(g *gram.Grammar) (gram.Parser, error) { return ll.NewBacktracker(g) }),
		"ToLL":         ifLR(func(g *gram.Grammar) (gram.Parser, error) { return ll.New(must(t, transform.ToLL, g)) }),
	}
	checked := 0
	for seed := range seeds(testkit.Size(200)) {
		bare := randomWithOperators(seed)
		b, description := withRandomDeclarations(bare, seed)
		for method, build := range methods {
			want, err := build(bare)
			if err != nil {
				continue
			}
			checked++
			got, err := build(b.MustBuild())
			require.NoError(t, err, "seed %d, %s,%s\n%v", seed, method, description, bare)
			require.Equal(t, sentences(bare, want), sentences(bare, got), "seed %d, %s,%s\n%v", seed, method, description, bare)
		}
	}
	assert.Greater(t, checked, testkit.Size(200))
}

func TestLeftFactorKeepsAnOptionalLoopLR(t *testing.T) {
	g := words("").Rule("S").Is("(", gram.Opt(gram.Many("ID")), ")").Or("(", "number", ")").MustBuild()
	factored := must(t, transform.LeftFactor, g)
	assert.NotSame(t, g, factored)
	agree(t, g, newLR(t, g), newLR(t, factored), 5)
	agree(t, g, newLR(t, g), toLL(t, g), 5)
}

func TestFactoringAndSubstitutingKeepAGrammarLR(t *testing.T) {
	t.Parallel()
	changed := 0
	for seed := range seeds(testkit.Size(400)) {
		g := randomWithOperators(seed)
		want, err := lr.New(g)
		if err != nil {
			continue
		}
		for _, name := range []string{"LeftFactor", "Substitute"} {
			if out := must(t, transforms[name], g); out != g {
				changed++
				got, err := lr.New(out)
				require.NoError(t, err, "seed %d, %s of\n%vis\n%v", seed, name, g, out)
				agree(t, g, want, got, 5)
			}
		}
	}
	assert.Greater(t, changed, testkit.Size(400)/10)
}
