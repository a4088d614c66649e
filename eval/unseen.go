package eval

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// Unseen lists each token that may vary and that no field of T can see, so that two
// inputs that differ in it decode alike. An entry names the rule and the token, as in
//
//	Import: "public"
//
// Some, like an optional semicolon, are of no account. The rest are lost values.
// gramtest.NoUnseenTokens checks the list.
func (d *Decoder[T]) Unseen() []string {
	if d == nil || d.planner == nil {
		return nil
	}
	p := d.planner
	p.mu.Lock()
	defer p.mu.Unlock()
	found := map[string]bool{}
	p.walk(d.roots, func(u use, put *put) {
		if put.how != asRecord && put.how != asList || put.chain {
			return
		}
		alts := p.making[u.kind]
		if put.how == asList || !put.layout.takes(ownLabel) { // then other labels look the same
			alts = slices.DeleteFunc(slices.Clone(p.alts[p.symbolOf(u.kind)]), func(a *cfg.Alt) bool { return u.target.puts[a.Kind] == nil })
		}
		if put.how == asList || !put.layout.takes(ownText) {
			p.look(decodeSight{p.schema, put}, alts, place{}, found)
		}
	})
	return slices.Sorted(maps.Keys(found))
}

// Unseen is like [Decoder.Unseen] for the tokens that no action can see. One that has
// an action of its own, or that is given to [Ignore], is seen.
func (e *Evaluator[R]) Unseen() []string {
	if e == nil || e.program == nil {
		return nil
	}
	p, found := e.program, map[string]bool{}
	for _, h := range p.handlers {
		sight := actionSight{p, h.layout}
		switch {
		case h.ignores || len(h.kinds) == 0:
		case h.layout.takes(ownLabel):
			for _, k := range h.kinds {
				p.look(sight, p.making[k], place{}, found)
			}
		default:
			p.look(sight, p.altsOf(h.kinds), place{}, found)
		}
	}
	for _, start := range p.Starts {
		if p.unfit[start] == nil {
			v := newViewer(p.schema, actionSight{p, p.result}, found)
			v.rule(start, place{sealed: true})
		}
	}
	return slices.Sorted(maps.Keys(found))
}

// takes reports whether a slot takes something of the node itself. A gram.Node or a
// gram.Token counts as its text.
func (l *layout) takes(o own) bool {
	return slices.ContainsFunc(l.slots, func(s *slot) bool {
		return s.own == o || o == ownText && s.own == ownNode && pointee(s.typ) != positionType
	})
}

// A sight says what one argument or one decoded value can see of the children of its node.
type sight interface {
	// sees reports whether the value depends on a token, which is written in a.
	sees(a *cfg.Alt, e *cfg.Expr, at place) bool

	// covers reports whether some other value answers for all that is in a.
	covers(a *cfg.Alt, at place) bool
}

// A place is where some items lie, seen from a node above them.
type place struct {
	field  cfg.FieldID
	sealed bool // there is a node in between
}

type decodeSight struct {
	*schema
	put *put
}

func (s decodeSight) takes(f cfg.FieldID) bool {
	if s.put.how == asList {
		return f != cfg.Unnamed
	}
	return slices.ContainsFunc(s.put.layout.slots, func(t *slot) bool {
		return t.own == notOwn && t.fieldID == fieldID(f) && t.target.typ != positionType
	})
}

// skips reports whether the list that takes a field leaves out a token.
func (s decodeSight) skips(k cfg.Kind, f cfg.FieldID) bool {
	if s.put.how == asList {
		return s.put.skips[k]
	}
	slot := s.put.layout.byField[f]
	return slot != nil && slot.list != nil && slot.list.skips[k]
}

func (s decodeSight) sees(_ *cfg.Alt, e *cfg.Expr, at place) bool {
	switch {
	case at.sealed || s.skips(cfg.Kind(e.Sym), at.field):
		return false
	case s.roleOf(e) == sign && s.put.how == asList:
		return s.keepsSign(e, at, nil, []*slot{newSlot(member{typ: s.put.inner.typ})}, nil)
	case s.roleOf(e) == sign:
		return s.keepsSign(e, at, s.put.layout, nil, nil)
	}
	return s.takes(at.field) && (!s.mute[e.Sym] || at.field != cfg.NoField || s.roleOf(e) == choice)
}

func (s decodeSight) covers(a *cfg.Alt, at place) bool {
	if at.sealed {
		return false
	}
	if s.put.splices[spliceKey{a.Kind, fieldID(at.field)}] {
		return true
	}
	restored := slices.ContainsFunc(s.put.uses, func(u use) bool { return u.kind == a.Kind })
	return s.takes(at.field) && (restored || !s.inlined(a))
}

type actionSight struct {
	*program
	layout *layout
}

func (s actionSight) sees(a *cfg.Alt, e *cfg.Expr, at place) bool {
	if s.byKind[e.Sym] != nil || s.restacks && !s.mute[e.Sym] {
		return true
	}
	r := s.roleOf(e)
	mute := s.mute[e.Sym] && (r != choice || s.layout.terse)
	if mute && s.sole[child{a.Kind, e.Sym}] && !s.inlined(a) && !s.collapses(a) {
		mute = false
	}
	if slot := s.layout.slotOf(fieldID(at.field)); slot != nil && slot.flag {
		return true
	}
	if r == divider {
		return false
	}
	if r == sign {
		return s.keepsSign(e, at, s.layout, s.layout.ordered.slots, s.byKind)
	}
	return (!mute || !at.sealed) && s.layout.route(at.field, mute) >= 0
}

