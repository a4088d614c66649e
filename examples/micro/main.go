// Micro compiles the teaching language of that name to three-address code.
//
//	go run ./examples/micro examples/micro/testdata/sum.micro
//
// A program reads, adds, subtracts and writes whole numbers:
//
//	begin read(a); b := a + 1; write(b); end
//
// There is no tree. An LL(1) parser fires the grammar's action symbols as it
// passes them, and each takes its operands off the top of the semantic stack.
package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
)

var grammar = gram.New().
	Keywords("begin", "end", "read", "write").
	Token("name", `[A-Za-z]\w*`, lexer.Display("a name")).
	Token("number", `[0-9]+`, lexer.Display("a number")).
	Skip(`\s+`).
	Skip(`--`, lexer.LineComment()).
	Rule("Program").Is("begin", gram.Some("Statement"), "end", gram.Action("halt")).
	Rule("Statement").Display("a statement").
	Is("name", ":=", "Expr", gram.Action("store"), ";").
	Or("read", "(", gram.List(gram.Seq("name", gram.Action("input")), ","), ")", ";").
	Or("write", "(", gram.List(gram.Seq("Expr", gram.Action("output")), ","), ")", ";").
	Rule("Expr").Display("an expression").
	Is("Primary", gram.Many("Operator", "Primary", gram.Action("infix"))).
	Rule("Primary").
	Is("(", "Expr", ")").
	Or("name", gram.Action("variable")).
	Or("number", gram.Action("constant")).
	Rule("Operator").Is("+").Or("-").
	MustBuild()

var actions = eval.MustNew[struct{}](grammar,
	eval.On("constant", func(n int64) (operand, error) { return operand(strconv.FormatInt(n, 10)), nil }),
	eval.Use("variable", (*compiler).variable),
	eval.Use("infix", (*compiler).infix),
	eval.Do("store", (*compiler).store),
	eval.Do("input", (*compiler).input),
	eval.Do("output", func(c *compiler, x operand) error { return c.emit("write %s", x) }),
	eval.Do("halt", func(c *compiler, _ struct{}) error { return c.emit("halt") }),
)

// An operand is where a value is: a variable, a temporary or a constant.
type operand string

type compiler struct {
	code        strings.Builder
	declared    map[string]bool
	temporaries int
}

func (c *compiler) emit(format string, args ...any) error {
	_, err := fmt.Fprintf(&c.code, format+"\n", args...)
	return err
}

// declare makes room for a variable when it is first given a value.
func (c *compiler) declare(name string) {
	if !c.declared[name] {
		c.declared[name] = true
		c.code.WriteString("declare " + name + "\n")
	}
}

func (c *compiler) variable(name string) (operand, error) {
	if !c.declared[name] {
		return "", fmt.Errorf("%s has no value yet; read it or assign to it first", name)
	}
	return operand(name), nil
}

func (c *compiler) infix(x struct {
	Left  operand
	Op    string
	Right operand
}) (operand, error) {
	c.temporaries++
	result := operand("$" + strconv.Itoa(c.temporaries))
	return result, c.emit("%s %s, %s, %s", map[string]string{"+": "add", "-": "sub"}[x.Op], x.Left, x.Right, result)
}

func (c *compiler) store(x struct {
	Name  string
	Value operand
}) error {
	c.declare(x.Name)
	return c.emit("store %s, %s", x.Value, x.Name)
}

func (c *compiler) input(name string) error {
	c.declare(name)
	return c.emit("read %s", name)
}

func compile(p gram.Parser, name string) (string, error) {
	f, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer f.Close() //nolint:errcheck // only read

	c := &compiler{declared: map[string]bool{}}
	_, err = actions.With(c).ParseReader(p, f, gram.Filename(name))
	return c.code.String(), err
}

func main() {
	if len(os.Args) != 2 || os.Args[1] == "-h" || os.Args[1] == "--help" {
		fmt.Fprintln(os.Stderr, "usage: micro FILE")
		os.Exit(2)
	}
	p, err := ll.New(grammar)
	if err != nil {
		panic(err) // a test makes sure that the grammar is LL(1)
	}
	code, err := compile(p, os.Args[1])
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	fmt.Print(code)
}
