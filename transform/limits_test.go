package transform_test

import (
	"fmt"
	"sort"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/transform"
)

// ladder returns rules R0 to Rn. In body, @ is the next rule; last is Rn's body.
func ladder(n int, body, last string) *gram.Grammar {
	var rules []string
	for i := range n {
		rules = append(rules, fmt.Sprintf("R%d -> %s", i, strings.ReplaceAll(body, "@", fmt.Sprint("R", i+1))))
	}
	return testkit.Grammar(append(rules, fmt.Sprintf("R%d -> %s", n, last))...)
}

func TestBadArguments(t *testing.T) {
	for _, f := range []transformFunc{transform.ToLL, transform.Detach, transform.RemoveEmpty, transform.ExpandPrecedence} {
		for _, g := range []*gram.Grammar{nil, {}} {
			_, err := f(g)
			require.ErrorContains(t, err, "nil or was never built")
		}
		_, err := f(testkit.Calc(), transform.MaxSize(0))
		require.EqualError(t, err, "transform.MaxSize needs a number of at least 1, not 0")
		_, err = f(testkit.Calc(), transform.Option{})
		require.NoError(t, err)
	}
	_, err := transform.Substitute(testkit.Calc(), "Exp")
	require.EqualError(t, err, `transform.Substitute: the grammar has no rule named "Exp"; did you mean "Expr"?`)
	_, err = transform.Substitute(testkit.Calc(), "number")
	require.EqualError(t, err, `transform.Substitute: the grammar has no rule named "number"`)
	_, err = transform.RemoveDanglingElse(testkit.Calc(), "else")
	require.EqualError(t, err, `transform.RemoveDanglingElse: the grammar has no terminal named "else"`)
}

func TestMaxSizeFromBothSides(t *testing.T) {
	for _, f := range []transformFunc{transform.ToLL, transform.ToGreibach, transform.ExpandPrecedence} {
		g := testkit.Calc()
		least := sort.Search(100_000, func(n int) bool {
			_, err := f(g, transform.MaxSize(n))
			return err == nil
		})
		require.Less(t, least, 100_000)
		_, err := f(g, transform.MaxSize(least-1))
		require.ErrorIs(t, err, gram.ErrLimit)
		require.ErrorContains(t, err, "transform.MaxSize")
	}
}

func TestExplosionsAreRefused(t *testing.T) {
	t.Parallel()
	// The one empty tree has 2^60 nodes.
	_, err := transform.RemoveEmpty(ladder(60, "@ @", "ε | a"))
	require.ErrorIs(t, err, gram.ErrLimit)

	_, err = transform.Substitute(testkit.Grammar("S -> "+strings.Repeat("A ", 60), "A -> a | b"), "A")
	require.ErrorIs(t, err, gram.ErrLimit)
}

// These grammars make the textbook's constructions grow exponentially.
func TestGrowthIsPolynomial(t *testing.T) {
	t.Parallel()
	options := []any{"go"}
	b := gram.New().Keywords("go")
	for i := range 40 {
		b.Keywords(fmt.Sprint("k", i))
		options = append(options, gram.Opt(fmt.Sprint("k", i)))
	}
	for _, c := range []struct {
		f    transformFunc
		g    *gram.Grammar
		most int
	}{
		{transform.RemoveEmpty, b.Rule("S").Is(options...).MustBuild(), 200},
		{transform.RemoveLeftRecursion, ladder(40, "@ a | @ b", "R0 c | d"), 100},
		{transform.ToGreibach, ladder(40, "@ a | @ b", "c"), 100},
		{transform.RemoveUnits, ladder(2000, "@", "c"), 1},
	} {
		assert.LessOrEqual(t, len(must(t, c.f, c.g).Productions()), c.most)
	}
}

func TestResultsAreTheSameOnEveryRun(t *testing.T) {
	g := lua(";").MustBuild()
	for _, f := range []transformFunc{transform.ToLL, transform.ExpandPrecedence, transform.RemoveLeftRecursion} {
		assert.Equal(t, must(t, f, g).String(), must(t, f, g).String())
	}
}
