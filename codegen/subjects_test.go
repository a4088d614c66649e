package codegen_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/transform"
)

func toLL(t *testing.T, g *gram.Grammar) *gram.Grammar {
	g, err := transform.ToLL(g)
	require.NoError(t, err)
	return g
}

func microGrammar(t *testing.T) *gram.Grammar {
	return notation.MustParse("micro.gram", read(t, "internal/micro/micro.gram"))
}

// parse reads rules in the .gram form, over names and numbers.
func parse(rules string) *gram.Grammar {
	return notation.MustParse("test", "%token name `[a-z]+`\n%token number `[0-9]+`\n%skip `\\s+`\n"+rules)
}

// comparisons has a prefix operator below a non-associative one, so that an outer
// rule could take the "<" that an inner one has refused.
const comparisons = `
%left "|"
%right "!"
%left "?"
%nonassoc "<" "="
%left "+"
%right "-"
E = E "<" E | E "=" E | E "+" E | E "|" E | "!" E | "-" E | E "?" | name`

func namedSubjects(t *testing.T) []subject {
	const long = 110_000 // more than rules can nest
	detached, err := transform.Detach(toLL(t, testkit.Calc()))
	require.NoError(t, err)
	return []subject{
		{name: "Micro", g: microGrammar(t), inputs: []string{"begin read(a); b := a + 1; write(b); end", "begin a := 1 end"}},
		{name: "JSON", g: testkit.JSON(), inputs: []string{`{"a": [1, 2,]}`, `[{"a" 1}]`, `"open`}, tooDeep: strings.Repeat("[", long)},
		{name: "calculator", g: toLL(t, testkit.Calc()), inputs: []string{"1 - 2 - -3 ^ 4 ^ 5 * (6", strings.Repeat("1+", long)}},
		{name: "detached calculator", g: detached},
		{name: "awful names", g: awfulNames()},
		{name: "non-associative", inputs: []string{"a < b < c", "y + ! a < b < c", "y + ! a < b c", "y + ! a < b"}, g: toLL(t, parse(comparisons))},
		{name: "holes", inputs: []string{strings.Repeat("a . b ( ) ", 3), "a" + strings.Repeat(".b()", long/2) + "?"}, g: toLL(t, parse(`
S = @x A "=" number %as set | @y A ";" %as use
A = B "." field:name @x | name
B = A | A "." "*" | A "(" ")" @y`))},
		{name: "nested loops", g: parse(`
%start S T
S = f:%list(@x g:(number | "(" %list(name?, "," @y) ")")+ h:"!"?, ";" k:"."?)
T = f:%trailinglist(g:name %trailinglist(number, ".")?, ",") "!" (@x "?")+ %oneof(@y)`)},
		{name: "soft keywords", inputs: []string{"get a from from", "get from from a", "put a from", "get get x , put from b"}, g: parse(`
%softkeywords "get" "put" "from" "as"
S = "get" Items "from" name | "put" Items | name "=" Item
Items = %list(Item, ",")
Item = name Alias
Alias = ("as"? name)?`)},
		{name: "contextual tokens", inputs: []string{"a / b / c", "/b/ / /c/", "(a) / (/b/) /"}, g: parse("%token regexp `/[a-z ]*/` contextual" + `
E = P ("/" P)*
P = name | regexp | "(" E? ")"`)},
		{name: "messages and mistakes", inputs: []string{"if a = 1 { }", "if a == { }", "{ a ; ; }", "if a == 1 { } else"}, g: toLL(t, parse(`
%keywords "if" "else"
%message Test "a test compares a name with a number"
%message Block "a block holds statements"
%display S "a statement"
S = "if" Test Block ("else" Block)? | Block | name ";" | %error ";" | "!" %error
Test = name "==" number | name "=" number %mistake "use =="
Block = "{" S* "}"`))},
		{name: "indentation", inputs: []string{"a:\n  b\n  c:\n    d\ne\n", "a:\n  b\n c\n", "a:\nb"}, g: parse(`
%indentation NEWLINE INDENT DEDENT
S = (name (":" NEWLINE INDENT S DEDENT | NEWLINE))+`)},
		{
			name: "match function", inputs: []string{"#ab #cd", "#ab#c"},
			code: "func matchPair(_, rest string) (int, bool) { return 2, len(rest) >= 2 }",
			g: gram.New().Token("pair", "#", lexer.Match(func(_, rest string) (int, bool) { return 2, len(rest) >= 2 })).
				Skip(" ").Rule("S").Is(gram.Many("pair")).MustBuild(),
		},
		{name: "every declaration", inputs: []string{"A /* /* */ */ '' <a> (* *) \"\n\" # c", "<", "a a"}, g: parse(`
%terminals EXTERNAL
%display EXTERNAL "a token from outside"
%literal "a" ignorecase display("an a")
%literal "<" push(tag)
%literal ">" in(tag) pop
%token word "[a-z]" in(tag)
%token char "'" quoted("'")
%token text "\"" quotedlines("\"", "\\")
%skip "/\\*" nestedcomment("*/")
%skip "\\(\\*" blockcomment("*)")
%skip "#" linecomment
%precedence high
%sync ">"
%ordered
%defines variable S.it
%uses other
%scopes S
S = "a" it:char "<" other:word ">" text () %prec high %prefer | EXTERNAL`)},
		{name: "lines, delimiters and bytes", inputs: []string{"a (b\nc)\n1.\n", "<x a x\n\xff", "1..", "<x y"}, g: notation.MustParse("lines", `
%bytes
%token open "<([x-z])" push(inner) delimiter
%token close "([x-z])" in(inner) pop delimiter
%token float "[0-9]\\." notfollowedby("\\.")
%token name "[a-c]" followedby("[^a-c]")
%token name "\\xFF"
%inherit inner default
%terminator NL
%joinlines "(" ")"
S = (E+ NL)*
E = name | float | "(" E* ")" | open E close`)},
		{name: "no terminals", g: gram.New().Rule("S").Is().MustBuild()},
	}
}

