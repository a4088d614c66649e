package codegen_test

import (
	"fmt"
	"log"
	"regexp"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen"
	"github.com/gram/gram/codegen/internal/micro"
	"github.com/gram/gram/eval"
)

func ExampleGenerate() {
	g := gram.New().
		Token("name", `[a-z]+`).
		Rule("Call").Is("name", "(", gram.Opt(gram.List("Call", ",")), ")").
		MustBuild()

	src, err := codegen.Generate(g, codegen.Package("calls"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", regexp.MustCompile(`(?s)func parseCall.*?\n}`).Find(src))
	// Output:
	// func parseCall(p *descent.Parser) {
	// 	defer p.Enter().Leave()
	// 	p.Match(tokName)
	// 	p.Match(tokLParen)
	// 	if p.At(tokName) {
	// 		parseCall(p)
	// 		for p.At(tokComma) {
	// 			p.Match(tokComma)
	// 			parseCall(p)
	// 			p.Do(join3)
	// 		}
	// 	} else {
	// 		p.Do(join0)
	// 	}
	// 	p.Match(tokRParen)
	// 	p.Do(buildCall4)
	// }
}

// Package micro is generated.
func Example() {
	_, err := micro.Parser{}.ParseString("begin a := 1 end")
	fmt.Println(err)
	// Output: 1:14: unexpected "end", expected ";", "+" or "-"
}

// Package eval attaches code to the action symbols of a generated parser.
func Example_actions() {
	read := eval.On("readInto", func(variable string) (string, error) {
		fmt.Println("Read", variable)
		return variable, nil
	})
	compiler := eval.MustNew[struct{}](micro.Grammar(), read)
	_, err := compiler.ParseString(micro.Parser{}, "begin read(a, b); end")
	fmt.Println(err)
	// Output:
	// Read a
	// Read b
	// <nil>
}
