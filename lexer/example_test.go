package lexer_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"strconv"
	"strings"
	"text/scanner"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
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

// lineDirectives makes the line after "#40" line 40.
type lineDirectives struct {
	gram.Scanner
	shift int
}

func (s *lineDirectives) Scan() (gram.Token, error) {
	t, err := s.Scanner.Scan()
	for ; err == nil && t.Kind.Name() == "directive"; t, err = s.Scanner.Scan() {
		line, _ := strconv.Atoi(t.Text[1:])
		s.shift = line - (t.Pos.Line + 1)
	}
	t.Pos.Line += s.shift
	return t, err
}

func Example_filter() {
	g := gram.New().
		Token("name", `[a-z]+`).
		Token("directive", `#[0-9]{1,9}`).
		Skip(`\s+`).
		Rule("File").Is(gram.Many("name")).
		MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}

	tree, err := p.ParseString("a\n#40\nb", gram.Filter(func(s gram.Scanner) gram.Scanner {
		return &lineDirectives{Scanner: s}
	}))
	if err != nil {
		log.Fatal(err)
	}
	for n := range tree.Root().Children() {
		fmt.Println(n.Pos(), n.Text())
	}
	// Output:
	// 1:1 a
	// 40:1 b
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

func Example() {
	g := gram.New().
		Token("name", `[a-z]+`).
		Token("string", `"`, lexer.Quoted(`"`, '\\')).
		Token("string", `'`, lexer.Quoted(`'`, 0)).
		Skip(`#`, lexer.LineComment()).
		Terminator(";", "string").
		Rule("File").Is(gram.Many("name", "=", "string", ";")).
		MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.ParseString("a = 'x' # note\nb = 'y'; c = 'z'"))
	// Output: (File "a" "=" "'x'" <;> "b" "=" "'y'" ";" "c" "=" "'z'" <;>) <nil>
}

func Example_terminator() {
	g := gram.New().
		Token("name", `[a-z]+`).
		Terminator("newline", "name", ")").
		JoinLines("(", ")").
		Rule("File").Is(gram.Many("Sum", "newline")).
		Rule("Sum").Is(gram.List(gram.OneOf("name", gram.Seq("(", "Sum", ")")), "+")).
		MustBuild()
	parse(g, "a +\n b\n(c\n + d)", "a\n+ b")
	// Output:
	// (File (Sum "a" "+" "b") <newline> (Sum "(" (Sum "c" "+" "d") ")") <newline>)
	// 2:1: unexpected "+", expected name, "(" or end of input
}

func ExampleNotFollowedBy() {
	g := gram.New().
		Token("float", `[0-9]+\.[0-9]*`, lexer.NotFollowedBy(`\.`)).
		Token("int", `[0-9]+`).
		Rule("Value").Is("float").Or("int", "..", "int").
		MustBuild()
	parse(g, "3.", "0..9")
	// Output:
	// (Value "3.")
	// (Value "0" ".." "9")
}

func ExampleDelimiter() {
	g := gram.New().
		Token("name", `[a-z]+`).
		Token("open", `<<([A-Z]+)\r?\n`, lexer.Push("heredoc"), lexer.Delimiter()).
		Token("close", `(?m)^([A-Z]+)`, lexer.In("heredoc"), lexer.Pop(), lexer.Delimiter(), lexer.NotFollowedBy(`[^\r\n]`)).
		Token("text", `[^$\r\n]+|[$\r\n]`, lexer.In("heredoc")).
		Literal("${", lexer.In("heredoc"), lexer.Push(lexer.DefaultMode)).
		Literal("}", lexer.Pop()).
		Rule("Value").Is("name").Or("open", gram.Many(gram.OneOf("text", gram.Seq("${", "Value", "}"))), "close").
		MustBuild()
	parse(g, "<<END\nENDS ${x}\nEND")
	// Output: (Value "<<END\n" "ENDS " "${" (Value "x") "}" "\n" "END")
}

func Example_inherit() {
	g := gram.New().
		Token("name", `[a-z]+`).
		Skip(`\s+`).
		Literal("[", lexer.Push("index")).
		Inherit("index", lexer.DefaultMode).
		Literal("end", lexer.In("index")).
		Literal("]", lexer.In("index"), lexer.Pop()).
		Rule("Value").Is(gram.List(gram.OneOf("name", "end"), "-"), gram.Opt("[", "Value", "]")).
		MustBuild()
	parse(g, "a[end - b]")
	// Output: (Value "a" "[" (Value "end" "-" "b") "]")
}

func ExampleEager() {
	counted := lexer.Match(func(opener, rest string) (int, bool) {
		n := int(opener[1])
		return n, n <= len(rest)
	})
	g := gram.New().
		Bytes().
		Token("frame", `\xFF[\x00-\xFF]`, counted, lexer.Eager()).
		Rule("Stream").Is(gram.Many("frame")).
		MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	conn := strings.NewReader("\xFF\x02hi\xFF\x01\xFF")

	server := eval.MustNew[struct{}](g, eval.On("frame", func(frame []byte) (struct{}, error) {
		fmt.Printf("%q\n", frame[2:])
		return struct{}{}, nil
	}))
	_, err = server.ParseReader(p, conn)
	fmt.Println(err)
	// Output:
	// "hi"
	// "\xff"
	// <nil>
}
