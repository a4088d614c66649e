package earley

import (
	"fmt"
	"io"
	"iter"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/parse/forest"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/parse/source"
)

// A Parser is an Earley parser. It is immutable and safe for concurrent use.
type Parser struct {
	language  *engine.Language
	grammar   *forest.Grammar
	lookahead *lookahead
	maxItems  int
}

// An Option changes how a parser is built. The zero Option changes nothing.
type Option struct{ apply func(*config) }

type config struct{ maxItems int }

const (
	defaultMaxItems = 30_000_000
	mostItems       = 1 << 30 // so that an index fits in 32 bits
)

// MaxItems ends a parse with [gram.ErrLimit] once its chart holds more than n
// items, or finding one tree in it takes more than n steps. A token counts as four
// items. The default is 30,000,000: a chart of about a
// gigabyte, and some millions of tokens of an LR grammar. The most is 1<<30.
func MaxItems(n int) Option { return Option{func(c *config) { c.maxItems = n }} }

// New returns a parser for g.
func New(g *gram.Grammar, opts ...Option) (*Parser, error) {
	rep, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("earley: %w", err)
	}
	c := config{maxItems: defaultMaxItems}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&c)
		}
	}
	if c.maxItems < 1 || c.maxItems > mostItems {
		return nil, fmt.Errorf("earley.MaxItems needs a number from 1 to %d, not %d", mostItems, c.maxItems)
	}
	b := rep.BottomUp().Trimmed()
	language, err := engine.NewLanguage(b)
	if err != nil {
		return nil, err
	}
	return &Parser{language, forest.NewGrammar(b), newLookahead(b), c.maxItems}, nil
}

// Parse implements [gram.Parser]. Ambiguous input gives an [*AmbiguityError].
func (p *Parser) Parse(s gram.Scanner, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.parse(source.Scanner(s), opts)
}

// ParseString is like [Parser.Parse] for text.
func (p *Parser) ParseString(src string, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.parse(source.String(src), opts)
}

// ParseReader is like [Parser.Parse] for all that r holds.
func (p *Parser) ParseReader(r io.Reader, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.parse(source.Reader(r), opts)
}

// Trees yields a tree for each derivation of the input that Prefer and Ordered
// leave, in a fixed order. Each is built only when it is asked for, so a caller may
// take a few of very many.
//
// A cycle gives endless derivations, so those are left out in which a rule lies
// within itself over the same tokens. An error with a nil tree ends the sequence;
// one beside a tree lists the known mistakes in that tree. Each use of the
// sequence parses anew.
func (p *Parser) Trees(s gram.Scanner, opts ...gram.ParseOption) iter.Seq2[*gram.Tree, error] {
	return p.trees(source.Scanner(s), opts)
}

// TreesString is like [Parser.Trees] for text.
func (p *Parser) TreesString(src string, opts ...gram.ParseOption) iter.Seq2[*gram.Tree, error] {
	return p.trees(source.String(src), opts)
}

func (p *Parser) parse(in source.Input, opts []gram.ParseOption) (*gram.Tree, error) {
	c, err := p.recognize(in, opts)
	if err != nil {
		return nil, err
	}
	moves, ok := c.AppendTree(nil, c.whole())
	switch {
	case c.Stopped():
		return nil, c.session.Err()
	case !ok:
		return nil, c.ambiguity()
	}
	return c.tree(moves)
}

func (p *Parser) trees(in source.Input, opts []gram.ParseOption) iter.Seq2[*gram.Tree, error] {
	return func(yield func(*gram.Tree, error) bool) {
		c, err := p.recognize(in, opts)
		if err != nil {
			yield(nil, err)
			return
		}
		for moves := range c.Trees(c.whole()) {
			if !yield(c.tree(moves)) || c.session.Err() != nil {
				return
			}
		}
		if err := c.session.Err(); err != nil {
			yield(nil, err)
		}
	}
}

// recognize reads the input, and returns the chart of a sentence.
func (p *Parser) recognize(in source.Input, opts []gram.ParseOption) (*chart, error) {
	if p == nil || p.grammar == nil {
		return nil, engine.ErrNoParser
	}
	s, err := p.language.OpenWithoutRecovery("an Earley parser", in, opts)
	if err != nil {
		return nil, err
	}
	c := newChart(p.grammar, p.lookahead, s, p.maxItems)
	if !c.fill() {
		return nil, s.Err()
	}
	return c, nil
}

// whole returns the match of the whole input.
func (c *chart) whole() forest.Ref { return forest.Ref{ID: c.root, End: c.here()} }

// tree builds the tree that has the given moves.
func (c *chart) tree(moves []cfg.ProdID) (*gram.Tree, error) {
	d, depth := move.Derive(c.BNF, moves, c.tokens)
	if !c.session.CheckDepth(depth) {
		return nil, c.session.Err()
	}
	return c.session.Tree(d)
}
