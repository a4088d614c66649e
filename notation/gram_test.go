package notation_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/transform"
)

const everything = `%gram 1

%token name ` + "`[a-z]+`" + ` in(default, code) display("a name")
%terminals EOL
%keywords "if" "else"
%softkeywords "set"
%literal "from" ignorecase
%literal ">>" contextual
%literal "\"" push(text)
%literal "\"" in(text) pop
%token sql ` + "`'`" + ` quoted("'", "'")
%token long ` + "`<<`" + ` quotedlines(">>", "\\")
%token doc ` + "`@@`" + ` match(doc)
%skip ` + "`--`" + ` linecomment
%skip ` + "`/\\*`" + ` blockcomment("*/")
%skip ` + "`\\{-`" + ` nestedcomment("-}") display("comment")
%indentation NL IN OUT

%nonassoc "<"
%left "+" name
%right "^"
%precedence neg
%start File Expr
%greedy "else"
%sync ";"
%inline Stmt
%collapse Expr
%display Expr "an expression"
%message Expr "write a sum"

File = Stmt* EOL+ (doc | sql long | ε)

Stmt = "if" cond:Expr Stmt ("else" Stmt)?  %as if
     | "set" @mark names:%list(name, ",")  %mistake "no value"
     | %trailinglist(name "=" Expr, ",") ";"
     | %error ";"

Expr = Expr ("<" | "+" | "^") Expr
     | "-" Expr  %prec neg %as "minus sign"
     | ε
`

func TestTheFormSaysAllThatTheBuilderCan(t *testing.T) {
	g := gram.New().
		Token("name", `[a-z]+`, lexer.In(lexer.DefaultMode, "code"), lexer.Display("a name")).
		Terminals("EOL").Keywords("if", "else").SoftKeywords("set").
		Literal("from", lexer.IgnoreCase()).Literal(">>", lexer.Contextual()).
		Literal(`"`, lexer.Push("text")).Literal(`"`, lexer.In("text"), lexer.Pop()).
		Token("sql", `'`, lexer.Quoted("'", '\'')).
		Token("long", `<<`, lexer.QuotedLines(">>", '\\')).
		Token("doc", `@@`, lexer.Match(restOfInput)).
		Skip(`--`, lexer.LineComment()).
		Skip(`/\*`, lexer.BlockComment("*/")).
		Skip(`\{-`, lexer.NestedComment("-}"), lexer.Display("comment")).
		Indentation("NL", "IN", "OUT").
		NonAssoc("<").Left("+", "name").Right("^").Precedence("neg").
		Start("File", "Expr").Greedy("else").Sync(";").Inline("Stmt").Collapse("Expr").
		Rule("File").Is(gram.Many("Stmt"), gram.Some("EOL"), gram.OneOf("doc", gram.Seq("sql", "long"), gram.Empty)).
		Rule("Stmt").
		Is("if", gram.Field("cond", "Expr"), "Stmt", gram.Opt("else", "Stmt")).As("if").
		Or("set", gram.Action("mark"), gram.Field("names", gram.List("name", ","))).Mistake("no value").
		Or(gram.TrailingList([]string{"name", "=", "Expr"}, ","), ";").
		Or(gram.Error, ";").
		Rule("Expr").Display("an expression").Message("write a sum").
		Is("Expr", gram.OneOf("<", "+", "^"), "Expr").
		Or("-", "Expr").Prec("neg").As("minus sign").
		Or().
		MustBuild()
	assert.Equal(t, everything, roundTrip(t, g))
}

func TestMatchFunctionsAreHoles(t *testing.T) {
	const src = "%token rest `#` match(tail)\nS = rest"
	readGram.refuses(t, map[string]string{src: `1:17: a Go function ends this token; supply it with the option notation.Match("tail", fn)`})
	p, err := lr.New(readGram.must(t, src, notation.Match("tail", restOfInput)))
	require.NoError(t, err)
	tree, err := p.ParseString("# all of it")
	require.NoError(t, err)
	assert.Equal(t, `(S "# all of it")`, tree.String())
}

func TestRulesWithOperators(t *testing.T) {
	readGram.rules(t, map[string]string{
		`S = ["a" 'b'] {"c" | "d"} ;`:                 `S → Opt("a", "b") Many(OneOf("c", "d"))`,
		"S =\n  | \"a\"\n  | %empty":                  `S → "a" | ε`,
		"S\n  = “a” ‘b’ `c`":                          `S → "a" "b" "c"`,
		`S = ("a"*)? (("b" "c"))+ () error`:           `S → Opt(Many("a")) Some(Seq("b", "c")) ε error`,
		"%keywords if\nS = if x:(if if) // no":        `S → "if" Field("x", "if", "if")`,
		"# a\nS = /* b */ $\"x y\"\n$\"x y\" = \"#\"": "S → x y\nx y → \"#\"",
	})
}

