package eval_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"net/netip"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/transform"
)

// words starts a grammar with names and numbers.
func words() *gram.Builder {
	return gram.New().Token("number", `-?[0-9][0-9a-fx._]*`).Token("name", `[a-z]+`).Skip(`\s+`)
}

// families returns an LR parser and an LL parser.
func families(t testing.TB, g *gram.Grammar) []gram.Parser {
	t.Helper()
	up, err := lr.New(g)
	require.NoError(t, err)
	g, err = transform.ToLL(g)
	require.NoError(t, err)
	down, err := ll.New(g)
	require.NoError(t, err)
	return []gram.Parser{up, down}
}

// everyWay evaluates src with both families, in the parse, from a reader and over
// the tree. All must agree.
func everyWay[R any](t *testing.T, g *gram.Grammar, e *eval.Evaluator[R], src string, opts ...gram.ParseOption) (R, error) {
	t.Helper()
	parsers := families(t, g)
	want, wantErr := e.ParseString(parsers[0], src, opts...)
	agree := func(got R, err error) {
		t.Helper()
		require.Equal(t, fmt.Sprint(wantErr), fmt.Sprint(err))
		require.Equal(t, want, got)
	}
	for _, p := range parsers {
		agree(e.ParseString(p, src, opts...))
		agree(e.ParseReader(p, iotest.OneByteReader(strings.NewReader(src)), opts...))
		tree, err := p.ParseString(src, opts...)
		require.NoError(t, err)
		agree(e.Eval(tree.Root()))
	}
	return want, wantErr
}

// same returns the action whose value is its argument.
func same[T any](key string) eval.Action { return eval.On(key, func(v T) (T, error) { return v, nil }) }

// argument returns what the action for S gets from src.
func argument[T any](t *testing.T, b *gram.Builder, src string, more ...eval.Action) (T, error) {
	t.Helper()
	type box struct{ v T }
	g := b.MustBuild()
	e, err := eval.New[box](g, append(more, eval.On("S", func(v T) (box, error) { return box{v}, nil }))...)
	require.NoError(t, err)
	got, err := everyWay(t, g, e, src)
	return got.v, err
}

