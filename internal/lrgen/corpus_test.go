package lrgen_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/cfg"
	"github.com/gram/gram/internal/lrgen"
	"github.com/gram/gram/internal/opaque"
	"github.com/gram/gram/internal/testkit"
)

func lower(g *gram.Grammar) *cfg.BNF { return opaque.Get(g).BottomUp().Trimmed() }

func build(t testing.TB, b *cfg.BNF, m lrgen.Method) *lrgen.Table {
	t.Helper()
	table, err := lrgen.Build(b, m, 0)
	require.NoError(t, err)
	return table
}

func figures(t *lrgen.Table) testkit.Figures {
	sr, rr := t.Count()
	return testkit.Figures{States: len(t.States), ShiftReduce: sr, ReduceReduce: rr}
}

func TestTextbook(t *testing.T) {
	for _, c := range testkit.Textbook(t) {
		b := lower(testkit.Grammar(c.Rules...))
		for i, want := range []testkit.Figures{c.LR0, c.SLR, c.LALR, c.IELR, c.LR1} {
			m := lrgen.LR0 + lrgen.Method(i)
			assert.Equal(t, want, figures(build(t, b, m)), "%s, method %d", c.Name, m)
		}
	}
}
