package ll_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
)

func table(t *testing.T, g *gram.Grammar, k int) *ll.Table {
	t.Helper()
	table, err := ll.NewTable(g, ll.Lookahead(k))
	require.NoError(t, err)
	return table
}

func TestTextbookTables(t *testing.T) {
	for _, c := range testkit.Textbook(t) {
		g := testkit.Grammar(c.Rules...)
		assert.Len(t, table(t, g, 1).Conflicts(), c.LL1Conflicts, c.Name)
		for k := 1; k <= 3; k++ {
			_, err := ll.New(g, ll.Lookahead(k))
			assert.Equal(t, c.LeastK != 0 && k >= c.LeastK, err == nil, "%s at %d", c.Name, k)
		}
		if c.LeastK != 0 {
			assert.Equal(t, c.LeastK, table(t, g, 9).Lookahead(), c.Name)
		}
	}
}

func TestConflictKinds(t *testing.T) {
	for want, rules := range map[gram.ConflictKind][]string{
		gram.FirstFirst:    {"S -> a b | a c"},
		gram.FirstFollow:   {"S -> A a", "A -> a | ε"},
		gram.LeftRecursion: {"S -> B A a | b", "A -> S c", "B -> ε"},
		gram.Cycle:         {"A -> A B | a", "B -> b | ε"},
	} {
		_, err := ll.New(testkit.Grammar(rules...))
		var conflicts *gram.ConflictError
		require.ErrorAs(t, err, &conflicts)
		assert.Equal(t, want, conflicts.Conflicts[0].Kind)
	}
	_, err := ll.New(testkit.Builder("A -> A x | ε").Greedy("x").MustBuild())
	assert.ErrorContains(t, err, "left", "Greedy must not resolve left recursion")
}

func TestNoLookaheadIsEnough(t *testing.T) {
	for _, g := range []*gram.Grammar{
		testkit.Grammar("S -> [ S | T", "T -> [ T ] | ε"),
		testkit.Grammar("S -> A x | A y", "A -> a A | b A | c A | ( A ) | ε"),
		gram.New().Token("ID", `[a-z]+`).Rule("S").Is(gram.Many("ID"), ":").Or(gram.Many("ID"), "=").MustBuild(),
	} {
		for _, k := range []int{1, 2, 30, math.MaxInt} {
			conflicts := table(t, g, k).Conflicts()
			require.NotEmpty(t, conflicts)
			assert.Len(t, conflicts[0].Lookahead, min(k, 64))
		}
	}
	_, err := ll.New(testkit.Calc(), ll.Lookahead(0))
	assert.ErrorContains(t, err, "at least 1")
}

func TestLongLookaheadStaysSmall(t *testing.T) {
	run := strings.Repeat("A ", 40) // 3^40 strings
	g := testkit.Grammar("S -> "+run+"x | "+run+"y", "A -> a | b | c")
	assert.Equal(t, 41, table(t, g, 64).Lookahead())
	assert.NotEmpty(t, table(t, g, 40).Conflicts())

	p, err := ll.New(g, ll.Lookahead(64))
	require.NoError(t, err)
	_, err = p.ParseString(strings.Repeat("a b ", 20) + "y")
	assert.NoError(t, err)
}

func TestExplodingLookaheadIsRefused(t *testing.T) {
	testkit.Huge(t)
	// The threads must remember which brackets are open, in 2^30 ways.
	rules := []string{"S -> A0 x | A0 y", "A30 -> a"}
	for i := range 30 {
		rules = append(rules, fmt.Sprintf("A%d -> ( A%d ) | [ A%[2]d ]", i, i+1))
	}
	_, err := ll.New(testkit.Grammar(rules...), ll.Lookahead(64))
	assert.ErrorIs(t, err, gram.ErrLimit)
}

func TestGreedyTakesTheNearestIf(t *testing.T) {
	b := testkit.Builder("S -> i S E | a", "E -> e S | ε")
	_, err := ll.New(b.MustBuild())
	require.Error(t, err)
	p, err := ll.New(b.Greedy("e").MustBuild())
	require.NoError(t, err)
	tree, err := p.ParseString("i i a e a")
	require.NoError(t, err)
	assert.Equal(t, `(S "i" (S "i" (S "a") (E "e" (S "a"))) (E))`, tree.String())
}

// strongLL reports whether g is strong LL(k), by forming the sets of k terminals.
func strongLL(g *gram.Grammar, k int) bool {
	type set = map[string]bool // every terminal is one letter
	concat := func(a, b set) set {
		all := set{}
		for s := range a {
			for t := range b {
				all[(s + t)[:min(k, len(s+t))]] = true
			}
		}
		return all
	}
	first, follow := map[gram.Symbol]set{}, map[gram.Symbol]set{g.Starts()[0]: {"$": true}}
	for _, t := range g.Terminals() {
		first[t] = set{t.Name(): true}
	}
	firstOf := func(body []gram.Symbol) set {
		all := set{"": true}
		for _, x := range body {
			all = concat(all, first[x])
		}
		return all
	}
	changed := true
	add := func(sets map[gram.Symbol]set, x gram.Symbol, more set) {
		for s := range more {
			if sets[x] == nil {
				sets[x] = set{}
			}
			changed, sets[x][s] = changed || !sets[x][s], true
		}
	}
	for changed {
		changed = false
		for _, p := range g.Productions() {
			add(first, p.Rule(), firstOf(p.Body()))
			for i, x := range p.Body() {
				add(follow, x, concat(firstOf(p.Body()[i+1:]), follow[p.Rule()]))
			}
		}
	}
	cells := map[string]bool{}
	for _, p := range g.Productions() {
		for s := range concat(firstOf(p.Body()), follow[p.Rule()]) {
			if cells[p.Rule().Name()+" "+s] {
				return false
			}
			cells[p.Rule().Name()+" "+s] = true
		}
	}
	return true
}

func TestLookaheadIsStrongLL(t *testing.T) {
	deep := 0
	for seed := range 3000 {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		if slices.ContainsFunc(g.Lint(), func(w gram.Warning) bool { return strings.HasPrefix(w.Msg, "rule") }) {
			continue // useless rules would count in the slow sets
		}
		for k := 1; k <= 3; k++ {
			got := table(t, g, k)
			require.Equal(t, strongLL(g, k), len(got.Conflicts()) == 0, "k=%d\n%v", k, g)
			if len(got.Conflicts()) == 0 && got.Lookahead() > 1 {
				deep++
			}
		}
	}
	assert.Greater(t, deep, 50)
}
