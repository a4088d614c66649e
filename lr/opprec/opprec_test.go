package opprec_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/lr/opprec"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// textbookRelations computes the relations from LEADING and TRAILING, by iteration.
func textbookRelations(g *gram.Grammar) map[[2]string]opprec.Relation {
	outer := func(order func([]gram.Symbol)) map[[2]gram.Symbol]bool {
		has := map[[2]gram.Symbol]bool{}
		for range len(g.Rules()) {
			for _, p := range g.Productions() {
				body := p.Body()
				order(body)
				for _, t := range g.Terminals() {
					if slices.Contains(body[:min(2, len(body))], t) && (body[0] == t || !body[0].IsTerminal()) || has[[2]gram.Symbol{body[0], t}] {
						has[[2]gram.Symbol{p.Rule(), t}] = true
					}
				}
			}
		}
		return has
	}
	leading, trailing := outer(func([]gram.Symbol) {}), outer(slices.Reverse)
	end, _ := g.Lookup("$end")
	bodies := [][]gram.Symbol{{end, g.Starts()[0]}, {g.Starts()[0], end}}
	for _, p := range g.Productions() {
		bodies = append(bodies, p.Body())
	}
	cells := map[[2]string]opprec.Relation{}
	for _, body := range bodies {
		for i, y := range body[1:] {
			x := body[i]
			if x.IsTerminal() && y.IsTerminal() {
				cells[[2]string{x.Name(), y.Name()}] |= opprec.Equal
			} else if x.IsTerminal() && i+2 < len(body) {
				cells[[2]string{x.Name(), body[i+2].Name()}] |= opprec.Equal
			}
			for _, t := range g.Terminals() {
				if leading[[2]gram.Symbol{y, t}] {
					cells[[2]string{x.Name(), t.Name()}] |= opprec.Yields
				}
				if trailing[[2]gram.Symbol{x, t}] {
					cells[[2]string{t.Name(), y.Name()}] |= opprec.Takes
				}
			}
		}
	}
	return cells
}

func TestRelationsAreTheTextbooks(t *testing.T) {
	compared := 0
	for seed := range 6000 {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		table, err := opprec.NewTable(g)
		if err != nil || len(g.Lint()) > 0 {
			continue
		}
		got := map[[2]string]opprec.Relation{} // with each split operator joined again
		for _, left := range table.Operators() {
			for _, right := range table.Operators() {
				got[[2]string{left.Terminal.Name(), right.Terminal.Name()}] |= table.Relation(left, right)
			}
		}
		maps.DeleteFunc(got, func(_ [2]string, r opprec.Relation) bool { return r == 0 })
		require.Equal(t, textbookRelations(g), got, "%v", g)
		compared++
	}
	require.Greater(t, compared, 300)
}

// randomOperatorGrammar has many unit productions and shared skeletons.
func randomOperatorGrammar(seed int) *gram.Grammar {
	r, names := testkit.Rand(seed), []string{"S", "A", "B"}
	shapes := []string{"R", "R", "a", "b", "a", "R + R", "R + a", "( R )", "+ R", "R b", "a b", "( R + R )"}
	for {
		var rules []string
		for _, name := range names {
			for range 1 + r.IntN(3) {
				body := shapes[r.IntN(len(shapes))]
				for strings.Contains(body, "R") {
					body = strings.Replace(body, "R", names[r.IntN(len(names))], 1)
				}
				rules = append(rules, name+" -> "+body)
			}
		}
		if g, err := testkit.Builder(rules...).Build(); err == nil {
			return g
		}
	}
}

// agree checks p against the bare rules, which have no levels.
func agree(t *testing.T, g *gram.Grammar, p *opprec.Parser, oracle *earley.Parser, src string) {
	t.Helper()
	got, err := p.ParseString(src)
	for want, wantErr := range oracle.TreesString(src) {
		if exact, ok := errors.AsType[*gram.SyntaxError](wantErr); ok {
			e, ok := errors.AsType[*gram.SyntaxError](err)
			require.True(t, ok, "%q is accepted\n%v", src, g)
			require.GreaterOrEqual(t, e.Pos.Offset, exact.Pos.Offset)
			if e.Pos == exact.Pos {
				require.Subset(t, e.Expected.Names(), exact.Expected.Names())
			}
			return
		}
		if require.NoError(t, err, "%q\n%v", src, g); testkit.Dump(want) == testkit.Dump(got) {
			return
		}
	}
	t.Fatalf("%v is no tree of\n%v", got, g)
}

func TestAcceptsExactlyTheLanguageWithItsTrees(t *testing.T) {
	built := 0
	for seed := range testkit.Size(500) {
		g := randomOperatorGrammar(seed)
		if seed%4 == 0 {
			g = testkit.RandomGrammar(testkit.Rand(seed))
		}
		p, err := opprec.New(g)
		if err != nil {
			continue
		}
		built++
		oracle := must(earley.New(g))
		for src := range testkit.Inputs(g, 4) {
			agree(t, g, p, oracle, src)
		}
		for src := range testkit.Language(g, 7) {
			agree(t, g, p, oracle, src)
		}
	}
	require.Greater(t, built, testkit.Size(100))
}

// randomLevels gives infix, prefix and postfix operators levels in a random order.
func randomLevels(seed int) *gram.Grammar {
	r, b := testkit.Rand(seed), gram.New().Skip(" ").Keywords("n")
	for _, i := range r.Perm(4) {
		[]func(...string) *gram.Builder{b.Left, b.Right, b.NonAssoc}[r.IntN(3)]([]string{"-", "*", "neg", "!"}[i])
	}
	return b.Rule("E").Is("E", gram.OneOf("-", "*"), "E").Or("-", "E").Prec("neg").Or("E", "!").Or("n").MustBuild()
}

