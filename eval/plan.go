package eval

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A planner works out how each kind of node becomes each Go type that it can meet,
// starting from a root. A misfit does not stop it: it becomes part of the plan, for
// NewDecoder to list, or for Decode to report if the input gets there.
type planner struct {
	*schema
	options   []DecodeOption
	variants  map[reflect.Type][]*variant // by interface, then by kind
	unquoters []int                       // see binding
	machines  sync.Pool

	mu      sync.RWMutex // guards the rest, and the caches of the schema
	roots   map[rootKey]*target
	targets map[targetKey]*target
	records map[recordKey]*record
	queue   []use
}

type rootKey struct {
	typ  reflect.Type
	kind cfg.Kind
}

// A target is a Go type, with the put for each kind of node that it has met. A put is
// never changed once a root that leads to it is planned.
type target struct {
	targetKey
	typ      reflect.Type // behind the pointers
	pointers int
	empty    reflect.Value // of a slice
	puts     []*put        // by kind
}

type targetKey struct {
	outer reflect.Type
	textOptions
}

// A use is a kind of node that a target meets, in a slot that may be nil.
type use struct {
	target *target
	kind   cfg.Kind
	slot   *slot
}

// A shape is the part of a put that is about the children of a node.
type shape struct {
	opening
	whole   *target // that the put belongs to
	inner   *target // of the elements, or of the variant
	layout  *layout
	variant *variant

	splices map[spliceKey]bool // the children that give way to their own
	skips   map[cfg.Kind]bool  // the punctuation that is no element
	direct  bool               // a struct can take the children as they are
	chain   bool               // see binder.chain

	uses    []use   // that follow from this one
	misfits []error // that some correct input meets
	err     error   // for such an input
}

type spliceKey struct {
	kind  cfg.Kind
	field fieldID
}

// spliced returns sh if it splices an item.
func (sh *shape) spliced(it *item) *shape {
	if (it.class == node || it.class == restored) && sh.splices[spliceKey{it.kind, it.field}] {
		return sh
	}
	return nil
}

func newPlanner(g *cfg.Grammar, opts []DecodeOption) (*planner, []error) {
	p := &planner{
		schema: newSchema(g), options: slices.Clone(opts), variants: map[reflect.Type][]*variant{},
		roots: map[rootKey]*target{}, targets: map[targetKey]*target{}, records: map[recordKey]*record{},
	}
	return p, p.register()
}

