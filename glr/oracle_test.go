package glr_test

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

// randomParsers yields grammars that have conflicts and no cycle, with their parsers.
func randomParsers(t *testing.T, n int) iter.Seq2[*gram.Grammar, *glr.Parser] {
	t.Helper()
	return func(yield func(*gram.Grammar, *glr.Parser) bool) {
		for seed := 0; n > 0; seed++ {
			g := testkit.RandomGrammar(testkit.Rand(seed))
			if seed%3 > 0 {
				g = testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
			}
			p, err := glr.New(g)
			if err != nil {
				require.ErrorContains(t, err, "cycle", "%v", g)
				continue
			}
			if _, err := lr.New(g); err == nil {
				continue
			}
			n--
			if !yield(g, p) {
				return
			}
		}
	}
}

func outcome(tree *gram.Tree, err error) string {
	if e, ok := errors.AsType[*gram.SyntaxError](err); ok {
		return fmt.Sprint(e.Expected, e)
	} else if e, ok := errors.AsType[*earley.AmbiguityError](err); ok {
		return fmt.Sprint(e.End, e)
	} else if err != nil {
		return err.Error()
	}
	return testkit.Dump(tree)
}

// outcomes returns those of the trees in sorted order, or nil if there are very many.
func outcomes(trees iter.Seq2[*gram.Tree, error]) (all []string) {
	for tree, err := range trees {
		all = append(all, outcome(tree, err))
		if len(all) > 50 {
			return nil
		}
	}
	slices.Sort(all)
	return all
}

func TestAgreesWithEarley(t *testing.T) {
	ambiguous := 0
	for g, p := range randomParsers(t, testkit.Size(800)) {
		oracle := must(earley.New(g))
		for src := range testkit.Inputs(g, 3) {
			require.Equal(t, outcome(oracle.ParseString(src)), outcome(p.ParseString(src)), "%q\n%v", src, g)
		}
		for src := range testkit.Language(g, 5) {
			require.Equal(t, outcome(oracle.ParseString(src)), outcome(p.ParseString(src)), "%q\n%v", src, g)
			require.Equal(t, outcome(oracle.ParseString(src+" a")), outcome(p.ParseString(src+" a")), "%q\n%v", src, g)
			want := outcomes(oracle.TreesString(src))
			require.Equal(t, want, outcomes(p.TreesString(src)), "%q\n%v", src, g)
			if len(want) > 1 {
				ambiguous++
			}
		}
	}
	require.Greater(t, ambiguous, 200)
}

func TestCompletionIsTheExpectedSet(t *testing.T) {
	for g, p := range randomParsers(t, testkit.Size(200)) {
		oracle := must(earley.New(g))
		for sentence := range testkit.Language(g, 4) {
			src := sentence[:len(sentence)/2] + " "
			_, err := oracle.ParseString(src + "?")
			e, _ := errors.AsType[*gram.SyntaxError](err)
			c, err := p.Complete(src, len(src))
			require.NoError(t, err)
			want := slices.DeleteFunc(e.Expected.Names(), func(name string) bool { return name == "$end" })
			require.ElementsMatch(t, want, c.Next.Names(), "%q\n%v", src, g)
			require.Equal(t, len(want) < e.Expected.Len(), c.Complete, "%q\n%v", src, g)
		}
	}
}

func TestRecoveryKeepsEveryTokenAndTheFirstError(t *testing.T) {
	repaired := 0
	for g, p := range randomParsers(t, testkit.Size(400)) {
		r, ordered := testkit.Rand(0), must(glr.New(testkit.Ordered(g)))
		for range 20 {
			var words []string
			for range r.IntN(10) {
				words = append(words, string("abcd"[r.IntN(4)]))
			}
			src := strings.Join(words, " ")
			_, err := p.ParseString(src)
			first, wrong := errors.AsType[*gram.SyntaxError](err)
			if !wrong {
				continue
			}
			for _, p := range []*glr.Parser{p, ordered} {
				for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
					tree, err := p.ParseString(src, gram.Recover(mode), gram.RepairBudget(5_000))
					require.NotNil(t, tree, "%q: %v\n%v", src, err, g)
					testkit.CheckTree(t, tree, src)
					e, _ := errors.AsType[*gram.SyntaxError](err)
					require.Equal(t, first.Pos, e.Pos, "%q\n%v", src, g)
					traced, _ := p.ParseString(src, gram.Recover(mode), gram.RepairBudget(5_000), gram.Trace(func(gram.Step) {}))
					testkit.CheckTree(t, traced, src)
					repaired += len(e.Repair)
				}
			}
		}
	}
	require.Greater(t, repaired, 200)
}

// FuzzParser varies the grammar and the text, each byte of which picks a terminal.
func FuzzParser(f *testing.F) {
	for seed := range 30 {
		f.Add(seed, []byte{0, 1, 0, 0, 2, 1}[:seed%7])
	}
	f.Fuzz(func(t *testing.T, seed int, picks []byte) {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		if seed%3 != 0 {
			g = testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		}
		p, err := glr.New(g)
		if err != nil {
			require.ErrorContains(t, err, "cycle", "%v", g)
			return
		}
		var words, chosen []string
		for _, terminal := range g.Terminals() {
			words = append(words, terminal.Name())
		}
		words = append(words, "?")
		for _, pick := range picks[:min(len(picks), 24)] {
			chosen = append(chosen, words[int(pick)%len(words)])
		}
		src := strings.Join(chosen, " ")
		for g, p := range map[*gram.Grammar]*glr.Parser{g: p, testkit.Ordered(g): must(glr.New(testkit.Ordered(g)))} {
			oracle := must(earley.New(g))
			require.Equal(t, outcome(oracle.ParseString(src)), outcome(p.ParseString(src)), "%q\n%v", src, g)
			require.Equal(t, outcomes(oracle.TreesString(src)), outcomes(p.TreesString(src)), "%q\n%v", src, g)
			for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
				tree, err := p.ParseString(src, gram.Recover(mode), gram.RepairBudget(2000))
				if _, ambiguous := errors.AsType[*earley.AmbiguityError](err); !ambiguous {
					require.NotNil(t, tree, "%q: %v\n%v", src, err, g)
					testkit.CheckTree(t, tree, src)
				}
			}
		}
	})
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
