package lsp

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// The legend of the semantic tokens, which refer to it by index.
var (
	tokenTypes = []string{
		"keyword", "operator", "string", "number", "comment", "regexp",
		"variable", "parameter", "property", "function", "method", "type", "class", "struct", "interface", "enum", "namespace",
	}
	tokenModifiers = []string{"definition", "readonly"}
)

// The bits of tokenModifiers.
const (
	definitionBit = 1 << iota
	readonlyBit
)

// A terminal is how an editor treats one kind of token.
type terminal struct {
	spelling   string                      // of a keyword or a mark; empty if the text can vary
	external   bool                        // it has no pattern, and the lexer does not supply it
	tokenType  string                      // empty if the text of each token decides
	completion protocol.CompletionItemKind // 0 if it is not offered
}

func describeTerminals(g *cfg.Grammar) map[string]terminal {
	terminals := map[string]terminal{}
	spellings := g.Spellings()
	for _, s := range g.Symbols[cfg.Error+1 : g.Terminals] {
		t := terminal{spelling: spellings[s.ID], external: s.Class == cfg.External && !g.Lexicon.Supplies(s.ID)}
		switch name, varies := strings.ToLower(s.Name), t.spelling == ""; {
		case varies && strings.Contains(name, "comment"):
			t.tokenType = "comment"
		case varies && strings.Contains(name, "regex"):
			t.tokenType = "regexp"
		case varies && strings.Contains(name, "string"):
			t.tokenType = "string"
		case strings.TrimSpace(t.spelling) == "":
		case strings.ContainsFunc(t.spelling, unicode.IsLetter):
			t.tokenType, t.completion = "keyword", protocol.CompletionItemKindKeyword
		default:
			t.completion = protocol.CompletionItemKindOperator
		}
		terminals[s.Name] = t
	}
	return terminals
}

// guessType returns the type that a token's text suggests, if any.
func guessType(token string) string {
	const quotes = "\"'`”’"
	token = strings.TrimSpace(token)
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(token, "+-."))
	last, size := utf8.DecodeLastRuneInString(token)
	switch {
	case token == "", len(token) == 1 && strings.ContainsAny(token, "()[]{},;"):
		return ""
	case strings.ContainsRune(quotes, last) && (size == len(token) || strings.ContainsAny(token[:len(token)-size], quotes+"“‘")):
		return "string"
	case unicode.IsDigit(first):
		return "number"
	case strings.ContainsFunc(token, text.IsWordRune):
		return "variable"
	}
	return "operator"
}

// A highlight is a semantic token, which may still span lines.
type highlight struct {
	start, end int
	tokenType  string
	modifiers  uint32
}

// highlights returns those of the tokens and comments that touch a range, in order.
func (f *file) highlights(from, to int) (all []highlight) {
	names := f.names()
	f.doc.Tree.Root().Inspect(func(n gram.Node) bool {
		start, end := n.Span()
		if end <= from || start >= to {
			return false
		}
		if !n.IsToken() || n.Name() == "invalid" {
			return true
		}
		if o := names.within(start, end); o != nil {
			all = append(all, o.highlight())
		} else {
			all = append(all, highlight{start: start, end: end, tokenType: cmp.Or(f.session.terminals[n.Name()].tokenType, guessType(n.Text()))})
		}
		return false
	})
	for c := range f.doc.Tree.Comments() {
		if c.Pos.Offset < to && from < commentEnd(c) {
			all = append(all, highlight{start: c.Pos.Offset, end: commentEnd(c), tokenType: "comment"})
		}
	}
	slices.SortFunc(all, func(a, b highlight) int { return cmp.Compare(a.start, b.start) })
	return all
}

func (o *occurrence) highlight() highlight {
	h := highlight{start: o.start, end: o.end, tokenType: "variable"}
	if o.kind != "" {
		h.modifiers = definitionBit
	}
	switch def := cmp.Or(o.definition, o); def.kind {
	case "":
	case "constant":
		h.modifiers |= readonlyBit
	default:
		h.tokenType = def.kind
	}
	return h
}

func (f *file) allTokens(context.Context, *protocol.SemanticTokensParams) (*protocol.SemanticTokens, error) {
	return f.encode(f.highlights(0, len(f.text))), nil
}

func (f *file) tokensInRange(_ context.Context, p *protocol.SemanticTokensRangeParams) (*protocol.SemanticTokens, error) {
	return f.encode(f.highlights(f.offset(p.Range.Start), f.offset(p.Range.End))), nil
}

// encode gives each line of each highlight five numbers: its line and column,
// each as a step from the one before, its length, its type and its modifiers.
func (f *file) encode(highlights []highlight) *protocol.SemanticTokens {
	data := make([]uint32, 0, 5*len(highlights))
	var last protocol.Position
	for _, h := range highlights {
		tokenType := slices.Index(tokenTypes, h.tokenType)
		for line := f.line(h.start); tokenType >= 0 && line < len(f.starts) && f.starts[line] < h.end; line++ {
			start, end := max(h.start, f.starts[line]), min(h.end, f.end(line))
			if start >= end {
				continue
			}
			at := f.position(start)
			if at.Line != last.Line {
				last.Character = 0
			}
			data = append(data, at.Line-last.Line, at.Character-last.Character, uint32(f.width(start, end)), uint32(tokenType), h.modifiers)
			last = at
		}
	}
	return &protocol.SemanticTokens{Data: data}
}
