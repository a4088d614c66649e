package conformance

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// A lexicon is one grammar in both forms, and for some inputs its tokens or the start of
// an error.
type lexicon struct {
	name    string
	builder *gram.Builder
	text    string
	cases   map[string]string
}

const baseText = "%token ID `[a-z]+`\n%token N `[0-9]+`\n%skip `\\s+`\n"

var lexicons = []lexicon{
	{
		name: "semicolons as in Go",
		builder: base().Skip(`#`, lexer.LineComment()).Skip(`/\*`, lexer.BlockComment("*/")).Skip(`\\\r?\n`).Terminator(";", "ID", "N").
			Rule("S").Is(gram.Many(gram.List(gram.OneOf("ID", "N"), "+"), ";")),
		text: baseText + "%skip `#` linecomment\n%skip `/\\*` blockcomment('*/')\n%skip `\\\\\\r?\\n`\n%terminator ';' ID N\n" +
			"S = (%list((ID | N), '+') ';')*",
		cases: map[string]string{
			"a +\n b\n\nc; 1":     "ID + ID ; ID ; N ;",
			"a # x\r\nb;\rc\r":    "ID ; ID ; ID ;",
			"a /*\n*/ b /**/ + c": "ID ; ID + ID ;",
			"a \\\n + b":          "ID + ID ;",
			"a\n+ b":              `2:1: unexpected "+"`,
			"a +\n":               "2:1: unexpected end of input",
		},
	},
	{
		name: "brackets join lines",
		builder: base().Terminator("NL", "ID", ")", "}").JoinLines("(", ")").
			Rule("S").Is(gram.Many("E", "NL")).
			Rule("E").Is("ID").Or("(", gram.Many("E"), ")").Or("{", "S", "}"),
		text:  baseText + "%terminator NL ID ')' '}'\n%joinlines '(' ')'\nS = (E NL)*\nE = ID | '(' E* ')' | '{' S '}'",
		cases: map[string]string{"(a\nb {\nc\n}\n)\nd": "( ID ID { ID NL } ) NL ID NL"},
	},
	{
		name: "a terminator before a contextual token",
		builder: base().Token("flag", `-[a-z]+`, lexer.Contextual()).Terminator(";", "ID").
			Rule("S").Is(gram.Many(gram.OneOf(gram.Seq("flag", "ID"), gram.Seq("ID", "-", "ID")), ";")),
		text:  baseText + "%token flag `-[a-z]+` contextual\n%terminator ';' ID\nS = ((flag ID | ID '-' ID) ';')*",
		cases: map[string]string{"a -b\n-v c": "ID - ID ; flag ID ;"},
	},
	{
		name: "a contextual token that opens like a literal",
		builder: base().Token("regex", `/`, lexer.Quoted("/", '\\'), lexer.Contextual()).
			Rule("S").Is(gram.Many("ID", "=", gram.List(gram.OneOf("ID", "regex"), "/"), ";")),
		text:  baseText + "%token regex `/` contextual quoted('/', \"\\\\\")\nS = (ID '=' %list((ID | regex), '/') ';')*",
		cases: map[string]string{`x = a /b/ c; y=/d\/e/;`: "ID = ID / ID / ID ; ID = regex ;", "x = /a;": "1:5: regex is not closed"},
	},
	{
		name:    "a keyword of several words",
		builder: base().Keywords("not", "not in").Rule("S").Is("not", "ID").Or("ID", "not in", gram.OneOf("ID", "N")),
		text:    baseText + "%keywords 'not' 'not in'\nS = 'not' ID | ID 'not in' (ID | N)",
		cases: map[string]string{
			"not inside": "not ID", "a not inside": `1:3: unexpected "not"`, "a not in b": "ID not in ID", "a not in1": "ID not in N",
		},
	},
	{
		name: "trailing context",
		builder: gram.New().Token("float", `[0-9]+\.`, lexer.NotFollowedBy(`\.`)).Token("call", `[a-z]+`, lexer.FollowedBy(` *\(`)).
			Token("ID", `[a-z]+`).Token("N", `[0-9]+`).Skip(`\s+`).
			Rule("S").Is("float").Or("N", "..", "N").Or("call", "(", "ID", ")"),
		text: "%token float `[0-9]+\\.` notfollowedby(`\\.`)\n%token call `[a-z]+` followedby(` *\\(`)\n" + baseText +
			"S = float | N '..' N | call '(' ID ')'",
		cases: map[string]string{"0..9": "N .. N", "3.": "float", "sin  (x)": "call ( ID )", "sin x": `1:1: unexpected ID "sin"`},
	},
	{
		name: "several patterns",
		builder: base().Token("string", `"`, lexer.Quoted(`"`, '\\')).Token("string", `'`, lexer.Quoted(`'`, '\'')).
			Rule("S").Is(gram.Many("string")),
		text:  baseText + "%token string `\"` quoted(`\"`, `\\`)\n%token string `'` quoted(`'`, `'`)\nS = string*",
		cases: map[string]string{`"a\"'" 'b''"\'`: "string string", `'a"`: `1:1: string is not closed: expected "'"`},
	},
	{
		name: "a closer chosen by its opener",
		builder: base().
			Token("open", `r(#*)"`, lexer.Push("raw"), lexer.Delimiter()).
			Token("close", `"(#*)`, lexer.In("raw"), lexer.Pop(), lexer.Delimiter()).
			Token("text", `[^"{]+|"`, lexer.In("raw")).
			Literal("{", lexer.In("raw"), lexer.Push(lexer.DefaultMode)).Literal("}", lexer.Pop()).
			Rule("S").Is("ID").Or("open", gram.Many(gram.OneOf("text", gram.Seq("{", "S", "}"))), "close"),
		text: baseText + "%token open `r(#*)\"` push(raw) delimiter\n%token close `\"(#*)` in(raw) pop delimiter\n" +
			"%token text `[^\"{]+|\"` in(raw)\n%literal '{' in(raw) push(default)\n%literal '}' pop\n" +
			"S = ID | open (text | '{' S '}')* close",
		cases: map[string]string{
			`r##"a"#b"##`:       "open text text text close",
			`r#"{r"{x}"}"{y}"#`: "open { open { ID } close } text { ID } close",
			`r#"a"`:             "1:6: unexpected end of input",
		},
	},
	{
		name: "an inherited mode",
		builder: base().Literal("[", lexer.Push("list")).Literal("]", lexer.In("list"), lexer.Pop()).
			Token("ID", `[a-z][a-z+]*`, lexer.In("list")).Inherit("list", lexer.DefaultMode).
			Rule("S").Is(gram.Many(gram.OneOf("ID", "N", "+", gram.Seq("[", "S", "]")))),
		text: baseText + "%literal '[' push(list)\n%literal ']' in(list) pop\n%token ID `[a-z][a-z+]*` in(list)\n%inherit list default\n" +
			"S = (ID | N | '+' | '[' S ']')*",
		cases: map[string]string{"a+b [a+b 1+2 [c]] a+b": "ID + ID [ ID N + N [ ID ] ] ID + ID"},
	},
	{
		name:    "bytes",
		builder: gram.New().Bytes().Token("frame", `\xFF[\x80-\xBF]*`).Literal("\xFE").Rule("S").Is(gram.Many(gram.OneOf("frame", "\xFE"))),
		text:    "%bytes\n%token frame `\\xFF[\\x80-\\xBF]*`\n%literal \"\\xfe\"\nS = (frame | \"\\xfe\")*",
		cases: map[string]string{
			"\xFF\x80\x81":     "frame",
			"\xFF\xFE\xFF\xBF": "frame \xFE frame", // no byte order mark
			"\xFF\xC3\xBF":     "1:2: unexpected byte 0xC3 at offset 1",
		},
	},
	{
		name: "tabs and spaces",
		builder: base().Indentation("NL", "IN", "OUT").
			Rule("S").Is(gram.Some("ID", "NL", gram.Opt("IN", "S", "OUT"))),
		text: baseText + "%indentation NL IN OUT\nS = (ID NL (IN S OUT)?)+",
		cases: map[string]string{
			"a\n\tb\nc\n  d":        "ID NL IN ID NL OUT ID NL IN ID NL OUT",
			"a\n\tb\n\t  c\n\td":    "ID NL IN ID NL IN ID NL OUT ID NL OUT",
			"a\n\tb\n        c":     "3:1: the indentation mixes tabs and spaces",
			"a\n    b\n\tc\n    d":  "3:1: the indentation mixes tabs and spaces",
			"a\n    b\n  c":         "3:1: the indentation of 2 matches no enclosing block",
			"a\n  b\n \t \n\t\n  c": "ID NL IN ID NL ID NL OUT",
		},
	},
}

