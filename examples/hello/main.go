// Hello parses a sum, and then one with a mistake in it.
package main

import (
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
)

var calc = gram.New().
	Token("number", `[0-9]+`).Skip(`\s+`).
	Left("+", "-").Left("*", "/"). // lowest first
	Rule("Expr").
	Is("Expr", gram.OneOf("+", "-", "*", "/"), "Expr").
	Or("(", "Expr", ")").
	Or("number").
	MustBuild()

func main() {
	p, err := lr.New(calc) // err explains any conflict, with an example
	if err != nil {
		log.Fatal(err)
	}
	tree, _ := p.ParseString("1 + 2*3")
	fmt.Println(tree)
	_, err = p.ParseString("1 + )")
	fmt.Println(err)
}
