package earley_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/transform"
)

func ambiguity(t *testing.T, g *gram.Grammar, src string) *earley.AmbiguityError {
	t.Helper()
	tree, err := must(earley.New(g)).ParseString(src)
	require.Nil(t, tree)
	e, ok := errors.AsType[*earley.AmbiguityError](err)
	require.True(t, ok, "%q: %v", src, err)
	return e
}

func TestAmbiguityIsPlacedAndShown(t *testing.T) {
	words := func() *gram.Builder { return gram.New().Skip(" ").Keywords("a", "b") }
	for _, c := range []struct {
		g                  *gram.Grammar
		src, stretch, rule string
		readings           []string
	}{
		{testkit.Calc(), "(1) ^ (2 + 3*4)", "2 + 3*4", "Expr", []string{`Expr[2 + 3] "*" Expr[4]`, `Expr[2] "+" Expr[3 * 4]`}},
		{testkit.Grammar("S -> i S | i S e S | x"), "i i x e x", "i i x e x", "S", []string{`"i" S[i x e x]`, `"i" S[i x] "e" S[x]`}},
		{testkit.Grammar("S -> a S | b T", "T -> X | Y", "X -> c", "Y -> c"), "a a a b c", "c", "T", []string{"X[c]", "Y[c]"}},
		{testkit.Grammar("S -> a S | b T | b c c", "T -> c T | c"), "a a b c c", "b c c", "S", []string{`"b" "c" "c"`, `"b" T[c c]`}},
		{testkit.Grammar("S -> S | a"), "a", "a", "S", []string{`"a"`, "S[a]"}},
		{testkit.Grammar("S -> a E", "E -> F | ε", "F -> ε"), "a", "", "E", []string{"F[]", "ε"}},
		{testkit.Grammar("S -> A A b", "A -> a | ε"), "a b", "a b", "S", []string{`A[] A[a] "b"`, `A[a] A[] "b"`}},
		{
			words().Rule("S").Is("b", gram.Some("A")).Or("T").Rule("T").Is("!", gram.Some("A")).Rule("A").Is("a").Or("a", "a").MustBuild(),
			"! a a", "a a", "T", []string{"A[a a]", "Some(A)[a] A[a]"},
		},
	} {
		e := ambiguity(t, c.g, c.src)
		require.Equal(t, c.stretch, c.src[e.Pos.Offset:e.End], c.src)
		require.Equal(t, c.rule, e.Rule.Name(), c.src)
		require.ElementsMatch(t, c.readings, []string{e.Readings[0].Text, e.Readings[1].Text})
	}
	require.Regexp(t, `^1:1: ambiguous input: Expr matches it in more than one way(\n  Expr\[.*  \(.*grammars.go:\d+\)){2}$`, ambiguity(t, testkit.Calc(), "1+2+3").Error())
}

func TestAmbiguityNamesTheUsersRuleAndStaysShort(t *testing.T) {
	g := must(transform.RemoveLeftRecursion(testkit.Grammar("E -> E + E | n")))
	require.Equal(t, "E", ambiguity(t, g, "n + n + n").Rule.Name())
	long := ambiguity(t, testkit.Grammar("S -> A | B", "A -> a A | a", "B -> B a | a"), strings.Repeat("a ", 1000))
	require.Contains(t, long.Error(), "A[a a a a … a a a a]")
}

func TestTreesAreCatalanAndLazy(t *testing.T) {
	p := must(earley.New(testkit.Grammar("E -> E + E | n")))
	for operators, want := range []int{1, 1, 2, 5, 14, 42, 132, 429} {
		trees := allTrees(t, p, "n"+strings.Repeat("+n", operators))
		require.Len(t, trees, want)
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(trees))), want)
	}
	src, taken := "n"+strings.Repeat("+n", 60), 0 // some 10³³ trees
	for tree, err := range p.TreesString(src) {
		require.NoError(t, err)
		testkit.CheckTree(t, tree, src)
		if taken++; taken == 10 {
			break
		}
	}
	require.Equal(t, 10, taken)
}

