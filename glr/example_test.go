package glr_test

import (
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
)

// Only the token after the ")" tells parameters from a tuple.
func Example() {
	g := gram.New().Token("name", `[a-z]+`).Skip(` +`).
		Rule("Expr").
		Is("(", gram.List("Param", ","), ")", "=>", "Expr").As("lambda").
		Or("(", gram.List("Expr", ","), ")").As("tuple").
		Or("name").
		Rule("Param").Is("name").
		MustBuild()
	p, err := glr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.ParseString("(a, b)"))
	fmt.Println(p.ParseString("(a, b) => a"))
	// Output:
	// (Expr:tuple "(" (Expr "a") "," (Expr "b") ")") <nil>
	// (Expr:lambda "(" (Param "a") "," (Param "b") ")" "=>" (Expr "a")) <nil>
}

// In C, "a * b;" is a declaration if it can be one.
func Example_prefer() {
	g := gram.New().Token("name", `[a-z]+`).Skip(` +`).
		Rule("Stmt").Is("Product", ";").Or("Decl", ";").Prefer().
		Rule("Product").Is(gram.List("name", "*")).
		Rule("Decl").Is("name", gram.Many("*"), "name").
		MustBuild()
	p, err := glr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.ParseString("a * b;"))
	fmt.Println(p.ParseString("a * b * c;"))
	// Output:
	// (Stmt (Decl "a" "*" "b") ";") <nil>
	// (Stmt (Product "a" "*" "b" "*" "c") ";") <nil>
}

func ExampleParser_TreesString() {
	g := gram.New().Token("n", `[0-9]+`).Rule("E").Is("E", "-", "E").Or("n").Collapse("E").MustBuild()
	p, err := glr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	for tree, err := range p.TreesString("8-4-2") {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(tree)
	}
	// Unordered output:
	// (E (E "8" "-" "4") "-" "2")
	// (E "8" "-" (E "4" "-" "2"))
}
