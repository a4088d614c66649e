package docs_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"strings"
	"time"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// The code of recipes.md.

func mustLR(g *gram.Grammar) *lr.Parser {
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	return p
}

func Example_recipeOperators() {
	p := mustLR(notation.MustParse("math.gram", `
		%token n "[0-9]+"
		%nonassoc "<"
		%left "-"
		%left "*"
		%precedence neg
		%right "^"
		%collapse E
		E = E ("<" | "-" | "*" | "^") E | "-" E %prec neg | n`))
	for _, src := range []string{"-1*2", "-1^2", "2^-3", "1<2<3"} {
		fmt.Println(p.ParseString(src))
	}
	// Output:
	// (E (E "-" "1") "*" "2") <nil>
	// (E "-" (E "1" "^" "2")) <nil>
	// (E "2" "^" (E "-" "3")) <nil>
	// () 1:4: unexpected "<", expected "-", "*", "^" or end of input
}

func Example_recipeRanges() {
	p := mustLR(notation.MustParse("range.gram", `
		%token float "[0-9]+[.][0-9]*" notfollowedby("[.]")
		%token int "[0-9]+"
		%nonassoc ".."
		%left "+"
		%collapse E
		E = E ".." E | E ".." | ".." E | E "+" E | int | float`))
	for _, src := range []string{"0..9+1", "1+2..", "..3."} {
		fmt.Println(p.ParseString(src))
	}
	// Output:
	// (E "0" ".." (E "9" "+" "1")) <nil>
	// (E (E "1" "+" "2") "..") <nil>
	// (E ".." "3.") <nil>
}

func Example_recipeStarts() {
	p := mustLR(notation.MustParse("sums.gram", `
		%token name "[a-z]+"
		%token n "[0-9]+"
		%start File Sum
		File = (name "=" Sum ";")*
		Sum  = %list(n, "+")`))
	fmt.Println(p.ParseString("a=1+2;"))
	fmt.Println(p.ParseString("1+2", gram.From("Sum")))
	// Output:
	// (File "a" "=" (Sum "1" "+" "2") ";") <nil>
	// (Sum "1" "+" "2") <nil>
}

func Example_recipeBraces() {
	p := mustLR(notation.MustParse("strings.gram", `
		%token name "[a-z]+"
		%literal "{" push(default)
		%literal "}" pop
		%literal '"' push(string)
		%token text '[^"#]+|#' in(string)
		%literal "#{" in(string) push(default)
		%literal '"' in(string) pop
		%collapse Value
		Value  = name | Map | String
		Map    = "{" name ":" Value "}"
		String = '"' (text | "#{" Value "}")* '"'`))
	fmt.Println(p.ParseString(`"a#{{k:"}"}}b"`))
	// Output:
	// (Value (String "\"" "a" "#{" (Map "{" "k" ":" (String "\"" "}" "\"") "}") "}" "b" "\"")) <nil>
}

func Example_recipeHeredoc() {
	body := lexer.Match(func(opener, rest string) (int, bool) {
		closer, n := strings.Trim(opener, "<\r\n"), 0
		for line := range strings.Lines(rest) {
			if strings.TrimRight(line, "\r\n") == closer {
				return n + len(closer), true
			}
			n += len(line)
		}
		return 0, false
	})
	p := mustLR(gram.New().
		Token("heredoc", `<<[A-Z]+\r?\n`, body).
		Token("name", `[a-z]+`).
		Skip(`\s+`).
		Rule("File").Is(gram.Many(gram.OneOf("heredoc", "name"))).
		MustBuild())
	fmt.Println(p.ParseString("<<Z\nZZ\n$5 Z\nZ\nx"))
	fmt.Println(p.ParseString("<<Z\nZZ\n"))
	// Output:
	// (File "<<Z\nZZ\n$5 Z\nZ" "x") <nil>
	// () 1:1: heredoc is not closed before the end of the input
}

func Example_recipeFlags() {
	p := mustLR(notation.MustParse("shell.gram", `
		%token name "[a-z]+"
		%token flag "-[a-z]+" contextual
		%terminator ";" name
		File   = ((Option | Minus) ";")*
		Option = flag name
		Minus  = name "-" name`))
	fmt.Println(p.ParseString("a -b\n-v c"))
	// Output:
	// (File (Minus "a" "-" "b") <;> (Option "-v" "c") <;>) <nil>
}

