package conformance

import (
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/report"
	"github.com/gram/gram/transform"
)

func TestMain(m *testing.M) { testkit.Main(m, printEverything) }

// printEverything prints tables, reports of conflicts, generated code and repairs.
func printEverything() {
	check := func(err error) { must(0, err) }
	ambiguous := testkit.Grammar("S -> i E S | i E S e S | A x | B x", "E -> E + E | E * E | n", "A -> a", "B -> a")
	for _, g := range []*gram.Grammar{ambiguous, statements().MustBuild()} {
		for _, m := range []lr.Method{lr.LR0, lr.SLR, lr.LALR, lr.IELR, lr.Canonical} {
			table := must(lr.NewTable(g, m))
			check(report.LRTable(os.Stdout, table))
			check(report.ItemSets(os.Stdout, table))
			check(report.AutomatonDOT(os.Stdout, table))
		}
		check(report.LLTable(os.Stdout, must(ll.NewTable(g, ll.Lookahead(2)))))
		check(report.HTML(os.Stdout, g))
		_, up := lr.New(g)
		_, down := ll.New(g)
		fmt.Println(up, down, must(notation.Format(must(transform.ToLL(g)))))
	}
	fmt.Println(string(must(codegen.Generate(statements().MustBuild()))))

	repair := func(p gram.Parser, src string) {
		tree, err := p.ParseString(src, gram.Recover(gram.Repair))
		fmt.Println(tree, gram.Render(err, src))
	}
	repair(must(ll.New(statements().MustBuild())), "a = (1 + ; whle b { print(a b; c 2 }")
	unused := notation.Match("longBracket", func(string, string) (int, bool) { return 0, false })
	lua := notation.MustParse("lua.gram", string(must(os.ReadFile("../../../examples/lua/lua.gram"))), unused)
	repair(must(lr.New(lua)), "if a = 1 then f(1,, 2 end local = {1 2] retrn")
}

// Each process has its own addresses and its own seed for the order of maps.
func TestOutputIsTheSameInEveryProcess(t *testing.T) {
	testkit.Heavy(t)
	first := testkit.Command(t)
	require.Zero(t, first.Status, first.Stderr)
	for _, part := range []string{"digraph", "<html", "shift/reduce", "package parser", "fix: insert"} {
		require.Contains(t, first.Stdout, part)
	}
	for range 2 {
		require.Equal(t, first, testkit.Command(t))
	}
}
