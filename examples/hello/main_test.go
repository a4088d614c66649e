package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

func TestReadmeShowsThisProgram(t *testing.T) {
	readme := testkit.Read(t, "../../README.md")
	_, program, _ := strings.Cut(testkit.Read(t, "main.go"), "\n") // less the package comment
	require.Contains(t, readme, "```go\n"+program+"```")

	got := testkit.Command(t)
	require.Zero(t, got.Status, got.Stderr)
	require.Contains(t, readme, "```text\n"+got.Stdout+"```")
}
