package gram_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/transform"
)

func rule() *gram.Builder { return gram.New().Token("ID", `[a-z]+`).Rule("S") }

func TestBuildExplainsEachMistake(t *testing.T) {
	self := []any{nil}
	self[0] = self
	for want, b := range map[string]*gram.Builder{
		`unknown name "Id"; did you mean "ID"?`:       rule().Is("Id"),
		`unknown name "if"; declare it with Keywords`: rule().Is("if"),
		"give each symbol as an argument of its own":  rule().Is("ID ID"),
		"use Empty":                     rule().Is(""),
		`"$end" cannot stand in a body`: rule().Is("$end"),
		"is the name of the end of input; rename this token": rule().Is("ID").Token("$end", "x"),
		"has the same name as the token declared at":         rule().Is("ID").Rule("ID").Is("+"),
		"rename the token":                                   rule().Is("ID").Keywords("ID"),
		`token "ID" is already declared`:                     rule().Is("ID").Token("ID", `[a-z]+`),
		"a token needs a name":                               rule().Is("ID").Token("", "x"),
		`bad pattern for token "T"`:                          rule().Is("ID").Token("T", "("),
		"bad pattern for skipped text":                       rule().Is("ID").Skip("["),
		"cannot hold a value of type int":                    rule().Is(gram.Opt(3)),
		"cannot hold a value of type <nil>":                  rule().Is(nil, "ID"),
		"holds itself":                                       rule().Is(self),
		"Many needs at least one item":                       rule().Is(gram.Many()),
		"Field needs a name":                                 rule().Is(gram.Field("", "ID")),
		"Is applies to a rule":                               gram.New().Is("+").Rule("S").Is("+"),
		"As applies to an alternative":                       rule().As("x").Is("ID"),
		`already has As("x")`:                                rule().Is("ID").As("x").As("y"),
		"rule S has no alternative":                          rule(),
		`Prec("neg") names no level`:                         rule().Is("ID").Prec("neg"),
		`level name "and" is neither a terminal nor used by`: rule().Is("ID").Left("and"),
		`"+" already has the level`:                          rule().Is("+").Left("+").Right("+"),
		"a precedence level needs at least one name":         rule().Is("ID").Left(),
		"Sync takes terminals, but S is a rule":              rule().Is("ID").Sync("S"),
		"Start takes rules, but ID is a terminal":            rule().Is("ID").Start("ID"),
		"both Inline and Collapse":                           rule().Is("ID").Inline("S").Collapse("S"),
		"start rule S matches no input":                      rule().Is("ID", "S"),
		`Indentation names "NL" twice`:                       rule().Is("ID").Indentation("NL", "NL", "OUT"),
	} {
		_, err := b.Build()
		if assert.ErrorContains(t, err, want) {
			assert.Contains(t, err.Error(), "builder_test.go:", want)
		}
	}
	_, err := gram.New().Build()
	assert.ErrorContains(t, err, "no rules")
}

func TestBuildReportsAllMistakesAtTheirLines(t *testing.T) {
	_, file, line, _ := runtime.Caller(0)
	_, err := gram.New().
		Rule("S").Is("A").
		Or("B").
		Token("T", "(").
		Build()
	require.Error(t, err)
	problems := strings.Split(err.Error(), "\n")
	require.Len(t, problems, 3)
	for i, problem := range problems {
		assert.True(t, strings.HasPrefix(problem, fmt.Sprintf("%s:%d: ", file, line+2+i)), problem)
	}
	assert.Panics(t, func() { rule().MustBuild() })
}

func TestBodiesAreBounded(t *testing.T) {
	nest := func(n int, wrap func(gram.Item) gram.Item) error {
		item := gram.Opt("ID")
		for range n - 1 {
			item = wrap(item)
		}
		_, err := rule().Is(item).Build()
		return err
	}
	deeper := func(it gram.Item) gram.Item { return gram.Opt("+", it) }
	require.NoError(t, nest(100, deeper))
	require.ErrorIs(t, nest(101, deeper), gram.ErrLimit)

	double := func(it gram.Item) gram.Item { return gram.Seq(it, it) }
	require.NoError(t, nest(10, double))
	err := nest(60, double)
	require.ErrorIs(t, err, gram.ErrLimit)
	require.ErrorContains(t, err, "move those that repeat to a rule")

	splice := func(n int) error {
		body := []any{"ID"}
		for range n - 1 {
			body = []any{body}
		}
		_, err := rule().Is(body).Build()
		return err
	}
	require.NoError(t, splice(100))
	require.ErrorIs(t, splice(101), gram.ErrLimit)
}

