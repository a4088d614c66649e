package lsp

import (
	"context"
	"errors"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/gramfile"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// ForGramFiles returns the server for .gram files themselves. Beside what [New]
// gives, it reports a grammar's mistakes, its lint and its LR conflicts, and formats it.
func ForGramFiles(opts ...Option) (*Server, error) {
	p, err := gramfile.Parser()
	if err != nil {
		return nil, err
	}
	own := []Option{
		UseParser(p), Diagnose(checkGrammar), Format(formatGrammar),
		{func(s *Server) { s.findNames = gramNames }},
	}
	return New(gramfile.Grammar(), append(own, opts...)...)
}

func formatGrammar(_ context.Context, doc *Document) (string, error) {
	return notation.Reformat(path.Base(doc.URI), doc.Text)
}

// anyMatch stands in for the Go functions that a grammar names, since no text is scanned.
var anyMatch = notation.Match("", func(_, _ string) (int, bool) { return 0, false })

// checkGrammar reports what "gram check" does.
func checkGrammar(ctx context.Context, doc *Document) []Diagnostic {
	c := &grammarChecker{doc: doc, lines: newLines(doc.Text, true)}
	g, err := notation.Parse(path.Base(doc.URI), doc.Text, anyMatch)
	if err != nil {
		c.addErrors(err)
		return c.found
	}
	for _, w := range g.Lint() {
		c.add(w.Pos, Warning, w.Msg)
	}
	if _, err := lexer.New(g); err != nil {
		c.addErrors(err)
	}
	if opaque.Get(g).Ordered { // its order resolves every conflict
		return c.found
	}
	table, err := lr.NewTable(g)
	if err != nil {
		c.addErrors(err)
		return c.found
	}
	for i, group := range (&gram.ConflictError{Conflicts: table.Conflicts()}).Groups() {
		if ctx.Err() != nil {
			break
		}
		explain := group.String
		if i >= maxExamples {
			explain = group.Summary
		}
		c.add(group.Conflicts[0].Productions[0].Pos(), Warning, explain())
	}
	return c.found
}

// maxExamples bounds the searches for examples of conflicts, which are slow.
const maxExamples = 50

type grammarChecker struct {
	doc *Document
	*lines
	found []Diagnostic
}

func (c *grammarChecker) addErrors(err error) {
	for _, err := range leaves(err) {
		if e, ok := errors.AsType[*gram.SyntaxError](err); ok {
			c.addSyntaxError(e)
		} else if p, ok := errors.AsType[*cfg.Problem](err); ok {
			c.add(gram.Position(p.Origin.Position()), Error, p.Err.Error())
		} else {
			c.add(gram.Position{}, Error, err.Error())
		}
	}
}

// addSyntaxError lets the reader's message stand for the parser's where both
// report one error, since the reader knows the likely causes.
func (c *grammarChecker) addSyntaxError(e *gram.SyntaxError) {
	if errs := c.doc.Errors; len(errs) > 0 && errs[0].Pos.Line == e.Pos.Line && errs[0].Pos.Column == e.Pos.Column {
		errs[0].Msg = e.Msg
	} else {
		c.add(e.Pos, Error, e.Msg)
	}
}

// add reports on the token at a line and column. A grammar keeps no offsets.
func (c *grammarChecker) add(pos gram.Position, severity Severity, message string) {
	start := c.starts[min(max(pos.Line, 1), len(c.starts))-1]
	if start == 0 && strings.HasPrefix(c.text, text.BOM) {
		start = len(text.BOM)
	}
	for range pos.Column - 1 {
		_, size := utf8.DecodeRuneInString(c.text[start:])
		start += size
	}
	end := start
	if n, _ := c.doc.Tree.NodeAt(start); n.IsToken() {
		_, end = n.Span()
	}
	c.found = append(c.found, Diagnostic{start, end, severity, message})
}

// gramNames finds the rules and tokens of a .gram file, and their uses. No marks
// could say this, since the name of a rule is only a part of the token that starts it.
func gramNames(tree *gram.Tree) *names {
	x := newNames()
	var terminator *occurrence
	for part := range tree.Root().Children() {
		directive := ""
		for n := range part.Descendants() {
			start, end := n.Span()
			o := occurrence{name: n.Text(), start: start, end: end, token: "name", owner: part}
			switch {
			case !n.IsToken() || start == end:
				continue
			case n.Name() == "head" || n.Name() == "arrowHead":
				name, _, at := gramfile.SplitHead(n.Text())
				o.name, o.start, o.end, o.kind = name, start+at, start+at+len(name), "function"
			case part.Name() == "Declaration" && directive == "":
				directive = n.Name()
				continue
			case n.Name() != "name" || !namesSymbol(n, directive):
				continue
			case slices.Contains([]string{"%token", "%terminals", "%indentation"}, directive):
				o.kind = "constant"
			case directive == "%terminator" && terminator == nil && isFirstArgument(n):
				terminator = &o
				continue
			}
			x.add(o, x.scopes[0])
		}
		if part.Name() == "ArrowRule" {
			x.partial = "in rules written with an arrow, symbols may run together"
		}
	}
	if terminator != nil {
		if x.scopes[0].byName[terminator.name] == nil { // nothing else declares it
			terminator.kind = "constant"
		}
		x.add(*terminator, x.scopes[0])
	}
	return x.resolve()
}

func isFirstArgument(n gram.Node) bool {
	directive, _ := n.PrevSibling()
	_, more := directive.PrevSibling()
	return !more
}

// namesSymbol reports whether a name is that of a symbol, and not of a field, a
// label, an option or the like. directive is that of its declaration, if any.
func namesSymbol(n gram.Node, directive string) bool {
	parent, _ := n.Parent()
	prev, follows := n.PrevSibling()
	_, precedes := n.NextSibling()
	switch parent.Name() {
	case "Declaration":
		return !slices.Contains([]string{"%gram", "%defines", "%inherit"}, directive)
	case "Path":
		return precedes
	case "Note":
		return prev.Name() == "%prec" || prev.Name() == "%node"
	case "Item":
		return follows
	}
	return parent.Name() != "Option" && parent.Label() != "action"
}
