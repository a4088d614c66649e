package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

func TestRepairOfMistakes(t *testing.T) {
	p, err := lr.New(grammar)
	require.NoError(t, err)
	testkit.CheckRepairs(t, p, []string{testkit.Read(t, "testdata/shop.tf")}, 0.93)
}
