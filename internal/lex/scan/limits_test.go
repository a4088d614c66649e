package scan_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
)

// cycle repeats a text for ever.
type cycle struct{ text, rest string }

func endless(s string) io.Reader { return &cycle{text: strings.Repeat(s, 1<<16/len(s)+1)} }

func (c *cycle) Read(p []byte) (int, error) {
	if c.rest == "" {
		c.rest = c.text
	}
	n := copy(p, c.rest)
	c.rest = c.rest[n:]
	return n, nil
}

// count returns the number of tokens and errors before the end or a fatal error.
func count(l *scan.Lexer) (n int, fatal error) {
	for ; ; n++ {
		l.Keep = math.MaxInt
		t, err := l.Next()
		if _, ok := errors.AsType[*scan.Error](err); !ok && (err != nil || t.Kind == cfg.End) {
			return n, err
		}
	}
}

func TestTokenLimit(t *testing.T) {
	testkit.Huge(t)
	const most = 64 << 20
	line := lexer.Match(func(_, rest string) (int, bool) { i := strings.IndexByte(rest, '\n'); return i, i >= 0 })
	x := compile(t, words().Token("line", `#`, line))
	var l scan.Lexer
	l.ResetReader(x.Program, "f", io.MultiReader(strings.NewReader("a #"), io.LimitReader(endless("x"), most-2), strings.NewReader("\n")))
	n, err := count(&l)
	require.NoError(t, err)
	require.Equal(t, 2, n)

	l.ResetReader(x.Program, "f", io.MultiReader(strings.NewReader("a #"), endless("x")))
	n, err = count(&l)
	require.ErrorIs(t, err, gram.ErrLimit)
	require.ErrorContains(t, err, "f:1:3: ")
	require.Equal(t, 1, n)
}

func TestModeLimit(t *testing.T) {
	testkit.Heavy(t)
	x := compile(t, interpolated())
	var l scan.Lexer
	l.ResetReader(x.Program, "", endless("{"))
	n, err := count(&l)
	require.ErrorIs(t, err, gram.ErrLimit)
	require.Equal(t, 2_000_000, n)
}

func TestReaderMemoryIsBounded(t *testing.T) {
	x := compile(t, words())
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	var l scan.Lexer
	l.ResetReader(x.Program, "", endless(strings.Repeat("a", 99)+"\n"))
	before := heap()
	for end := 0; end < 16<<20; {
		l.Keep = math.MaxInt
		next, err := l.Next()
		require.NoError(t, err)
		end = next.End
	}
	require.Less(t, heap()-before, int64(1<<20))
	runtime.KeepAlive(&l)
}

// Each of these would take 10^10 steps or more, if it were quadratic.
func TestLinearTime(t *testing.T) {
	n := testkit.Size(200_000)
	backtracks := compile(t, gram.New().Keywords("a").Token("ab", `a*b`).Token("xy", `x[ax]*y`))
	for _, c := range []struct {
		x      lexicon
		src    string
		tokens int
	}{
		{backtracks, strings.Repeat("a", n), n},
		{backtracks, strings.Repeat("a", n) + "b", 1},
		{backtracks, strings.Repeat("x", n), 1},
		{backtracks, strings.Repeat("xa", n/2), n},
		{layouts(t)[1], "a" + strings.Repeat(" \n", n), 2},
		{layouts(t)[2], strings.Repeat(" ", n) + "a", 4},
	} {
		var l scan.Lexer
		l.ResetReader(c.x.Program, "", iotest.OneByteReader(strings.NewReader(c.src)))
		got, err := count(&l)
		require.NoError(t, err)
		require.Equal(t, c.tokens, got)
	}
	var l scan.Lexer
	l.Reset(backtracks.Program, "", strings.Repeat("a", n))
	require.Equal(t, n, batches(&l, make([]token.Token, 256)))
}

// batches returns the number of tokens before the end or an error.
func batches(l *scan.Lexer, buf []token.Token) (total int) {
	for {
		n, _ := l.Read(buf)
		if total += n; buf[n-1].Kind <= cfg.Error {
			return total - 1
		}
	}
}

// manyKeywords returns n any-case keywords beside Unicode names, and text that has each twice.
func manyKeywords(n int) (*gram.Builder, string) {
	r, b := testkit.Rand(1), gram.New().IgnoreCase().Token("name", `[\pL_][\pL\pN_]*`).Skip(`\s+`)
	var src strings.Builder
	for seen := map[string]bool{}; len(seen) < n; {
		word := make([]byte, 3+r.IntN(8))
		for i := range word {
			word[i] = 'a' + byte(r.IntN(26))
		}
		if w := string(word); !seen[w] {
			seen[w] = true
			b.Keywords(w)
			fmt.Fprintf(&src, "%s %s %sé\n", w, strings.ToUpper(w), w)
		}
	}
	return b, src.String()
}

func TestManyKeywords(t *testing.T) {
	b, src := manyKeywords(5000)
	x := compile(t, b)
	items := x.scan(t, src)
	require.Len(t, items, 3*5000+1)
	for line := range slices.Chunk(items[:3*5000], 3) {
		keyword := x.sym(line[0].Text)
		require.Equal(t, []cfg.Sym{keyword, keyword, x.sym("name")}, []cfg.Sym{line[0].Kind, line[1].Kind, line[2].Kind})
	}
}

func BenchmarkLexer(b *testing.B) {
	json, err := public.Open(testkit.JSON())
	require.NoError(b, err)
	keywords, statements := manyKeywords(500)
	for _, c := range []struct {
		name, src string
		g         *cfg.Grammar
	}{
		{"json", strings.Repeat(`{"name": "a short string", "values": [12345, -0.5, true, null]},`+"\n", 1000), json},
		{"keywords", statements, compile(b, keywords).g},
	} {
		p, err := scan.Compile(c.g)
		require.NoError(b, err)
		var l scan.Lexer
		buf := make([]token.Token, 256)
		run := func(way string, size int, do func()) {
			b.Run(c.name+"/"+way, func(b *testing.B) {
				b.SetBytes(int64(size))
				for b.Loop() {
					l.Reset(p, "", c.src)
					do()
				}
			})
		}
		run("Compile", 0, func() { _, _ = scan.Compile(c.g) })
		run("Batch", len(c.src), func() { batches(&l, buf) })
		run("Next", len(c.src), func() { _, _ = count(&l) })
	}
}
