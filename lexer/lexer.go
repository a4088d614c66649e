// Package lexer has the options for tokens, and scanners that work without a parser.
//
// Parsers have the lexer built in, so most programs need only the options:
//
//	gram.New().
//		Token("string", `"`, lexer.Quoted(`"`, '\\')).
//		Skip(`//`, lexer.LineComment()).
//		Skip(`/\*`, lexer.NestedComment("*/")).
//		Literal("select", lexer.IgnoreCase(), lexer.Soft())
//
// The longest match wins. On a tie a literal beats a pattern, and then the earlier
// declaration wins. A pattern matches what package regexp matches with Longest,
// or without it if the pattern has a non-greedy operator. The only anchor is a
// leading (?m)^. Scanning by patterns takes time linear in the input.
//
// A mistake in a token's options is reported by [New] or a parser's constructor.
package lexer

import (
	"errors"
	"fmt"
	"io"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/lex/scan"
)

// A Lexer turns text into the tokens of a grammar. It is immutable and safe for
// concurrent use; each scanner that it returns is for one goroutine.
//
// With no parser to ask, it reports a soft keyword as the keyword, and lets a
// [Contextual] token match anywhere.
type Lexer struct {
	kinds   []gram.Symbol
	program *scan.Program
}

// An Option changes how [New] or [TextScanner] works. There are none yet. The
// zero Option changes nothing.
type Option struct{ _ func() }

// New compiles the tokens of g. The error lists each mistake in them, with the
// file and line of its declaration, or wraps [gram.ErrLimit].
func New(g *gram.Grammar, _ ...Option) (*Lexer, error) {
	rep, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("lexer: %w", err)
	}
	program, err := scan.Compile(rep)
	if err != nil {
		return nil, err
	}
	return &Lexer{public.Kinds(rep), program}, nil
}

var (
	errNoLexer  = errors.New("lexer: the lexer is nil or was never built; get one from New and check its error")
	errNoReader = errors.New("lexer: the reader is nil")
)

// ScanString returns a scanner of UTF-8 text. Of the options, only [gram.Filename]
// applies. For text that is no token, Scan returns a *[gram.SyntaxError] whose
// Found is that text, and the next call goes on after it.
func (l *Lexer) ScanString(src string, opts ...gram.ParseOption) gram.Scanner {
	if l == nil || l.program == nil {
		return failed{errNoLexer}
	}
	s := &public.Scanner{Kinds: l.kinds}
	s.Lexer.Reset(l.program, settings(opts).Filename, src)
	return s
}

// ScanReader is like [Lexer.ScanString] for what r holds: UTF-8, or UTF-16 that
// starts with a byte order mark. It reads as it goes, and its memory follows the
// longest token. An error from r comes after the tokens before it. [gram.Context]
// applies too, and stops it even among blanks and comments that never end.
func (l *Lexer) ScanReader(r io.Reader, opts ...gram.ParseOption) gram.Scanner {
	switch {
	case l == nil || l.program == nil:
		return failed{errNoLexer}
	case r == nil:
		return failed{errNoReader}
	}
	s := &public.Scanner{Kinds: l.kinds}
	with := settings(opts)
	s.Lexer.ResetReader(l.program, with.Filename, text.Cancellable(with.Context, l.program.Decode(r)))
	return s
}

func settings(opts []gram.ParseOption) (with public.Settings) {
	for _, opt := range opts {
		if apply := opaque.Get(opt); apply != nil {
			apply(&with)
		}
	}
	return with
}

// failed is the scanner that could not be made.
type failed struct{ err error }

func (f failed) Scan() (gram.Token, error) { return gram.Token{}, f.err }
