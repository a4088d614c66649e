package conflict_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/transform"
)

// seeds is how many random grammars a test tries.
const seeds = 80

func TestExamples(t *testing.T) {
	for _, test := range []struct {
		name   string
		rules  []string
		method lr.Method
		k      int // for LL, if there is no method
		want   [2]string
	}{
		{"operator", []string{"E -> E + E | n"}, lr.IELR, 0, [2]string{"n + n . + n", "n + n . + n"}},
		{"dangling else", []string{"S -> i S | i S e S | x"}, lr.IELR, 0, [2]string{"i i x . e x", "i i x . e x"}},
		{"lookahead from far outside", []string{"S -> ( T ) | T !", "T -> A | B", "A -> x", "B -> x"}, lr.IELR, 0, [2]string{"( x . )", "( x . )"}},
		{"equal symbols over unequal text", []string{"S -> A E ) | B E + E )", "A -> x", "B -> x", "E -> n | n + E"}, lr.LALR, 0, [2]string{"x . n + n )", "x . n + n )"}},
		{"two tokens needed", []string{"S -> A , ! | B , ?", "A -> x", "B -> x"}, lr.IELR, 0, [2]string{"x . , !", "x . , ?"}},
		{"palindromes", []string{"S -> a S a | ε"}, lr.IELR, 0, [2]string{"a . a", "a . a a a"}},
		{"error is avoided", []string{"E -> E + E | error | ( n )"}, lr.IELR, 0, [2]string{"( n ) + ( n ) . + ( n )", "( n ) + ( n ) . + ( n )"}},
		{"merged states", []string{"S -> g K ! | g V ? | p K ? | p V !", "K -> x", "V -> x"}, lr.LALR, 0, [2]string{"g x . !", "p x . !"}},
		{"FOLLOW is too wide", []string{"S -> L = R | R", "L -> * R | x", "R -> L"}, lr.SLR, 0, [2]string{"* x . = x", "x . = x"}},
		{"no lookahead at all", []string{"S -> a | a b"}, lr.LR0, 0, [2]string{"a .", "a . b"}},
		{"common prefix", []string{"S -> a b | a c"}, 0, 1, [2]string{". a b", ". a c"}},
		{"top-down else", []string{"S -> i S E | x", "E -> e S | ε"}, 0, 1, [2]string{"i i x . e x", "i i x . e x"}},
		{"three tokens", []string{"S -> A b | A c", "A -> a A | a"}, 0, 3, [2]string{". a a a b", ". a a a c"}},
		{"strong LL", []string{"S -> a A a a | b A b a", "A -> b | ε"}, 0, 2, [2]string{"a . b a a", "b . b a"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			g := testkit.Grammar(test.rules...)
			var conflicts []gram.Conflict
			if test.k > 0 {
				conflicts = llConflicts(t, g, test.k)
			} else {
				conflicts = lrConflicts(t, g, test.method)
			}
			var got [][2]string
			for _, c := range conflicts {
				e := newChecker(t, g).example(c)
				got = append(got, [2]string{marked(e, 0), marked(e, 1)})
			}
			assert.Contains(t, got, test.want)
		})
	}
}

func TestExampleKeepsToPrecedence(t *testing.T) {
	// The shortest operand is x, but then "x (" would always be a call.
	g := testkit.Builder("S -> E | E E", "E -> x | x ( ) | n | ( n ) | E ( n )").Precedence("x").Precedence("(").MustBuild()
	conflicts := lrConflicts(t, g)
	require.NotEmpty(t, conflicts)
	for _, c := range conflicts {
		e := newChecker(t, g).example(c)
		assert.NotContains(t, spell(e.Inputs[0]), "x (")
	}

	// Only "x n < n < n" has two readings, and NonAssoc rules out one of them.
	b := testkit.Builder("S -> A E | B n < n < n", "A -> x", "B -> x", "E -> n | E < E")
	g = b.MustBuild()
	assert.True(t, newChecker(t, g).example(lrConflicts(t, g)[0]).Ambiguous)
	g = b.NonAssoc("<").MustBuild()
	conflicts = lrConflicts(t, g)
	require.Len(t, conflicts, 1)
	assert.False(t, newChecker(t, g).example(conflicts[0]).Ambiguous)
}

