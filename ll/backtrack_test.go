package ll_test

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
)

func backtracker(t testing.TB, g *gram.Grammar, opts ...ll.Option) *ll.Backtracker {
	t.Helper()
	p, err := ll.NewBacktracker(g, opts...)
	require.NoError(t, err)
	return p
}

// descend is backtracking with no memory: it offers each match of x to then.
func descend(prods []gram.Production, x gram.Symbol, words []string, then func(tree string, rest []string) bool) bool {
	if x.IsTerminal() {
		return len(words) > 0 && words[0] == x.Name() && then(strconv.Quote(words[0]), words[1:])
	}
	var sequence func(body []gram.Symbol, tree string, words []string) bool
	sequence = func(body []gram.Symbol, tree string, words []string) bool {
		if len(body) == 0 {
			return then(tree+")", words)
		}
		return descend(prods, body[0], words, func(child string, rest []string) bool { return sequence(body[1:], tree+" "+child, rest) })
	}
	return slices.ContainsFunc(prods, func(p gram.Production) bool { return p.Rule() == x && sequence(p.Body(), "("+x.Name(), words) })
}

func TestBacktrackerFindsTheTreeOfPlainBacktracking(t *testing.T) {
	compared := 0
	for seed := range 2500 {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		p, err := ll.NewBacktracker(g)
		if err != nil || len(g.Lint()) > 0 {
			continue
		}
		for src := range testkit.Language(g, 6) {
			tree, err := p.ParseString(src)
			require.NoError(t, err, "%q\n%v", src, g)
			var want string
			descend(g.Productions(), g.Starts()[0], strings.Fields(src), func(tree string, rest []string) bool {
				want = tree
				return len(rest) == 0
			})
			require.Equal(t, want, tree.String(), "%q\n%v", src, g)
			compared++
		}
	}
	require.Greater(t, compared, 2000)
}

func TestBacktrackerAgreesWithEarley(t *testing.T) {
	built := 0
	for seed := range 200 {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		p, err := ll.NewBacktracker(g)
		if err != nil {
			require.ErrorAs(t, err, new(*gram.ConflictError))
			continue
		}
		built++
		oracle, err := earley.New(g)
		require.NoError(t, err)
		for src := range testkit.Inputs(g, 3) {
			want, wantErr := oracle.ParseString(src)
			got, err := p.ParseString(src)
			if e, ok := errors.AsType[*gram.SyntaxError](wantErr); ok {
				require.EqualError(t, err, e.Error(), "%q\n%v", src, g)
				mine, _ := errors.AsType[*gram.SyntaxError](err)
				require.Equal(t, e.Expected.Names(), mine.Expected.Names(), "%q\n%v", src, g)
			} else if require.NoError(t, err); want != nil {
				require.Equal(t, testkit.Dump(want), testkit.Dump(got), "%q\n%v", src, g)
			}
		}
	}
	require.Greater(t, built, 50)
}

func TestBacktrackerRefusesLeftRecursion(t *testing.T) {
	for kind, grammars := range map[gram.ConflictKind][]*gram.Grammar{
		gram.LeftRecursion: {
			testkit.Calc(),
			testkit.Grammar("S -> A a | b", "A -> S c"),
			testkit.Grammar("S -> N S a | b", "N -> n | ε"),
		},
		gram.Cycle: {gram.New().Rule("S").Is(gram.Many(gram.Opt("+"))).MustBuild()},
	} {
		for _, g := range grammars {
			_, err := ll.NewBacktracker(g)
			e, ok := errors.AsType[*gram.ConflictError](err)
			require.True(t, ok, "%v", g)
			require.Len(t, e.Conflicts, 1)
			require.Equal(t, kind, e.Conflicts[0].Kind)
			require.Contains(t, e.Error(), g.Starts()[0].Name())
		}
	}
}

