// The driver runs generated parsers in a module of their own. It reads the inputs
// of each parser and writes the verdicts, and then the parser's grammar.
package main

import (
	"encoding/gob"
	"log"
	"os"

	"github.com/gram/gram"
	"github.com/gram/gram/notation"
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
		declared, err := notation.Format(p.grammar)
		if err != nil {
			log.Fatal(err)
		}
		all[i] = append(verdicts(p, p.grammar, all[i]), declared)
	}
	if err := gob.NewEncoder(os.Stdout).Encode(all); err != nil {
		log.Fatal(err)
	}
}
