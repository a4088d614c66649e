package transform_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/transform"
)

func words(keywords string) *gram.Builder {
	return gram.New().Skip(` `).Token("ID", `[a-z]+`).Token("number", `[0-9]+`).Keywords(strings.Fields(keywords)...)
}

func TestCalculator(t *testing.T) {
	g := testkit.Calc()
	agree(t, g, newLR(t, g), toLL(t, g), 6)
}

func TestDivisionStaysLeftAssociative(t *testing.T) {
	g := words("").Rule("E").Is("E", "/", "number").Or("number").MustBuild()
	tree, err := toLL(t, g).ParseString("8/4/2")
	require.NoError(t, err)
	left := slices.Collect(tree.Root().Children())[0]
	assert.Equal(t, "8/4", left.Text())
	agree(t, g, newLR(t, g), toLL(t, g), 7)
}

func TestTextbook(t *testing.T) {
	for name, rules := range map[string][]string{
		"expr":          {"E -> E + T | T", "T -> T * F | F", "F -> ( E ) | id"},
		"lists":         {"S -> ( L ) | x", "L -> S | L , S"},
		"brackets-ll2":  {"S -> ( S ) | [ S ] | ( ) | [ ]"},
		"labels":        {"S -> L U", "L -> id : | ε", "U -> id := e semi"},
		"common-prefix": {"S -> a a w a a | a a a a | a a t c c | b b"},
		"array-bound":   {"B -> E .. E | id", "E -> id | num | ( E )"},
		"declarations": {
			"DL -> DL semi D | D", "D -> IL : T", "IL -> IL , id | id", "T -> ST | array ( SL ) of T",
			"ST -> id | B .. B", "B -> SG int | id", "SG -> + | - | ε", "SL -> SL , ST | ST",
		},
		"indirect-left":  {"S -> A a | b", "A -> A c | S d | e"},
		"lr1-not-lalr":   {"S -> a A d | b B d | a B e | b A e", "A -> c", "B -> c"},
		"pointer-assign": {"S -> L = R | R", "L -> * R | id", "R -> L"},
	} {
		t.Run(name, func(t *testing.T) {
			g := testkit.Grammar(rules...)
			if name == "labels" { // which is not LR(1)
				want, err := ll.New(g, ll.Lookahead(2))
				require.NoError(t, err)
				agree(t, g, want, toLL(t, g), 7)
			} else {
				agree(t, g, newLR(t, g), toLL(t, g), 7)
			}
		})
	}
}

func TestCorpus(t *testing.T) {
	for _, c := range testkit.Textbook(t) {
		g := testkit.Grammar(c.Rules...)
		out := must(t, transform.ToLL, g)
		if c.LeastK == 1 {
			assert.Same(t, g, out, c.Name)
		}
		got, err := ll.New(out)
		if c.LeastK > 0 {
			require.NoError(t, err, c.Name)
		}
		if want, lrErr := lr.New(g); err == nil && lrErr == nil {
			agree(t, g, want, got, 6)
		}
	}
}

// lua returns a part of Lua, in which a call as a statement is followed by end.
func lua(end any) *gram.Builder {
	return words("do end if then else elseif local function return not and nil").Greedy("(").
		Left("and").Left("<").Right("..").Left("+", "-").Right("not").Right("^").
		Rule("Block").Is(gram.Many("Stat"), gram.Opt("return", gram.Opt("Exps"))).
		Rule("Stat").Is(";").Or(gram.List("Var", ","), "=", "Exps").Or("Call", end).Or("do", "Block", "end").
		Or("if", "Exp", "then", "Block", gram.Many("elseif", "Exp", "then", "Block"), gram.Opt("else", "Block"), "end").
		Or("local", "function", "ID", "Body").Or("local", gram.List("ID", ","), gram.Opt("=", "Exps")).
		Rule("Exps").Is("Exp").Or("Exps", ",", "Exp").
		Rule("Exp").Is(gram.OneOf("nil", "number", "Prefix", "Table")).Or("function", "Body").
		Or("Exp", gram.OneOf("and", "<", "..", "+", "-", "^"), "Exp").Or(gram.OneOf("not", "-"), "Exp").Prec("not").
		Rule("Prefix").Is("Var").Or("Call").Or("(", "Exp", ")").
		Rule("Var").Is("ID").Or("Prefix", "[", "Exp", "]").Or("Prefix", ".", "ID").
		Rule("Call").Is("Prefix", "Args").Or("Prefix", ":", "ID", "Args").
		Rule("Args").Is("(", gram.Opt("Exps"), ")").Or("Table").
		Rule("Body").Is("(", gram.Opt(gram.List("ID", ",")), ")", "Block", "end").
		Rule("Table").Is("{", gram.Opt(gram.TrailingList("Entry", ",")), "}").
		Rule("Entry").Is("ID", "=", "Exp").Or("Exp")
}

