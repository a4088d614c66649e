package lr_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

func conflictsOf(t *testing.T, g *gram.Grammar, opts ...lr.Option) []gram.Conflict {
	t.Helper()
	_, err := lr.New(g, opts...)
	var conflicts *gram.ConflictError
	require.ErrorAs(t, err, &conflicts)
	return conflicts.Conflicts
}

func TestBadArguments(t *testing.T) {
	for _, g := range []*gram.Grammar{nil, {}} {
		_, err := lr.NewTable(g)
		require.ErrorContains(t, err, "nil")
		_, err = lr.Weakest(g)
		require.ErrorContains(t, err, "nil")
	}
	for want, opt := range map[string]lr.Option{
		"Method(9) is not a method": lr.Method(9),
		"at least 1, not 0":         lr.MaxStates(0),
		"at least 1, not -1":        lr.MaxStates(-1),
		"at least 0, not 0 and -1":  lr.AllowConflicts(0, -1),
		"more than 3 LR states":     lr.MaxStates(3),
	} {
		_, err := lr.NewTable(testkit.Calc(), opt)
		require.ErrorContains(t, err, want)
	}
	assert.Equal(t, lr.IELR, newTable(t, testkit.Calc(), nil, lr.Method(0)).Method())
}

func TestAllowConflicts(t *testing.T) {
	g := testkit.Grammar("S -> if S | if S else S | A | B", "A -> x", "B -> x")
	assert.Len(t, conflictsOf(t, g), 3)
	for _, wrong := range [][2]int{{1, 0}, {2, 1}, {2, 2}, {1, 3}} {
		assert.Len(t, conflictsOf(t, g, lr.AllowConflicts(wrong[0], wrong[1])), 3)
	}
	_, err := lr.New(g, lr.AllowConflicts(1, 0))
	require.ErrorContains(t, err, "expects 1 shift/reduce and 0 reduce/reduce conflicts, but the IELR(1) table has 1 shift/reduce and 2 reduce/reduce")

	p, err := lr.New(g, lr.AllowConflicts(1, 2))
	require.NoError(t, err)
	tree, err := p.ParseString("if if x else x")
	require.NoError(t, err)
	assert.Equal(t, `(S "if" (S "if" (S (A "x")) "else" (S (A "x"))))`, tree.String())

	_, err = lr.New(testkit.Calc(), lr.AllowConflicts(1, 0))
	require.ErrorContains(t, err, "has none")
	assert.NotErrorAs(t, err, new(*gram.ConflictError))
}

func TestCyclesAreNeverAllowed(t *testing.T) {
	for _, g := range []*gram.Grammar{
		testkit.Grammar("A -> A B | a", "B -> b | ε"),
		gram.New().Keywords("p").Rule("S").Is(gram.Many("P")).Rule("P").Is(gram.Opt("p")).MustBuild(),
	} {
		for n := range 16 {
			assert.Equal(t, gram.Cycle, conflictsOf(t, g, lr.AllowConflicts(n/4, n%4))[0].Kind)
		}
	}
}

