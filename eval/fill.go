package eval

import (
	"fmt"
	"reflect"

	"github.com/gram/gram/internal/grammar/cfg"
)

// This file binds from the bottom up, where the values are made already and an
// argument takes them by field or in order.

// An argument is a value that is being filled by a layout.
type argument struct {
	handler *handler // nil for the result of the whole input
	layout  *layout
	value   reflect.Value
	parts   []part // by slot, if value is used again
	lenient bool   // a fault leaves only its own place zero
}

// A part is where a slot lies in an argument.
type part struct {
	value   reflect.Value
	pointer any // to value
}

func newArgument(h *handler, v reflect.Value) argument {
	a := argument{handler: h, layout: h.layout, value: v, parts: make([]part, len(h.layout.slots))}
	for i, s := range h.layout.slots {
		if !s.indirect {
			dst := s.within(v)
			a.parts[i] = part{dst, dst.Addr().Interface()}
		}
	}
	return a
}

func (a *argument) part(s *slot) part {
	if a.parts != nil && !s.indirect {
		return a.parts[s.id]
	}
	return part{value: s.within(a.value)}
}

// fillFrom fills a from the children of a node. nested is set if some may be nodes.
func (b *binder) fillFrom(a *argument, i index, o opening, nested bool) bool {
	base := len(b.lists)
	var children []index
	if o.marker != nil || o.pattern != nil {
		children = b.open(i, o, a.layout)
	}
	first, last := b.extent(i)
	if last == i {
		last--
	}
	if nested {
		b.spread(a.layout, first, last)
	}
	if a.layout.groups == nil {
		children = nil
	}
	filled := b.fill(a, i, children, first, last)
	b.lists = b.lists[:base]
	return filled
}

// spread gives the values under each node among some siblings the field of that
// node. The other items under it count no more.
func (b *binder) spread(l *layout, first, last index) {
	for c := last; c >= first; c = b.first(c) - 1 {
		parent := &b.items[c]
		if parent.class != node {
			continue
		}
		for j := b.first(c); j < c; j++ {
			it := &b.items[j]
			it.field = parent.field
			if it.class == mute || it.class == chosen && l.terse {
				it.class = gap
			}
		}
		if s := l.slotOf(parent.field); s != nil && s.flag && parent.hasText() {
			parent.class = token
		}
	}
}

// fill deals out the values from first to last to the slots of an argument, for item
// i. If there are groups, children lists the same values with their nodes restored.
// It returns false if a value is wanting because of an error.
func (b *binder) fill(a *argument, i index, children []index, first, last index) bool {
	l, base := a.layout, len(b.cursors)
	if l.byField != nil && !b.damaged {
		return b.dealByField(a, first, last) && b.fillOwn(a, i)
	}
	for range len(l.named) + 1 {
		b.cursors = append(b.cursors, cursor{})
	}
	cursors, filled := b.cursors[base:], true
	if children == nil {
		filled = b.deal(a, cursors, first, last)
	}
	for _, c := range children {
		from := c
		if b.items[c].class != restored {
			from = b.first(c)
		}
		filled = b.deal(a, cursors, from, c) && filled
	}
	b.cursors = b.cursors[:base]
	if !filled {
		return false
	}
	if s := l.ordered.lacks(cursors[len(l.named)]); s != nil {
		return b.refuse(a, &l.ordered, misfit{slot: s, lacking: true}, i)
	}
	for n := 0; b.damaged && n < len(cursors); n++ {
		if cursors[n].values < l.track(n).least {
			return false
		}
	}
	return b.fillOwn(a, i)
}

func (b *binder) fillOwn(a *argument, i index) bool {
	filled := true
	for _, s := range a.layout.own {
		filled = b.own(a.part(s).value, s, i) && filled
	}
	return filled
}

// dealByField is deal for correct input and a layout that takes values only by field.
// The check has shown that they fit, so it needs no cursors.
func (b *binder) dealByField(a *argument, first, last index) bool {
	byField, items, filled := a.layout.byField, b.items[first:last+1], true
	var begun uint64 // by slot
	for n := range items {
		it := &items[n]
		s := byField[it.field]
		if s == nil || it.class < mute {
			continue
		}
		p, room := &s.puts[b.sourceOf(it)], 1
		if bit := uint64(1) << (s.id % 64); p.appends && begun&bit == 0 {
			room, begun = b.countLike(first+index(n), last), begun|bit
		}
		switch to := &a.parts[s.id]; {
		case p.how == asSameType:
			b.calls[b.handlers[it.kind].id].move(resultID(it.ref), to.pointer, room)
			it.class = gap
		case p.how == asText && !p.appends:
			filled = b.scalar(to.value, p, s, first+index(n)) && filled
		default:
			filled = b.place(a, s, p, first+index(n), room) && filled
		}
	}
	b.damaged = b.damaged || !filled
	return filled
}

