// Gram checks, shows, tries and rewrites grammars in .gram, yacc, ANTLR, ABNF and
// EBNF files.
//
// Usage:
//
//	gram check      GRAMMAR...       lint, class and conflicts
//	gram sets       GRAMMAR          nullable, FIRST and FOLLOW
//	gram table      GRAMMAR          the parsing table, item sets or automaton
//	gram parse      GRAMMAR [INPUT]  the tree, the trace or the errors
//	gram transform  GRAMMAR [STEP...]  rewritten, or in another notation
//	gram fmt        GRAMMAR...       in the standard layout
//	gram sample     GRAMMAR          random sentences
//	gram report     GRAMMAR          one HTML page
//	gram gen        GRAMMAR          a parser, a typed syntax tree or a highlighting file
//	gram version                     the version
//
// Run "gram help COMMAND" for flags and examples. The exit status is 0 if all is
// clean, 1 for conflicts or syntax errors, and 2 for misuse.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
)

// A command declares its flags in setup, which returns what to run.
type command struct {
	name, args, summary, help string
	least, most               int // arguments
	setup                     func(*session, *flag.FlagSet) func(args []string) error
}

const unlimited = 1 << 30

var commands = []command{
	checkCommand, setsCommand, tableCommand, parseCommand, transformCommand, fmtCommand,
	sampleCommand, reportCommand, genCommand, versionCommand,
}

// A misuse is a mistake in the command line, not in a file.
type misuse struct{ error }

func misusef(format string, args ...any) error { return misuse{fmt.Errorf(format, args...)} }

// errReported ends a run whose trouble has been printed already.
var errReported = errors.New("reported")

func main() {
	s := &session{stdin: os.Stdin, stdout: newStream(os.Stdout), stderr: newStream(os.Stderr)}
	os.Exit(s.main(os.Args[1:]))
}

func (s *session) main(args []string) (status int) {
	if len(args) == 0 {
		s.stderr.print(overview())
		return 2
	}
	err := s.dispatch(args)
	s.progress.end()
	if err == nil {
		err = s.stdout.err
	}
	if _, ok := errors.AsType[misuse](err); ok {
		s.complain(fmt.Errorf("gram: %w", err))
		return 2
	}
	if err != nil {
		s.complain(err)
		return 1
	}
	return 0
}

func (s *session) dispatch(args []string) error {
	name, args := args[0], args[1:]
	if slices.Contains([]string{"help", "-h", "-help", "--help"}, name) {
		if len(args) == 0 || args[0] == "help" {
			s.stdout.print(overview())
			return nil
		}
		name, args = args[0], []string{"-help"}
	}
	if name == "-version" || name == "--version" {
		name = "version"
	}
	var names []string
	for _, c := range commands {
		if c.name == name {
			return s.run(c, args)
		}
		names = append(names, c.name)
	}
	return unknown("command", name, names)
}

func unknown(what, name string, names []string) error {
	if near, ok := text.Nearest(name, slices.Values(names)); ok {
		return misusef("unknown %s %q; did you mean %s?", what, name, near)
	}
	return misusef("unknown %s %q; use %s", what, name, text.List(names, "or"))
}

func (s *session) run(c command, args []string) error {
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	s.commonFlags(flags)
	run := c.setup(s, flags)
	usage := strings.TrimSpace(fmt.Sprintf("usage: gram %s [flags] %s", c.name, c.args))
	switch args, err := parseFlags(flags, args); {
	case errors.Is(err, flag.ErrHelp):
		s.stdout.print(usage + "\n\n" + strings.TrimSpace(c.help) + "\n\nFlags:\n")
		flags.SetOutput(s.stdout)
		flags.PrintDefaults()
		return nil
	case err != nil:
		return misusef("%w\n%s\nRun \"gram help %s\" for more.", err, usage, c.name)
	case len(args) < c.least || len(args) > c.most:
		return misusef("wrong number of arguments\n%s\nRun \"gram help %s\" for more.", usage, c.name)
	default:
		return s.redirected(args, func() error { return run(args) })
	}
}

// parseFlags takes flags before, between and after the arguments, up to any "--".
func parseFlags(flags *flag.FlagSet, args []string) (rest []string, err error) {
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if used := len(args) - flags.NArg(); flags.NArg() == 0 || used > 0 && args[used-1] == "--" {
			return append(rest, flags.Args()...), nil
		}
		rest, args = append(rest, flags.Arg(0)), flags.Args()[1:]
	}
}

// A choice is a flag with one of a few values.
type choice struct {
	value  string
	values []string
}

func (c *choice) String() string { return c.value }

func (c *choice) Set(value string) error {
	c.value = strings.ToLower(value)
	if !slices.Contains(c.values, c.value) {
		return errors.New("use " + text.List(c.values, "or"))
	}
	return nil
}

func choiceFlag(flags *flag.FlagSet, name, initial, usage string, values ...string) *string {
	c := &choice{initial, values}
	flags.Var(c, name, usage+": "+text.List(values, "or"))
	return &c.value
}

func overview() string {
	var b strings.Builder
	b.WriteString("Gram checks, shows, tries and rewrites grammars.\n\nusage: gram COMMAND [flags] GRAMMAR\n\n")
	for _, c := range commands {
		fmt.Fprintf(&b, "  %-10s %s\n", c.name, c.summary)
	}
	return b.String() + `
GRAMMAR is a .gram, .y, .g4, .abnf or .ebnf file, or - for standard input.

Examples:
  gram check calc.gram
  gram parse calc.gram -e '1 + 2*3'
  gram report parser.y -o parser.html
  echo 'S -> ( S ) S | ε' | gram table -method ll -

The exit status is 0 if all is clean, 1 for conflicts or syntax errors, and 2 for
misuse. Run "gram help COMMAND" for its flags and examples.
`
}
