package lr_test

import (
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
)

func ExampleNewTable() {
	g := gram.New().
		Token("number", `[0-9]+`).
		Rule("Sum").Is("Sum", "+", "number").Or("number").
		MustBuild()
	table, err := lr.NewTable(g, lr.LALR)
	if err != nil {
		log.Fatal(err)
	}
	for state := range table.NumStates() {
		fmt.Println("state", state)
		for _, item := range table.Items(state) {
			fmt.Println("  ", item)
		}
		for _, cell := range table.Cells(state) {
			fmt.Println("     on", cell.Terminal, cell.Action)
		}
	}
	// Output:
	// state 0
	//    Sum' → • Sum  {$end}
	//    Sum → • Sum "+" number  {$end, "+"}
	//    Sum → • number  {$end, "+"}
	//      on number shift 2
	// state 1
	//    Sum' → Sum •  {$end}
	//    Sum → Sum • "+" number  {$end, "+"}
	//      on "+" shift 3
	//      on $end accept
	// state 2
	//    Sum → number •  {$end, "+"}
	//      on "+" reduce Sum → number
	//      on $end reduce Sum → number
	// state 3
	//    Sum → Sum "+" • number  {$end, "+"}
	//      on number shift 4
	// state 4
	//    Sum → Sum "+" number •  {$end, "+"}
	//      on "+" reduce Sum → Sum "+" number
	//      on $end reduce Sum → Sum "+" number
}

func ExampleTable_Settlements() {
	g := gram.New().
		Token("n", `[0-9]+`).
		NonAssoc("<").Left("+").
		Rule("E").Is("E", "<", "E").Or("E", "+", "E").Or("n").
		MustBuild()
	table, err := lr.NewTable(g)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range table.Settlements() {
		fmt.Println(s)
	}
	// Output:
	// state 5, E → E "<" E before "<": reject, by associativity
	// state 5, E → E "<" E before "+": shift, by level
	// state 6, E → E "+" E before "<": reduce, by level
	// state 6, E → E "+" E before "+": reduce, by associativity
}

func ExampleWeakest() {
	g := gram.New().
		Token("name", `[a-z]+`).
		Rule("Stmt").Is("Place", "=", "Value").Or("Value").
		Rule("Place").Is("*", "Value").Or("name").
		Rule("Value").Is("Place").
		MustBuild()
	fmt.Println(lr.Weakest(g))
	// Output: LALR(1) <nil>
}
