package opprec

import (
	"io"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/parse/source"
)

// A Parser is an operator-precedence parser. It is immutable and safe for
// concurrent use.
type Parser struct {
	language *engine.Language
	handles  *handles
	maxMoves int
}

// New returns a parser for g. It fails as [NewTable] does, and with a
// [*ConflictError] if the table has conflicts.
func New(g *gram.Grammar, opts ...Option) (*Parser, error) {
	t, err := NewTable(g, opts...)
	if err != nil {
		return nil, err
	}
	if conflicts := t.Conflicts(); len(conflicts) > 0 {
		return nil, &ConflictError{conflicts}
	}
	language, err := engine.NewLanguage(t.rep.bnf)
	if err != nil {
		return nil, err
	}
	return &Parser{language, newHandles(t.rep), 30_000_000}, nil
}

// Parse implements [gram.Parser].
func (p *Parser) Parse(s gram.Scanner, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.parse(source.Scanner(s), opts)
}

// ParseString implements [gram.Parser].
func (p *Parser) ParseString(src string, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.parse(source.String(src), opts)
}

// ParseReader implements [gram.Parser].
func (p *Parser) ParseReader(r io.Reader, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.parse(source.Reader(r), opts)
}

func (p *Parser) parse(in source.Input, opts []gram.ParseOption) (*gram.Tree, error) {
	if p == nil || p.handles == nil {
		return nil, engine.ErrNoParser
	}
	s, err := p.language.OpenWithoutRecovery("an operator-precedence parser", in, opts)
	if err != nil {
		return nil, err
	}
	d := &driver{handles: p.handles, session: s, maxMoves: p.maxMoves, stack: []handle{{}}, known: map[string]*operand{}}
	if !d.recognize() {
		return nil, s.Err()
	}
	return d.tree()
}
