// Package antlr translates an ANTLR 4 grammar to the declarations of an ordered
// grammar that has the same tokens and the same trees.
//
// The stages, each in a file of its own, are:
//
//	scan, parse   the text of one file to a syntax tree
//	load          imports and tokenVocab to one list of rules
//	tokens        lexer rules to terminals, with their patterns from pattern and charset
//	rules         parser rules to bodies
//	operators     each left-recursive rule to a rule for each level of precedence
//	eof           EOF to the empty string, in just the places where input can end
package antlr

import (
	"errors"
	"fmt"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// A File is the decoded text of a grammar file.
type File struct {
	Text   string
	Origin func(offset int) cfg.Origin
}

// Options say how to read a grammar.
type Options struct {
	// Open returns the file of a grammar that another one names.
	Open func(name string) (*File, error)

	Start            string // if empty, the reader chooses
	IgnorePredicates bool   // and superClass: each is then a warning
}

const (
	maxReports = 100     // errors, and warnings
	maxFiles   = 100     // in one grammar
	maxParts   = 1 << 20 // in one file, and in the rules that the translation adds
)

// Read returns the declarations of the grammar in f. The error joins a
// *cfg.Problem for each mistake.
func Read(f *File, opts Options) (*spec.Spec, error) {
	r := &reader{Options: opts, out: &spec.Spec{Ordered: true, ANTLRLexer: true}, taken: map[string]bool{eof: true}}
	for _, stage := range []func(){func() { r.load(f) }, r.declareTokens, r.declareRules, r.placeEOF} {
		stage()
		if r.failed() {
			return nil, errors.Join(r.problems...)
		}
	}
	return r.out, nil
}

// A reader holds one translation.
type reader struct {
	Options
	out      *spec.Spec
	problems []error

	program
	vocabulary

	taken map[string]bool // the names of rules and terminals
	parts int             // added so far
}

// A place is an offset in a file.
type place struct {
	file   *File
	offset int
}

func (p place) origin() cfg.Origin { return p.file.Origin(p.offset) }

func (r *reader) failed() bool { return len(r.problems) > 0 }

func (r *reader) fail(at place, format string, args ...any) {
	if len(r.problems) < maxReports {
		r.problems = append(r.problems, at.origin().Problemf(format, args...))
	}
}

func (r *reader) warn(at place, format string, args ...any) {
	if len(r.out.Warnings) < maxReports {
		r.out.Warnings = append(r.out.Warnings, cfg.Warning{Origin: at.origin(), Msg: fmt.Sprintf(format, args...)})
	}
}

// needsCode reports something that makes the language depend on target code.
func (r *reader) needsCode(at place, what string) {
	if r.IgnorePredicates {
		r.warn(at, "%s is ignored, so the language may differ from ANTLR's", what)
		return
	}
	r.fail(at, "%s makes the language depend on code that gram cannot run; remove it, or ignore it with notation.IgnorePredicates (-ignore-predicates)", what)
}

// grow counts parts that the translation adds, and reports whether it may go on.
func (r *reader) grow(at cfg.Origin, parts int) bool {
	r.parts += parts
	if r.parts > maxParts && !r.failed() {
		err := limit.Exceeded(maxParts, "parts in the rules made for left recursion, EOF, ~ and .", "split the largest left-recursive rule, or use fewer different sets")
		r.problems = append(r.problems, &cfg.Problem{Origin: at, Err: err})
	}
	return !r.failed()
}

// helper returns a new name, based on the given one, for a rule that makes no
// node under that name.
func (r *reader) helper(base string, at cfg.Origin) spec.Name {
	name := spec.Name{Text: base, Origin: at}
	for n := len(r.taken); r.taken[name.Text]; n++ {
		name.Text = fmt.Sprintf("%s-%d", base, n)
	}
	r.taken[name.Text] = true
	r.out.Inline = append(r.out.Inline, name)
	return name
}
