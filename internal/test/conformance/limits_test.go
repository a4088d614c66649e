package conformance

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"sort"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

func nested(depth int) string {
	return "a = " + strings.Repeat("(", depth) + "1" + strings.Repeat(")", depth) + ";"
}

func count(n gram.Node) (nodes int) {
	for range n.Descendants() {
		nodes++
	}
	return nodes
}

func TestDepth(t *testing.T) {
	testkit.Heavy(t)
	both(t, statements().MustBuild(), func(t *testing.T, p deterministic) {
		tree := must(p.ParseString(nested(200_000)))
		assert.Equal(t, 600_006, count(tree.Root()))
		assert.Greater(t, len(tree.String()), 1_000_000)

		_, err := p.ParseString(nested(1_000_000))
		assert.ErrorIs(t, err, gram.ErrLimit)
		assert.ErrorContains(t, err, "gram.MaxDepth")

		_, err = p.ParseString(nested(20), gram.MaxDepth(100))
		require.NoError(t, err)
		_, err = p.ParseString(nested(100), gram.MaxDepth(100))
		assert.ErrorIs(t, err, gram.ErrLimit)
		_, err = p.ParseString("a = 1;", gram.MaxDepth(1))
		assert.ErrorIs(t, err, gram.ErrLimit)

		_, err = p.ParseString("a = 1"+strings.Repeat("+1", 5000)+";"+strings.Repeat("b=2;", 5000), gram.MaxDepth(10))
		assert.NoError(t, err, "loops take no stack")
	})
}

// The least MaxDepth that lets a text through depends on nothing but the parser and the text.
func TestDepthIsCountedOneWay(t *testing.T) {
	g := statements().Sync(";").MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		for _, src := range []string{"a = 1;", nested(3), nested(40), "while a { while b { print(1, (2)); } } c = 3;"} {
			var tokens []gram.Token
			for n := range must(p.ParseString(src)).Root().Descendants() {
				if n.IsToken() {
					tokens = append(tokens, gram.Token{Kind: symbol(g, n.Name()), Text: n.Text(), Pos: n.Pos()})
				}
			}
			least := 1 + sort.Search(1000, func(n int) bool {
				_, err := p.ParseString(src, gram.MaxDepth(n+1))
				return err == nil
			})
			for name, option := range map[string]gram.ParseOption{
				"no option": {},
				"Context":   gram.Context(t.Context()),
				"MaxTokens": gram.MaxTokens(1000),
				"Trace":     careful,
				"Filter":    gram.Filter(func(s gram.Scanner) gram.Scanner { return s }),
				"Stop":      gram.Recover(gram.Stop),
				"Repair":    gram.Recover(gram.Repair),
			} {
				for depth, want := range map[int]error{least - 1: gram.ErrLimit, least: nil} {
					_, err := p.ParseString(src, option, gram.MaxDepth(depth))
					assert.ErrorIs(t, err, want, "%s, a string, depth %d: %s", name, depth, src)
					_, err = p.ParseReader(iotest.OneByteReader(strings.NewReader(src)), option, gram.MaxDepth(depth))
					assert.ErrorIs(t, err, want, "%s, a reader, depth %d: %s", name, depth, src)
					_, err = p.Parse(scannerOf(tokens...), option, gram.MaxDepth(depth))
					assert.ErrorIs(t, err, want, "%s, a scanner, depth %d: %s", name, depth, src)
				}
			}
		}
	})
}

// The empty body is reduced when the stack is full, or nearly.
func TestEmptyBodyAtTheLimitOnDepth(t *testing.T) {
	p := must(lr.New(testkit.Grammar("S -> ( S ) | ε")))
	for n := 2; n < 40; n++ {
		src := strings.Repeat("(", n) + strings.Repeat(")", n)
		_, err := p.ParseString(src, gram.MaxDepth(n))
		require.ErrorIs(t, err, gram.ErrLimit, src)
		for spare := range 3 {
			_, err = p.ParseString(src, gram.MaxDepth(n+1+spare))
			require.NoError(t, err, src)
		}
	}
}

func TestLeftRecursionTakesNoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20)) // nor any of Go's
	p := must(lr.New(testkit.Grammar("E -> E + T | T", "T -> [ E ] | n")))
	tree := must(p.ParseString("n"+strings.Repeat("+n", 99_999), gram.MaxDepth(10)))
	assert.Equal(t, 400_000-2, count(tree.Root()))
	assert.Equal(t, 100_000, strings.Count(tree.String(), "(E "))
}

func TestFloodOfErrors(t *testing.T) {
	both(t, statements().Sync(";").MustBuild(), func(t *testing.T, p deterministic) {
		for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
			_, err := p.ParseString(strings.Repeat("a = = 1;", 100), gram.Recover(mode))
			assert.Len(t, syntaxErrors(t, err), 100)
			assert.NotErrorIs(t, err, gram.ErrLimit)

			src := strings.Repeat("a = = 1;", 1000)
			tree, err := p.ParseString(src, gram.Recover(mode))
			assert.Len(t, syntaxErrors(t, err), 100)
			assert.ErrorIs(t, err, gram.ErrLimit)
			testkit.CheckTree(t, tree, src)
		}
	})
}

