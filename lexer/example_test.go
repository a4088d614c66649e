package lexer_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"strings"
	"text/scanner"

	"github.com/gram/gram"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
)

// parse prints the tree or the error for each input.
func parse(g *gram.Grammar, inputs ...string) {
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	for _, src := range inputs {
		if tree, err := p.ParseString(src); err != nil {
			fmt.Println(err)
		} else {
			fmt.Println(tree)
		}
	}
}

func ExampleNew() {
	g := gram.New().
		Token("name", `\pL+`).
		Keywords("let").
		Skip(`\s+`).
		Rule("Let").Is("let", "name", "=", "name").
		MustBuild()

	lex, err := lexer.New(g)
	if err != nil {
		log.Fatal(err)
	}
	s := lex.ScanString("let letter = “é", gram.Filename("in"))
	for {
		token, err := s.Scan()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			fmt.Println(err) // scanning can go on after a *gram.SyntaxError
			continue
		}
		fmt.Println(token.Pos, token.Kind, token.Text)
	}
	// Output:
	// in:1:1 "let" let
	// in:1:5 name letter
	// in:1:12 "=" =
	// in:1:14: unexpected character "“": U+201C is a curly quote; use a straight one
	// in:1:15 name é
}

func ExampleQuoted() {
	g := gram.New().
		Token("string", `"`, lexer.Quoted(`"`, '\\')).
		Skip(`--`, lexer.LineComment()).
		Skip(`\{-`, lexer.NestedComment("-}")).
		Skip(`\s+`).
		Rule("Strings").Is(gram.Many("string")).
		MustBuild()

	parse(g, `"a" {- {- b -} -} "c" -- d`, `"a" {- b`)
	// Output:
	// (Strings "\"a\"" "\"c\"")
	// 1:5: comment is not closed: expected "-}" before the end of the input
}

func ExampleMatch() {
	longString := lexer.Match(func(opener, rest string) (int, bool) {
		closer := strings.ReplaceAll(opener, "[", "]")
		i := strings.Index(rest, closer)
		return i + len(closer), i >= 0
	})
	g := gram.New().
		Token("string", `\[=*\[`, longString).
		Rule("Value").Is("string").
		MustBuild()

	parse(g, `[=[a[b[c]]]=]`, `[==[a]=]`)
	// Output:
	// (Value "[=[a[b[c]]]=]")
	// 1:1: string is not closed before the end of the input
}

func ExampleSoft() {
	g := gram.New().
		Token("name", `[A-Za-z]+`, lexer.Display("a name")).
		Literal("set", lexer.Soft(), lexer.IgnoreCase()).
		Skip(`\s+`).
		Rule("Set").Is("set", "name", "=", "name").
		MustBuild()

	parse(g, "SET set = Set", "set =")
	// Output:
	// (Set "SET" "set" "=" "Set")
	// 1:5: unexpected "=", expected a name
}

func ExamplePush() {
	g := gram.New().
		Token("name", `[a-z]+`).
		Literal(`"`, lexer.Push("string")).
		Literal("}", lexer.Pop()).
		Token("text", `[^"$]+`, lexer.In("string")).
		Literal("${", lexer.In("string"), lexer.Push(lexer.DefaultMode)).
		Literal(`"`, lexer.In("string"), lexer.Pop()).
		Skip(`\s+`).
		Rule("Value").Is("name").Or(`"`, gram.Many(gram.OneOf("text", gram.Seq("${", "Value", "}"))), `"`).
		MustBuild()

	parse(g, `"hi ${ who }!"`)
	// Output:
	// (Value "\"" "hi " "${" (Value "who") "}" "!" "\"")
}

