package conformance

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
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

// expect checks, in batches and a token at a time, that each input gives a tree or
// an error that contains the wanted text.
func expect(t *testing.T, p gram.Parser, cases map[string]string, opts ...gram.ParseOption) {
	t.Helper()
	describe := verdict((*gram.Tree).String)
	for src, want := range cases {
		got := describe(p.ParseString(src, opts...))
		assert.Contains(t, got, want, "%q", src)
		assert.Equal(t, got, describe(p.ParseString(src, append(opts, careful)...)), "%q", src)
	}
}

func expectBoth(t *testing.T, b *gram.Builder, cases map[string]string, opts ...gram.ParseOption) {
	t.Helper()
	both(t, b.MustBuild(), func(t *testing.T, p deterministic) { expect(t, p, cases, opts...) })
}

func TestKeywordsBeatNames(t *testing.T) {
	expectBoth(t, base().Keywords("in").Rule("S").Is("in", "ID", "ID"), map[string]string{"in index pin": `(S "in" "index" "pin")`})
	expectBoth(t, base().Keywords("set").Rule("S").Is("set", "ID", "=", "N"), map[string]string{
		"set set = 1": `4 {ID} 1:5: unexpected keyword "set", expected ID; a keyword cannot be used as a name`,
	})
	expectBoth(t, base().SoftKeywords("set").Rule("S").Is("set", "ID", "=", "N"), map[string]string{
		"set set = 1":   `(S "set" "set" "=" "1")`,
		"set set = set": `unexpected "set", expected N`,
	})
}

func TestColumnsCountRunes(t *testing.T) {
	g := gram.New().Token("name", `\p{L}+`).Token("string", `"[^"]*"`).Skip(` `).Rule("S").Is("name", "string").MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		const src = `é "𝄞" ?`
		_, err := p.ParseString(src, gram.Filename("f"))
		pos := syntaxErrors(t, err)[0].Pos
		assert.Equal(t, gram.Position{Filename: "f", Offset: 10, Line: 1, Column: 7}, pos)
		assert.Equal(t, 8, pos.UTF16Column(src))
	})
}

func TestPrecedence(t *testing.T) {
	g := base().Left("-").Left("*").Precedence("neg").Right("^").Collapse("E").
		Rule("E").Is("E", gram.OneOf("-", "*", "^"), "E").Or("-", "E").Prec("neg").Or("N").MustBuild()
	expect(t, must(lr.New(g)), map[string]string{
		"-1*2":  `(E (E "-" "1") "*" "2")`,
		"-1^2":  `(E "-" (E "1" "^" "2"))`,
		"1-2-3": `(E (E "1" "-" "2") "-" "3")`,
		"1--2":  `(E "1" "-" (E "-" "2"))`,
		"2^-3":  `(E "2" "^" (E "-" "3"))`,
		"1":     `(E "1")`,
	})
	g = base().NonAssoc("~").Rule("E").Is("E", "~", "E").Or("N").MustBuild()
	expect(t, must(lr.New(g)), map[string]string{"1~2~3": `3 {$end} 1:4: unexpected "~", expected end of input`})
}

func TestOperatorsNeedNoEarlyDecision(t *testing.T) {
	g := base().Keywords("pub").Rule("S").Is(gram.Opt("pub"), "ID", ":", "ID").Or("ID", "(", ")").MustBuild()
	expect(t, must(lr.New(g, lr.LALR)), map[string]string{"a:b": "(S", "pub a:b": "(S", "a()": "(S"})

	g = base().Rule("S").Is(gram.Field("l", gram.Many("ID")), ":").Or(gram.Field("r", gram.Many("ID")), "=").MustBuild()
	expect(t, must(lr.New(g, lr.LALR)), map[string]string{"a b =": `(S r="a" r="b" "=")`})

	b, body := gram.New().Skip(` `).Keywords("go"), []any{"go"}
	for i := range 24 {
		b.Keywords(fmt.Sprint("k", i))
		body = append(body, gram.Opt(fmt.Sprint("k", i)))
	}
	expectBoth(t, b.Rule("S").Is(body...), map[string]string{"go k3 k20": `(S "go" "k3" "k20")`, "go k20 k3": `7 {$end, "k21", "k22", "k23"}`})

	expectBoth(t, base().Rule("S").Is("[", gram.Opt(gram.TrailingList("N", ",")), "]"), map[string]string{
		"[]": "(S", "[1]": "(S", "[1,2,]": `(S "[" "1" "," "2" "," "]")`, "[,]": `1 {N, "]"}`, "[1,,]": `3 {N, "]"}`,
	})
}

