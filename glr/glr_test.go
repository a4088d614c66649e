package glr_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
)

func base() *gram.Builder { return gram.New().Token("ID", `[a-z]+`).Token("N", `[0-9]+`).Skip(`\s+`) }

// lambdas declares statements in which each "(" may start a fork of any length.
func lambdas() *gram.Builder {
	return base().
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is("ID", "=", "Expr", ";").
		Rule("Expr").Is("(", gram.List("Param", ","), ")", "=>", "Expr").As("lambda").
		Or("(", gram.List("Expr", ","), ")").As("tuple").
		Or("ID").As("use").Or("N").As("number").
		Rule("Param").Is("ID").As("param")
}

func TestHiddenLeftRecursion(t *testing.T) {
	for _, rules := range [][]string{
		{"S -> A S b | x", "A -> ε"},
		{"S -> A A S b | x", "A -> ε | a"},
		{"S -> M | N", "M -> A M b | x", "N -> A N c | x b", "A -> ε"},
		{"S -> a S B B | x", "B -> ε | b"},
	} {
		g := testkit.Grammar(rules...)
		p, oracle := must(glr.New(g)), must(earley.New(g))
		for src := range testkit.Inputs(g, 5) {
			require.Equal(t, outcome(oracle.ParseString(src)), outcome(p.ParseString(src)), "%q\n%v", src, g)
		}
	}
}

func TestPrecedenceComesBeforeForks(t *testing.T) {
	g := base().NonAssoc("<").Left("+").Collapse("E").
		Rule("E").Is("E", "+", "E").Or("E", "<", "E").Or("N").Or("ID").
		Or("(", "P", ")", "!").Or("(", "E", ")").Rule("P").Is("ID").MustBuild()
	p := must(glr.New(g))
	assert.Equal(t, `(E (E (E "(" "a" ")") "+" "2") "+" (E "(" (P "b") ")" "!"))`, must(p.ParseString("(a)+2+(b)!")).String())
	_, err := p.ParseString("(a) < 2 < 3")
	assert.EqualError(t, err, `1:9: unexpected "<", expected "+" or end of input`)
}

func TestActionsRunForTheWinnerInOrder(t *testing.T) {
	g := lambdas().MustBuild()
	var ran []string
	note := func(key string) eval.Action {
		return eval.On(key, func(name string) (struct{}, error) {
			ran = append(ran, key+" "+name)
			return struct{}{}, nil
		})
	}
	e := eval.MustNew[struct{}](g, note("param"), note("use"), note("number"), eval.Ignore("File"), eval.Ignore("Stmt"), eval.Ignore("lambda"), eval.Ignore("tuple"))
	_, err := e.ParseReader(must(glr.New(g)), iotest.OneByteReader(strings.NewReader("x = (a, b) => (c, d); y = (e, 1);")))
	require.NoError(t, err)
	assert.Equal(t, []string{"param a", "param b", "use c", "use d", "use e", "number 1"}, ran)
}

func TestAmbiguityIsEarleysFromEveryInput(t *testing.T) {
	g := base().Rule("File").Is(gram.Many("E", ";")).Rule("E").Is("E", "-", "E").Or("(", "E", ")").Or("N").MustBuild()
	p := must(glr.New(g))
	src := strings.Repeat("1 - 2;\n", 20_000) + "((8)) - 4 - 2;\n" + strings.Repeat("3;\n", 20_000)
	want := outcome(must(earley.New(g)).ParseString(src))
	require.Contains(t, want, "20001:1: ambiguous input: E")
	assert.Equal(t, want, outcome(p.ParseString(src)))
	assert.Equal(t, want, outcome(p.Parse(must(lexer.New(g)).ScanReader(strings.NewReader(src)))))
	_, err := eval.MustNew[struct{}](g, eval.Ignore("File"), eval.Ignore("E")).ParseReader(p, strings.NewReader(src))
	assert.Equal(t, want, outcome(nil, err))

	_, err = must(glr.New(g, glr.MaxNodes(1_000))).ParseString("8 - 4 - 2;" + strings.Repeat("3;", 1_000))
	assert.ErrorAs(t, err, new(*earley.AmbiguityError), "it says more than the limit would")

	tree, err := p.ParseString("8 - 4 - 2; 1 1;", gram.Recover(gram.Repair))
	assert.ErrorAs(t, err, new(*gram.SyntaxError))
	assert.NotNil(t, tree)
}

