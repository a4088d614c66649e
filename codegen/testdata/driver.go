// The driver runs generated parsers in a module of their own. It reads the inputs
// of each parser and writes the verdicts.
package main

import (
	"encoding/gob"
	"log"
	"os"

	"github.com/gram/gram"
)

type generated struct {
	gram.Parser
	grammar *gram.Grammar
}

func main() {
	var all [][]string
	if err := gob.NewDecoder(os.Stdin).Decode(&all); err != nil {
		log.Fatal(err)
	}
	for i, p := range parsers {
		all[i] = verdicts(p, p.grammar, all[i])
	}
	if err := gob.NewEncoder(os.Stdout).Encode(all); err != nil {
		log.Fatal(err)
	}
}
