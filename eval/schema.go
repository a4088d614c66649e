package eval

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A schema answers questions about the trees of a grammar as it was written.
//
// It holds a copy of the grammar in which each group, which is the body of a loop
// or of a Field, is an inlined rule of its own. So what restores the node of an
// inlined rule gives a node to a group as well. Symbols is as long as
// Shapes.Kinds, and the groups come last in both.
//
// Its caches fill while plans are made. A parse reads only what is fixed.
type schema struct {
	cfg.Decls
	written    *cfg.Grammar
	firstGroup cfg.Sym

	alts    [][]*cfg.Alt          // by rule
	making  [][]*cfg.Alt          // by kind
	called  map[string][]cfg.Kind // by name, by label and by "name:label"
	mute    []bool                // by kind: a terminal with no value of its own
	classes []class               // by kind: of an item that has no action

	quotings []func() *quoting // by terminal

	sole     map[child]bool           // the literals that are the whole of an alternative
	deciding map[child]bool           // those that alone tell their parent's kind from another
	fillers  map[cfg.Kind]bool        // the punctuation that can be a whole round of a loop
	roles    map[*cfg.Expr]role       // of the literals that have one
	operands map[*cfg.Expr][]cfg.Expr // what follows each sign

	contents   map[cfg.Kind]contents
	collapsing map[cfg.Sym]map[cfg.Kind]onlyChild
	markers    map[cfg.Kind]*marker
}

type child struct {
	parent   cfg.Kind
	terminal cfg.Sym
}

func newSchema(g *cfg.Grammar) *schema {
	decls := g.Merged()
	s := &schema{
		Decls: decls, written: g, called: map[string][]cfg.Kind{},
		sole: map[child]bool{}, deciding: map[child]bool{}, fillers: map[cfg.Kind]bool{}, roles: map[*cfg.Expr]role{},
		operands: map[*cfg.Expr][]cfg.Expr{}, contents: map[cfg.Kind]contents{}, collapsing: map[cfg.Sym]map[cfg.Kind]onlyChild{}, markers: map[cfg.Kind]*marker{},
	}
	s.Shapes, s.Symbols, s.Alts = new(*decls.Shapes), nil, nil
	s.Shapes.Kinds = slices.Clip(s.Shapes.Kinds)
	for k, shape := range decls.Shapes.Kinds {
		s.Symbols = append(s.Symbols, shape.Symbol)
		words := []string{shape.Symbol.Name}
		if shape.Label != "" {
			words = slices.Compact(append(words, shape.Label, shape.Symbol.Name+":"+shape.Label))
		}
		for _, word := range words {
			s.called[word] = append(s.called[word], cfg.Kind(k))
		}
	}
	s.firstGroup = cfg.Sym(len(s.Symbols))
	for _, a := range decls.Alts {
		grouped := &cfg.Alt{Rule: a.Rule, Node: a.Node, Label: a.Label, Kind: a.Kind, From: a}
		grouped.Body = s.withGroups(a.Body, a)
		s.Alts = append(s.Alts, grouped)
	}

	n := len(s.Symbols)
	s.alts, s.making, s.mute = make([][]*cfg.Alt, n), make([][]*cfg.Alt, n), make([]bool, n)
	for _, a := range s.Alts {
		s.making[a.Kind] = append(s.making[a.Kind], a)
		s.alts[a.Rule] = append(s.alts[a.Rule], a)
	}
	for t := range g.Terminals {
		s.mute[t] = g.Symbols[t].Class == cfg.Literal || g.Lexicon.Supplies(cfg.Sym(t))
	}
	s.classes = make([]class, n)
	for k := range s.classes {
		s.classes[k] = s.classOf(cfg.Kind(k))
	}
	s.findRoles()
	s.findQuotings()
	return s
}

func (s *schema) classOf(k cfg.Kind) class {
	switch {
	case k == errorKind || k == cfg.Invalid:
		return hole
	case s.mute[k]:
		return mute
	case s.isToken(k):
		return token
	}
	return node
}

// withGroups returns a copy of some items of an alternative, with a rule for each group.
func (s *schema) withGroups(items []cfg.Expr, from *cfg.Alt) []cfg.Expr {
	items = slices.Clone(items)
	for i := range items {
		switch e := &items[i]; e.Op {
		case cfg.List, cfg.TrailingList:
			e.Items = slices.Concat(s.group(e.Items[:1], from), e.Items[1:])
		case cfg.Many, cfg.Some, cfg.Field:
			e.Items = s.group(e.Items, from)
		default:
			e.Items = s.withGroups(e.Items, from)
		}
	}
	return items
}

