package glr

import (
	"fmt"
	"io"
	"iter"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/parse/forest"
	"github.com/gram/gram/internal/parse/gss"
	"github.com/gram/gram/internal/parse/source"
	"github.com/gram/gram/internal/table/conflict"
	"github.com/gram/gram/internal/table/lrgen"
)

// A Parser is a generalized LR parser. It is immutable and safe for concurrent use.
type Parser struct{ engine *engine.Parser }

// New returns a parser for g. If a rule can derive itself alone, which gives some
// input endless trees, the error is a [*gram.ConflictError] that shows how.
func New(g *gram.Grammar, opts ...Option) (*Parser, error) {
	rep, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("glr: %w", err)
	}
	c, err := configure(opts)
	if err != nil {
		return nil, err
	}
	if err := rep.CheckBottomUp(); err != nil {
		return nil, err
	}
	if cycles := conflict.Cycles(rep.BottomUp().Trimmed()); len(cycles) > 0 {
		return nil, &gram.ConflictError{Conflicts: public.Conflicts(cycles)}
	}
	t, err := buildTable(rep, c.maxStates)
	if err != nil {
		return nil, err
	}
	language, err := engine.NewLanguage(t.BNF)
	if err != nil {
		return nil, err
	}
	d, err := gss.New(t, gss.Config{Fallback: language.Fallback, MaxNodes: c.maxNodes, Ambiguous: ambiguous})
	if err != nil {
		return nil, fmt.Errorf("glr: %w", err)
	}
	return &Parser{language.NewParser(d)}, nil
}

// buildTable returns the automaton to parse by.
//
// A lookahead that LALR adds only starts a reading that ends at once, unless it wins by
// precedence, so only then is IELR needed. Unrolled loops save forks, but they lose the
// order of the operators, and hide loops that match in two ways. So they serve only
// where no fork is left, or where the grammar already lets the table decide.
func buildTable(g *cfg.Grammar, maxStates int) (*lrgen.Table, error) {
	method, decides := lrgen.LALR, g.Decides()
	if decides {
		method = lrgen.IELR
	}
	plain := g.BottomUp().Trimmed()
	if g.Ordered && !decides {
		return lrgen.Build(plain, method, maxStates)
	}
	t, err := lrgen.BuildForking(g, method, maxStates)
	switch {
	case err != nil || len(t.Unrolled) == 0:
		return t, err
	case g.Ordered:
		return t.Rolled(maxStates)
	case decides || len(t.Conflicts) == 0:
		return t, nil
	}
	return lrgen.Build(plain, method, maxStates)
}

func ambiguous(r forest.Report) error {
	e := &earley.AmbiguityError{Pos: gram.Position(r.Pos), End: r.End, Rule: public.Symbol(r.Rule)}
	for i, p := range r.Prods {
		e.Readings[i] = earley.Reading{Production: public.Production(p.BNF, p.ID), Text: r.Texts[i]}
	}
	return e
}

func (p *Parser) rep() *engine.Parser {
	if p == nil {
		return nil
	}
	return p.engine
}

// Parse implements [gram.Parser]. Ambiguous input gives an [*earley.AmbiguityError].
// After a syntax error that it recovers from, it takes any one of the trees instead.
func (p *Parser) Parse(s gram.Scanner, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.rep().Parse(source.Scanner(s), opts)
}

// ParseString is like [Parser.Parse] for text.
func (p *Parser) ParseString(src string, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.rep().Parse(source.String(src), opts)
}

// ParseReader is like [Parser.Parse] for all that r holds.
func (p *Parser) ParseReader(r io.Reader, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.rep().Parse(source.Reader(r), opts)
}

// Complete says what can be typed at an offset of src, in any reading, and runs no
// action. It returns an error if the text before the offset is wrong, but not if it is
// only unfinished. With recovery, the completion is of use even then.
func (p *Parser) Complete(src string, offset int, opts ...gram.ParseOption) (gram.Completion, error) {
	return p.rep().Complete(src, offset, opts)
}

// Trees yields a tree for each derivation of the input that precedence, Greedy, Prefer
// and Ordered leave, in a fixed order. Each is built only when it is asked for, so a
// caller may take a few of very many.
//
// It stops at the first syntax error, and refuses options that ask for recovery. An
// error with a nil tree ends the sequence; one beside a tree lists the known mistakes
// in that tree. Each use of the sequence parses anew.
func (p *Parser) Trees(s gram.Scanner, opts ...gram.ParseOption) iter.Seq2[*gram.Tree, error] {
	return p.rep().Trees(source.Scanner(s), opts)
}

// TreesString is like [Parser.Trees] for text.
func (p *Parser) TreesString(src string, opts ...gram.ParseOption) iter.Seq2[*gram.Tree, error] {
	return p.rep().Trees(source.String(src), opts)
}
