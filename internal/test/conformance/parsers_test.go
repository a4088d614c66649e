package conformance

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

// A deterministic parser can recover and complete.
type deterministic interface {
	gram.Parser
	Complete(src string, offset int, opts ...gram.ParseOption) (gram.Completion, error)
}

// both runs a test with the parsers of g of both families, LL and LR.
func both(t *testing.T, g *gram.Grammar, test func(*testing.T, deterministic)) {
	t.Helper()
	t.Run("lr", func(t *testing.T) { test(t, must(lr.New(g))) })
	t.Run("glr", func(t *testing.T) { test(t, must(glr.New(g))) })
	t.Run("ll", func(t *testing.T) { test(t, must(ll.New(g))) })
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// careful makes a parse go a token at a time, with no move left out.
var careful = gram.Trace(func(gram.Step) {})

func syntaxErrors(t *testing.T, err error) gram.ErrorList {
	t.Helper()
	var list gram.ErrorList
	require.ErrorAs(t, err, &list)
	return list
}

// verdict describes a parse without recovery, for comparing parsers.
func verdict(dump func(*gram.Tree) string) func(*gram.Tree, error) string {
	return func(tree *gram.Tree, err error) string {
		if e, ok := errors.AsType[*gram.SyntaxError](err); ok {
			return fmt.Sprint(e.Pos.Offset, e.Expected, e)
		} else if err != nil {
			return err.Error()
		}
		return dump(tree)
	}
}

// texts returns the text of each node below n that keep accepts.
func texts(n gram.Node, keep func(gram.Node) bool) []string {
	var all []string
	for d := range n.Descendants() {
		if keep(d) {
			all = append(all, d.Text())
		}
	}
	return all
}

// applied returns src with the repairs of all the errors made.
func applied(src string, errs gram.ErrorList) string {
	repaired, _ := testkit.Repaired(src, errs)
	return repaired
}

// scannerFunc makes a function a gram.Scanner.
type scannerFunc func() (gram.Token, error)

func (f scannerFunc) Scan() (gram.Token, error) { return f() }

func scannerOf(tokens ...gram.Token) gram.Scanner {
	tokens = slices.Clone(tokens)
	return scannerFunc(func() (t gram.Token, err error) {
		if len(tokens) == 0 {
			return t, io.EOF
		}
		t, tokens = tokens[0], tokens[1:]
		return t, nil
	})
}

func symbol(g *gram.Grammar, name string) gram.Symbol {
	s, ok := g.Lookup(name)
	if !ok {
		panic("no symbol " + name)
	}
	return s
}

// base declares names, numbers and blanks.
func base() *gram.Builder {
	return gram.New().Token("ID", `[a-z]+`).Token("N", `[0-9]+`).Skip(`\s+`)
}

// statements declares a small language that is both LL(1) and LR(1).
func statements() *gram.Builder {
	return base().Keywords("while", "print").
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").
		Is("ID", "=", "Expr", ";").
		Or("print", "(", gram.Opt(gram.List("Expr", ",")), ")", ";").
		Or("while", "Expr", "{", gram.Many("Stmt"), "}").
		Rule("Expr").Is(gram.List("Term", "+")).
		Rule("Term").Is("ID").Or("N").Or("(", "Expr", ")").
		Inline("Term")
}
