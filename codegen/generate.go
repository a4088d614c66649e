package codegen

import (
	"errors"
	"fmt"
	"go/format"
	"go/token"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/table/llgen"
	"github.com/gram/gram/ll"
)

// An Option changes what is generated. The zero Option changes nothing.
type Option struct{ apply func(*config) }

type config struct{ pkg string }

// Package names the package of the generated file. The default is "parser" for
// [Generate], and "ast" for [AST].
func Package(name string) Option { return Option{func(c *config) { c.pkg = name }} }

// prepare opens g, and applies the options to the defaults in c.
func prepare(g *gram.Grammar, c config, opts []Option) (*cfg.Grammar, config, error) {
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&c)
		}
	}
	if !token.IsIdentifier(c.pkg) || c.pkg == "_" {
		return nil, c, fmt.Errorf("codegen: %q cannot name a package; use a Go identifier that is not a keyword", c.pkg)
	}
	rep, err := public.Open(g)
	if err != nil {
		return nil, c, fmt.Errorf("codegen: %w", err)
	}
	return rep, c, nil
}

// Generate returns the Go source of a parser for g, which may be the result of a
// transform. The source is formatted, and depends only on g and the options. If
// one token of lookahead cannot make every choice, the error is a
// [*gram.ConflictError].
func Generate(g *gram.Grammar, opts ...Option) ([]byte, error) {
	rep, c, err := prepare(g, config{pkg: "parser"}, opts)
	if err != nil {
		return nil, err
	}
	if needsNotation(rep.Written()) {
		return nil, errors.New("codegen: a generated parser cannot declare ANTLR's lexer rules or %node; embed the grammar file, and give it to notation.Read and glr.New")
	}
	table, err := llgen.Build(rep.TopDown().Trimmed(), 1)
	if err != nil {
		return nil, fmt.Errorf("codegen: %w", err)
	}
	if len(table.Conflicts) > 0 {
		_, err := ll.New(g) // whose report tries its fixes
		return nil, err
	}
	src, err := generate(table, c)
	if err != nil {
		return nil, fmt.Errorf("codegen: %w", err)
	}
	return src, nil
}

func generate(table *llgen.Table, c config) ([]byte, error) {
	// Nothing may be left to fail when the generated parser runs.
	if _, err := engine.NewLanguage(table.BNF.Written().TopDown().Trimmed()); err != nil {
		return nil, err
	}
	decisions, err := newDecisions(table)
	if err != nil {
		return nil, err
	}
	src, err := newWriter(decisions).file(c.pkg)
	if err != nil {
		return nil, err
	}
	return format.Source(src)
}
