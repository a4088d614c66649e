package flat

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/base/limit"
)

// So many nodes would take 30 GB, so every block here is the same one.
func TestNodesAreBounded(t *testing.T) {
	var s Store
	s.Reset()
	for len(s.blocks) <= maxNodes/BlockLen {
		s.blocks = append(s.blocks, s.Tail[:])
	}
	s.Len = maxNodes - 1
	b := NewBuilder(&s, new(Tree), false)
	require.NoError(t, b.Err())
	s.add(Node{})
	require.NoError(t, b.Err())
	s.add(Node{})
	require.ErrorIs(t, b.Err(), limit.Err)
}