func TestCyclesAreRefused(t *testing.T) {
	for want, g := range map[string]*gram.Grammar{
		"Many(P) repeats something that can be empty": base().Keywords("p").Rule("S").Is(gram.Many("P")).Rule("P").Is(gram.Opt("p")).MustBuild(),
		"A → A B": testkit.Grammar("A -> A B | a", "B -> b | ε"),
	} {
		_, err := ll.New(g)
		assert.ErrorContains(t, err, want)
		_, err = lr.New(g, lr.AllowConflicts(1, 0))
		assert.ErrorContains(t, err, want)
	}
}

func TestExpectedSetHeedsContext(t *testing.T) {
	expectBoth(t, base().Rule("S").Is("V", ".").Or("<", "V", ">").Rule("V").Is("N"), map[string]string{"<1": `2 {">"}`})
}

func TestStartRules(t *testing.T) {
	b := base().Start("File", "E").Rule("File").Is(gram.Many("ID", "=", "E", ";")).Rule("E").Is(gram.List("N", "+"))
	expectBoth(t, b, map[string]string{"1+2": "0 {$end, ID}", "a=1; 9": "5 {$end, ID}", "": "(File)"})
	expectBoth(t, b, map[string]string{"1+2": `(E "1" "+" "2")`, "1;": `1 {$end, "+"}`}, gram.From("E"))
	expectBoth(t, b, map[string]string{"1": `"N" is not a start rule; choose File or E`}, gram.From("N"))
}

func TestTreeShapes(t *testing.T) {
	expectBoth(t, base().Inline("S", "Pair").Collapse("V").
		Rule("S").Is(gram.Field("all", gram.List("Pair", ","))).
		Rule("Pair").Is(gram.Field("key", "ID"), ":", "V").Or("!").As("bang").
		Rule("V").Is(gram.Field("n", gram.Some("N"))),
		map[string]string{
			"a:1":      `(S key="a" all=":" all="1")`,
			"a:1 2, !": `(S key="a" all=":" all=(V n="1" n="2") "," all=(Pair:bang "!"))`,
		})
	expectBoth(t, base().Collapse("S", "T").Rule("S").Is(gram.Field("s", "T")).Or("!", "S").Rule("T").Is(gram.Field("t", "N")),
		map[string]string{"1": `(S s="1")`, "!1": `(S "!" "1")`})
}

func TestEmptyNodesSitAfterTheTokenBefore(t *testing.T) {
	g := base().Rule("S").Is("E", "ID", "E", "T", "E").Rule("T").Is("E", "N").Rule("E").Is(gram.Empty).MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		want := `(S (E) "a" (E) (T (E) "1") (E)) 2-6 2-2 2-3 3-3 5-6 5-5 5-6 6-6`
		assert.Equal(t, want, testkit.Dump(must(p.ParseString("  a  1  "))))
		assert.Equal(t, want, testkit.Dump(must(p.ParseString("  a  1  ", careful))))
	})
}

func TestRecycle(t *testing.T) {
	both(t, statements().Sync(";").MustBuild(), func(t *testing.T, p deterministic) {
		var tree *gram.Tree
		for _, n := range []int{1, 3000, 2, 5000, 1000, 0, 341, 342, 3000} {
			for _, tail := range []string{"", "?"} {
				src := strings.Repeat("a = 1;", n) + tail
				want, _ := p.ParseString(src)
				dead := tree
				tree, _ = p.ParseString(src, gram.Recycle(dead))
				require.Equal(t, want.String(), tree.String())
				require.Zero(t, dead.Root())
			}
		}
	})
}

