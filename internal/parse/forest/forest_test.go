package forest_test

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
)

type parser interface {
	gram.Parser
	TreesString(src string, opts ...gram.ParseOption) iter.Seq2[*gram.Tree, error]
}

// parsers returns those that build a forest and take g.
func parsers(t *testing.T, g *gram.Grammar) map[string]parser {
	t.Helper()
	e, err := earley.New(g)
	require.NoError(t, err)
	all := map[string]parser{"earley": e}
	if p, err := glr.New(g); err == nil {
		all["glr"] = p
	}
	return all
}

func TestOrderedAgreesWithBacktracker(t *testing.T) {
	ambiguous := 0
	for seed := range testkit.Size(6_000) {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		if seed%4 == 0 {
			g = testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		}
		oracle, err := ll.NewBacktracker(g)
		if err != nil {
			continue
		}
		plain, ordered := parsers(t, g)["earley"], parsers(t, testkit.Ordered(g))
		for src := range testkit.Language(g, 5) {
			want, err := oracle.ParseString(src)
			require.NoError(t, err)
			if _, err := plain.ParseString(src); err != nil {
				ambiguous++
			}
			for name, p := range ordered {
				got, err := p.ParseString(src)
				require.NoError(t, err, "%s: %q\n%v", name, src, g)
				require.Equal(t, testkit.Dump(want), testkit.Dump(got), "%s: %q\n%v", name, src, g)
			}
		}
	}
	require.Greater(t, ambiguous, 100)
}

func TestOrderedRejectsWhatBacktrackerDoes(t *testing.T) {
	verdict := func(p gram.Parser, src string) string {
		_, err := p.ParseString(src)
		return fmt.Sprint(err)
	}
	for seed := range testkit.Size(400) {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		oracle, err := ll.NewBacktracker(g)
		if err != nil {
			continue
		}
		for name, p := range parsers(t, testkit.Ordered(g)) {
			for src := range testkit.Inputs(g, 3) {
				require.Equal(t, verdict(oracle, src), verdict(p, src), "%s: %q\n%v", name, src, g)
			}
		}
	}
}

func TestOrderedFollowsTheOperatorsAsWritten(t *testing.T) {
	options := make([]any, 12) // so many that the lowering makes tails
	for i := range options {
		options[i] = gram.Field("f"+strconv.Itoa(i), gram.Opt([]string{"A", "a", "B"}[i%3]))
	}
	for _, body := range [][]any{
		{gram.OneOf(gram.Seq(), "A"), gram.Many("B")},
		{gram.OneOf(gram.Opt("B", "B", "B"), "A"), gram.Opt("A"), gram.Many("a")},
		{gram.Opt(gram.OneOf(gram.Seq(), "B")), gram.Many("A")},
		{"A", gram.Opt("A"), gram.Many("B")},
		{gram.Some("A", gram.Opt("B")), gram.Opt("a")},
		{gram.Some(gram.Some("B"), gram.Opt("A"))},
		{gram.TrailingList("a", "B"), gram.Many("A")},
		{gram.TrailingList(gram.Opt("A"), "B")},
		{gram.TrailingList("B", gram.Opt("A"))},
		{gram.List("A", gram.Opt("B")), "B"},
		options,
	} {
		g := gram.New().Skip(" ").Keywords("a").Ordered().
			Rule("S").Is(body...).Rule("A").Is("a").Or("a", "a").Rule("B").Is("a", "a").Or("a").MustBuild()
		oracle, err := ll.NewBacktracker(g)
		require.NoError(t, err)
		for name, p := range parsers(t, g) {
			for src := range testkit.Language(g, 9) {
				want, _ := oracle.ParseString(src)
				got, err := p.ParseString(src)
				require.NoError(t, err)
				require.Equal(t, testkit.Dump(want), testkit.Dump(got), "%s: %q\n%v", name, src, g)
			}
		}
	}
}

// A derivation is a tree, and the alternatives that it takes from the root down.
type derivation struct {
	tree string
	alts []int
}

// An enumerator lists derivations by trying every split.
type enumerator struct {
	rules map[string][][]string
	words []string
	known map[stretch][]derivation
}

type stretch struct {
	symbol   string
	from, to int
}

// preferred picks the alternatives that the test gives Prefer.
func preferred(body []string) bool { return len(body) == 2 }

func (e *enumerator) symbol(s stretch, prefer bool) []derivation {
	if e.rules[s.symbol] == nil {
		if s.to == s.from+1 && e.words[s.from] == s.symbol {
			return []derivation{{tree: strconv.Quote(s.symbol)}}
		}
		return nil
	}
	if all, ok := e.known[s]; ok {
		return all
	}
	var all, best []derivation
	for i, body := range e.rules[s.symbol] {
		for _, d := range e.sequence(body, s.from, s.to, prefer) {
			d = derivation{"(" + s.symbol + d.tree + ")", append([]int{i}, d.alts...)}
			all = append(all, d)
			if prefer && preferred(body) {
				best = append(best, d)
			}
		}
	}
	if best != nil {
		all = best
	}
	e.known[s] = all
	return all
}