func tokenNames(tree *gram.Tree, err error) string {
	if err != nil {
		return err.Error()
	}
	var names []string
	for n := range tree.Root().Descendants() {
		if n.IsToken() {
			names = append(names, n.Name())
		}
	}
	return strings.Join(names, " ")
}

func (l *lexicon) check(t *testing.T, p gram.Parser, how string) {
	t.Helper()
	for src, want := range l.cases {
		tree, err := p.ParseString(src)
		got := tokenNames(tree, err)
		if err != nil {
			got = got[:min(len(got), len(want))]
		}
		assert.Equal(t, want, got, "%s on %q: %v", how, src, err)
	}
}

func TestDeclarationsInEveryParser(t *testing.T) {
	for _, l := range lexicons {
		t.Run(l.name, func(t *testing.T) {
			g := l.builder.MustBuild()
			for _, m := range everyMethod {
				p, err := m.build(g)
				if err != nil && (m.name == "lr0" || m.name == "opprec") {
					continue
				}
				require.NoError(t, err, m.name)
				l.check(t, p, m.name)
			}
		})
	}
}

func TestDeclarationsInEveryForm(t *testing.T) {
	for _, l := range lexicons {
		t.Run(l.name, func(t *testing.T) {
			g := l.builder.MustBuild()
			printed := must(notation.Format(g))
			for form, same := range map[string]*gram.Grammar{
				"text":        must(notation.Parse("text", l.text)),
				"printed":     must(notation.Parse("printed", printed)),
				"reformatted": must(notation.Parse("reformatted", must(notation.Reformat("text", l.text)))),
				"extended":    g.Extend().MustBuild(),
			} {
				assert.Equal(t, printed, must(notation.Format(same)), form)
				l.check(t, must(lr.New(same)), form)
			}
		})
	}
}

