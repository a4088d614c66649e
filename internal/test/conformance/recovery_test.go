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
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
)

// sound returns the text of the statements that have no error in them.
func sound(tree *gram.Tree) []string {
	return texts(tree.Root(), func(n gram.Node) bool {
		return n.Name() == "Stmt" && len(texts(n, func(d gram.Node) bool { return d.IsError() || d.IsMissing() })) == 0
	})
}

func TestBrokenStatementsLeaveTheGoodOnes(t *testing.T) {
	broken := []string{
		"b = ;", "b 1;", "= 2;", "b = 1 + ;", "b = (1 + ;", "b = 1 2;", "b = 1 ? 2;", "? b = 1;", "b = = = 3;", "b;",
		"print(1, ;", "print(1 (2; 3) 4);", "while + { x = 1; y = 2; }", ";",
	}
	good := []string{"g = 1;", "h = (2);", "print(3);", "k = 4;"}
	both(t, statements().Sync(";", "}").MustBuild(), func(t *testing.T, p deterministic) {
		for i := range broken {
			a, b, c := broken[i], broken[(i+3)%len(broken)], broken[(i+7)%len(broken)]
			for _, frame := range []string{"%s", "while x { %s }"} {
				src := fmt.Sprintf(frame, strings.Join([]string{good[0], a, good[1], b, good[2], c, good[3]}, "\n"))
				tree, err := p.ParseString(src)
				errs := syntaxErrors(t, err)
				require.Len(t, errs, 3, "%s\n%v", src, err)
				assert.Equal(t, []int{2, 4, 6}, []int{errs[0].Pos.Line, errs[1].Pos.Line, errs[2].Pos.Line}, src)
				assert.Subset(t, sound(tree), good, src)
				testkit.CheckTree(t, tree, src)
			}
		}
	})
}

func TestPanic(t *testing.T) {
	both(t, statements().Sync(";").MustBuild(), func(t *testing.T, p deterministic) {
		for src, want := range map[string]int{
			"a = ; b 1; = 3;":                  3, // neighbours are each reported
			"a = 1 { b; { c; } d; } e; f = 1;": 1, // brackets are skipped whole
			"a = (1 +; 2); b = 1;":             1, // the second is a follow-on
			"a = 1 (; b = ; c = 1;":            2, // a bracket that never closes hides nothing
			"while a { b = 1;":                 1,
		} {
			tree, err := p.ParseString(src)
			assert.Len(t, syntaxErrors(t, err), want, "%s\n%v", src, err)
			testkit.CheckTree(t, tree, src)
		}
		tree, err := p.ParseString("a = 1; b = ;", gram.Recover(gram.Stop))
		assert.Nil(t, tree)
		assert.Len(t, syntaxErrors(t, err), 1)
	})
}

func TestPanicWithoutSyncTokens(t *testing.T) {
	both(t, statements().MustBuild(), func(t *testing.T, p deterministic) {
		tree, _ := p.ParseString("a = ; b = 1;")
		assert.Nil(t, tree, "the default is to stop")
		tree, err := p.ParseString("a = + +; b = 1; c 2; d = 3;", gram.Recover(gram.Panic))
		assert.Len(t, syntaxErrors(t, err), 2)
		assert.Equal(t, []string{"b = 1;", "d = 3;"}, sound(tree))
	})
}

func TestErrorProductions(t *testing.T) {
	g := base().Rule("S").Is("[", "X", "]").Or("(", "X", ")").Rule("X").Is("N").Or(gram.Error).MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		tree, err := p.ParseString("[ )")
		require.Len(t, syntaxErrors(t, err), 1)
		assert.Equal(t, []string{"N"}, syntaxErrors(t, err)[0].Expected.Names())
		testkit.CheckTree(t, tree, "[ )")
		tree, _ = p.ParseString("[ a b ]")
		assert.Equal(t, `(S "[" (X (error "a" "b")) "]")`, tree.String())
	})
	both(t, statements().Rule("Stmt").Is(gram.Error, ";").As("bad").MustBuild(), func(t *testing.T, p deterministic) {
		tree, err := p.ParseString("a = 1; b = (2 + ; while c { d = 1; 3; } e = 4;")
		assert.Len(t, syntaxErrors(t, err), 2)
		assert.Equal(t, []string{"b = (2 + ;", "3;"}, texts(tree.Root(), func(n gram.Node) bool { return n.Label() == "bad" }))
		assert.Equal(t, []string{"a = 1;", "d = 1;", "e = 4;"}, sound(tree))

		_, err = p.ParseString("a = ; 1; b = 2;")
		assert.Len(t, syntaxErrors(t, err), 1, "as in yacc, three tokens must pass first")
	})
}

