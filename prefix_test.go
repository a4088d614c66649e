package gram_test

import (
	"fmt"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
)

func ExamplePrefix() {
	g := gram.New().Token("number", `[0-9]+`).Skip(` `).Rule("List").Is("[", gram.List("number", ","), "]").MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}

	src := "[7] and more"
	var rest gram.Rest
	tree, err := p.ParseString(src, gram.Prefix(&rest))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %q\n", tree, src[rest.Offset:])
	// Output: (List "[" "7" "]") " and more"
}
