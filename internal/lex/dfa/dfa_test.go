package dfa_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/lex/dfa"
	"github.com/gram/gram/internal/test/testkit"
)

// build compiles patterns as one group, in which every rule yields.
func build(t testing.TB, patterns ...string) (*dfa.DFA, error) {
	t.Helper()
	var rules []dfa.Rule
	var group []dfa.RuleID
	for i, p := range patterns {
		re, err := syntax.Parse(p, syntax.Perl)
		require.NoError(t, err)
		rules, group = append(rules, dfa.Rule{Syntax: re, Yields: true}), append(group, dfa.RuleID(i))
	}
	return dfa.Build(rules, [][]dfa.RuleID{group})
}

func mustBuild(t testing.TB, patterns ...string) *dfa.DFA {
	t.Helper()
	d, err := build(t, patterns...)
	require.NoError(t, err, patterns)
	return d
}

var lazyOperator = regexp.MustCompile(`[*+?}]\?`)

func oracle(pattern string) *regexp.Regexp {
	re := regexp.MustCompile(`\A(?:` + pattern + `)`)
	if !lazyOperator.MatchString(pattern) {
		re.Longest()
	}
	return re
}

func randomPatterns(r *rand.Rand) (patterns []string) {
	for n := 1 + r.IntN(4); len(patterns) < n; {
		if p := testkit.RandomPattern(r, 1+r.IntN(5)); !oracle(p).MatchString("") {
			patterns = append(patterns, p)
		}
	}
	return patterns
}

func TestLongestAgreesWithRegexp(t *testing.T) {
	for seed := range 600 {
		r := testkit.Rand(seed)
		patterns := randomPatterns(r)
		d := mustBuild(t, patterns...)
		var oracles []*regexp.Regexp
		for _, p := range patterns {
			oracles = append(oracles, oracle(p))
		}
		for round := range 8 {
			src := testkit.RandomText(r, 12)
			if round == 0 { // long enough for failures to be remembered
				src = strings.Repeat(testkit.RandomText(r, 2), 80) + src
			}
			var m dfa.Muncher
			for i := range src {
				refused := dfa.RuleID(r.IntN(2 * len(patterns)))
				wantRule, wantEnd := dfa.NoRule, i
				for id, re := range oracles {
					if loc := re.FindStringIndex(src[i:]); loc != nil && i+loc[1] > wantEnd && dfa.RuleID(id) != refused {
						wantRule, wantEnd = dfa.RuleID(id), i+loc[1]
					}
				}
				got := m.Longest(d, d.Starts[0].MidLine, src, i, func(id dfa.RuleID) bool { return id != refused })
				last, stop := d.Run(d.Starts[0].MidLine, src, i)
				if got.Rule != wantRule || got.End != wantEnd || got.Last != last || got.Stop != stop {
					t.Fatalf("seed %d: %q on %q at %d: got %+v, want rule %d to %d, stopping at %d", seed, patterns, src, i, got, wantRule, wantEnd, stop)
				}
			}
		}
	}
}

// TestMinimal checks by Moore's algorithm that all states can be told apart.
func TestMinimal(t *testing.T) {
	for seed := range 300 {
		d := mustBuild(t, randomPatterns(testkit.Rand(seed))...)
		blocks := make([]int, len(d.Labels))
		for count := 0; ; {
			ids, next := map[string]int{}, make([]int, len(blocks))
			for s, label := range d.Labels {
				signature := []int{int(label)}
				for _, to := range d.ByClass(dfa.State(s)) {
					signature = append(signature, blocks[to])
				}
				key := fmt.Sprint(signature)
				if _, ok := ids[key]; !ok {
					ids[key] = len(ids)
				}
				next[s] = ids[key]
			}
			if len(ids) == count {
				require.Len(t, ids, len(d.Labels), "seed %d", seed)
				break
			}
			blocks, count = next, len(ids)
		}
	}
	require.Len(t, mustBuild(t, `(a|b)*abb`).Labels, 4+1, "the Dragon book's, and Dead")
	require.Len(t, mustBuild(t, `\pL[\pL\pN]*`).Labels, 2+1)
}

func TestSamplesHaveTheirLabels(t *testing.T) {
	for seed := range 100 {
		d := mustBuild(t, randomPatterns(testkit.Rand(seed))...)
		for label, sample := range d.Samples(d.Starts[0].MidLine) {
			s, end := d.Run(d.Starts[0].MidLine, sample, 0)
			require.True(t, utf8.ValidString(sample))
			require.Equal(t, dfa.Label(label), d.Labels[s], "seed %d", seed)
			require.Len(t, sample, end)
		}
	}
}

func TestFlaws(t *testing.T) {
	for pattern, want := range map[string]dfa.Flaw{
		`(?m)^a`: dfa.Sound, `(?m)(^a|b)c`: dfa.Sound, `[^\x00-\x{10FFFF}]`: dfa.Sound,
		``: dfa.MatchesEmpty, `a*`: dfa.MatchesEmpty, `a|`: dfa.MatchesEmpty, `(?m)^`: dfa.MatchesEmpty, `a??`: dfa.MatchesEmpty,
		`^a`: dfa.HasAnchor, `a$`: dfa.HasAnchor, `(?m)a$`: dfa.HasAnchor, `\ba`: dfa.HasAnchor, `a\B`: dfa.HasAnchor, `(?m)\n^a`: dfa.HasAnchor, `(?m)(^a)+`: dfa.HasAnchor,
	} {
		if _, err := build(t, "x", pattern); want == dfa.Sound {
			require.NoError(t, err, pattern)
		} else {
			flaws, _ := errors.AsType[dfa.Flaws](err)
			require.Equal(t, dfa.Flaws{dfa.Sound, want}, flaws, pattern)
		}
	}
}

// Without the memory of failures, each of these would take 10^10 steps or so.
func TestLinearTime(t *testing.T) {
	const n = 200_000
	for _, c := range []struct {
		patterns []string
		unit     string
	}{
		{[]string{`a`, `a*b`}, "a"},
		{[]string{`é`, `é*b`}, "é"},
		{[]string{`a`, `(aaaaaaa)*b`}, "a"},
		{[]string{`a`, `x`, `a+`}, "a"}, // the last matches, but is refused
	} {
		d, src := mustBuild(t, c.patterns...), strings.Repeat(c.unit, n/len(c.unit))
		var m dfa.Muncher
		for i := 0; i < len(src); i += len(c.unit) {
			got := m.Longest(d, d.Starts[0].MidLine, src, i, func(id dfa.RuleID) bool { return id != 2 })
			if got.Rule != 0 || got.End != i+len(c.unit) || m.Remembered() > n/8 {
				t.Fatalf("%q at %d: got %+v, with %d failures kept", c.patterns, i, got, m.Remembered())
			}
		}
	}
}

func TestLimits(t *testing.T) {
	testkit.Heavy(t)
	require.Len(t, mustBuild(t, `[ab]*a[ab]{13}`).Labels, 1<<14+1)
	for what, patterns := range map[string][]string{
		"states":     {`[ab]*a[ab]{14}`},
		"characters": slices.Repeat([]string{`(abcdefghij){1000}`}, 100),
		"steps":      slices.Repeat([]string{`(.?){1000}x`}, 100),
	} {
		_, err := build(t, patterns...)
		require.ErrorIs(t, err, limit.Err)
		require.ErrorContains(t, err, what)
	}
}
