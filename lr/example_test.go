package lr_test

import (
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
)

// In a search query, terms that stand side by side must all match. The tokens that
// can start a term take the place of that operator among the levels.
func ExampleNew() {
	query := gram.New().
		Token("word", `[a-z]+`).Keywords("OR").Skip(`\s+`).
		Left("OR").Left("word", "(").
		Rule("Query").
		Is("Query", "OR", "Query").As("or").
		Or("Query", "Query").Prec("word").As("and").
		Or("(", "Query", ")").
		Or("word").
		Collapse("Query").
		MustBuild()

	p, err := lr.New(query)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.ParseString("red fox OR dog"))
	// Output: (Query:or (Query:and "red" "fox") "OR" "dog") <nil>
}

func ExampleAllowConflicts() {
	g := gram.New().Keywords("if", "else", "go").Skip(" ").
		Rule("S").Is("if", "S").Or("if", "S", "else", "S").Or("go").
		MustBuild()

	p, err := lr.New(g, lr.AllowConflicts(1, 0))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.ParseString("if if go else go"))
	// Output: (S "if" (S "if" (S "go") "else" (S "go"))) <nil>
}
