package eval

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A role is what a literal means at one place in the grammar. Roles are bits, so
// that a set of them is one too.
type role uint8

const (
	plain   role = 1 << iota // only syntax
	choice                   // a value, like the "true" of a rule with no node: Value → number | "true"
	sign                     // a "+" or "-" that may vary, before a number
	divider                  // syntax of an inlined list, which the Field around the list does not name
)

func (s *schema) roleOf(e *cfg.Expr) role { return max(s.roles[e], plain) }

// findRoles fills roles, operands, sole, fillers and deciding.
func (s *schema) findRoles() {
	for _, a := range s.Alts {
		s.eachSole(a.Body, func(e *cfg.Expr) {
			if s.isGroup(a.Rule) {
				return
			}
			s.sole[child{a.Kind, e.Sym}] = true
			if s.inlined(a) || s.collapses(a) {
				s.roles[e] = choice
			}
		})
		s.findSigns(a.Body)
		for e := range cfg.Walk(a.Body) {
			s.findRolesIn(e)
		}
	}
	for _, alts := range s.making {
		s.findSignedOptions(bodiesOf(alts))
	}
	for _, alts := range s.alts {
		s.findDeciding(alts)
	}
}

func (s *schema) findRolesIn(e *cfg.Expr) {
	switch e.Op {
	case cfg.OneOf:
		s.findSignedOptions(slices.Collect(slices.Chunk(e.Items, 1)))
	case cfg.Seq, cfg.Opt:
		s.findSigns(e.Items)
	case cfg.Many, cfg.Some, cfg.List, cfg.TrailingList:
		if e.Items[0].Op != cfg.OneOf {
			return
		}
		s.eachSole(e.Items[:1], func(e *cfg.Expr) {
			if text.IsWord(s.Symbols[e.Sym].Name) { // not the ";" of Many(OneOf("Stmt", ";"))
				s.roles[e] = choice
			} else {
				s.fillers[cfg.Kind(e.Sym)] = true
			}
		})
	default:
	}
}

// findDividers keeps the literals of an inlined list from an argument that takes the
// list by its Field. A decoder has no need of this, since it restores the list's node.
func (s *schema) findDividers() {
	for _, a := range s.Alts {
		if refs, _ := s.references(a.Body); len(refs) > 0 && !s.isGroup(a.Rule) && s.inlined(a) && s.isList(a.Rule) {
			s.markDividers(a.Body)
		}
	}
}

func (s *schema) markDividers(items []cfg.Expr) {
	for i := range items {
		switch e := &items[i]; {
		case s.isLiteral(e) && s.roleOf(e) == plain:
			s.roles[e] = divider
		case e.Op == cfg.Ref && s.isGroup(e.Sym):
			s.markDividers(s.making[e.Sym][0].Body)
		case e.Op != cfg.Field:
			s.markDividers(e.Items)
		}
	}
}

// eachSole visits the literals that are the whole of items.
func (s *schema) eachSole(items []cfg.Expr, visit func(*cfg.Expr)) {
	var only *cfg.Expr
	for i := range items {
		if items[i].Op == cfg.Action {
			continue
		}
		if only != nil {
			return
		}
		only = &items[i]
	}
	switch {
	case only == nil || only.Op.IsLoop():
	case s.isLiteral(only):
		visit(only)
	case only.Op == cfg.Ref && s.isGroup(only.Sym):
		s.eachSole(s.making[only.Sym][0].Body, visit)
	case only.Op == cfg.OneOf:
		for i := range only.Items {
			s.eachSole(only.Items[i:i+1], visit)
		}
	default:
		s.eachSole(only.Items, visit)
	}
}

// findSigns finds the signs in a sequence. One that cannot be left out is a sign
// only at the start; further on it is an operator.
func (s *schema) findSigns(items []cfg.Expr) {
	for i := 0; i+1 < len(items); i++ {
		if items[i].Op == cfg.Ref || items[i].Op.IsLoop() {
			continue
		}
		options, _ := s.phrases(&items[i], nil)
		other := slices.ContainsFunc(options, func(p string) bool { return p != "" && p != " +" && p != " -" })
		if len(options) > 1 && !other && (i == 0 || options[0] == "") {
			s.markSigns(items[i:i+1], items[i+1:i+2])
		}
	}
}

