package conflict_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/transform"
)

func words() *gram.Builder {
	return gram.New().Token("ID", `[a-z]+`).Token("N", `[0-9]+`).Keywords("if", "else", "p").Skip(`\s+`)
}

// A family returns the error from building one kind of parser.
type family func(*gram.Grammar) error

func bottomUp(opts ...lr.Option) family {
	return func(g *gram.Grammar) error {
		_, err := lr.New(g, opts...)
		return err
	}
}

func topDown(opts ...ll.Option) family {
	return func(g *gram.Grammar) error {
		_, err := ll.New(g, opts...)
		return err
	}
}

func transformed(g *gram.Grammar) error {
	g, err := transform.ToLL(g)
	if err != nil {
		return err
	}
	return topDown()(g)
}

// prose returns a report with its lines unwrapped.
func prose(t *testing.T, err error) string {
	t.Helper()
	var conflicts *gram.ConflictError
	require.ErrorAs(t, err, &conflicts)
	return strings.Join(strings.Fields(err.Error()), " ")
}

// Each case gives a grammar, what its report must say, and if it can, the grammar
// or the parser that following the advice gives, which must then build.
func TestFixes(t *testing.T) {
	operators := func() *gram.Builder {
		return words().Rule("E").Is("E", "+", "E").Or("E", "*", "E").Or("-", "E").Or("N")
	}
	precOnly := func() *gram.Builder {
		return words().Precedence("add").Precedence("mul").
			Rule("E").Is("E", "+", "E").Prec("add").Or("E", "*", "E").Prec("mul").Or("N")
	}
	sideBySide := func() *gram.Builder { return words().Rule("E").Is("ID").Or("N").Or("(", "E", ")") }
	optElse := func() *gram.Builder { return words().Rule("S").Is("if", "S", gram.Opt("else", "S")).Or("ID") }
	twoIfs := func() *gram.Builder { return words().Rule("S").Is("if", "S").Or("if", "S", "else", "S").Or("ID") }
	loops := words().Rule("S").Is(gram.Many("ID"), ":").Or(gram.Many("ID"), "=")
	twoNames := words().Rule("S").Is("K", ",", "!").Or("V", ",", "?").Rule("K").Is("ID").Rule("V").Is("ID")
	merged := testkit.Builder("S -> get K ! | get V ? | put K ? | put V !", "K -> x", "V -> x")
	emptyLoop := words().Rule("S").Is(gram.Many("P")).Rule("P").Is(gram.Opt("p"))
	cycle := words().Rule("A").Is("A", "B").Or("ID").Rule("B").Is("N").Or()
	indirect := words().Rule("A").Is("B", "!").Or("N").Rule("B").Is("A", "?")

	for _, test := range []struct {
		name    string
		grammar *gram.Builder
		build   family
		says    []string
		fixed   *gram.Builder
		rebuild family
	}{
		{name: "operators", grammar: operators(), build: bottomUp(),
			says: []string{`Give "+", "*" and "-" precedence levels`, "(6 shift/reduce conflicts)"}, fixed: operators().Left("+").Left("*").Left("-")},
		{name: "operators after ToLL", grammar: operators(), build: transformed,
			says: []string{`Give "+", "*" and "-" precedence levels`}, fixed: operators().Left("+").Left("*").Left("-")},
		{name: "Prec without levels", grammar: precOnly(), build: bottomUp(),
			says: []string{`Give "+" and "*" precedence levels`, "Prec is not enough"}, fixed: precOnly().Left("+").Left("*")},
		{name: "side by side", grammar: sideBySide().Or("E", "E"), build: bottomUp(),
			says: []string{`Left("ID", "N", "(")`, `Prec("ID")`}, fixed: sideBySide().Or("E", "E").Prec("ID").Left("ID", "N", "(")},
		{name: "side by side after ToLL", grammar: sideBySide().Or("E", "E"), build: transformed,
			says: []string{`Left("ID", "N", "(")`}, fixed: sideBySide().Or("E", "E").Prec("ID").Left("ID", "N", "(")},
		{name: "optional operator", grammar: sideBySide().Or("E", gram.Opt("&"), "E").Prec("&").Left("&"), build: bottomUp(),
			says: []string{`Add ID, N and "(" to the level of "&"`}, fixed: sideBySide().Or("E", gram.Opt("&"), "E").Prec("&").Left("&", "ID", "N", "(")},
		{name: "no associativity", grammar: words().Precedence("+").Rule("E").Is("E", "+", "E").Or("N"), build: bottomUp(),
			says: []string{`The level of "+" does not say how equals group`}},
		{name: "operator in a rule", grammar: words().Left("+", "-").Rule("E").Is("E", "Op", "E").Or("N").Rule("Op").Is("+").Or("-"), build: bottomUp(),
			says:  []string{"no terminal to lend a level to E → E Op E", "OneOf"},
			fixed: words().Left("+", "-").Rule("E").Is("E", gram.OneOf("+", "-"), "E").Or("N")},
		{name: "else", grammar: twoIfs(), build: bottomUp(), says: []string{"dangling-else", `Greedy("else")`}, fixed: twoIfs().Greedy("else")},
		{name: "else in LL", grammar: twoIfs(), build: topDown(),
			says: []string{`Opt("else", …)`, `Greedy("else")`}, fixed: optElse().Greedy("else")},
		{name: "else after ToLL", grammar: twoIfs(), build: transformed, says: []string{`Greedy("else")`}, fixed: twoIfs().Greedy("else")},
		{name: "optional else", grammar: optElse(), build: topDown(),
			says: []string{`to skip Opt("else", S)`, `Greedy("else")`}, fixed: optElse().Greedy("else")},
		{name: "endless prefix", grammar: loops, build: topDown(ll.Lookahead(3)),
			says: []string{"common prefix Many(ID)", "transform.ToLL", "More lookahead cannot help"}, rebuild: transformed},
		{name: "prefix in a choice", grammar: words().Rule("S").Is(gram.OneOf(gram.Seq("ID", "!"), gram.Seq("ID", "?"))), build: topDown(),
			says: []string{`(1) to take Seq(ID, "!") in`, `(2) to take Seq(ID, "?") in`, "Factor out the common prefix ID"}},
		{name: "short prefix", grammar: twoNames, build: topDown(), says: []string{"ll.Lookahead(3)"}, rebuild: topDown(ll.Lookahead(3))},
		{name: "two names", grammar: twoNames, build: bottomUp(), says: []string{"Use one rule for both K and V"}},
		{name: "LALR", grammar: merged, build: bottomUp(lr.LALR), says: []string{"IELR has no such conflict", "lr.LALR"}, rebuild: bottomUp()},
		{name: "LR(0)", grammar: merged, build: bottomUp(lr.LR0), says: []string{"IELR has no such conflict", "lr.LR0"}, rebuild: bottomUp()},
		{name: "action", grammar: words().Rule("S").Is(gram.Action("a"), "ID", ":").Or("ID", "="), build: bottomUp(),
			says:  []string{`Action("a") forces a decision too early`, "Move it past"},
			fixed: words().Rule("S").Is("ID", ":", gram.Action("a")).Or("ID", "=")},
		{name: "empty rule", grammar: words().Rule("S").Is("Mod", "ID", ":").Or("ID", "(").Rule("Mod").Is("p").Or(), build: bottomUp(),
			says:  []string{"an empty Mod stands here", `Opt("Mod")`},
			fixed: words().Rule("S").Is(gram.Opt("Mod"), "ID", ":").Or("ID", "(").Rule("Mod").Is("p")},
		{name: "trailing comma", grammar: words().Rule("S").Is(gram.List("N", ","), gram.Opt(",")), build: topDown(),
			says: []string{`TrailingList(N, ",")`}, fixed: words().Rule("S").Is(gram.TrailingList("N", ","))},
		{name: "two loops", grammar: words().Rule("S").Is(gram.Some("ID"), gram.Some("ID")), build: bottomUp(),
			says: []string{"The operators of S → Some(ID) Some(ID) can match the same text"}},
		{name: "empty option", grammar: words().Rule("S").Is(gram.Opt(gram.Many("ID"))), build: topDown(),
			says: []string{"Remove the Opt"}, fixed: words().Rule("S").Is(gram.Many("ID"))},
		{name: "empty loop", grammar: emptyLoop, build: bottomUp(lr.AllowConflicts(1, 1)),
			says: []string{"Many(P) repeats something that can be empty", `P → Opt("p")`}},
		{name: "empty loop in LL", grammar: emptyLoop, build: topDown(), says: []string{"Many(P) repeats something that can be empty"}},
		{name: "cycle", grammar: cycle, build: bottomUp(lr.AllowConflicts(1, 1)), says: []string{"A can consist of nothing but itself", "A → A B", "B → ε"}},
		{name: "cycle in LL", grammar: cycle, build: topDown(), says: []string{"A → A B", "make B take at least one token"}},
		{name: "left recursion and operators", grammar: operators(), build: topDown(),
			says: []string{"Give the operators levels", "transform.ToLL"}},
		{name: "left recursion beside an else", grammar: twoIfs().Or("=", "E").Rule("E").Is("E", "+", "N").Or("N"), build: topDown(),
			says: []string{"Pass the grammar through transform.ToLL, which removes left recursion"}},
		{name: "prefix in rules", grammar: twoNames, build: topDown(), says: []string{"Pass the grammar through transform.ToLL"}, rebuild: transformed},
		{name: "left recursion", grammar: indirect, build: topDown(), says: []string{"A → B → A", "transform.ToLL"}, rebuild: transformed},
	} {
		t.Run(test.name, func(t *testing.T) {
			text := prose(t, test.build(test.grammar.MustBuild()))
			for _, phrase := range test.says {
				assert.Contains(t, text, phrase)
			}
			if test.fixed != nil {
				assert.NoError(t, test.build(test.fixed.MustBuild()))
			}
			if test.rebuild != nil {
				assert.NoError(t, test.rebuild(test.grammar.MustBuild()))
			}
		})
	}
}

