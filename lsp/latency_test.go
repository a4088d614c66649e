package lsp_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// The file that is edited has this function of ten lines, a thousand times over.
const function = `// sum%[1]d adds up the values of the keys that are wanted.
func sum%[1]d(values map[string]int, keys []string) (total int, err error) {
	for i, key := range keys {
		if v, ok := values[key]; ok && !strings.HasPrefix(key, "_") {
			total += scale(v, i+%[1]d) * weights[i%%len(weights)]
		}
	}
	return total, check(&limits{min: 0, max: 1 << 20}, total)
}

`

// A typist drops a closing bracket from one function after another, and puts the
// last one back, so that each version of a 10,000-line Go file has one mistake.
type typist struct {
	*client
	brackets []position
	dropped  int
}

func newTypist(t testing.TB) *typist {
	text := []byte("package p\n")
	for i := range 1000 {
		text = fmt.Appendf(text, function, i)
	}
	y := &typist{client: start(t, serverOf(t, "../examples/golang/go.gram")), dropped: -1}
	for i, line := range strings.Split(string(text), "\n") {
		if strings.Contains(line, "scale(") {
			y.brackets = append(y.brackets, position{i, strings.Index(line, ")")})
		}
	}
	y.open(string(text))
	require.Empty(t, y.diagnostics())
	return y
}

// edit sends one change and waits for its diagnostics.
func (y *typist) edit() {
	var changes []object
	if y.dropped >= 0 {
		changes = append(changes, object{"range": span{y.brackets[y.dropped], y.brackets[y.dropped]}, "text": ")"})
	}
	y.dropped = (y.dropped + 383) % len(y.brackets)
	at := y.brackets[y.dropped]
	y.change(append(changes, object{"range": span{at, position{at.Line, at.Character + 1}}, "text": ""})...)
	all := y.diagnostics()
	require.Len(y.t, all, 1)
	require.Equal(y.t, at.Line, all[0].Range.Start.Line)
}

func TestEditsToALongFile(t *testing.T) {
	y := newTypist(t)
	for range 3 {
		y.edit()
	}
}

// BenchmarkChangeToDiagnostics times a change from before the client encodes it
// until the client has decoded its diagnostics.
func BenchmarkChangeToDiagnostics(b *testing.B) {
	y := newTypist(b)
	var times []time.Duration
	for b.Loop() {
		begin := time.Now()
		y.edit()
		times = append(times, time.Since(begin))
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "median-ms")
}