func TestParsersAreSafeForConcurrentUse(t *testing.T) {
	modal := base().Literal(`"`, lexer.Push("text")).Literal(`"`, lexer.In("text"), lexer.Pop()).Token("text", `[^"]+`, lexer.In("text")).
		Rule("S").Is(gram.Many(gram.OneOf("ID", gram.Seq(`"`, "text", `"`))))
	inputs := []string{`a "b" c`, `a "b`, `"`, "a = 1; b = (2);", "a = (;", strings.Repeat("a = 1;", 999)}
	for _, b := range []*gram.Builder{modal, statements()} {
		both(t, b.MustBuild(), func(t *testing.T, p deterministic) {
			parse := func(i int) string {
				tree, err := p.ParseString(inputs[i%len(inputs)], gram.Recover(gram.Repair), gram.RepairBudget(100), gram.MaxErrors(3))
				return fmt.Sprint(tree, err)
			}
			got := make([]string, 64)
			var wg sync.WaitGroup
			for i := range got {
				wg.Go(func() { got[i] = parse(i) })
			}
			wg.Wait()
			for i := range got {
				assert.Equal(t, parse(i), got[i])
			}
		})
	}
}

func TestTreeIsSafeForConcurrentUse(t *testing.T) {
	tree := must(must(lr.New(statements().MustBuild())).ParseString(strings.Repeat("a = 1;\n", 100)))
	var wg sync.WaitGroup
	for i, stmt := range slices.Collect(tree.Root().Children()) {
		wg.Go(func() {
			parent, _ := stmt.Parent()
			assert.Equal(t, tree.Root(), parent)
			assert.Equal(t, i+1, stmt.Pos().Line)
		})
	}
	wg.Wait()
}

func TestCompletion(t *testing.T) {
	g := base().Keywords("show", "all", "users", "units", "by").Token("string", `'`, lexer.Quoted(`'`, 0)).
		Rule("S").Is("show", gram.Opt("all"), gram.OneOf("users", "units"), gram.Opt("by", "ID"), gram.Opt("<=", "string")).MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		for src, want := range map[string]string{
			"|":                   "[show] 0-0 false <nil>",
			"show |":              "[all units users] 5-5 false <nil>",
			"show u|":             "[units users] 5-6 false <nil>",
			"show u|xx by":        "[units users] 5-8 false <nil>",
			"show users |":        "[<= by] 11-11 true <nil>",
			"show users|":         "[users] 5-10 true <nil>",
			"show users by al|":   "[ID] 14-16 true <nil>",
			"show users by all|":  "[ID] 14-17 false <nil>",
			"show users <|":       "[<=] 11-12 false <nil>",
			"show users <=|":      "[string] 13-13 false <nil>",
			"show users <= 'a b|": "[string] 14-18 false <nil>",
			"show x|":             `[] 5-6 false 1:6: unexpected ID "x", expected "all", "users" or "units"`,
			"show by |":           `[] 8-8 false 1:6: unexpected "by", expected "all", "users" or "units"`,
		} {
			c, err := p.Complete(strings.Replace(src, "|", "", 1), strings.Index(src, "|"))
			assert.Equal(t, want, fmt.Sprintf("%v %d-%d %v %v", c.Next.Names(), c.Start, c.End, c.Complete, err), src)
		}
		_, err := p.Complete("é", 1)
		assert.ErrorContains(t, err, "offset 1")
	})
	both(t, statements().Sync(";").MustBuild(), func(t *testing.T, p deterministic) {
		for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
			const src = "a = = 1; print( "
			c, err := p.Complete(src, len(src), gram.Recover(mode))
			assert.Len(t, syntaxErrors(t, err), 1)
			assert.Equal(t, []string{"(", ")", "ID", "N"}, c.Next.Names())
		}
	})
}

func TestTraceEndsAtTheError(t *testing.T) {
	both(t, statements().MustBuild(), func(t *testing.T, p deterministic) {
		var steps gram.Steps
		_, err := p.ParseString("a = ? b", gram.Trace(steps.Add))
		assert.EqualError(t, err, `1:5: unexpected character "?", expected ID, N or "("`)
		last := steps[len(steps)-1]
		assert.Equal(t, "? b $ error", last.Input+" "+last.Action)
	})
}
