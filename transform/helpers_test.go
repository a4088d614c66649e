package transform_test

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/transform"
)

type transformFunc = func(*gram.Grammar, ...transform.Option) (*gram.Grammar, error)

// transforms holds every transform that keeps both the language and the trees.
var transforms = map[string]transformFunc{
	"RemoveUseless":       transform.RemoveUseless,
	"RemoveEmpty":         transform.RemoveEmpty,
	"RemoveUnits":         transform.RemoveUnits,
	"RemoveCycles":        transform.RemoveCycles,
	"RemoveLeftRecursion": transform.RemoveLeftRecursion,
	"LeftFactor":          transform.LeftFactor,
	"ExpandPrecedence":    transform.ExpandPrecedence,
	"ToChomsky":           transform.ToChomsky,
	"ToGreibach":          transform.ToGreibach,
	"ToLL":                transform.ToLL,
	"Substitute": func(g *gram.Grammar, opts ...transform.Option) (*gram.Grammar, error) {
		return transform.Substitute(g, lastRule(g), opts...)
	},
}

var transformNames = slices.Sorted(maps.Keys(transforms))

func lastRule(g *gram.Grammar) string { return g.Rules()[len(g.Rules())-1].Name() }

func must(t testing.TB, f transformFunc, g *gram.Grammar) *gram.Grammar {
	t.Helper()
	out, err := f(g)
	require.NoError(t, err, "%v", g)
	return out
}

func newLR(t testing.TB, g *gram.Grammar) gram.Parser {
	t.Helper()
	p, err := lr.New(g)
	require.NoError(t, err, "%v", g)
	return p
}

// toLL returns an LL(1) parser for g, by way of ToLL.
func toLL(t testing.TB, g *gram.Grammar) gram.Parser {
	t.Helper()
	out := must(t, transform.ToLL, g)
	p, err := ll.New(out)
	require.NoError(t, err, "%v\nbecame\n%v", g, out)
	return p
}

// outcome describes the tree of src, or the first error. It also reports whether
// src is the start of a sentence.
func outcome(p gram.Parser, src string) (description string, viable bool) {
	tree, err := p.ParseString(src, gram.Recover(gram.Stop))
	if e, ok := errors.AsType[*gram.SyntaxError](err); ok {
		return fmt.Sprintf("error at %d, expected %v", e.Pos.Offset, e.Expected), endsEarly(err)
	} else if err != nil {
		return err.Error(), false
	}
	return testkit.Dump(tree), true
}

func isSyntaxError(err error) bool {
	_, ok := errors.AsType[*gram.SyntaxError](err)
	return ok
}

func endsEarly(err error) bool {
	e, ok := errors.AsType[*gram.SyntaxError](err)
	return ok && e.Found.Kind.Name() == "$end"
}

// agree requires that two parsers give the same tree or first error for every
// input of up to n of g's literals. Nothing that comes after an error changes it,
// so only the starts of sentences are extended.
func agree(t testing.TB, g *gram.Grammar, want, got gram.Parser, n int) {
	t.Helper()
	terminals := g.Terminals()
	var visit func(src string, n int)
	visit = func(src string, n int) {
		if same(t, g, want, got, src) && n > 0 {
			for _, next := range terminals {
				visit(src+" "+spell(next), n-1)
			}
		}
	}
	visit("", n)
}

func same(t testing.TB, g *gram.Grammar, want, got gram.Parser, src string) (viable bool) {
	a, viable := outcome(want, src)
	if b, _ := outcome(got, src); a != b {
		t.Helper()
		t.Fatalf("%v%q:\nwant %s\ngot  %s", g, src, a, b)
	}
	return viable
}

var samples = map[string]string{"number": "1", "ID": "x"}

func spell(terminal gram.Symbol) string { return cmp.Or(samples[terminal.Name()], terminal.Name()) }

func lines(rules ...string) string { return strings.Join(rules, "\n") + "\n" }

var effort = flag.Int("effort", 1, "multiplies the number of random grammars")

func seeds(n int) int { return n * *effort }
