package eval_test

import (
	"io"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

// A repeater reads a piece of text again and again, and calls probe now and then.
type repeater struct {
	piece string
	left  int // bytes
	at    int
	every int
	probe func()
	due   int
}

func (r *repeater) Read(p []byte) (n int, err error) {
	if r.left == 0 {
		return 0, io.EOF
	}
	for p = p[:min(len(p), r.left)]; n < len(p); {
		copied := copy(p[n:], r.piece[r.at:])
		n, r.at = n+copied, (r.at+copied)%len(r.piece)
	}
	r.left -= n
	if r.due -= n; r.due <= 0 || r.left == 0 {
		r.due = r.every
		r.probe()
	}
	return n, nil
}

func heap() int {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func liveHeap() int {
	runtime.GC()
	return heap()
}

// growth returns how much live memory an evaluation has gained by the time it has
// read n pieces.
func growth[R any](t *testing.T, e *eval.Evaluator[R], p gram.Parser, head, piece string, n int, tail string) int {
	t.Helper()
	before, after := liveHeap(), 0
	r := &repeater{piece: piece, left: n * len(piece), every: n * len(piece), probe: func() { after = liveHeap() }}
	_, err := e.ParseReader(p, io.MultiReader(strings.NewReader(head), r, strings.NewReader(tail)))
	require.NoError(t, err)
	return after - before
}

func TestMemoryFollowsDepth(t *testing.T) {
	const n, slack = 60_000, 600_000 // a value that piled up would take 100 bytes
	json, calc := testkit.JSON(), testkit.Calc()
	keys := 0
	members := eval.MustNew[struct{}](json,
		eval.On("number", func(x float64) (float64, error) { return x, nil }),
		eval.On("Array", func(struct{}) (int, error) { return 0, nil }),
		eval.On("Object", func(struct{}) (int, error) { return 0, nil }),
		eval.Ignore("true"), eval.Ignore("false"), eval.Ignore("null"),
		eval.Do("Member", func(any, struct{}) error { keys++; return nil }),
	)
	for _, p := range families(t, json) {
		assert.Less(t, growth(t, members, p, "[", `"a",1,`, n, "{}]"), slack)
		assert.Less(t, growth(t, members, p, "{", `"a":[],`, n, `"z":0}`), slack)
		assert.Less(t, growth(t, members, p, "[", `[],`, n, "[]]"), slack)
	}
	assert.Equal(t, 2*(n+1), keys)
	for _, p := range families(t, calc) {
		assert.Less(t, growth(t, calculator(calc), p, "", "1+", n, "1"), slack)
	}

	// One name is taken, so the rest cannot be dropped as they come.
	head := words().Rule("S").Is(gram.Field("head", "name"), gram.Many("name")).MustBuild()
	first := eval.MustNew[string](head, eval.On("S", func(s struct{ Head string }) (string, error) { return s.Head, nil }))
	for _, p := range families(t, head) {
		assert.Less(t, growth(t, first, p, "", "a ", n, ""), slack)
	}

	g := words().Rule("S").Is(gram.Many("name", "=", "number", gram.Action("set"), ";")).MustBuild()
	set := eval.MustNew[struct{}](g, eval.Do("set", func(any, [2]string) error { return nil }))
	for _, p := range families(t, g) {
		assert.Less(t, growth(t, set, p, "", "a=1;", n, ""), slack)
	}
}

func TestLongLoopKeepsAsManyValuesAsAnArgumentTakes(t *testing.T) {
	g := words().
		Rule("S").Is("Head", gram.Many("number")).
		Rule("Head").Is("name", "name", gram.Many("number"), ";").Inline("Head").MustBuild()
	e := eval.MustNew[[2]string](g, same[[2]string]("S"), eval.Do("number", func(any, int) error { return nil }))
	numbers := strings.Repeat(" 1", 2500)
	for _, p := range families(t, g) {
		got, err := e.ParseString(p, "a b"+numbers+";"+numbers)
		require.NoError(t, err)
		assert.Equal(t, [2]string{"a", "b"}, got)
	}
}

func TestTextPinsNoInput(t *testing.T) {
	const n, slack = 200, 1 << 20
	piece := "ab" + strings.Repeat(" ", 40_000)
	g := words().Rule("S").Is("name", gram.Opt("S")).MustBuild()
	var kept []string
	keep := eval.MustNew[struct{}](g, eval.Do("name", func(_ any, s string) error { kept = append(kept, s); return nil }))
	wait := eval.MustNew[[]string](g)
	for _, p := range families(t, g) {
		assert.Less(t, growth(t, keep, p, "", piece, n, ""), slack)
		assert.Less(t, growth(t, wait, p, "", piece, n, ""), slack)
	}
	assert.Len(t, kept, 2*n)
}

func TestNoAllocationForEachNode(t *testing.T) {
	g := testkit.Calc()
	calc, p, src := calculator(g), mustParser(g), strings.Repeat("(1+2)*-3/4+", 1000)+"1"
	tree, err := p.ParseString(src)
	require.NoError(t, err)
	assert.Less(t, testing.AllocsPerRun(3, func() { _, err = calc.ParseString(p, src) }), 100.0)
	require.NoError(t, err)
	assert.Less(t, testing.AllocsPerRun(3, func() { _, err = calc.Eval(tree.Root()) }), 100.0)
	require.NoError(t, err)
}

// sums is a grammar of deep input.
func sums() *gram.Grammar {
	return words().
		Rule("E").Is(gram.Field("left", "E"), "+", gram.Field("right", "T")).As("add").Or("T").
		Rule("T").Is("[", gram.Field("left", "E"), "]").As("nest").Or("number").
		Inline("E", "T").MustBuild()
}

func TestDeepInput(t *testing.T) {
	const million = 1_000_000
	g := sums()
	e := eval.MustNew[int](g, eval.On("add", func(x [2]int) (int, error) { return x[0] + x[1], nil }), same[int]("nest"))
	p := mustParser(g)
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20)) // so that any recursion on depth shows
	for _, c := range []struct {
		src        string
		sum, depth int
	}{
		{strings.Repeat("1+", million/10) + "1", million/10 + 1, million / 10},
		{strings.Repeat("[", million/10) + "7" + strings.Repeat("]", million/10), 7, million / 10},
	} {
		got, err := e.ParseString(p, c.src)
		require.NoError(t, err)
		assert.Equal(t, c.sum, got)

		tree, err := p.ParseString(c.src)
		require.NoError(t, err)
		got, err = e.Eval(tree.Root())
		require.NoError(t, err)
		assert.Equal(t, c.sum, got)

		type link struct{ Left any }
		var v any
		require.NoError(t, eval.Decode(tree.Root(), &v, eval.Variants(map[string]any{"add": &link{}, "nest": &link{}, "number": 0})))
		depth := 0
		for l, ok := v.(*link); ok; l, ok = l.Left.(*link) {
			depth++
		}
		assert.Equal(t, c.depth, depth)
	}
	_, err := e.ParseString(p, strings.Repeat("[", 1001), gram.MaxDepth(1000))
	assert.ErrorIs(t, err, gram.ErrLimit)
}