func awfulNames() *gram.Grammar {
	words := []string{"func", "Func", "FUNC", "if", "nil", "a_b", "a-b", "aB", "A_2", "A", "a", "1", "é", "名", "`", `"`, `\`, "*/", "//", "%d", "→"}
	b := gram.New().Skip(` +`).Keywords(words...).Literal("\n").Literal("ColonEqual").
		Rule("<statement list>").Is(gram.Some("statement list")).
		Rule("statement list").Is(gram.Field("-", "type"), ":=", gram.Field("a:", "Type"), "\n").As("go\nto `x`").
		Rule("type").Is(gram.OneOf(words), gram.Action("a b"), gram.Action("a.b")).As("type").
		Rule("Type").Is("ColonEqual")
	rules := []string{"Type", "p", "language", "Parser", "init", "_", "E'", "EPrime", "line\nbreak", "\ufeff", "\xff", "go:generate", "x\x00"}
	for i, rule := range rules[1:] {
		b.Rule(rules[i]).Is(words[i], rule).Rule(rule).Is(";")
	}
	return b.MustBuild()
}

// randomSubjects returns grammars that are LL(1), or that ToLL makes so.
func randomSubjects(n int) (all []subject) {
	for seed := 0; len(all) < n; seed++ {
		g, err := notation.Parse("random", randomSource(testkit.Rand(seed)))
		if err == nil && len(all)%2 == 1 {
			g, err = transform.ToLL(g, transform.MaxSize(300))
		}
		if err == nil {
			_, err = ll.New(g)
		}
		if err == nil && len(g.Lint()) < 4 {
			all = append(all, subject{name: fmt.Sprint("seed ", seed), g: g})
		}
	}
	return all
}

func randomSource(r *rand.Rand) string {
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	var item func(depth int) string
	item = func(depth int) string {
		if depth == 0 || r.IntN(3) > 0 {
			return pick("S", "A", "A", "B", "B", `"a"`, `"b"`, `"+"`, `"-"`, `"!"`, "n", pick("@x", "@y"))
		}
		form := pick("(%s %s)?", "(%s %s)*", "(%s %s)+", "(%s | %s)", "%%list(%s, %s)", "%%trailinglist(%s, %s)", "f:(%s %s)", "(g:(%s) %s)")
		return fmt.Sprintf(form, item(depth-1), item(depth-1))
	}
	lines := []string{
		"%token n `[a-z]`\n%skip ` `", pick("%keywords", "%softkeywords") + ` "a" "b"`,
		pick("%left", "%right", "%nonassoc") + ` "+" "-"`, pick("", `%greedy "!"`, `%greedy "a" n`),
		pick("", "%inline A", "%collapse A", "%inline S B"), pick("", `%message A "in A"`, `%message S "in S"`),
	}
	for _, rule := range []string{"S", "A", "B"} {
		for range 1 + r.IntN(3) {
			line := rule + " = " + item(2)
			for range r.IntN(3) {
				line += " " + item(2)
			}
			lines = append(lines, line+pick("", "", "", "", "", " %as l", " %as m", ` %mistake "no"`))
		}
	}
	return strings.Join(lines, "\n")
}
