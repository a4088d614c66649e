// Package testkit holds what the tests of several packages share: one-line
// grammars, random grammars, slow and obvious oracles, and the outside corpus.
package testkit

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Corpus returns the path of a file or folder of the outside test data. It skips
// the test if GRAM_CORPUS is unset, and fails it if the file is missing.
func Corpus(t testing.TB, path ...string) string {
	t.Helper()
	dir := os.Getenv("GRAM_CORPUS")
	if dir == "" {
		t.Skip("GRAM_CORPUS is not set, so the outside test data cannot be found")
	}
	name := filepath.Join(append([]string{dir}, path...)...)
	_, err := os.Stat(name)
	require.NoError(t, err)
	return name
}

// Read returns the content of a file.
func Read(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	return string(data)
}

// A Classic is a teaching grammar with its known figures. In the sets, "$" is
// the end of input.
type Classic struct {
	Name          string
	Rules         []string // for [Grammar]
	Nullable      []string
	First, Follow map[string]string
	LL1Conflicts  int `json:"ll1_conflict_cells"`
	LeastK        int `json:"least_k"` // 0 if there is none up to 3

	LR0, SLR, LALR, LR1, IELR Figures
}

// Figures describe an LR table.
type Figures struct {
	States       int
	ShiftReduce  int `json:"shift_reduce"`
	ReduceReduce int `json:"reduce_reduce"`
}

// Textbook returns the teaching grammars of the corpus.
func Textbook(t testing.TB) []Classic {
	t.Helper()
	var all []Classic
	for line := range strings.Lines(Read(t, Corpus(t, "textbook", "grammars.jsonl"))) {
		var c Classic
		require.NoError(t, json.Unmarshal([]byte(line), &c))
		all = append(all, c)
	}
	require.NotEmpty(t, all)
	return all
}