func TestExampleFromEachStart(t *testing.T) {
	g := testkit.Builder("File -> x ;", "E -> E + E | n").Start("File", "E").MustBuild()
	conflicts := lrConflicts(t, g)
	require.Len(t, conflicts, 1)
	e := newChecker(t, g).example(conflicts[0])
	assert.Equal(t, `(E (E (E "n") "+" (E "n")) "+" (E "n"))`, e.Derivations[0].String())
	assert.Equal(t, `(E (E "n") "+" (E (E "n") "+" (E "n")))`, e.Derivations[1].String())
}

func TestExampleBudget(t *testing.T) {
	g := testkit.Grammar("S -> i S | i S e S | x", "S -> ! S e")
	c := lrConflicts(t, g)[0]
	for _, steps := range []int{-1, 0, 1} {
		e := newChecker(t, g).example(c, gram.ExampleBudget(steps))
		forks(t, c, e)
	}
	assert.True(t, newChecker(t, g).example(c, gram.ExampleBudget(1<<30), gram.ExampleOption{}).Ambiguous)

	g = testkit.Grammar("S -> A x | B x y y y", "A -> a", "B -> a", "S -> S y")
	c = lrConflicts(t, g)[0]
	assert.False(t, newChecker(t, g).example(c, gram.ExampleBudget(0)).Ambiguous)
	assert.True(t, newChecker(t, g).example(c).Ambiguous)
}

// doubling returns rules under which the shortest A0 has 2^n leaves.
func doubling(n int, leaf string) []string {
	rules := []string{"S -> A0 x | A0 x"}
	for i := range n {
		rules = append(rules, fmt.Sprintf("A%d -> A%d A%[2]d", i, i+1))
	}
	return append(rules, fmt.Sprintf("A%d -> %s", n, leaf))
}

func TestEnormousSentences(t *testing.T) {
	testkit.Heavy(t)
	for _, leaf := range []string{"a", "ε"} {
		for n, want := range map[int]bool{10: true, 20: false, 100: false} {
			g := testkit.Grammar(doubling(n, leaf)...)
			for _, c := range []gram.Conflict{lrConflicts(t, g)[0], llConflicts(t, g, 1)[0]} {
				_, ok := c.Example()
				assert.Equal(t, want, ok, "%d levels over %s", n, leaf)
				text := report([]gram.Conflict{c})
				assert.Contains(t, text, "Fix:")
				assert.Less(t, len(text), 2000)
			}
		}
	}
}

func TestLongChainAndLookahead(t *testing.T) {
	rules := []string{"S -> A0 | x"}
	for i := range 3000 {
		rules = append(rules, fmt.Sprintf("A%d -> A%d", i, i+1))
	}
	g := testkit.Grammar(append(rules, "A3000 -> x")...)
	assert.Contains(t, report(lrConflicts(t, g)), "two readings")

	g = testkit.Grammar("S -> A b | A c", "A -> a A | ε")
	conflicts := llConflicts(t, g, 64)
	require.Len(t, conflicts[0].Lookahead, 64)
	forks(t, conflicts[0], newChecker(t, g).example(conflicts[0]))
}

func TestExampleIsRepeatable(t *testing.T) {
	g := testkit.Grammar("E -> E + E | E * E | - E | E ! | E E | n")
	want := report(lrConflicts(t, g))
	conflicts := lrConflicts(t, g)
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() { assert.Equal(t, want, report(conflicts)) })
	}
	wg.Wait()
}

func TestTextbookExamples(t *testing.T) {
	for _, classic := range testkit.Textbook(t) {
		checkAll(t, testkit.Grammar(classic.Rules...))
	}
}

// checkAll checks an example of each conflict of g under each method. It reports
// whether canonical LR(1) and LL(1) each had a proof of ambiguity.
func checkAll(t *testing.T, g *gram.Grammar) (bottomUp, topDown bool) {
	t.Helper()
	k, budget := newChecker(t, g), gram.ExampleBudget(4000)
	check := func(conflicts []gram.Conflict, exact bool) (ambiguous bool) {
		for _, c := range conflicts[:min(len(conflicts), 12)] {
			e := k.example(c, budget)
			if ambiguous = ambiguous || e.Ambiguous; exact {
				forks(t, c, e)
			}
		}
		return ambiguous
	}
	for _, m := range []lr.Method{lr.LR0, lr.SLR, lr.LALR, lr.IELR} {
		check(lrConflicts(t, g, m), false)
	}
	check(llConflicts(t, g, 3), false)
	return check(lrConflicts(t, g, lr.Canonical), true), check(llConflicts(t, g, 1), true)
}