func TestWeakest(t *testing.T) {
	for want, rules := range map[lr.Method][]string{
		lr.LR0:  {"S -> ( S ) | x"},
		lr.SLR:  {"S -> x S | x"},
		lr.LALR: {"S -> L = R | R", "L -> * R | id", "R -> L"},
		lr.IELR: {"S -> get K ! | get V ? | put K ? | put V !", "K -> x", "V -> x"},
	} {
		got, err := lr.Weakest(testkit.Grammar(rules...), lr.Canonical)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	ambiguous := testkit.Grammar("E -> E + E | n")
	_, err := lr.Weakest(ambiguous)
	require.ErrorAs(t, err, new(*gram.ConflictError))
	got, err := lr.Weakest(ambiguous, lr.AllowConflicts(1, 0))
	require.NoError(t, err)
	assert.Equal(t, lr.LR0, got)
}

// outcome returns the tree of src, or its error with the whole expected set.
func outcome(p *lr.Parser, src string) string {
	tree, err := p.ParseString(src)
	if e, ok := errors.AsType[*gram.SyntaxError](err); ok {
		return fmt.Sprint(e, " ", e.Expected)
	}
	if err != nil {
		return err.Error()
	}
	return testkit.Dump(tree)
}

// resolved returns a parser that allows whatever conflicts g has, or nil for a cycle.
func resolved(t *testing.T, g *gram.Grammar, m lr.Method) *lr.Parser {
	t.Helper()
	count := map[gram.ConflictKind]int{}
	for _, c := range newTable(t, g, m).Conflicts() {
		count[c.Kind]++
	}
	if count[gram.Cycle] > 0 {
		return nil
	}
	p, err := lr.New(g, m, lr.AllowConflicts(count[gram.ShiftReduce], count[gram.ReduceReduce]))
	require.NoError(t, err)
	return p
}

func TestIELRParsesAsCanonical(t *testing.T) {
	compared := 0
	for seed := range 400 {
		r := testkit.Rand(seed)
		rules := testkit.RandomRules(r)
		b := testkit.Builder(rules...)
		for _, i := range r.Perm(3) {
			if terminal := "abc"[i : i+1]; strings.Contains(strings.Join(rules, " "), terminal) {
				[]func(...string) *gram.Builder{b.Left, b.Right, b.NonAssoc, b.Precedence, b.Greedy}[r.IntN(5)](terminal)
			}
		}
		g := b.MustBuild()
		ielr, canonical := resolved(t, g, lr.IELR), resolved(t, g, lr.Canonical)
		if ielr == nil {
			continue
		}
		compared++
		for src := range testkit.Inputs(g, 4) {
			require.Equal(t, outcome(canonical, src), outcome(ielr, src), "seed %d: %q in\n%v", seed, src, g)
		}
	}
	assert.Greater(t, compared, 200)
}

// The grammar is Denny and Malloy's. Only after "a" does A conflict with a next
// "a", but LALR has one state for that and for A after "b".
func TestLALRWithPrecedenceLosesASentence(t *testing.T) {
	g := testkit.Builder("S -> a A a | b A b", "A -> a | a a").Left("a").MustBuild()
	for m, accepts := range map[lr.Method]bool{lr.LR0: false, lr.SLR: false, lr.LALR: false, lr.IELR: true, lr.Canonical: true} {
		p, err := lr.New(g, m)
		require.NoError(t, err)
		_, err = p.ParseString("b a a b")
		assert.Equal(t, accepts, err == nil, m)
	}
}

func TestIELRHasNoMysteriousConflict(t *testing.T) {
	g := testkit.Grammar("S -> get K ! | get V ? | put K ? | put V !", "K -> x", "V -> x")
	assert.Len(t, conflictsOf(t, g, lr.LALR), 2)
	p, err := lr.New(g)
	require.NoError(t, err)
	tree, err := p.ParseString("put x !")
	require.NoError(t, err)
	assert.Equal(t, `(S "put" (V "x") "!")`, tree.String())
}

// alternatives returns a grammar whose one rule has the given bodies.
func alternatives(bodies ...gram.Item) *gram.Grammar {
	b := gram.New().Skip(" ").Keywords("a", "b", "x", "y").Rule("S")
	for _, body := range bodies {
		b.Is(body)
	}
	return b.MustBuild()
}

func TestNoChoiceAtTheEdgeOfAnOperator(t *testing.T) {
	seq, opt, many, some := gram.Seq, gram.Opt, gram.Many, gram.Some
	for _, g := range []*gram.Grammar{
		alternatives(seq(opt("x"), "a", ":", "a"), seq("a", "(", ")")),
		alternatives(seq("[", opt(gram.TrailingList("a", ",")), "]")),
		alternatives(seq(many("a"), ":"), seq(many("a"), "=")),
		alternatives(seq(some("a"), ":"), seq("a", ":", "x")),
		alternatives(seq(gram.List("a", ","), "="), seq("a", ",", "x")),
		alternatives(seq(many("a"), "x"), seq(many(gram.OneOf("a", "b")), "y")),
		alternatives(seq(many("a"), "a", "a")),
		alternatives(seq(some("a", "b"), "a", "b", "x"), seq(some("a", some("b")), "y")),
		alternatives(seq(some(some("a"), "b"), "x"), seq("a", "b", "y")),
	} {
		p, err := lr.New(g, lr.LALR)
		require.NoError(t, err, g)
		language := testkit.Language(g, 4)
		for src := range testkit.Inputs(g, 4) {
			tree, err := p.ParseString(src)
			if err != nil {
				require.False(t, language[src], "%q in %v", src, g)
				continue
			}
			require.True(t, language[src], "%q in %v", src, g)
			testkit.CheckTree(t, tree, src)
		}
	}
}

func TestManyOptionsInARow(t *testing.T) {
	b, body := gram.New().Skip(" ").Keywords("go"), []any{"go"}
	for i := range 24 {
		b.Keywords(fmt.Sprint("k", i))
		body = append(body, gram.Opt(fmt.Sprint("k", i)))
	}
	p, err := lr.New(b.Rule("S").Is(body...).MustBuild(), lr.LALR)
	require.NoError(t, err)
	tree, err := p.ParseString("go k3 k20")
	require.NoError(t, err)
	assert.Equal(t, `(S "go" "k3" "k20")`, tree.String())
}

func TestUnrolledLoopsKeepTheirFields(t *testing.T) {
	p, err := lr.New(alternatives(gram.Seq(gram.Field("f", gram.List("a", ",")), "="), gram.Seq("a", ",", "x")))
	require.NoError(t, err)
	tree, err := p.ParseString("a , a , a =")
	require.NoError(t, err)
	var fields []string
	for n := range tree.Root().Fields("f") {
		fields = append(fields, n.Text())
	}
	assert.Equal(t, []string{"a", "a", "a"}, fields)
}

func TestUnrollingLeavesRealConflicts(t *testing.T) {
	for _, c := range conflictsOf(t, alternatives(gram.Seq(gram.Many("a"), gram.Many("a")))) {
		assert.NotContains(t, fmt.Sprint(c.Productions), "rest of", "an ambiguous loop is reported as written")
	}
	g := alternatives(gram.Seq(gram.Some("a"), ":"), gram.Seq("a", ":", "x"), gram.Seq("b", "S"), gram.Seq("b", "S", "y"))
	conflicts := conflictsOf(t, g)
	require.Len(t, conflicts, 1)
	assert.Equal(t, "y", conflicts[0].Lookahead[0].Name())
}

func BenchmarkNew(b *testing.B) {
	run := func(name string, m lr.Method, load func(*testing.B) *gram.Grammar) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				b.StopTimer()
				g := load(b) // afresh, since a grammar keeps its lowering
				b.StartTimer()
				_, err := lr.New(g, m)
				require.NoError(b, err)
			}
		})
	}
	postgres := func(b *testing.B) *gram.Grammar {
		g, err := notation.ParseYacc("postgres.y", testkit.Read(b, testkit.Corpus(b, "yacc", "postgres.y")))
		require.NoError(b, err)
		return g
	}
	run("postgres/LALR", lr.LALR, postgres)
	run("postgres/IELR", lr.IELR, postgres)
}

// Left("a") cuts off the state after "a" "a", and its conflict.
func TestAllowConflictsMayCountThoseThatAreCutOff(t *testing.T) {
	g := testkit.Builder("S -> A a | a a B | a a C", "A -> a", "B -> b", "C -> b").Left("a").MustBuild()
	for reduceReduce, allowed := range []bool{true, true, false} {
		_, err := lr.New(g, lr.AllowConflicts(0, reduceReduce))
		assert.Equal(t, allowed, err == nil, "%d: %v", reduceReduce, err)
	}
}