func TestLevelsMeanWhatTheyDoToLR(t *testing.T) {
	for seed := range testkit.Size(60) {
		g := randomLevels(seed)
		p, oracle := must(opprec.New(g)), must(lr.New(g))
		for src := range testkit.Language(g, 7) {
			want, wantErr := oracle.ParseString(src)
			got, err := p.ParseString(src)
			require.Equal(t, fmt.Sprint(want, wantErr), fmt.Sprint(got, err), "seed %d: %q", seed, src)
		}
	}
}

func TestOperandMustBeTheRightRule(t *testing.T) {
	p := must(opprec.New(testkit.Grammar("S -> L = R", "L -> x", "R -> L | n")))
	require.Equal(t, `(S (L "x") "=" (R (L "x")))`, must(p.ParseString("x = x")).String())
	for _, src := range []string{"n = x", "x", "x = x = x", ""} {
		_, err := p.ParseString(src)
		require.ErrorAs(t, err, new(*gram.SyntaxError), src)
	}
}

func TestOperatorGrammarCheck(t *testing.T) {
	rule := func(body ...any) *gram.Grammar {
		return gram.New().Rule("S").Is(body...).Rule("A").Is("+").MustBuild()
	}
	for want, g := range map[string]*gram.Grammar{
		"S → A A has A next to A; put a terminal between them":   rule("A", "A"),
		`S → Opt("+") can be empty; make S optional`:             rule(gram.Opt("+")),
		`S → A Opt(",") A has A next to A`:                       rule("A", gram.Opt(","), "A"),
		"S → Some(A) has Some(A) next to A":                      rule(gram.Some("A")),
		`S → "+" Action("x") "+" has an action before its end; `: rule("+", gram.Action("x"), "+"),
	} {
		_, err := opprec.New(g)
		require.ErrorContains(t, err, "not an operator grammar: "+want)
		require.ErrorContains(t, err, "opprec_test.go:")
		require.NotContains(t, err.Error(), "\n")
	}
	_, err := opprec.New(testkit.Grammar("S -> A | a", "A -> S"))
	require.ErrorAs(t, err, new(*gram.ConflictError))
	_, err = opprec.New(testkit.Grammar("S -> a | U U | error S S", "U -> U b"))
	require.NoError(t, err, "useless rules and error productions do not count")
}

func TestConflicts(t *testing.T) {
	_, err := opprec.New(testkit.Grammar("E -> E + E | n"))
	e, ok := errors.AsType[*opprec.ConflictError](err)
	require.True(t, ok)
	require.Len(t, e.Conflicts, 1)
	require.Equal(t, `"+" ⋖ "+" and "+" ⋗ "+"`, e.Conflicts[0].String())
	require.ErrorContains(t, err, `"+" ⋗ "+" by E → E "+" E  (`)
	require.ErrorContains(t, err, "give the operators levels")

	_, err = opprec.New(testkit.Grammar("E -> E + E | E * E | E / E | n"))
	require.ErrorContains(t, err, "4 more")
	_, err = opprec.New(testkit.Grammar("S -> a S a | a"))
	require.ErrorContains(t, err, "use lr.New")
}

func TestTerminalLimit(t *testing.T) {
	alternatives := func(n int) *gram.Grammar {
		var rules []string
		for i := range n {
			rules = append(rules, fmt.Sprint("S -> t", i))
		}
		return testkit.Grammar(rules...)
	}
	_, err := opprec.New(alternatives(1000))
	require.NoError(t, err)
	_, err = opprec.New(alternatives(1001))
	require.ErrorIs(t, err, gram.ErrLimit)
}

func TestMoveLimit(t *testing.T) {
	p := must(opprec.New(testkit.Grammar("S -> S + A | A", "A -> B", "B -> n"))).WithMaxMoves(100)
	_, err := p.ParseString(strings.Repeat("n + ", 30) + "n")
	require.NoError(t, err)
	_, err = p.ParseString(strings.Repeat("n + ", 34) + "n")
	require.ErrorIs(t, err, gram.ErrLimit)
}

func TestZeroValues(t *testing.T) {
	for _, table := range []*opprec.Table{nil, {}} {
		require.Empty(t, table.Operators())
		require.Empty(t, table.Conflicts())
		require.Zero(t, table.Relation(opprec.Operator{}, opprec.Operator{}))
	}
	table := must(opprec.NewTable(testkit.Calc(), opprec.Option{}))
	require.Zero(t, table.Relation(opprec.Operator{Prefix: true}, table.Operators()[0]))
	require.Zero(t, table.Relation(must(opprec.NewTable(arithmetic)).Operators()[0], table.Operators()[1]))
}

func FuzzParser(f *testing.F) {
	for seed, src := range []string{"", "a + a", "( a + b )", "+ + a b", "( ( a", "a ?\xff"} {
		f.Add(seed, src)
	}
	f.Fuzz(func(t *testing.T, seed int, src string) {
		g := randomOperatorGrammar(seed)
		if p, err := opprec.New(g); err == nil && len(src) < 16 {
			agree(t, g, p, must(earley.New(g)), src)
		} else if err == nil {
			if tree, err := p.ParseString(src); err == nil {
				testkit.CheckTree(t, tree, src)
			}
		}
	})
}
