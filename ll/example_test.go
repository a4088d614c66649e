package ll_test

import (
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/ll"
)

var lists = gram.New().
	Token("name", `[a-z]+`).Skip(`\s+`).
	Rule("Item").Is("name").Or("name", "=", "Item").Or("[", gram.Many("Item"), "]").
	MustBuild()

func ExampleNew() {
	p, err := ll.New(lists, ll.Lookahead(2)) // one token cannot tell "a" from "a = b"
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.ParseString("[a b = c]"))
	// Output: (Item "[" (Item "a") (Item "b" "=" (Item "c")) "]") <nil>
}

func ExampleNewTable() {
	table, err := ll.NewTable(lists)
	if err != nil {
		log.Fatal(err)
	}
	for cell := range table.Cells() {
		fmt.Println(cell.Rule, cell.Lookahead, cell.Productions)
	}
	fmt.Println(table.Conflicts()[0].Kind == gram.FirstFirst)
	// Output:
	// Item [name] [Item → name Item → name "=" Item]
	// Item ["["] [Item → "[" Many(Item) "]"]
	// Many(Item) [name] [Many(Item) → Item Many(Item)]
	// Many(Item) ["["] [Many(Item) → Item Many(Item)]
	// Many(Item) ["]"] [Many(Item) → ε]
	// true
}