func TestKnownMistakes(t *testing.T) {
	g := statements().Keywords("let").Rule("Stmt").Is("let", "ID", "=", "Expr", ";").Mistake("leave out let").MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		const src = "a = 1; let b = (2 3); let c = 3;"
		tree, err := p.ParseString(src)
		assert.Regexp(t, `^1:8: leave out let\n1:19: unexpected N "3".*\n1:23: leave out let$`, err.Error())
		testkit.CheckTree(t, tree, src)

		tree, err = p.ParseString("let a = 1; let b = 2;", gram.Recover(gram.Stop))
		assert.Nil(t, tree)
		assert.EqualError(t, err, "1:1: leave out let")
	})
}

func TestHandlers(t *testing.T) {
	g := statements().MustBuild()
	semicolon, open := symbol(g, ";"), symbol(g, "(")
	fixing := func(fix gram.Fix) gram.ParseOption {
		return gram.OnError(func(*gram.SyntaxError) gram.Fix { return fix })
	}
	both(t, g, func(t *testing.T, p deterministic) {
		for _, c := range []struct {
			fix       gram.Fix
			src, want string
		}{
			{gram.Fix{Insert: []gram.Symbol{semicolon}}, "a = 1 b = 2", "a = 1; b = 2;"},
			{gram.Fix{Delete: 1}, "a = = = 1;", "a =   1;"},
			{gram.Fix{Delete: 1, Insert: []gram.Symbol{semicolon}}, "a = 1, b = 2;", "a = 1; b = 2;"},
			{gram.Fix{Delete: 99}, "a = 1; ) b", "a = 1;  "},
		} {
			tree, err := p.ParseString(c.src, fixing(c.fix))
			assert.Equal(t, c.want, applied(c.src, syntaxErrors(t, err)))
			testkit.CheckTree(t, tree, c.src)
		}
		for _, useless := range []gram.Fix{{}, {Delete: -1}, {Delete: 1}, {Insert: []gram.Symbol{open}}, {Insert: []gram.Symbol{semicolon}}} {
			tree, err := p.ParseString("a = ", fixing(useless))
			assert.Nil(t, tree)
			assert.Len(t, syntaxErrors(t, err), 1)
			tree, _ = p.ParseString("a = ", fixing(useless), gram.Recover(gram.Repair))
			assert.NotNil(t, tree)
		}
		_, err := p.ParseString("a = ", fixing(gram.Fix{Insert: []gram.Symbol{symbol(testkit.Calc(), "+")}}))
		assert.ErrorContains(t, err, "not a terminal of this grammar")
	})
}

func TestRepair(t *testing.T) {
	both(t, statements().MustBuild(), func(t *testing.T, p deterministic) {
		repaired := func(src string, opts ...gram.ParseOption) string {
			tree, err := p.ParseString(src, append(opts, gram.Recover(gram.Repair))...)
			testkit.CheckTree(t, tree, src)
			return applied(src, syntaxErrors(t, err))
		}
		for src, want := range map[string]string{
			"a = (1 + 2; b = 3;":      "a = (1 + 2); b = 3;",
			"a = 1 b = 2;":            "a = 1; b = 2;",
			"a = 1); b = 2;":          "a = 1; b = 2;",
			"print(1, 2; b = 3;":      "print(1, 2); b = 3;",
			"while a b = 1; c = 2; }": "while a{ b = 1; c = 2; }",
			"while?a { }":             "while a { }",
			"while a { b = ((1":       "while a { b = ((1));}",
		} {
			assert.Equal(t, want, repaired(src))
		}
		assert.Equal(t, "a = 1+ 2;", repaired("a = 1 2;"))
		assert.Equal(t, "a = 1 ;", repaired("a = 1 2;", gram.RepairCost(2, 1, "+")))

		tree, _ := p.ParseString("a = 1", gram.Recover(gram.Repair))
		assert.Equal(t, `(File (Stmt "a" "=" (Expr "1") (missing ";")))`, tree.String())

		tree, err := p.ParseString("a = ((((1; b = 2;", gram.Recover(gram.Repair), gram.RepairBudget(10))
		assert.Nil(t, syntaxErrors(t, err)[0].Repair)
		assert.Equal(t, []string{"b = 2;"}, sound(tree), "it falls back on skipping")

		_, err = p.ParseString("", gram.RepairCost(1, 1, "Stmt"))
		assert.ErrorContains(t, err, `no terminal named "Stmt"`)
	})
}

