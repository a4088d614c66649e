package driver

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/grammar/cfg"
)

func TestPlaceTakesTheFirstOffsetThatFits(t *testing.T) {
	const width = 150
	r := rand.New(rand.NewPCG(1, 0))
	var table Table[int]
	taken, want := map[int]bool{}, 0
	for range 300 {
		var columns []cfg.Sym
		for _, c := range r.Perm(width)[:r.IntN(1+r.IntN(width))] {
			columns = append(columns, cfg.Sym(c))
		}
		for slices.ContainsFunc(columns, func(c cfg.Sym) bool { return taken[want+int(c)] }) {
			want++
		}
		row, err := table.Place(columns, width)
		require.NoError(t, err)
		require.Equal(t, Row(want), row)
		for _, c := range columns {
			taken[want+int(c)] = true
		}
		want++
	}
}
