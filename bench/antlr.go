package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/notation"
)

// An antlrPeer parses text with the Go code that ANTLR generates. The function
// that it returns prints the tree as [gram.Tree.String] does.
type antlrPeer func(src string) (tree func() string)

// antlrPeers is filled, by the name of the grammar, by a file that is added beside
// the generated code; docs/antlr.md says how.
var antlrPeers map[string]antlrPeer

func benchANTLR(b *bench) error {
	if antlrPeers == nil {
		return fmt.Errorf("%w: ANTLR's generated parsers are not linked in", errSkipped)
	}
	var documents []string
	for _, name := range jsonFiles {
		src, err := readJSON(name)
		if err != nil {
			return err
		}
		documents = append(documents, src)
	}
	return errors.Join(b.againstANTLR("JSON", documents...), b.againstANTLR("Script", script(5000)))
}

// againstANTLR compares the trees before it times anything, which also fills ANTLR's caches.
func (b *bench) againstANTLR(grammar string, inputs ...string) error {
	p, peer := antlrParser(grammar), antlrPeers[grammar]
	var ratios series
	for _, src := range inputs {
		if must(p.ParseString(src)).String() != peer(src)() {
			return errors.New(grammar + ".g4: gram and ANTLR give different trees")
		}
		times := b.patient().race(func() { peer(src) }, func() { must(p.ParseString(src)) })
		b.log.Printf("%s.g4, %d bytes: ANTLR %v, gram %v", grammar, len(src), times[0], times[1])
		ratios = append(ratios, times[0].over(times[1]))
	}
	b.row(grammar+".g4, GLR, against ANTLR's Go target", geometricMean(ratios), "×", atLeast(20))
	return nil
}

func antlrParser(grammar string) gram.Parser {
	return must(glr.New(must(notation.ReadFile("testdata/" + grammar + ".g4"))))
}

// script returns so many random statements of Script.g4.
func script(statements int) string {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices string) string {
		all := strings.Fields(choices)
		return all[random.IntN(len(all))]
	}
	var expr func(depth int) string
	expr = func(depth int) string {
		if depth == 0 {
			return pick(`total index count left right node x y 0 1 42 3.14 "text"`)
		}
		operand := func() string { return expr(random.IntN(depth)) }
		switch random.IntN(12) {
		case 0:
			return "(" + expr(depth-1) + ")"
		case 1:
			return pick("- ! ~") + expr(depth-1)
		case 2:
			return pick("min max pow") + "(" + expr(depth-1) + ", " + operand() + ")"
		case 3:
			return pick("items node.children") + "[" + expr(depth-1) + "]"
		case 4:
			return operand() + " ? " + expr(depth-1) + " : " + operand()
		}
		return operand() + " " + pick("+ + - - * * / % ** << >> < <= > >= == != & ^ | && ||") + " " + expr(depth-1)
	}
	var b strings.Builder
	for range statements {
		forms := []string{"let value = #;", "total += #;", "print(#);", "return #;", "if (#) { x = #; } else y = #;"}
		for _, r := range forms[random.IntN(len(forms))] + "\n" {
			if r == '#' {
				b.WriteString(expr(5))
			} else {
				b.WriteRune(r)
			}
		}
	}
	return b.String()
}
