// Package descent runs the parsers that earlier versions of package codegen wrote,
// and is for their use only. They hold their grammar as .gram text, and so link
// package notation. A parser that is generated again imports descent/v2 instead.
package descent

import (
	"fmt"
	"io"
	"sync"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen/descent/v2"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/notation"
)

// Version1 is declared for as long as this package can run the first version of
// generated code. That code refers to it, so a mismatch does not compile.
const Version1 = true

// An Op is a [descent.Op].
type Op descent.Op

// A Language is a [descent.Language] whose grammar is text.
type Language struct {
	Source  string                                       // the grammar, in the .gram form
	Matches []func(opener, rest string) (n int, ok bool) // for lexer.Match, in the order of Source

	Starts   []func(*Parser)
	Ops      []Op
	MaxDepth int

	once sync.Once
	v2   *descent.Language
}

// Grammar returns the grammar of Source, or nil if it cannot be loaded.
func (l *Language) Grammar() *gram.Grammar { return l.load().Grammar() }

// Parse implements [gram.Parser].
func (l *Language) Parse(s gram.Scanner, opts ...gram.ParseOption) (*gram.Tree, error) {
	return l.load().Parse(s, opts...)
}

// ParseString implements [gram.Parser].
func (l *Language) ParseString(src string, opts ...gram.ParseOption) (*gram.Tree, error) {
	return l.load().ParseString(src, opts...)
}

// ParseReader implements [gram.Parser].
func (l *Language) ParseReader(r io.Reader, opts ...gram.ParseOption) (*gram.Tree, error) {
	return l.load().ParseReader(r, opts...)
}

func (l *Language) load() *descent.Language {
	l.once.Do(func() {
		l.v2 = &descent.Language{Build: l.build, MaxDepth: l.MaxDepth}
		for _, start := range l.Starts {
			l.v2.Starts = append(l.v2.Starts, rule(start))
		}
		for _, op := range l.Ops {
			l.v2.Ops = append(l.v2.Ops, descent.Op(op))
		}
	})
	return l.v2
}

// build hands out Matches by order, since a token has a pattern for each of its modes.
func (l *Language) build() (*gram.Grammar, error) {
	g, err := notation.Parse("grammar", l.Source, notation.Match("", func(string, string) (int, bool) { return 0, false }))
	if err != nil {
		return nil, err
	}
	rep, err := public.Open(g)
	if err != nil {
		return nil, err
	}
	rest := l.Matches
	for _, p := range rep.Lexicon.Patterns {
		if p.Match == nil {
			continue
		}
		if len(rest) == 0 || rest[0] == nil {
			return nil, fmt.Errorf("the pattern %q has no match function", p.Text)
		}
		p.Match, rest = rest[0], rest[1:]
	}
	return g, nil
}
