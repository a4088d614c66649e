package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

func TestReadmeShowsRealOutput(t *testing.T) {
	got := testkit.Command(t)
	require.Zero(t, got.Status, got.Stderr)
	require.Contains(t, testkit.Read(t, "../../README.md"), "```text\n"+got.Stdout+"```")
}
