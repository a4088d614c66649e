package main

import (
	"flag"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/gram/gram/report"
)

var setsCommand = command{
	name: "sets", args: "GRAMMAR", least: 1, most: 1,
	summary: "print nullable, FIRST and FOLLOW for each rule",
	help: `
Sets prints whether each rule is nullable, and its FIRST and FOLLOW sets.

Examples:
  gram sets calc.gram
  echo 'S -> a S b | ε' | gram sets -`,
	setup: func(s *session, _ *flag.FlagSet) func([]string) error {
		return func(args []string) error {
			g, err := s.load(args[0], withoutMatching)
			if err != nil {
				return err
			}
			return report.Sets(s.out(), g)
		}
	},
}

var tableCommand = command{
	name: "table", args: "GRAMMAR", least: 1, most: 1,
	summary: "print a parsing table, item sets or an automaton",
	help: `
Table prints the LR, LL or operator-precedence table of a grammar, conflicts and
all. For LR it can print the item sets instead, or the automaton for Graphviz.

Examples:
  gram table -method slr expr.gram
  gram table -method ll -toll calc.gram
  gram table -as items -kernels parser.y
  gram table -as dot expr.gram | dot -Tsvg -o expr.svg`,
	setup: func(s *session, flags *flag.FlagSet) func([]string) error {
		m := s.methodFlags(flags, "opprec")
		as := choiceFlag(flags, "as", "", "the `form` to print, by default table or what -o names", "table", "items", "dot")
		kernels := flags.Bool("kernels", false, "leave out the items that closure adds")
		return func(args []string) error {
			*as = s.formOf(*as, "table", map[string]string{".dot": "dot", ".gv": "dot"})
			if *as != "table" && *m.given != "" && lrMethods[*m.given] == 0 {
				return misusef("-as %s applies only to the LR methods", *as)
			}
			g, err := m.load(args[0], withoutMatching)
			if err != nil {
				return err
			}
			t, err := m.table(g)
			if err != nil {
				return err
			}
			return t.verdict(s.printTable(t, *as, *kernels))
		}
	},
}

func (s *session) printTable(t table, as string, kernels bool) error {
	var opt report.Option
	if kernels {
		opt = report.Kernels()
	}
	switch {
	case t.opprec != nil:
		return report.PrecedenceTable(s.out(), t.opprec)
	case t.ll != nil:
		return report.LLTable(s.out(), t.ll)
	case as == "items":
		return report.ItemSets(s.out(), t.lr, opt)
	case as == "dot":
		return report.AutomatonDOT(s.out(), t.lr, opt)
	}
	return report.LRTable(s.out(), t.lr)
}

var reportCommand = command{
	name: "report", args: "GRAMMAR", least: 1, most: 1,
	summary: "write one HTML page with diagrams, conflicts and states",
	help: `
Report writes a page that needs no network, with a railroad diagram and the sets
of each rule, each conflict with its two trees, and the linked states.

Examples:
  gram report calc.gram -o calc.html
  gram report -method lalr parser.y -o parser.html`,
	setup: func(s *session, flags *flag.FlagSet) func([]string) error {
		m := s.methodFlags(flags)
		title := flags.String("title", "", "the page's `title`, in place of the file's name")
		return func(args []string) error {
			g, err := m.load(args[0], withoutMatching)
			if err != nil {
				return err
			}
			t, err := m.table(g)
			if err != nil {
				return err
			}
			if *title == "" && args[0] != "-" {
				*title = filepath.Base(args[0])
			}
			shown := report.ForLR(t.lr)
			if t.ll != nil {
				shown = report.ForLL(t.ll)
			}
			s.doing("writing the page")
			var page strings.Builder
			err = report.HTML(&page, g, shown, report.Title(*title), report.Progress(func(done, total int) {
				s.doing(fmt.Sprintf("found example %d of %d", done, total))
			}))
			s.out().print(page.String())
			return t.verdict(err)
		}
	},
}
