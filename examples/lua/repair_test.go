package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

func realFiles(tb testing.TB) (p gram.Parser, texts []string) {
	tb.Helper()
	p, err := lr.New(grammar)
	require.NoError(tb, err)
	for _, name := range testkit.LuaFiles(tb) {
		texts = append(texts, testkit.Read(tb, name))
	}
	return p, texts
}

func TestRepairOfRealMistakes(t *testing.T) {
	p, texts := realFiles(t)
	testkit.CheckRepairs(t, p, texts, 0.96)
}

func BenchmarkRepair(b *testing.B) {
	p, texts := realFiles(b)
	testkit.TimeRepairs(b, p, texts)
}
