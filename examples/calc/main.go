// Calc evaluates arithmetic, by any of gram's methods of parsing.
//
//	go run ./examples/calc '8/4/2 + 2*3'
//	go run ./examples/calc -method ll -trace '-2^2'
//
// There is one grammar and one set of actions, whatever the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/lr/opprec"
	"github.com/gram/gram/transform"
)

var grammar = gram.New().
	Token("number", `([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?`, lexer.Display("a number")).
	Skip(`\s+`).
	Left("+", "-").Left("*", "/").Precedence("neg").Right("^"). // lowest first
	Rule("Expr").
	Is("Expr", "+", "Expr").As("add").
	Or("Expr", "-", "Expr").As("sub").
	Or("Expr", "*", "Expr").As("mul").
	Or("Expr", "/", "Expr").As("div").
	Or("Expr", "^", "Expr").As("pow").
	Or("-", "Expr").Prec("neg").As("neg").
	Or("(", "Expr", ")").
	Or("number").
	MustBuild()

// Numbers and parentheses need no actions: the text of a token converts to what
// is asked for, and an alternative with no action passes its value on.
var calc = eval.MustNew[float64](grammar,
	eval.On("add", func(x [2]float64) (float64, error) { return finite(x[0] + x[1]) }),
	eval.On("sub", func(x [2]float64) (float64, error) { return finite(x[0] - x[1]) }),
	eval.On("mul", func(x [2]float64) (float64, error) { return finite(x[0] * x[1]) }),
	eval.On("pow", func(x [2]float64) (float64, error) { return finite(math.Pow(x[0], x[1])) }),
	eval.On("neg", func(x float64) (float64, error) { return 0 - x, nil }), // -x would make -0
	eval.On("div", func(x [2]float64) (float64, error) {
		if x[1] == 0 {
			return 0, errors.New("division by zero")
		}
		return finite(x[0] / x[1])
	}),
)

func finite(x float64) (float64, error) {
	switch {
	case math.IsInf(x, 0):
		return 0, errors.New("the result is too large")
	case math.IsNaN(x):
		return 0, errors.New("the result is not a real number")
	}
	return x, nil
}

const methods = "lr0, slr, lalr, ielr, canonical, ll, backtrack, opprec or earley"

func newParser(method string) (gram.Parser, error) {
	bottomUp := map[string]lr.Method{"lr0": lr.LR0, "slr": lr.SLR, "lalr": lr.LALR, "ielr": lr.IELR, "canonical": lr.Canonical}
	if m, ok := bottomUp[method]; ok {
		return lr.New(grammar, m)
	}
	if method == "opprec" {
		return opprec.New(grammar)
	}

	// The others need precedence written into the rules, and those that work
	// top-down need left recursion taken out too. No transform changes the trees.
	rewrite := transform.ToLL
	if method == "earley" {
		rewrite = transform.ExpandPrecedence
	}
	g, err := rewrite(grammar)
	if err != nil {
		return nil, err
	}
	switch method {
	case "ll":
		return ll.New(g)
	case "backtrack":
		return ll.NewBacktracker(g)
	case "earley":
		return earley.New(g)
	}
	return nil, fmt.Errorf("there is no method %q; choose %s", method, methods)
}

func main() {
	method := flag.String("method", "ielr", "how to parse: "+methods)
	trace := flag.Bool("trace", false, "print each move of the parser")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: calc [-method NAME] [-trace] EXPRESSION")
		flag.PrintDefaults()
	}
	if flag.CommandLine.Parse(endFlags(os.Args[1:])) != nil || flag.NArg() == 0 {
		flag.Usage()
		os.Exit(2)
	}
	p, err := newParser(strings.ToLower(*method))
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}

	var steps gram.Steps
	var opts []gram.ParseOption
	if *trace {
		opts = append(opts, gram.Trace(steps.Add))
	}
	src := strings.Join(flag.Args(), " ")
	value, err := calc.ParseString(p, src, opts...)
	if *trace {
		fmt.Print(steps)
	}
	if err != nil {
		fmt.Fprint(os.Stderr, gram.Render(err, src))
		os.Exit(1)
	}
	fmt.Println(value)
}

// endFlags puts "--" before the expression, in case it starts with a minus.
func endFlags(args []string) []string {
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		switch name := strings.TrimLeft(args[i], "-"); {
		case name == "method":
			i++ // its value
		case name == args[i] || name == "" || !unicode.IsLetter(rune(name[0])):
			return slices.Insert(args, i, "--")
		}
	}
	return args
}
