package docs_test

import (
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
)

func Example_limit() {
	g := gram.New().Rule("S").Is("(", gram.Opt("S"), ")").MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	_, err = p.ParseString(strings.Repeat("(", 1000), gram.MaxDepth(100))
	fmt.Println(errors.Is(err, gram.ErrLimit))
	// Output: true
}

func Example_repair() {
	g := gram.New().
		Token("name", `[a-z]+`).Token("number", `[0-9]+`).Skip(`\s+`).
		Rule("File").Is(gram.Many("name", "=", "Value", ";")).
		Rule("Value").Is("number").Or("(", "Value", ")").
		MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	src := "a = (1;\nb = 2;"
	_, err = p.ParseString(src, gram.Recover(gram.Repair), gram.Filename("in"))
	fmt.Print(gram.Render(err, src))
	// Output:
	// in:1:7: unexpected ";", expected ")"; missing ")" for the "(" at 1:5
	//   1 | a = (1;
	//     |       ^
	//     = fix: insert ")"
}

func Example_complete() {
	g := gram.New().Keywords("show", "users", "units", "tables").Skip(" ").
		Rule("Command").Is("show", gram.OneOf("users", "units", "tables")).
		MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	c, err := p.Complete("show u", len("show u"))
	fmt.Println(c.Next, c.Start, c.End, c.Complete, err)
	// Output:
	// {"units", "users"} 5 6 false <nil>
}

func Example_tree() {
	g := gram.New().Token("name", `[a-z]+`).Skip(`\s+`).
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is(gram.Field("to", "name"), "=", gram.Field("from", gram.List("name", ",")), ";").
		MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	tree, err := p.ParseString("a = b, c;")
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
	// 1:5 a <- b
	// 1:8 a <- c
}
