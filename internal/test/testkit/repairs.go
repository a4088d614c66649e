package testkit

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/gram/gram"
)

// Rejected returns the first n of [Mistakes] that p rejects.
func Rejected(tb testing.TB, p gram.Parser, texts []string, seed, n int) (all []Mistake) {
	tb.Helper()
	for m := range Mistakes(tb, p, texts, seed) {
		if _, err := p.ParseString(m.Text, gram.Recover(gram.Stop)); err != nil {
			all = append(all, m)
		}
		if len(all) == n {
			break
		}
	}
	return all
}

// ErrorsIn returns the syntax errors of a text under a recovery.
func ErrorsIn(p gram.Parser, text string, recovery gram.Recovery) gram.ErrorList {
	_, err := p.ParseString(text, gram.Recover(recovery))
	errs, _ := errors.AsType[gram.ErrorList](err)
	return errs
}

// Repaired returns a text with the repairs of its errors made, and whether each has one.
func Repaired(text string, errs gram.ErrorList) (repaired string, whole bool) {
	var b strings.Builder
	at := 0
	for _, e := range errs {
		for _, edit := range e.Repair {
			b.WriteString(text[at:edit.Start] + edit.Text)
			at = edit.End
		}
	}
	return b.String() + text[at:], !slices.ContainsFunc(errs, func(e *gram.SyntaxError) bool { return e.Repair == nil })
}

// CheckRepairs makes 1,000 mistakes in texts, or fewer by [Size]. At least the given
// share must give one error under gram.Repair, and at most 1% five or more. Every text
// that is repaired must then parse.
func CheckRepairs(t *testing.T, p gram.Parser, texts []string, share float64) {
	t.Helper()
	Heavy(t)
	mistakes := Rejected(t, p, texts, 1, Size(1000))
	var single, many, repaired, inPanic int
	for _, m := range mistakes {
		errs := ErrorsIn(p, m.Text, gram.Repair)
		if len(errs) == 1 {
			single++
		} else if len(errs) >= 5 {
			many++
		}
		if len(ErrorsIn(p, m.Text, gram.Panic)) == 1 {
			inPanic++
		}
		if text, whole := Repaired(m.Text, errs); whole {
			repaired++
			assert.Empty(t, ErrorsIn(p, text, gram.Stop), "%v\n%s", m, gram.Render(errs, m.Text))
		}
	}
	n := len(mistakes)
	t.Logf("of %d mistakes, %d give one error (%d under Panic), %d give five or more, and %d are repaired", n, single, inPanic, many, repaired)
	assert.GreaterOrEqual(t, float64(single), share*float64(n))
	assert.LessOrEqual(t, 100*many, n)
	assert.GreaterOrEqual(t, 100*repaired, 99*n)
}

// TimeRepairs charges the whole parse of a text with a mistake to its errors.
func TimeRepairs(b *testing.B, p gram.Parser, texts []string) {
	b.Helper()
	mistakes := Rejected(b, p, texts, 1, 1000)
	var costs []time.Duration
	for b.Loop() {
		for _, m := range mistakes {
			start := time.Now()
			errs := ErrorsIn(p, m.Text, gram.Repair)
			costs = append(costs, time.Since(start)/time.Duration(max(len(errs), 1)))
		}
	}
	slices.Sort(costs)
	b.ReportMetric(costs[len(costs)/2].Seconds()*1e3, "median-ms/error")
	b.ReportMetric(costs[len(costs)*99/100].Seconds()*1e3, "p99-ms/error")
}
