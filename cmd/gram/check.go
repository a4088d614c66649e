package main

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/lr/opprec"
	"github.com/gram/gram/notation"
)

var checkCommand = command{
	name: "check", args: "GRAMMAR...", least: 1, most: unlimited,
	summary: "lint a grammar, find its class and explain its conflicts",
	help: `
Check warns of unused and useless parts of a grammar, says which methods take it,
and explains each cause of conflicts with an example and a fix.

Examples:
  gram check calc.gram
  gram check -method ll -k 2 micro.gram
  gram check -method glr go.gram
  gram check -method lalr -json parser.y`,
	setup: func(s *session, flags *flag.FlagSet) func([]string) error {
		c := checker{method: s.methodFlags(flags, "glr", "opprec")}
		s.lints = true
		c.json = flags.Bool("json", false, "print an object for each grammar")
		c.all = flags.Bool("all", false, "explain every cause of conflicts in full")
		return c.checkAll
	},
}

type checker struct {
	*method
	json, all *bool
}

// findings is what -json prints.
type findings struct {
	File         string   `json:"file"`
	Terminals    int      `json:"terminals"`
	Rules        int      `json:"rules"`
	Productions  int      `json:"productions"`
	Class        []string `json:"class"`
	Method       string   `json:"method"`
	States       int      `json:"states"`
	ShiftReduce  int      `json:"shiftReduce"`
	ReduceReduce int      `json:"reduceReduce"`
	Conflicts    int      `json:"conflicts"`
	Resolved     int      `json:"settled"`
	OK           bool     `json:"ok"`
	GLR          bool     `json:"glr,omitempty"` // the table has conflicts that glr would take
	Causes       []string `json:"causes"`
	Warnings     []string `json:"warnings"`

	hasPrecedence bool // the grammar has levels or Greedy terminals, which its class may rest on
}

// checkAll goes on after a grammar with mistakes.
func (c checker) checkAll(paths []string) (result error) {
	*c.json = *c.json || c.outputExtension() == ".json"
	for _, path := range paths {
		err := c.check(path)
		if _, ok := errors.AsType[misuse](err); ok {
			return err
		}
		if err != nil {
			c.complain(err)
			result = errReported
		}
	}
	return result
}

func (c checker) check(path string) error {
	g, err := c.load(path, withoutMatching)
	if err != nil {
		return c.fail(path, nil, err)
	}
	if err := checkTokens(g); err != nil {
		return c.fail(path, g, err)
	}
	t, err := c.table(g)
	if err != nil {
		return c.fail(path, g, err)
	}
	f := c.survey(g, t)
	f.File = path
	if *c.json {
		err = printJSON(c.out(), f)
	} else {
		c.print(f, t)
	}
	if err == nil && !f.OK {
		return errReported
	}
	return err
}

// fail returns the error that kept a grammar from being checked, after printing it
// as JSON if that is wanted. g is nil if it could not be read.
func (c checker) fail(path string, g *gram.Grammar, err error) error {
	if !*c.json {
		return err
	}
	f := failure{File: path, Errors: mistakesOf(err), Warnings: []string{}}
	if g != nil {
		f.Warnings = lint(g)
	}
	if printErr := printJSON(c.out(), f); printErr != nil {
		return printErr
	}
	return err
}

func lint(g *gram.Grammar) []string {
	warnings := []string{}
	for _, w := range g.Lint() {
		warnings = append(warnings, inFlags(w.String()))
	}
	return warnings
}

// underLALR returns a warning if Bison, whose default is LALR, would treat a yacc
// file otherwise than IELR has.
func (c checker) underLALR(g *gram.Grammar, ielr table) []string {
	if c.loaded.dialect != notation.Yacc || c.loaded.lrType != 0 || *c.given != "" {
		return nil
	}
	m := *c.method
	m.name = "lalr"
	lalr, err := m.table(g)
	if err != nil || lalr.clean() == ielr.clean() {
		return nil
	}
	where := c.loaded.expectLine()
	if lalr.clean() {
		return []string{where + ": the conflicts are as expected only under LALR(1), Bison's default; add %define lr.type lalr, or give -method lalr"}
	}
	outcome := "so Bison would not build this parser"
	if expectDirective.MatchString(c.loaded.text) {
		outcome = "which breaks the %expect"
	}
	return []string{fmt.Sprintf("%s: LALR(1), Bison's default, has %s, %s; add %%define lr.type ielr", where, lalr.tally(), outcome)}
}

