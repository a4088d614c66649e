package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/gram/gram"
)

// documentSymbols lists the definitions. Its result is one of two types, as the client asks.
func (f *file) documentSymbols(context.Context, *protocol.DocumentSymbolParams) (protocol.DocumentSymbolResult, error) {
	definitions := slices.DeleteFunc(slices.Clone(f.names().all), func(o *occurrence) bool { return nameKinds[o.kind].symbol == 0 })
	if f.session.client.TextDocument.DocumentSymbol.Nested {
		symbols, _ := f.nest(definitions, gram.Node{}, len(f.text), 1)
		return protocol.DocumentSymbolSlice(symbols), nil
	}
	flat := make(protocol.SymbolInformationSlice, len(definitions))
	for i, o := range definitions {
		flat[i].Name, flat[i].Kind = o.name, f.symbolKind(o)
		flat[i].Location = protocol.Location{URI: f.uri, Range: f.span(f.extent(o))}
	}
	return flat, nil
}

func (f *file) symbolKind(o *occurrence) protocol.SymbolKind {
	return f.session.client.symbolKind(nameKinds[o.kind].symbol)
}

// extent returns the span of the construct that a definition is part of.
func (f *file) extent(o *occurrence) (start, end int) {
	if o.owner == f.doc.Tree.Root() {
		return o.start, o.end
	}
	return f.trim(o.owner.Span())
}

// nest returns the symbols of the definitions inside owner, which ends at limit,
// and the definitions that are left.
func (f *file) nest(definitions []*occurrence, owner gram.Node, limit, depth int) (symbols []protocol.DocumentSymbol, rest []*occurrence) {
	for rest = definitions; len(rest) > 0 && rest[0].start < limit && rest[0].owner != owner; {
		o := rest[0]
		start, end := f.extent(o)
		symbol := protocol.DocumentSymbol{
			Name: o.name, Kind: f.symbolKind(o),
			Range: f.span(min(start, o.start), max(end, o.end)), SelectionRange: f.span(o.start, o.end),
		}
		rest = rest[1:]
		if depth < maxNesting {
			symbol.Children, rest = f.nest(rest, o.owner, end, depth+1)
		}
		symbols = append(symbols, symbol)
	}
	return symbols, rest
}

func (f *file) definitions(_ context.Context, p *protocol.DefinitionParams) ([]protocol.Location, error) {
	return f.locations(p.Position, func(o *occurrence) bool { return o.kind != "" }), nil
}

func (f *file) references(_ context.Context, p *protocol.ReferenceParams) ([]protocol.Location, error) {
	return f.locations(p.Position, func(o *occurrence) bool { return o.kind == "" || p.Context.IncludeDeclaration }), nil
}

// locations returns the wanted occurrences of the name at a position.
func (f *file) locations(at protocol.Position, wanted func(*occurrence) bool) []protocol.Location {
	locations := []protocol.Location{}
	for _, o := range f.names().sameAs(f.names().at(f.offset(at))) {
		if wanted(o) {
			locations = append(locations, protocol.Location{URI: f.uri, Range: f.span(o.start, o.end)})
		}
	}
	return locations
}

// rename tries the edit on a copy first, and refuses one that would change what
// any name refers to.
func (f *file) rename(_ context.Context, p *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	names := f.names()
	old := names.at(f.offset(p.Position))
	switch {
	case old == nil:
		return nil, errors.New("there is no name here to rename")
	case old.definition == nil:
		return nil, fmt.Errorf("cannot rename %s, which this file does not define", old.name)
	case names.partial != "":
		return nil, fmt.Errorf("cannot rename %s: %s", old.name, names.partial)
	}
	if n, ok := f.skipped(old.name); ok {
		return nil, fmt.Errorf("cannot rename %s, which is part of a syntax error on line %d; correct that first", old.name, n.Pos().Line)
	}

	var edits []protocol.TextEdit
	var text strings.Builder
	done := 0
	for _, o := range names.sameAs(old) {
		edits = append(edits, protocol.TextEdit{Range: f.span(o.start, o.end), NewText: p.NewName})
		text.WriteString(f.text[done:o.start] + p.NewName)
		done = o.end
	}
	renamed := f.withText(text.String() + f.text[done:])
	renamed.parse()
	if renamed.doc == nil || len(renamed.doc.Errors) > len(f.doc.Errors) || len(renamed.names().all) != len(names.all) ||
		renamed.names().all[slices.Index(names.all, old)].name != p.NewName {
		return nil, fmt.Errorf("%q cannot be a name here; choose another", p.NewName)
	}
	if !slices.Equal(names.bindings(), renamed.names().bindings()) {
		return nil, fmt.Errorf("%s is already in use where %s is; choose another name", p.NewName, old.name)
	}
	return f.edit(edits...), nil
}

// skipped returns a token with the given text that recovery gave up on.
func (f *file) skipped(name string) (token gram.Node, found bool) {
	errorEnd := 0
	for n := range f.doc.Tree.Root().Descendants() {
		start, end := n.Span()
		if n.IsError() {
			errorEnd = max(errorEnd, end)
		} else if start < errorEnd && n.IsToken() && n.Text() == name {
			return n, true
		}
	}
	return gram.Node{}, false
}

// bindings returns, for each occurrence, the number of its definition or 0.
func (x *names) bindings() []int {
	numbers := make(map[*occurrence]int, len(x.all))
	for i, o := range x.all {
		numbers[o] = i + 1
	}
	bindings := make([]int, len(x.all))
	for i, o := range x.all {
		bindings[i] = numbers[o.definition]
	}
	return bindings
}
