package eval

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A reach says how a key names a kind of node. The narrower wins.
type reach uint8

const (
	byName reach = iota + 1 // of a rule or a terminal
	byLabel
	byRuleAndLabel
)

// kindsOf returns the kinds of node that key names.
func (s *schema) kindsOf(key string) ([]cfg.Kind, reach) {
	matching := func(word string, match func(cfg.Shape) bool) (kinds []cfg.Kind) {
		for _, k := range s.called[word] {
			if match(s.Shapes.Kinds[k]) && s.occurs(k) {
				kinds = append(kinds, k)
			}
		}
		return kinds
	}
	if kinds := matching(key, func(k cfg.Shape) bool { return k.Label == key && key != "" }); kinds != nil {
		return kinds, byLabel
	}
	if kinds := matching(key, func(k cfg.Shape) bool { return k.Symbol.Name == key }); kinds != nil {
		return kinds, byName
	}
	if name, err := strconv.Unquote(key); err == nil {
		return matching(name, func(k cfg.Shape) bool { return k.Symbol.Name == name && k.Symbol.IsTerminal() }), byName
	}
	rule, label, _ := strings.Cut(key, ":")
	return matching(key, func(k cfg.Shape) bool { return k.Symbol.Name == rule && k.Label == label && label != "" }), byRuleAndLabel
}

// unknown says what is wrong with a key that names no node.
func (s *schema) unknown(key string) string {
	if x, ok := s.written.Lookup(key); ok && s.Symbols[x].Inline {
		return "rule " + key + " is inlined, so it has no nodes; label its alternatives, or take it out of Inline"
	}
	names := slices.Clone(s.Shapes.Actions)
	for _, shape := range s.written.Shapes.Kinds {
		names = append(names, shape.Label, shape.Symbol.Name, shape.Symbol.Name+":"+shape.Label)
	}
	return "the grammar has no label, rule or token named " + strconv.Quote(key) + cmp.Or(suggest(key, names), s.suggestPart(key))
}

// suggestPart suggests the name that is the first or last words of key, as "binary" is
// of BinaryExpr. A label comes before a token, and a token before a rule.
func (s *schema) suggestPart(key string) string {
	var labels, tokens, rules []string
	for _, shape := range s.written.Shapes.Kinds {
		switch {
		case shape.Label != "":
			labels = append(labels, shape.Label)
		case shape.Symbol.IsTerminal():
			tokens = append(tokens, shape.Symbol.Name)
		default:
			rules = append(rules, shape.Symbol.Name)
		}
	}
	for _, names := range [...][]string{labels, tokens, rules} {
		names = slices.DeleteFunc(names, func(name string) bool { return !isPartOf(name, key) })
		if len(names) > 0 {
			longest := slices.MaxFunc(names, func(a, b string) int { return len(a) - len(b) })
			return "; did you mean " + strconv.Quote(longest) + "?"
		}
	}
	return ""
}

// isPartOf reports whether name is, but for case, the first or last words of an
// identifier in mixed caps.
func isPartOf(name, identifier string) bool {
	for i, r := range identifier {
		if i > 0 && unicode.IsUpper(r) && (strings.EqualFold(identifier[:i], name) || strings.EqualFold(identifier[i:], name)) {
			return true
		}
	}
	return false
}

func suggest(word string, names []string) string {
	if near, ok := text.Nearest(word, slices.Values(names)); ok {
		return "; did you mean " + strconv.Quote(near) + "?"
	}
	return ""
}

// resolveKeys ties each handler to its nodes or its action symbol.
func (p *program) resolveKeys() error {
	reaches := make([]reach, len(p.byKind))
	if err := p.each(func(h *handler) error { return p.resolve(h, reaches) }); err != nil {
		return err
	}
	for k, h := range p.byKind[:len(p.Symbols)] {
		if h != nil {
			h.kinds = append(h.kinds, cfg.Kind(k))
		}
	}
	return p.each(func(h *handler) error {
		if len(h.kinds) == 0 && p.Shapes.Action(h.key) == cfg.NoAction {
			return h.problem("the action for %q would never run, since each of its alternatives has one of its own; remove it", h.key)
		}
		return nil
	})
}

func (p *program) resolve(h *handler, reaches []reach) error {
	kinds, how := p.kindsOf(h.key)
	symbol := p.Shapes.Action(h.key)
	twice := func(other *handler) error {
		return h.problem("%q already has an action, at %s; remove one", h.key, other.origin)
	}
	switch {
	case h.newCall == nil:
		return h.problem("the action for %q has a nil function; give it one", h.key)
	case symbol >= 0 && how == byLabel:
		return h.problem("%q is both a label and an action symbol; rename one", h.key)
	case symbol >= 0 && p.byKind[p.symbolKind(symbol)] != nil:
		return twice(p.byKind[p.symbolKind(symbol)])
	case symbol >= 0:
		p.byKind[p.symbolKind(symbol)] = h
		return nil
	case kinds == nil:
		return h.problem("%s", p.unknown(h.key))
	}
	if rule := p.Shapes.Kinds[kinds[0]].Symbol; how == byName && rule.Inline && p.hasUnlabelled(rule.ID) {
		return h.problem("rule %s is inlined, so its alternatives without a label have no nodes; label them, or take it out of Inline", rule.Name)
	}
	for _, k := range kinds {
		if reaches[k] == how {
			return twice(p.byKind[k])
		} else if reaches[k] < how {
			p.byKind[k], reaches[k] = h, how
		}
	}
	return nil
}