// deal moves the values from first to last along their tracks.
func (b *binder) deal(a *argument, cursors []cursor, first, last index) bool {
	l, filled := a.layout, true
	for j := first; j <= last; j++ {
		it := &b.items[j]
		if it.class < restored || it.class == mute && it.field <= fieldID(cfg.Unnamed) {
			continue
		}
		n := l.route(cfg.FieldID(it.field), it.class == mute || it.class == chosen && l.terse)
		if n < 0 {
			continue
		}
		t, c := l.track(n), &cursors[n]
		if it.lost() {
			if it.class != hole && t.fixed { // it says nothing, so it is not missed
				c.values = t.least
			} else if c.slot < len(t.slots) && !t.slots[c.slot].gathers {
				return false
			}
			continue
		}
		from, begun := b.sourceOf(it), c.begun
		s, p := t.advance(c, from)
		if p == nil {
			return b.refuse(a, t, misfit{slot: s, kind: it.kind, from: from}, j)
		}
		room := 1
		if p.appends && !begun {
			room = b.countLike(j, last)
		}
		if p.how == asSameType && a.parts != nil && !s.indirect && it.flags&negative == 0 { // the usual case, with no reflection
			b.calls[b.handlers[it.kind].id].move(resultID(it.ref), a.parts[s.id].pointer, room)
			it.class = gap
		} else if !b.place(a, s, p, j, room) {
			filled = filled && a.lenient
		}
	}
	return filled
}

func (b *binder) sourceOf(it *item) sourceID {
	switch it.class {
	case result:
		return b.handlers[it.kind].yields
	case restored:
		return groupNode
	default:
		return tokenText
	}
}

// countLike counts the items from first to last that are of the class and field of the first.
func (b *binder) countLike(first, last index) (n int) {
	items := b.items[first : last+1]
	for j := range items {
		if it := &items[j]; it.class == items[0].class && it.field == items[0].field {
			n++
		}
	}
	return n
}

// place puts item i in a slot. If that is a slice, it will take about room more.
func (b *binder) place(a *argument, s *slot, p *put, i index, room int) bool {
	it, to := &b.items[i], a.part(s)
	var c call
	if it.class == result {
		c = b.calls[b.handlers[it.kind].id].call
		if it.flags&negative != 0 && !b.negateResult(c, s, i) {
			return false
		}
	}
	dst := to.value
	if p.appends {
		dst = extend(dst, room)
	}
	switch p.how {
	case asResult, asSameType:
		p.through(dst).Set(c.result(resultID(it.ref)))
	case asGroup:
		return b.group(a, s, p, p.through(dst), i)
	default:
		if !b.store(dst, p, s, i) {
			b.damaged = true
			return false
		}
	}
	return true
}

func (b *binder) negateResult(c call, s *slot, i index) bool {
	err := negate(c.result(resultID(b.items[i].ref)))
	if err != nil {
		b.report(i, s, err)
		b.damaged = true
	}
	return err == nil
}

// group fills dst from one round of a loop. If that is spoiled, a slice does without it.
func (b *binder) group(outer *argument, s *slot, p *put, dst reflect.Value, i index) bool {
	g := outer.layout.groups[b.items[i].kind]
	inner := argument{handler: outer.handler, layout: g.layout, value: dst, lenient: outer.lenient}
	if b.fillFrom(&inner, i, g.opening, true) {
		return true
	}
	if p.appends {
		slice := outer.part(s).value
		slice.Index(slice.Len() - 1).SetZero()
		slice.SetLen(slice.Len() - 1)
	}
	return p.appends && b.err == nil
}

// refuse reports a misfit that the check could not rule out. After a syntax error
// misfits are to be expected, and are not worth a second message.
func (b *binder) refuse(a *argument, t *track, bad misfit, i index) bool {
	if b.damaged || b.err != nil {
		return false
	}
	what, why := "the result type", a.layout.program.explain(bad, t)
	if h := a.handler; h != nil {
		what = fmt.Sprintf("the action for %q (%s)", h.key, h.origin)
	}
	if bad.lacking {
		why = "there is no value for " + bad.slot.describe()
	}
	b.err = &Error{b.position(i), fmt.Errorf("%s does not fit here: %s", what, why)}
	return false
}
