package main

import (
	"flag"
	"maps"
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/transform"
)

var transformCommand = command{
	name: "transform", args: "GRAMMAR [STEP...]", least: 1, most: unlimited,
	summary: "rewrite a grammar, or print it in another notation",
	help: `
Transform applies the steps in order, and prints the grammar that results.

Steps:
  ll                      whatever LL needs, and no more
  left-recursion          remove left recursion
  left-factor             factor out common prefixes
  precedence              write precedence levels out as rules
  useless, empty, units, cycles
                          remove such rules or productions
  chomsky, greibach       convert to that normal form
  substitute=RULE         put a rule's alternatives in place of its uses
  dangling-else=TERMINAL  split statements into matched and open ones

Examples:
  gram transform calc.gram ll
  gram transform expr.gram left-recursion left-factor
  gram transform parser.y -o parser.gram
  gram transform -as yacc calc.gram`,
	setup: func(s *session, flags *flag.FlagSet) func([]string) error {
		as := choiceFlag(flags, "as", "", "the `notation` to print, by default gram or what -o names", "gram", "yacc", "ebnf")
		return func(args []string) error { return s.transform(args[0], args[1:], *as) }
	},
}

type step = func(*gram.Grammar, ...transform.Option) (*gram.Grammar, error)

var (
	steps = map[string]step{
		"ll": transform.ToLL, "left-recursion": transform.RemoveLeftRecursion, "left-factor": transform.LeftFactor,
		"precedence": transform.ExpandPrecedence, "useless": transform.RemoveUseless, "empty": transform.RemoveEmpty,
		"units": transform.RemoveUnits, "cycles": transform.RemoveCycles,
		"chomsky": transform.ToChomsky, "greibach": transform.ToGreibach,
	}
	stepsOnSymbols = map[string]func(*gram.Grammar, string, ...transform.Option) (*gram.Grammar, error){
		"substitute": transform.Substitute, "dangling-else": transform.RemoveDanglingElse,
	}
	writers = map[notation.Dialect]func(*gram.Grammar, ...notation.Option) (string, error){
		notation.Gram: notation.Format, notation.Yacc: notation.FormatYacc, notation.EBNF: notation.FormatEBNF,
	}
)

func findStep(arg string) (step, error) {
	switch name, symbol, _ := strings.Cut(arg, "="); {
	case steps[arg] != nil:
		return steps[arg], nil
	case stepsOnSymbols[name] == nil:
		return nil, unknown("step", arg, append(slices.Sorted(maps.Keys(steps)), slices.Sorted(maps.Keys(stepsOnSymbols))...))
	case symbol == "":
		return nil, misusef("the step %s needs a symbol, as in %[1]s=NAME", name)
	default:
		return func(g *gram.Grammar, opts ...transform.Option) (*gram.Grammar, error) {
			return stepsOnSymbols[name](g, symbol, opts...)
		}, nil
	}
}

func (s *session) transform(path string, names []string, as string) error {
	s.writes = notation.Dialect(as)
	if as == "" {
		s.writes = notation.Detect(*s.output, "")
	}
	write := writers[s.writes]
	if write == nil {
		return misusef("gram cannot write %s files; give -o the extension .gram, .y or .ebnf, or choose with -as", s.outputExtension())
	}
	g, err := s.load(path, withoutMatching)
	if err != nil {
		return err
	}
	for _, name := range names {
		apply, err := findStep(name)
		if err != nil {
			return err
		}
		s.doing("applying " + name)
		if g, err = apply(g); err != nil {
			return err
		}
	}
	text, err := write(g)
	s.out().print(text)
	return err
}
