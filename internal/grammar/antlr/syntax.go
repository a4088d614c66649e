package antlr

import (
	"slices"
	"unicode"
	"unicode/utf8"
)

// A grammar is the content of one file.
type grammar struct {
	kind       string // "lexer", "parser", or "" if it is combined
	name       word
	tokenVocab word
	anyCase    bool
	imports    []word
	tokens     []word // declared with no rule
	rules      []*rule
}

// A word is a name or a value as written.
type word struct {
	text string
	at   place
}

// A rule is a lexer rule or a parser rule.
type rule struct {
	word
	alts []alternative

	fragment bool
	mode     string
	anyCase  *bool // nil if the grammar's option holds
}

// An alternative is one of the outermost alternatives of a rule.
type alternative struct {
	*expr      // a sequence
	label      string
	rightAssoc bool
	commands   []command
}

// A command follows "->" in a lexer rule.
type command struct {
	word
	arg string
}

// An expr is a part of a rule.
type expr struct {
	op    operator
	at    place
	name  string // of a reference or a label
	runes []rune // of a literal
	set   *charset
	subs  []*expr
	lazy  bool // of an option or a loop
}

type operator uint8

const (
	opSequence operator = iota
	opChoice
	opOption
	opStar
	opPlus
	opLabel
	opNot
	opAny
	opReference
	opLiteral
	opSet
)

// contains reports whether f holds of e or of some part of it.
func (e *expr) contains(f func(*expr) bool) bool {
	return f(e) || slices.ContainsFunc(e.subs, func(sub *expr) bool { return sub.contains(f) })
}

// each visits e and all its parts.
func (e *expr) each(visit func(*expr)) {
	visit(e)
	for _, sub := range e.subs {
		sub.each(visit)
	}
}

// refersTo reports whether e is a use of the name, with or without a label.
func (e *expr) refersTo(name string) bool {
	if e.op == opLabel {
		e = e.subs[0]
	}
	return e.op == opReference && e.name == name
}

// body returns the choice among the alternatives.
func body(alts []alternative) *expr {
	e := &expr{op: opChoice, at: alts[0].at}
	for _, a := range alts {
		e.subs = append(e.subs, a.expr)
	}
	return e
}

func isTokenName(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(first)
}