// group returns what stands for the body of a loop or of a Field.
func (s *schema) group(items []cfg.Expr, from *cfg.Alt) []cfg.Expr {
	if len(items) == 1 {
		switch e := items[0]; {
		case e.Op == cfg.Seq:
			return s.group(e.Items, from)
		case e.Op == cfg.Opt:
			return []cfg.Expr{{Op: cfg.Opt, Items: s.group(e.Items, from)}}
		case e.Op.IsLoop(), e.Op != cfg.Field && !slices.ContainsFunc(e.Items, func(e cfg.Expr) bool { return e.Op != cfg.Ref }):
			return s.withGroups(items, from)
		}
	}
	body := s.withGroups(items, from)
	rule := &cfg.Symbol{ID: cfg.Sym(len(s.Symbols)), Class: cfg.Helper, Name: "(" + s.Format(items...) + ")", Inline: true}
	s.Symbols = append(s.Symbols, rule)
	s.Shapes.Kinds = append(s.Shapes.Kinds, cfg.Shape{Symbol: rule})
	s.Alts = append(s.Alts, &cfg.Alt{Rule: rule.ID, Kind: cfg.Kind(rule.ID), Body: body, From: from})
	return []cfg.Expr{{Op: cfg.Ref, Sym: rule.ID}}
}

func (s *schema) isGroup(x cfg.Sym) bool { return x >= s.firstGroup }

func (s *schema) isLiteral(e *cfg.Expr) bool {
	return e.Op == cfg.Ref && s.Symbols[e.Sym].Class == cfg.Literal
}

func (s *schema) isToken(k cfg.Kind) bool { return int(k) < s.Terminals }

// symbolOf returns the rule or terminal of a kind of node.
func (s *schema) symbolOf(k cfg.Kind) cfg.Sym { return s.Symbols[k].ID }

// inlined reports whether a makes no node, and collapses whether it makes none
// over exactly one child.
func (s *schema) inlined(a *cfg.Alt) bool { return !a.Named() && s.Symbols[a.Rule].Inline }

func (s *schema) collapses(a *cfg.Alt) bool {
	return !a.Named() && s.Symbols[a.Rule].Collapse && !s.Symbols[a.Rule].Inline
}

func (s *schema) hasUnlabelled(rule cfg.Sym) bool { return len(s.making[rule]) > 0 }

// occurs reports whether a correct input can have nodes of kind k.
func (s *schema) occurs(k cfg.Kind) bool {
	shape := s.Shapes.Kinds[k]
	if shape.Symbol.IsTerminal() {
		return shape.Symbol.Class != cfg.Special
	}
	return shape.Label != "" || !shape.Symbol.Inline && s.hasUnlabelled(shape.Symbol.ID)
}

// parenthesized returns what a body has between "(" and ")", if that is one item.
func (s *schema) parenthesized(body []cfg.Expr) ([]cfg.Expr, bool) {
	is := func(e cfg.Expr, name string) bool { return s.isLiteral(&e) && s.Symbols[e.Sym].Name == name }
	if len(body) == 3 && is(body[0], "(") && is(body[2], ")") {
		return body[1:2], true
	}
	return body, false
}

// onlyWraps reports whether a is one symbol, a choice of such, or something in
// parentheses, and so adds no meaning to what it holds.
func (s *schema) onlyWraps(a *cfg.Alt) bool {
	body, _ := s.parenthesized(a.Written().Body)
	for e := range cfg.Walk(body) {
		if e.Op.IsLoop() || e.Op != cfg.OneOf && len(e.Items) > 1 {
			return false
		}
	}
	return len(body) == 1
}

// describe names a kind of node as trees print it.
func (s *schema) describe(k cfg.Kind) string {
	if shape := s.Shapes.Kinds[k]; shape.Label != "" {
		return shape.Symbol.Name + ":" + shape.Label
	}
	return s.Symbols[k].String()
}

// formatAlt prints an alternative as it was written.
func (s *schema) formatAlt(a *cfg.Alt) string { return s.written.FormatAlt(a.Written()) }

// altsOf returns the alternatives that make nodes of the given kinds.
func (s *schema) altsOf(kinds []cfg.Kind) (alts []*cfg.Alt) {
	for _, k := range kinds {
		alts = append(alts, s.making[k]...)
	}
	return alts
}
