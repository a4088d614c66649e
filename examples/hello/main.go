// Hello reads a list of hosts into structs. It is the program of the README.
package main

import (
	"fmt"
	"log"

	"github.com/gram/gram/eval"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

type Host struct {
	Name  string
	Ports []uint16
}

func main() {
	g := notation.MustParse("hosts.gram", `
		%token word "[a-z]+"
		%token number "[0-9]+"
		%skip "[ \n]+"
		Hosts = ("host" name:word ports:%list(number, ",") ";")*`)
	p, err := lr.New(g) // err explains any conflict in the grammar
	if err != nil {
		log.Fatal(err)
	}
	hosts := eval.MustNewDecoder[[]Host](g)
	fmt.Println(hosts.ParseString(p, "host web 80, 443; host db 5432;"))
	fmt.Println(hosts.ParseString(p, "host web 80 443;"))
}