func TestDeclarationsInGeneratedSentences(t *testing.T) {
	for _, l := range lexicons {
		g := l.builder.MustBuild()
		sentences, err := must(gramtest.NewGenerator(g)).Cover()
		require.NoError(t, err, l.name)
		require.NotEmpty(t, sentences, l.name)
		p := must(lr.New(g))
		for _, s := range sentences {
			gramtest.Accepts(t, p, s.Text)
		}
	}
}

func scanAll(s gram.Scanner) (all []any) {
	for {
		token, err := s.Scan()
		if all = append(all, token, err); errors.Is(err, io.EOF) {
			return all
		}
	}
}

// Random splices of the inputs, mostly wrong, put each kind of text at a window's edge.
func TestDeclarationsReadAlikeFromAReader(t *testing.T) {
	r := testkit.Rand(1)
	for _, l := range lexicons {
		lex := must(lexer.New(l.builder.MustBuild()))
		all := strings.Join(slices.Sorted(maps.Keys(l.cases)), "\n")
		for range testkit.Size(2000) {
			var src string
			for range 3 {
				from := r.IntN(len(all))
				src += all[from:min(from+1+r.IntN(12), len(all))]
			}
			require.Equal(t, scanAll(lex.ScanString(src)), scanAll(lex.ScanReader(iotest.OneByteReader(strings.NewReader(src)))), "%s on %q", l.name, src)
		}
	}
}

