package main

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/alecthomas/participle/v2"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
)

const expression = "(1200 + 34.5) * 6 - 78 / (9 + 10 * 11) + 1213 * 14"

// This is the form of participle's own calculator, on its default lexer.
type (
	sum struct {
		Left  *product   `parser:"@@"`
		Right []*sumTail `parser:"@@*"`
	}
	product struct {
		Left  *factor        `parser:"@@"`
		Right []*productTail `parser:"@@*"`
	}
	productTail struct {
		Op    string  `parser:"@('*' | '/')"`
		Right *factor `parser:"@@"`
	}
	sumTail struct {
		Op    string   `parser:"@('+' | '-')"`
		Right *product `parser:"@@"`
	}
	factor struct {
		Number string `parser:"  @(Float | Int)"`
		Group  *sum   `parser:"| '(' @@ ')'"`
	}
)

func apply(a float64, op string, b float64) float64 {
	return map[string]float64{"+": a + b, "-": a - b, "*": a * b, "/": a / b}[op]
}

func (s *sum) value() float64 {
	v := s.Left.value()
	for _, t := range s.Right {
		v = apply(v, t.Op, t.Right.value())
	}
	return v
}

func (p *product) value() float64 {
	v := p.Left.value()
	for _, t := range p.Right {
		v = apply(v, t.Op, t.Right.value())
	}
	return v
}

func (f *factor) value() float64 {
	if f.Group != nil {
		return f.Group.value()
	}
	return must(strconv.ParseFloat(f.Number, 64))
}

func value(n gram.Node) float64 {
	switch parts := slices.Collect(n.Children()); n.Label() {
	case "binary":
		return apply(value(parts[0]), parts[1].Text(), value(parts[2]))
	case "group":
		return value(parts[1])
	}
	return must(strconv.ParseFloat(n.Text(), 64))
}

func benchExpr(b *bench) error {
	p := must(lr.New(gram.New().
		Token("number", `[0-9]+(\.[0-9]+)?`).Skip(`\s+`).
		Left("+", "-").Left("*", "/").
		Rule("Expr").
		Is("Expr", gram.OneOf("+", "-", "*", "/"), "Expr").As("binary").
		Or("(", "Expr", ")").As("group").
		Or("number").
		MustBuild()))
	peer := participle.MustBuild[sum]()
	if ours, theirs := value(must(p.ParseString(expression)).Root()), must(peer.ParseString("", expression)).value(); ours != theirs {
		return fmt.Errorf("the value is %v, but %v for participle", ours, theirs)
	}
	ours := func() { must(p.ParseString(expression)) }
	times := b.race(func() { must(peer.ParseString("", expression)) }, ours)
	b.log.Printf("expression: participle %v, gram %v", times[0], times[1])
	b.row(fmt.Sprintf("a %d-byte expression, against participle", len(expression)), times[0].over(times[1]), "×", atLeast(10))
	b.row("its allocations", testing.AllocsPerRun(1000, ours), "", atMost(3))
	return nil
}
