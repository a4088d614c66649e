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
	var sources, broken []string
	for _, name := range testkit.LuaFiles(tb) {
		sources = append(sources, testkit.Read(tb, name))
	}
	for m := range testkit.Mistakes(tb, p, sources, 1, testkit.Delete, testkit.Insert, testkit.Replace) {
		if _, err := p.ParseString(m.Text, gram.Recover(gram.Stop)); err != nil {
			broken = append(broken, m.Text)
		}
		if len(broken) == count {
			break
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
