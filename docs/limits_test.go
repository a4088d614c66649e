package docs_test

import (
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
)

func Example_limit() {
	g := gram.New().Rule("S").Is("(", gram.Opt("S"), ")").MustBuild()
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	_, err = p.ParseString(strings.Repeat("(", 1000), gram.MaxDepth(100))
	fmt.Println(errors.Is(err, gram.ErrLimit))
	// Output: true
}
