package gram_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
)

func ExampleConflictError() {
	g := gram.New().
		Token("number", `[0-9]+`).
		Rule("Expr").
		Is("Expr", "+", "Expr").
		Or("Expr", "*", "Expr").
		Or("number").
		MustBuild()

	_, err := lr.New(g)
	if conflicts, ok := errors.AsType[*gram.ConflictError](err); ok {
		for _, group := range conflicts.Groups() {
			fmt.Println(group.Summary())
			fmt.Println(group.Cure())
		}
	}
	// Output:
	// Expr does not say how operators group before "+" or "*" (4 shift/reduce conflicts)
	// Give "+" and "*" precedence levels with Left, Right or NonAssoc, the loosest first, such as Left("+").Left("*"). Operators that bind alike share a level.
}

func ExampleConflict_Example() {
	g := gram.New().
		Keywords("if", "else", "go").
		Rule("Stmt").
		Is("if", "Stmt", gram.Opt("else", "Stmt")).
		Or("go").
		MustBuild()

	table, err := lr.NewTable(g)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range table.Conflicts() {
		if e, ok := c.Example(); ok {
			fmt.Println(c.Kind, c.Lookahead, e.Ambiguous)
			fmt.Println(e.Inputs[0][:e.Choice[0]], e.Inputs[0][e.Choice[0]:])
			fmt.Println(e.Derivations[0])
			fmt.Println(e.Derivations[1])
		}
	}
	// Output:
	// shift/reduce ["else"] true
	// ["if" "if" "go"] ["else" "go"]
	// (Stmt "if" (Stmt "if" (Stmt "go")) "else" (Stmt "go"))
	// (Stmt "if" (Stmt "if" (Stmt "go") "else" (Stmt "go")))
}
