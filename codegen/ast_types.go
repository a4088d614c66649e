package codegen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/lists"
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
	labels map[*part]string // of the bodies that have one

	original  []cfg.Sym // by symbol; see originals
	spellings []string  // by terminal
}

// An astType is a struct or a sealed interface.
type astType struct {
	name string
	alts []*cfg.Alt // that it comes from; none for a group or a union
	doc  string     // what it is, if it has no alts

	split bool // its rule only leads to other versions of itself in some alternative, and so is inlined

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

// maxSymbols bounds the symbols of one alternative, as its automaton may have an edge
// between any two.
const maxSymbols = 2000

func newSchema(g *cfg.Grammar) (*schema, error) {
	s := &schema{
		Grammar: g, token: &astType{name: "Token"}, ofRule: map[cfg.Sym]*astType{}, unions: map[string]*astType{},
		bodies: map[*cfg.Alt]*part{}, labels: map[*part]string{}, original: originals(g), spellings: g.Spellings(),
		names: reserve("Decode", "Grammar", "Node", "Span", "Token", "TokenKind", "Walk"),
	}
	rules := slices.DeleteFunc(g.Rules(), func(rule cfg.Sym) bool { return s.original[rule] != rule })
	for _, rule := range rules { // rules have the first pick of names
		s.ofRule[rule] = &astType{name: s.names.add(exported(g.Symbols[rule].Name)), rule: g.Symbols[rule].Name}
	}
	for _, a := range g.Alts {
		if err := checkSize(a); err != nil {
			return nil, err
		}
		s.add(a)
	}
	for _, rule := range rules {
		s.divide(s.ofRule[rule])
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

// add gives an alternative to the type of its rule. Copies share one body.
func (s *schema) add(a *cfg.Alt) {
	t := s.ofRule[s.original[a.Rule]]
	if s.forwards(a) {
		t.split = true
		return
	}
	if i := slices.IndexFunc(t.alts, func(other *cfg.Alt) bool { return s.isCopy(a, other) }); i >= 0 {
		s.bodies[a] = s.bodies[t.alts[i]]
		return
	}
	t.alts = append(t.alts, a)
	s.bodies[a] = newPart(cfg.Expr{Op: cfg.Seq, Items: s.asOriginal(a.Body)})
}

func checkSize(a *cfg.Alt) error {
	size := 0
	for e := range cfg.Walk(a.Body) {
		if e.Op == cfg.Ref {
			size++
		}
	}
	if size > maxSymbols {
		return &cfg.Problem{Origin: a.Origin, Err: limit.Exceeded(maxSymbols, "symbols in one alternative", "move some to a rule")}
	}
	return nil
}

// divide makes the type of a rule a struct, or an interface with a struct for each
// label and each other alternative that is more than one symbol.
func (s *schema) divide(t *astType) {
	var byLabel [][]*cfg.Alt
	for _, a := range t.alts {
		symbols, single := s.bodies[a].choices()
		i := slices.IndexFunc(byLabel, func(alts []*cfg.Alt) bool { return shareStruct(alts[0], a) })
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
		if t.split {
			s.label(t)
		}
		return
	}
	t.isInterface = true
	if t.split { // its versions are in the order of precedence
		slices.SortStableFunc(byLabel, func(a, b []*cfg.Alt) int {
			return cmp.Or(cmp.Compare(a[0].Origin.Line, b[0].Origin.Line), cmp.Compare(a[0].Origin.Column, b[0].Origin.Column))
		})
	}
	for _, alts := range byLabel {
		name := exported(cmp.Or(alts[0].Label, s.distinction(alts[0])))
		if !strings.HasSuffix(name, t.name) || name == t.name {
			name += t.name
		}
		variant := &astType{name: s.names.add(name), alts: alts, rule: t.rule}
		s.label(variant)
		t.variants = append(t.variants, variant)
	}
}

// shareStruct reports whether two alternatives of a type have the same label, or are
// versions of one.
func shareStruct(a, b *cfg.Alt) bool {
	return a.Label == b.Label && (a.Label != "" || areVersions(a, b))
}

// label gives the alternatives of a struct its name, so that they keep their nodes in an inlined rule.
func (s *schema) label(t *astType) {
	t.label = t.name
	for _, a := range t.alts {
		s.labels[s.bodies[a]] = t.name
	}
}

func (s *schema) areTerminals(symbols []cfg.Sym) bool {
	return !slices.ContainsFunc(symbols, func(sym cfg.Sym) bool { return !s.IsTerminal(sym) })
}

// distinction returns what to call an alternative that has no label: its first
// keyword or punctuation, or else its first symbol other than its own rule.
func (s *schema) distinction(a *cfg.Alt) (name string) {
	for e := range cfg.Walk(a.Body) {
		switch {
		case e.Op != cfg.Ref || s.original[e.Sym] == s.original[a.Rule]:
		case s.spelling(e.Sym) != "", e.Sym == cfg.Error:
			return s.Symbols[e.Sym].Name
		case name == "":
			name = s.Symbols[s.original[e.Sym]].Name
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
	rule, recursive := s.original[t.alts[0].Rule], 0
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
		if len(values) == 2 && slices.Equal(values[0], []cfg.Sym{rule}) {
			values, recursive = values[1:], recursive+1
		}
		switch {
		case len(a.Body) == 0:
		case len(values) != 1, slices.Contains(values[0], rule), item != nil && !slices.Equal(item, values[0]):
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
	return s.isFixed(sym) && slices.Contains([]string{"", ",", ";", ".", "\n"}, s.spelling(sym))
}

// analyse finds the fields of the struct of a rule or a variant.
func (s *schema) analyse(t *astType) {
	t.body = &part{op: cfg.OneOf, items: lists.Map(t.alts, func(a *cfg.Alt) *part { return s.bodies[a] })}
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
	} else if len(t.alts) == 2 && areVersions(t.alts[0], t.alts[1]) {
		s.reconcile(t.body.items)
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
		name := cmp.Or(s.eitherName(f.symbols), t.name+one)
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
	for _, rule := range s.Rules() {
		t, symbol := s.ofRule[s.original[rule]], *s.Symbols[rule]
		symbol.Inline = t.isInterface || t.split || s.original[rule] != rule
		symbol.Collapse = false
		d.Symbols[rule] = &symbol
	}
	for _, a := range s.Alts {
		alt := *a
		body, rule := s.bodies[a], s.original[a.Rule]
		alt.Label, alt.Node = s.labels[body], nil
		if a.Node != nil { // even around one symbol, since Ordered ranks by it
			alt.Node = d.Symbols[rule]
		}
		if body != nil && len(a.Body) > 0 {
			alt.Body = body.exprs()
			restoreVersions(alt.Body, a.Body)
		}
		d.Alts = append(d.Alts, &alt)
	}
	return cfg.New(d)
}