func TestScannerThatNeverEnds(t *testing.T) {
	g := testkit.Builder("S -> a S | b").Sync("b").MustBuild()
	endless := func(tok gram.Token, err error) gram.Scanner {
		return scannerFunc(func() (gram.Token, error) { return tok, err })
	}
	both(t, g, func(t *testing.T, p deterministic) {
		a := gram.Token{Kind: symbol(g, "a")}
		for _, s := range []gram.Scanner{endless(a, nil), endless(gram.Token{}, nil), endless(a, &gram.SyntaxError{Msg: "bad"})} {
			for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
				_, err := p.Parse(s, gram.MaxTokens(1000), gram.Recover(mode))
				assert.ErrorContains(t, err, "gram.MaxTokens")
			}
		}
		_, err := p.ParseString("a a b", gram.MaxTokens(3))
		require.NoError(t, err)
		_, err = p.ParseString("a a b", gram.MaxTokens(2))
		assert.ErrorIs(t, err, gram.ErrLimit)
	})
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestContext(t *testing.T) {
	g := statements().Sync(";").MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := p.ParseString("a = 1;", gram.Context(ctx))
		require.NoError(t, err)

		calls := 0
		_, err = p.Parse(scannerFunc(func() (gram.Token, error) {
			if calls++; calls == 1000 {
				cancel()
			}
			return gram.Token{Kind: symbol(g, "N")}, nil
		}), gram.Context(ctx))
		assert.ErrorIs(t, err, context.Canceled)
		assert.Less(t, calls, 2000)

		tree, err := p.ParseString("a = 1;", gram.Context(ctx))
		assert.Nil(t, tree)
		assert.ErrorIs(t, err, context.Canceled)
		_, err = p.ParseReader(readerFunc(func(p []byte) (int, error) { return len(p), nil }), gram.Context(ctx))
		assert.ErrorIs(t, err, context.Canceled)
	})
}

func TestMisuse(t *testing.T) {
	_, err := ll.New(nil)
	assert.ErrorContains(t, err, "never built")
	_, err = lr.New(new(gram.Grammar))
	assert.ErrorContains(t, err, "never built")
	for _, p := range []gram.Parser{(*ll.Parser)(nil), new(lr.Parser)} {
		_, err = p.ParseReader(io.MultiReader())
		assert.ErrorContains(t, err, "never built")
	}
	expectBoth(t, statements(), map[string]string{"": "(File)"}, gram.ParseOption{}, gram.Trace(nil), gram.Filter(nil), gram.Recycle(nil))
	expectBoth(t, statements(), map[string]string{"": "gram.MaxErrors needs a number of at least 1"}, gram.MaxErrors(0))
	expectBoth(t, statements(), map[string]string{"": "needs Stop, Panic or Repair"}, gram.Recover(9))
}

func TestExplodingEmptyTreesAreRefused(t *testing.T) {
	doubling := func(n int) *gram.Grammar {
		var rules []string
		for i := range n {
			rules = append(rules, fmt.Sprintf("A%d -> A%d A%[2]d", i, i+1))
		}
		return testkit.Grammar(append(rules, fmt.Sprintf("A%d -> ε", n))...)
	}
	assert.Equal(t, 1<<11-2, count(must(must(ll.New(doubling(10))).ParseString("")).Root()))
	_, err := lr.New(doubling(60))
	assert.ErrorIs(t, err, gram.ErrLimit)
}

func allocated(f func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// Time is left to the benchmarks. Memory can be counted.
func TestMemoryIsLinear(t *testing.T) {
	testkit.Heavy(t)
	both(t, statements().Sync(";").MustBuild(), func(t *testing.T, p deterministic) {
		for name, piece := range map[string]string{"list": "a = 1;\n", "errors": "a = = 1;", "open brackets": "( ", "no tokens": "? "} {
			for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
				cost := func(n int) float64 {
					return allocated(func() {
						tree, _ := p.ParseString(strings.Repeat(piece, n), gram.Recover(mode), gram.MaxErrors(n))
						require.NotNil(t, tree)
					})
				}
				assert.Less(t, cost(5000), 25*max(cost(500), 1<<15), name)
			}
		}
	})
}

func TestSmallParsesAllocateLittle(t *testing.T) {
	both(t, statements().MustBuild(), func(t *testing.T, p deterministic) {
		// The least of many runs, since the race detector empties pools at random.
		least := 99.0
		for range 20 {
			least = min(least, testing.AllocsPerRun(1, func() { must(p.ParseString("total = (12 + price) + 300 + (tax + (fee + 7890));")) }))
		}
		assert.LessOrEqual(t, least, 2.0)
	})
}

func TestRecycleKeepsStorageThroughASmallInput(t *testing.T) {
	large := strings.Repeat("a = 1;", 10_000)
	both(t, statements().MustBuild(), func(t *testing.T, p deterministic) {
		tree := must(p.ParseString(large))
		storage := 16 * float64(count(tree.Root()))
		least := storage // of several runs, as above
		for range 5 {
			tree = must(p.ParseString("a = 1;", gram.Recycle(tree)))
			least = min(least, allocated(func() { tree = must(p.ParseString(large, gram.Recycle(tree))) }))
		}
		assert.Less(t, least, storage/4)
	})
}