func TestDeclarationsExtendAnANTLRGrammar(t *testing.T) {
	g := must(notation.Read("T.g4", `grammar T;
		s : ID ';' ;
		ID : [a-z]+ ;
		WS : [ \n]+ -> skip ;`)).Extend().
		Terminator(";", "ID", "float").
		Keywords("to").
		Token("float", `[0-9]+\.`, lexer.NotFollowedBy(`\.`)).Token("N", `[0-9]+`).
		Rule("s").Is("N", "..", "N", "to", "float", ";").
		MustBuild()
	l := lexicon{cases: map[string]string{"a\n": "ID ;", "0..9 to 3.": "N .. N to float ;"}}
	l.check(t, must(lr.New(g)), "extended")
	l.check(t, must(lr.New(must(notation.Parse("printed", must(notation.Format(g)))))), "printed")
}

func TestDialectsAddToDeclarations(t *testing.T) {
	g := base().Terminator(";", "ID").Literal("<", lexer.Push("in")).Literal(">", lexer.In("in"), lexer.Pop()).Inherit("in", lexer.DefaultMode).
		Rule("S").Is(gram.Many("E", ";")).Rule("E").Is("ID").Or("<", "E", ">").MustBuild()
	dialect := g.Extend().Terminator(";", ")").JoinLines("(", ")").Token("ID", `[A-Z]+`).Rule("E").Is("(", "E", ")").MustBuild()
	(&lexicon{cases: map[string]string{"(<(A\n)>)\nb": "( < ( ID ) > ) ; ID ;"}}).check(t, must(lr.New(dialect)), "dialect")
	(&lexicon{cases: map[string]string{"<a>;b": "< ID > ; ID ;", "<A>": `1:2: unexpected character "A"`}}).check(t, must(lr.New(g)), "base")
}

func TestDeclarationsExplainEachMistake(t *testing.T) {
	for want, b := range map[string]*gram.Builder{
		`the terminator is already ";"`:          base().Terminator(";").Terminator("."),
		"S is not a token":                       base().Terminator(";", "S"),
		"Indentation already supplies":           base().Terminator(";").Indentation("a", "b", "c"),
		"declare one with Terminator":            base().JoinLines("(", ")"),
		"takes brackets in pairs":                base().Terminator(";").JoinLines("(", ")", "("),
		`did you mean "default"?`:                base().Inherit("a", "defaultt"),
		"Inherit takes the name of a mode":       base().Inherit("a", "a"),
		`mode "a", which is never entered`:       base().Inherit("a", lexer.DefaultMode),
		"has a bad pattern for FollowedBy":       base().Token("x", `X`, lexer.FollowedBy(`(`)),
		"matches the empty string and so always": base().Token("x", `X`, lexer.NotFollowedBy(`a*`)),
		"has an anchor in FollowedBy":            base().Token("x", `X`, lexer.FollowedBy(`a$`)),
		"declare it first, so that the other":    base().Token("x", `[a-z]+`, lexer.FollowedBy(`\(`)),
		"has Delimiter but no group":             base().Token("x", `X`, lexer.Push(lexer.DefaultMode), lexer.Delimiter()),
		"nothing chooses one for its mode":       base().Token("x", `(X)`, lexer.Delimiter()),
		"give it Match, or remove Eager":         base().Token("x", `X`, lexer.Eager()),
		"unless the grammar declares Bytes":      base().Literal("\xFF"),
	} {
		g, err := b.Rule("S").Is("(", "ID", ")").Build()
		if err == nil {
			_, err = lr.New(g)
		}
		assert.ErrorContains(t, err, want)
	}
}
