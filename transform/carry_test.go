package transform_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/transform"
)

func TestErrorsAreCarriedAlong(t *testing.T) {
	g := words("").Left("+").Left("*").Sync(";").
		Rule("File").Is("File", "Stmt").Or(gram.Empty).
		Rule("Stmt").Is("ID", "=", "E", ";").Or("ID", "==", "E", ";").Mistake("write =").Or("(", gram.Error, ")").
		Rule("E").Display("an expression").Is("E", "+", "E").Or("E", "*", "E").Or("ID").Or("number").Or("[", "Index", "]").
		Rule("Index").Message("bad index").Is("Index", ",", "number").Or("number").
		MustBuild()
	want, got := newLR(t, g), toLL(t, g)
	for _, src := range []string{
		"a == 1 + 2; b = 3;", "a = 1 + ; b = 2;", "a = ; b = 2 * * 3; c = 4;", "( 1 2 ) a = 1;", "a = [1,]; b = 1;", "a = [];",
	} {
		_, wantErr := want.ParseString(src)
		require.Error(t, wantErr)
		tree, err := got.ParseString(src)
		assert.EqualError(t, err, wantErr.Error(), src)
		testkit.CheckTree(t, tree, src)
	}
}

// An action before a left-recursive call fires before the input shows how many
// calls there are.
func TestActionsBeforeLeftRecursion(t *testing.T) {
	g := words("").Rule("A").Is(gram.Action("plus"), "A", "+").Or(gram.Action("times"), "A", "*").
		Or("(", "A", ")").Or("number").MustBuild()
	want, err := earley.New(g)
	require.NoError(t, err)
	got := toLL(t, g)
	for _, src := range []string{"1", "1+**+", "((1*)+*)++"} {
		a, err := reading(want, src, gram.ParseOption{})
		require.NoError(t, err)
		b, err := reading(got, src, gram.ParseOption{})
		require.NoError(t, err)
		assert.Equal(t, a, b)
	}
	_, err = got.ParseString("1"+strings.Repeat("+*", 20_000), gram.MaxDepth(10))
	require.NoError(t, err)
}

// A hole makes the parser hold tokens back, so it is made only where it must be.
func TestHoles(t *testing.T) {
	holes := func(g *gram.Grammar) (n int) {
		for _, p := range opaque.Get(must(t, transform.ToLL, g)).TopDown().Prods {
			for _, op := range slices.Concat(p.Script...) {
				if op.Code == cfg.Hole {
					n++
				}
			}
		}
		return n
	}
	assert.Zero(t, holes(testkit.Calc()))
	assert.Zero(t, holes(words("").Rule("S").Is(gram.Many("ID"), ":").Or(gram.Many("ID"), "=").MustBuild()))
	assert.Zero(t, holes(testkit.Grammar("B -> E .. E | id", "E -> id | num | ( E )")))

	g := testkit.Grammar("S -> A x y z a | B x y z b", "A -> k", "B -> k")
	assert.Equal(t, 1, holes(g))
	tree, err := toLL(t, g).ParseString("k x y z b")
	require.NoError(t, err)
	assert.Equal(t, `(S (B "k") "x" "y" "z" "b")`, tree.String())
}

func TestStepByStepKeepsGreedy(t *testing.T) {
	g := testkit.Builder("S -> If | Call | x = E", "If -> if E then S | if E then S else S", "Call -> x ( )", "E -> E + E | n").
		Left("+").Greedy("else").MustBuild()
	out, err := transform.Substitute(g, "Call")
	require.NoError(t, err)
	got, err := ll.New(must(t, transform.LeftFactor, must(t, transform.RemoveLeftRecursion, out)))
	require.NoError(t, err)
	wander(t, testkit.Rand(1), g, newLR(t, g), got, 10, 25)
}

// Once A is written out in S, Greedy would choose that copy over the A in "c A b".
func TestSubstituteGivesGreedyNoNewChoices(t *testing.T) {
	g := testkit.Builder("S -> A b | a b b | ε", "A -> a a | S c | c A b").Greedy("a", "b", "c").MustBuild()
	out, err := transform.Substitute(g, "A")
	require.NoError(t, err)
	p, err := earley.New(out)
	require.NoError(t, err)
	assert.Equal(t, sentences(g, newLR(t, g)), sentences(g, p))
}

func TestToLLSeesThroughEarlierTransforms(t *testing.T) {
	g := testkit.Calc()
	for _, f := range []transformFunc{transform.ToChomsky, transform.ToGreibach} {
		agree(t, g, newLR(t, g), toLL(t, must(t, f, g)), 4)
	}
}

func TestNothingToDo(t *testing.T) {
	g := testkit.Calc()
	for _, f := range []transformFunc{transform.RemoveUseless, transform.RemoveEmpty, transform.RemoveCycles, transform.Detach} {
		assert.Same(t, g, must(t, f, g))
	}
	out, err := transform.RemoveDanglingElse(g, "(")
	require.NoError(t, err)
	assert.Same(t, g, out)
}

func TestNewNamesAvoidTheUsers(t *testing.T) {
	g := testkit.Grammar("E -> E + E' | E''", "E' -> a", "E'' -> b")
	assert.Equal(t, lines(`E → E'' E'''`, `E''' → "+" E' E''' | ε`, `E' → "a"`, `E'' → "b"`),
		must(t, transform.RemoveLeftRecursion, g).String())
}

func TestOperatorThatIsEmptyInTwoWaysKeepsItsTree(t *testing.T) {
	for _, operator := range []gram.Item{gram.TrailingList("b", gram.Opt("d")), gram.Opt(gram.Many("b", "d"))} {
		g := gram.New().Skip(` `).Keywords("b", "c", "d").Rule("S").Is(operator).Is("S", "c").MustBuild()
		want := newLR(t, g)
		got, err := earley.New(must(t, transform.RemoveLeftRecursion, g))
		require.NoError(t, err)
		for src := range testkit.Inputs(g, 4) {
			original, refusal := want.ParseString(src)
			results := 0
			for tree, err := range got.TreesString(src) {
				results++
				require.Equal(t, refusal == nil, err == nil, "%q in\n%v", src, g)
				if err == nil {
					assert.Equal(t, testkit.Dump(original), testkit.Dump(tree))
				}
			}
			require.Positive(t, results, "%q in\n%v", src, g)
		}
	}
}
