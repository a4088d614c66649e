package earley

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// An AmbiguityError reports input that has more than one derivation. It describes
// one stretch of the input, as early and as short as the first tree shows, that a
// rule matches in two ways.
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

// ambiguity describes one of the choices of the first derivation.
func (w *walker) ambiguity() *AmbiguityError {
	owner := func(c choice) *node {
		if w.dots[w.items.At(c.taken).dot].next == cfg.NoSym {
			return w.newNode(c.taken, c.at, c.in)
		}
		return c.in
	}
	c := slices.MinFunc(w.choices, func(a, b choice) int {
		m, n := owner(a), owner(b)
		return cmp.Or(cmp.Compare(m.end, n.end), cmp.Compare(n.start, m.start))
	})
	n := owner(c)
	e := &AmbiguityError{Readings: [2]Reading{w.reading(n, none), w.reading(n, c.taken)}}
	e.Pos = gram.Position(w.ahead.Pos)
	if n.start < w.here() {
		e.Pos = gram.Position(w.tokens[n.start].Pos)
	}
	if e.End = e.Pos.Offset; n.start < n.end {
		e.End = w.tokens[n.end-1].End
	}
	for w.Symbols[w.prod(n).Rule].Class == cfg.Helper {
		n = n.parent // a loop is shared by all the rules that write it
	}
	e.Rule = public.Symbol(w.Symbols[w.prod(n).Alt.Written().Rule])
	return e
}

// reading describes the children of n, with the next item in place of avoid.
func (c *chart) reading(n *node, avoid itemID) Reading {
	var parts []string
	var it *item
	for id, end := n.item, n.end; id != none; id = it.before {
		if it = c.items.At(c.restored(id)); id == avoid {
			it = c.items.At(it.other)
		}
		if it.cause == none {
			break
		}
		start := end
		if it.cause == aToken {
			start--
		} else if it.cause != noTokens {
			start = c.items.At(it.cause).origin
		}
		part := c.Symbols[c.dots[it.dot-1].next]
		if parts = append(parts, part.String()); part.Class != cfg.Literal {
			parts[len(parts)-1] += "[" + c.spell(start, end) + "]"
		}
		end = start
	}
	slices.Reverse(parts)
	return Reading{public.Production(c.BNF, c.dots[it.dot].prod), cmp.Or(strings.Join(parts, " "), "ε")}
}

// spell returns the text of some tokens, or of the first and last few.
func (c *chart) spell(start, end setID) string {
	const few, widest = 4, 24
	if end-start > 2*few+1 {
		return c.spell(start, start+few) + " … " + c.spell(end-few, end)
	}
	var words []string
	for _, t := range c.tokens[start:end] {
		word := cmp.Or(t.Text, c.Symbols[t.Kind].Name)
		if len(word) > widest {
			word = word[:text.RuneStart(word, widest)] + "…"
		}
		words = append(words, text.Escape(word))
	}
	return strings.Join(words, " ")
}