func gets[T any](t *testing.T, b *gram.Builder, src string, want T, more ...eval.Action) {
	t.Helper()
	got, err := argument[T](t, b, src, more...)
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

var errZero = errors.New("division by zero")

func calculator(g *gram.Grammar) *eval.Evaluator[float64] {
	return eval.MustNew[float64](g,
		eval.On("add", func(x [2]float64) (float64, error) { return x[0] + x[1], nil }),
		eval.On("sub", func(x [2]float64) (float64, error) { return x[0] - x[1], nil }),
		eval.On("mul", func(x [2]float64) (float64, error) { return x[0] * x[1], nil }),
		eval.On("pow", func(x [2]float64) (float64, error) { return math.Pow(x[0], x[1]), nil }),
		eval.On("neg", func(x float64) (float64, error) { return -x, nil }),
		eval.On("div", func(x [2]float64) (float64, error) {
			if x[1] == 0 {
				return 0, errZero
			}
			return x[0] / x[1], nil
		}),
	)
}

func TestCalculator(t *testing.T) {
	g := testkit.Calc()
	for src, want := range map[string]float64{"7": 7, "8/4/2 + 2*3": 7, "-2^2": -4, "2^3^2": 512, "((1)) - (2 - 3)": 2} {
		got, err := everyWay(t, g, calculator(g), src)
		require.NoError(t, err)
		assert.Equal(t, want, got, src)
	}
}

func TestOtherInputsAndParsers(t *testing.T) {
	g := testkit.Calc()
	calc := calculator(g)
	lex, err := lexer.New(g)
	require.NoError(t, err)
	topDown, err := transform.ToLL(g)
	require.NoError(t, err)
	general, err := earley.New(topDown)
	require.NoError(t, err)
	for _, p := range append(families(t, g), general) {
		got, err := calc.Parse(p, lex.ScanString("8/4/2"))
		require.NoError(t, err)
		assert.Equal(t, 1.0, got)

		tree, err := p.Parse(lex.ScanString("1 +\n 2/0"))
		require.NoError(t, err)
		_, err = calculator(topDown).Eval(tree.Root())
		assert.EqualError(t, err, "2:2: division by zero")
	}
}

func TestSubtree(t *testing.T) {
	g := testkit.Calc()
	tree, err := mustParser(g).ParseString("1 + 2*3")
	require.NoError(t, err)
	var got []float64
	for n := range tree.Root().Descendants() {
		if v, err := calculator(g).Eval(n); err == nil {
			got = append(got, v)
		} else {
			assert.ErrorContains(t, err, "there is no value for the argument")
		}
	}
	assert.Equal(t, []float64{1, 1, 6, 2, 2, 3, 3}, got)
}

func TestErrorGainsPosition(t *testing.T) {
	g := testkit.Calc()
	got, err := everyWay(t, g, calculator(g), "1 +\n  (2) / 0 + 3/0", gram.Filename("f"))
	assert.Zero(t, got)
	assert.EqualError(t, err, "f:2:3: division by zero")
	assert.ErrorIs(t, err, errZero)
	at, ok := errors.AsType[*eval.Error](err)
	require.True(t, ok)
	assert.Equal(t, gram.Position{Filename: "f", Offset: 6, Line: 2, Column: 3}, at.Pos)
}

func TestActionChoosesPosition(t *testing.T) {
	g := words().Rule("S").Is("name", "name").MustBuild()
	e := eval.MustNew[int](g, eval.On("S", func(x [2]gram.Token) (int, error) { return 0, &eval.Error{Pos: x[1].Pos, Err: errZero} }))
	_, err := everyWay(t, g, e, "a  b")
	assert.EqualError(t, err, "1:4: division by zero")
}

func TestArguments(t *testing.T) {
	s := func(body ...any) *gram.Builder { return words().Keywords("pub").Rule("S").Is(body...) }
	gets(t, s("(", "name", ")"), "(a)", "a")
	gets(t, s("name"), "a", any("a"))
	gets(t, s("name"), "a", []byte("a"))
	gets(t, s("number"), "0x10", new(16))
	gets(t, s("number"), "1.2.3.4", netip.MustParseAddr("1.2.3.4"))
	gets(t, s("number", "+", "number"), "010 + 1_0", [2]uint8{10, 10})
	gets(t, s(gram.List("number", ",")), "1, -2.5, 0xf", []float32{1, -2.5, 15})
	gets(t, s(gram.Many("name")), "", []string(nil))
	gets(t, s(gram.OneOf("+", "-")), "-", "-")
	gets(t, s("pub", gram.Opt("name")), "pub", []string(nil))
	gets(t, s("name", "number"), "a 1", struct{}{})
	gets(t, s("name", "number"), "a 1", 1, eval.Ignore("name"))
	gets(t, s("name", "number"), "a 1", [2]int{97, 1}, eval.On("name", func(s string) (int, error) { return int(s[0]), nil }))
	gets(t, s("T", "T").Rule("T").Is(gram.OneOf("+", "pub")).Or("(", "name", ")"), "pub (a)", [2]string{"pub", "a"})
	gets(t, s("name"), "\n a", gram.Position{Offset: 2, Line: 2, Column: 2})

	type call struct {
		Name string
		Args []int
	}
	gets(t, s("name", "(", gram.Many("number"), ")"), "f(1 2)", call{"f", []int{1, 2}})
	gets(t, s("name", "L").Rule("L").Is(gram.Many("number")), "f 1 2", call{"f", []int{1, 2}}, same[[]int]("L"))
	gets(t, s("C").Rule("C").Is("name", gram.Many("number")), "f 1", call{"f", []int{1}}, same[call]("C"))

	type greedy struct {
		Names []string
		Last  int
	}
	gets(t, s(gram.Many("name"), "number"), "a b 1", greedy{[]string{"a", "b"}, 1}, eval.On("number", strconv.Atoi))
}

func TestStringMustBeUTF8(t *testing.T) {
	b := func() *gram.Builder { return gram.New().Token("all", `.+`).Rule("S").Is("all") }
	gets(t, b(), "caf\xe9", []byte("caf\xe9"))
	_, err := argument[string](t, b(), "caf\xe9")
	assert.EqualError(t, err, `1:1: "caf\xe9" is not valid UTF-8; save the input as UTF-8`)
}

func TestFieldsInArguments(t *testing.T) {
	type common struct{ Pos gram.Position }
	type decl struct {
		common
		Public bool `gram:"pub"`
		Name   string
		Op     string
		Size   *int
		Kind   string `gram:",label"`
		Note   string `gram:",unquote"`
		Unused int    `gram:"-"`
	}
	b := func() *gram.Builder {
		return words().Token("string", `"[^"]*"`).Keywords("pub").Inline("Size").
			Rule("S").Is(gram.Field("pub", gram.Opt("pub")), "name", gram.Field("op", gram.OneOf("=", ":=")), gram.Opt("Size"), "string").As("var").
			Rule("Size").Is("[", gram.Field("size", "number"), "]")
	}
	at := common{gram.Position{Offset: 1, Line: 1, Column: 2}}
	gets(t, b(), ` pub a := [3] "x\ty"`, decl{at, true, "a", ":=", new(3), "var", "x\ty", 0})
	gets(t, b(), ` a = ""`, decl{common: at, Name: "a", Op: "=", Kind: "var"})

	_, err := argument[decl](t, b(), `a = [99999999999999999999] ""`)
	assert.ErrorContains(t, err, `1:6: field decl.Size: "99999999999999999999" overflows int`)
}

func TestEmptyNodeFollowsItsToken(t *testing.T) {
	b := func() *gram.Builder {
		return words().Rule("S").Is("E", "name", "E").Rule("E").Is(gram.Empty)
	}
	type ends struct {
		First gram.Token
		Rest  []int
	}
	column := eval.On("E", func(p gram.Position) (int, error) { return 100*p.Line + p.Column, nil })
	gets(t, b(), "\n abc ", []int{101, 205}, column, eval.Ignore("name"))
	got, err := argument[ends](t, words().Rule("S").Is("name", "E").Rule("E").Is(gram.Empty), " ab", column)
	require.NoError(t, err)
	assert.Equal(t, "name ab 1:2 3 [104]", fmt.Sprint(got.First.Kind, " ", got.First.Text, " ", got.First.Pos, got.First.End, got.Rest))
}

func TestKeys(t *testing.T) {
	g := words().Keywords("if").
		Rule("S").Is(gram.Many(gram.OneOf("A", "B"))).
		Rule("A").Is("if", "!").As("if").Or("+").As("x").Or("-").As("y").Or("*").
		Rule("B").Is("/").As("x").Or("%").As("z").MustBuild()
	says := func(key string) eval.Action {
		return eval.On(key, func(struct{}) (string, error) { return key, nil })
	}
	keyword := 0
	e := eval.MustNew[[]string](g, says("B:x"), says("x"), says("A"), says("if"), eval.Action{},
		eval.Do(`"if"`, func(any, struct{}) error { keyword++; return nil }))
	got, err := everyWay(t, g, e, "if! + - * / %")
	require.NoError(t, err)
	assert.Equal(t, []string{"if", "x", "A", "A", "B:x", "%"}, got)
	assert.Positive(t, keyword)
}

func TestCollapsedRuleRunsOnlyWithANode(t *testing.T) {
	g := words().Collapse("Sum").Rule("Sum").Is("number", gram.Opt("+", "Sum")).MustBuild()
	e := eval.MustNew[int](g, eval.On("Sum", func(x [2]int) (int, error) { return x[0] + x[1], nil }))
	for src, want := range map[string]int{"5": 5, "1 + 2 + 3": 6} {
		got, err := everyWay(t, g, e, src)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestStartRules(t *testing.T) {
	g := words().Start("File", "One").Rule("File").Is(gram.Many("One")).Rule("One").Is("number").MustBuild()
	e := eval.MustNew[int](g)
	got, err := everyWay(t, g, e, "3", gram.From("One"))
	require.NoError(t, err)
	assert.Equal(t, 3, got)
	_, err = e.ParseString(mustParser(g), "3")
	assert.ErrorContains(t, err, "the result type int does not fit rule File")
}

func TestActionSymbols(t *testing.T) {
	act := gram.Action
	g := words().
		Rule("S").Is(act("open"), gram.Many("name", act("target"), "=", "Sum", act("store"), ";"), act("close")).
		Rule("Sum").Is("number", "Tail").
		Rule("Tail").Is("Op", "number", act("apply"), "Tail").Or(gram.Empty).
		Rule("Op").Is(gram.OneOf("+", "-")).MustBuild()
	note := func(key string) eval.Action {
		return eval.Do(key, func(log *[]string, _ struct{}) error { *log = append(*log, key); return nil })
	}
	e := eval.MustNew[struct{}](g, note("open"), note("close"),
		eval.Use("target", func(log *[]string, t gram.Token) (string, error) {
			*log = append(*log, t.Text+"@"+t.Pos.String())
			return t.Text, nil
		}),
		eval.On("apply", func(x struct {
			A  int
			Op string
			B  int
		}) (int, error) {
			return map[string]int{"+": x.A + x.B, "-": x.A - x.B}[x.Op], nil
		}),
		eval.Do("store", func(log *[]string, x [2]any) error { *log = append(*log, fmt.Sprint(x[0], "=", x[1])); return nil }),
	)
	plain, err := ll.New(g)
	require.NoError(t, err)
	for _, p := range append(families(t, g), plain) {
		var log []string
		_, err := e.With(&log).ParseString(p, "a = 9 - 2 - 3; b = 1;")
		require.NoError(t, err)
		assert.Equal(t, []string{"open", "a@1:1", "a=4", "b@1:16", "b=1", "close"}, log)
	}

	tree, err := plain.ParseString("")
	require.NoError(t, err)
	_, err = e.With(new([]string)).Eval(tree.Root())
	assert.ErrorContains(t, err, "action symbol, which a tree does not record")
}

func TestActionSymbolTakesTheResultsOfRules(t *testing.T) {
	g := words().
		Rule("S").Is("Pair", "Pair", gram.Action("both")).
		Rule("Pair").Is("name", "name").MustBuild()
	join := func(key, sep string) eval.Action {
		return eval.On(key, func(x [2]string) (string, error) { return x[0] + sep + x[1], nil })
	}
	e := eval.MustNew[string](g, join("Pair", "-"), join("both", " "))
	for _, p := range families(t, g) {
		got, err := e.ParseString(p, "a b c d")
		require.NoError(t, err)
		assert.Equal(t, "a-b c-d", got)
	}
}

func TestActionSymbolMisfit(t *testing.T) {
	g := words().Rule("S").Is("name", gram.Action("two")).MustBuild()
	_, err := eval.MustNew[struct{}](g, same[[2]string]("two")).ParseString(mustParser(g), "a")
	assert.ErrorContains(t, err, "does not fit here")
}

func TestRecovery(t *testing.T) {
	g := words().Sync(";").
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is("name", "=", "number", ";").MustBuild()
	type stmt struct {
		Name  string
		Value int
	}
	e := eval.MustNew[[]stmt](g, same[stmt]("Stmt"))
	for _, c := range []struct {
		mode gram.Recovery
		src  string
		want []stmt
	}{
		{gram.Panic, "a = 1; b = = ; c = 3;", []stmt{{"a", 1}, {"c", 3}}},
		{gram.Repair, "a = 1; b = ; c = 3;", []stmt{{"a", 1}, {"c", 3}}},
		{gram.Repair, "a = 1; b 2; c = 3;", []stmt{{"a", 1}, {"b", 2}, {"c", 3}}},
		{gram.Repair, "a = 1; b = ? 2; c = 3;", []stmt{{"a", 1}, {"b", 2}, {"c", 3}}},
	} {
		for _, p := range families(t, g) {
			tree, syntax := p.ParseString(c.src, gram.Recover(c.mode))
			require.Error(t, syntax)
			got, err := e.ParseString(p, c.src, gram.Recover(c.mode))
			assert.Equal(t, c.want, got, c.src)
			assert.EqualError(t, err, syntax.Error())

			got, err = e.Eval(tree.Root())
			require.NoError(t, err)
			assert.Equal(t, c.want, got, c.src)

			got, err = e.ParseString(p, c.src, gram.Recover(gram.Stop))
			assert.Nil(t, got)
			assert.EqualError(t, err, syntax.Error())
		}
	}
}

func TestErrorProduction(t *testing.T) {
	g := words().
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is("number", ";").As("good").Or(gram.Error, ";", gram.Many("name"), ".").As("bad").MustBuild()
	e := eval.MustNew[[]int](g, same[int]("good"), eval.On("bad", func(names []string) (int, error) { return -len(names), nil }))
	for _, p := range families(t, g) {
		got, err := e.ParseString(p, "1; 2 2; "+strings.Repeat("a ", 1000)+". 3;")
		assert.ErrorContains(t, err, "1:6: ")
		assert.Equal(t, []int{1, -1000, 3}, got)
	}
}

func TestActionNeverGetsTooFewValues(t *testing.T) {
	g := words().Rule("S").Is("number", "+", "number").MustBuild()
	e := eval.MustNew[int](g, eval.On("S", func(x []int) (int, error) { return x[0] + x[1], nil }))
	for _, p := range families(t, g) {
		tree, _ := p.ParseString("1 +", gram.Recover(gram.Repair))
		_, err := e.Eval(tree.Root())
		assert.EqualError(t, err, "1:1: this has no value, since a part of it is a syntax error")
	}
}

// deaf drops its options.
type deaf struct{ gram.Parser }

func (d deaf) ParseString(src string, _ ...gram.ParseOption) (*gram.Tree, error) {
	return d.Parser.ParseString(src)
}

func TestMisuse(t *testing.T) {
	g := testkit.Calc()
	calc, p, other := calculator(g), mustParser(g), mustParser(testkit.Calc())
	foreign, err := other.ParseString("1")
	require.NoError(t, err)
	fails := func(want string) func(any, error) {
		return func(_ any, err error) { assert.ErrorContains(t, err, want) }
	}
	fails("another grammar")(calc.ParseString(other, "1"))
	fails("another grammar")(calc.Eval(foreign.Root()))
	fails("in no tree")(calc.Eval(gram.Node{}))
	fails("parser is nil")(calc.ParseString(nil, "1"))
	fails("parser is nil")(calc.ParseString((*lr.Parser)(nil), "1"))
	fails("pass its options on")(calc.ParseString(deaf{p}, "1"))
	fails("needs a reader")(calc.ParseReader(p, nil))
	fails("needs a scanner")(calc.Parse(p, nil))
	fails("unexpected EOF")(calc.ParseReader(p, io.MultiReader(strings.NewReader("1 "), iotest.ErrReader(io.ErrUnexpectedEOF))))
	fails("never built")((*eval.Evaluator[int])(nil).With(1).ParseString(p, "1"))
	fails("never built")(new(eval.Evaluator[int]).ParseString(p, "1"))
	fails("grammar is nil")(eval.New[int](nil))
	assert.Panics(t, func() { eval.MustNew[int](g) })

	stateful := eval.MustNew[struct{}](g, eval.Do("number", func(w io.Writer, s []byte) error { _, err := w.Write(s); return err }))
	fails("needs a state of type io.Writer, not <nil>")(stateful.ParseString(p, "1"))
	fails("needs a state of type io.Writer, not int")(stateful.With(1).ParseString(p, "1"))
	var b strings.Builder
	_, err = stateful.With(&b).ParseString(p, "1+2")
	require.NoError(t, err)
	assert.Equal(t, "12", b.String())
}

func TestConcurrentUse(t *testing.T) {
	g := testkit.Calc()
	calc, p := calculator(g), mustParser(g)
	var wg sync.WaitGroup
	for i := range 64 {
		wg.Go(func() {
			for j := range 20 {
				got, err := calc.ParseString(p, fmt.Sprintf("1 + %d*%d/%d", i, j, j))
				if j == 0 {
					assert.ErrorIs(t, err, errZero)
				} else {
					assert.Equal(t, float64(1+i), got)
				}
			}
		})
	}
	wg.Wait()
}
