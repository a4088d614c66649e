package codegen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A schema is the Go types of a grammar. It takes no notice of Inline and Collapse.
type schema struct {
	*cfg.Grammar
	names  exportedNames
	types  []*astType // in the order of the file, less token
	token  *astType
	ofRule map[cfg.Sym]*astType
	unions map[string]*astType // by their symbols
	bodies map[*cfg.Alt]*part
	labels map[*cfg.Alt]string
}

// An astType is a struct or a sealed interface.
type astType struct {
	name string
	alts []*cfg.Alt // that it comes from; none for a group or a union
	doc  string     // what it is, if it has no alts

	// A struct has these.
	rule, label string // of its nodes; no rule for a group
	body        *part
	fields      []*field // as package decode numbers them

	// An interface has these.
	isInterface bool
	variants    []*astType
	symbols     []cfg.Sym // whose types are its members too

	in []*astType // the interfaces that it is a member of, directly or not
}

// maxSymbols bounds the symbols of one struct, as its automaton may have an edge
// between any two.
const maxSymbols = 2000

func newSchema(g *cfg.Grammar) (*schema, error) {
	s := &schema{
		Grammar: g, token: &astType{name: "Token"}, ofRule: map[cfg.Sym]*astType{}, unions: map[string]*astType{},
		bodies: map[*cfg.Alt]*part{}, labels: map[*cfg.Alt]string{},
		names: reserve("Decode", "Grammar", "Node", "Span", "Token", "TokenKind", "Walk"),
	}
	rules := g.Rules()
	for _, rule := range rules { // rules have the first pick of names
		s.ofRule[rule] = &astType{name: s.names.add(exported(g.Symbols[rule].Name))}
	}
	for _, a := range g.Alts {
		t := s.ofRule[a.Rule]
		t.alts, s.bodies[a] = append(t.alts, a), newPart(cfg.Expr{Op: cfg.Seq, Items: a.Body})
	}
	var structs []*astType
	for _, rule := range rules {
		structs = append(structs, s.divide(s.ofRule[rule])...)
	}
	for _, t := range structs {
		if err := s.checkSize(t); err != nil {
			return nil, err
		}
	}
	for _, rule := range rules {
		t := s.ofRule[rule]
		for _, t := range append([]*astType{t}, t.variants...) {
			if s.types = append(s.types, t); !t.isInterface {
				s.analyse(t)
			}
		}
	}
	s.seal()
	return s, nil
}

func (s *schema) checkSize(t *astType) error {
	size := 0
	for _, a := range t.alts {
		for e := range cfg.Walk(a.Body) {
			if e.Op == cfg.Ref {
				size++
			}
		}
	}
	if size > maxSymbols {
		return &cfg.Problem{Origin: t.alts[0].Origin, Err: limit.Exceeded(maxSymbols, "symbols in one struct", "move some to a rule")}
	}
	return nil
}

// divide makes the type of a rule a struct, or an interface with a struct for each
// label and each other alternative that is more than one symbol. It returns the structs.
func (s *schema) divide(t *astType) []*astType {
	rule := s.Symbols[t.alts[0].Rule]
	t.rule = rule.Name
	var byLabel [][]*cfg.Alt
	for _, a := range t.alts {
		symbols, single := s.bodies[a].choices()
		i := slices.IndexFunc(byLabel, func(alts []*cfg.Alt) bool { return a.Label != "" && alts[0].Label == a.Label })
		switch {
		case single && a.Label == "":
			t.symbols = union(t.symbols, symbols)
		case i < 0:
			byLabel = append(byLabel, []*cfg.Alt{a})
		default:
			byLabel[i] = append(byLabel[i], a)
		}
	}
	if len(byLabel)+len(t.symbols) == 1 || len(byLabel) == 0 && s.areTerminals(t.symbols) || s.listItem(t) != nil {
		return []*astType{t}
	}
	t.isInterface = true
	for _, alts := range byLabel {
		name := exported(cmp.Or(alts[0].Label, s.distinction(alts[0])))
		if !strings.HasSuffix(name, t.name) || name == t.name {
			name += t.name
		}
		name = s.names.add(name)
		t.variants = append(t.variants, &astType{name: name, alts: alts, rule: rule.Name, label: name})
		for _, a := range alts {
			s.labels[a] = name
		}
	}
	return t.variants
}

func (s *schema) areTerminals(symbols []cfg.Sym) bool {
	return !slices.ContainsFunc(symbols, func(sym cfg.Sym) bool { return !s.IsTerminal(sym) })
}

// distinction returns what to call an alternative that has no label: its first
// keyword or punctuation, or else its first symbol other than its own rule.
func (s *schema) distinction(a *cfg.Alt) (name string) {
	for e := range cfg.Walk(a.Body) {
		switch {
		case e.Op != cfg.Ref || e.Sym == a.Rule:
		case s.Symbols[e.Sym].Class == cfg.Literal, e.Sym == cfg.Error:
			return s.Symbols[e.Sym].Name
		case name == "":
			name = s.Symbols[e.Sym].Name
		}
	}
	return cmp.Or(name, "empty")
}

