package transform_test

import (
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/transform"
)

// show prints the result of a transform.
func show(g *gram.Grammar, err error) {
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(g)
}

func ExampleToLL() {
	calc := gram.New().
		Token("number", `[0-9]+`).
		Left("+").Left("/").
		Rule("E").Is("E", "+", "E").Or("E", "/", "E").Or("number").
		MustBuild()

	g, err := transform.ToLL(calc)
	if err != nil {
		log.Fatal(err)
	}
	p, err := ll.New(g)
	if err != nil {
		log.Fatal(err)
	}
	tree, err := p.ParseString("8/4/2")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(g)
	fmt.Println(tree)
	// Output:
	// E → E1 E'
	// E' → "+" E1 E' | ε
	// E1 → E2 E1'
	// E1' → "/" E2 E1' | ε
	// E2 → number
	// (E (E (E "8") "/" (E "4")) "/" (E "2"))
}

func ExampleDetach() {
	g := gram.New().Token("number", `[0-9]+`).Rule("E").Is("E", "/", "number").Or("number").MustBuild()
	g, err := transform.RemoveLeftRecursion(g)
	if err != nil {
		log.Fatal(err)
	}
	if g, err = transform.Detach(g); err != nil {
		log.Fatal(err)
	}
	p, err := ll.New(g)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.ParseString("8/4/2"))
	// Output:
	// (E "8" (E' "/" "4" (E' "/" "2" (E')))) <nil>
}

func ExampleRemoveUseless() {
	show(transform.RemoveUseless(gram.New().
		Rule("S").Is("!").Or("Endless", "Stranded").
		Rule("Endless").Is("Endless", "+").
		Rule("Stranded").Is("?").
		MustBuild()))
	// Output:
	// S → "!"
}

func ExampleRemoveEmpty() {
	show(transform.RemoveEmpty(gram.New().
		Rule("S").Is("(", "S", ")").Or(gram.Empty).
		MustBuild()))
	// Output:
	// S → S1 | ε
	// S1 → "(" S1 ")" | "(" ")"
}

func ExampleRemoveUnits() {
	show(transform.RemoveUnits(gram.New().Keywords("x").
		Rule("E").Is("E", "+", "T").Or("T").
		Rule("T").Is("(", "E", ")").Or("x").
		MustBuild()))
	// Output:
	// E → E "+" T | "(" E ")" | "x"
	// T → "(" E ")" | "x"
}

func ExampleRemoveCycles() {
	show(transform.RemoveCycles(gram.New().Keywords("a", "b").
		Rule("A").Is("A", "B").Or("a").
		Rule("B").Is("b").Or(gram.Empty).
		MustBuild()))
	// Output:
	// A → A B1 | "a"
	// B1 → "b"
}

func ExampleRemoveLeftRecursion() {
	show(transform.RemoveLeftRecursion(gram.New().Keywords("x").
		Rule("E").Is("E", "+", "T").Or("T").
		Rule("T").Is("(", gram.Opt("E"), ")").Or("x").
		MustBuild()))
	// Output:
	// E → T E'
	// E' → "+" T E' | ε
	// T → "(" Opt(E) ")" | "x"
}

func ExampleLeftFactor() {
	show(transform.LeftFactor(gram.New().Keywords("if", "e", "then", "else", "other").Greedy("else").
		Rule("S").Is("if", "e", "then", "S", "else", "S").Or("if", "e", "then", "S").Or("other").
		MustBuild()))
	// Output:
	// S → "if" "e" "then" S S' | "other"
	// S' → "else" S | ε
}

func ExampleSubstitute() {
	g := gram.New().Keywords("x").
		Rule("S").Is("Call").Or("x", "=", "x").
		Rule("Call").Is("x", "(", ")").
		MustBuild()
	show(transform.Substitute(g, "Call"))
	// Output:
	// S → "x" "(" ")" | "x" "=" "x"
}

func ExampleExpandPrecedence() {
	show(transform.ExpandPrecedence(gram.New().Keywords("x").
		Left("+").Left("*").Right("-").Right("^").
		Rule("E").Is("E", gram.OneOf("+", "*", "^"), "E").Or("-", "E").Or("(", "E", ")").Or("x").
		MustBuild()))
	// Output:
	// E → E "+" E1 | E1
	// E1 → E1 "*" E2 | E2
	// E2 → E3 "^" E2 | "-" E2 | E3
	// E3 → "(" E ")" | "x"
}

func ExampleRemoveDanglingElse() {
	g := gram.New().Keywords("if", "else", "other").
		Rule("S").Is("if", "S").Or("if", "S", "else", "S").Or("other").
		MustBuild()
	show(transform.RemoveDanglingElse(g, "else"))
	// Output:
	// S → MatchedS | OpenS
	// MatchedS → "if" MatchedS "else" MatchedS | "other"
	// OpenS → "if" S | "if" MatchedS "else" OpenS
}

func ExampleToChomsky() {
	show(transform.ToChomsky(gram.New().Keywords("a", "b").
		Rule("S").Is("a", "S", "b").Or("a", "b").
		MustBuild()))
	// Output:
	// S → T_a S' | T_a T_b
	// S' → S T_b
	// T_a → "a"
	// T_b → "b"
}

func ExampleToGreibach() {
	show(transform.ToGreibach(gram.New().Keywords("x").
		Rule("E").Is("E", "+", "T").Or("T").
		Rule("T").Is("x").
		MustBuild()))
	// Output:
	// E → "x" E' | "x"
	// E' → "+" T E' | "+" T
	// T → "x"
}
