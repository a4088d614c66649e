// Package engine joins a source, a driver and a sink into a parse, and recovers from
// its errors.
//
// A [Session] is one parse as any algorithm sees it: options, tokens, limits and
// messages. LL and LR go further, and only supply a [driver.Driver].
package engine

import (
	"errors"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/parse/source"
)

// A Parser is an LL or LR parser.
type Parser struct {
	*Language
	driver   driver.Driver
	bottomUp driver.BottomUp       // the same, or nil
	holes    bool                  // scripts have operations to put back in order
	deferred bool                  // scripts can run only once the derivation is whole
	soft     bool                  // there are soft keywords, and the driver does not decide them
	fallback func(cfg.Sym) cfg.Sym // for those
	renames  bool                  // a shift may say that a soft keyword is a name
}

// NewParser returns the parser that runs d over the productions of b.
func NewParser(b *cfg.BNF, d driver.Driver) (*Parser, error) {
	l, err := NewLanguage(b)
	if err != nil {
		return nil, err
	}
	return l.NewParser(d), nil
}

// NewParser returns the parser that runs d.
func (l *Language) NewParser(d driver.Driver) *Parser {
	p := &Parser{Language: l, driver: d}
	p.bottomUp, _ = d.(driver.BottomUp)
	p.deferred = p.bottomUp != nil && !l.bnf.Plain()
	p.holes = slices.ContainsFunc(d.Effects(), func(e move.Effect) bool { return len(e.Ops) > 0 && e.Ops[0].Code == cfg.Hole })
	p.renames = slices.ContainsFunc(d.Effects(), func(e move.Effect) bool { return e.Verb == move.ShiftName })
	p.soft, p.fallback = !p.renames && l.bnf.Lexicon.HasSoft(), l.lexer.Fallback
	if !p.soft {
		p.fallback = func(cfg.Sym) cfg.Sym { return cfg.NoSym }
	}
	return p
}

// ErrNoParser reports a nil or zero parser.
var ErrNoParser = errors.New("the parser is nil or was never built; get one from New and check its error")

// Parse implements the methods of gram.Parser. p may be nil.
func (p *Parser) Parse(in source.Input, opts []gram.ParseOption) (*gram.Tree, error) {
	if p == nil {
		return nil, ErrNoParser
	}
	r := getRun()
	defer r.release()
	if err := r.begin(p, in, opts); err != nil {
		return nil, err
	}
	r.parse()
	return r.out.finish()
}
