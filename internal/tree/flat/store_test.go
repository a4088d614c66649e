package flat

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/lex/token"
)

// So many nodes would take 30 GB, so every block here is the same one.
func TestNodesAreBounded(t *testing.T) {
	var s Builder
	s.Begin(new(Tree), new(token.Input), nil)
	for len(s.blocks) <= maxNodes/BlockLen {
		s.blocks = append(s.blocks, s.tail[:])
	}
	s.Len = maxNodes - 1
	require.NoError(t, s.Err())
	s.add(Node{})
	require.NoError(t, s.Err())
	s.add(Node{})
	require.ErrorIs(t, s.Err(), limit.Err)
}

func TestNodeIsSixteenBytes(t *testing.T) {
	require.EqualValues(t, 16, reflect.TypeFor[Node]().Size())
}
