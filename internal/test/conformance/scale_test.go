package conformance

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

// The inputs here are large enough for quadratic work to stall the tests.

func TestFieldAroundRecursiveInlineRule(t *testing.T) {
	n := testkit.Size(100_000)
	list := func() *gram.Builder { return base().Inline("L").Rule("S").Is("L").Rule("L").Is("N") }
	for _, c := range []struct {
		grammar *gram.Builder
		src     string
	}{
		{list().Or(gram.Field("rest", "L"), "ID"), "1" + strings.Repeat(" a", n)},
		{list().Or("ID", gram.Field("rest", "L")), strings.Repeat("a ", n) + "1"},
	} {
		g := c.grammar.MustBuild()
		p := must(lr.New(g))
		assert.Len(t, slices.Collect(must(p.ParseString(c.src)).Root().Fields("rest")), n)

		type parts struct {
			Rest  []string
			Other string
		}
		e := eval.MustNew[int](g, eval.On("S", func(x parts) (int, error) { return len(x.Rest), nil }))
		assert.Equal(t, n, must(e.ParseString(p, c.src)))
	}
}

func TestDeepTreeWithNoText(t *testing.T) {
	n := testkit.Size(100_000)
	g := base().Terminals("Z").Rule("T").Is("ID", "S").Rule("S").Is("Z", "S").Or(gram.Empty).MustBuild()
	tokens := slices.Repeat([]gram.Token{{Kind: symbol(g, "Z"), Pos: gram.Position{Offset: 1}}}, n)
	tokens[0] = gram.Token{Kind: symbol(g, "ID"), Text: "a"}
	ends := map[int]int{}
	for d := range must(must(lr.New(g)).Parse(scannerOf(tokens...))).Root().Descendants() {
		_, end := d.Span()
		ends[end]++
	}
	assert.Equal(t, map[int]int{1: 2 * n}, ends)
}

func TestLongRunOfSkippedTokens(t *testing.T) {
	both(t, statements().Sync(";").MustBuild(), func(t *testing.T, p deterministic) {
		const n = 20_000
		src := "a = 1; " + strings.Repeat("1 ", n) + "; b = 2;"
		var tree *gram.Tree
		bytes := allocated(func() { tree, _ = p.ParseString(src) })
		testkit.CheckTree(t, tree, src)
		assert.Less(t, bytes, 200.0*n)
	})
}

func TestRepairsShareTheirBudgets(t *testing.T) {
	both(t, statements().Sync(";").MustBuild(), func(t *testing.T, p deterministic) {
		hard, easy := "a = "+strings.Repeat("(", 12)+"1;"+strings.Repeat(" while a {}", 4)+" a = 1;", "a = = 1;"
		var errs gram.ErrorList
		cost := func(n int) float64 {
			return allocated(func() {
				_, err := p.ParseString(strings.Repeat(hard, n)+easy, gram.Recover(gram.Repair), gram.RepairBudget(20_000), gram.MaxErrors(1000))
				errs = syntaxErrors(t, err)
			})
		}
		few := cost(8)
		assert.Less(t, cost(80), 4*few)
		assert.NotEmpty(t, errs[len(errs)-1].Repair, "an easy error is still repaired: %v", errs[len(errs)-1])
	})
}

func TestContextStopsEndlessComments(t *testing.T) {
	g := statements().Skip(`#`).MustBuild()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reads := 0
	var r io.Reader = readerFunc(func(p []byte) (int, error) {
		if reads++; reads == 10 {
			cancel()
		}
		return copy(p, "####"), nil
	})
	_, err := must(lr.New(g)).Parse(must(lexer.New(g)).ScanReader(r, gram.Context(ctx)))
	assert.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 10, reads)
}

func TestOffsetsInATreeAreBounded(t *testing.T) {
	if math.MaxInt == math.MaxInt32 {
		t.Skip("no offset is past the limit where an int has 32 bits")
	}
	g := testkit.Grammar("S -> a")
	both(t, g, func(t *testing.T, p deterministic) {
		last := gram.Token{Kind: symbol(g, "a"), Text: "a", Pos: gram.Position{Offset: math.MaxInt32 - 1}}
		_, end := must(p.Parse(scannerOf(last))).Root().Span()
		assert.Equal(t, math.MaxInt32, end)
		last.Pos.Offset++
		_, err := p.Parse(scannerOf(last))
		assert.ErrorContains(t, err, "bytes behind one tree")
	})
}

func numbered(prefix string, n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint(prefix, i)
	}
	return names
}

func TestSetsAreBounded(t *testing.T) {
	build := func(n int) error {
		_, err := gram.New().Terminals(numbered("t", n)...).Rule("S").Is("t0").Build()
		return err
	}
	require.NoError(t, build(44_000))
	assert.ErrorIs(t, build(45_000), gram.ErrLimit)
}

func TestEntriesOfLLTableAreBounded(t *testing.T) {
	build := func(alternatives int) error {
		terminals := numbered("t", 4200)
		b := gram.New().Terminals(terminals...).Rule("S")
		for range alternatives {
			b.Or("Any")
		}
		b.Rule("Any")
		for _, name := range terminals {
			b.Or(name)
		}
		_, err := ll.NewTable(b.MustBuild())
		return err
	}
	require.NoError(t, build(1))
	assert.ErrorContains(t, build(4000), "entries in the LL table")
}

func TestManyLabelsAndActions(t *testing.T) {
	n := testkit.Size(20_000)
	b := base().Rule("S")
	var actions []eval.Action
	for i, name := range numbered("x", n) {
		b.Or("N", gram.Action("at "+name)).As(name)
		actions = append(actions,
			eval.On(name, func(struct{}) (int, error) { return i, nil }),
			eval.Do("at "+name, func(int, struct{}) error { return nil }))
	}
	_, err := eval.New[int](b.MustBuild(), actions...)
	require.NoError(t, err)
}
