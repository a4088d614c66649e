package driver

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMemoForgetsTrialsThatSawAChangedState(t *testing.T) {
	const deepest = 4 * band
	states := make([]State, deepest)
	for kept := range deepest {
		var m memo
		for depth := deepest; depth >= 0; depth-- {
			m.recall(&Stack{base: states[:depth]})
		}
		m.record(true)
		m.forget(kept)
		for depth := range deepest {
			_, known := m.recall(&Stack{base: states[:depth]})
			if depth > kept {
				require.False(t, known, "depth %d, with %d states unchanged", depth, kept)
			} else if depth <= kept-band {
				require.True(t, known, "depth %d, with %d states unchanged", depth, kept)
			}
		}
	}
}