func TestRealisticGrammars(t *testing.T) {
	t.Parallel()
	for name, b := range map[string]*gram.Builder{
		"lua":       lua(";"),
		"two loops": words("").Rule("S").Is(gram.Many("ID"), ":").Or(gram.Many("ID"), "="),
		"unlike loops": words("").Rule("S").Is(gram.Field("names", gram.Some("ID")), ":").
			Or(gram.Many("ID"), "=").Or("ID", "ID", "!"),
		"trailing comma": words("").Rule("S").Is("[", "Items", gram.Opt(","), "]").
			Rule("Items").Is("Items", ",", "ID").Or("ID"),
		"optional prefix": words("pub").Rule("S").Is(gram.Opt("pub"), "ID", ":", "ID").Or("ID", "(", ")"),
		"statements": words("if else while").Left("+").Left("*").Left("(").Greedy("else").
			Rule("Stmts").Is(gram.Empty).Or("Stmts", "Stmt").
			Rule("Stmt").Is("ID", "=", "E", ";").Or("ID", ":", "Stmt").Or("E", ";").Or("{", "Stmts", "}").
			Or("if", "(", "E", ")", "Stmt").Or("if", "(", "E", ")", "Stmt", "else", "Stmt").
			Rule("E").Is("E", gram.OneOf("+", "*"), "E").Or("E", "(", gram.Opt(gram.List("E", ",")), ")").Or("ID"),
		"else by levels": words("if then else").NonAssoc("then").NonAssoc("else").Left("+").
			Rule("S").Is("if", "E", "then", "S").Or("if", "E", "then", "S", "else", "S").Or("ID").
			Rule("E").Is("E", "+", "E").Or("number"),
		"if as an expression": words("if then else fn").Right("=>").NonAssoc("then").NonAssoc("else").Left("+").Left("*").
			Rule("E").Is("if", "E", "then", "E").Or("if", "E", "then", "E", "else", "E").Or("fn", "ID", "=>", "E").
			Or("E", "+", "E").Or("E", "*", "E").Or("ID"),
		"application": words("").Left("+").Left("ID", "(").
			Rule("E").Is("E", "+", "E").Or("E", "E").Prec("ID").Or("ID").Or("(", "E", ")"),
		"filter": words("or and not is null in like between escape").
			Left("or").Left("and").Right("not").NonAssoc("is").NonAssoc("=", "<").NonAssoc("in", "like").
			NonAssoc("escape").Left("+").
			Rule("E").Is("E", "or", "E").Or("E", "and", "E").Or("not", "E").Or("E", gram.OneOf("=", "<", "+"), "E").
			Or("E", "is", gram.Opt("not"), "null").Or("E", "in", "(", gram.List("E", ","), ")").
			Or("E", "like", "E").Or("E", "like", "E", "escape", "E").Prec("like").
			Or("ID").Or("ID", ".", "ID").Or("ID", "(", gram.Opt("E"), ")").Or("(", "E", ")"),
		"layered filter": words("or and not is null in between").
			Rule("Or").Is("Or", "or", "And").Or("And").Rule("And").Is("And", "and", "Not").Or("Not").
			Rule("Not").Is("not", "Not").Or("Test").
			Rule("Test").Is("Sum", "=", "Sum").Or("Sum", "is", gram.Opt("not"), "null").Or("Sum").
			Or("Sum", gram.Opt("not"), "between", "Sum", "and", "Sum").Or("Sum", gram.Opt("not"), "in", "ID").
			Rule("Sum").Is("Sum", "+", "Atom").Or("Atom").Rule("Atom").Is("ID").Or("(", "Or", ")").
			Collapse("Or", "And", "Not", "Test", "Sum"),
	} {
		t.Run(name, func(t *testing.T) {
			g := b.MustBuild()
			want, got := newLR(t, g), toLL(t, g)
			agree(t, g, want, got, 4)
			wander(t, testkit.Rand(1), g, want, got, seeds(15), 25)
		})
	}
}

func TestGreedyCalls(t *testing.T) {
	tree, err := toLL(t, lua(gram.Empty).MustBuild()).ParseString("f (x) (y).z = g (1) (2) h ()")
	require.NoError(t, err)
	var statements []string
	for n := range tree.Root().Children() {
		statements = append(statements, n.Text())
	}
	assert.Equal(t, []string{"f (x) (y).z = g (1) (2)", "h ()"}, statements)
}

func TestToLLChangesOnlyWhatItMust(t *testing.T) {
	json := testkit.JSON()
	assert.Same(t, json, must(t, transform.ToLL, json))

	g := words("").Rule("List").Is("[", gram.Opt(gram.List("Sum", ",")), "]").
		Rule("Sum").Is("Sum", "+", "Atom").Or("Atom").
		Rule("Atom").Is(gram.OneOf("ID", "List")).Or("number", "!").Or("number", "?").MustBuild()
	assert.Equal(t, lines(
		`List → "[" Opt(List(Sum, ",")) "]"`,
		`Sum → Atom Sum'`,
		`Sum' → "+" Atom Sum' | ε`,
		`Atom → OneOf(ID, List) | number Atom'`,
		`Atom' → "!" | "?"`,
	), must(t, transform.ToLL, g).String())
}

