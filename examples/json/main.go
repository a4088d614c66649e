// JSON parses the files named and prints their trees.
//
//	go run ./examples/json [-ll] FILE...
//
// For a wrong file it prints each error as file:line:col: message, and exits with
// status 1. One grammar serves both LL and LR, which give the same trees.
package main

import (
	"flag"
	"fmt"
	"os"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

// grammar is that of RFC 8259.
var grammar = gram.New().
	Token("string", `"([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"`).
	Token("number", `-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?`).
	Keywords("true", "false", "null").
	Skip(`[ \t\r\n]+`).
	Rule("Value").Is(gram.OneOf("Object", "Array", "string", "number", "true", "false", "null")).
	Rule("Object").Is("{", gram.Opt(gram.List("Member", ",")), "}").
	Rule("Member").Is("string", ":", "Value").
	Rule("Array").Is("[", gram.Opt(gram.List("Value", ",")), "]").
	Inline("Value").
	MustBuild()

func newParser(topDown bool) (gram.Parser, error) {
	if topDown {
		return ll.New(grammar)
	}
	return lr.New(grammar)
}

func main() {
	topDown := flag.Bool("ll", false, "parse by LL(1) rather than LR")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: json [-ll] FILE...")
		flag.PrintDefaults()
	}
	if flag.Parse(); flag.NArg() == 0 {
		flag.Usage()
		os.Exit(2)
	}
	p, err := newParser(*topDown)
	if err != nil {
		panic(err) // a test makes sure that the grammar has no conflicts
	}
	status := 0
	for _, name := range flag.Args() {
		if tree, err := parse(p, name); err != nil {
			fmt.Fprintln(os.Stderr, err)
			status = 1
		} else {
			fmt.Println(tree)
		}
	}
	os.Exit(status)
}

func parse(p gram.Parser, name string) (*gram.Tree, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // only read
	tree, err := p.ParseReader(f, gram.Filename(name), gram.Recover(gram.Repair))
	if err != nil {
		return nil, err
	}
	return tree, checkUTF8(tree.Root())
}

// checkUTF8 finds a string in a legacy code page, since a pattern such as [^"]
// matches any byte.
func checkUTF8(root gram.Node) error {
	if utf8.ValidString(root.Text()) {
		return nil
	}
	for n := range root.Descendants() {
		if n.IsToken() && !utf8.ValidString(n.Text()) {
			return fmt.Errorf("%s: this string is not valid UTF-8; save the file as UTF-8", n.Pos())
		}
	}
	return nil
}
