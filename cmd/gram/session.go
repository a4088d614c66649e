package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// maxFile bounds a file that is read whole, which might be a pipe with no end.
const maxFile = 256 << 20

// A session is one run of the command.
type session struct {
	stdin          io.Reader // nil once it has been read
	stdout, stderr *stream
	progress       progress

	format, start, output *string
	ignorePredicates      *bool
	writes                notation.Dialect // of the result, if that is a grammar
	spared                bool             // -o names an input, which the result is not known to be fit to replace
	lints                 bool             // the command prints the reader's warnings itself, among others
	loaded                loaded
}

// loaded is what the last grammar's file says beyond its grammar.
type loaded struct {
	file
	dialect notation.Dialect
	expect  expectation
	lrType  lr.Method // 0 if it asks for none
}

func (s *session) commonFlags(flags *flag.FlagSet) {
	s.format = choiceFlag(flags, "format", "", "the grammar's `notation`, if its name does not say", "gram", "yacc", "antlr", "abnf", "ebnf", "w3c", "iso")
	s.start = flags.String("start", "", "start from this `rule`")
	s.ignorePredicates = flags.Bool("ignore-predicates", false, "read an ANTLR grammar as if its predicates held and it had no superClass")
	s.output = flags.String("o", "", "write to this `file`, not to standard output")
}

func (s *session) doing(stage string) { s.progress.show(s.stderr, stage) }

// out returns standard output, once the line of progress is cleared away.
func (s *session) out() *stream {
	s.progress.end()
	return s.stdout
}

func (s *session) complain(err error) {
	if s.progress.end(); !errors.Is(err, errReported) {
		message := err.Error()
		if _, quotesInput := errors.AsType[*rendered](err); !quotesInput {
			message = inFlags(message)
		}
		first, rest, _ := strings.Cut(printable(message)+"\n", "\n")
		s.stderr.print(s.stderr.paint(red, first) + "\n" + rest)
	}
}

func (s *session) warn(message string) {
	s.progress.end()
	s.stderr.linef("%s %s", s.stderr.paint(yellow, "warning:"), printable(message))
}

// printable keeps the names in a message from driving a terminal.
func printable(message string) string {
	lines := strings.Split(strings.TrimRight(message, "\n"), "\n")
	for i, line := range lines {
		parts := strings.Split(line, "\t")
		for j := range parts {
			parts[j] = text.Escape(parts[j])
		}
		lines[i] = strings.Join(parts, "\t")
	}
	return strings.Join(lines, "\n")
}

// A file is text with the name that messages give it.
type file struct{ name, text string }

// read returns a file, or standard input for "-".
func (s *session) read(path string) (file, error) { return s.readAs(path, text.DecodeString) }

// readAs is read for a file whose bytes decode makes text.
func (s *session) readAs(path string, decode func(string) (string, error)) (file, error) {
	name, r := path, s.stdin
	if path != "-" {
		f, err := os.Open(path)
		if err != nil {
			return file{}, misuse{err}
		}
		defer func() { _ = f.Close() }()
		r = f
	} else if name, s.stdin = "stdin", nil; r == nil {
		return file{}, misusef("standard input can be read only once; name a file, or give the input with -e")
	}
	opened, isFile := r.(*os.File)
	isOutput := isFile && s.isOutput(opened.Stat())
	var b strings.Builder
	if n, err := io.Copy(&b, io.LimitReader(r, maxFile+1)); err != nil {
		return file{}, misuse{err}
	} else if n > maxFile {
		return file{}, fmt.Errorf("%s: %w", name, limit.Exceeded(maxFile, "bytes", "use the library, which can stream"))
	}
	decoded, err := decode(b.String())
	if err != nil {
		return file{}, fmt.Errorf("%s: %w", name, err)
	}
	if isOutput {
		err = s.checkReplacing(file{name, decoded})
	}
	return file{name, decoded}, err
}

// explain gives syntax errors their lines of f.
func (f file) explain(err error) error {
	if _, ok := errors.AsType[gram.ErrorList](err); !ok {
		return err
	}
	return &rendered{err, f.text}
}

// A rendered error shows the lines of its text.
type rendered struct {
	err  error
	text string
}

func (r *rendered) Error() string { return gram.Render(r.err, r.text) }
func (r *rendered) Unwrap() error { return r.err }

// dialectOf goes by -format, and else by the file's name and content.
func (s *session) dialectOf(f file) notation.Dialect {
	switch d := notation.Dialect(*s.format); d {
	case "":
		return notation.Detect(f.name, f.text)
	case notation.EBNF:
		return notation.Detect(".ebnf", f.text)
	default:
		return d
	}
}

// withoutMatching stands in for Go functions, for commands that scan no text.
var withoutMatching = notation.Match("", func(_, _ string) (int, bool) { return 0, false })

func (s *session) load(path string, opts ...notation.Option) (*gram.Grammar, error) {
	f, err := s.read(path)
	if err != nil {
		return nil, err
	}
	s.loaded = loaded{file: f, dialect: s.dialectOf(f)}
	if s.loaded.dialect == notation.ANTLR {
		if err := s.checkReplacingPart(); err != nil {
			return nil, err
		}
	}
	if *s.ignorePredicates {
		opts = append(opts, notation.IgnorePredicates())
	}
	g, err := notation.Read(f.name, f.text, append(opts,
		notation.As(s.loaded.dialect),
		notation.Start(*s.start),
		notation.OnExpect(func(sr, rr int) { s.loaded.expect = expectation{sr, rr} }),
		notation.OnLRType(func(m lr.Method) { s.loaded.lrType = m }),
	)...)
	if err != nil {
		return nil, f.explain(err)
	}
	if !s.lints {
		for _, w := range opaque.Get(g).Warnings {
			s.warn(w.Origin.String() + ": " + w.Msg)
		}
	}
	return g, nil
}