func TestRulesFromTextbooks(t *testing.T) {
	readGram.rules(t, map[string]string{
		"E -> E + T | T\nT → ( E ) ∣ id":             "E → E \"+\" T | T\nT → \"(\" E \")\" | \"id\"",
		"E → TE′\nE′ → +TE′ | ϵ\nT → (E) | id":       "E → T E'\nE' → \"+\" T E' | ε\nT → \"(\" E \")\" | \"id\"",
		"S -> aSb | ab | λ":                          `S → "a" S "b" | "a" "b" | ε`,
		"E->E-E|E*E|NUM":                             `E → E "-" E | E "*" E | "NUM"`,
		"S -> 0S1 | epsilon":                         `S → "0" S "1" | ε`,
		"Term -> λ x . Term | x":                     `Term → "λ" "x" "." Term | "x"`,
		"S -> id := E ;\n  -> E .. E || E\nE -> a |": "S → \"id\" \":=\" E \";\" | E \"..\" E \"||\" E\nE → \"a\" | ε",
		"T -> T '->' T | T <= T | T % T | error":     `T → T "->" T | T "<=" T | T "%" T | error`,
		"R -> R '|' R | R* | (R) | a":                `R → R "|" R | R "*" | "(" R ")" | "a"`,
		"if-stmt --> if e-1 %as x":                   `if-stmt → "if" "e-1"`,
		"<d> ::= \"0\" | \"\" | <d> '+'":             `<d> → "0" | ε | <d> "+"`,
		"<statement list> ::= <while> <statement list>\n  | ε\n<while> ::= while <id>": "<statement list> → <while> <statement list> | ε\n<while> → \"while\" \"<id>\"",
	})
}

func TestATextbookGrammarParsesAtOnce(t *testing.T) {
	p, err := lr.New(readGram.must(t, "%left + -\n%left *\n%token n `[0-9]+`\nE -> E + E | E - E | E * E | - E %prec * | n"))
	require.NoError(t, err)
	tree, err := p.ParseString("1 + 2 * 3")
	require.NoError(t, err)
	assert.Equal(t, `(E (E "1") "+" (E (E "2") "*" (E "3")))`, tree.String())
}

func TestMistakesInTheForm(t *testing.T) {
	readGram.refuses(t, map[string]string{
		"":                               "1:1: the grammar has no rules",
		"%gram 2\nS = a ~~ b":            "1:7: this file is in version 2",
		"%gram 2\nS -> a":                "1:7: this file is in version 2",
		"S -> a\n%gram 1":                "2:1: %gram must come before",
		"%tokens a `a`":                  "1:1: unknown directive %tokens; did you mean %token?",
		"Expr = Exrp":                    "1:8: unknown name Exrp; did you mean Expr?",
		"E = E + E":                      `1:7: put "+" in quotes`,
		"E = E+E":                        `1:6: put "+" in quotes`,
		"E = E - E":                      `1:7: unexpected "-"; put a terminal in quotes`,
		`E = "a" |`:                      "1:10: unexpected end of input",
		`E = "a`:                         "1:5: this string is not closed",
		`E = "\d"`:                       "1:5: bad escape",
		`E = ""`:                         "1:5: the empty string is not a symbol",
		`E = "a" F = "b"`:                `1:11: unexpected "="; start each rule on a line of its own`,
		"S → A   A → a":                  "1:11: a second arrow",
		"E \xa1\xfa a":                   "1:1: unexpected E; a rule starts its line with a name and then =, -> or ::=; this line is not UTF-8",
		"E : a":                          "1:1: unexpected E; a rule starts its line",
		"E -> a /* b":                    "1:8: comment is not closed",
		`E ::= T ("+" T)*`:               "1:9: ( is bare in a file that quotes its terminals",
		"%token n `[`\nE = n":            "1:8: bad pattern",
		"%token n `n`\nE = \"n\"":        `2:5: "n" is a literal, but a rule or token has that name`,
		"%token n `n` psh(a)\nE = n":     "1:14: unknown option psh; did you mean push?",
		"%token n `n` push\nE = n":       "1:14: option push takes one argument",
		"%token n `n` pop(a)\nE = n":     "1:14: option pop takes no argument",
		"%token n `n` in\nE = n":         "1:14: option in takes",
		"%token n `n` quoted\nE = n":     "1:14: option quoted takes",
		"%skip `n` push('')\nE -> n":     "1:11: this token has Push without",
		"%indentation a b\nE = a":        "1:1: %indentation takes three names",
		"%left plus\nE -> a":             "1:7: unknown name plus",
		"%start F\nE -> a":               "1:8: unknown name F",
		"%message a 'm'\nE -> a":         "1:10: %message takes a rule",
		"%display a 'm'\nE -> a":         "1:10: a has a pattern",
		"E -> a %as x %as y":             "1:14: this alternative already has %as",
		"E -> E a":                       "1:1: start rule E matches no input",
		"%token E `e`\nE = \"a\"":        `2:1: rule "E" has the same name as the token`,
		"E\x00 \x00-\x00>\x00 \x00a\x00": "1:1: the file is not text",
	})
}