func TestRewrittenLoopsTakeNoStack(t *testing.T) {
	low := testkit.Builder("E -> E + E | not E | E ! | E < E | 1").Left("!").Right("not").NonAssoc("<").Left("+")
	for _, c := range []struct {
		g   *gram.Grammar
		src string
	}{
		{testkit.Calc(), strings.Repeat("1*1+", 50_000) + "1"},
		{low.MustBuild(), strings.Repeat("1+", 50_000) + "1"},
		{testkit.Grammar("S -> A a | b", "A -> S d"), "b" + strings.Repeat("da", 50_000)},
		{words("").Rule("S").Is(gram.Some("ID"), ":").Or(gram.Many("ID"), "=").MustBuild(), strings.Repeat("x ", 50_000) + "="},
	} {
		tree, err := toLL(t, c.g).ParseString(c.src, gram.MaxDepth(30))
		require.NoError(t, err)
		assert.Len(t, tree.Root().Text(), len(c.src))
	}
}

func TestConflictsThatRemainAreReportedAsWritten(t *testing.T) {
	for _, rules := range [][]string{
		{"S -> [ S | T", "T -> [ T ] | ε"},
		{"E -> E + E | id"},
		{"S -> if e then S | if e then S else S | other"},
		{"S -> A | B", "A -> x", "B -> x"},
		{"A -> A B | a", "B -> b | ε"},
	} {
		g := testkit.Grammar(rules...)
		_, err := ll.New(must(t, transform.ToLL, g))
		require.ErrorAs(t, err, new(*gram.ConflictError), rules)
		assert.NotRegexp(t, `\b[A-Z]['0-9]`, err.Error())
	}
}

// Once the loop is rewritten, Greedy would let it take the last "t" as well.
func TestGreedyGainsNoNewChoices(t *testing.T) {
	g := testkit.Builder("S -> L t x | if S | if S t S", "L -> L t | a").Greedy("t").MustBuild()
	agree(t, g, newLR(t, g), toLL(t, g), 8)
}

// Greedy keeps B from ever being empty before "c", so A cannot recurse.
func TestGreedyBeforeHiddenLeftRecursion(t *testing.T) {
	g := testkit.Builder("A -> c | B A b", "B -> ε").Greedy("c").MustBuild()
	agree(t, g, newLR(t, g), toLL(t, g), 3)
	agree(t, g, newLR(t, g), newLR(t, must(t, transform.RemoveLeftRecursion, g)), 3)
}

// After "a a", Greedy chooses between S and A, which one token cannot tell apart.
func TestGreedyBetweenRules(t *testing.T) {
	g := testkit.Builder("S -> A | a a b", "A -> A b a | a a").Greedy("b").MustBuild()
	assert.Equal(t, sentences(g, newLR(t, g)), sentences(g, toLL(t, g)))
}

// An LR parser unrolls these loops, so that the levels cost no sentence.
func TestLoopsThatPrecedenceCouldEnd(t *testing.T) {
	letters := func() *gram.Builder { return gram.New().Skip(` `).Keywords("a", "c", "d").Rule("S") }
	g := letters().Is(gram.Many("c", gram.Opt("c", "a")), "c").Right("c").MustBuild()
	agree(t, g, newLR(t, g), toLL(t, g), 6)

	g = letters().Is("d", "S").Or("c", gram.Many("a"), gram.OneOf("a", "c"), gram.Opt("S")).Left("a").Greedy("c").MustBuild()
	assert.True(t, same(t, g, newLR(t, g), toLL(t, g), "c a a"))
}

func TestAGrammarWithConflictsKeepsItsLoops(t *testing.T) {
	g := gram.New().Keywords("a", "c", "d").Greedy("a").NonAssoc("c").Left("d").
		Rule("S").Is(gram.OneOf("A", gram.Many("c", "S")), "d").Rule("A").Is(gram.Opt(gram.OneOf("a", "c"), "S")).MustBuild()
	assert.Contains(t, must(t, transform.ToLL, g).String(), `A → Opt(OneOf("a", "c"), S)`)
}

// Each has a FIRST/FOLLOW conflict that shows only through other rules.
func TestConflictsAtADistance(t *testing.T) {
	for _, rules := range [][]string{
		{"S -> A x y", "A -> a B C", "B -> x z | ε", "C -> c | ε"},
		{"S -> A B x y", "A -> x z | ε", "B -> b | ε"},
	} {
		g := testkit.Grammar(rules...)
		want, err := earley.New(g)
		require.NoError(t, err)
		agree(t, g, want, toLL(t, g), 6)
	}
}
