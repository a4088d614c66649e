package conflict_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/conflict"
	"github.com/gram/gram/internal/test/testkit"
)

// starts returns the symbols that can stand first in p.
func starts(b *cfg.BNF, p cfg.ProdID) (symbols []cfg.Sym) {
	for _, x := range b.Prods[p].Body {
		if symbols = append(symbols, x); !b.Sets().Nullable[x] {
			break
		}
	}
	return symbols
}

// slowRecursion returns the length of a shortest left-recursive cycle through p, or 0.
func slowRecursion(b *cfg.BNF, p cfg.ProdID) int {
	reached := starts(b, p)
	for n := 1; n <= len(b.Symbols); n++ {
		if slices.Contains(reached, b.Prods[p].Rule) {
			return n
		}
		var next []cfg.Sym
		for q, prod := range b.Prods {
			if slices.Contains(reached, prod.Rule) {
				next = append(next, starts(b, cfg.ProdID(q))...)
			}
		}
		reached = next
	}
	return 0
}

func requireClosed(t *testing.T, b *cfg.BNF, path []cfg.ProdID) {
	t.Helper()
	for i, p := range path {
		require.Contains(t, starts(b, p), b.Prods[path[(i+1)%len(path)]].Rule)
	}
}

func TestRecursionAndCycles(t *testing.T) {
	for seed := range 500 {
		b := opaque.Get(testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)).TopDown()
		r := conflict.NewRecursion(b)
		for p := range cfg.ProdID(len(b.Prods)) {
			path := r.Path(p)
			require.Len(t, path, slowRecursion(b, p))
			assert.True(t, path == nil || path[0] == p)
			requireClosed(t, b, path)
		}

		units := b.Units(b.Nullable())
		cycles := conflict.Cycles(b)
		require.Len(t, cycles, len(graph.Cyclic(units)))
		for _, c := range cycles {
			rule := b.Prods[c.Path[0]].Rule
			assert.Len(t, c.Path, len(shortestPath(units, rule, rule))-1)
			requireClosed(t, b, c.Path)
		}
	}
}

func TestLongRecursion(t *testing.T) {
	for _, n := range []int{256, 257, testkit.Size(10_000)} {
		rules := make([]string, n)
		for i := range rules {
			rules[i] = fmt.Sprintf("R%d -> R%d b | a", i, (i+1)%n)
		}
		conflicts := llConflicts(t, testkit.Grammar(rules...), 1)
		require.Len(t, conflicts, n)
		text := report(conflicts)
		assert.Contains(t, text, fmt.Sprintf("→ … → R%d → R0, so an LL parser would never get past it (%d left", n-1, n))
		assert.Less(t, len(text), 3000)
	}
}

// shortestPath returns a path of at least one edge, with both its ends, or nil if there is none.
func shortestPath[V ~int32](edges [][]V, from, to V) []V {
	before := map[V]V{from: from}
	for queue := []V{from}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for _, w := range edges[v] {
			if w == to {
				path := []V{to, v}
				for v != from {
					v = before[v]
					path = append(path, v)
				}
				slices.Reverse(path)
				return path
			}
			if _, seen := before[w]; !seen {
				before[w] = v
				queue = append(queue, w)
			}
		}
	}
	return nil
}
