package lrgen_test

import (
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/conflict"
	"github.com/gram/gram/internal/table/lrgen"
	"github.com/gram/gram/internal/test/testkit"
)

var grammars = flag.Int("grammars", 3000, "how many random grammars to compare IELR and canonical LR(1) on")

func shifts(s *lrgen.State, t cfg.Sym) bool { return s.CanShift(t) && !s.Unshifted.Has(t) }

// difference walks two tables in step, and describes a cell that the first fills
// and the second rules on otherwise.
func difference(canonical, merged *lrgen.Table) string {
	type pair struct{ c, m lrgen.StateID }
	seen := map[pair]bool{{}: true}
	var x, y lrgen.Resolution
	for work := []pair{{}}; len(work) > 0; work = work[1:] {
		c, m := &canonical.States[work[0].c], &merged.States[work[0].m]
		for t := range cfg.Sym(canonical.BNF.Terminals) {
			if prods := c.Reducible(t); c.CanShift(t) || len(prods) > 0 {
				x.Resolve(canonical.BNF, t, c.CanShift(t), prods)
				y.Resolve(canonical.BNF, t, m.CanShift(t), m.Reducible(t))
				if x.Shifts != y.Shifts || x.Reduces != y.Reduces {
					return fmt.Sprintf("states %v on %v", work[0], canonical.BNF.Symbols[t])
				}
			}
		}
		for i, e := range c.Edges {
			if next := (pair{e.To, m.Edges[i].To}); !seen[next] {
				seen[next], work = true, append(work, next)
			}
		}
	}
	return ""
}

// conflicted returns the kernels and terminals that have a conflict.
func conflicted(t *lrgen.Table) map[string]bool {
	all := map[string]bool{}
	for _, c := range t.AllConflicts() {
		all[fmt.Sprint(t.States[c.State].Kernel, c.Terminal)] = true
	}
	return all
}

// step returns the stack and the reductions after t, or a nil stack if t is not
// shifted. It fails if the reductions do not end.
func step(t *testing.T, table *lrgen.Table, stack []lrgen.StateID, x cfg.Sym) ([]lrgen.StateID, []cfg.ProdID) {
	stack = slices.Clone(stack)
	for reduced := []cfg.ProdID(nil); len(reduced) < 10_000; {
		s := &table.States[stack[len(stack)-1]]
		if shifts(s, x) {
			to, _ := s.Goto(x)
			return append(stack, to), reduced
		}
		id := s.Taken(x)
		if id == cfg.NoProd {
			return nil, nil
		}
		p := table.BNF.Prods[id]
		stack, reduced = stack[:len(stack)-len(p.Body)], append(reduced, id)
		to, _ := table.States[stack[len(stack)-1]].Goto(p.Rule)
		stack = append(stack, to)
	}
	t.Fatalf("endless reductions in\n%v", table.BNF.Prods)
	return nil, nil
}

// parseAlike reports whether two tables take the same terminals, by the same
// reductions, for up to n more terminals.
func parseAlike(t *testing.T, a, b *lrgen.Table, stackA, stackB []lrgen.StateID, n int) bool {
	for x := range cfg.Sym(a.BNF.Terminals) {
		nextA, reducedA := step(t, a, stackA, x)
		nextB, reducedB := step(t, b, stackB, x)
		if (nextA == nil) != (nextB == nil) || !slices.Equal(reducedA, reducedB) {
			return false
		}
		if nextA != nil && x != cfg.End && n > 0 && !parseAlike(t, a, b, nextA, nextB, n-1) {
			return false
		}
	}
	return true
}

func TestIELRActsAsCanonical(t *testing.T) {
	split, start := 0, []lrgen.StateID{0}
	for seed := range *grammars {
		g, text := randomResolved(testkit.Rand(seed))
		b := lower(g)
		lalr, ielr, canonical := build(t, b, lrgen.LALR), build(t, b, lrgen.IELR), build(t, b, lrgen.Canonical)
		require.Empty(t, difference(canonical, ielr), text)
		require.Equal(t, conflicted(canonical), conflicted(ielr), text)
		require.LessOrEqual(t, len(ielr.States), len(canonical.States), text)
		if difference(canonical, lalr) != "" {
			split++
		}
		if len(conflict.Cycles(b)) == 0 {
			require.True(t, parseAlike(t, ielr, canonical, start, start, 4), text)
		}
	}
	assert.Greater(t, split, *grammars/20, "LALR should often differ, or the grammars are too tame")
}

func TestIELRActsAsCanonicalOnRealGrammars(t *testing.T) {
	for _, name := range []string{"awk", "promql", "lua53"} {
		b := yacc(t, name)
		ielr, canonical := build(t, b, lrgen.IELR), build(t, b, lrgen.Canonical)
		assert.Empty(t, difference(canonical, ielr), name)
		assert.Equal(t, conflicted(canonical), conflicted(ielr), name)
	}
}

// After "x a" only A can be followed by "a", and after "y a" only B.
func TestMergingMakesNoConflictBehindGreedy(t *testing.T) {
	b := lower(testkit.Builder(
		"S -> x A a | x B b | x C | y A c | y B a | y C", "A -> a", "B -> a", "C -> a a",
	).Greedy("a").MustBuild())
	assert.Len(t, build(t, b, lrgen.LALR).Conflicts, 1)
	assert.Empty(t, build(t, b, lrgen.IELR).Conflicts)
}
