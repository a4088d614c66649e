package text

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTrackerAgreesWithCursor(t *testing.T) {
	pieces := []string{"a", "word ", strings.Repeat("x", 300), "\t", "\n", "\r", "\r\n", "é", "𝄞", "\xff", "\x0e", "\x7f", BOM}
	for seed := range 300 {
		r := rand.New(rand.NewPCG(uint64(seed), 0))
		var b strings.Builder
		for range 40 {
			b.WriteString(pieces[r.IntN(len(pieces))])
		}
		src := b.String()
		var tracker Tracker
		for at := 0; at < len(src); {
			to := RuneStart(src, min(at+r.IntN(1<<r.IntN(10)), len(src)))
			tracker.Pass(src[at:], to-at)
			at = to

			var c Cursor
			c.Advance(src[:at])
			var got Position
			tracker.Locate(&got, "f")
			require.Equal(t, c.Position("f"), got, "seed %d", seed)
		}
	}
}
