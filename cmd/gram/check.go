package main

import (
	"encoding/json"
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
)

var checkCommand = command{
	name: "check", args: "GRAMMAR...", least: 1, most: unlimited,
	summary: "lint a grammar, find its class and explain its conflicts",
	help: `
Check warns of unused and useless parts of a grammar, says which methods take it,
and explains each cause of conflicts with an example and a cure.

Examples:
  gram check calc.gram
  gram check -method ll -k 2 micro.gram
  gram check -method lalr -json parser.y`,
	setup: func(s *session, flags *flag.FlagSet) func([]string) error {
		c := checker{method: s.methodFlags(flags, "opprec")}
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
	Settled      int      `json:"settled"`
	OK           bool     `json:"ok"`
	Causes       []string `json:"causes"`
	Warnings     []string `json:"warnings"`

	settles bool // the grammar has levels or Greedy terminals, which its class may rest on
}

// checkAll goes on after a grammar with mistakes.
func (c checker) checkAll(paths []string) (result error) {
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
		return err
	}
	if err := checkTokens(g); err != nil {
		return err
	}
	t, err := c.table(g)
	if err != nil {
		return err
	}
	f := c.survey(g, t)
	if f.File = path; *c.json {
		encoder := json.NewEncoder(c.out())
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		err = encoder.Encode(f)
	} else {
		c.print(f, t)
	}
	if err == nil && !f.OK {
		return errReported
	}
	return err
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
		OK: t.clean(), Class: c.class(g), Causes: []string{}, Warnings: []string{},
		settles: len(opaque.Get(g).Levels) > 0 || opaque.Get(g).Greedy.Len() > 0,
	}
	if t.lr != nil {
		f.States, f.Settled = t.lr.NumStates(), len(t.lr.Settlements())
	}
	for _, w := range g.Lint() {
		f.Warnings = append(f.Warnings, w.String())
	}
	for _, group := range (&gram.ConflictError{Conflicts: t.conflicts}).Groups() {
		f.Causes = append(f.Causes, group.Summary())
	}
	return f
}

// class names the weakest LL and LR methods under which g has no conflicts.
func (c checker) class(g *gram.Grammar) []string {
	c.doing("finding the grammar's class")
	class := []string{}
	if t, err := ll.NewTable(g, ll.Lookahead(c.k)); err == nil && len(t.Conflicts()) == 0 {
		class = append(class, fmt.Sprintf("LL(%d)", max(1, t.Lookahead())))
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
		c.stderr.linef("%s %s", c.stderr.paint(yellow, "warning:"), printable(w))
	}
	out.linef("%s: %s, %s, %s", printable(f.File), count(f.Terminals, "terminal"), count(f.Rules, "rule"), count(f.Productions, "production"))
	switch {
	case len(f.Class) == 0:
		out.linef("class: neither LL(%d) nor LR(1)", c.k)
	case f.settles:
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
	if explanation != "" {
		out.linef("\n%s", printable(explanation))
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
		return strings.Replace(all.Error(), "ConflictError.Groups", "gram check -all", 1)
	}
	groups := all.Groups()
	texts := make([]string, len(groups))
	for i, group := range groups {
		c.doing(fmt.Sprintf("searching for example %d of %d", i+1, len(groups)))
		texts[i] = group.String()
	}
	return strings.Join(texts, "\n\n")
}