func TestBacktrackerIsLinear(t *testing.T) {
	const n = 20_000
	list := func(bodies ...[]any) *gram.Grammar {
		b := gram.New().Skip(" ").Keywords("a").SoftKeywords("b").Token("ID", "[a-z]").Rule("S")
		for _, body := range bodies {
			b.Is(body...)
		}
		return b.MustBuild()
	}
	for name, c := range map[string]struct {
		g   *gram.Grammar
		src string
	}{
		"json":            {testkit.JSON(), "[" + strings.Repeat("[1],", n/4) + "2]"},
		"late choice":     {list([]any{gram.Many("a"), ":"}, []any{gram.Many("a"), "="}), strings.Repeat("a ", n) + "="},
		"loop gives back": {list([]any{gram.Many("a"), "a", "a"}), strings.Repeat("a ", n)},
		"soft keywords":   {list([]any{gram.Many("ID")}), strings.Repeat("b ", n)},
		"right recursion": {testkit.Grammar("S -> a S | a"), strings.Repeat("a ", n)},
		"unfactored sum":  {testkit.Grammar("E -> T + E | T", "T -> F * T | F", "F -> ( E ) | a"), strings.Repeat("a * a + ", n/4) + "a"},
		"unfactored nest": {testkit.Grammar("E -> T + E | T", "T -> F * T | F", "F -> ( E ) | a"), strings.Repeat("(", n/2) + "a" + strings.Repeat(")", n/2)},
	} {
		p := backtracker(t, c.g, ll.MaxSteps(100*n))
		_, err := p.ParseString(c.src)
		require.NoError(t, err, name)
		_, err = p.ParseString(c.src + " ?")
		require.ErrorAs(t, err, new(*gram.SyntaxError), name)
	}
}

func TestBacktrackerIsPolynomial(t *testing.T) {
	const n = 60
	g, src := testkit.Grammar("S -> a S S | a S | a"), strings.Repeat("a ", n)
	_, err := backtracker(t, g, ll.MaxSteps(2*n*n*n)).ParseString(src + "?")
	require.ErrorAs(t, err, new(*gram.SyntaxError))
	_, err = backtracker(t, g, ll.MaxSteps(n*n)).ParseString(src + "?")
	require.ErrorIs(t, err, gram.ErrLimit)
	require.ErrorContains(t, err, "steps of backtracking")
}

// The first tree of the empty string is huge, though the smallest is not.
func TestBacktrackerBoundsItsTree(t *testing.T) {
	var rules []string
	for i := range 60 {
		rules = append(rules, fmt.Sprintf("R%d -> R%d R%[2]d | ε", i, i+1))
	}
	g := testkit.Grammar(append(rules, "R60 -> ε")...)
	_, err := backtracker(t, g, ll.MaxSteps(100_000)).ParseString("")
	require.ErrorIs(t, err, gram.ErrLimit)
}

func FuzzBacktracker(f *testing.F) {
	for seed, src := range []string{"", "a b c", "a a a a b", "d ? a", "b b\xff"} {
		f.Add(seed+1, src)
	}
	f.Fuzz(func(t *testing.T, seed int, src string) {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		p, err := ll.NewBacktracker(g)
		if err != nil || len(src) > 100 {
			return
		}
		oracle, err := earley.New(g)
		require.NoError(t, err)
		_, want := oracle.ParseString(src)
		tree, err := p.ParseString(src)
		if e, ok := errors.AsType[*gram.SyntaxError](want); ok {
			require.EqualError(t, err, e.Error())
			return
		}
		require.NoError(t, err)
		testkit.CheckTree(t, tree, src)
	})
}

func TestBacktrackerCallsARuleTwiceAtOnePlace(t *testing.T) {
	g := gram.New().Skip(" ").Keywords("d").Rule("S").Is("d").Or("d", gram.List("S", "S")).MustBuild()
	p, err := ll.NewBacktracker(g)
	require.NoError(t, err)
	tree, err := p.ParseString("d d d d")
	require.NoError(t, err)
	require.Equal(t, `(S "d" (S "d") (S "d") (S "d"))`, tree.String())
}
