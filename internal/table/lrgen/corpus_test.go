package lrgen_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/notation"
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

func yacc(t testing.TB, name string) *cfg.BNF {
	t.Helper()
	g, err := notation.ParseYacc(name, testkit.Read(t, testkit.Corpus(t, "yacc", name+".y")))
	require.NoError(t, err)
	return lower(g)
}

// bison reads three columns of Bison's figures, less its state after $end.
func bison(t *testing.T, columns []string) testkit.Figures {
	t.Helper()
	var n [3]int
	for i := range n {
		var err error
		n[i], err = strconv.Atoi(columns[i])
		require.NoError(t, err)
	}
	return testkit.Figures{States: n[0] - 1, ShiftReduce: n[1], ReduceReduce: n[2]}
}

func TestYaccCorpus(t *testing.T) {
	rows := strings.Split(strings.TrimSpace(testkit.Read(t, testkit.Corpus(t, "yacc", "expected.tsv"))), "\n")
	for _, row := range rows[1:] {
		columns := strings.Fields(row)
		t.Run(columns[0], func(t *testing.T) {
			b := yacc(t, columns[0])
			assert.Equal(t, bison(t, columns[5:]), figures(build(t, b, lrgen.LALR)), "LALR")
			assert.Equal(t, bison(t, columns[8:]), figures(build(t, b, lrgen.IELR)), "IELR")
			if columns[11] != "-" {
				assert.Equal(t, bison(t, columns[11:]), figures(build(t, b, lrgen.Canonical)), "canonical")
			}
		})
	}
}

func BenchmarkBuild(b *testing.B) {
	run := func(name string, m lrgen.Method, load func(*testing.B) *cfg.BNF) {
		b.Run(name, func(b *testing.B) {
			bnf := load(b)
			b.ReportAllocs()
			for b.Loop() {
				build(b, bnf, m)
			}
		})
	}
	postgres := func(b *testing.B) *cfg.BNF { return yacc(b, "postgres") }
	run("json", lrgen.IELR, func(*testing.B) *cfg.BNF { return lower(testkit.JSON()) })
	run("calc", lrgen.IELR, func(*testing.B) *cfg.BNF { return lower(testkit.Calc()) })
	run("postgres/LALR", lrgen.LALR, postgres)
	run("postgres/IELR", lrgen.IELR, postgres)
}
