package gram_test

import (
	"fmt"
	"log"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/transform"
)

func ExampleGrammar_Extend() {
	base := gram.New().
		Token("number", `[0-9]+`).
		Left("+").Left("*").
		Rule("Expr").Is("Expr", gram.OneOf("+", "*"), "Expr").Or("Atom").
		Rule("Atom").Is("number").
		Collapse("Expr", "Atom").
		MustBuild()

	dialect := base.Extend().
		Token("name", `[a-z]+`).
		Left("<<").Above("+").
		Rule("Expr").Or("Expr", "<<", "Expr").
		Replace("Atom").Is("number").Or("name").
		MustBuild()

	p, err := lr.New(dialect)
	if err != nil {
		log.Fatal(err)
	}
	tree, err := p.ParseString("1+x<<3*4")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tree)
	// Output: (Expr "1" "+" (Expr "x" "<<" (Expr "3" "*" "4")))
}

func arithmetic() *gram.Grammar {
	return gram.New().Token("N", `[0-9]+`).Left("+").Left("*").Precedence("neg").Collapse("E", "Atom").
		Rule("E").Is("E", gram.OneOf("+", "*"), "E").Or("Atom").
		Rule("Atom").Is("N").Or("(", "E", ")").Or("-", "Atom").Prec("neg").
		MustBuild()
}

// treeOf returns the tree of src, or "" if it has none. LL and LR must agree.
func treeOf(t *testing.T, g *gram.Grammar, src string) string {
	t.Helper()
	bottomUp, err := lr.New(g)
	require.NoError(t, err)
	g, err = transform.ToLL(g)
	require.NoError(t, err)
	topDown, err := ll.New(g)
	require.NoError(t, err)
	var trees [2]string
	for i, p := range []gram.Parser{bottomUp, topDown} {
		if tree, err := p.ParseString(src); err == nil {
			trees[i] = tree.String()
		}
	}
	assert.Equal(t, trees[0], trees[1], src)
	return trees[0]
}

func TestDialectLeavesItsBaseAlone(t *testing.T) {
	base := arithmetic()
	before, err := notation.Format(base)
	require.NoError(t, err)
	transformed, err := transform.ToLL(base)
	require.NoError(t, err)
	for _, g := range []*gram.Grammar{base, transformed} {
		dialect := g.Extend().IgnoreCase().Left("<<").Above("+").Left("%").Beside("*").
			Rule("E").Or("E", gram.OneOf("<<", "%"), "E").
			Replace("Atom").Is("N").Or("[", "E", "]").
			MustBuild()
		assert.Equal(t, `(E "1" "+" (E "2" "<<" (E "3" "*" "4")))`, treeOf(t, dialect, "1+2<<3*4"))
		assert.Equal(t, `(E (Atom "[" "1" "]"))`, treeOf(t, dialect, "[1]"))
		assert.Empty(t, treeOf(t, dialect, "(1)"))
	}
	after, err := notation.Format(base)
	require.NoError(t, err)
	assert.Equal(t, before, after)
	assert.Empty(t, treeOf(t, base, "1<<2"))
	assert.NotEmpty(t, treeOf(t, base, "(1)"))
}

func TestPlacingLevels(t *testing.T) {
	with := func() *gram.Builder { return arithmetic().Extend().Rule("E").Or("E", "&", "E").Left("&") }
	for want, builders := range map[string][]*gram.Builder{
		`(E (E (E "1" "+" "2") "&" (E "3" "*" "4")) "&" "5")`: {with().Below("+"), with().Beside("+")},
		`(E "1" "+" (E (E "2" "&" (E "3" "*" "4")) "&" "5"))`: {with().Above("+"), with().Below("*")},
		`(E "1" "+" (E (E (E "2" "&" "3") "*" "4") "&" "5"))`: {with().Beside("*")},
		`(E "1" "+" (E (E "2" "&" "3") "*" (E "4" "&" "5")))`: {with().Above("*"), with()},
	} {
		for _, b := range builders {
			assert.Equal(t, want, treeOf(t, b.MustBuild(), "1+2&3*4&5"))
		}
	}
}

