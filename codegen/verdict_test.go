package codegen_test

// This file is also compiled into testdata/driver.go, so that both sides of a
// comparison are described by the same code.

import (
	"errors"
	"fmt"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
)

// verdicts describes all that p makes of each input, from each start rule.
func verdicts(p gram.Parser, g *gram.Grammar, inputs []string) []string {
	recorder := newRecorder(g)
	all := make([]string, len(inputs))
	for i, src := range inputs {
		var b strings.Builder
		for _, start := range g.Starts() {
			opts := []gram.ParseOption{gram.Recover(gram.Stop), gram.From(start.Name()), gram.Filename("in")}
			tree, err := p.ParseString(src, opts...)
			describe(&b, tree, err)
			if recorder != nil {
				_, err = recorder.With(&b).ParseReader(p, strings.NewReader(src), opts...)
				describe(&b, nil, err)
			}
		}
		all[i] = b.String()
	}
	return all
}

// newRecorder returns an evaluator that notes where each action symbol fires, or
// nil if there is none.
func newRecorder(g *gram.Grammar) *eval.Evaluator[struct{}] {
	var actions []eval.Action
	for _, name := range []string{"x", "y", "halt", "assign", "readInto", "writeOut", "operate"} {
		action := eval.Do(name, func(b *strings.Builder, at struct{ Pos gram.Position }) error {
			fmt.Fprintf(b, " @%s %d", name, at.Pos.Offset)
			return nil
		})
		if _, err := eval.New[struct{}](g, action); err == nil { // g has this one
			actions = append(actions, action)
		}
	}
	if actions == nil {
		return nil
	}
	return eval.MustNew[struct{}](g, actions...)
}

func describe(b *strings.Builder, tree *gram.Tree, err error) {
	if e, ok := errors.AsType[*gram.SyntaxError](err); ok {
		fmt.Fprintf(b, "wrong: %v; found %s %q, expected %v\n", err, e.Found.Kind, e.Found.Text, e.Expected)
	} else if err != nil {
		fmt.Fprintf(b, "failed: %v\n", err)
	}
	if tree != nil {
		fmt.Fprintf(b, "tree: %v", tree)
		for n := range tree.Root().Descendants() {
			start, end := n.Span()
			fmt.Fprintf(b, " %d-%d", start, end)
		}
	}
}
