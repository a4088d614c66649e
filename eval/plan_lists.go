package eval

import (
	"reflect"
	"slices"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// This file decides what is a list, and which nodes a type needs back from Inline
// and Collapse, so that neither changes a value.

// elementType returns the type that one element of a slice or a map is decoded into.
func elementType(t reflect.Type, opts textOptions) reflect.Type {
	if t.Kind() == reflect.Slice {
		return t.Elem()
	}
	tag := ""
	if opts.unquote {
		tag += ",unquote"
	}
	if opts.join {
		tag += ",join"
	}
	return reflect.StructOf([]reflect.StructField{
		{Name: "Key", Type: t.Key(), Tag: reflect.StructTag(`gram:"` + tag + `"`)},
		{Name: "Value", Type: t.Elem(), Tag: reflect.StructTag(`gram:"` + tag + `"`)},
	})
}

func plainElement(t reflect.Type) reflect.Type { return pointee(elementType(t, textOptions{})) }

func (p *planner) elementsOf(t *target) *target {
	return p.target(elementType(t.typ, t.textOptions), t.textOptions)
}

// planList plans to fill a slice or a map from the children of a node.
func (p *planner) planList(sh *shape, k cfg.Kind) method {
	rule := p.symbolOf(k)
	sh.inner = p.elementsOf(sh.whole)
	elem := sh.inner.typ
	if sh.chain = p.isChain(elem, rule); sh.chain {
		for _, a := range p.alts[rule] {
			sh.add(sh.inner, nil, a.Kind)
		}
		return asList
	}
	wrapped, wraps := p.wrappedList(rule)
	var fields contents
	var err error
	sh.opening, fields, err = p.openingOf(k, func(f cfg.FieldID, r cfg.Sym, only cfg.Kind) bool {
		return f != cfg.Unnamed && r != rule && (wraps && r == wrapped && !p.fitsOne(elem, cfg.Kind(r)) || p.wantsOne(elem, r, only, true))
	})
	if err != nil {
		return sh.refuse(err)
	}
	for _, c := range fields {
		for _, inner := range c.kinds {
			x := p.symbolOf(inner)
			if c.field != cfg.Unnamed && (c.field != cfg.NoField || !p.mute[inner] || c.roles[inner]&choice != 0) && c.roles[inner] != sign {
				p.planElement(sh, c, inner, x == rule && p.isSpine(rule) || wraps && x == wrapped && !isCollection(elem))
			}
		}
	}
	return asList
}

// planElement plans what a list does with a child of kind k. If continues is set,
// the child holds more of the same list.
func (p *planner) planElement(sh *shape, c *content, k cfg.Kind, continues bool) {
	elem := sh.inner.typ
	switch {
	case continues && !p.fitsOne(elem, k), p.splicesAnywhere(elem, k):
		if sh.splices == nil {
			sh.splices = map[spliceKey]bool{}
		}
		sh.splices[spliceKey{k, fieldID(c.field)}] = true
		sh.add(sh.whole, nil, k)
	case p.isFiller(c, k) && isStructured(elem) && !p.fitsOne(elem, k):
		if sh.skips == nil { // such as an empty statement
			sh.skips = map[cfg.Kind]bool{}
		}
		sh.skips[k] = true
	default:
		sh.add(sh.inner, nil, k)
	}
}

// isFiller reports whether k is punctuation that stands in place of an element.
func (s *schema) isFiller(c *content, k cfg.Kind) bool {
	return c.roles[k] == choice && !text.IsWord(s.Symbols[k].Name) || c.roles[k] == plain && s.fillers[k]
}

// isStructured reports whether t takes only some kinds of node.
func isStructured(t reflect.Type) bool { return isRecord(t) || t.Kind() == reflect.Interface }

// splicesAnywhere reports whether a node can only be more elements of a list: it
// is an inlined list and no element, or a tail such as Rest → "," Item Rest | ε.
func (p *planner) splicesAnywhere(elem reflect.Type, k cfg.Kind) bool {
	rule := p.symbolOf(k)
	if p.fitsOne(elem, k) || isCollection(elem) || elem == nodeType || !p.isList(rule) {
		return false
	}
	return p.isTail(rule) || isStructured(elem) && p.Symbols[rule].Inline && k == cfg.Kind(rule)
}

// fitsOne reports whether t is a struct or an interface that is meant for nodes of kind k.
func (p *planner) fitsOne(t reflect.Type, k cfg.Kind) bool {
	if t.Kind() == reflect.Interface {
		return p.variantOf(t, k) != nil
	}
	if !isRecord(t) {
		return false
	}
	r := p.record(t, p.symbolOf(k))
	return r.matches || p.isToken(k) && r.errs == nil
}

// holdsList reports whether a node is all of a collection of type t, rather than
// one element of it.
func (p *planner) holdsList(k cfg.Kind, t reflect.Type) bool {
	elem, rule := plainElement(t), p.symbolOf(k)
	return p.isChain(elem, rule) || !p.fitsOne(elem, k) && p.isList(rule)
}

// isList reports whether a rule repeats something, or only wraps a rule that does.
func (s *schema) isList(rule cfg.Sym) bool {
	_, wraps := s.wrappedList(rule)
	return wraps || s.repeats(rule)
}

func (s *schema) repeats(rule cfg.Sym) bool {
	return s.fieldsOf(rule).loops() || s.isSpine(rule) || slices.ContainsFunc(s.alts[rule], s.leadsTail)
}

// isTail reports whether a rule is a recursive list that may be empty.
func (s *schema) isTail(rule cfg.Sym) bool {
	return s.isSpine(rule) && slices.ContainsFunc(s.alts[rule], func(a *cfg.Alt) bool { return s.childless(a.Body, nil) })
}

// leadsTail reports whether a is the first item of a list and then its tail, as
// Items → Item Rest is for Rest → "," Item Rest | ε.
func (s *schema) leadsTail(a *cfg.Alt) bool {
	refs, _ := s.references(a.Body)
	if len(refs) < 2 {
		return false
	}
	tail := refs[len(refs)-1]
	return s.isTail(tail) && slices.ContainsFunc(s.alts[tail], func(more *cfg.Alt) bool {
		again, _ := s.references(more.Body)
		return slices.Equal(again, refs)
	})
}

// wrappedList returns the list that is all there is to a rule but literals, as in
// Block → "{" Stmts? "}". That may wrap a list in its turn.
func (s *schema) wrappedList(rule cfg.Sym) (cfg.Sym, bool) {
	list := s.wrapped(rule)
	for seen, x := []cfg.Sym{cfg.NoSym, rule}, list; !slices.Contains(seen, x); x = s.wrapped(x) {
		if s.repeats(x) {
			return list, true
		}
		seen = append(seen, x)
	}
	return cfg.NoSym, false
}

// wrapped returns the one symbol that a rule has beside literals, or cfg.NoSym.
func (s *schema) wrapped(rule cfg.Sym) cfg.Sym {
	only := cfg.NoSym
	for _, a := range s.alts[rule] {
		refs, loops := s.references(a.Body)
		if loops || len(refs) > 1 || len(refs) == 1 && only != cfg.NoSym && refs[0] != only {
			return cfg.NoSym
		}
		if len(refs) == 1 {
			only = refs[0]
		}
	}
	return only
}

// references lists the symbols in some items that are not mute, and reports
// whether there is a loop.
func (s *schema) references(items []cfg.Expr) (refs []cfg.Sym, loops bool) {
	for e := range cfg.Walk(items) {
		switch {
		case e.Op == cfg.Ref && s.isGroup(e.Sym):
			inner, innerLoops := s.references(s.making[e.Sym][0].Body)
			refs, loops = append(refs, inner...), loops || innerLoops
		case e.Op == cfg.Ref && !s.mute[e.Sym] && e.Sym != cfg.Error:
			refs = append(refs, e.Sym)
		case e.Op.IsLoop():
			loops = true
		}
	}
	return refs, loops
}

// isSpine reports whether a rule is a list by recursion: it holds itself only once
// in an alternative, at one end, and beside something else.
func (s *schema) isSpine(rule cfg.Sym) bool {
	found := false
	for _, a := range s.alts[rule] {
		refs, _ := s.references(a.Body)
		i := slices.Index(refs, rule)
		switch {
		case i < 0:
		case slices.Contains(refs[i+1:], rule) || !s.endsIn(a.Body, rule, false) && !s.endsIn(a.Body, rule, true):
			return false
		case len(refs) > 1:
			found = true
		}
	}
	return found
}

// endsIn reports whether the first or last symbol of some items is x.
func (s *schema) endsIn(items []cfg.Expr, x cfg.Sym, last bool) bool {
	items = slices.DeleteFunc(slices.Clone(items), func(e cfg.Expr) bool { return e.Op == cfg.Action })
	if len(items) == 0 {
		return false
	}
	e := items[0]
	if last {
		e = items[len(items)-1]
	}
	switch {
	case e.Op == cfg.Ref && s.isGroup(e.Sym):
		return s.endsIn(s.making[e.Sym][0].Body, x, last)
	case e.Op == cfg.Ref:
		return e.Sym == x
	}
	return !e.Op.IsLoop() && s.endsIn(e.Items, x, last)
}

// spineFields returns the fields in which a recursive rule holds itself.
func (p *planner) spineFields(rule cfg.Sym) (fields []cfg.FieldID) {
	if !p.isSpine(rule) {
		return nil
	}
	for _, c := range p.fieldsOf(rule) {
		if slices.ContainsFunc(c.kinds, func(k cfg.Kind) bool { return p.symbolOf(k) == rule }) {
			fields = append(fields, c.field)
		}
	}
	return fields
}

// gathersAll reports whether each member that takes a field is a collection.
func (r *record) gathersAll() bool {
	for i, c := range r.fields {
		if c != nil && !isCollection(pointee(r.members[i].typ)) {
			return false
		}
	}
	return true
}

// isChain reports whether each node of a recursive rule is one element, as for
// Pairs → Pairs key:name "=" value:number | ε.
func (p *planner) isChain(elem reflect.Type, rule cfg.Sym) bool {
	fields := p.spineFields(rule)
	if fields == nil || !isRecord(elem) {
		return false
	}
	r := p.record(elem, rule)
	return r.matches && !r.gathersAll() && !slices.ContainsFunc(fields, func(f cfg.FieldID) bool { return r.taker(f) != nil })
}

// spliceSpine lets the slices of a struct run through all the nodes of a recursive rule.
func (p *planner) spliceSpine(sh *shape, r *record, rule cfg.Sym, fields contents) {
	for _, f := range p.spineFields(rule) {
		m := r.taker(f)
		for _, k := range fields.in(f).kinds {
			if p.symbolOf(k) != rule || !r.matches || !r.gathersAll() || m != nil && p.fitsOne(plainElement(pointee(m.typ)), k) {
				continue
			}
			if sh.splices == nil {
				sh.splices = map[spliceKey]bool{}
			}
			sh.splices[spliceKey{k, fieldID(f)}] = true
			sh.add(sh.whole, nil, k)
		}
	}
}

// loopsAsWritten reports whether a field of a rule repeats, apart from any loop
// inside an inlined rule that it holds.
func (s *schema) loopsAsWritten(rule cfg.Sym, f cfg.FieldID) bool {
	fields, _ := s.contentsOf(s.alts[rule], func(in cfg.FieldID, r cfg.Sym, only cfg.Kind) bool {
		return in == f && only == cfg.NoKind && !s.isGroup(r)
	})
	return fields.in(f).loops
}

// restorerOf returns the nodes that the members of a struct want back. An inlined
// rule whose fields the struct takes for its own stays inlined.
func (p *planner) restorerOf(r *record, parent cfg.Sym) restorer {
	return func(f cfg.FieldID, rule cfg.Sym, only cfg.Kind) bool {
		for i, c := range r.fields {
			t := pointee(r.members[i].typ)
			if c == nil || c.field != f || rule == parent && isCollection(t) && p.isSpine(rule) {
				continue
			}
			shares := only == cfg.NoKind && slices.ContainsFunc(p.fieldsOf(rule), func(c *content) bool { return c.name != "" && r.taker(c.field) != nil })
			switch {
			case t.Kind() == reflect.Bool && p.isFlag(c):
			case !isCollection(t):
				if p.wantsOne(t, rule, only, false) && (!shares || p.fitsOne(t, cfg.Kind(rule))) {
					return true
				}
			case shares && !p.fitsOne(plainElement(t), cfg.Kind(rule)):
			case !p.isGroup(rule) && p.holdsList(cfg.Kind(rule), t) && !p.loopsAsWritten(parent, f), p.wantsOne(plainElement(t), rule, only, true):
				return true
			}
		}
		return false
	}
}

// wantsOne reports whether one value of type t needs the node of a rule. inList is
// set if a group may give a list several values.
func (p *planner) wantsOne(t reflect.Type, rule cfg.Sym, only cfg.Kind, inList bool) bool {
	own := cfg.Kind(rule)
	switch {
	case isCollection(t) && only != cfg.NoKind:
		return p.isList(rule) || p.isToken(only)
	case isCollection(t):
		return !p.allSingle(rule)
	case converterOf(t) != nil:
		return only == cfg.NoKind && !p.allSingle(rule) && (!inList || !p.isGroup(rule))
	case !isStructured(t):
		return false
	case only != cfg.NoKind:
		return p.wantsCollapsed(t, rule, only)
	case t.Kind() == reflect.Interface && p.allSingle(rule):
		lacks := func(k cfg.Kind) bool { return !p.fitsOne(t, k) }
		return p.fitsOne(t, own) && slices.ContainsFunc(sortedKinds(p.onlyChildren(p.making[own], false)), lacks)
	case p.fitsOne(t, own):
		return true
	case p.isGroup(rule) && isRecord(t) && len(p.fieldsOf(rule).names()) > 0: // meant for t, if only by a misspelt name
		return !slices.ContainsFunc(p.fieldsOf(rule), func(c *content) bool {
			return slices.ContainsFunc(c.kinds, func(k cfg.Kind) bool { return !p.isToken(k) })
		})
	case p.isGroup(rule) || p.allSingle(rule):
		return false
	}
	return isRecord(t) && p.record(t, rule).errs == nil || slices.ContainsFunc(p.making[own], func(a *cfg.Alt) bool {
		_, parens := p.parenthesized(a.Body)
		return parens
	})
}

func (s *schema) allSingle(rule cfg.Sym) bool { return s.single([]cfg.Expr{{Op: cfg.Ref, Sym: rule}}) }

// wantsCollapsed reports whether a struct or an interface needs the node of a
// collapsed rule over its only child. It does not if it is meant for that child.
func (p *planner) wantsCollapsed(t reflect.Type, rule cfg.Sym, only cfg.Kind) bool {
	own := p.fitsOne(t, cfg.Kind(rule))
	var taker *member
	if own && isRecord(t) {
		taker = p.record(t, rule).taker(p.collapsesTo(rule)[only].field)
	}
	switch {
	case p.fitsOne(t, only) && taker != nil:
		return isRecord(element(taker.typ)) && element(taker.typ) != t
	case p.fitsOne(t, only):
		return false
	case p.mute[only] && !text.IsWord(p.Symbols[only].Name):
		return own
	case own && t.Kind() == reflect.Interface && !p.wrapsVariant(t, rule, only):
		return true
	}
	return taker != nil || len(p.onlyChildren(p.making[only], true)) == 0 && (p.isToken(only) || !isRecord(t) || own)
}

// wrapsVariant reports whether looking through nodes of kind k can lead to a variant
// of an interface, other than that for the given rule.
func (p *planner) wrapsVariant(iface reflect.Type, rule cfg.Sym, k cfg.Kind) bool {
	seen := map[cfg.Kind]bool{cfg.Kind(rule): true}
	for queue := []cfg.Kind{k}; len(queue) > 0; queue = queue[1:] {
		k := queue[0]
		if seen[k] {
			continue
		}
		if p.fitsOne(iface, k) {
			return true
		}
		seen[k] = true
		queue = append(queue, sortedKinds(p.onlyChildren(p.making[k], true))...)
	}
	return false
}
