package earley_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
)

var differences = gram.New().
	Token("number", `[0-9]+`).
	Rule("Expr").Is("Expr", "-", "Expr").Or("number").
	Collapse("Expr").
	MustBuild()

func ExampleParser_TreesString() {
	p, err := earley.New(differences)
	if err != nil {
		log.Fatal(err)
	}
	for tree, err := range p.TreesString("8-4-2") {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(tree)
	}
	// Output:
	// (Expr (Expr "8" "-" "4") "-" "2")
	// (Expr "8" "-" (Expr "4" "-" "2"))
}

func ExampleAmbiguityError() {
	p, err := earley.New(differences)
	if err != nil {
		log.Fatal(err)
	}
	_, err = p.ParseString("8-4-2")
	if e, ok := errors.AsType[*earley.AmbiguityError](err); ok {
		fmt.Println(e.Pos, e.Rule)
		fmt.Println(e.Readings[0].Text)
		fmt.Println(e.Readings[1].Text)
	}
	// Output:
	// 1:1 Expr
	// Expr[8 - 4] "-" Expr[2]
	// Expr[8] "-" Expr[4 - 2]
}

func ExampleNew() {
	palindromes := gram.New().Keywords("a", "b").
		Rule("P").Is("a", "P", "a").Or("b", "P", "b").Or(gram.Empty).
		MustBuild()
	p, err := earley.New(palindromes)
	if err != nil {
		log.Fatal(err)
	}
	var steps gram.Steps
	tree, err := p.ParseString("aa", gram.Trace(steps.Add))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(steps)
	fmt.Println(tree)
	// Output:
	// STACK   INPUT   ACTION
	// 0       aa $    predict P → • "a" P "a", 0
	// 1       a $     scan P → "a" • P "a", 0
	// 1       a $     complete P → "a" P • "a", 0
	// 1       a $     predict P → • "a" P "a", 1
	// 2       $       scan P → "a" P "a" •, 0
	// 2       $       scan P → "a" • P "a", 1
	// 2       $       complete P → "a" P • "a", 1
	// 2       $       accept
	// (P "a" (P) "a")
}