// isAmbiguous reports whether some sentence of up to n terminals has two leftmost
// derivations of up to 2n steps, by trying them all. The rules must be plain.
func isAmbiguous(g *gram.Grammar, n int) bool {
	prods, seen := g.Productions(), map[string]bool{}
	var derive func(done, todo []gram.Symbol, steps int) bool
	derive = func(done, todo []gram.Symbol, steps int) bool {
		switch {
		case len(done) > n || len(todo) > steps+n-len(done):
			return false
		case len(todo) == 0:
			again := seen[spell(done)]
			seen[spell(done)] = true
			return again
		case todo[0].IsTerminal():
			return derive(append(slices.Clip(done), todo[0]), todo[1:], steps)
		}
		return steps > 0 && slices.ContainsFunc(prods, func(p gram.Production) bool {
			return p.Rule() == todo[0] && derive(done, append(p.Body(), todo[1:]...), steps-1)
		})
	}
	return derive(nil, g.Starts()[:1], 2*n)
}

func TestRandomRules(t *testing.T) {
	ambiguous := 0
	for seed := range seeds {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		bottomUp, topDown := checkAll(t, g)
		if isAmbiguous(g, 4) {
			ambiguous++
			assert.True(t, bottomUp && topDown, "LR %v, LL %v\n%v", bottomUp, topDown, g)
		}
	}
	assert.Greater(t, ambiguous, 10)
}

func TestRandomOperators(t *testing.T) {
	for seed := range seeds / 2 {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		checkAll(t, g)
		for _, conflicts := range [][]gram.Conflict{lrConflicts(t, g), llConflicts(t, g, 1)} {
			assert.NotContains(t, report(conflicts), "rest of")
		}
	}
}

func TestTransformedExamples(t *testing.T) {
	checked := 0
	for seed := range seeds {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		for _, apply := range []func(*gram.Grammar, ...transform.Option) (*gram.Grammar, error){transform.ToLL, transform.LeftFactor} {
			changed, err := apply(g)
			if err != nil {
				continue
			}
			conflicts := llConflicts(t, changed, 1)
			for _, c := range conflicts[:min(len(conflicts), 4)] {
				newChecker(t, g).example(c, gram.ExampleBudget(4000))
				checked++
			}
			text := report(conflicts)
			for _, rule := range changed.Rules() {
				if _, ok := g.Lookup(rule.Name()); !ok {
					assert.NotContains(t, strings.Fields(text), rule.Name())
				}
			}
		}
	}
	assert.Greater(t, checked, 30)
}

func yacc(t testing.TB, name string) *gram.Grammar {
	t.Helper()
	g, err := notation.ParseYacc(name+".y", testkit.Read(t, testkit.Corpus(t, "yacc", name+".y")))
	require.NoError(t, err)
	return g
}

// The least number of each grammar's LALR conflicts that are proved ambiguous.
var provable = []struct {
	name                 string
	conflicts, ambiguous int
}{{"awk", 129, 127}, {"promql", 441, 436}, {"gopherlua", 3, 3}, {"lua53", 2, 2}, {"c11", 3, 3}}

func TestYaccCorpus(t *testing.T) {
	for _, want := range provable {
		g := yacc(t, want.name)
		k, conflicts, ambiguous := newChecker(t, g), lrConflicts(t, g, lr.LALR), 0
		for _, c := range conflicts {
			e := k.example(c)
			if forks(t, c, e); e.Ambiguous {
				ambiguous++
			}
		}
		t.Logf("%s: %d of %d conflicts proved ambiguous", want.name, ambiguous, len(conflicts))
		assert.Len(t, conflicts, want.conflicts)
		assert.GreaterOrEqual(t, ambiguous, want.ambiguous)
		assert.Less(t, strings.Count(report(conflicts), "\n"), 90)
	}
}

func BenchmarkYaccCorpus(b *testing.B) {
	for _, grammar := range provable {
		conflicts := lrConflicts(b, yacc(b, grammar.name), lr.LALR)
		b.Run(grammar.name+"/examples", func(b *testing.B) {
			for b.Loop() {
				for _, c := range conflicts {
					c.Example()
				}
			}
		})
		b.Run(grammar.name+"/report", func(b *testing.B) {
			for b.Loop() {
				report(conflicts)
			}
		})
	}
}
