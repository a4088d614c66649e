package conflict_test

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

func lrConflicts(t testing.TB, g *gram.Grammar, opts ...lr.Option) []gram.Conflict {
	t.Helper()
	table, err := lr.NewTable(g, opts...)
	require.NoError(t, err)
	return table.Conflicts()
}

func llConflicts(t testing.TB, g *gram.Grammar, k int) []gram.Conflict {
	t.Helper()
	table, err := ll.NewTable(g, ll.Lookahead(k))
	require.NoError(t, err)
	return table.Conflicts()
}

func report(conflicts []gram.Conflict) string {
	return (&gram.ConflictError{Conflicts: conflicts}).Error()
}

func spell(symbols []gram.Symbol) string {
	names := make([]string, len(symbols))
	for i, s := range symbols {
		names[i] = s.Name()
	}
	return strings.Join(names, " ")
}

// marked spells one input of e with a dot at the point of choice.
func marked(e gram.Counterexample, side int) string {
	input, at := e.Inputs[side], e.Choice[side]
	return strings.TrimSpace(spell(input[:at]) + " . " + spell(input[at:]))
}

// A checker checks examples against a grammar as it was written. It matches the
// children of each node with package regexp, and so trusts no lowering.
type checker struct {
	testing.TB
	g        *gram.Grammar
	patterns map[*cfg.Alt]*regexp.Regexp
}

func newChecker(t testing.TB, g *gram.Grammar) *checker {
	return &checker{t, g, map[*cfg.Alt]*regexp.Regexp{}}
}

// example requires that c has an example, whose derivations are real and different.
func (k *checker) example(c gram.Conflict, opts ...gram.ExampleOption) gram.Counterexample {
	k.Helper()
	e, ok := c.Example(opts...)
	require.True(k, ok, "no example of %v\n%v", c, k.g)
	for side, d := range e.Derivations {
		require.Contains(k, k.g.Starts(), d.Symbol)
		require.Equal(k, spell(e.Inputs[side]), spell(k.leaves(d)))
		require.LessOrEqual(k, e.Choice[side], len(e.Inputs[side]))
	}
	require.False(k, same(e.Derivations[0], e.Derivations[1]), "one derivation for %v: %v\n%v", c, e.Derivations[0], k.g)
	require.Equal(k, slices.Equal(e.Inputs[0], e.Inputs[1]), e.Ambiguous)
	return e
}

func same(d, e gram.Derivation) bool {
	return d.Symbol == e.Symbol && d.Operator == e.Operator && d.Production == e.Production &&
		slices.EqualFunc(d.Children, e.Children, same)
}

// leaves returns the terminals of d, and requires each step of it to be real.
func (k *checker) leaves(d gram.Derivation) []gram.Symbol {
	if d.Symbol.IsTerminal() {
		require.Empty(k, d.Children)
		return []gram.Symbol{d.Symbol}
	}
	require.Equal(k, cfg.Rule, opaque.Get(d.Symbol).Class, "%v is not the user's rule", d.Symbol)
	require.True(k, d.Symbol == d.Production.Rule(), "%v has the production %v\n%v", d, d.Production, k.g)
	var leaves []gram.Symbol
	var body strings.Builder
	for _, child := range withoutOperators(d.Children) {
		leaves = append(leaves, k.leaves(child)...)
		body.WriteString(code(opaque.Get(child.Symbol).ID))
	}
	p := opaque.Get(d.Production)
	alt := p.BNF.Prods[p.ID].Alt
	if k.patterns[alt] == nil {
		k.patterns[alt] = regexp.MustCompile("^" + pattern(alt.Body...) + "$")
	}
	if !k.patterns[alt].MatchString(body.String()) {
		k.Fatalf("%v does not derive %v", d.Production, d)
	}
	return leaves
}

func withoutOperators(nodes []gram.Derivation) (flat []gram.Derivation) {
	for _, d := range nodes {
		if d.Operator != "" {
			flat = append(flat, withoutOperators(d.Children)...)
		} else {
			flat = append(flat, d)
		}
	}
	return flat
}

func code(x cfg.Sym) string { return strconv.Itoa(int(x)) + ";" }

func pattern(items ...cfg.Expr) string {
	var all strings.Builder
	for _, e := range items {
		switch e.Op {
		case cfg.Ref:
			all.WriteString(code(e.Sym))
		case cfg.OneOf:
			choices := make([]string, len(e.Items))
			for i, item := range e.Items {
				choices[i] = pattern(item)
			}
			all.WriteString("(" + strings.Join(choices, "|") + ")")
		case cfg.List, cfg.TrailingList:
			all.WriteString(pattern(e.Items[0]) + pattern(e.Items[1], e.Items[0]) + "*")
			if e.Op == cfg.TrailingList {
				all.WriteString(pattern(e.Items[1]) + "?")
			}
		default:
			all.WriteString(pattern(e.Items...) + map[cfg.Operator]string{cfg.Opt: "?", cfg.Many: "*", cfg.Some: "+"}[e.Op])
		}
	}
	return "(" + all.String() + ")"
}

// forks requires that the inputs agree up to the choice and go on with the lookahead.
func forks(t testing.TB, c gram.Conflict, e gram.Counterexample) {
	t.Helper()
	require.Equal(t, spell(e.Inputs[0][:e.Choice[0]]), spell(e.Inputs[1][:e.Choice[1]]))
	for side, input := range e.Inputs {
		rest := strings.TrimSpace(spell(input[e.Choice[side]:])+" $end") + " "
		require.True(t, len(c.Lookahead) == 0 || strings.HasPrefix(rest, spell(c.Lookahead)+" "), "%v: %s", c, marked(e, side))
	}
}
