package lsp

import (
	"context"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/gram/gram"
)

// complete offers the hooks' items, the names in scope, and the literals that the
// grammar allows at the cursor.
func (f *file) complete(ctx context.Context, p *protocol.CompletionParams) ([]protocol.CompletionItem, error) {
	s, cursor := f.session, f.offset(p.Position)
	items := []protocol.CompletionItem{}
	if f.inComment(cursor) {
		return items, nil
	}
	at, err := s.parser.Complete(f.text, cursor, s.parseOptions...)
	if err := otherThanSyntax(err); err != nil {
		return nil, err
	}
	if f.line(at.Start) != f.line(cursor) {
		return items, nil // the protocol's completions replace text on one line
	}
	replaced := f.span(at.Start, min(at.End, f.end(f.line(cursor))))
	seen := map[string]bool{}
	add := func(item Item, kind protocol.CompletionItemKind) {
		if seen[item.Text] {
			return
		}
		seen[item.Text] = true
		c := protocol.CompletionItem{Label: item.Text, Kind: s.client.completionKind(kind), TextEdit: &protocol.TextEdit{Range: replaced, NewText: item.Text}}
		if item.Detail != "" {
			c.Detail.Set(item.Detail)
		}
		items = append(items, c)
	}

	for _, hook := range s.completers {
		for _, item := range hook(ctx, f.doc, at) {
			add(item, protocol.CompletionItemKindValue)
		}
	}
	for _, def := range f.names().visible(cursor) {
		if def.start != at.Start && at.Next.Has(def.token) && strings.HasPrefix(def.name, f.text[at.Start:cursor]) {
			add(Item{def.name, def.kind}, nameKinds[def.kind].completion)
		}
	}
	for _, kind := range []protocol.CompletionItemKind{protocol.CompletionItemKindKeyword, protocol.CompletionItemKindOperator} {
		for t := range at.Next.All() {
			if known := s.terminals[t.Name()]; known.completion == kind {
				add(Item{Text: known.spelling}, kind)
			}
		}
	}
	return items, nil
}

// inComment reports whether an offset is inside a comment. At the end of one,
// only the parser can tell whether it is closed.
func (f *file) inComment(offset int) bool {
	for c := range f.doc.Tree.Comments() {
		if offset < commentEnd(c) {
			return c.Pos.Offset < offset
		}
	}
	return false
}

func commentEnd(c gram.Comment) int { return c.Pos.Offset + len(c.Text) }
