package transform_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/transform"
)

// randomOperators returns an expression grammar with n operators of any kind, on
// levels of any associativity, and a description of those levels.
func randomOperators(r *rand.Rand, n int) (*gram.Grammar, string) {
	b := gram.New().Skip(` `).Keywords("n").Rule("E").Is("n")
	levels := make([][]string, 1+r.IntN(n))
	place := func(name string) {
		i := r.IntN(len(levels))
		levels[i] = append(levels[i], name)
	}
	ranges := r.IntN(4) == 0
	for i, op := range strings.Split("+-*/^<!&|~%@"[:n], "") {
		place(op)
		name := fmt.Sprint("op", i)
		switch r.IntN(12) {
		case 0, 1:
			b.Rule("E").Is(op, "E")
		case 2, 3:
			b.Rule("E").Is("E", op)
		case 4:
			if ranges { // both infix and postfix
				b.Rule("E").Is("E", op, gram.Opt("E"))
				break
			}
			// Both infix and prefix, as minus is.
			b.Rule("E").Is("E", op, "E").Or(op, "E").Prec(name)
			place(name)
		case 5:
			b.Rule("E").Is("E", op, "E", ":", "E").Prec(op)
		case 6:
			b.Rule("E").Is("E", op, gram.Opt(gram.List("E", ",")), "]")
		case 7:
			b.Rule("E").Is(name).Rule(name).Is(gram.Field("left", "E"), op, gram.Field("right", "E"))
		case 8:
			b.Rule("E").Is("E", gram.OneOf(op, op+op), "E").As(name)
			place(op + op)
		default:
			b.Rule("E").Is("E", op, "E").As(name)
		}
	}
	return withLevels(r, b, levels)
}

// withLevels builds b with the given levels, each of any associativity.
func withLevels(r *rand.Rand, b *gram.Builder, levels [][]string) (*gram.Grammar, string) {
	var description []string
	for _, names := range slices.DeleteFunc(levels, func(names []string) bool { return names == nil }) {
		assoc := r.IntN(3)
		[]func(...string) *gram.Builder{b.Left, b.Right, b.NonAssoc}[assoc](names...)
		description = append(description, fmt.Sprint([]string{"left", "right", "nonassoc"}[assoc], names))
	}
	return b.MustBuild(), strings.Join(description, " ")
}

// wander requires the same outcomes along random walks through the starts of
// sentences, which reach further than an exhaustive search can.
func wander(t *testing.T, r *rand.Rand, g *gram.Grammar, want, got gram.Parser, walks, length int) {
	t.Helper()
	for range walks {
		src := ""
		for range length {
			_, err := want.ParseString(src+" \x00", gram.Recover(gram.Stop))
			e, _ := errors.AsType[*gram.SyntaxError](err)
			next := slices.DeleteFunc(slices.Collect(e.Expected.All()), func(s gram.Symbol) bool { return s.Name() == "$end" })
			if len(next) == 0 {
				break
			}
			src += " " + spell(next[r.IntN(len(next))])
			same(t, g, want, got, src)
			same(t, g, want, got, src+" \x00") // compares what could come next
		}
	}
}

func TestRandomOperatorTables(t *testing.T) {
	t.Parallel()
	for seed := range seeds(testkit.Size(50)) {
		r := testkit.Rand(seed)
		g, levels := randomOperators(r, 2+seed%7)
		t.Run(levels, func(t *testing.T) {
			want, expanded := newLR(t, g), must(t, transform.ExpandPrecedence, g)
			top := toLL(t, g)
			if len(g.Terminals()) <= 6 {
				agree(t, g, want, top, 6)
			}
			for _, got := range []gram.Parser{top, newLR(t, expanded), toLL(t, expanded), newLR(t, must(t, transform.ToLL, g))} {
				wander(t, r, g, want, got, 4, 16)
			}
		})
	}
}

