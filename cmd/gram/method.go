package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/lr/opprec"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/transform"
)

const toLLUsage = "first rewrite the grammar to suit LL; its trees stay the same"

var lrMethods = map[string]lr.Method{"lr0": lr.LR0, "slr": lr.SLR, "lalr": lr.LALR, "ielr": lr.IELR, "canonical": lr.Canonical, "lr1": lr.Canonical}

// An expectation is how many conflicts are accepted, by -expect or yacc's %expect.
type expectation struct{ shiftReduce, reduceReduce int }

// A method is a way to parse, as the flags choose it.
type method struct {
	*session
	given  *string // by -method, or empty
	name   string  // for the grammar that was loaded last
	k      int
	toLL   *bool
	expect *expectation // nil without the flag
}

// methodFlags offers the LR methods, LL and any others named.
func (s *session) methodFlags(flags *flag.FlagSet, others ...string) *method {
	m := &method{session: s, k: 1}
	m.given = choiceFlag(flags, "method", "", "the parsing `method`, by default ielr or what the grammar asks for", slices.Concat([]string{"lr0", "slr", "lalr", "ielr", "canonical", "lr1", "ll"}, others)...)
	m.toLL = flags.Bool("toll", false, toLLUsage)
	flags.Func("k", "the most `tokens` of lookahead for LL (default 1)", func(value string) (err error) {
		if m.k, err = strconv.Atoi(value); err != nil || m.k < 1 || m.k > 64 {
			return errors.New("use a number from 1 to 64")
		}
		return nil
	})
	flags.Func("expect", "accept exactly so many shift/reduce and reduce/reduce conflicts, as `SR[,RR]`", m.setExpect)
	return m
}

func (m *method) setExpect(value string) error {
	first, second, both := strings.Cut(value, ",")
	if !both {
		second = "0"
	}
	sr, err1 := strconv.ParseUint(first, 10, 31)
	rr, err2 := strconv.ParseUint(second, 10, 31)
	if err1 != nil || err2 != nil {
		return errors.New("use a number, or two with a comma between")
	}
	m.expect = &expectation{int(sr), int(rr)}
	return nil
}

// expected returns the conflicts to accept. Only an LR parser can accept any.
func (m *method) expected() expectation {
	switch {
	case lrMethods[m.name] == 0:
		return expectation{}
	case m.expect != nil:
		return *m.expect
	}
	return m.loaded.expect
}

func (m *method) load(path string, opts ...notation.Option) (*gram.Grammar, error) {
	m.name = cmp.Or(*m.given, "ielr")
	switch {
	case m.k > 1 && m.name != "ll":
		return nil, misusef("-k applies only to -method ll")
	case m.expect != nil && lrMethods[m.name] == 0:
		return nil, misusef("-expect applies only to the LR methods")
	}
	g, err := m.session.load(path, opts...)
	if err != nil {
		return nil, err
	}
	if *m.given == "" && m.loaded.lrType != 0 {
		m.name = map[lr.Method]string{lr.LALR: "lalr", lr.IELR: "ielr", lr.Canonical: "canonical"}[m.loaded.lrType]
	}
	if *m.given == "" && m.expect == nil && choosesReadings(opaque.Get(g)) {
		m.name = "glr"
	}
	if !*m.toLL {
		return g, nil
	}
	m.doing("rewriting the grammar")
	return transform.ToLL(g)
}

// choosesReadings reports whether g has Ordered or Prefer, which no single table follows.
func choosesReadings(g *cfg.Grammar) bool {
	return g.Ordered || slices.ContainsFunc(g.Alts, func(a *cfg.Alt) bool { return a.Prefer })
}

func (m *method) parser(g *gram.Grammar) (gram.Parser, error) {
	m.doing("building the parser")
	switch m.name {
	case "ll":
		return ll.New(g, ll.Lookahead(m.k))
	case "backtrack":
		return ll.NewBacktracker(g)
	case "opprec":
		return opprec.New(g)
	case "glr":
		p, err := glr.New(g)
		if _, hasCycle := errors.AsType[*gram.ConflictError](err); hasCycle && *m.given == "" {
			m.name = "earley"
			return earley.New(g)
		}
		return p, err
	case "earley":
		return earley.New(g)
	}
	p, err := lr.New(g, lrMethods[m.name], lr.AllowConflicts(m.expected().shiftReduce, m.expected().reduceReduce))
	if err != nil && m.expected() != (expectation{}) {
		return nil, m.miscount(g, err)
	}
	return p, err
}