func ExampleIn() {
	code := lexer.In("code")
	b := gram.New().
		Token("text", `[^{]+|\{`).
		Literal("{{", lexer.Push("code")).
		Literal("}}", code, lexer.Pop()).
		Token("name", `[a-z]+`, code).
		Skip(`\s+`, code).
		Rule("Page").Is(gram.Many("Part")).
		Rule("Part").Is("text").
		Or("{{", gram.List("name", "|"), "}}").
		Or("{{", "if", "name", "}}", gram.Many("Part"), "{{", "end", "}}")
	for _, text := range []string{"|", "if", "end"} {
		b.Literal(text, code)
	}

	parse(b.MustBuild(), "{{ if x }}if{{ end }}")
	// Output:
	// (Page (Part "{{" "if" "x" "}}" (Part "if") "{{" "end" "}}"))
}

func ExampleContextual() {
	g := gram.New().
		Token("name", `[a-z]+`).
		Token("regex", `/[^/\n]+/`, lexer.Contextual()).
		Skip(`\s+`).
		Rule("Quotient").Is(gram.List(gram.OneOf("name", "regex"), "/")).
		MustBuild()

	parse(g, "a /b/ c", "a / /b/")
	// Output:
	// (Quotient "a" "/" "b" "/" "c")
	// (Quotient "a" "/" "/b/")
}

func Example_indentation() {
	g := gram.New().
		Indentation("NEWLINE", "INDENT", "DEDENT").
		Token("name", `[a-z]+`).
		Skip(`#`, lexer.LineComment()).
		Skip(`\\(\r\n?|\n)`).
		Rule("Block").Is(gram.Some("Item")).
		Rule("Item").Is("name", "NEWLINE", gram.Opt("INDENT", "Block", "DEDENT")).
		MustBuild()

	parse(g, "a\n  b # comment\nc", "a\n    b\n  c")
	// Output:
	// (Block (Item "a" "\n" <INDENT> (Block (Item "b" "\n")) <DEDENT>) (Item "c" <NEWLINE>))
	// 3:1: the indentation of 2 matches no enclosing block; the nearest are at 0 and 4
}

// semicolons ends with a semicolon each line whose last token is a name.
type semicolons struct {
	gram.Scanner
	name, semicolon gram.Symbol

	last, next gram.Token
	err        error // goes with next
	held       bool  // next has been read, but not returned
}

func (s *semicolons) Scan() (gram.Token, error) {
	if !s.held {
		s.next, s.err = s.Scanner.Scan()
		s.held = s.last.Kind == s.name && (errors.Is(s.err, io.EOF) || s.next.Pos.Line > s.last.Pos.Line)
		if s.held {
			return gram.Token{Kind: s.semicolon, Pos: s.last.Pos}, nil
		}
	}
	s.last, s.held = s.next, false
	return s.next, s.err
}

func Example_filter() {
	g := gram.New().
		Token("name", `[a-z]+`).
		Skip(`\s+`).
		Rule("File").Is(gram.Many("Sum", ";")).
		Rule("Sum").Is(gram.List("name", "+")).
		MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}

	name, _ := g.Lookup("name")
	semicolon, _ := g.Lookup(";")
	tree, err := p.ParseString("a +\n b\nc; d", gram.Filter(func(s gram.Scanner) gram.Scanner {
		return &semicolons{Scanner: s, name: name, semicolon: semicolon}
	}))
	if err != nil {
		log.Fatal(err)
	}
	for n := range tree.Root().Children() {
		fmt.Printf("%s %q\n", n.Name(), n.Text())
	}
	// Output:
	// Sum "a +\n b"
	// ; ""
	// Sum "c"
	// ; ";"
	// Sum "d"
	// ; ""
}

func ExampleTextScanner() {
	g := gram.New().
		Terminals("name", "number").
		Keywords("if").
		Rule("Test").Is("if", "name", "<=", "number").
		MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}

	source := new(scanner.Scanner).Init(strings.NewReader("if x <= 1e3 // Go's tokens"))
	s, err := lexer.TextScanner(g, source, map[rune]string{scanner.Ident: "name", scanner.Int: "number", scanner.Float: "number"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Parse(s))
	// Output:
	// (Test "if" "x" "<=" "1e3") <nil>
}
