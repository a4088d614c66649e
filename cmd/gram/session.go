package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/text"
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
	expect                expectation // of the grammar that was loaded last
}

func (s *session) commonFlags(flags *flag.FlagSet) {
	s.format = choiceFlag(flags, "format", "", "the grammar's `notation`, if its name does not say", "gram", "yacc", "antlr", "abnf", "ebnf", "w3c", "iso")
	s.start = flags.String("start", "", "start from this `rule`")
	s.output = flags.String("o", "", "write to this `file`, not to standard output")
}

// redirected applies -o. A run that has no result leaves the file as it was.
func (s *session) redirected(run func() error) error {
	if *s.output == "" || *s.output == "-" {
		return run()
	}
	var result bytes.Buffer
	s.stdout = &stream{w: &result}
	err := run()
	if result.Len() > 0 || err == nil {
		if err := os.WriteFile(*s.output, result.Bytes(), 0o666); err != nil {
			return misuse{err}
		}
	}
	return err
}

func (s *session) doing(stage string) { s.progress.show(s.stderr, stage) }

// out returns standard output, once the line of progress is cleared away.
func (s *session) out() *stream {
	s.progress.end()
	return s.stdout
}

func (s *session) complain(err error) {
	if s.progress.end(); !errors.Is(err, errReported) {
		first, rest, _ := strings.Cut(printable(err.Error())+"\n", "\n")
		s.stderr.print(s.stderr.paint(red, first) + "\n" + rest)
	}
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
func (s *session) read(path string) (file, error) {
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
	var b strings.Builder
	if n, err := io.Copy(&b, io.LimitReader(r, maxFile+1)); err != nil {
		return file{}, misuse{err}
	} else if n > maxFile {
		return file{}, fmt.Errorf("%s: %w", name, limit.Exceeded(maxFile, "bytes", "use the library, which can stream"))
	}
	decoded, err := text.DecodeString(b.String())
	if err != nil {
		return file{}, fmt.Errorf("%s: %w", name, err)
	}
	return file{name, decoded}, nil
}

// explain gives syntax errors their lines of f.
func (f file) explain(err error) error {
	if _, ok := errors.AsType[gram.ErrorList](err); !ok {
		return err
	}
	return errors.New(gram.Render(err, f.text))
}

// withoutMatching fills the holes for Go functions, for commands that scan no text.
var withoutMatching = notation.Match("", func(_, _ string) (int, bool) { return 0, false })

func (s *session) load(path string, opts ...notation.Option) (*gram.Grammar, error) {
	f, err := s.read(path)
	if err != nil {
		return nil, err
	}
	s.expect = expectation{}
	onExpect := notation.OnExpect(func(sr, rr int) { s.expect = expectation{sr, rr} })
	g, err := notation.Read(f.name, f.text, append(opts, onExpect, notation.As(notation.Dialect(*s.format)), notation.Start(*s.start))...)
	return g, f.explain(err)
}
