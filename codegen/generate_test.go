package codegen_test

import (
	"fmt"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen"
	"github.com/gram/gram/codegen/descent/v2"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
)

func generate(t *testing.T, g *gram.Grammar, opts ...codegen.Option) string {
	src, err := codegen.Generate(g, opts...)
	require.NoError(t, err)
	return string(src)
}

func TestExampleIsCurrent(t *testing.T) {
	src := generate(t, microGrammar(t), codegen.Package("micro"))
	require.Equal(t, src, read(t, "internal/micro/parser.go"), "run go generate ./codegen/...")
}

func TestGeneratedCodeLinksOnlyWhatItRuns(t *testing.T) {
	const module = "github.com/gram/gram"
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", "./internal/micro", "./internal/policy", "../lexer").Output()
	require.NoError(t, err)
	var linked []string
	for pkg := range strings.FieldsSeq(string(out)) {
		if !strings.HasPrefix(pkg, module+"/internal/") {
			linked = append(linked, strings.TrimPrefix(pkg, module))
		}
	}
	require.ElementsMatch(t, []string{"", "/lexer", "/codegen/descent/v2", "/codegen/internal/micro", "/codegen/decode", "/codegen/internal/policy"}, linked)
}

func TestOutputIsDeterministic(t *testing.T) {
	again := namedSubjects(t)
	for i, s := range namedSubjects(t) {
		require.Equal(t, generate(t, s.g), generate(t, again[i].g, codegen.Option{}), s.name)
	}
}

func TestOneFunctionForEachRule(t *testing.T) {
	for _, s := range namedSubjects(t) {
		require.Equal(t, len(s.g.Rules()), strings.Count(generate(t, s.g), "\nfunc parse"), s.name)
	}
}

func TestSubjectsReachAllOfDescent(t *testing.T) {
	var all strings.Builder
	for _, s := range namedSubjects(t) {
		all.WriteString(generate(t, s.g))
	}
	for method := range reflect.TypeFor[*descent.Parser]().Methods() {
		require.True(t, strings.Contains(all.String(), "."+method.Name+"("), method.Name)
	}
}

func TestNestedLoopsHaveTheirItemOnce(t *testing.T) {
	item := gram.Seq("!")
	for range 12 {
		item = gram.List(gram.Seq("(", gram.Some("[", gram.TrailingList(item, ";"), "]"), ")"), ",")
	}
	src := generate(t, gram.New().Rule("S").Is(item).MustBuild())
	require.Equal(t, 1, strings.Count(src, "p.Match(tokBang)"))
}

func TestConflictsAreThoseOfLL(t *testing.T) {
	g := testkit.Calc()
	_, want := ll.New(g)
	_, err := codegen.Generate(g)
	require.IsType(t, &gram.ConflictError{}, err)
	require.EqualError(t, err, want.Error())
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		g         *gram.Grammar
		pkg, want string
	}{
		{nil, "p", "the grammar is nil"},
		{testkit.JSON(), "func", `"func" cannot name a package`},
		{testkit.JSON(), "my-parser", `"my-parser" cannot name a package`},
		{testkit.JSON(), "_", `"_" cannot name a package`},
		{gram.New().Token("blank", `a*`).Rule("S").Is("blank").MustBuild(), "p", "empty"},
		{toLL(t, parse(`%softkeywords "is"`+strings.ReplaceAll(comparisons, "<", "is"))), "p", `must refuse "is", which is non-associative and also soft`},
	} {
		_, err := codegen.Generate(c.g, codegen.Package(c.pkg))
		require.ErrorContains(t, err, c.want)
	}
}

func TestLimitOnSource(t *testing.T) {
	testkit.Huge(t)
	wide := func(n int) *gram.Grammar {
		name := strings.Repeat("x", 1<<10)
		b := gram.New().Rule("S")
		for i := range n {
			b.Is(fmt.Sprint(name, i)).Terminals(fmt.Sprint(name, i))
		}
		return b.MustBuild()
	}
	require.Greater(t, len(generate(t, wide(1000))), 3<<20)
	_, err := codegen.Generate(wide(3000))
	require.ErrorIs(t, err, gram.ErrLimit)
	require.ErrorContains(t, err, "bytes of generated code; use ll.New")
}

func TestLongFunctionsNestLess(t *testing.T) {
	require.Contains(t, generate(t, testkit.JSON()), "MaxDepth: 100000,")
	long := parse(`S = "(" S? ")" ` + strings.Repeat(`"!" `, 3000))
	require.Regexp(t, `MaxDepth: 1\d{3},`, generate(t, long))
}