func TestTextbookGrammarsArePastedAsTheyAre(t *testing.T) {
	for _, c := range testkit.Textbook(t) {
		g := readGram.must(t, strings.Join(c.Rules, "\n"))
		assert.Equal(t, testkit.Grammar(c.Rules...).String(), g.String(), c.Name)
		roundTrip(t, g)
	}
}

func TestRealGrammarsReadBackEqual(t *testing.T) {
	for _, r := range realGrammars(t) {
		roundTrip(t, r.grammar)
	}
}

func TestRandomGrammarsReadBackEqual(t *testing.T) {
	for seed := range 300 {
		roundTrip(t, testkit.RandomGrammar(testkit.Rand(seed)))
	}
}

var awkwardNames = []string{
	"a", "B", "E'", "E′", "ε", "λ", "error", "<a b>", "<", "->", "=", "a b", "%left", "$@1", `"`, `\`, "`", "*/",
	"\n", "\xff", "\x00", "1", "é", "a-b", "-", "'a'", "//", "#", "|", "YYEOF", "newline", "\uFEFF",
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// awkwardGrammar returns a grammar with any shape of body, and names that need care.
func awkwardGrammar(r *rand.Rand) *gram.Grammar {
	names := slices.Clone(awkwardNames)
	r.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	var item func(depth int) any
	item = func(depth int) any {
		if depth == 0 || r.IntN(2) == 0 {
			return pick[any](r, names[0], names[1], names[2], names[3], names[4], "+", gram.Empty, gram.Error, gram.Seq())
		}
		items := []any{item(depth - 1), item(depth - 1)}
		some, name := items[:1+r.IntN(2)], pick(r, names...)
		return pick(r, gram.Seq(some...), gram.Opt(some...), gram.Many(some...), gram.Some(some...), gram.OneOf(some...),
			gram.List(items[0], items[1]), gram.TrailingList(items[0], items[1]), gram.Field(name, some...), gram.Action(name))
	}
	b := gram.New()
	declarations := []func(){
		func() { b.Keywords(names[1]) },
		func() { b.Terminals(names[2]) },
		func() { b.Token(names[3], "`\n\"[a-c]{2}", lexer.Display(pick(r, names...))) },
		func() { b.Literal(names[4], lexer.IgnoreCase()) },
		func() { b.Skip(` +`, lexer.In(pick(r, names...))) },
		func() { b.Indentation("NL", "IN", "OUT") },
		func() { b.Terminals(pick(r, "IN", "other")) },
	}
	for _, i := range r.Perm(len(declarations)) {
		declarations[i]()
	}
	return b.Left(names[1], names[5]).Right(names[2]).Sync(names[3]).
		Rule(names[0]).Is(item(3), item(2)).As(pick(r, names...)).Prec(names[5]).
		Rule(names[6]).Is(item(2)).
		Rule(names[0]).Is(names[2]).Prec(names[4]).
		MustBuild()
}

func TestAwkwardGrammarsSurviveEveryWriter(t *testing.T) {
	for seed := range 400 {
		g := awkwardGrammar(testkit.Rand(seed))
		roundTrip(t, g)

		text, err := notation.FormatYacc(g)
		require.NoError(t, err)
		require.Equal(t, lalr(t, g), lalr(t, readYacc.must(t, text)), text)

		text, err = notation.FormatEBNF(g)
		require.NoError(t, err)
		readEBNF.must(t, text)
	}
}

func TestIgnoreCaseReadsBack(t *testing.T) {
	g := gram.New().IgnoreCase().Keywords("a", "+").Rule("S").Is("a", "-", "+").MustBuild()
	assert.Contains(t, roundTrip(t, g), "%ignorecase\n")
}

func TestTransformedGrammarsKeepTheirLanguage(t *testing.T) {
	g, err := transform.ToLL(testkit.Calc())
	require.NoError(t, err)
	text, err := notation.Format(g)
	require.NoError(t, err)
	back := readGram.must(t, text)
	assert.Equal(t, g.String(), back.String())
	assert.Equal(t, lalr(t, g), lalr(t, back))

	for seed := range 60 {
		for _, apply := range []func(*gram.Grammar, ...transform.Option) (*gram.Grammar, error){
			transform.RemoveUseless, transform.RemoveEmpty, transform.RemoveLeftRecursion, transform.LeftFactor,
		} {
			g, err := apply(awkwardGrammar(testkit.Rand(seed)))
			if err != nil {
				continue // what a transform refuses is not for this package to test
			}
			text, err := notation.Format(g)
			require.NoError(t, err)
			require.Equal(t, g.String(), readGram.must(t, text).String())
		}
	}
}

func TestWritersRefuseWhatTheyCannotWrite(t *testing.T) {
	for _, format := range []func(*gram.Grammar, ...notation.Option) (string, error){notation.Format, notation.FormatYacc, notation.FormatEBNF} {
		_, err := format(nil, notation.Option{})
		require.ErrorContains(t, err, "nil")
	}
	_, err := notation.Format(gram.New().Token("a", "a", lexer.Push("")).Rule("S").Is("a").MustBuild())
	require.ErrorContains(t, err, "Push without")
	assert.Panics(t, func() { notation.MustParse("g", "S =") })
}