// checkTokens finds what only the lexer can, such as a token that never wins.
func checkTokens(g *gram.Grammar) error {
	if needsScanner(g) {
		return nil
	}
	_, err := lexer.New(g)
	return err
}

func (c checker) survey(g *gram.Grammar, t table) findings {
	f := findings{
		Terminals: len(g.Terminals()), Rules: len(g.Rules()), Productions: len(g.Productions()),
		Method: t.method, ShiftReduce: t.found.shiftReduce, ReduceReduce: t.found.reduceReduce, Conflicts: t.total,
		OK: t.clean(), Class: c.class(g, t), Causes: []string{}, Warnings: append(lint(g), c.underLALR(g, t)...),
		hasPrecedence: hasPrecedence(opaque.Get(g)),
	}
	if t.lr != nil {
		f.States, f.Resolved = t.lr.NumStates(), len(t.lr.Settlements())
		f.GLR = !f.OK && t.total > 0 && t.cycles == 0
	}
	if t.forks && f.OK && !*c.all {
		return f // they are no faults, and their causes take long to find in a large grammar
	}
	for _, group := range (&gram.ConflictError{Conflicts: t.conflicts}).Groups() {
		f.Causes = append(f.Causes, group.Summary())
	}
	return f
}

// class names the weakest LL and LR methods under which g has no conflicts.
func (c checker) class(g *gram.Grammar, built table) []string {
	c.doing("finding the grammar's class")
	class := []string{}
	if t, err := ll.NewTable(g, ll.Lookahead(c.k)); err == nil && len(t.Conflicts()) == 0 {
		class = append(class, fmt.Sprintf("LL(%d)", max(1, t.Lookahead())))
	}
	if built.forks && built.found.shiftReduce > 0 && !hasPrecedence(opaque.Get(g)) {
		return class // LR(1) would have the same conflict, and is slow to build
	}
	if method, err := lr.Weakest(g); err == nil {
		class = append(class, method.String())
	}
	return class
}

func (c checker) print(f findings, t table) {
	explanation := c.explain(t)
	out := c.out()
	for _, w := range f.Warnings {
		c.warn(w)
	}
	out.linef("%s: %s, %s, %s", printable(f.File), count(f.Terminals, "terminal"), count(f.Rules, "rule"), count(f.Productions, "production"))
	switch {
	case len(f.Class) == 0:
		out.linef("class: neither LL(%d) nor LR(1)", c.k)
	case f.hasPrecedence:
		out.linef("class: %s, given its precedence", text.List(f.Class, "and"))
	default:
		out.linef("class: %s", text.List(f.Class, "and"))
	}
	size, colour := "", red
	if t.lr != nil {
		size = count(f.States, "state") + ", "
	}
	if f.OK {
		colour = green
	}
	out.linef("%s: %s%s", f.Method, size, out.paint(colour, t.tally()))
	if f.GLR {
		out.linef("GLR: takes the grammar as it is, and fails only on input that has two readings; use -method glr")
	}
	if explanation != "" {
		out.linef("\n%s", printable(inFlags(explanation)))
	}
}

func (c checker) explain(t table) string {
	all := &gram.ConflictError{Conflicts: t.conflicts}
	switch {
	case t.total == 0 || t.clean() && !*c.all:
		return ""
	case t.opprec != nil:
		return (&opprec.ConflictError{Conflicts: t.opprec.Conflicts()}).Error()
	case !*c.all:
		c.doing("searching for examples")
		return all.Error()
	}
	groups := all.Groups()
	texts := make([]string, len(groups))
	for i, group := range groups {
		c.doing(fmt.Sprintf("searching for example %d of %d", i+1, len(groups)))
		texts[i] = group.String()
	}
	return strings.Join(texts, "\n\n")
}