// The operators were matched to the text after the search, so no point of choice is marked.
func TestReadingsThatDifferOnlyInOperators(t *testing.T) {
	err := bottomUp()(words().Rule("S").Is(gram.Some("ID"), gram.Some("ID")).MustBuild())
	assert.ErrorContains(t, err, `
  (1)   ID ID ID
        └┘        Some(ID)
           └───┘  Some(ID)
        └──────┘  S → Some(ID) Some(ID)
  (2)   ID ID ID
        └───┘     Some(ID)
              └┘  Some(ID)
`)
}

func TestIELRIsOfferedOnlyWhereItHelps(t *testing.T) {
	for seed := range seeds {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		genuine := len(lrConflicts(t, g, lr.IELR)) > 0
		for _, m := range []lr.Method{lr.LR0, lr.SLR, lr.LALR} {
			blamed := false
			for _, group := range (&gram.ConflictError{Conflicts: lrConflicts(t, g, m)}).Groups() {
				blamed = blamed || !strings.Contains(group.Summary(), "too weak")
			}
			assert.Equal(t, genuine, blamed, "%v\n%v", m, g)
		}
	}
}

func TestReportOfYaccFile(t *testing.T) {
	g, err := notation.ParseYacc("list.y", `%token A B
%%
s: { begin(); } A ':'
 | A '='
 | e ;
e: e '+' e
 | B ;`)
	require.NoError(t, err)
	assert.Equal(t, `the grammar has 2 conflicts, with 2 causes

the mid-rule action $@1 forces a decision too early, before A (1 shift/reduce conflict)
    list.y:3:4: $@1 → ε
    list.y:4:4: s → A "="
  These inputs start alike. At •, seeing only A ahead, the parser must decide whether
  (1) an empty $@1 stands here, or
        ε • A :
        │        $@1 → ε
        └─────┘  s → $@1 A ":"
  (2) s → A "=" takes the A
        • A =
          └─┘  s → A "="
  Fix: An LR parser must know which alternative it is in when it reaches the mid-rule action
       $@1. Move it past the point where the alternatives differ, or put the same one in all
       of them.

e does not say how operators group before "+" (1 shift/reduce conflict)
    list.y:6:4: e → e "+" e
  This input has two readings. At • the parser cannot tell whether
  (1) e → e "+" e ends, or
        B + B • + B
        └───┘        e → e "+" e
        └─────────┘  e → e "+" e
  (2) e → e "+" e takes the "+"
        B + B • + B
            └─────┘  e → e "+" e
        └─────────┘  e → e "+" e
  Fix: Give "+" a precedence level with %left, %right or %nonassoc, such as %left "+".`, report(lrConflicts(t, g)))
}