// listItem returns the symbols of the item if t is a list written by left recursion,
// such as L = L "," X | X, or L = L X | ε. Otherwise it returns nil.
func (s *schema) listItem(t *astType) (item []cfg.Sym) {
	if len(t.alts) != 2 || t.alts[0].Label != "" || t.alts[1].Label != "" {
		return nil
	}
	recursive := 0
	for _, a := range t.alts {
		var values [][]cfg.Sym
		for _, p := range s.bodies[a].items {
			symbols, ok := p.choices()
			if !ok {
				return nil
			}
			if len(symbols) > 1 || !s.isSeparator(symbols[0]) {
				values = append(values, symbols)
			}
		}
		if len(values) == 2 && slices.Equal(values[0], []cfg.Sym{a.Rule}) {
			values, recursive = values[1:], recursive+1
		}
		switch {
		case len(a.Body) == 0:
		case len(values) != 1, slices.Contains(values[0], a.Rule), item != nil && !slices.Equal(item, values[0]):
			return nil
		default:
			item = values[0]
		}
	}
	if recursive != 1 {
		return nil
	}
	return item
}

func (s *schema) isSeparator(sym cfg.Sym) bool {
	return s.isFixed(sym) && (s.Symbols[sym].Class != cfg.Literal || slices.Contains([]string{",", ";", ".", "\n"}, s.Symbols[sym].Name))
}

// analyse finds the fields of the struct of a rule or a variant.
func (s *schema) analyse(t *astType) {
	t.body = &part{op: cfg.OneOf, items: each(t.alts, func(a *cfg.Alt) *part { return s.bodies[a] })}
	if symbols := s.listItem(t); symbols != nil {
		self, item := &field{name: "before", self: true}, &field{name: s.fieldName(symbols), symbols: symbols, many: true}
		for _, body := range t.body.items {
			for _, p := range body.items {
				if own, _ := p.choices(); slices.Equal(own, symbols) {
					p.field = item
				} else if !s.IsTerminal(own[0]) {
					p.field = self
				}
			}
		}
	} else if s.fields(t.body); t.body.field != nil { // alternatives cannot stand in one field together
		for _, body := range t.body.items {
			body.field = t.body.field
		}
		t.body.field = nil
	}
	s.complete(t)
}

// complete lists the fields of a struct, and gives them their Go names and types.
func (s *schema) complete(t *astType) {
	var collect func(*part)
	collect = func(p *part) {
		if f := p.fills(); f == nil {
			for _, item := range p.items {
				collect(item)
			}
		} else if !slices.Contains(t.fields, f) {
			t.fields = append(t.fields, f)
		}
	}
	collect(t.body)

	names := reserve("Offsets", "Span")
	for _, named := range []bool{true, false} { // the author has the first pick
		for _, f := range t.fields {
			if f.named != named {
				continue
			}
			_, most := t.body.count(f)
			f.many = f.many || most > 1 && f.fixed == ""
			one := exported(f.name)
			if f.name = one; f.many && named {
				one = singular(one)
			} else if f.many {
				f.name = plural(one)
			}
			f.name = names.add(f.name)
			s.resolve(t, f, one)
		}
	}
}

// resolve finds the type of what f holds. one is what one such value is called.
func (s *schema) resolve(t *astType, f *field, one string) {
	switch key := fmt.Sprint(slices.Sorted(slices.Values(f.symbols))); {
	case f.group != nil:
		f.elem = &astType{name: s.names.add(t.name + one), body: f.group, doc: fmt.Sprintf("is one of the %s of [%s].", f.name, t.name)}
		s.types = append(s.types, f.elem)
		s.complete(f.elem)
	case s.areTerminals(f.symbols):
	case len(f.symbols) == 1:
		f.elem = s.ofRule[f.symbols[0]]
	case s.unions[key] != nil:
		f.elem = s.unions[key]
	default:
		name := t.name + one
		if len(f.symbols) <= fewNames {
			name = s.fieldName(f.symbols)
		}
		f.elem = &astType{name: s.names.add(name), isInterface: true, symbols: f.symbols, doc: "is a choice within a rule."}
		s.types, s.unions[key] = append(s.types, f.elem), f.elem
	}
}

// members returns the types that an interface names itself.
func (s *schema) members(t *astType) []*astType {
	all := slices.Clone(t.variants)
	for _, sym := range t.symbols {
		if member := cmp.Or(s.ofRule[sym], s.token); !slices.Contains(all, member) {
			all = append(all, member)
		}
	}
	return all
}

// seal tells each type which interfaces it is a member of.
func (s *schema) seal() {
	for _, t := range s.types {
		if !t.isInterface {
			continue
		}
		for pending := []*astType{t}; len(pending) > 0; pending = pending[1:] {
			member := pending[0]
			if slices.Contains(member.in, t) {
				continue
			}
			if member.in = append(member.in, t); member.isInterface {
				pending = append(pending, s.members(member)...)
			}
		}
	}
}

// marked returns the grammar as package decode needs it: with a label for each
// variant, a Field for each field, and no node for a choice.
func (s *schema) marked() *cfg.Grammar {
	d := s.Decls
	d.Symbols, d.Alts = slices.Clone(s.Symbols), nil
	d.NameFields, d.Scopes = nil, nil // they speak of the fields and labels that are replaced
	for rule, t := range s.ofRule {
		symbol := *s.Symbols[rule]
		symbol.Inline, symbol.Collapse = t.isInterface, false
		d.Symbols[rule] = &symbol
	}
	for _, a := range s.Alts {
		alt := *a
		if alt.Label = s.labels[a]; len(a.Body) > 0 {
			alt.Body = s.bodies[a].exprs()
		}
		d.Alts = append(d.Alts, &alt)
	}
	return cfg.New(d)
}
