package notation_test

import (
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

func ExampleParse() {
	g, err := notation.Parse("sum.gram", `
		%token number "[0-9]+"
		%skip " +"
		Sum = number ("+" number)*
	`)
	if err != nil {
		log.Fatal(err)
	}
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.ParseString("1 + 2"))
	// Output: (Sum "1" "+" "2") <nil>
}

func ExampleParse_textbook() {
	g := notation.MustParse("textbook.gram", `
		E  → T E'
		E' → + T E' | ε
		T  → ( E ) | id
	`)
	fmt.Println(g.First("E"), g.Follow("T"))
	// Output: {"(", "id"} {$end, ")", "+"}
}

func ExampleParse_mistakes() {
	_, err := notation.Parse("list.gram", `List = "[" Itme* "]"
Item = "x"`)
	fmt.Println(err)
	// Output: list.gram:1:12: unknown name Itme; did you mean Item? If not, add a rule or a %token for it, or put it in quotes if it is a keyword
}

func ExampleParseYacc() {
	var allowed lr.Option
	g, err := notation.ParseYacc("if.y", `
		%token IF ELSE OTHER
		%expect 1
		%%
		stmt: IF stmt { $$ = when($2); } | IF stmt ELSE stmt | OTHER ;
	`, notation.OnExpect(func(sr, rr int) { allowed = lr.AllowConflicts(sr, rr) }))
	if err != nil {
		log.Fatal(err)
	}
	_, err = lr.New(g, allowed)
	fmt.Print(g)
	fmt.Println(err)
	// Output:
	// stmt → IF stmt | IF stmt ELSE stmt | OTHER
	// <nil>
}

func ExampleParseEBNF() {
	g, err := notation.ParseEBNF("sum.ebnf", `
		Sum    = number { "+" number } .
		number = digit { digit } .
		digit  = "0" … "9" .
	`)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(g)
	// Output: Sum → number Many("+", number)
}

var list = gram.New().
	Token("number", `[0-9]+`).
	Rule("List").Is("[", gram.Opt(gram.List("number", ",")), "]").
	MustBuild()

func ExampleFormat() {
	text, err := notation.Format(list)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(text)
	// Output:
	// %gram 1
	//
	// %token number `[0-9]+`
	//
	// List = "[" %list(number, ",")? "]"
}

func ExampleFormatYacc() {
	text, err := notation.FormatYacc(list)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(text)
	// Output:
	// %token number '[' ',' ']'
	//
	// %start List
	//
	// %%
	//
	// List_number
	//   : number
	//   | List_number ',' number
	//   ;
	//
	// List
	//   : '[' List_number ']'
	//   | '[' ']'
	//   ;
}

func ExampleFormatEBNF() {
	text, err := notation.FormatEBNF(list)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(text)
	// Output:
	// List = "[" [ number { "," number } ] "]" .
	//
	// number = "0" … "9" { "0" … "9" } .
}
