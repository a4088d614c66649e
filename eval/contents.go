package eval

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A content is what can stand in one field of a node.
type content struct {
	field  cfg.FieldID
	name   string
	kinds  []cfg.Kind
	roles  map[cfg.Kind]role // of the mute tokens among kinds: each that they can have
	bodies [][]cfg.Expr      // of each Field of this name
	loops  bool              // it is in a loop, or in an inlined rule that holds itself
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

// in returns the content of a field, which is empty if there is no such field.
func (cs contents) in(f cfg.FieldID) *content {
	for _, c := range cs {
		if c.field == f {
			return c
		}
	}
	return &content{field: f}
}

func (cs contents) names() (names []string) {
	for _, c := range cs {
		if c.name != "" {
			names = append(names, c.name)
		}
	}
	return names
}

func (cs contents) loops() bool {
	return slices.ContainsFunc(cs, func(c *content) bool { return c.loops })
}

// A restorer says which of the nodes that Inline and Collapse take away are
// wanted back, by their field and rule. For a collapsed rule it is also told the
// kind of the only child; otherwise that is cfg.NoKind.
type restorer func(f cfg.FieldID, rule cfg.Sym, only cfg.Kind) bool

func restoreNone(cfg.FieldID, cfg.Sym, cfg.Kind) bool { return false }

// fieldsOf returns the fields of the nodes of a rule, whatever their labels.
func (s *schema) fieldsOf(rule cfg.Sym) contents {
	cs, ok := s.contents[cfg.Kind(rule)]
	if !ok {
		cs, _ = s.contentsOf(s.alts[rule], restoreNone)
		s.contents[cfg.Kind(rule)] = cs
	}
	return cs
}

// contentsOf returns the fields of the nodes that alts make, and whether any
// child is restored.
func (s *schema) contentsOf(alts []*cfg.Alt, restore restorer) (contents, bool) {
	v := survey{schema: s, restore: restore, seen: map[visit]bool{}, open: map[cfg.Sym]bool{}}
	for _, a := range alts {
		v.items(a.Body, cfg.NoField, false)
	}
	return v.found, v.restored
}

// A survey collects contents, looking through inlined and collapsed rules.
type survey struct {
	*schema
	restore  restorer
	restored bool
	found    contents
	seen     map[visit]bool
	open     map[cfg.Sym]bool
}

type visit struct {
	symbol cfg.Sym
	field  cfg.FieldID
	role   role
	loops  bool
}

func (s *survey) content(f cfg.FieldID) *content {
	c := s.found.in(f)
	if c.roles == nil {
		c.name, c.roles = s.Shapes.Fields[f], map[cfg.Kind]role{}
		s.found = append(s.found, c)
	}
	return c
}

func (s *survey) items(items []cfg.Expr, f cfg.FieldID, loops bool) {
	for i := range items {
		switch e := &items[i]; e.Op {
		case cfg.Ref:
			s.symbol(visit{e.Sym, f, s.roleOf(e), loops || s.open[e.Sym]})
		case cfg.Field:
			c := s.content(s.Shapes.Field(e.Name))
			c.bodies = append(c.bodies, e.Items)
			s.items(e.Items, c.field, loops)
		case cfg.List, cfg.TrailingList:
			s.items(e.Items[:1], f, true)
			s.items(e.Items[1:], cfg.Unnamed, true)
		default:
			s.items(e.Items, f, loops || e.Op.IsLoop())
		}
	}
}

func (s *survey) symbol(v visit) {
	if s.seen[v] || v.symbol == cfg.Error {
		return
	}
	s.seen[v] = true
	c, own := s.content(v.field), cfg.Kind(v.symbol)
	c.loops = c.loops || v.loops
	if s.IsTerminal(v.symbol) {
		c.add(own, v.role)
		return
	}
	for _, a := range s.alts[v.symbol] {
		if !s.inlined(a) && (!s.collapses(a) || !s.single(a.Body)) {
			c.add(a.Kind, plain)
		}
	}
	switch rule := s.Symbols[v.symbol]; {
	case !s.hasUnlabelled(v.symbol):
	case rule.Inline && s.restore(v.field, v.symbol, cfg.NoKind):
		c.add(own, plain)
		s.restored = true
	case rule.Inline:
		was := s.open[v.symbol]
		s.open[v.symbol] = true
		for _, a := range s.making[own] {
			s.items(a.Body, v.field, v.loops)
		}
		s.open[v.symbol] = was
	case rule.Collapse:
		s.collapsed(c, v.symbol)
	}
}

func (s *survey) collapsed(c *content, rule cfg.Sym) {
	only := s.collapsesTo(rule)
	for _, k := range sortedKinds(only) {
		if s.restore(c.field, rule, k) {
			c.add(cfg.Kind(rule), plain)
			s.restored = true
		} else {
			c.add(k, only[k].role)
		}
	}
}

func (c *content) add(k cfg.Kind, r role) {
	if c.roles[k] == 0 {
		c.kinds = append(c.kinds, k)
	}
	c.roles[k] |= r
}

// An onlyChild is a child that can be alone under its parent.
type onlyChild struct {
	field cfg.FieldID
	role  role
}

// collapsesTo returns the kinds of node that can stand in place of a collapsed rule's.
func (s *schema) collapsesTo(rule cfg.Sym) map[cfg.Kind]onlyChild {
	if s.collapsing[rule] == nil {
		s.collapsing[rule] = s.onlyChildren(s.making[rule], false)
	}
	return s.collapsing[rule]
}

// onlyChildren returns the kinds of node that can be the only child under alts,
// or else, if parens is set, the only one between parentheses.
func (s *schema) onlyChildren(alts []*cfg.Alt, parens bool) map[cfg.Kind]onlyChild {
	w := onlyWalk{s, map[cfg.Kind]onlyChild{}, map[cfg.Sym]bool{}}
	for _, a := range alts {
		body := a.Body
		if parens {
			body, _ = s.parenthesized(body)
		}
		w.items(body, cfg.NoField, false)
	}
	return w.found
}

type onlyWalk struct {
	*schema
	found map[cfg.Kind]onlyChild
	seen  map[cfg.Sym]bool
}

// items follows each item whose siblings can all be childless. Below a collapsed
// rule the field is sealed: a Field there names nothing.
func (w onlyWalk) items(items []cfg.Expr, f cfg.FieldID, sealed bool) {
	needed := 0
	for i := range items {
		if !w.childless(items[i:i+1], nil) {
			needed++
		}
	}
	for i := range items {
		if needed == 0 || needed == 1 && !w.childless(items[i:i+1], nil) {
			w.expr(&items[i], f, sealed)
		}
	}
}

func (w onlyWalk) expr(e *cfg.Expr, f cfg.FieldID, sealed bool) {
	switch e.Op {
	case cfg.Ref:
		w.symbol(e, f, sealed)
	case cfg.OneOf:
		for i := range e.Items {
			w.expr(&e.Items[i], f, sealed)
		}
	case cfg.List, cfg.TrailingList:
		w.expr(&e.Items[0], f, sealed)
	default:
		if e.Op == cfg.Field && !sealed {
			f = w.Shapes.Field(e.Name)
		}
		w.items(e.Items, f, sealed)
	}
}

func (w onlyWalk) symbol(e *cfg.Expr, f cfg.FieldID, sealed bool) {
	add := func(k cfg.Kind, r role) {
		w.found[k] = onlyChild{cmp.Or(w.found[k].field, f), w.found[k].role | r}
	}
	if w.IsTerminal(e.Sym) && e.Sym != cfg.Error {
		add(cfg.Kind(e.Sym), w.roleOf(e))
	}
	if w.seen[e.Sym] {
		return
	}
	w.seen[e.Sym] = true
	for _, a := range w.alts[e.Sym] {
		if w.inlined(a) || w.collapses(a) {
			w.items(a.Body, f, sealed || w.collapses(a))
		}
		if !w.inlined(a) && (!w.collapses(a) || !w.single(a.Body)) {
			add(a.Kind, plain)
		}
	}
}

// childless reports whether items can make no child. open holds the inlined
// rules that the search is in.
func (s *schema) childless(items []cfg.Expr, open []cfg.Sym) bool {
	for _, e := range items {
		can := true
		switch e.Op {
		case cfg.Ref:
			can = !slices.Contains(open, e.Sym) && slices.ContainsFunc(s.alts[e.Sym], func(a *cfg.Alt) bool {
				return s.inlined(a) && s.childless(a.Body, append(open, e.Sym))
			})
		case cfg.OneOf:
			can = slices.ContainsFunc(e.Items, func(e cfg.Expr) bool { return s.childless([]cfg.Expr{e}, open) })
		case cfg.List, cfg.TrailingList:
			can = s.childless(e.Items[:1], open)
		case cfg.Seq, cfg.Field, cfg.Some:
			can = s.childless(e.Items, open)
		default:
		}
		if !can {
			return false
		}
	}
	return true
}

// single reports whether items always make exactly one child.
func (s *schema) single(items []cfg.Expr, open ...cfg.Sym) bool {
	if len(items) != 1 {
		return false
	}
	switch e := items[0]; e.Op {
	case cfg.Ref:
		return slices.Contains(open, e.Sym) || !slices.ContainsFunc(s.alts[e.Sym], func(a *cfg.Alt) bool {
			return s.inlined(a) && !s.single(a.Body, append(open, e.Sym)...)
		})
	case cfg.OneOf:
		return !slices.ContainsFunc(e.Items, func(e cfg.Expr) bool { return !s.single([]cfg.Expr{e}, open...) })
	case cfg.Seq, cfg.Field:
		return s.single(e.Items, open...)
	default:
		return false
	}
}

// isFlag reports whether a field can hold only one phrase of literals, so that
// all it can say is whether that is there.
func (s *schema) isFlag(c *content) bool {
	all, ok := s.phrasesOf(c.bodies, nil)
	all = slices.DeleteFunc(all, func(p string) bool { return p == "" })
	return ok && len(all) == 1 && !strings.EqualFold(all[0], " false")
}

// phrasesOf returns the sequences of literals that some bodies match, taking a
// loop once. It reports false if there are many, or other tokens.
func (s *schema) phrasesOf(bodies [][]cfg.Expr, open []cfg.Sym) (all []string, ok bool) {
	const many = 8
	for _, body := range bodies {
		heads := []string{""}
		for i := range body {
			tails, ok := s.phrases(&body[i], open)
			if !ok || len(heads)*len(tails) > many {
				return nil, false
			}
			var longer []string
			for _, head := range heads {
				for _, tail := range tails {
					longer = append(longer, head+tail)
				}
			}
			heads = longer
		}
		all = append(all, heads...)
	}
	slices.Sort(all)
	return slices.Compact(all), true
}

func (s *schema) phrases(e *cfg.Expr, open []cfg.Sym) ([]string, bool) {
	switch {
	case s.isLiteral(e):
		return []string{" " + s.Symbols[e.Sym].Name}, true
	case e.Op == cfg.Ref && (s.IsTerminal(e.Sym) || slices.Contains(open, e.Sym)):
		return nil, false
	case e.Op == cfg.Ref:
		return s.phrasesOf(bodiesOf(s.alts[e.Sym]), append(open, e.Sym))
	case e.Op == cfg.OneOf:
		return s.phrasesOf(slices.Collect(slices.Chunk(e.Items, 1)), open)
	case e.Op == cfg.Opt, e.Op == cfg.Many:
		return s.phrasesOf([][]cfg.Expr{e.Items, nil}, open)
	}
	return s.phrasesOf([][]cfg.Expr{e.Items}, open)
}

func bodiesOf(alts []*cfg.Alt) [][]cfg.Expr {
	bodies := make([][]cfg.Expr, len(alts))
	for i, a := range alts {
		bodies[i] = a.Body
	}
	return bodies
}