func (s *schema) markSigns(items, operand []cfg.Expr) {
	for e := range cfg.Walk(items) {
		if s.isLiteral(e) {
			s.roles[e], s.operands[e] = sign, operand
		}
	}
}

// findSignedOptions finds the sign in a choice such as "-" number | number.
func (s *schema) findSignedOptions(options [][]cfg.Expr) {
	for _, body := range options {
		if len(body) == 1 && body[0].Op == cfg.Seq {
			body = body[0].Items
		}
		if len(body) != 2 || !s.isLiteral(&body[0]) || !isSign(s.Symbols[body[0].Sym].Name) {
			continue
		}
		number := s.signature(body[1:])
		if slices.ContainsFunc(options, func(other []cfg.Expr) bool { return s.signature(other) == number }) {
			s.markSigns(body[:1], body[1:])
		}
	}
}

func isSign(name string) bool { return name == "+" || name == "-" }

// findDeciding finds the literals by which alone two alternatives of different
// kinds differ. If recovery inserts one, it has guessed the label.
func (s *schema) findDeciding(alts []*cfg.Alt) {
	if !slices.ContainsFunc(alts, func(a *cfg.Alt) bool { return a.Label != "" }) {
		return
	}
	alike := map[[2]string][]child{}
	for _, a := range alts {
		for i := range a.Body {
			s.eachSole(a.Body[i:i+1], func(e *cfg.Expr) {
				around := [2]string{s.signature(a.Body[:i]), s.signature(a.Body[i+1:])}
				alike[around] = append(alike[around], child{a.Kind, e.Sym})
			})
		}
	}
	for _, list := range alike {
		if slices.ContainsFunc(list, func(c child) bool { return c.parent != list[0].parent }) {
			for _, c := range list {
				s.deciding[c] = true
			}
		}
	}
}

// signature returns a string that is equal for items that differ only in their
// fields and action symbols.
func (s *schema) signature(items []cfg.Expr) string {
	var b strings.Builder
	for _, e := range items {
		switch {
		case e.Op == cfg.Ref && s.isGroup(e.Sym):
			b.WriteString(s.signature(s.making[e.Sym][0].Body))
		case e.Op == cfg.Ref:
			b.WriteString(strconv.Itoa(int(e.Sym)) + " ")
		case e.Op == cfg.Field, e.Op == cfg.Seq, e.Op == cfg.Action:
			b.WriteString(s.signature(e.Items))
		default:
			b.WriteString(e.Op.String() + "(" + s.signature(e.Items) + ")")
		}
	}
	return b.String()
}

// A marker gives their roles to the children of one kind of node.
type marker struct {
	roles       []role   // by terminal, if each has one role
	pattern     *pattern // otherwise
	signs       bool     // some role is that of a sign
	onlyChoices bool     // so roles do not matter to what takes values only by field
}

// markerOf returns nil if all the literals under a kind of node are plain.
func (s *schema) markerOf(k cfg.Kind) (*marker, error) {
	if m, ok := s.markers[k]; ok {
		return m, nil
	}
	roles, all, mixed := make([]role, s.Terminals), role(0), false
	fields, _ := s.contentsOf(s.making[k], restoreNone)
	for _, c := range fields {
		for t, r := range c.roles {
			if r&divider != 0 && c.field <= cfg.Unnamed {
				r = r&^divider | plain
			}
			if s.mute[t] {
				roles[t] |= r
				all |= r
				mixed = mixed || roles[t]&(roles[t]-1) != 0
			}
		}
	}
	var m *marker
	var err error
	if all&^plain != 0 {
		m = &marker{roles: roles, signs: all&sign != 0, onlyChoices: all&^plain == choice}
	}
	if mixed {
		m.pattern, err = s.patternOf(k, restoreNone)
	}
	if err == nil {
		s.markers[k] = m
	}
	return m, err
}

// An opening says how to list the children of one kind of node.
type opening struct {
	pattern *pattern // if some are restored, or roles depend on the place
	marker  *marker
}

