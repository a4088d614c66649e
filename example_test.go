package gram_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
)

func parser(g *gram.Grammar) *lr.Parser {
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	return p
}

var assignments = gram.New().
	Token("name", `[a-z]+`).
	Token("number", `[0-9]+`).
	Skip(`\s+|#[^\r\n]*`).
	Sync(";").
	Rule("File").Is(gram.Many("Stmt")).
	Rule("Stmt").Is(gram.Field("to", "name"), "=", gram.Field("from", gram.List("Value", ",")), ";").
	Rule("Value").Is("number").Or("name").Or("(", "Value", ")").As("group").
	Collapse("Value").
	MustBuild()

func ExampleBuilder_Build() {
	_, err := gram.New().
		Token("number", `[0-9]+`).
		Rule("Sum").Is("nubmer", "+", "number").
		Build()
	_, mistake, _ := strings.Cut(err.Error(), ": ") // after the file and line
	fmt.Println(mistake)
	// Output:
	// unknown name "nubmer"; did you mean "number"? If not, declare it with Keywords if it is a keyword, or else with Token or Rule
}

func ExampleRender() {
	src := "a = 1 2;"
	_, err := parser(assignments).ParseString(src, gram.Filename("in"))
	fmt.Print(gram.Render(err, src))
	// Output:
	// in:1:7: unexpected number "2", expected "," or ";"
	//   1 | a = 1 2;
	//     |       ^
}

func Example() {
	g := gram.New().
		Token("number", `[0-9]+`).
		Skip(`\s+`).
		Left("+", "-").Left("*", "/"). // lowest first
		Rule("Expr").
		Is("Expr", gram.OneOf("+", "-", "*", "/"), "Expr").As("binary").
		Or("(", "Expr", ")").As("group").
		Or("number").
		Collapse("Expr").
		MustBuild()

	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	tree, _ := p.ParseString("1 + 2*3")
	fmt.Println(tree)

	_, err = p.ParseString("1 + )")
	fmt.Println(err)
	// Output:
	// (Expr:binary "1" "+" (Expr:binary "2" "*" "3"))
	// 1:5: unexpected ")", expected number or "("
}

func ExampleGrammar_First() {
	fmt.Println(assignments.Nullable("File"))
	fmt.Println(assignments.First("Value"))
	fmt.Println(assignments.Follow("Value"))
	// Output:
	// true
	// {"(", name, number}
	// {")", ",", ";"}
}

func ExampleGrammar_Lint() {
	g := gram.New().
		Keywords("yes", "no").
		Rule("Answer").Is("yes").
		Rule("Spare").Is("Answer").
		MustBuild()
	for _, w := range g.Lint() {
		fmt.Println(w.Msg)
	}
	// Output:
	// terminal "no" is in no rule, so it is an error wherever it stands
	// rule Spare is never reached from a start rule; use it, give it to Start, or remove it
}

func ExampleNode_Fields() {
	tree, err := parser(assignments).ParseString("a = 1, (b);")
	if err != nil {
		log.Fatal(err)
	}
	for stmt := range tree.Root().Children() {
		to, _ := stmt.Field("to")
		for from := range stmt.Fields("from") {
			fmt.Println(from.Pos(), to.Text(), "<-", from.Text())
		}
	}
	// Output:
	// 1:5 a <- 1
	// 1:8 a <- (b)
}

func ExampleNode_Leading() {
	tree, err := parser(assignments).ParseString("a = 1; # one\nb = 2; # two")
	if err != nil {
		log.Fatal(err)
	}
	for stmt := range tree.Root().Children() {
		fmt.Printf("%q %q\n", stmt.Leading(), stmt.Text())
	}
	fmt.Printf("%q\n", tree.Trailing())
	// Output:
	// "" "a = 1;"
	// " # one\n" "b = 2;"
	// " # two"
}

func ExampleRecover() {
	src := "a = (1;\nb = 2;"
	tree, err := parser(assignments).ParseString(src, gram.Recover(gram.Repair), gram.Filename("in"))
	fmt.Print(gram.Render(err, src))
	fmt.Println(tree)
	// Output:
	// in:1:7: unexpected ";", expected ")"; missing ")" for the "(" at 1:5
	//   1 | a = (1;
	//     |       ^
	//     = fix: insert ")"
	// (File (Stmt to="a" "=" from=(Value:group "(" "1" (missing ")")) ";") (Stmt to="b" "=" from="2" ";"))
}

func ExampleBuilder_Sync() {
	tree, err := parser(assignments).ParseString("a = = 1; b = 2;")
	fmt.Println(err)
	fmt.Println(tree)
	// Output:
	// 1:5: unexpected "=", expected name, number or "("
	// (File (Stmt to="a" "=" from=(error "=" "1") ";") (Stmt to="b" "=" from="2" ";"))
}

func ExampleBuilder_Mistake() {
	g := gram.New().
		Token("name", `[a-z]+`).Keywords("var").Skip(`\s+`).
		Rule("File").Is(gram.Many("Decl")).
		Rule("Decl").Is("var", "name", "End").
		Rule("End").Is(";").Or(gram.Empty).Mistake(`missing ";" after a declaration`).
		MustBuild()
	_, err := parser(g).ParseString("var a var b;")
	fmt.Println(err)
	// Output: 1:6: missing ";" after a declaration
}

func ExampleOnError() {
	equals, _ := assignments.Lookup("=")
	colonForEquals := gram.OnError(func(e *gram.SyntaxError) gram.Fix {
		if e.Found.Text != ":" || !e.Expected.Has("=") {
			return gram.Fix{} // leave it to the usual recovery
		}
		e.Msg = `write "=", not ":"`
		return gram.Fix{Delete: 1, Insert: []gram.Symbol{equals}}
	})
	_, err := parser(assignments).ParseString("a: 1;", colonForEquals)
	fmt.Println(err)
	// Output: 1:2: write "=", not ":"
}

func ExampleCompletion() {
	g := gram.New().
		Keywords("show", "all", "users", "units").Skip(`\s+`).
		Rule("Command").Is("show", gram.Opt("all"), gram.OneOf("users", "units")).
		MustBuild()
	c, err := parser(g).Complete("show u", len("show u"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Next.Names(), c.Start, c.End, c.Complete)
	// Output: [units users] 5 6 false
}

func ExampleTrace() {
	g := gram.New().Keywords("x").Rule("L").Is("L", ",", "x").Or("x").MustBuild()
	var steps gram.Steps
	if _, err := parser(g).ParseString("x,x", gram.Trace(steps.Add)); err != nil {
		log.Fatal(err)
	}
	fmt.Print(steps)
	// Output:
	// STACK           INPUT   ACTION
	// 0               x,x $   shift 2
	// 0 x 2           ,x $    reduce L → "x"
	// 0 L 1           ,x $    shift 3
	// 0 L 1 , 3       x $     shift 4
	// 0 L 1 , 3 x 4   $       reduce L → L "," "x"
	// 0 L 1           $       accept
}

func ExampleRecycle() {
	p := parser(assignments)
	var tree *gram.Tree
	for _, src := range []string{"a = 1;", "b = 2; c = 3;"} {
		var err error
		if tree, err = p.ParseString(src, gram.Recycle(tree)); err != nil {
			log.Fatal(err)
		}
		fmt.Println(tree.Root().Span())
	}
	// Output:
	// 0 6
	// 0 13
}