// An outer operand must not take the second "<" that an inner one has refused.
func TestNonAssocUnderLowPrefix(t *testing.T) {
	g := testkit.Builder("E -> E + E | not E | E < E | E or E | - E | E ! | n").
		Left("or").Right("not").Left("!").NonAssoc("<").Left("+").Right("-").MustBuild()
	want := newLR(t, g)
	for _, p := range []gram.Parser{toLL(t, g), newLR(t, must(t, transform.ExpandPrecedence, g))} {
		_, err := p.ParseString("n + not n < n < n")
		require.ErrorContains(t, err, `1:15: unexpected "<"`)
		agree(t, g, want, p, 6)
		same(t, g, want, p, "n or - - not n + n < n ! < n or n")
	}
}

func TestExpandPrecedenceKeepsUnresolvedConflicts(t *testing.T) {
	g := testkit.Builder("E -> E + E | E * E | n").Left("+").MustBuild()
	_, err := lr.New(must(t, transform.ExpandPrecedence, g))
	require.ErrorAs(t, err, new(*gram.ConflictError))
	_, err = ll.New(must(t, transform.ToLL, g))
	require.ErrorAs(t, err, new(*gram.ConflictError))
}

// After "n ..", levels decide whether "-" starts an operand.
func TestOptionalOperandBeforeMinus(t *testing.T) {
	g := testkit.Builder("E -> E .. E | E .. | E - E | - E | n").Left("-").Left("..").MustBuild()
	agree(t, g, newLR(t, g), newLR(t, must(t, transform.ExpandPrecedence, g)), 7)
	agree(t, g, newLR(t, g), toLL(t, g), 7)
}

func TestOperatorThatIsInfixPrefixAndPostfix(t *testing.T) {
	g := testkit.Builder("E -> E .. E | E .. | .. E | E + E | - E | n").NonAssoc("..").Left("+").Right("-").MustBuild()
	agree(t, g, newLR(t, g), toLL(t, g), 8)
}

// randomFixities returns an expression grammar in which each of n operators has
// any of the forms infix, prefix, postfix and alone, and each form any level.
func randomFixities(r *rand.Rand, n int) (*gram.Grammar, string) {
	b := gram.New().Skip(` `).Keywords("n").Rule("E").Is("n")
	levels := make([][]string, 1+r.IntN(n+1))
	place := func(name string) {
		i := r.IntN(len(levels))
		levels[i] = append(levels[i], name)
	}
	for op := range strings.SplitSeq("+-*/^"[:n], "") {
		place(op)
		forms := [][]any{{"E", op, "E"}, {op, "E"}, {"E", op}, {op}}
		which := testkit.Pick(r, 0b0111, 0b0111, 1+r.IntN(7), 1+r.IntN(15))
		if which == 0b0111 && r.IntN(3) == 0 {
			forms[0], which = []any{"E", op, gram.Opt("E")}, 0b0011
		}
		for i, body := range forms {
			if which&(1<<i) == 0 {
				continue
			}
			b.Or(body...)
			if name := fmt.Sprint("form", i, op); r.IntN(4) == 0 {
				b.Prec(name)
				place(name)
			}
		}
	}
	return withLevels(r, b, levels)
}

func TestRandomFixities(t *testing.T) {
	t.Parallel()
	checked := 0
	for seed := range seeds(testkit.Size(150)) {
		r := testkit.Rand(seed)
		g, levels := randomFixities(r, 1+seed%5)
		want, err := lr.New(g)
		if err != nil {
			continue
		}
		checked++
		t.Run(levels, func(t *testing.T) {
			top := toLL(t, g)
			if len(g.Terminals()) <= 3 {
				agree(t, g, want, top, 6)
			}
			wander(t, r, g, want, top, 4, 16)
			wander(t, r, g, want, newLR(t, must(t, transform.ToLL, g)), 2, 16)
		})
	}
	assert.Greater(t, checked, testkit.Size(150)/2)
}

func TestLevelsThatLeaveNoSentence(t *testing.T) {
	g := testkit.Builder("S -> A < b | a < B", "A -> a", "B -> b").NonAssoc("a", "<").MustBuild()
	_, err := transform.ExpandPrecedence(g)
	require.ErrorContains(t, err, "start rule S matches no input once precedence and Greedy are applied")
}

