package descent_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen/internal/micro"
	"github.com/gram/gram/eval"
)

const program = "begin a := (1 + b); end"

var parser gram.Parser = micro.Parser{}

func TestOptionsThatAreRefused(t *testing.T) {
	for want, opt := range map[string]gram.ParseOption{
		"gram.Recover(gram.Panic): a generated parser stops at the first error":  gram.Recover(gram.Panic),
		"gram.Recover(gram.Repair): a generated parser stops at the first error": gram.Recover(gram.Repair),
		"gram.OnError: a generated parser":                                       gram.OnError(func(*gram.SyntaxError) gram.Fix { return gram.Fix{} }),
		"gram.Trace: a generated parser has no trace":                            gram.Trace(func(gram.Step) {}),
		`"Primary" is not a start rule`:                                          gram.From("Primary"),
	} {
		tree, err := parser.ParseString(program, opt)
		require.Nil(t, tree)
		require.ErrorContains(t, err, want)
	}
}

func TestLimits(t *testing.T) {
	for _, c := range []struct{ enough, tooFew gram.ParseOption }{
		{gram.MaxDepth(6), gram.MaxDepth(5)},
		{gram.MaxTokens(10), gram.MaxTokens(9)},
	} {
		_, err := parser.ParseString(program, c.enough)
		require.NoError(t, err)
		_, err = parser.ParseString(program, c.tooFew)
		require.ErrorIs(t, err, gram.ErrLimit)
	}
}

func TestMaxDepthCannotOverflowTheStack(t *testing.T) {
	nested := func(n int) string {
		return "begin a := " + strings.Repeat("(", n) + "1" + strings.Repeat(")", n) + "; end"
	}
	_, err := parser.ParseString(nested(30_000))
	require.NoError(t, err)
	_, err = parser.ParseString(nested(60_000), gram.MaxDepth(1<<30))
	require.ErrorIs(t, err, gram.ErrLimit)
}

func TestFailuresFromOutside(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := parser.ParseString(program, gram.Context(ctx))
	require.ErrorIs(t, err, context.Canceled)

	broken := errors.New("broken")
	_, err = parser.ParseReader(iotest.ErrReader(broken))
	require.ErrorIs(t, err, broken)

	failing := eval.MustNew[struct{}](micro.Grammar(), eval.Do("operate", func(fail func() error, _ struct{}) error { return fail() }))
	_, err = failing.With(func() error { return broken }).ParseString(parser, program)
	require.ErrorIs(t, err, broken)
	require.PanicsWithValue(t, broken, func() {
		_, _ = failing.With(func() error { panic(broken) }).ParseString(parser, program)
	})
}

// words scans the names of terminals.
type words []string

func (w *words) Scan() (gram.Token, error) {
	if len(*w) == 0 {
		return gram.Token{}, io.EOF
	}
	kind, _ := micro.Grammar().Lookup((*w)[0])
	*w = (*w)[1:]
	return gram.Token{Kind: kind, Text: kind.Name()}, nil
}

func TestCallersScanner(t *testing.T) {
	tree, err := parser.Parse(&words{"begin", "read", "(", "id", ")", ";", "end"})
	require.NoError(t, err)
	require.Equal(t, `(Program "begin" (Statement "read" "(" "id" ")" ";") "end")`, tree.String())
}

func TestConcurrentUse(t *testing.T) {
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			tree, err := parser.ParseString(program)
			if assert.NoError(t, err) {
				assert.Equal(t, program, tree.Root().Text())
			}
		})
	}
	wg.Wait()
}
