package conformance

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/transform"
)

// FuzzText gives any text to each driver in each mode of recovery.
func FuzzText(f *testing.F) {
	for _, seed := range []string{
		"", "a = 1; while a { print(a, (2)); }", "a = (1 + ; } b", "\xff\x00é\r", "a = /* 1", "if a:\n  b = 1\n c\n", `"a${b"}`,
	} {
		f.Add(seed)
	}
	rich := statements().Skip(`/\*`, lexer.BlockComment("*/")).Sync(";", "}").
		Rule("Stmt").Is(gram.Error, ";").Or("!", "Expr", ";").Mistake("no").MustBuild()
	stateful := base().SoftKeywords("if").Indentation("NL", "IN", "OUT").Sync("NL").
		Literal(`"`, lexer.Push("text")).Literal(`"`, lexer.In("text"), lexer.Pop()).Token("text", `[^"$]+`, lexer.In("text")).
		Literal("${", lexer.In("text"), lexer.Push("default")).Literal("}", lexer.Pop()).
		Token("regex", `/[^/\n]+/`, lexer.Contextual()).
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is("ID", "=", "E", "NL").Or("ID", "NL").Or("if", "E", ":", "NL", "IN", gram.Some("Stmt"), "OUT").
		Rule("E").Is(gram.List(gram.OneOf("ID", "N", "regex", gram.Seq(`"`, gram.Many(gram.OneOf("text", gram.Seq("${", "E", "}"))), `"`)), "/")).
		MustBuild()
	calc := must(transform.ToLL(testkit.Calc()))
	pairs := [][2]deterministic{
		{must(lr.New(rich)), must(ll.New(rich))},
		{must(lr.New(stateful)), must(ll.New(stateful, ll.Lookahead(2)))},
		{must(lr.New(testkit.Calc())), must(ll.New(calc))},
		{must(lr.New(calc)), must(ll.New(calc))},
	}
	f.Fuzz(func(t *testing.T, src string) {
		describe, stop := verdict(testkit.Dump), gram.Recover(gram.Stop)
		for _, pair := range pairs {
			require.Equal(t, describe(pair[0].ParseString(src, stop)), describe(pair[1].ParseString(src, stop)))
			for _, p := range pair {
				for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
					tree, err := p.ParseString(src, gram.Recover(mode), gram.RepairBudget(2000), gram.MaxErrors(8))
					require.NotNil(t, tree, err)
					testkit.CheckTree(t, tree, src)
					require.NotContains(t, gram.Render(err, src), "\x1b")
					c, _ := p.Complete(src, len(src), gram.Recover(mode), gram.RepairBudget(2000), gram.MaxErrors(8))
					require.True(t, 0 <= c.Start && c.Start <= c.End && c.End == len(src) || c.Next.Len() == 0)
				}
			}
		}
	})
}

// FuzzGrammars varies the grammar too, and transforms it.
func FuzzGrammars(f *testing.F) {
	for seed := range 60 {
		f.Add(seed, seed)
	}
	f.Fuzz(func(t *testing.T, grammarSeed, textSeed int) {
		g := recoveringGrammar(grammarSeed)
		grammars := []*gram.Grammar{g}
		for _, rewrite := range []func(*gram.Grammar, ...transform.Option) (*gram.Grammar, error){transform.ToLL, transform.LeftFactor, transform.ToChomsky} {
			if rewritten, err := rewrite(g, transform.MaxSize(2000)); err == nil {
				grammars = append(grammars, rewritten)
			}
		}
		for _, g := range grammars {
			for _, p := range buildable(g) {
				for i := range 5 {
					checkRecovery(t, p, randomText(textSeed+i, g), gram.Trace(func(gram.Step) {}))
				}
			}
		}
	})
}