func (s actionSight) covers(a *cfg.Alt, _ place) bool {
	return s.byKind[a.Kind] != nil || s.layout.groups[a.Kind] != nil
}

// look adds to found what a sight misses in the nodes that alts make.
func (s *schema) look(by sight, alts []*cfg.Alt, at place, found map[string]bool) {
	v := newViewer(s, by, found)
	var options []view
	for _, a := range alts {
		options = append(options, v.items(a, a.Body, at))
	}
	v.choice(options)
	if by, ok := by.(actionSight); ok {
		for k, g := range by.layout.groups {
			s.look(actionSight{by.program, g.layout}, s.making[k], at, found)
		}
	}
}

// A view is what some items look like to a sight. Two options of a choice that look
// the same differ only in what is unseen.
type view struct {
	seen   string
	unseen []string // the literals that are always there
	alone  []string // those of an option in which nothing is seen
}

type viewer struct {
	*schema
	sight sight
	found map[string]bool
	rules map[ruleView]view
}

type ruleView struct {
	rule cfg.Sym
	place
}

func newViewer(s *schema, by sight, found map[string]bool) *viewer {
	return &viewer{s, by, found, map[ruleView]view{}}
}

func (v *viewer) items(a *cfg.Alt, items []cfg.Expr, at place) (all view) {
	if len(items) == 1 {
		return v.expr(a, &items[0], at)
	}
	for i := range items {
		one := v.expr(a, &items[i], at)
		all.seen, all.unseen = all.seen+one.seen, append(all.unseen, one.unseen...)
	}
	return all
}

func (v *viewer) expr(a *cfg.Alt, e *cfg.Expr, at place) view {
	switch e.Op {
	case cfg.Ref:
		if v.IsTerminal(e.Sym) {
			return v.token(a, e, at)
		}
		return v.rule(e.Sym, at)
	case cfg.Field:
		if !at.sealed {
			at.field = v.Shapes.Field(e.Name)
		}
		return v.items(a, e.Items, at)
	case cfg.OneOf:
		options := make([]view, len(e.Items))
		for i := range e.Items {
			options[i] = v.expr(a, &e.Items[i], at)
		}
		return v.choice(options)
	case cfg.Opt, cfg.Many, cfg.Some:
		return v.optional(v.items(a, e.Items, at))
	case cfg.List, cfg.TrailingList:
		each := v.optional(v.expr(a, &e.Items[0], at))
		if !at.sealed {
			at.field = cfg.Unnamed
		}
		v.items(a, e.Items[1:], at)
		return each
	case cfg.Action:
		return view{seen: e.Name + " "}
	default:
		return v.items(a, e.Items, at)
	}
}

func (v *viewer) token(a *cfg.Alt, e *cfg.Expr, at place) view {
	entry := v.Symbols[a.Written().Rule].Name + ": " + v.Symbols[e.Sym].String()
	switch {
	case e.Sym == cfg.Error || v.sight.sees(a, e, at):
		return view{seen: strconv.Itoa(int(e.Sym)) + "@" + strconv.Itoa(int(at.field)) + " "}
	case v.isLiteral(e):
		return view{unseen: []string{entry}}
	case !v.mute[e.Sym]: // its text varies
		v.found[entry] = true
	}
	return view{}
}

func (v *viewer) rule(rule cfg.Sym, at place) view {
	key := ruleView{rule, at}
	if known, ok := v.rules[key]; ok {
		return known
	}
	name := strconv.Itoa(int(rule)) + "@" + strconv.Itoa(int(at.field)) + " "
	v.rules[key] = view{seen: name} // for where it holds itself
	var options []view
	for _, a := range v.alts[rule] {
		if v.sight.covers(a, at) {
			options = append(options, view{seen: v.describe(a.Kind) + " "})
		} else {
			options = append(options, v.items(a, a.Body, place{at.field, at.sealed || !v.inlined(a)}))
		}
	}
	all := v.choice(options)
	if all.seen != "" && !v.isGroup(rule) {
		all.seen = name // which keeps views short
	}
	v.rules[key] = all
	return all
}

// optional is the choice between some items and nothing.
func (v *viewer) optional(some view) view {
	for _, entry := range some.alone {
		v.found[entry] = true
	}
	return v.choice([]view{some, {}})
}

// choice notes the literals that tell apart options which look the same.
func (v *viewer) choice(options []view) view {
	alike := map[string][]view{}
	for _, o := range options {
		alike[o.seen] = append(alike[o.seen], o)
	}
	for _, same := range alike {
		for _, o := range same {
			for _, entry := range o.unseen {
				if !inAll(same, entry) {
					v.found[entry] = true
				}
			}
		}
	}
	var all view
	for _, o := range options {
		all.alone = append(all.alone, o.alone...)
		if o.seen == "" {
			all.alone = append(all.alone, o.unseen...)
		}
	}
	slices.Sort(all.alone)
	all.alone = slices.Compact(all.alone)
	if looks := strings.Join(slices.Sorted(maps.Keys(alike)), "|"); looks != "" {
		all.seen = "(" + looks + ")"
	}
	if len(options) > 0 {
		all.unseen = slices.DeleteFunc(slices.Clone(options[0].unseen), func(entry string) bool { return !inAll(options, entry) })
		slices.Sort(all.unseen)
		all.unseen = slices.Compact(all.unseen)
	}
	return all
}

func inAll(views []view, entry string) bool {
	return !slices.ContainsFunc(views, func(o view) bool { return !slices.Contains(o.unseen, entry) })
}