func TestSoftKeywordsAreDecidedByAnyAmountOfInput(t *testing.T) {
	g := base().SoftKeywords("match").
		Rule("S").Is("match", "E", ":").As("match").Or("E").Or("match", "?").Or("ID", "?").
		Rule("E").Is("ID").Or("(", "E", ")").Or("E", "(", "E", ")").MustBuild()
	p := must(glr.New(g))
	kinds := func(tree *gram.Tree, err error) string {
		require.NoError(t, err)
		var names []string
		for n := range tree.Root().Descendants() {
			if n.IsToken() {
				names = append(names, n.Name())
			}
		}
		return strings.Join(names, " ")
	}
	for src, want := range map[string]string{
		"match ((match)):": "match ( ( ID ) ) :",
		"match ((match))":  "ID ( ( ID ) )",
		"match":            "ID",
		"match ?":          "match ?",
	} {
		assert.Equal(t, want, kinds(p.ParseString(src)), src)
		assert.Equal(t, want, kinds(p.ParseString(src, gram.Trace(func(gram.Step) {}))), src)
		assert.Equal(t, want, kinds(p.Parse(must(lexer.New(g)).ScanString(src))), src)
		assert.Equal(t, []string{outcome(p.ParseString(src))}, outcomes(p.TreesString(src)), src)
	}
	_, err := p.ParseString("match (a) !")
	e, _ := errors.AsType[*gram.SyntaxError](err)
	assert.ElementsMatch(t, []string{"$end", ":", "("}, e.Expected.Names())
}

func TestTheLexerAsksEveryReading(t *testing.T) {
	g := base().Token("regexp", `/[a-z]*/`, lexer.Contextual()).
		Literal("<", lexer.Push("text")).Literal(">", lexer.In("text"), lexer.Pop()).Token("text", `[^>]+`, lexer.In("text")).
		Rule("S").Is("A", "<", "text", ">", "regexp", "!").Or("B", "<", "text", ">", "N", "/", "ID", "/", "?").
		Rule("A").Is("ID").Rule("B").Is("ID").MustBuild()
	p := must(glr.New(g))
	assert.Equal(t, `(S (A "x") "<" " 1 " ">" "/a/" "!")`, must(p.ParseString("x < 1 > /a/ !")).String())
	assert.Equal(t, `(S (B "x") "<" " 1 " ">" "2" "/" "a" "/" "?")`, must(p.ParseString("x < 1 > 2 /a/ ?")).String())
}

func TestRecoveryWithinAFork(t *testing.T) {
	const src = "x = (a, b c) => 1; y = (d, e; z = (f) => f;"
	caught := lambdas().Rule("Stmt").Is(gram.Error, ";").As("bad")
	for mode, b := range map[gram.Recovery][]*gram.Builder{gram.Panic: {lambdas().Sync(";"), caught}, gram.Repair: {lambdas()}} {
		for _, b := range b {
			tree, err := must(glr.New(b.MustBuild())).ParseString(src, gram.Recover(mode))
			var errs gram.ErrorList
			require.ErrorAs(t, err, &errs)
			require.Len(t, errs, 2)
			assert.Equal(t, []int{10, 28}, []int{errs[0].Pos.Offset, errs[1].Pos.Offset})
			testkit.CheckTree(t, tree, src)
			assert.Contains(t, tree.String(), `(Stmt "z" "=" (Expr:lambda "(" (Param:param "f") ")" "=>" (Expr:use "f")) ";")`)
			if mode == gram.Repair {
				assert.Contains(t, tree.String(), `(Stmt "x" "=" (Expr:lambda`)
			}
		}
	}
}

func TestAMessageNeedsEveryReadingToBeInItsRule(t *testing.T) {
	g := base().Rule("S").Is("A", "(", "ID", ")", "!").Or("B", "(", "ID", ")", "?").Message("a statement ends in a mark").
		Rule("A").Is("N").Message("no A").Rule("B").Is("N").MustBuild()
	_, err := must(glr.New(g)).ParseString("1 (a)")
	assert.ErrorContains(t, err, "a statement ends in a mark")
}

func TestATraceShowsTheWinner(t *testing.T) {
	var actions []string
	_, err := must(glr.New(lambdas().MustBuild())).ParseString("x = (a) => 1;", gram.Trace(func(s gram.Step) { actions = append(actions, s.Action) }))
	require.NoError(t, err)
	assert.Contains(t, actions, "reduce Param → ID")
	assert.NotContains(t, actions, "reduce Expr → ID")
	assert.Equal(t, "accept", actions[len(actions)-1])
}

