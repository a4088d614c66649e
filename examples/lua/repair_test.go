package main

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

// brokenFiles returns real files, each with one token deleted, inserted or
// replaced so that it no longer parses. The new token is another of the file's.
func brokenFiles(tb testing.TB, p gram.Parser, count int) []string {
	tb.Helper()
	var tokens [][]gram.Node
	var sources []string
	for _, name := range testkit.LuaFiles(tb) {
		src := testkit.Read(tb, name)
		tree, err := p.ParseString(src)
		require.NoError(tb, err)
		all := slices.DeleteFunc(slices.Collect(tree.Root().Descendants()), func(n gram.Node) bool { return !n.IsToken() })
		if len(all) > 0 {
			tokens, sources = append(tokens, all), append(sources, src)
		}
	}
	var broken []string
	for r := testkit.Rand(1); len(broken) < count; {
		file := r.IntN(len(sources))
		start, end := tokens[file][r.IntN(len(tokens[file]))].Span()
		other := tokens[file][r.IntN(len(tokens[file]))].Text()
		switch len(broken) % 3 {
		case 0:
			other = ""
		case 1:
			end = start
		}
		src := sources[file][:start] + " " + other + " " + sources[file][end:]
		if _, err := p.ParseString(src, gram.Recover(gram.Stop)); err != nil {
			broken = append(broken, src)
		}
	}
	return broken
}

func errorsIn(p gram.Parser, src string, mode gram.Recovery) gram.ErrorList {
	_, err := p.ParseString(src, gram.Recover(mode))
	errs, _ := errors.AsType[gram.ErrorList](err)
	return errs
}

func TestRepairOfRealMistakes(t *testing.T) {
	p, err := lr.New(grammar)
	require.NoError(t, err)
	if testing.Short() {
		t.Skip("the figures need all 1,000 mistakes")
	}
	var single, repaired, surplus, panicSurplus int
	for _, src := range brokenFiles(t, p, 1000) {
		errs := errorsIn(p, src, gram.Repair)
		surplus += len(errs) - 1
		panicSurplus += len(errorsIn(p, src, gram.Panic)) - 1
		if len(errs) == 1 {
			single++
		}
		if slices.ContainsFunc(errs, func(e *gram.SyntaxError) bool { return e.Repair == nil }) {
			continue
		}
		repaired++
		var fixed strings.Builder
		at := 0
		for _, e := range errs {
			for _, edit := range e.Repair {
				fixed.WriteString(src[at:edit.Start] + edit.Text)
				at = edit.End
			}
		}
		_, err := p.ParseString(fixed.String()+src[at:], gram.Recover(gram.Stop))
		assert.NoError(t, err, gram.Render(errs, src))
	}
	t.Logf("of 1000 mistakes, %d give one error and %d are repaired; surplus errors: %d, against %d in panic mode", single, repaired, surplus, panicSurplus)
	assert.GreaterOrEqual(t, single, 850)
	assert.GreaterOrEqual(t, repaired, 990)
	assert.LessOrEqual(t, 2*surplus, panicSurplus)
}

// BenchmarkRepair charges the whole parse of a broken file to its errors.
func BenchmarkRepair(b *testing.B) {
	p, err := lr.New(grammar)
	require.NoError(b, err)
	files := brokenFiles(b, p, 1000)
	var costs []time.Duration
	for b.Loop() {
		for _, src := range files {
			start := time.Now()
			errs := errorsIn(p, src, gram.Repair)
			costs = append(costs, time.Since(start)/time.Duration(len(errs)))
		}
	}
	slices.Sort(costs)
	b.ReportMetric(costs[len(costs)/2].Seconds()*1e3, "median-ms/error")
	b.ReportMetric(costs[len(costs)*99/100].Seconds()*1e3, "p99-ms/error")
}