func TestDialectInheritsDeclarations(t *testing.T) {
	base := gram.New().IgnoreCase().Skip(` `).Keywords("go").Inline("A").
		Rule("S").Is("A", "B").Rule("A").Is("go").Rule("B").Display("a sign").Is("!").MustBuild()
	dialect := base.Extend().Keywords("stop").Replace("S").Is("A", "A", "B").Replace("B").Is("?").Rule("A").Or("stop").MustBuild()
	assert.Equal(t, `(S "GO" "Stop" (B "?"))`, treeOf(t, dialect, "GO Stop ?"))
	assert.Equal(t, "S → A A B\nA → \"go\" | \"stop\"\nB → \"?\"\n", dialect.String())
	p, err := lr.New(dialect)
	require.NoError(t, err)
	_, err = p.ParseString("go go")
	require.ErrorContains(t, err, "a sign")

	again := dialect.Extend().Start("T").Collapse("A").Rule("T").Is("A").Rule("A").Or("(", ")").MustBuild()
	assert.Equal(t, "[T S]", fmt.Sprint(again.Starts()))
	assert.Equal(t, `(T (A "(" ")"))`, treeOf(t, again, "()"))
}

func TestExtendingByNothingChangesNothing(t *testing.T) {
	grammars := []*gram.Grammar{testkit.Calc(), testkit.JSON(), notation.MustParse("all.gram", `
%ordered
%indentation NL IN OUT
%token text "'" push(quoted) display("a text")
%token text "'" in(quoted) pop
%softkeywords "let"
%greedy "else"
%sync ";"
%start B A
%message A "bad"
A = x:text @seen %list(B, ",") %as first %prefer | %error ";" | "let" "else" %mistake "no"
B = NL IN A OUT`)}
	for seed := range 50 {
		grammars = append(grammars, testkit.RandomGrammar(testkit.Rand(seed)))
	}
	for _, g := range grammars {
		want, err := notation.Format(g)
		require.NoError(t, err)
		got, err := notation.Format(g.Extend().MustBuild())
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

// The comparison is of whole structs, so that a new kind of declaration cannot be forgotten.
func TestExtendKeepsEveryDeclaration(t *testing.T) {
	for name, src := range map[string]string{
		"names.gram": "%token id `[a-z]+`\n%defines variable S.name\n%uses from\n%scopes S\nS = name:id \"=\" from:id",
		"end.y":      "%token END 0 A\n%%\ns: A | A END;",
	} {
		g, err := notation.Read(name, src)
		require.NoError(t, err)
		assert.Equal(t, opaque.Get(g).Decls, opaque.Get(g.Extend().MustBuild()).Decls, name)
	}
}

func TestExtendExplainsEachMistake(t *testing.T) {
	base := arithmetic()
	indented := base.Extend().Indentation("NL", "IN", "OUT").MustBuild()
	for want, b := range map[string]*gram.Builder{
		`Replace("Atoms") names no earlier rule; did you mean "Atom"?`: base.Extend().Replace("Atoms").Is("N"),
		"rule Atom has no alternative":                                 base.Extend().Replace("Atom"),
		"Or applies to a rule":                                         base.Extend().Or("N"),
		"Above applies to a precedence level":                          base.Extend().Above("+"),
		`Below("/") names no earlier precedence level`:                 base.Extend().Left("&").Below("/"),
		"already placed by Above":                                      base.Extend().Left("&").Above("+").Below("*"),
		`the level of "+" is declared by Left`:                         base.Extend().Right("&").Beside("+"),
		`"*" already has the level`:                                    base.Extend().Left("*").Below("+"),
		`token "N" is already declared`:                                base.Extend().Token("N", `[0-9]+`),
		"Indentation is already declared":                              indented.Extend().Indentation("A", "B", "C"),
		"the grammar is nil":                                           (*gram.Grammar)(nil).Extend(),
	} {
		_, err := b.Build()
		require.ErrorContains(t, err, want)
		assert.Contains(t, err.Error(), "extend_test.go:")
	}
}