func TestTreesEndsOnCyclesAndErrors(t *testing.T) {
	g := gram.New().Skip(" ").Keywords("p").Rule("S").Is(gram.Many("P")).Rule("P").Is(gram.Opt("p")).MustBuild()
	p := must(earley.New(g))
	require.Equal(t, []string{"(S (P))", "(S)"}, slices.Sorted(slices.Values(allTrees(t, p, ""))))
	require.Len(t, allTrees(t, p, strings.Repeat("p ", 2000)), 2)

	var errs []error
	for tree, err := range p.Trees(must(lexer.New(g)).ScanString("p ?")) {
		require.Nil(t, tree)
		errs = append(errs, err)
	}
	require.Len(t, errs, 1)
	require.ErrorAs(t, errs[0], new(gram.ErrorList))
}

func TestContextStopsTheListing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range must(earley.New(testkit.Calc())).TreesString("1"+strings.Repeat("+1", 40), gram.Context(ctx)) {
		cancel()
	}
	require.ErrorIs(t, last, context.Canceled)
}

func TestLinearOnLRGrammars(t *testing.T) {
	const n = 10_000
	as := strings.Repeat("a ", n)
	for src, rules := range map[string][]string{
		as:             {"S -> a S | a"},
		as + " ":       {"S -> a S | ε"},
		as + "  ":      {"S -> S a | a"},
		as + "   ":     {"S -> a S N N | ε", "N -> ε"},
		as + "    ":    {"S -> a T | a", "T -> N U", "U -> S", "N -> ε"},
		as + "y":       {"S -> A x | B y", "A -> a A | a", "B -> a B | a"},
		as + "b":       {"S -> A a b", "A -> a A | ε"}, // not even LR
		as + "a b b c": {"S -> A b c | A d", "A -> a A | a b"},

		strings.Repeat("a ^ ", n/2) + "a": {"E -> E + T | T", "T -> F ^ T | F", "F -> ( E ) | a"},
	} {
		tree, err := must(earley.New(testkit.Grammar(rules...), earley.MaxItems(25*n))).ParseString(src)
		require.NoError(t, err, rules)
		require.Equal(t, strings.TrimSpace(src), tree.Root().Text())
	}
}

func TestMaxItems(t *testing.T) {
	p := must(earley.New(testkit.Calc(), earley.MaxItems(10_000), earley.Option{}))
	_, err := p.ParseString("1" + strings.Repeat("+1", 20))
	require.ErrorAs(t, err, new(*earley.AmbiguityError))
	_, err = p.ParseString("1" + strings.Repeat("+1", 2000))
	require.ErrorIs(t, err, gram.ErrLimit)
	require.ErrorContains(t, err, "raise earley.MaxItems")

	_, err = earley.New(testkit.Calc(), earley.MaxItems(0))
	require.ErrorContains(t, err, "MaxItems needs a number")
}

// Each rule leads to all the others, and only the first, already in use, to a token.
func TestDeadEndsInCyclesAreBounded(t *testing.T) {
	var names, rules []string
	for i := range 20 {
		names = append(names, fmt.Sprint("R", i))
	}
	for _, name := range names {
		rules = append(rules, name+" -> "+strings.Join(names, " | "))
	}
	p := must(earley.New(testkit.Grammar(append(rules, "R0 -> a")...), earley.MaxItems(10_000)))
	_, err := p.ParseString("a")
	require.ErrorAs(t, err, new(*earley.AmbiguityError))
	for _, err = range p.TreesString("a") { //nolint:revive // only the last error matters
	}
	require.ErrorIs(t, err, gram.ErrLimit)
}

func FuzzParser(f *testing.F) {
	for seed, src := range []string{"", "a b c", "a a a a b", "c ? a", "b b\xff", "a"} {
		f.Add(seed, src)
	}
	f.Fuzz(func(t *testing.T, seed int, src string) {
		p, trees := must(earley.New(randomGrammar(seed), earley.MaxItems(100_000))), 0
		only, verdict := p.ParseString(src)
		for tree, err := range p.TreesString(src) {
			if errors.Is(err, gram.ErrLimit) {
				return
			} else if err != nil {
				require.EqualError(t, verdict, err.Error())
				return
			}
			testkit.CheckTree(t, tree, src)
			if trees++; trees == 5 {
				break
			}
		}
		require.Positive(t, trees)
		if only == nil {
			require.ErrorAs(t, verdict, new(*earley.AmbiguityError))
		} else {
			require.Equal(t, 1, trees)
		}
	})
}
