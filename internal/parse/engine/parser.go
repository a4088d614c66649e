package engine

import (
	"errors"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Driver is an LL or LR algorithm with its tables.
type Driver struct {
	Machine Machine

	// BottomUp tells a machine that reduces from one that expands.
	BottomUp bool

	// Hot parses the tokens of s.Tokens into s.Store from the start rule with
	// the given index. It reports false for anything but a clean parse, without
	// saying why. It may be nil.
	Hot func(s *Scratch, start int) bool
}

// A Parser is an LL or LR parser.
type Parser struct {
	*Language
	Driver
	deferred bool // scripts can run only once the derivation is whole
}

// NewParser returns the parser that runs d over the productions of b.
func NewParser(b *cfg.BNF, d Driver) (*Parser, error) {
	l, err := NewLanguage(b)
	if err != nil {
		return nil, err
	}
	if l.lexer.Contextual() {
		d.Hot = nil // each token must wait for the parser
	}
	return &Parser{l, d, d.BottomUp && !b.Plain()}, nil
}

// ErrNoParser reports a nil or zero parser.
var ErrNoParser = errors.New("the parser is nil or was never built; get one from New and check its error")

// Parse implements the methods of gram.Parser. p may be nil.
func (p *Parser) Parse(in Input, opts []gram.ParseOption) (*gram.Tree, error) {
	if p == nil {
		return nil, ErrNoParser
	}
	scratch := getScratch()
	defer scratch.release()
	s := &scratch.settings
	start, err := p.configure(s, opts)
	if err != nil {
		return nil, err
	}
	if err := in.load(s); err != nil {
		return nil, err
	}
	if p.Hot != nil && in.inMemory() && s.Sink == nil && s.Trace == nil && s.Filter == nil && s.MaxTokens == 0 {
		if tree := p.hot(scratch, in.text, start); tree != nil {
			return tree, nil
		}
	}
	r, err := p.newRun(scratch, in, start)
	if err != nil {
		return nil, err
	}
	return r.parse()
}

func (p *Parser) hot(s *Scratch, src string, start int) *gram.Tree {
	s.prepare(&s.settings)
	s.lexer.Reset(p.lexer, "", src)
	s.program, s.first, s.last = p.lexer, -1, 0
	if !p.Hot(s, start) {
		return nil
	}
	r := p.newResult(s.settings.Filename, src)
	s.Store.Finish(&r.tree, p.bnf.Starts[start], s.first, s.End)
	return &r.public
}
