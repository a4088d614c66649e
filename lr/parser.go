package lr

import (
	"fmt"
	"io"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/parse/shiftreduce"
	"github.com/gram/gram/internal/parse/source"
)

// A Parser is an LR parser. It is immutable and safe for concurrent use.
type Parser struct{ engine *engine.Parser }

// New returns a parser for g. If the table has conflicts that precedence and
// Greedy do not resolve, the error holds a [*gram.ConflictError].
func New(g *gram.Grammar, opts ...Option) (*Parser, error) {
	t, err := build(g, opts)
	if err != nil {
		return nil, err
	}
	d, err := shiftreduce.New(t)
	if err != nil {
		return nil, fmt.Errorf("lr: %w", err)
	}
	p, err := engine.NewParser(t.BNF, d)
	if err != nil {
		return nil, err
	}
	return &Parser{p}, nil
}

func (p *Parser) rep() *engine.Parser {
	if p == nil {
		return nil
	}
	return p.engine
}

// Parse implements [gram.Parser].
func (p *Parser) Parse(s gram.Scanner, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.rep().Parse(source.Scanner(s), opts)
}

// ParseString implements [gram.Parser].
func (p *Parser) ParseString(src string, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.rep().Parse(source.String(src), opts)
}

// ParseReader implements [gram.Parser].
func (p *Parser) ParseReader(r io.Reader, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.rep().Parse(source.Reader(r), opts)
}

// Complete says what can be typed at an offset of src, and runs no action. It
// returns an error if the text before the offset is wrong, but not if it is only
// unfinished. With recovery, the completion is of use even then.
func (p *Parser) Complete(src string, offset int, opts ...gram.ParseOption) (gram.Completion, error) {
	return p.rep().Complete(src, offset, opts)
}