// miscount words a failure of lr.New by where the expected numbers came from.
func (m *method) miscount(g *gram.Grammar, cause error) error {
	t, err := m.table(g)
	if err != nil || t.found == t.expected {
		return cause
	}
	where, source := m.loaded.name, "-expect"
	if m.expect == nil {
		where, source = m.loaded.expectLine(), "%expect"
	}
	if t.total == 0 {
		return fmt.Errorf("%s: the %s table has %s; remove the %s, or give -expect 0", where, t.method, t.tally(), source)
	}
	return fmt.Errorf("%s: the %s table has %s; mend the grammar, or change the %s; gram check explains the conflicts", where, t.method, t.tally(), source)
}

var expectDirective = regexp.MustCompile(`(?:^|[\r\n;])[ \t]*(%expect)`)

// expectLine returns the place of the file's %expect, or else of its start.
func (l loaded) expectLine() string {
	at := 0
	if m := expectDirective.FindStringSubmatchIndex(l.text); m != nil {
		at = m[2]
	}
	return text.NewIndex(l.text).Position(l.name, at).String()
}

// A table is that of one method, so only one of its first three fields is set.
type table struct {
	lr     *lr.Table
	ll     *ll.Table
	opprec *opprec.Table

	method          string
	conflicts       []gram.Conflict // none for operator precedence
	total           int
	found, expected expectation
	forks           bool // it is for glr, to which only a cycle is a fault
	ordered         bool
	cycles          int
}

func (m *method) table(g *gram.Grammar) (t table, err error) {
	m.doing("building the table")
	switch m.name {
	case "opprec":
		if t.opprec, err = opprec.NewTable(g); err == nil {
			t.method, t.total = "operator precedence", len(t.opprec.Conflicts())
		}
	case "ll":
		if t.ll, err = ll.NewTable(g, ll.Lookahead(m.k)); err == nil {
			t.method, t.conflicts = fmt.Sprintf("LL(%d)", m.k), t.ll.Conflicts()
		}
	case "glr":
		t.forks, t.ordered = true, opaque.Get(g).Ordered
		if t.lr, err = lr.NewTable(g, tableForGLR(opaque.Get(g))); err == nil {
			t.method, t.conflicts = "GLR", t.lr.Conflicts()
		}
	default:
		if t.lr, err = lr.NewTable(g, lrMethods[m.name]); err == nil {
			t.method, t.conflicts = t.lr.Method().String(), t.lr.Conflicts()
		}
	}
	kinds := map[gram.ConflictKind]int{}
	for _, c := range t.conflicts {
		kinds[c.Kind]++
	}
	t.total += len(t.conflicts)
	t.found, t.expected = expectation{kinds[gram.ShiftReduce], kinds[gram.ReduceReduce]}, m.expected()
	t.cycles = kinds[gram.Cycle]
	return t, err
}

// tableForGLR returns the method whose table glr forks on.
func tableForGLR(g *cfg.Grammar) lr.Method {
	if hasPrecedence(g) {
		return lr.IELR
	}
	return lr.LALR
}

func hasPrecedence(g *cfg.Grammar) bool { return len(g.Levels) > 0 || !g.Greedy.Empty() }

func (t table) clean() bool {
	return (t.found == t.expected || t.forks) && t.total == t.found.shiftReduce+t.found.reduceReduce
}

// tally says how many conflicts there are, and how that compares with expectations.
func (t table) tally() string {
	s := count(t.total, "conflict")
	if t.found != (expectation{}) {
		s += fmt.Sprintf(" (%d shift/reduce, %d reduce/reduce)", t.found.shiftReduce, t.found.reduceReduce)
	}
	switch {
	case t.ordered && t.total > 0 && t.clean():
		return s + ", which the order of the grammar resolves"
	case t.forks && t.total > 0 && t.clean():
		return s + ", at which it follows every reading"
	case t.expected == expectation{}:
		return s
	case t.clean():
		return s + ", as expected"
	}
	return fmt.Sprintf("%s, but %d shift/reduce and %d reduce/reduce were expected", s, t.expected.shiftReduce, t.expected.reduceReduce)
}

// verdict ends a command that has shown t.
func (t table) verdict(err error) error {
	if err != nil || t.clean() {
		return err
	}
	return fmt.Errorf("gram: the %s table has %s; gram check explains them", t.method, t.tally())
}

func count(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