func TestReportGivesGoLines(t *testing.T) {
	g := words().Rule("S").
		Is("ID").
		Or("ID").
		MustBuild()
	conflicts := lrConflicts(t, g)
	require.Len(t, conflicts, 1)
	for _, p := range conflicts[0].Productions {
		assert.Regexp(t, `report_test\.go:\d+$`, p.Pos().String())
		assert.Contains(t, report(conflicts), p.Pos().String()+": S → ID")
		assert.Contains(t, conflicts[0].String(), p.Pos().String())
	}
}

func TestReportIsBounded(t *testing.T) {
	src := testkit.Read(t, testkit.Corpus(t, "yacc", "mruby.y"))
	src = regexp.MustCompile(`%(left|right|nonassoc)`).ReplaceAllString(src, "%token")
	g, err := notation.ParseYacc("mruby.y", regexp.MustCompile(`%prec \S+`).ReplaceAllString(src, ""))
	require.NoError(t, err)
	conflicts := lrConflicts(t, g, lr.LALR)
	assert.Greater(t, len(conflicts), 1000)
	assert.Less(t, strings.Count(report(conflicts), "\n"), 90)

	grouped := 0
	for _, group := range (&gram.ConflictError{Conflicts: conflicts}).Groups() {
		grouped += len(group.Conflicts)
		assert.True(t, strings.HasPrefix(group.String(), group.Summary()))
	}
	assert.Equal(t, len(conflicts), grouped)
}

