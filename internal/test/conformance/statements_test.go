package conformance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
)

// recovering runs a test with every LL and LR parser that g has.
func recovering(t *testing.T, g *gram.Grammar, test func(*testing.T, gram.Parser)) {
	t.Helper()
	built := 0
	for _, m := range everyMethod {
		p, err := m.build(g)
		if _, ok := p.(deterministic); ok && err == nil {
			built++
			t.Run(m.name, func(t *testing.T) { test(t, p) })
		}
	}
	require.GreaterOrEqual(t, built, 4)
}

// However a list of statements is written, and wherever in it three are broken,
// each gives one error and the others are kept.
func TestEveryShapeOfListRecovers(t *testing.T) {
	const terminated, separated = "%s ;", "%s"
	for name, shape := range map[string]struct {
		frame string
		alts  [][]any
	}{
		"many":            {terminated, [][]any{{gram.Many("Stmt", ";")}}},
		"some":            {terminated, [][]any{{gram.Some("Line")}}},
		"left recursion":  {terminated, [][]any{{"File", "Line"}, {"Line"}}},
		"right recursion": {terminated, [][]any{{"Line", "File"}, {"Line"}}},
		"list":            {separated, [][]any{{gram.List("Stmt", ";")}}},
		"trailing list":   {terminated, [][]any{{gram.TrailingList("Stmt", ";")}}},
		"left list":       {separated, [][]any{{"File", ";", "Stmt"}, {"Stmt"}}},
		"bracketed list":  {"{ %s }", [][]any{{"{", gram.Opt(gram.List("Stmt", ";")), "}"}}},
		"common prefix":   {terminated, [][]any{{gram.Many(gram.OneOf("Line", "Label"))}}},
	} {
		b := base().Sync(";").Rule("File")
		for _, alt := range shape.alts {
			b.Is(alt...)
		}
		b.Rule("Line").Is("Stmt", ";").Rule("Label").Is("ID", ":", ";").
			Rule("Stmt").Is("ID", "=", "Expr").
			Rule("Expr").Is(gram.List(gram.OneOf("N", gram.Seq("(", "Expr", ")")), "+"))
		t.Run(name, func(t *testing.T) {
			recovering(t, b.MustBuild(), func(t *testing.T, p gram.Parser) { checkBrokenStatements(t, p, shape.frame) })
		})
	}
}

func TestBrokenHeaderCostsOnlyItsBlock(t *testing.T) {
	g := base().Keywords("fn").Sync(";").
		Rule("File").Is(gram.Many("fn", "ID", "{", gram.Many("Stmt"), "}")).
		Rule("Stmt").Is("ID", "=", "N", ";").MustBuild()
	recovering(t, g, func(t *testing.T, p gram.Parser) {
		for _, broken := range []string{"fn { a = 1; }", "f { a = 1; }", "fn f { } }", "a = 1;"} {
			src := broken + " fn g { b = ; c = 2; }"
			tree, err := p.ParseString(src)
			assert.Len(t, syntaxErrors(t, err), 2, "%s\n%v", src, err)
			assert.Contains(t, sound(tree), "c = 2;", src)
			testkit.CheckTree(t, tree, src)
		}
	})
}

func indented() *gram.Grammar {
	return base().Indentation("NL", "IN", "OUT").Keywords("if").Sync("NL").
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is("ID", "=", "N", "NL").Or("if", "ID", ":", "NL", "IN", gram.Some("Stmt"), "OUT").MustBuild()
}

func TestPanicUnderIndentation(t *testing.T) {
	recovering(t, indented(), func(t *testing.T, p gram.Parser) {
		for _, broken := range []string{
			"if a b:\n  x = 1\n  y = 2", "if a\n  x = 1", "fi a:\n  x = 1", "a = 1\n  x = 1\n  y = 2", "if a:\nx = 1", "if a: x = 1",
			"if a:\n  fi b:\n    x = 1\n  y = 2", "if a:\n    x = 1\n  y = 2", "if a:\n  = 1\n  y = 2",
		} {
			src := broken + "\nz = 3\n"
			tree, err := p.ParseString(src)
			assert.Len(t, syntaxErrors(t, err), 1, "%s\n%v", src, err)
			assert.Contains(t, sound(tree), "z = 3\n", src)
			testkit.CheckTree(t, tree, src)
		}
	})
}

func TestRepairsBreakAndIndentLines(t *testing.T) {
	recovering(t, indented(), func(t *testing.T, p gram.Parser) {
		for src, want := range map[string]string{
			"a = 1 b = 2\n":             "a = 1\nb = 2\n",
			"if a:\n\tb = 1 c = 2\n":    "if a:\n\tb = 1\n\tc = 2\n",
			"if a:  if b:\n    c = 1\n": "if a:\n  if b:\n    c = 1\n",
			"if a:\nb = 1\n":            "if a:\n b = 1\n",
		} {
			_, err := p.ParseString(src, gram.Recover(gram.Repair))
			assert.Equal(t, want, applied(src, syntaxErrors(t, err)))
			must(p.ParseString(want))
		}
	})
}

func TestRepairsKeepWordsApart(t *testing.T) {
	recovering(t, base().Keywords("GET").Rule("S").Is("GET", "ID", ";").MustBuild(), func(t *testing.T, p gram.Parser) {
		_, err := p.ParseString("GET;", gram.Recover(gram.Repair))
		assert.Equal(t, "GET a;", applied("GET;", syntaxErrors(t, err)))
	})
}

func checkBrokenStatements(t *testing.T, p gram.Parser, frame string) {
	broken := []string{"= 1", "b 1", "b =", "? b = 1", "b = (1 2)", "b = (1 +", "+ = 2", "b = 1 ? 2"}
	r := testkit.Rand(1)
	for range 60 {
		all := []string{"p = 1", "q = (2)", "r = 3 + 4", "s = 5", "t = 6"}
		var lines []int
		for _, i := range slices.Sorted(slices.Values(r.Perm(len(all))[:3])) {
			all[i], lines = broken[r.IntN(len(broken))], append(lines, i+1)
		}
		src := fmt.Sprintf(frame, strings.Join(all, " ;\n"))
		tree, err := p.ParseString(src)
		var got []int
		for _, e := range syntaxErrors(t, err) {
			got = append(got, e.Pos.Line)
		}
		require.Equal(t, lines, got, "%s\n%v", src, err)
		assert.Subset(t, sound(tree), slices.DeleteFunc(all, func(s string) bool { return slices.Contains(broken, s) }), src)
		testkit.CheckTree(t, tree, src)
	}
}
