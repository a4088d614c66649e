package lsp

import (
	"slices"

	"go.lsp.dev/protocol"
)

// capabilities holds those of a client that the server needs, so that no client is
// turned away over the form of another.
type capabilities struct {
	General struct {
		PositionEncodings []protocol.PositionEncodingKind `json:"positionEncodings"`
	} `json:"general"`
	TextDocument struct {
		CodeAction *struct {
			Literals *struct{} `json:"codeActionLiteralSupport"`
		} `json:"codeAction"`
		Completion struct {
			Kinds *struct {
				ValueSet []protocol.CompletionItemKind `json:"valueSet"`
			} `json:"completionItemKind"`
		} `json:"completion"`
		DocumentSymbol struct {
			Nested bool `json:"hierarchicalDocumentSymbolSupport"`
			Kinds  *struct {
				ValueSet []protocol.SymbolKind `json:"valueSet"`
			} `json:"symbolKind"`
		} `json:"documentSymbol"`
	} `json:"textDocument"`
}

// takesUTF8 reports whether columns count bytes, rather than UTF-16 code units.
func (c *capabilities) takesUTF8() bool {
	return slices.Contains(c.General.PositionEncodings, protocol.PositionEncodingKindUTF8)
}

// takesEdits is false for a client whose code actions can only be commands.
func (c *capabilities) takesEdits() bool {
	actions := c.TextDocument.CodeAction
	return actions == nil || actions.Literals != nil
}

// completionKind returns kind, or its nearest in the first version of the protocol if
// the client lists no kinds. One that lists any copes with all.
func (c *capabilities) completionKind(kind protocol.CompletionItemKind) protocol.CompletionItemKind {
	if kinds := c.TextDocument.Completion.Kinds; kinds != nil && kinds.ValueSet != nil {
		return kind
	}
	switch kind {
	case protocol.CompletionItemKindConstant:
		return protocol.CompletionItemKindValue
	case protocol.CompletionItemKindStruct:
		return protocol.CompletionItemKindClass
	case protocol.CompletionItemKindOperator:
		return protocol.CompletionItemKindText
	default:
		return kind
	}
}

// symbolKind is like completionKind for the outline.
func (c *capabilities) symbolKind(kind protocol.SymbolKind) protocol.SymbolKind {
	kinds := c.TextDocument.DocumentSymbol.Kinds
	if kind == protocol.SymbolKindStruct && (kinds == nil || kinds.ValueSet == nil) {
		return protocol.SymbolKindClass
	}
	return kind
}