// Each of these would take minutes if passing values on, or looking for them under
// gaps, cost as much as there are values.
func TestLongListsTakeLinearTime(t *testing.T) {
	const n = 100_000
	src := strings.Repeat("1,", n-1) + "1"
	for _, body := range [][]any{
		{gram.Opt(gram.Field("rest", "L"), ","), "number"},
		{"number", gram.Opt(",", gram.Field("rest", "L"))},
	} {
		g := words().Rule("L").Is(body...).MustBuild()
		got, err := eval.MustNew[[]int](g).ParseString(mustParser(g), src)
		require.NoError(t, err)
		assert.Len(t, got, n)
	}
	g := words().Rule("L").Is("number", gram.Opt(",", "L", gram.Action("add"))).MustBuild()
	got, err := eval.MustNew[int](g, eval.On("add", func(x [2]int) (int, error) { return x[0] + x[1], nil })).ParseString(mustParser(g), src)
	require.NoError(t, err)
	assert.Equal(t, n, got)
}

// BenchmarkGigabyte sums the numbers in 1 GB of JSON from a reader. It fails if the
// heap, garbage included, is ever seen above 20 MB. Run it by itself:
//
//	go test ./eval -run '^$' -bench Gigabyte
func BenchmarkGigabyte(b *testing.B) {
	const record = `{"id": 12345, "name": "a record of middling length", "tags": ["one", "two"], "at": {"x": 1.5, "y": 3.5}},` + "\n"
	const records = 1<<30/len(record) + 1
	g := testkit.JSON()
	p := mustParser(g)
	sum := eval.MustNew[struct{}](g, eval.Do("number", func(total *float64, x float64) error { *total += x; return nil }))
	peak := 0
	b.SetBytes(int64(records * len(record)))
	for b.Loop() {
		total := 0.0
		r := &repeater{piece: record, left: records * len(record), every: 1 << 18, probe: func() { peak = max(peak, heap()) }}
		_, err := sum.With(&total).ParseReader(p, io.MultiReader(strings.NewReader("["), r, strings.NewReader("0]")))
		require.NoError(b, err)
		require.Equal(b, float64(records)*12350, total)
	}
	b.ReportMetric(float64(peak)/1e6, "peak-heap-MB")
	assert.Less(b, peak, 20_000_000)
}

func BenchmarkCalculator(b *testing.B) {
	g := testkit.Calc()
	calc, p, src := calculator(g), mustParser(g), strings.Repeat("(1.5 + 22) * -3 / 4 + ", 5000)+"1"
	tree, err := p.ParseString(src)
	require.NoError(b, err)
	for name, run := range map[string]func() (float64, error){
		"parse": func() (float64, error) { return calc.ParseString(p, src) },
		"tree":  func() (float64, error) { return calc.Eval(tree.Root()) },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			b.ReportAllocs()
			for b.Loop() {
				_, err := run()
				require.NoError(b, err)
			}
		})
	}
}

// A long string is decoded by way of a tree, and a reader never is.
func TestLongStringTakesLittleMoreThanItsTree(t *testing.T) {
	type (
		pair  struct{ Key, Value string }
		block struct{ Pairs []pair }
	)
	g := tokens().Rule("S").Is(many("Block")).
		Rule("Block").Is("{", field("pairs", many("Pair")), "}").
		Rule("Pair").Is(field("key", "ID"), "=", field("value", "N"), ";").MustBuild()
	p, err := lr.New(g)
	require.NoError(t, err)
	d := eval.MustNewDecoder[[]block](g)
	const blocks, pairs = 500, 20
	source := func(pair string) string { return strings.Repeat("{"+strings.Repeat(pair, pairs)+"}", blocks) }
	first, second := source("a = 1;"), source("bb = 22;")

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got, err := d.ParseString(p, first)
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	const tree, value = 5 * 16, 32 // bytes for each pair
	assert.Less(t, int(after.TotalAlloc-before.TotalAlloc), blocks*pairs*(tree+value)*3/2)

	again, err := d.ParseString(p, second) // in the storage of the first tree
	require.NoError(t, err)
	for src, got := range map[string][]block{first: got, second: again} {
		want, err := d.ParseReader(p, strings.NewReader(src))
		require.NoError(t, err)
		assert.Len(t, want, blocks)
		assert.Equal(t, want, got)
	}
}
