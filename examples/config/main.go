// Config reads an indented configuration language into structs, and prints them
// as JSON.
//
//	go run ./examples/config examples/config/testdata/shop.conf
//
// A file describes services:
//
//	service web:
//	    port 8080
//	    needs db, cache
//	    env:
//	        GREETING = "Hello"
package main

import (
	"encoding/json"
	"fmt"
	"net/netip"
	"os"
	"time"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
)

// The keywords are soft, so a service may be called "port". A word is anything
// without blanks or punctuation: what it must look like is up to its Go type.
var grammar = gram.New().
	Indentation("newline", "indent", "dedent").
	SoftKeywords("service", "command", "host", "port", "public", "needs", "env", "check", "path", "every").
	Token("word", `[\pL\pN_./+-]+`, lexer.Display("a word")).
	Token("string", `"`, lexer.Quoted(`"`, '\\'), lexer.Display("a string")).
	Skip(`[ \t]+`).
	Skip(`#`, lexer.LineComment()).
	Rule("File").Is(gram.Field("services", gram.Some("Service"))).
	Rule("Service").Is("service", gram.Field("name", "word"), settings).
	Rule("Variable").Is(gram.Field("key", "word"), "=", gram.Field("value", value), "newline").
	Rule("Check").Is("check", block(setting("path", value), setting("every", "word"))).
	MustBuild()

var settings = block(
	setting("command", value),
	setting("host", value),
	setting("port", "word"),
	setting("needs", gram.List("word", ",")),
	gram.Seq(gram.Field("public", "public"), "newline"),
	gram.Seq("env", block(gram.Field("env", "Variable"))),
	gram.Field("check", "Check"),
)

var value = gram.OneOf("word", "string")

// setting matches a line that starts with a keyword, and names its value after that.
func setting(keyword string, value any) gram.Item {
	return gram.Seq(keyword, gram.Field(keyword, value), "newline")
}

// block matches a colon and then the given lines, indented and in any order.
func block(lines ...any) gram.Item {
	return gram.Seq(":", "newline", "indent", gram.Some(gram.OneOf(lines...)), "dedent")
}

type config struct{ Services []service }

type service struct {
	Pos     gram.Position `json:"-"`
	Name    string
	Command string            `gram:",unquote" json:",omitzero"`
	Host    netip.Addr        `gram:",unquote" json:",omitzero"`
	Port    uint16            `json:",omitzero"`
	Public  bool              `json:",omitzero"`
	Needs   []string          `json:",omitzero"`
	Env     map[string]string `gram:",unquote" json:",omitzero"`
	Check   *check            `json:",omitzero"`
}

type check struct {
	Path  string `gram:",unquote"`
	Every duration
}

// A duration is written as in Go: 30s, 1h30m.
type duration time.Duration

func (d *duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	*d = duration(parsed)
	return err
}

func (d duration) MarshalText() ([]byte, error) { //nolint:unparam // an encoding.TextMarshaler
	return []byte(time.Duration(d).String()), nil
}

func load(name string) (*config, error) {
	p, err := ll.New(grammar)
	if err != nil {
		return nil, err
	}
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // only read

	tree, err := p.ParseReader(f, gram.Filename(name), gram.Recover(gram.Repair))
	if err != nil {
		return nil, err
	}
	var c config
	if err := eval.Decode(tree.Root(), &c); err != nil {
		return nil, err
	}
	return &c, c.validate()
}

// validate checks what neither the grammar nor the types can.
func (c *config) validate() error {
	defined := map[string]bool{}
	for _, s := range c.Services {
		if defined[s.Name] {
			return fmt.Errorf("%s: there is already a service %s; rename one", s.Pos, s.Name)
		}
		defined[s.Name] = true
	}
	for _, s := range c.Services {
		for _, other := range s.Needs {
			if !defined[other] {
				return fmt.Errorf("%s: %s needs %s, which is not a service", s.Pos, s.Name, other)
			}
		}
	}
	return nil
}

func main() {
	if len(os.Args) != 2 || os.Args[1] == "-h" || os.Args[1] == "--help" {
		fmt.Fprintln(os.Stderr, "usage: config FILE")
		os.Exit(2)
	}
	c, err := load(os.Args[1])
	if err == nil {
		out := json.NewEncoder(os.Stdout)
		out.SetIndent("", "  ")
		err = out.Encode(c)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
