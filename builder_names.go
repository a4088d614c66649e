package gram

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// Defines tells editors that the text in these fields defines a name. It changes
// nothing in a parse. A field is written "Rule.field" or "label.field", or just
// "field" for any node that has it.
//
// The kind is "variable", "constant", "parameter", "property", "function",
// "method", "type", "class", "struct", "interface", "enum" or "namespace".
func (b *Builder) Defines(kind string, fields ...string) *Builder {
	return b.nameFields(spec.NameField{Defines: true, Kind: kind}, fields, caller())
}

// Uses tells editors that the text in these fields refers to a name that
// [Builder.Defines] marks.
func (b *Builder) Uses(fields ...string) *Builder {
	return b.nameFields(spec.NameField{}, fields, caller())
}

func (b *Builder) nameFields(f spec.NameField, fields []string, at cfg.Origin) *Builder {
	for _, field := range fields {
		f.Name = spec.Name{Text: field, Origin: at}
		b.spec.NameFields = append(b.spec.NameFields, f)
	}
	return b
}

// Scopes tells editors that a name defined inside a node of these rules or labels
// is known only there, where it hides an outer one. The node's own name, such as
// a function's, belongs to the scope around it. Without Scopes, every name is
// known in the whole input.
func (b *Builder) Scopes(nodes ...string) *Builder { return b.list(&b.spec.Scopes, nodes, caller()) }