func TestMaxNodesBoundsAForkAndNotTheInput(t *testing.T) {
	p := must(glr.New(lambdas().MustBuild(), glr.MaxNodes(100)))
	_, err := p.ParseString(strings.Repeat("x = (a, b) => (a, b);", 5_000))
	require.NoError(t, err)
	for _, mode := range []gram.Recovery{gram.Stop, gram.Panic, gram.Repair} {
		for n := range 20 {
			_, err = p.ParseString("x = ("+strings.Repeat("a, ", n)+"? "+strings.Repeat("a, ", 100)+"a);", gram.Recover(mode), gram.MaxErrors(1))
			require.Error(t, err)
		}
	}
	_, err = p.ParseString("x = (" + strings.Repeat("a, ", 100) + "a);")
	require.ErrorIs(t, err, gram.ErrLimit)
	assert.ErrorContains(t, err, "glr.MaxNodes")
}

func TestMaxDepthHoldsWithinAFork(t *testing.T) {
	p := must(glr.New(testkit.Grammar("S -> A N ! | B N ?", "A -> a", "B -> a", "N -> ( N ) | n")))
	src := "a" + strings.Repeat("(", 100) + "n" + strings.Repeat(")", 100) + "!"
	_, err := p.ParseString(src, gram.MaxDepth(110))
	require.NoError(t, err)
	_, err = p.ParseString(src, gram.MaxDepth(90))
	assert.ErrorContains(t, err, "gram.MaxDepth")
}

// Crossing whole bodies, as Tomita does, would take some n⁵ steps here.
func TestWorkIsCubic(t *testing.T) {
	const n = 60
	g := testkit.Ordered(testkit.Grammar("S -> S S S S | S S | a"))
	_, err := must(glr.New(g, glr.MaxNodes(4*n*n*n))).ParseString(strings.Repeat("a ", n))
	assert.NoError(t, err)
}

func TestTreesAreLazyAndCanBeCancelled(t *testing.T) {
	p := must(glr.New(testkit.Grammar("S -> S S | a")))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for tree, err := range p.TreesString(strings.Repeat("a ", 50), gram.Context(ctx)) {
		require.Equal(t, err == nil, tree != nil)
		last = err
		cancel()
	}
	require.ErrorIs(t, last, context.Canceled)
	assert.Contains(t, outcomes(p.TreesString("a", gram.Recover(gram.Repair)))[0], "Trees stops at the first error")
}

func TestAForkAllocatesNothing(t *testing.T) {
	testkit.Heavy(t) // the race detector empties pools
	p, src := must(glr.New(lambdas().MustBuild())), strings.Repeat("x = (a, b) => (a, b);", 1_000)
	var tree *gram.Tree
	assert.Less(t, testing.AllocsPerRun(5, func() { tree = must(p.ParseString(src, gram.Recycle(tree))) }), 100.0)
}

func TestConcurrentParses(t *testing.T) {
	p, src := must(glr.New(lambdas().MustBuild())), strings.Repeat("x = (a, b) => (a, b);", 100)
	got := make([]string, 8)
	var wg sync.WaitGroup
	for i := range got {
		wg.Go(func() { got[i] = outcome(p.ParseString(src)) })
	}
	wg.Wait()
	assert.Equal(t, slices.Repeat([]string{outcome(p.ParseString(src))}, len(got)), got)
}

func TestBadArguments(t *testing.T) {
	g := lambdas().MustBuild()
	_, err := glr.New(nil)
	require.ErrorContains(t, err, "glr: the grammar is nil")
	_, err = glr.New(g, glr.Option{}, glr.MaxNodes(0))
	require.ErrorContains(t, err, "glr.MaxNodes needs")
	_, err = glr.New(g, glr.MaxStates(2))
	require.ErrorIs(t, err, gram.ErrLimit)
	_, err = glr.New(testkit.Grammar("S -> S | a"))
	require.ErrorAs(t, err, new(*gram.ConflictError))
	for _, p := range []*glr.Parser{nil, {}} {
		assert.Contains(t, outcome(p.ParseString("")), "never built")
		assert.Contains(t, outcomes(p.TreesString(""))[0], "never built")
	}
}
