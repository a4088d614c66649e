package eval

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A layout says where in an argument each value goes.
//
// Values are dealt out to tracks: one for each field of the grammar that the
// argument names, and one for the rest. A track fills its slots in order. The
// machine and the checker move along a track by the same steps, the one with
// real values and the other with all that the grammar allows.
type layout struct {
	slots   []*slot // of all the tracks
	named   []track // of one slot each
	ordered track

	positions, labels []*slot // filled from the node itself
}

// A slot is a part of an argument, or all of it.
type slot struct {
	member
	id      int
	element int   // of an array, or -1
	puts    []put // by source
	gathers bool  // it is a slice, and takes values one by one
}

// in returns the slot's part of arg.
func (s *slot) in(arg reflect.Value) reflect.Value {
	switch {
	case s.element >= 0:
		return arg.Index(s.element)
	case s.index != nil:
		return arg.FieldByIndex(s.index)
	}
	return arg
}

// A put says how a value from one source gets into a slot.
type put struct {
	how      method
	appends  bool
	pointers int // to make on the way
	convert  converter
}

type method uint8

const (
	impossible method = iota
	assign
	convert
	asToken
	asPosition
)

// A track is a series of slots.
type track struct {
	field cfg.FieldID
	slots []*slot
	least int // the fewest values that a correct input gives it
}

// A cursor is a place on a track.
type cursor struct {
	slot   int
	values int  // so far, counted up to a few more than there are slots
	begun  bool // the slot has gathered a value
}

// advance finds the slot for the next value, and moves c on. If there is no put,
// the slot is one that the value does not fit, or nil if all are full.
func (t *track) advance(c *cursor, from source) (*slot, *put) {
	const spare = 3
	var refused *slot
	for ; c.slot < len(t.slots); c.slot, c.begun = c.slot+1, false {
		s := t.slots[c.slot]
		if p := &s.puts[from]; p.how != impossible && (p.appends || !c.begun) {
			if c.values, c.begun = min(c.values+1, len(t.slots)+spare), p.appends; !p.appends {
				c.slot++
			}
			return s, p
		}
		if refused = s; !s.gathers {
			break
		}
	}
	return refused, nil
}

// lacks returns a slot that still needs a value at c, if there is one.
func (t *track) lacks(c cursor) *slot {
	for _, s := range t.slots[c.slot:] {
		if !s.gathers && t.field == cfg.NoField {
			return s
		}
	}
	return nil
}

// route returns the index in named of the track for a value in field f,
// len(named) for the ordered track, or -1 if the value is dropped.
func (l *layout) route(f cfg.FieldID, mute bool) int {
	for i := range l.named {
		if l.named[i].field == f {
			return i
		}
	}
	if mute || len(l.ordered.slots) == 0 {
		return -1
	}
	return len(l.named)
}

func (l *layout) track(i int) *track {
	if i < len(l.named) {
		return &l.named[i]
	}
	return &l.ordered
}

// maxElements bounds an array that is an argument, to keep the check small.
const maxElements = 64

// layouts returns the ways to fill a t at a node with the given fields, best first.
// There are two if t is a struct or an array that some action yields: it may be
// one value, or be made of several.
func (p *program) layouts(t reflect.Type, fields contents) ([]*layout, error) {
	whole, parts := new(layout), new(layout)
	only := p.addSlot(whole, member{name: "the argument", typ: t}, nil)
	yielded := slices.ContainsFunc(only.puts, func(p put) bool { return p.how == assign })
	var err error
	switch {
	case t == positionType:
		whole.positions = whole.slots
		return []*layout{whole}, nil
	case t.Kind() == reflect.Array && converterOf(t) == nil:
		err = p.addElements(parts, t)
	case isRecord(t):
		err = p.addMembers(parts, t, fields)
	default:
		parts = nil
	}
	whole.ordered.slots = whole.slots
	switch {
	case parts == nil || yielded && (err != nil || len(parts.slots) == 0 && t.Size() > 0):
		return []*layout{whole}, nil
	case yielded && t.Size() > 0:
		return []*layout{whole, parts}, nil
	case err == nil && len(parts.slots) == 0 && t.Size() > 0:
		err = fmt.Errorf("%s has no exported fields, and no action yields one; export those that take values", t)
	}
	return []*layout{parts}, err
}