func (s *schema) openingOf(k cfg.Kind, restore restorer) (o opening, fields contents, err error) {
	fields, restores := s.contentsOf(s.making[k], restore)
	o.marker, err = s.markerOf(k)
	switch {
	case err != nil:
	case restores:
		o.pattern, err = s.patternOf(k, restore)
	case o.marker != nil:
		o.pattern = o.marker.pattern
	}
	return o, fields, err
}

// open returns the children of i, on top of b.lists, with their roles. l, which may
// be nil, is what will take them.
func (b *binder) open(i index, o opening, l *layout) []index {
	base, signs := len(b.lists), o.marker != nil && o.marker.signs
	i = b.unfold(i, signs) // a sign may belong to a token far below
	b.lists = b.appendChildren(b.lists, i)
	children := b.lists[base:]
	switch {
	case o.pattern != nil:
		children = b.restore(o.pattern, children)
	case o.marker != nil:
		for _, c := range children {
			if it := &b.items[c]; it.class == mute {
				it.cast(o.marker.roles[it.kind])
			}
		}
	}
	if signs {
		b.attachSigns(l, children)
	}
	return children
}

func (it *item) cast(r role) {
	switch {
	case it.class != mute:
	case r&choice != 0:
		it.class = chosen
	case r&sign != 0:
		it.flags |= isSignFlag
	case r&divider != 0:
		it.field, it.flags = fieldID(cfg.Unnamed), it.flags|renamed
	}
}

// attachSigns gives each sign among some siblings to the value after it, unless l
// has a place for the sign itself.
func (b *binder) attachSigns(l *layout, children []index) {
	for n := 0; n+1 < len(children); n++ {
		it, next := &b.items[children[n]], children[n+1]
		if it.class != mute || it.flags&(isSignFlag|missing) != isSignFlag {
			continue
		}
		if s := l.slotOf(it.field); s != nil && (it.field != b.items[next].field || !b.takesSigned(s, next)) {
			continue
		}
		it.class = gap
		if b.Symbols[it.kind].Name == "-" {
			b.negate(next)
		}
	}
}

// takesSigned reports whether s takes an item and the sign before it as one value. A
// slice of strings has room for both, so there the item must look like a number.
func (b *binder) takesSigned(s *slot, i index) bool {
	return s.numeric || s.takesOneText() || s.textual && startsNumber(b.text(i))
}

func (s *slot) takesOneText() bool {
	return s.textual && (s.convert != nil || s.typ.Kind() == reflect.Pointer)
}

// negate puts a minus before an item, and before the value in it if it has only one.
func (b *binder) negate(i index) {
	only := i
	first, last := b.extent(i)
	for j := first; j <= last; j++ {
		switch {
		case b.items[j].class < chosen:
		case only != i:
			return
		default:
			only = j
		}
	}
	b.items[i].flags ^= negative
	if only != i {
		b.items[only].flags ^= negative
	}
}

// setMissing marks a token as one that recovery inserted.
func (b *binder) setMissing(it *item) {
	it.flags |= missing
	b.damaged = true
	if it.class == token {
		it.class = hole
	}
}

// invented reports whether a node is recovery's guess: the input has none of its
// tokens, or lacks the one that decides its label.
func (b *binder) invented(i index) bool {
	parent := &b.items[i]
	for c := i - 1; c >= b.first(i); c = b.first(c) - 1 {
		switch it := &b.items[c]; {
		case !parent.hasText() && it.lost():
			return true
		case it.flags&missing != 0 && b.deciding[child{parent.kind, cfg.Sym(it.kind)}]:
			return true
		}
	}
	return false
}

// lost reports whether an item stands for something that the input lacks.
func (it *item) lost() bool { return it.class == hole || it.flags&missing != 0 }

// assess makes a hole of a node that is invented, or that only wraps a hole.
func (b *binder) assess(i index) {
	it := &b.items[i]
	wraps := it.below > 0 && b.first(i-1) == b.first(i) && b.Shapes.Kinds[it.kind].Label == ""
	if wraps && b.items[i-1].class == hole || b.invented(i) {
		it.class = hole
	}
}
