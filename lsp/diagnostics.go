package lsp

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/gram/gram"
)

// diagnose returns the syntax errors of a file, and then what the hooks find.
func (s *session) diagnose(ctx context.Context, f *file) []protocol.Diagnostic {
	f.parse()
	if f.doc == nil {
		return []protocol.Diagnostic{f.diagnostic(Diagnostic{Msg: f.failure.Error()})}
	}
	var found []Diagnostic
	for _, hook := range s.diagnosers { // first, since that of .gram files rewords an error
		err := s.guard(func() error {
			found = append(found, hook(ctx, f.doc)...)
			return nil
		})
		if err != nil {
			found = append(found, Diagnostic{Msg: err.Error()})
		}
	}
	all := []protocol.Diagnostic{}
	last := 0
	for _, e := range f.doc.Errors {
		all = append(all, f.syntaxError(e))
		last = e.Pos.Offset
	}
	if e := f.ambiguity; e != nil {
		found = append(found, Diagnostic{Start: e.Pos.Offset, End: e.End, Msg: strings.TrimPrefix(e.Error(), e.Pos.String()+": ")})
	}
	if f.failure != nil {
		found = append(found, Diagnostic{Start: last, Msg: f.failure.Error()})
	}
	for _, d := range found {
		all = append(all, f.diagnostic(d))
	}
	return all
}

func (f *file) diagnostic(d Diagnostic) protocol.Diagnostic {
	return protocol.Diagnostic{
		Range:    f.span(d.Start, d.End),
		Severity: protocol.DiagnosticSeverityError + protocol.DiagnosticSeverity(min(d.Severity, Hint)),
		Source:   protocol.NewOptional("gram"),
		Message:  protocol.String(d.Msg),
	}
}

func (f *file) syntaxError(e *gram.SyntaxError) protocol.Diagnostic {
	return f.diagnostic(Diagnostic{Start: e.Pos.Offset, End: e.Found.End, Msg: e.Msg})
}

// quickFixes offers the repairs whose errors or edits are on the lines asked about.
func (f *file) quickFixes(_ context.Context, p *protocol.CodeActionParams) ([]protocol.CodeAction, error) {
	fixes := []protocol.CodeAction{}
	covers := func(kind protocol.CodeActionKind) bool { return kind == "" || kind == protocol.CodeActionKindQuickFix }
	if only := p.Context.Only; len(only) > 0 && !slices.ContainsFunc(only, covers) {
		return fixes, nil
	}
	for _, e := range f.doc.Errors {
		if len(e.Repair) == 0 {
			continue
		}
		diagnostic, edit := f.syntaxError(e), f.merge(e.Repair)
		first := min(diagnostic.Range.Start.Line, edit.Range.Start.Line)
		last := max(diagnostic.Range.End.Line, edit.Range.End.Line)
		if first <= p.Range.End.Line && p.Range.Start.Line <= last && f.canMake(e.Repair) {
			fixes = append(fixes, protocol.CodeAction{
				Title: f.title(e.Repair), Kind: new(protocol.CodeActionKindQuickFix), IsPreferred: new(true),
				Diagnostics: []protocol.Diagnostic{diagnostic}, Edit: f.edit(edit),
			})
		}
	}
	return fixes, nil
}

// canMake reports whether an edit of the text makes a repair. None does if it only
// inserts tokens with no text, such as a dedent, or needs one that cannot be written.
func (f *file) canMake(repair []gram.Edit) bool {
	changes := func(e gram.Edit) bool { return e.Text != f.text[e.Start:e.End] }
	unwritable := func(e gram.Edit) bool { return e.Insert && e.Text == "" && f.session.terminals[e.Kind.Name()].external }
	return slices.ContainsFunc(repair, changes) && !slices.ContainsFunc(repair, unwritable)
}

// merge makes one edit of a repair, since clients differ over edits that touch.
func (f *file) merge(repair []gram.Edit) protocol.TextEdit {
	var text strings.Builder
	end := repair[0].Start
	for _, e := range repair {
		text.WriteString(f.text[end:max(end, e.Start)] + e.Text)
		end = max(end, e.End)
	}
	return protocol.TextEdit{Range: f.span(repair[0].Start, end), NewText: text.String()}
}

// title describes a repair, as in: Insert ")", delete "x".
func (f *file) title(repair []gram.Edit) string {
	const longest = 30 // characters of a token that are shown
	steps := make([]string, len(repair))
	for i, e := range repair {
		verb, token := "delete ", []rune(f.text[e.Start:e.End])
		if e.Insert {
			verb, token = "insert ", []rune(strings.Trim(e.Text, " "))
		}
		if len(token) > longest {
			token = append(token[:longest], '…')
		}
		steps[i] = verb + strconv.Quote(string(token))
		if len(token) == 0 {
			steps[i] = verb + e.Kind.Name()
		}
	}
	title := strings.Join(steps, ", ")
	return strings.ToUpper(title[:1]) + title[1:]
}
