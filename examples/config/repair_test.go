package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
)

func TestRepairOfMistakes(t *testing.T) {
	p, err := ll.New(grammar)
	require.NoError(t, err)
	testkit.CheckRepairs(t, p, []string{testkit.Read(t, "testdata/shop.conf"), testkit.Read(t, "testdata/fleet.conf")}, 0.93)
}
