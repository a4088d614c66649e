package earley

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
)

// An AmbiguityError reports input that has more than one derivation, where neither
// Prefer nor Ordered chooses. Of the stretches that a rule matches in two ways, it
// describes the one that ends first. Package glr reports the same error.
type AmbiguityError struct {
	Pos      gram.Position // where the stretch starts
	End      int           // the offset after it
	Rule     gram.Symbol   // of the grammar as it was written
	Readings [2]Reading
}

// A Reading is one way to match the stretch of an [AmbiguityError].
type Reading struct {
	// Production is the one applied. It may belong to an operator, such as Many,
	// within the rule.
	Production gram.Production

	// Text shows which tokens each symbol of the production matches, as in
	// `Expr[1 + 2] "+" Expr[3]`. Long runs of tokens are cut short.
	Text string
}

// Error returns the error in the form
//
//	1:1: ambiguous input: Expr matches it in more than one way
//	  Expr[1 + 2] "+" Expr[3]  (calc.go:12)
//	  Expr[1] "+" Expr[2 + 3]  (calc.go:12)
func (e *AmbiguityError) Error() string {
	if e == nil {
		return "<nil>"
	}
	var b strings.Builder
	fmt.Fprintf(&b, "%s: ambiguous input: %s matches it in more than one way", e.Pos, e.Rule)
	width := max(text.Width(e.Readings[0].Text), text.Width(e.Readings[1].Text))
	for _, r := range e.Readings {
		fmt.Fprintf(&b, "\n  %s%*s  (%s)", r.Text, width-text.Width(r.Text), "", r.Production.Pos())
	}
	return b.String()
}

// Position returns Pos, so that [gram.Render] shows the line.
func (e *AmbiguityError) Position() gram.Position {
	if e == nil {
		return gram.Position{}
	}
	return e.Pos
}

// ambiguity describes a choice that the grammar leaves open.
func (c *chart) ambiguity() *AmbiguityError {
	a := c.Ambiguity(c.whole())
	in := c.session.Input()
	e := &AmbiguityError{Pos: gram.Position(in.Position(*c.ahead)), Rule: public.Symbol(c.Symbols[a.Rule])}
	if a.Start < c.here() {
		e.Pos = gram.Position(in.Position(c.tokens[a.Start]))
	}
	e.End = e.Pos.Offset
	if a.Start < a.End {
		e.End = c.tokens[a.End-1].End
	}
	word := func(at setID) string { return cmp.Or(in.Text(c.tokens[at]), c.Symbols[c.tokens[at].Kind].Name) }
	for i, r := range a.Readings {
		e.Readings[i] = Reading{public.Production(c.BNF, r.Prod), c.Spell(r, a.Start, word)}
	}
	return e
}
