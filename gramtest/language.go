package gramtest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/transform"
)

// maxTokens bounds the tokens that one comparison parses.
const maxTokens = 1_000_000

// SameLanguage checks that a and b derive the same sentences of up to length
// terminals, and otherwise shows a shortest that only one of them derives.
// Terminals are matched by name. Precedence levels apply, but Greedy does not. Of
// the options, only [From] applies.
//
// It tries every sequence that can begin a sentence, and fails if those come to
// more than 1,000,000 tokens in all.
func SameLanguage(t T, a, b *gram.Grammar, length int, opts ...Option) bool {
	t.Helper()
	err := compare(a, b, length, configure(opts).start())
	if err != nil {
		t.Errorf("%v", err)
	}
	return err == nil
}

func compare(a, b *gram.Grammar, length int, from gram.ParseOption) error {
	if length < 0 {
		return fmt.Errorf("the length cannot be negative, as %d is", length)
	}
	first, errA := newRecognizer(a, from)
	second, errB := newRecognizer(b, from)
	if err := cmp.Or(errA, errB); err != nil {
		return err
	}
	tokens := 0
	for queue := [][]gram.Symbol{nil}; len(queue) > 0; queue = queue[1:] {
		prefix := queue[0]
		nextA, errA := first.after(prefix)
		nextB, errB := second.after(prefix)
		if err := cmp.Or(errA, errB); err != nil {
			return err
		}
		if inA, inB := slices.ContainsFunc(nextA, isEnd), slices.ContainsFunc(nextB, isEnd); inA != inB {
			return difference(prefix, inA)
		}
		if len(prefix) == length {
			continue
		}
		for _, next := range union(nextA, nextB) {
			if tokens += len(prefix) + 1; tokens > maxTokens {
				return limit.Exceeded(maxTokens, "tokens to parse in comparing the languages", fmt.Sprintf("use a length of %d at most", len(prefix)))
			}
			queue = append(queue, append(slices.Clip(prefix), next))
		}
	}
	return nil
}

func difference(sentence []gram.Symbol, inFirst bool) error {
	which := "second"
	if inFirst {
		which = "first"
	}
	return fmt.Errorf("the languages differ: only the %s grammar derives %s", which, cmp.Or(join(sentence, " "), "the empty input"))
}

func isEnd(s gram.Symbol) bool { return s.Name() == "$end" }

// union returns a terminal for each name, in order, without the end of input.
func union(a, b []gram.Symbol) []gram.Symbol {
	all := slices.DeleteFunc(slices.Concat(a, b), isEnd)
	slices.SortStableFunc(all, func(x, y gram.Symbol) int { return cmp.Compare(x.Name(), y.Name()) })
	return slices.CompactFunc(all, func(x, y gram.Symbol) bool { return x.Name() == y.Name() })
}

// A recognizer says how the sentences of a grammar can go on.
type recognizer struct {
	grammar *gram.Grammar
	parser  *earley.Parser
	from    gram.ParseOption
}

func newRecognizer(g *gram.Grammar, from gram.ParseOption) (recognizer, error) {
	expanded, err := transform.ExpandPrecedence(g)
	if err != nil {
		return recognizer{}, err
	}
	p, err := earley.New(expanded)
	return recognizer{g, p, from}, err
}

// after returns the terminals that can follow prefix. They are what the parser
// expects when it meets bad text there.
func (r recognizer) after(prefix []gram.Symbol) ([]gram.Symbol, error) {
	s := &symbolScanner{grammar: r.grammar, symbols: prefix}
	_, err := r.parser.Parse(s, r.from)
	e, ok := errors.AsType[*gram.SyntaxError](err)
	if !ok {
		return nil, err
	}
	if e.Pos.Offset < len(prefix) {
		return nil, nil
	}
	return slices.Collect(e.Expected.All()), nil
}

// A symbolScanner gives the namesakes of some terminals, each at the offset of its
// index, and then bad text or the end of input.
type symbolScanner struct {
	grammar *gram.Grammar
	symbols []gram.Symbol
	whole   bool // the input ends after them
	given   int
}

func (s *symbolScanner) Scan() (gram.Token, error) {
	pos := gram.Position{Offset: s.given}
	s.given++
	if pos.Offset < len(s.symbols) {
		if kind, _ := s.grammar.Lookup(s.symbols[pos.Offset].Name()); kind.IsTerminal() {
			return gram.Token{Kind: kind, Pos: pos}, nil
		}
	} else if s.whole {
		return gram.Token{}, io.EOF
	}
	return gram.Token{}, &gram.SyntaxError{Pos: pos}
}
