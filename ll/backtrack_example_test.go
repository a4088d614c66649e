package ll_test

import (
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/ll"
)

func ExampleNewBacktracker() {
	g := gram.New().Keywords("a", "b", "c", "d").
		Rule("S").Is("c", "A", "d").
		Rule("A").Is("a").Or("a", "b").
		MustBuild()
	p, err := ll.NewBacktracker(g)
	if err != nil {
		log.Fatal(err)
	}
	var steps gram.Steps
	tree, err := p.ParseString("cabd", gram.Trace(steps.Add))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(steps)
	fmt.Println(tree)
	// Output:
	// STACK     INPUT    ACTION
	// $ S       cabd $   predict S → "c" A "d"
	// $ d A c   cabd $   match "c"
	// $ d A     abd $    predict A → "a"
	// $ d a     abd $    match "a"
	// $ d       bd $     backtrack
	// $ d A     abd $    predict A → "a" "b"
	// $ d b a   abd $    match "a"
	// $ d b     bd $     match "b"
	// $ d       d $      match "d"
	// $         $        accept
	// (S "c" (A "a" "b") "d")
}