// sequence takes every symbol to match a token at least.
func (e *enumerator) sequence(body []string, from, to int, prefer bool) (all []derivation) {
	if len(body) == 0 && from == to {
		return []derivation{{}}
	}
	for split := from + 1; len(body) > 0 && split <= to-len(body)+1; split++ {
		for _, rest := range e.sequence(body[1:], split, to, prefer) {
			for _, head := range e.symbol(stretch{body[0], from, split}, prefer) {
				all = append(all, derivation{" " + head.tree + rest.tree, slices.Concat(head.alts, rest.alts)})
			}
		}
	}
	return all
}

// recursiveRules returns rules that are often left recursive, and have no cycle.
func recursiveRules(seed int) map[string][][]string {
	r, rules := testkit.Rand(seed), map[string][][]string{}
	for _, name := range []string{"S", "A"} {
		rules[name] = [][]string{{"a"}}
		for range 1 + r.IntN(2) {
			body := make([]string, 2+r.IntN(2))
			for i := range body {
				body[i] = []string{"S", "S", "A", "A", "a", "b"}[r.IntN(6)]
			}
			rules[name] = slices.Insert(rules[name], r.IntN(len(rules[name])+1), body)
		}
	}
	return rules
}

func build(rules map[string][][]string, prefer bool) *gram.Grammar {
	b := gram.New().Skip(" ").Keywords("a", "b")
	for _, name := range []string{"S", "A"} {
		b.Rule(name)
		for _, body := range rules[name] {
			var items []any
			for _, x := range body {
				items = append(items, x)
			}
			b.Is(items...)
			if prefer && preferred(body) {
				b.Prefer()
			}
		}
	}
	return b.MustBuild()
}

func TestPreferAndOrderedAgreeWithEnumeration(t *testing.T) {
	ambiguous := 0
	for seed := range 120 {
		rules, prefer := recursiveRules(seed), seed%2 == 0
		g := build(rules, prefer)
		plain, ordered := parsers(t, g), parsers(t, testkit.Ordered(g))
		for src := range testkit.Language(g, 5) {
			e := enumerator{rules, strings.Fields(src), map[stretch][]derivation{}}
			all := e.symbol(stretch{"S", 0, len(e.words)}, prefer)
			var want []string
			for _, d := range all {
				want = append(want, d.tree)
			}
			first := slices.MinFunc(all, func(a, b derivation) int { return slices.Compare(a.alts, b.alts) })
			if len(all) > 1 {
				ambiguous++
			}
			for name, p := range plain {
				require.Equal(t, slices.Sorted(slices.Values(want)), trees(t, p, src), "%s: %q\n%v", name, src, g)
				_, err := p.ParseString(src)
				require.Equal(t, len(all) > 1, err != nil, "%s: %q\n%v", name, src, g)

				require.Equal(t, []string{first.tree}, trees(t, ordered[name], src), "%s: %q\n%v", name, src, g)
				got, err := ordered[name].ParseString(src)
				require.NoError(t, err)
				require.Equal(t, first.tree, got.String(), "%s: %q\n%v", name, src, g)
			}
		}
	}
	require.Greater(t, ambiguous, 200)
}

func trees(t *testing.T, p parser, src string) (all []string) {
	t.Helper()
	for tree, err := range p.TreesString(src) {
		require.NoError(t, err)
		all = append(all, tree.String())
	}
	slices.Sort(all)
	return all
}

func TestOrderedKeepsTheLanguageOfAnyGrammar(t *testing.T) {
	for seed := range 400 {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		for name, p := range parsers(t, testkit.Ordered(g)) {
			for src := range testkit.Language(g, 4) {
				tree, err := p.ParseString(src)
				require.NoError(t, err, "%s: %q\n%v", name, src, g)
				require.Equal(t, []string{tree.String()}, trees(t, p, src), "%s: %q\n%v", name, src, g)
			}
		}
	}
}

func TestPreferLeavesAWayOutOfACycle(t *testing.T) {
	g := gram.New().Ordered().Rule("S").Is("S").Prefer().Or("a").Literal("a").MustBuild()
	require.Equal(t, []string{`(S "a")`}, trees(t, parsers(t, g)["earley"], "a"))
}

// Blanks that any of several loops could take are the rule in ABNF.
func TestOrderedTakesLongInputWithAmbiguousBlanks(t *testing.T) {
	blanks := gram.Many(" ")
	g := gram.New().Ordered().Keywords(" ", ",", "x").
		Rule("List").Is(gram.Some(gram.OneOf("Item", ","))).
		Rule("Item").Is(blanks, gram.Some("x"), blanks).MustBuild()
	src := strings.Repeat("  xxx    xx ,", 4_000)
	oracle, err := ll.NewBacktracker(g)
	require.NoError(t, err)
	want, err := oracle.ParseString(src)
	require.NoError(t, err)
	for name, p := range parsers(t, g) {
		got, err := p.ParseString(src)
		require.NoError(t, err, name)
		require.Equal(t, want.String(), got.String(), name)
	}
}
