package lsp

import (
	"cmp"
	"slices"
	"sort"

	"go.lsp.dev/protocol"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A nameKind is how an editor treats one of the kinds of gram.Builder.Defines.
type nameKind struct {
	symbol     protocol.SymbolKind // 0 if the outline leaves it out
	completion protocol.CompletionItemKind

	// heads is set if a scope that defines such a name in a field of its own is what
	// the name stands for, so that the name belongs outside it.
	heads bool
}

var nameKinds = map[string]nameKind{
	"variable":  {protocol.SymbolKindVariable, protocol.CompletionItemKindVariable, false},
	"constant":  {protocol.SymbolKindConstant, protocol.CompletionItemKindConstant, false},
	"parameter": {0, protocol.CompletionItemKindVariable, false},
	"property":  {protocol.SymbolKindProperty, protocol.CompletionItemKindProperty, false},
	"function":  {protocol.SymbolKindFunction, protocol.CompletionItemKindFunction, true},
	"method":    {protocol.SymbolKindMethod, protocol.CompletionItemKindMethod, true},
	"type":      {protocol.SymbolKindClass, protocol.CompletionItemKindClass, true},
	"class":     {protocol.SymbolKindClass, protocol.CompletionItemKindClass, true},
	"struct":    {protocol.SymbolKindStruct, protocol.CompletionItemKindStruct, true},
	"interface": {protocol.SymbolKindInterface, protocol.CompletionItemKindInterface, true},
	"enum":      {protocol.SymbolKindEnum, protocol.CompletionItemKindEnum, true},
	"namespace": {protocol.SymbolKindNamespace, protocol.CompletionItemKindModule, true},
}

// An occurrence is a name in its place in the text.
type occurrence struct {
	name       string
	start, end int
	kind       string    // what it defines; empty for a use
	token      string    // its terminal
	owner      gram.Node // the construct that it is part of

	// definition is the first definition of the name in the scope that it belongs
	// to, or nil. Occurrences that share one are of the same thing.
	definition *occurrence
}

// A scope is a span of text with the first definition of each of its own names.
type scope struct {
	start, end  int
	definitions []*occurrence
	byName      map[string]*occurrence
}

// names holds the names of a document.
type names struct {
	all     []*occurrence // in order, once resolved
	scopes  []*scope      // each before those inside it; the first is the whole text
	taken   map[int]bool  // the starts of all; of two marks on one token, the outer counts
	partial string        // why some occurrences may have been missed, if they may
}

func newNames() *names {
	return &names{scopes: []*scope{{start: -1, end: maxDocument + 1}}, taken: map[int]bool{}}
}

// names returns the names of the file, which is parsed.
func (f *file) names() *names {
	if f.index == nil {
		f.index = newNames()
		if find := f.session.findNames; find != nil {
			f.index = find(f.doc.Tree)
		}
	}
	return f.index
}

// add records an occurrence. A definition belongs to the given scope.
func (x *names) add(o occurrence, in *scope) {
	x.all = append(x.all, &o)
	if o.kind == "" {
		return
	}
	if in.byName == nil {
		in.byName = map[string]*occurrence{}
	}
	if in.byName[o.name] == nil {
		in.byName[o.name] = &o
		in.definitions = append(in.definitions, &o)
	}
	o.definition = in.byName[o.name]
}

// resolve gives each use its definition, in one sweep that keeps for each name the
// stack of its definitions in the open scopes.
func (x *names) resolve() *names {
	slices.SortStableFunc(x.all, func(a, b *occurrence) int { return cmp.Compare(a.start, b.start) })
	known := map[string][]*occurrence{}
	var open []*scope
	closeUpTo := func(offset int) {
		for len(open) > 0 && open[len(open)-1].end <= offset {
			for _, def := range open[len(open)-1].definitions {
				known[def.name] = known[def.name][:len(known[def.name])-1]
			}
			open = open[:len(open)-1]
		}
	}
	ahead := x.scopes
	for _, o := range x.all {
		for ; len(ahead) > 0 && ahead[0].start <= o.start; ahead = ahead[1:] {
			closeUpTo(ahead[0].start)
			open = append(open, ahead[0])
			for _, def := range ahead[0].definitions {
				known[def.name] = append(known[def.name], def)
			}
		}
		closeUpTo(o.start)
		if stack := known[o.name]; o.kind == "" && len(stack) > 0 {
			o.definition = stack[len(stack)-1]
		}
	}
	return x
}

// within returns the first occurrence between two offsets, or nil.
func (x *names) within(start, end int) *occurrence {
	i := sort.Search(len(x.all), func(i int) bool { return x.all[i].start >= start })
	if i < len(x.all) && x.all[i].end <= end {
		return x.all[i]
	}
	return nil
}

// at returns the occurrence that an offset is in or just after, or nil.
func (x *names) at(offset int) *occurrence {
	i := sort.Search(len(x.all), func(i int) bool { return x.all[i].start > offset }) - 1
	if i >= 0 && offset <= x.all[i].end {
		return x.all[i]
	}
	return nil
}

// sameAs returns the occurrences of what o stands for.
func (x *names) sameAs(o *occurrence) (same []*occurrence) {
	for _, other := range x.all {
		if o != nil && other.name == o.name && other.definition == o.definition {
			same = append(same, other)
		}
	}
	return same
}

// visible returns the definitions of the scopes around an offset, innermost first.
func (x *names) visible(offset int) (definitions []*occurrence) {
	for _, s := range slices.Backward(x.scopes) {
		if s.start < offset && offset <= s.end {
			definitions = append(definitions, s.definitions...)
		}
	}
	return definitions
}

// markedNames returns the function that finds the names that g marks, or nil if
// it marks none.
func markedNames(g *cfg.Grammar) func(*gram.Tree) *names {
	if len(g.NameFields) == 0 {
		return nil
	}
	return func(tree *gram.Tree) *names {
		x := newNames()
		open := []*scope{x.scopes[0]}
		tree.Root().Inspect(func(n gram.Node) bool {
			start, end := n.Span()
			if n.IsToken() || start == end {
				return false
			}
			for open[len(open)-1].end <= start {
				open = open[:len(open)-1]
			}
			outer := open[len(open)-1]
			if slices.Contains(g.Scopes, n.Name()) || slices.Contains(g.Scopes, n.Label()) {
				s := &scope{start: start, end: end}
				x.scopes, open = append(x.scopes, s), append(open, s)
			}
			for _, field := range fieldsOf(g, n) {
				in := open[len(open)-1]
				if nameKinds[field.Kind].heads {
					in = outer
				}
				x.addField(tree, n, field, in)
			}
			return true
		})
		return x.resolve()
	}
}

// fieldsOf returns the marks that apply to n. For each field, one for its label
// goes before one for its rule, and that before one for any node.
func fieldsOf(g *cfg.Grammar, n gram.Node) (fields []cfg.NameField) {
	for _, owner := range []string{cmp.Or(n.Label(), n.Name()), n.Name(), ""} {
		for _, f := range g.NameFields {
			if f.Owner == owner && !slices.ContainsFunc(fields, func(other cfg.NameField) bool { return other.Field == f.Field }) {
				fields = append(fields, f)
			}
		}
	}
	return fields
}

// addField adds the names in a field of owner. A name is one token, which may be
// all that a rule holds. Anything longer is left to the marks inside it.
func (x *names) addField(tree *gram.Tree, owner gram.Node, field cfg.NameField, in *scope) {
	for n := range owner.Fields(field.Field) {
		start, end := n.Span()
		token, _ := tree.NodeAt(start)
		if from, to := token.Span(); start < end && from == start && to == end && !n.IsError() && !x.taken[start] {
			x.taken[start] = true
			x.add(occurrence{name: token.Text(), start: start, end: end, kind: field.Kind, token: token.Name(), owner: owner}, in)
		}
	}
}
