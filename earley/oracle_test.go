package earley_test

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

// A bruteForce lists the trees of a plain grammar by trying every split.
type bruteForce struct {
	prods []gram.Production
	words []string
	open  map[span]bool
	steps int
}

type span struct {
	rule     gram.Symbol
	from, to int
}

const patience = 5_000

func (b *bruteForce) trees(x gram.Symbol, from, to int) (all []string) {
	if x.IsTerminal() {
		if to == from+1 && b.words[from] == x.Name() {
			return []string{strconv.Quote(x.Name())}
		}
		return nil
	}
	if b.open[span{x, from, to}] {
		return nil
	}
	b.open[span{x, from, to}] = true
	defer delete(b.open, span{x, from, to})
	for _, p := range b.prods {
		if p.Rule() == x {
			for _, children := range b.sequences(p.Body(), from, to) {
				all = append(all, "("+x.Name()+children+")")
			}
		}
	}
	return all
}

func (b *bruteForce) sequences(body []gram.Symbol, from, to int) (all []string) {
	if len(body) == 0 && from == to {
		return []string{""}
	}
	for split := from; len(body) > 0 && split <= to && b.steps < patience; split++ {
		b.steps++
		heads := b.trees(body[0], from, split)
		if len(heads) == 0 {
			continue
		}
		for _, rest := range b.sequences(body[1:], split, to) {
			for _, head := range heads {
				if b.steps++; b.steps < patience {
					all = append(all, " "+head+rest)
				}
			}
		}
	}
	return all
}

func TestTreesAreThoseOfBruteForce(t *testing.T) {
	compared, ambiguous := 0, 0
	for seed := range 600 {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		p := must(earley.New(g))
		for src := range testkit.Language(g, 4) {
			b := bruteForce{prods: g.Productions(), words: strings.Fields(src), open: map[span]bool{}}
			want := b.trees(g.Starts()[0], 0, len(b.words))
			if b.steps >= patience {
				continue
			}
			slices.Sort(want)
			require.Equal(t, want, slices.Sorted(slices.Values(allTrees(t, p, src))), "%q\n%v", src, g)
			if compared++; len(want) > 1 {
				ambiguous++
				_, err := p.ParseString(src)
				require.ErrorAs(t, err, new(*earley.AmbiguityError), "%q\n%v", src, g)
			}
		}
	}
	require.Greater(t, compared, 1500)
	require.Greater(t, ambiguous, 250)
}

func randomGrammar(seed int) *gram.Grammar {
	if seed%2 == 0 {
		return testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
	}
	return testkit.RandomGrammar(testkit.Rand(seed))
}

func TestLanguageAndErrorsAreThoseOfBruteForce(t *testing.T) {
	for seed := range 200 {
		g := randomGrammar(seed)
		p, language := must(earley.New(g)), testkit.Language(g, 3)
		viable := map[string]bool{}
		for sentence := range testkit.Beginnings(g, 4) {
			words := append(strings.Fields(sentence), "$end")
			for n := range words {
				viable[strings.Join(words[:n+1], " ")] = true
			}
		}
		for src := range testkit.Inputs(g, 3) {
			_, err := p.ParseString(src)
			e, rejected := errors.AsType[*gram.SyntaxError](err)
			require.Equal(t, language[src], !rejected, "%q: %v\n%v", src, err, g)
			if !rejected {
				continue
			}
			require.False(t, e.Expected.Has(e.Found.Kind.Name()))
			for _, next := range []string{"a", "b", "c", "d", "$end"} {
				want := viable[strings.Join(append(strings.Fields(src[:e.Pos.Offset]), next), " ")]
				require.Equal(t, want, slices.Contains(e.Expected.Names(), next), "%q: %v\n%v", src, e, g)
			}
		}
	}
}

func TestAgreesWithLR(t *testing.T) {
	built := 0
	for seed := range 300 {
		g := randomGrammar(seed)
		oracle, err := lr.New(g)
		if err != nil {
			continue
		}
		built++
		p := must(earley.New(g))
		for src := range testkit.Inputs(g, 4) {
			require.Equal(t, outcome(oracle.ParseString(src)), outcome(p.ParseString(src)), "%q\n%v", src, g)
		}
	}
	require.Greater(t, built, 60)
}

func outcome(tree *gram.Tree, err error) string {
	if err != nil {
		return err.Error()
	}
	return testkit.Dump(tree)
}

func allTrees(t *testing.T, p *earley.Parser, src string) (all []string) {
	t.Helper()
	for tree, err := range p.TreesString(src) {
		require.NoError(t, err)
		all = append(all, tree.String())
	}
	return all
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
