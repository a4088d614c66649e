package conformance

import (
	"io"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/lr/opprec"
)

// These tests reach the largest limits at their real values.

func refused(t *testing.T, err error, what string) {
	t.Helper()
	require.ErrorIs(t, err, gram.ErrLimit)
	assert.ErrorContains(t, err, what)
}

func TestHugeText(t *testing.T) {
	testkit.Huge(t)
	p := must(lr.New(base().Rule("S").Is(gram.Opt("N")).MustBuild()))
	blanks := strings.Repeat(" ", 1<<20)
	var b strings.Builder
	b.Grow(math.MaxInt32)
	for b.Len() < math.MaxInt32-1 {
		b.WriteString(blanks[:min(len(blanks), math.MaxInt32-1-b.Len())])
	}
	b.WriteString("1")
	_, end := must(p.ParseString(b.String())).Root().Span()
	assert.Equal(t, math.MaxInt32, end)

	b.WriteString("2")
	_, err := p.ParseString(b.String())
	refused(t, err, "bytes behind one tree")

	b.Reset()
	runtime.GC()
	_, err = p.ParseReader(readerFunc(func(p []byte) (int, error) { return copy(p, blanks), nil }))
	refused(t, err, "bytes behind one tree")
}

// repeated returns a scanner of n tokens of one kind.
func repeated(kind gram.Symbol, n int) gram.Scanner {
	return scannerFunc(func() (gram.Token, error) {
		if n--; n < 0 {
			return gram.Token{}, io.EOF
		}
		return gram.Token{Kind: kind}, nil
	})
}

func TestHugeScanner(t *testing.T) {
	testkit.Huge(t)
	g := base().Rule("S").Is(gram.Many("N")).MustBuild()
	p := must(lr.New(g))
	_, err := p.Parse(repeated(symbol(g, "N"), 10_000_000))
	require.NoError(t, err)
	_, err = p.Parse(repeated(symbol(g, "N"), 10_000_001))
	refused(t, err, "gram.MaxTokens")
}

func TestHugeInputOfWholeInputParsers(t *testing.T) {
	testkit.Huge(t)
	g := base().Rule("S").Is(gram.Some("N")).MustBuild()
	most := strings.Repeat("1 ", 5_000_000)
	roomy := must(earley.New(g, earley.MaxItems(60_000_000))) // the chart would fill first
	for _, p := range []gram.Parser{must(ll.NewBacktracker(g)), must(opprec.New(g)), roomy} {
		_, err := p.ParseString(most)
		require.NoError(t, err, "%T", p)
		_, err = p.ParseString(most + "1")
		refused(t, err, "gram.MaxTokens")
	}
}

func TestHugeRunOfSkippedTokens(t *testing.T) {
	testkit.Huge(t)
	g := base().Sync(";").Rule("S").Is(gram.Many("ID", ";")).MustBuild()
	p, e := must(lr.New(g)), eval.MustNew[struct{}](g)
	skip := func(n int) error {
		_, err := e.ParseString(p, "a "+strings.Repeat("1 ", n)+";")
		return err
	}
	err := skip(10_000_000)
	require.NotErrorIs(t, err, gram.ErrLimit)
	assert.Len(t, syntaxErrors(t, err), 1)
	refused(t, skip(10_000_001), "tokens skipped for one error")
}

func TestHugeNumberOfSymbols(t *testing.T) {
	testkit.Huge(t)
	const most = 524_288
	build := func(labels int) (*gram.Grammar, error) {
		b := gram.New().Keywords("a").Rule("S")
		for _, label := range numbered("l", labels) {
			b.Is("a").As(label)
		}
		return b.Build()
	}
	_, err := build(most - 10)
	require.NoError(t, err)
	_, err = build(most)
	refused(t, err, "symbols and labels")
}

func TestHugeBody(t *testing.T) {
	testkit.Huge(t)
	build := func(parts int) error {
		_, err := gram.New().Keywords("a").Rule("S").Is(strings.Fields(strings.Repeat("a ", parts-1))).Build()
		return err
	}
	require.NoError(t, build(1<<20))
	refused(t, build(1<<20+1), "parts in one body")
}
