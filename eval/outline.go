package eval

import (
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// An outline answers questions about the trees of a grammar as it was written.
type outline struct {
	*cfg.Grammar
	alts [][]*cfg.Alt   // by rule
	mute []bool         // by terminal: it has no value of its own
	sole map[child]bool // the mute terminals that are the whole of an alternative

	neverSole []bool // by terminal: it is mute, and in no such alternative

	called map[string][]cfg.Kind // by name, by label and by "name:label"
	making [][]*cfg.Alt          // by kind
}

type child struct {
	parent   cfg.Kind
	terminal cfg.Sym
}

func newOutline(g *cfg.Grammar) *outline {
	o := &outline{Grammar: g, alts: make([][]*cfg.Alt, len(g.Symbols)), mute: make([]bool, g.Terminals), sole: map[child]bool{}}
	for t := range o.mute {
		o.mute[t] = g.Symbols[t].Class == cfg.Literal
	}
	if in := g.Lexicon.Indent; in != nil {
		o.mute[in.Newline], o.mute[in.Indent], o.mute[in.Dedent] = true, true, true
	}
	o.neverSole = slices.Clone(o.mute)
	o.called, o.making = map[string][]cfg.Kind{}, make([][]*cfg.Alt, len(g.Shapes.Kinds))
	for k, shape := range g.Shapes.Kinds {
		words := []string{shape.Symbol.Name}
		if shape.Label != "" {
			words = slices.Compact(append(words, shape.Label, shape.Symbol.Name+":"+shape.Label))
		}
		for _, word := range words {
			o.called[word] = append(o.called[word], cfg.Kind(k))
		}
	}
	for _, a := range g.Alts {
		o.making[a.Kind] = append(o.making[a.Kind], a)
		o.alts[a.Rule] = append(o.alts[a.Rule], a)
		o.noteSole(a.Kind, a.Body)
	}
	return o
}

func (o *outline) noteSole(parent cfg.Kind, items []cfg.Expr) {
	var only *cfg.Expr
	for i := range items {
		if items[i].Op != cfg.Action {
			if only != nil {
				return
			}
			only = &items[i]
		}
	}
	switch {
	case only == nil || only.Op.IsLoop():
	case only.Op == cfg.Ref:
		if o.IsTerminal(only.Sym) && o.Symbols[only.Sym].Class == cfg.Literal {
			o.sole[child{parent, only.Sym}], o.neverSole[only.Sym] = true, false
		}
	case only.Op == cfg.OneOf:
		for i := range only.Items {
			o.noteSole(parent, only.Items[i:i+1])
		}
	default:
		o.noteSole(parent, only.Items)
	}
}

// inlined reports whether a makes no node, and collapses whether it makes none
// over exactly one child.
func (o *outline) inlined(a *cfg.Alt) bool   { return a.Label == "" && o.Symbols[a.Rule].Inline }
func (o *outline) collapses(a *cfg.Alt) bool { return a.Label == "" && o.Symbols[a.Rule].Collapse }

func (o *outline) hasUnlabelled(rule cfg.Sym) bool {
	return len(o.making[rule]) > 0
}

// occurs reports whether a correct input can have nodes of kind k.
func (o *outline) occurs(k cfg.Kind) bool {
	shape := o.Shapes.Kinds[k]
	if s := shape.Symbol; s.IsTerminal() {
		return s.Class != cfg.Special
	}
	return shape.Label != "" || !shape.Symbol.Inline && o.hasUnlabelled(shape.Symbol.ID)
}

// onlyWraps reports whether a is one symbol, a choice of such, or something in
// parentheses, and so adds no meaning to what it holds.
func (o *outline) onlyWraps(a *cfg.Alt) bool {
	is := func(e cfg.Expr, name string) bool { return e.Op == cfg.Ref && o.Symbols[e.Sym].Name == name }
	body := a.Body
	if len(body) == 3 && is(body[0], "(") && is(body[2], ")") {
		body = body[1:2]
	}
	for e := range cfg.Walk(body) {
		if e.Op.IsLoop() || e.Op != cfg.OneOf && len(e.Items) > 1 {
			return false
		}
	}
	return len(body) == 1
}

// describe names a kind of node as trees print it.
func (o *outline) describe(k cfg.Kind) string {
	if shape := o.Shapes.Kinds[k]; shape.Label != "" {
		return shape.Symbol.Name + ":" + shape.Label
	}
	return o.Shapes.Kinds[k].Symbol.String()
}

// altsOf returns the alternatives that make nodes of the given kinds.
func (o *outline) altsOf(kinds []cfg.Kind) (alts []*cfg.Alt) {
	for _, k := range kinds {
		alts = append(alts, o.making[k]...)
	}
	return alts
}

// A content is what can stand in one field of a node.
type content struct {
	field   cfg.FieldID
	name    string
	symbols []*cfg.Symbol
	loops   bool // it is in a loop, or in an inlined rule that holds itself
}

// isFlag reports whether the field can hold only one literal, so that all it can
// say is whether that is there.
func (c *content) isFlag() bool {
	return len(c.symbols) == 1 && c.symbols[0].Class == cfg.Literal && !strings.EqualFold(c.symbols[0].Name, "false")
}

// contents lists the fields of a node, cfg.NoField among them.
type contents []*content

// find returns the field of the given name, or else one that differs only in case.
func (cs contents) find(name string) *content {
	i := slices.IndexFunc(cs, func(c *content) bool { return c.name == name })
	if i < 0 {
		i = slices.IndexFunc(cs, func(c *content) bool { return strings.EqualFold(c.name, name) })
	}
	if i < 0 {
		return nil
	}
	return cs[i]
}

func (cs contents) names() (names []string) {
	for _, c := range cs {
		if c.name != "" {
			names = append(names, c.name)
		}
	}
	return names
}

// contentsOf returns the fields of the nodes that alts make.
func (o *outline) contentsOf(alts []*cfg.Alt) contents {
	s := survey{outline: o, seen: map[visit]bool{}, open: map[cfg.Sym]bool{}}
	for _, a := range alts {
		s.items(a.Body, cfg.NoField, false)
	}
	return s.found
}

// A survey collects contents, looking through inlined rules.
type survey struct {
	*outline
	found contents
	seen  map[visit]bool
	open  map[cfg.Sym]bool
}

type visit struct {
	symbol cfg.Sym
	field  cfg.FieldID
	loops  bool
}

func (s *survey) items(items []cfg.Expr, f cfg.FieldID, loops bool) {
	for _, e := range items {
		switch e.Op {
		case cfg.Ref:
			s.symbol(visit{e.Sym, f, loops || s.open[e.Sym]})
		case cfg.Field:
			s.items(e.Items, s.Shapes.Field(e.Name), loops)
		case cfg.List, cfg.TrailingList:
			s.items(e.Items[:1], f, true)
			s.items(e.Items[1:], cfg.Unnamed, true)
		default:
			s.items(e.Items, f, loops || e.Op.IsLoop())
		}
	}
}

func (s *survey) symbol(v visit) {
	if s.seen[v] {
		return
	}
	s.seen[v] = true
	i := slices.IndexFunc(s.found, func(c *content) bool { return c.field == v.field })
	if i < 0 {
		i, s.found = len(s.found), append(s.found, &content{field: v.field, name: s.Shapes.Fields[v.field]})
	}
	c, symbol := s.found[i], s.Symbols[v.symbol]
	c.loops = c.loops || v.loops
	if (symbol.IsTerminal() || slices.ContainsFunc(s.alts[v.symbol], func(a *cfg.Alt) bool { return !s.inlined(a) })) && !slices.Contains(c.symbols, symbol) {
		c.symbols = append(c.symbols, symbol)
	}
	was := s.open[v.symbol]
	s.open[v.symbol] = true
	for _, a := range s.alts[v.symbol] {
		if s.inlined(a) {
			s.items(a.Body, v.field, v.loops)
		}
	}
	s.open[v.symbol] = was
}
