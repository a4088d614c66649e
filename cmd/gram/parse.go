package main

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/report"
)

var parseCommand = command{
	name: "parse", args: "GRAMMAR [INPUT]", least: 1, most: 2,
	summary: "parse some input, and print its tree, trace or errors",
	help: `
Parse reads INPUT, the text given with -e, or else standard input. If the grammar
has terminals with no pattern, as a yacc file does, the input is the names of
terminals with blanks between.

Examples:
  gram parse calc.gram -e '1 + 2*3'
  gram parse -as trace -method ll -toll calc.gram -e '8/4/2'
  gram parse -method glr go.gram main.go
  gram parse -recover repair json.gram broken.json
  gram parse -as json uri.abnf -e 'http://example.com/'
  gram parse parser.y -e 'NUMBER + NUMBER'`,
	setup: func(s *session, flags *flag.FlagSet) func([]string) error {
		p := &parsing{method: s.methodFlags(flags, "glr", "opprec", "backtrack", "earley")}
		p.as = choiceFlag(flags, "as", "", "the `form` to print, by default tree or what -o names", "tree", "sexp", "json", "dot", "trace", "none")
		p.recovery = choiceFlag(flags, "recover", "", "the `recovery` from syntax errors", "stop", "panic", "repair")
		p.names = flags.Bool("tokens", false, "take the input as names of terminals, even if all have patterns")
		flags.Func("e", "parse this `text`", func(text string) error {
			p.inline = &file{"input", text}
			return nil
		})
		return p.run
	},
}

type parsing struct {
	*method
	as, recovery *string
	names        *bool
	inline       *file
}

var recoveries = map[string]gram.Recovery{"stop": gram.Stop, "panic": gram.Panic, "repair": gram.Repair}

func (p *parsing) run(args []string) error {
	if p.inline != nil && len(args) > 1 {
		return misusef("give the input as a file or with -e, not both")
	}
	*p.as = p.formOf(*p.as, "tree", map[string]string{".json": "json", ".dot": "dot", ".gv": "dot", ".sexp": "sexp"})
	var matching notation.Option
	if *p.names {
		matching = withoutMatching
	}
	g, err := p.load(args[0], matching)
	if err != nil {
		return err
	}
	parser, err := p.parser(g)
	p.progress.end()
	if err != nil {
		return err
	}
	if err := p.checkRecovery(); err != nil {
		return err
	}
	input, err := p.input(g, append(args, "-")[1])
	if err != nil {
		return err
	}
	var steps gram.Steps
	tree, err := p.parse(g, parser, input, &steps)
	return errors.Join(p.print(tree, steps), input.explain(err))
}

func (p *parsing) checkRecovery() error {
	if recoveries[*p.recovery] == gram.Stop || *p.recovery == "" || !slices.Contains([]string{"opprec", "backtrack", "earley"}, p.name) {
		return nil
	}
	return fmt.Errorf("gram: -method %s stops at the first error; leave out -recover %s, or use -method glr, ielr or ll", p.name, *p.recovery)
}

func (p *parsing) input(g *gram.Grammar, path string) (file, error) {
	if p.inline != nil {
		return *p.inline, nil
	}
	if opaque.Get(g).Lexicon.Bytes {
		return p.readAs(path, func(bytes string) (string, error) { return bytes, nil })
	}
	return p.read(path)
}

func (p *parsing) parse(g *gram.Grammar, parser gram.Parser, input file, steps *gram.Steps) (*gram.Tree, error) {
	opts := []gram.ParseOption{gram.Filename(input.name)}
	if *p.recovery != "" {
		opts = append(opts, gram.Recover(recoveries[*p.recovery]))
	}
	if *p.as == "trace" {
		opts = append(opts, gram.Trace(steps.Add))
	}
	if *p.names || needsScanner(g) {
		return parser.Parse(&nameScanner{g: g, file: input}, opts...)
	}
	return parser.ParseString(input.text, opts...)
}

func (p *parsing) print(tree *gram.Tree, steps gram.Steps) error {
	switch {
	case *p.as == "trace":
		p.out().linef("%s", strings.TrimSuffix(steps.String(), "\n"))
	case tree == nil:
	case *p.as == "tree":
		return report.Tree(p.out(), tree)
	case *p.as == "json":
		return printTreeJSON(p.out(), tree)
	case *p.as == "dot":
		return report.TreeDOT(p.out(), tree)
	case *p.as == "sexp":
		p.out().linef("%s", printable(tree.String()))
	}
	return nil
}