func TestDeletionHasItsOwnCost(t *testing.T) {
	both(t, statements().MustBuild(), func(t *testing.T, p deterministic) {
		repaired := func(src string, insertion, deletion int, terminal string) string {
			_, err := p.ParseString(src, repairing, gram.RepairCost(insertion, deletion, terminal))
			return applied(src, syntaxErrors(t, err))
		}
		assert.Equal(t, "a = 1; b = 2;", repaired("a = 1); b = 2;", 9, 1, ")"))
		assert.Contains(t, repaired("a = 1); b = 2;", 1, 9, ")"), ")")

		// The brace to delete comes before the one that shows the error.
		assert.Equal(t, "while a {\n  b = 1; \n  c = 2;\n}\n", repaired("while a {\n  b = 1; }\n  c = 2;\n}\n", 9, 1, "}"))
	})
}

// repairable reports whether at most the given number of edits to rest make the
// words a sentence, by trying them all.
func repairable(p gram.Parser, g *gram.Grammar, done, rest []string, most int) bool {
	if _, err := p.ParseString(strings.Join(append(slices.Clip(done), rest...), " ")); err == nil {
		return true
	}
	if most == 0 {
		return false
	}
	for _, t := range g.Terminals() {
		if repairable(p, g, append(slices.Clip(done), t.Name()), rest, most-1) {
			return true
		}
	}
	return len(rest) > 0 && (repairable(p, g, done, rest[1:], most-1) || repairable(p, g, append(slices.Clip(done), rest[0]), rest[1:], most))
}

// With under three tokens left, only a repair of the whole input succeeds, so the
// search can be checked against trying every list of edits.
func TestRepairsAreCheapest(t *testing.T) {
	checked := 0
	for seed := range 120 {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		for _, p := range buildable(g) {
			for src := range testkit.Inputs(g, 2) {
				_, err := p.ParseString(src, gram.Recover(gram.Repair))
				if err == nil {
					continue
				}
				e := syntaxErrors(t, err)[0]
				if cost := len(e.Repair); cost <= 4 {
					done, rest := strings.Fields(src[:e.Pos.Offset]), strings.Fields(src[e.Pos.Offset:])
					require.True(t, repairable(p, g, nil, strings.Fields(src), cost), "%q\n%v", src, g)
					require.False(t, repairable(p, g, done, rest, cost-1), "%q\n%v", src, g)
					checked++
				}
			}
		}
	}
	assert.Greater(t, checked, 200)
}

func TestMessages(t *testing.T) {
	b := statements().Keywords("true", "false", "nil").Token("string", `"[^"]*"`, lexer.Display("a string")).
		Rule("Term").Is(gram.OneOf("true", "false", "nil", "string"))
	expectBoth(t, b, map[string]string{
		"a = ;":                            `unexpected ";", expected Expr`,
		`"x"`:                              `unexpected string "x", expected ID, "while", "print" or end of input`,
		"whiel a { }":                      `unexpected ID "a", expected "="; did you mean "while" for "whiel"?`,
		"a = (1 + (2);":                    `unexpected ";", expected ")" or "+"; missing ")" for the "(" at 1:5`,
		"while a {\nb=1;":                  `; missing "}" for the "{" at 1:9`,
		"a = 1 " + strings.Repeat("z", 99): `unexpected ID "` + strings.Repeat("z", 32) + `…", expected`,
	})
	expectBoth(t, b.Rule("Expr").Display("an expression"), map[string]string{
		"print(;": `unexpected ";", expected an expression or ")"`,
	})
	expectBoth(t, base().Keywords("select", "from").Rule("S").Is("select", "N", "from", "N"), map[string]string{
		"select 1 form 2": `unexpected ID "form", expected "from"; did you mean "from"?`,
	})
	expectBoth(t, base().Rule("S").Is("ID", "Date", ";").Rule("Date").Is("N", "-", "N").Message("write a date as 12-31"), map[string]string{
		"a ;":     `unexpected ";"; write a date as 12-31`,
		"a 1-;":   `unexpected ";"; write a date as 12-31`,
		"a 1-2 3": `unexpected N "3", expected ";"`,
	})
	expectBoth(t, base().Terminals("T").Rule("S").Is("T"), map[string]string{"?": "terminal T has no pattern"})

	_, err := must(lr.New(statements().MustBuild())).ParseString("print(1 2);")
	assert.NotContains(t, err.Error(), "missing", "the bracket is closed further on")
}