// Every group of every kind of table can be explained, in the user's own terms.
func TestRandomReports(t *testing.T) {
	for seed := range seeds / 2 {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		all := [][]gram.Conflict{lrConflicts(t, g), lrConflicts(t, g, lr.LR0), llConflicts(t, g, 1), llConflicts(t, g, 2)}
		if changed, err := transform.ToLL(g); err == nil {
			all = append(all, llConflicts(t, changed, 1), lrConflicts(t, changed))
		}
		for _, conflicts := range all {
			groups := (&gram.ConflictError{Conflicts: conflicts}).Groups()
			for _, group := range groups[:min(len(groups), 3)] {
				text := group.String() + group.Conflicts[0].String()
				assert.Contains(t, text, "Fix: ")
				assert.NotRegexp(t, `rest of|'|%!`, strings.ReplaceAll(text, "alternative's", ""))
			}
		}
	}
}

func TestZeroValues(t *testing.T) {
	var c gram.Conflict
	_, ok := c.Example()
	assert.False(t, ok)
	_, ok = c.State()
	assert.False(t, ok)
	assert.Equal(t, "conflict", c.String())
	assert.Equal(t, "ConflictKind(0)", c.Kind.String())
	for _, err := range []*gram.ConflictError{nil, {}, {Conflicts: []gram.Conflict{c}}} {
		assert.EqualError(t, err, "the grammar has conflicts")
	}
	var g gram.ConflictGroup
	assert.Empty(t, g.Summary()+g.Cure()+g.String())
	assert.Equal(t, "()", gram.Derivation{}.String())
}
