// Lua checks the syntax of Lua 5.4 files.
//
//	go run ./examples/lua [-show] FILE...
//
// It prints each error as file:line:col: message and exits with status 1, or
// prints nothing. With -show it adds the line, a caret and the suggested fix.
//
// The grammar is in lua.gram. It says nothing of recovery: gram.Repair needs no help.
package main

import (
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

//go:embed lua.gram
var source string

var grammar = notation.MustParse("lua.gram", source, notation.Match("longBracket", longBracket))

// longBracket finds the end of a long string or comment: a closing bracket with
// as many "=" as the opener has.
func longBracket(opener, rest string) (n int, ok bool) {
	closer := "]" + strings.Repeat("=", strings.Count(opener, "=")) + "]"
	body, _, ok := strings.Cut(rest, closer)
	return len(body) + len(closer), ok
}

func main() {
	show := flag.Bool("show", false, "show each error in its line, with a fix")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: lua [-show] FILE...")
		flag.PrintDefaults()
	}
	if flag.Parse(); flag.NArg() == 0 {
		flag.Usage()
		os.Exit(2)
	}
	p, err := lr.New(grammar)
	if err != nil {
		panic(err) // a test makes sure that the grammar has no conflicts
	}
	status := 0
	for _, name := range flag.Args() {
		if err := check(p, name, *show); err != nil {
			fmt.Fprintln(os.Stderr, err)
			status = 1
		}
	}
	os.Exit(status)
}

// check returns all that is wrong with a file.
func check(p gram.Parser, name string, show bool) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // only read

	var r io.Reader = f
	var src strings.Builder
	if show {
		r = io.TeeReader(f, &src)
	}
	_, err = p.ParseReader(r, gram.Filename(name), gram.Recover(gram.Repair))
	if err != nil && show {
		return errors.New(strings.TrimSuffix(gram.Render(err, src.String()), "\n"))
	}
	return err
}