// root returns the target for a t, planned for nodes of kind k.
func (p *planner) root(t reflect.Type, k cfg.Kind) *target {
	p.mu.RLock()
	root := p.roots[rootKey{t, k}]
	p.mu.RUnlock()
	if root != nil {
		return root
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	root = p.target(t, textOptions{})
	for p.queue = append(p.queue, use{target: root, kind: k}); len(p.queue) > 0; p.queue = p.queue[1:] {
		if u := p.queue[0]; u.target.puts[u.kind] == nil {
			put := p.put(u.target, u.kind)
			u.target.puts[u.kind] = put
			p.queue = append(p.queue, put.uses...)
		}
	}
	p.roots[rootKey{t, k}] = root
	return root
}

func (p *planner) target(outer reflect.Type, opts textOptions) *target {
	key := targetKey{outer, opts}
	if t := p.targets[key]; t != nil {
		return t
	}
	t := &target{targetKey: key, typ: outer, puts: make([]*put, len(p.Symbols))}
	for ; t.pointers < maxPointers && t.typ.Kind() == reflect.Pointer; t.pointers++ {
		t.typ = t.typ.Elem()
	}
	if t.typ.Kind() == reflect.Slice {
		t.empty = reflect.MakeSlice(t.typ, 0, 0)
	}
	if t.typ == nodeType { // it takes error nodes too
		for k := range t.puts {
			t.puts[k] = &put{how: asNode, pointers: t.pointers, shape: &shape{}}
		}
	}
	p.targets[key] = t
	return t
}

func (p *planner) put(t *target, k cfg.Kind) *put {
	sh := &shape{whole: t}
	put := textPut(t.typ, t.textOptions)
	put.pointers, put.shape = t.pointers, sh
	switch {
	case t.typ == positionType:
		put.how = asPosition
	case t.typ == tokenType && p.isToken(k):
		put.how = asToken
	case t.typ == tokenType:
		put.how = p.lookThrough(sh, k, fmt.Errorf("%s is no token; use a gram.Node", p.describe(k)))
	case put.how != impossible:
		p.checkLiteral(&put, k)
	case t.typ.Kind() == reflect.Struct:
		put.how = p.planRecord(sh, k)
	case t.typ.Kind() == reflect.Interface:
		put.how = p.planVariant(sh, k)
	case isCollection(t.typ) && !p.isToken(k):
		put.how = p.planList(sh, k)
	default:
		put.how = sh.refuse(fmt.Errorf("%s cannot be decoded into a %s", p.describe(k), t.typ))
	}
	return &put
}

// checkLiteral finds a keyword that a bool can never take.
func (p *planner) checkLiteral(put *put, k cfg.Kind) {
	t := put.whole.typ
	if put.how != asText || t.Kind() != reflect.Bool || !p.mute[k] || reflect.PointerTo(t).Implements(unmarshalerType) {
		return
	}
	if err := toBool(reflect.New(t).Elem(), p.Symbols[k].Name); err != nil {
		put.misfits = []error{fmt.Errorf("%w; make it a string, or give the keyword a Field of its own", err)}
	}
}

func (sh *shape) refuse(errs ...error) method {
	sh.err, sh.misfits = errs[0], errs
	return impossible
}

func (sh *shape) add(t *target, s *slot, kinds ...cfg.Kind) {
	for _, k := range kinds {
		sh.uses = append(sh.uses, use{t, k, s})
	}
}

// lookThrough plans to decode what a node wraps in its place, or else to fail.
func (p *planner) lookThrough(sh *shape, k cfg.Kind, errs ...error) method {
	only := p.onlyChildren(p.making[k], true)
	if len(only) == 0 {
		return sh.refuse(errs...)
	}
	restore := func(_ cfg.FieldID, rule cfg.Sym, child cfg.Kind) bool {
		return p.wantsOne(sh.whole.typ, rule, child, true)
	}
	var fields contents
	var err error
	if sh.opening, fields, err = p.openingOf(k, restore); err != nil {
		return sh.refuse(err)
	}
	sh.err = errs[0]
	for _, a := range p.making[k] {
		if body, _ := p.parenthesized(a.Body); !p.wrapsOne(body, restore) {
			sh.misfits = errs
		}
	}
	for _, c := range fields {
		for _, inner := range c.kinds {
			if _, ok := only[inner]; ok || p.isRestorable(inner) {
				sh.add(sh.whole, nil, inner)
			}
		}
	}
	return asWrapped
}

// wrapsOne is like schema.single, but counts a rule that is restored as one child.
func (p *planner) wrapsOne(body []cfg.Expr, restore restorer) bool {
	if p.single(body) {
		return true
	}
	if len(body) != 1 || body[0].Op.IsLoop() || body[0].Op == cfg.Opt {
		return false
	}
	switch e := body[0]; e.Op {
	case cfg.Ref:
		return restore(cfg.NoField, e.Sym, cfg.NoKind)
	case cfg.OneOf:
		return !slices.ContainsFunc(e.Items, func(e cfg.Expr) bool { return !p.wrapsOne([]cfg.Expr{e}, restore) })
	default:
		return p.wrapsOne(e.Items, restore)
	}
}

func (s *schema) isRestorable(k cfg.Kind) bool {
	return cfg.Kind(s.symbolOf(k)) == k && (s.Symbols[k].Inline || s.Symbols[k].Collapse)
}

func (p *planner) planVariant(sh *shape, k cfg.Kind) method {
	t := sh.whole
	if sh.variant = p.variantOf(t.typ, k); sh.variant == nil {
		return p.lookThrough(sh, k, fmt.Errorf("%s has no variant for %s; add one with eval.Variants", t.typ, p.describe(k)))
	}
	opts := t.textOptions
	opts.flag = false
	sh.inner = p.target(cmp.Or(sh.variant.pointee, sh.variant.typ), opts)
	sh.add(sh.inner, nil, k)
	return asVariant
}

// A record matches the members of a struct with the fields of a rule. It takes in
// all the rule's alternatives, so that one struct can serve them all, and so that
// a misspelt name is an error whichever the input uses.
type record struct {
	members []member
	fields  []*content // by member; nil for one that takes the node itself
	matches bool       // some member has a field
	errs    []error
}

type recordKey struct {
	typ  reflect.Type
	rule cfg.Sym
}

func (p *planner) record(t reflect.Type, rule cfg.Sym) *record {
	if r := p.records[recordKey{t, rule}]; r != nil {
		return r
	}
	r, fields := new(record), p.fieldsOf(rule)
	r.members, r.errs = members(t, func(f reflect.StructField) bool { return fields.find(f.Name) != nil })
	if err := hiddenField(t, r.members, fields); err != nil && r.errs == nil {
		r.errs = []error{err}
	}
	r.matches = r.errs != nil // so that the error is not looked through
	for i := range r.members {
		m := &r.members[i]
		c := fields.find(m.field)
		switch {
		case m.own != notOwn:
			c = nil
		case c != nil:
			r.matches = true
		case m.implied() != notOwn:
			m.own = m.implied()
		default:
			r.errs = append(r.errs, noField(*m, p.Symbols[rule], fields.names()))
		}
		r.fields = append(r.fields, c)
	}
	for i, err := range r.errs {
		r.errs[i] = memberError{err}
	}
	p.records[recordKey{t, rule}] = r
	return r
}

// taker returns the first member that takes a field, or nil.
func (r *record) taker(f cfg.FieldID) *member {
	if i := slices.IndexFunc(r.fields, func(c *content) bool { return c != nil && c.field == f }); i >= 0 {
		return &r.members[i]
	}
	return nil
}

// hiddenField reports a struct that would stay empty only because its fields are
// not exported.
func hiddenField(t reflect.Type, exported []member, fields contents) error {
	if len(exported) > 0 {
		return nil
	}
	for f := range t.Fields() {
		if f.Tag.Get("gram") != "-" && fields.find(f.Name) != nil {
			return fmt.Errorf("field %s of %s is not exported, so it cannot be filled; give it a capital letter", f.Name, t)
		}
	}
	return nil
}

func noField(m member, symbol *cfg.Symbol, names []string) error {
	fix := m.suggest(names)
	switch {
	case fix != "":
	case symbol.IsTerminal():
		fix = `; for the token's text, use the tag gram:",text"`
	case len(names) > 0:
		fix = "; it has " + text.List(names, "and") + `; rename the field, or give it the tag gram:"-"`
	default:
		fix = `; add one to the rule, or give the field the tag gram:"-"`
	}
	return fmt.Errorf("field %s: %s has no Field(%q)%s", m.name, symbol, m.field, fix)
}

func (p *planner) planRecord(sh *shape, k cfg.Kind) method {
	rule := p.symbolOf(k)
	r := p.record(sh.whole.typ, rule)
	if r.errs != nil && !r.matches {
		return p.lookThrough(sh, k, r.errs...)
	}
	var fields contents
	var err error
	if sh.opening, fields, err = p.openingOf(k, p.restorerOf(r, rule)); err != nil {
		return sh.refuse(err)
	}
	p.spliceSpine(sh, r, rule, fields)
	sh.layout = &layout{byField: make([]*slot, len(p.Shapes.Fields))}
	sh.direct = sh.pattern == nil && sh.splices == nil && (sh.marker == nil || sh.marker.onlyChoices)
	for i, m := range r.members {
		s := newSlot(m)
		switch c := r.fields[i]; {
		case c != nil:
			s.flag = p.isFlag(c)
			s.fieldID, s.target = fieldID(c.field), p.target(m.typ, s.textOptions)
			p.planSlot(sh, s, fields.in(c.field), p.loopsAsWritten(rule, c.field))
		case m.own == ownText || m.own == ownNode:
			s.target = p.target(m.typ, m.textOptions)
			sh.add(s.target, s, k)
		case m.own == notOwn:
			continue
		}
		sh.layout.addMember(s)
	}
	if r.errs != nil { // the slots were planned only to find their misfits too
		return sh.refuse(r.errs...)
	}
	return asRecord
}

// planSlot plans how a member takes the children in its field.
func (p *planner) planSlot(sh *shape, s *slot, c *content, loops bool) {
	kinds := slices.DeleteFunc(slices.Clone(c.kinds), func(k cfg.Kind) bool {
		return sh.splices[spliceKey{k, s.fieldID}] || s.numeric && c.roles[k] == sign
	})
	if !isCollection(s.target.typ) {
		sh.add(s.target, s, kinds...)
		return
	}
	s.list = &shape{whole: s.target, inner: p.elementsOf(s.target)}
	for _, k := range kinds {
		opens := !loops && p.holdsList(k, s.target.typ)
		if opens && s.opens == nil {
			s.opens = make([]bool, len(p.Symbols))
		}
		if opens {
			s.opens[k] = true
			sh.add(s.target, s, k)
		}
		if !opens || p.fitsOne(s.list.inner.typ, k) || converterOf(s.list.inner.typ) != nil || p.splicesAnywhere(s.list.inner.typ, k) {
			p.planElement(s.list, c, k, false)
		}
	}
	for _, u := range s.list.uses {
		sh.add(u.target, s, u.kind)
	}
}

// misfits lists what is wrong anywhere below some roots.
func (p *planner) misfits(roots ...use) (errs []error) {
	said := map[string]bool{}
	p.walk(roots, func(u use, put *put) {
		for _, err := range slices.Concat(p.mistakes(u.kind, put), put.misfits) {
			if _, named := errors.AsType[memberError](err); !named && u.slot != nil {
				err = fmt.Errorf("field %s: %w", u.slot.name, err)
			}
			if !said[err.Error()] {
				said[err.Error()] = true
				errs = append(errs, err)
			}
		}
	})
	return errs
}

// walk visits each put below some roots once, the nearest first.
func (p *planner) walk(roots []use, visit func(use, *put)) {
	seen := map[*put]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		u := queue[0]
		put := u.target.puts[u.kind]
		if seen[put] {
			continue
		}
		seen[put] = true
		visit(u, put)
		for _, next := range put.uses {
			if next.slot == nil {
				next.slot = u.slot
			}
			queue = append(queue, next)
		}
	}
}

func sortedKinds[V any](m map[cfg.Kind]V) []cfg.Kind { return slices.Sorted(maps.Keys(m)) }
