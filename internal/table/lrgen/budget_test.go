package lrgen_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
	"github.com/gram/gram/internal/test/testkit"
)

// exploding returns Ukkonen's grammar, whose LR(0) automaton has over 2ⁿ states.
func exploding(n int) *gram.Grammar {
	var starts, rules []string
	for i := range n {
		starts = append(starts, fmt.Sprint("A", i))
		a, b := fmt.Sprintf("A%d -> a%[1]d B%[1]d | b%[1]d", i), fmt.Sprintf("B%d -> b%[1]d", i)
		for j := range n {
			if b += fmt.Sprintf(" | a%d B%d", j, i); j != i {
				a += fmt.Sprintf(" | a%d A%d", j, i)
			}
		}
		rules = append(rules, a, b)
	}
	return testkit.Grammar(append([]string{"S -> " + strings.Join(starts, " | ")}, rules...)...)
}

func TestMaxStatesIsExact(t *testing.T) {
	b := lower(testkit.Grammar("S -> a A d | b B d | a B e | b A e", "A -> c", "B -> c"))
	for m := lrgen.LR0; m <= lrgen.Canonical; m++ {
		n := len(build(t, b, m).States)
		_, err := lrgen.Build(b, m, n)
		require.NoError(t, err)
		_, err = lrgen.Build(b, m, n-1)
		require.ErrorIs(t, err, gram.ErrLimit)
		require.ErrorContains(t, err, fmt.Sprintf("more than %d LR states", n-1))
		require.ErrorContains(t, err, "lr.MaxStates")
	}
}

func TestExplodingAutomaton(t *testing.T) {
	testkit.Huge(t)
	require.Greater(t, len(build(t, lower(exploding(8)), lrgen.IELR).States), 1<<8)
	_, err := lrgen.Build(lower(exploding(16)), lrgen.IELR, 0)
	require.ErrorIs(t, err, gram.ErrLimit)
}

func TestCanonicalPostgresHitsTheLimit(t *testing.T) {
	_, err := lrgen.Build(yacc(t, "postgres"), lrgen.Canonical, 0)
	require.ErrorIs(t, err, gram.ErrLimit)
	require.ErrorContains(t, err, "use lr.IELR")
}

func TestManyOperatorsStayWithinTheBudget(t *testing.T) {
	b := gram.New().Rule("E").Is("?")
	for i := range 300 {
		op := fmt.Sprint("op", i)
		b.Terminals(op).Left(op).Rule("E").Is("E", op, "E")
	}
	require.Empty(t, build(t, lower(b.MustBuild()), lrgen.IELR).Conflicts)
}

// A few states can hold a great many conflicts.
func TestWorkIsLimited(t *testing.T) {
	repeated := func(n int) *cfg.BNF {
		b := gram.New().Rule("S").Is("A", "B")
		for i := range n {
			b.Rule("A").Is("?").Rule("B").Is(fmt.Sprint("t", i)).Terminals(fmt.Sprint("t", i))
		}
		return lower(b.MustBuild())
	}
	require.Len(t, build(t, repeated(200), lrgen.LALR).Conflicts, 200)
	_, err := lrgen.Build(repeated(2000), lrgen.LALR, 0)
	require.ErrorIs(t, err, gram.ErrLimit)
	require.ErrorContains(t, err, "steps to build the LR table")
	_, err = lrgen.Build(repeated(2000), lrgen.LALR, 2*lrgen.DefaultMaxStates)
	require.NoError(t, err)
}