func TestFieldNamesAreBounded(t *testing.T) {
	build := func(n int) error {
		b := rule()
		for i := range n {
			b.Is(gram.Field(fmt.Sprint("f", i), "ID"))
		}
		_, err := b.Build()
		return err
	}
	require.NoError(t, build(4094))
	require.ErrorIs(t, build(4095), gram.ErrLimit)
}

func TestGrammarIsNotChangedByItsBuilder(t *testing.T) {
	names := []string{"+", "-"}
	b := rule().Is("ID", names, gram.Empty, gram.OneOf(gram.Empty, "ID")).Left(names...)
	g := b.MustBuild()
	names[0] = "*"
	b.Or("ID").Rule("T").Is("S").MustBuild()
	assert.Equal(t, "S → ID \"+\" \"-\" OneOf(ε, ID)\n", g.String())
}

func TestInspection(t *testing.T) {
	g := testkit.Calc()
	p := g.Productions()[0]
	assert.Equal(t, `Expr → Expr "+" Expr`, p.String())
	assert.Equal(t, "add", p.Label())
	assert.Equal(t, g.Rules(), g.Starts())
	assert.Equal(t, g.Rules()[0], p.Rule())
	assert.Contains(t, p.Pos().Filename, "grammars.go")
	assert.Equal(t, []string{"(", "-", "number"}, p.Predict().Names())

	plus, ok := g.Lookup("+")
	assert.True(t, ok && plus.IsTerminal() && plus == p.Body()[1])
	_, ok = g.Lookup("error")
	assert.False(t, ok)
	assert.PanicsWithValue(t, `gram: the grammar has no symbol named "Exp"; did you mean "Expr"?`, func() { g.First("Exp") })
}

func TestZeroValues(t *testing.T) {
	var n gram.Node
	assert.Empty(t, n.Name()+n.Label()+n.Text()+n.Leading())
	assert.False(t, n.IsToken() || n.IsError() || n.IsMissing())
	assert.Zero(t, n.Pos())
	_, hasParent := n.Parent()
	_, hasField := n.Field("f")
	assert.False(t, hasParent || hasField)
	for range n.Children() {
		t.Error("the zero Node has a child")
	}
	for range n.Descendants() {
		t.Error("the zero Node has a descendant")
	}
	var tree *gram.Tree
	assert.Equal(t, n, tree.Root())
	assert.Equal(t, "()", tree.String()+tree.Trailing())
	assert.Equal(t, "{}", gram.Set{}.String()+gram.Symbol{}.Name()+gram.Production{}.String())

	defer func() { assert.Contains(t, recover(), "never built") }()
	(*gram.Grammar)(nil).Lint()
}

func TestLint(t *testing.T) {
	assert.Empty(t, testkit.Calc().Lint())
	assert.Empty(t, testkit.JSON().Lint())
	rewritten, err := transform.ToLL(testkit.Calc())
	require.NoError(t, err)
	assert.Empty(t, rewritten.Lint())
	assert.Empty(t, rule().Is("set", "ID").Or("ID").SoftKeywords("set").MustBuild().Lint())
	for want, b := range map[string]*gram.Builder{
		"rule T matches no input":                     rule().Is("ID").Or("T").Rule("T").Is("T", "ID"),
		"rule T is never reached":                     rule().Is("ID").Rule("T").Is("ID"),
		"(S ⇒ T ⇒ S)":                                 rule().Is("ID").Or("T").Rule("T").Is("S"),
		"Many(P) repeats something that can be empty": rule().Is(gram.Many("P")).Rule("P").Is(gram.Opt("ID")),
		"terminal N is in no rule":                    rule().Is("ID").Token("N", `\d`),
		`the level of ["%"] is used by no rule`:       rule().Is("ID").Left("%"),
		`soft keyword "set" hides ID in "set" ID ID`:  rule().Is("set", "ID").Or("ID", "ID", "ID").SoftKeywords("set"),
	} {
		assert.Contains(t, fmt.Sprint(b.MustBuild().Lint()), want)
	}
}
