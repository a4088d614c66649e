package earley

import (
	"fmt"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/lex/token"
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
	root := c.whole()
	c.tokens = append(c.tokens, *c.ahead)
	r := c.Report(root, c.session.Input(), func(at setID) token.Token { return c.tokens[at] })
	e := &AmbiguityError{Pos: gram.Position(r.Pos), End: r.End, Rule: public.Symbol(r.Rule)}
	for i, p := range r.Prods {
		e.Readings[i] = Reading{public.Production(p.BNF, p.ID), r.Texts[i]}
	}
	return e
}