// includes replaces each token "@file" by the tokens of that file.
type includes struct {
	lex   *lexer.Lexer
	files map[string]string
	open  []gram.Scanner // the input, and then each file that is being included
}

func (s *includes) Scan() (gram.Token, error) {
	for {
		last := len(s.open) - 1
		t, err := s.open[last].Scan()
		if errors.Is(err, io.EOF) && last > 0 {
			s.open = s.open[:last]
			continue
		}
		if err != nil || t.Kind.Name() != "include" {
			return t, err
		}
		name := t.Text[1:]
		src, ok := s.files[name]
		if !ok {
			return t, fmt.Errorf("%v: there is no file %q", t.Pos, name)
		}
		if last == 20 {
			return t, fmt.Errorf("%v: includes nest too deeply; does %q include itself?", t.Pos, name)
		}
		s.open = append(s.open, s.lex.ScanString(src, gram.Filename(name)))
	}
}

func Example_recipeIncludes() {
	g := notation.MustParse("includes.gram", `
		%token name "[a-z]+"
		%token include "@[a-z]+"
		%skip "[ \n]+"
		File = (name ";")*`)
	lex, err := lexer.New(g)
	if err != nil {
		log.Fatal(err)
	}
	files := map[string]string{"good": "b;", "bad": "b;\nc d;", "loop": "@loop"}
	include := gram.Filter(func(input gram.Scanner) gram.Scanner {
		return &includes{lex: lex, files: files, open: []gram.Scanner{input}}
	})
	p := mustLR(g)
	for _, src := range []string{"a; @good c;", "@bad", "@loop", "@lost"} {
		fmt.Println(p.ParseString(src, include, gram.Filename("main")))
	}
	// Output:
	// (File "a" ";" "b" ";" "c" ";") <nil>
	// () bad:2:3: unexpected name "d", expected ";"
	// () loop:1:1: includes nest too deeply; does "loop" include itself?
	// () main:1:1: there is no file "lost"
}

func Example_recipeEscapes() {
	g := notation.MustParse("paths.gram", `
		%token string '"' quoted('"', "^")
		%skip " +"
		Paths = string*`)
	escapes := strings.NewReplacer(`^^`, `^`, `^"`, `"`)
	paths := eval.MustNewDecoder[[]string](g, eval.Unquote("string", func(text string) (string, error) {
		return escapes.Replace(text[1 : len(text)-1]), nil
	}))
	fmt.Println(paths.ParseString(mustLR(g), `"C:\new" "a^"b^^"`))
	// Output:
	// [C:\new a"b^] <nil>
}

func Example_recipeAllErrors() {
	g := notation.MustParse("levels.gram", `
		%token name "[a-z]+"
		%token number "[0-9]+"
		%skip "[ \n]+"
		File = (key:name "=" level:number ";")*`)
	type Setting struct {
		Key   string
		Level uint8
	}
	src := "a = 1;\nb 2;\nc = 300;\nd = 4;"
	settings, err := eval.MustNewDecoder[[]Setting](g).ParseString(mustLR(g), src, gram.Recover(gram.Repair))
	fmt.Println(settings)
	fmt.Print(gram.Render(err, src))
	// Output:
	// [{a 1} {b 2} {c 0} {d 4}]
	// 2:3: unexpected number "2", expected "="
	//   2 | b 2;
	//     |   ^
	//     = fix: insert "="
	// 3:5: field Setting.Level: "300" overflows uint8
	//   3 | c = 300;
	//     |     ^
}

func Example_recipePrompt() {
	p := mustLR(notation.MustParse("prompt.gram", `
		%token name "[a-z]+"
		%skip " +"
		Command = "show" "all"? ("users" | "units") ("by" name)?`))
	for _, line := range []string{"show ", "show u", "show users "} {
		c, err := p.Complete(line, len(line))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%q + %v, complete: %v\n", line[:c.Start], c.Next.Names(), c.Complete)
	}
	// Output:
	// "show " + [all units users], complete: false
	// "show " + [units users], complete: false
	// "show users " + [by], complete: true
}

func Example_recipeUntrusted() {
	p := mustLR(notation.MustParse("lists.gram", `List = "[" List* "]"`))
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	src := strings.Repeat("[", 5000)
	_, err := p.ParseString(src, gram.MaxDepth(1000), gram.MaxTokens(100_000), gram.Context(ctx))
	fmt.Println(errors.Is(err, gram.ErrLimit))
	// Output: true
}