// randomResolved returns a grammar in which precedence or Greedy resolves all the
// conflicts that it would otherwise have, and its parser.
func randomResolved(r *rand.Rand) (*gram.Grammar, gram.Parser, string) {
	for {
		rules := testkit.RandomRules(r)
		plain := testkit.Grammar(rules...)
		if _, err := lr.New(plain); err == nil {
			continue
		}
		b, description := testkit.Builder(rules...), ""
		for _, i := range r.Perm(len(plain.Terminals())) {
			name, how := plain.Terminals()[i].Name(), r.IntN(5)
			[]func(...string) *gram.Builder{b.Left, b.Right, b.NonAssoc, b.Greedy, b.Greedy}[how](name)
			description += []string{" left ", " right ", " nonassoc ", " greedy ", " greedy "}[how] + name
		}
		g := b.MustBuild()
		if p, err := lr.New(g); err == nil {
			return g, p, description
		}
	}
}

// Whatever parser takes the result of a transform must accept what LR accepts for
// the original, with the same trees.
func TestTransformsKeepTheMeaningOfPrecedenceAndGreedy(t *testing.T) {
	t.Parallel()
	built := 0
	for seed := range seeds(60) {
		g, want, description := randomResolved(testkit.Rand(seed))
		trees := sentences(g, want)
		for _, name := range transformNames {
			out, err := transforms[name](g)
			if err != nil {
				require.ErrorContains(t, err, "matches no input")
				require.Empty(t, trees)
				continue
			}
			context := fmt.Sprintf("seed %d, %s of\n%v%s\nis\n%v", seed, name, g, description, out)
			if p, err := lr.New(out); err == nil {
				built++
				require.Equal(t, trees, sentences(g, p), "LR, "+context)
			}
			if p, err := ll.New(out); err == nil {
				built++
				require.Equal(t, trees, sentences(g, p), "LL, "+context)
			}
		}
	}
	assert.Greater(t, built, 400)
}

// sentences returns the trees of the short inputs that p accepts.
func sentences(g *gram.Grammar, p gram.Parser) map[string]string {
	trees := map[string]string{}
	var visit func(src string, n int)
	visit = func(src string, n int) {
		tree, viable := outcome(p, src)
		if strings.HasPrefix(tree, "(") {
			trees[src] = tree
		}
		for _, next := range g.Terminals() {
			if viable && n > 0 {
				visit(src+" "+next.Name(), n-1)
			}
		}
	}
	visit("", 5)
	return trees
}

func TestRemoveDanglingElse(t *testing.T) {
	for _, rules := range [][]string{
		{"S -> if e then S | if e then S else S | other"},
		{"S -> i C t S S1 | a", "S1 -> else S | ε", "C -> b"},
		{"P -> P S | S", "S -> If | while S | { P } | x", "If -> if S | if S else S"},
	} {
		greedy := testkit.Builder(rules...).Greedy("else").MustBuild()
		for _, g := range []*gram.Grammar{greedy, testkit.Grammar(rules...)} {
			out, err := transform.RemoveDanglingElse(g, "else")
			require.NoError(t, err)
			agree(t, g, newLR(t, greedy), newLR(t, out), 5)
			wander(t, testkit.Rand(1), g, newLR(t, greedy), newLR(t, out), 10, 25)

			// The bare rules now say it all.
			bare := strings.NewReplacer("→", "->", `"`, "").Replace(strings.TrimSpace(out.String()))
			newLR(t, testkit.Grammar(strings.Split(bare, "\n")...))
		}
	}
}

// An operand that may start in several ways stays whole where the levels let it start.
func TestOptionalOperandWithSeveralStarts(t *testing.T) {
	g := testkit.Builder("E -> n | E - E | E .. E | E .. | A | R", "A -> - n | ! n", "R -> E .. E !").
		Right("..").Right("-").Left("!").MustBuild()
	agree(t, g, newLR(t, g), toLL(t, g), 6)
}

func TestOptionalOperandThatAnotherRuleGoesOnFrom(t *testing.T) {
	g := testkit.Builder("S -> E | [ E .. ;", "E -> n | E - E | E .. E | E .. | - E | ! E").Left("-").Left("..").Left("!").MustBuild()
	want, got := newLR(t, g), toLL(t, g)
	for src := range testkit.Language(g, 6) { // the errors may come sooner, as "[" "-" leads nowhere
		a, _ := want.ParseString(src)
		b, _ := got.ParseString(src)
		require.Equal(t, a.String(), b.String(), src)
	}
}