func (p *program) addElements(l *layout, t reflect.Type) error {
	if t.Len() > maxElements {
		return limit.Exceeded(maxElements, "elements in "+t.String(), "use a slice")
	}
	for i := range t.Len() {
		p.addSlot(l, member{name: fmt.Sprintf("element %d", i), typ: t.Elem()}, nil).element = i
	}
	l.ordered.slots = l.slots
	return nil
}

func (p *program) addMembers(l *layout, t reflect.Type, fields contents) error {
	all, err := members(t)
	for _, m := range all {
		m.name = "field " + m.name
		c := fields.find(m.field)
		switch s := p.addSlot(l, m, c); {
		case m.text || pointee(m.typ) == nodeType:
			return fmt.Errorf("%s needs a tree, and actions can run without one; use Decode", m.name)
		case m.label:
			l.labels = append(l.labels, s)
		case c != nil && l.route(c.field, true) >= 0:
			return fmt.Errorf("%s is the second to take Field(%q); remove one", m.name, c.name)
		case c != nil:
			l.named = append(l.named, track{field: c.field, slots: []*slot{s}})
		case m.tagged:
			return fmt.Errorf("%s: there is no Field(%q) here%s", m.name, m.field, suggest(m.field, fields.names()))
		case m.typ == positionType:
			l.positions = append(l.positions, s)
		default:
			l.ordered.slots = append(l.ordered.slots, s)
		}
	}
	return err
}

// addSlot adds a slot for m, which takes the given field unless that is nil.
func (p *program) addSlot(l *layout, m member, field *content) *slot {
	s := &slot{member: m, id: len(l.slots), element: -1, puts: make([]put, len(p.types))}
	s.gathers = m.typ.Kind() == reflect.Slice && converterOf(m.typ) == nil
	for i, from := range p.types {
		put := planPut(m.typ, from)
		if put.how == impossible && s.gathers {
			put = planPut(m.typ.Elem(), from)
			put.appends = true
		}
		switch {
		case put.how != convert:
		case field != nil && field.isFlag() && pointee(m.typ).Kind() == reflect.Bool:
			put.convert = toPresence
		case m.unquote:
			put.convert = unquoting(put.convert)
		}
		s.puts[i] = put
	}
	l.slots = append(l.slots, s)
	return s
}

// planPut says how to set a t from a value of the given type, or from text if that
// is nil.
func planPut(t, from reflect.Type) put {
	for pointers := range maxPointers {
		switch {
		case from != nil && from.AssignableTo(t):
			return put{how: assign, pointers: pointers}
		case t == positionType:
			return put{how: asPosition, pointers: pointers}
		case from == nil && t == tokenType:
			return put{how: asToken, pointers: pointers}
		case from == nil && t.Kind() == reflect.Interface && t.NumMethod() == 0:
			return put{how: convert, pointers: pointers, convert: toAny}
		case from == nil && converterOf(t) != nil:
			return put{how: convert, pointers: pointers, convert: converterOf(t)}
		case t.Kind() != reflect.Pointer:
			return put{}
		}
		t = t.Elem()
	}
	return put{}
}

func toAny(dst reflect.Value, s string) error {
	dst.Set(reflect.ValueOf(s))
	return nil
}

// A misfit is a value with no place in an argument, or a slot with no value.
type misfit struct {
	slot    *slot // nil if there are too many values
	lacking bool
	kind    cfg.Kind // of the value's node
	from    source
}

// explain says what is wrong on track t, and what to do.
func (p *program) explain(m misfit, t *track) string {
	if m.lacking {
		return fmt.Sprintf("there may be no value for %s; use a slice, or put what is optional in a Field and name it in a struct", m.slot.name)
	}
	what := "the text of " + p.describe(m.kind)
	if m.from != tokenText {
		what = fmt.Sprintf("the %s from %s", p.types[m.from], p.describeSource(m.kind))
	}
	switch {
	case m.slot == nil && t.field != cfg.NoField:
		return fmt.Sprintf("%s is full before %s; make it a slice", t.slots[0].name, what)
	case m.slot == nil:
		return fmt.Sprintf("there is no place left for %s; take more values, or Ignore it", what)
	case m.from == tokenText:
		return fmt.Sprintf("%s is a %s, and cannot take %s; give that token an action, or Ignore it", m.slot.name, m.slot.typ, what)
	}
	return fmt.Sprintf("%s is a %s, and cannot take %s; change one of the types", m.slot.name, m.slot.typ, what)
}

func (p *program) describeSource(k cfg.Kind) string {
	if k == cfg.NoKind {
		return "an action symbol"
	}
	return p.describe(k)
}
