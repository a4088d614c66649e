package gramtest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/glr"
)

// Unambiguous checks that package glr finds only one tree for each of n random
// sentences of g, and for each that [Generator.Cover] gives. Otherwise it shows the
// shortest of them that has two. What precedence, Greedy, Prefer or Ordered resolves
// is no ambiguity. The options are those of [NewGenerator].
//
// It is a search and no proof: whether a grammar is ambiguous is undecidable.
func Unambiguous(t T, g *gram.Grammar, n int, opts ...Option) bool {
	t.Helper()
	err := findAmbiguity(g, n, opts)
	if err != nil {
		t.Errorf("%v", err)
	}
	return err == nil
}

func findAmbiguity(g *gram.Grammar, n int, opts []Option) error {
	sentences, err := sample(g, n, opts)
	if err != nil {
		return err
	}
	p, err := glr.New(g)
	if err != nil {
		return err
	}
	from, accepted := configure(opts).start(), false
	for _, s := range sentences {
		// The terminals serve where the text would not: some may have no pattern.
		_, err := p.Parse(&symbolScanner{grammar: g, symbols: s.Symbols, whole: true}, from, gram.Recover(gram.Stop))
		if _, rejected := errors.AsType[*gram.SyntaxError](err); rejected {
			continue // Greedy has cut it out of the language
		}
		if isAmbiguity(err) {
			if _, inText := p.ParseString(s.Text, from); isAmbiguity(inText) {
				err = inText // which quotes the text
			}
			return fmt.Errorf("want no ambiguity, but %s has more than one tree:\n%s", quote(s.Text), render(err, s.Text))
		}
		if err != nil {
			return fmt.Errorf("cannot parse %s: %w", quote(s.Text), err)
		}
		accepted = true
	}
	if !accepted {
		return errors.New("nothing was checked, since the parser rejects every sentence that was generated; check Greedy and the precedence levels")
	}
	return nil
}

func isAmbiguity(err error) bool {
	_, ok := errors.AsType[*earley.AmbiguityError](err)
	return ok
}

// sample returns the sentences that cover g and n random ones, shortest first.
func sample(g *gram.Grammar, n int, opts []Option) ([]Sentence, error) {
	if n < 0 {
		return nil, fmt.Errorf("the number of sentences cannot be negative, as %d is", n)
	}
	gen, err := NewGenerator(g, opts...)
	if err != nil {
		return nil, err
	}
	sentences, _ := gen.Cover() // a production that no text can use makes no text ambiguous
	longest := gen.length
	for i := range n {
		gen.length = longest - i%max(longest, 1) // short ones make the best examples
		s, err := gen.Next()
		if err != nil {
			return nil, err
		}
		sentences = append(sentences, s)
	}
	slices.SortStableFunc(sentences, func(a, b Sentence) int { return cmp.Compare(len(a.Symbols), len(b.Symbols)) })
	return sentences, nil
}
