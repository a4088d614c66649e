// Package lsp makes a language server from a grammar.
//
//	server, err := lsp.New(g)
//	if err != nil {
//		log.Fatal(err)
//	}
//	err = server.ServeStdio(ctx)
//
// The server reports every syntax error, offers each repair as a quick fix, and
// gives completion, semantic tokens, folding and selection ranges. If the grammar
// marks names with [gram.Builder.Defines] and [gram.Builder.Uses], it also gives
// the outline, definitions, references and renaming.
//
// Hooks add what only the application knows: see [Diagnose], [Complete] and
// [Format]. They deal in byte offsets, whatever unit the editor counts in. For one
// client they are called one at a time. A hook that panics gets an error sent to
// the editor, and the server goes on.
package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
)

const (
	maxMessage  = 256 << 20 // bytes
	maxDocument = 16 << 20  // bytes; a longer one is kept, but not parsed
	maxErrors   = 1000      // in one document
	maxNesting  = 100       // of an outline or a selection, since clients decode by recursion
)

// A Server serves one language. It is immutable, and may serve several clients at once.
type Server struct {
	parser       Parser
	parseOptions []gram.ParseOption
	terminals    map[string]terminal // by name

	warning string // what the user is told at the start, if anything

	findNames func(*gram.Tree) *names // nil if the grammar marks none

	diagnosers []func(context.Context, *Document) []Diagnostic
	completers []func(context.Context, *Document, gram.Completion) []Item
	format     func(context.Context, *Document) (string, error)
}

// A Parser is what a server needs of a parser. Those of packages ll, lr and glr have it.
type Parser interface {
	ParseString(src string, opts ...gram.ParseOption) (*gram.Tree, error)
	Complete(src string, offset int, opts ...gram.ParseOption) (gram.Completion, error)
}

// New returns a server for the language of g. It parses with package glr, so g may
// have conflicts; text that has two trees gets a diagnostic.
func New(g *gram.Grammar, opts ...Option) (*Server, error) {
	rep, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("lsp: %w", err)
	}
	s := &Server{
		parseOptions: []gram.ParseOption{gram.Recover(gram.Repair), gram.MaxErrors(maxErrors)},
		terminals:    describeTerminals(rep),
		findNames:    markedNames(rep.Written()),
	}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(s)
		}
	}
	if s.parser == nil {
		s.parser, err = glr.New(g)
		if err != nil {
			return nil, err
		}
	}
	// What keeps every text from being parsed shows on the empty one.
	_, err = s.parser.ParseString("", s.parseOptions...)
	if _, wrongText := errors.AsType[gram.ErrorList](err); err != nil && !wrongText && !isAmbiguity(err) {
		return nil, err
	}
	s.warning = unmatchable(rep, s.parseOptions)
	return s, nil
}

// unmatchable returns a warning if the rules use terminals that nothing supplies,
// as those of a yacc file do.
func unmatchable(g *cfg.Grammar, opts []gram.ParseOption) string {
	var settings public.Settings
	for _, opt := range opts {
		if apply := opaque.Get(opt); apply != nil {
			apply(&settings)
		}
	}
	for _, t := range g.Symbols[:g.Terminals] {
		if t.Class == cfg.External && !g.Lexicon.Supplies(t.ID) && settings.Filter == nil && g.Uses(t.ID) {
			return fmt.Sprintf("%s: terminal %s has no pattern, so text that needs it will show as an error; give the grammar a %%token for each such terminal", t.Origin, t)
		}
	}
	return ""
}

// Serve answers one client, taking its messages in order, until it sends "exit"
// or in ends. The error is nil unless the client exits without "shutdown", ctx is
// done, or in or out fails. A read from in may still be pending when Serve returns.
func (s *Server) Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	if s == nil || s.parser == nil {
		return errors.New("lsp: the server is nil or was never built; get one from New and check its error")
	}
	if in == nil || out == nil {
		return errors.New("lsp: the reader or the writer is nil")
	}
	return newSession(s, out).run(ctx, in)
}

// ServeStdio is [Server.Serve] on standard input and output, as editors expect.
// Meanwhile os.Stdout is standard error, so that a hook that prints cannot break
// the protocol.
func (s *Server) ServeStdio(ctx context.Context) error {
	out := os.Stdout
	os.Stdout = os.Stderr
	defer func() { os.Stdout = out }()
	return s.Serve(ctx, os.Stdin, out)
}

// An Option changes a server. The zero Option changes nothing.
type Option struct{ apply func(*Server) }

// Diagnose adds the application's own diagnostics to the syntax errors. The hook
// runs after each change, also when the document has errors. If ctx is done, the
// document has changed again and the result is not used.
func Diagnose(hook func(ctx context.Context, doc *Document) []Diagnostic) Option {
	return Option{func(s *Server) { s.diagnosers = append(s.diagnosers, hook) }}
}

// Complete adds the application's own completions to the keywords and names. The
// hook is told what the grammar allows at the cursor, and what is to be replaced.
func Complete(hook func(ctx context.Context, doc *Document, at gram.Completion) []Item) Option {
	return Option{func(s *Server) { s.completers = append(s.completers, hook) }}
}

// Format lets the editor format documents. The hook returns the whole new text.
func Format(hook func(ctx context.Context, doc *Document) (string, error)) Option {
	return Option{func(s *Server) { s.format = hook }}
}

// ParseWith gives every parse these options, such as [gram.From] or [gram.Filter].
func ParseWith(opts ...gram.ParseOption) Option {
	return Option{func(s *Server) { s.parseOptions = append(s.parseOptions, opts...) }}
}

// UseParser makes the server use p, a parser of its grammar, rather than build one.
func UseParser(p Parser) Option { return Option{func(s *Server) { s.parser = p }} }

// A Document is one version of a file that is open in the editor. Hooks must not change it.
type Document struct {
	URI    string
	Text   string
	Tree   *gram.Tree     // with the repairs made, so some tokens may be missing; nil only with [gram.Stop]
	Errors gram.ErrorList // the syntax errors
}

// A Diagnostic is a message about the bytes of a document from Start to End.
type Diagnostic struct {
	Start, End int
	Severity   Severity
	Msg        string
}

// A Severity says how bad a [Diagnostic] is.
type Severity uint8

// The severities. The zero Severity is Error.
const (
	Error Severity = iota
	Warning
	Information
	Hint
)

// An Item is one completion.
type Item struct {
	Text   string // what is listed, and inserted
	Detail string // shown beside it, such as its type
}
