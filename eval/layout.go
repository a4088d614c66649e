package eval

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A layout says where in a struct, or in any argument, each value goes.
//
// An argument deals its values out to tracks: one for each field of the grammar that
// it names, and one for the rest. A track fills its slots in order. The binder and the
// checker move along a track by the same steps, the one with real values and the
// other with all that the grammar allows.
type layout struct {
	slots   []*slot
	own     []*slot // filled from the node itself
	ends    []*slot // of a struct that is decoded: filled from the end of the node, and not in own
	byField []*slot // nil for an argument that needs its tracks

	// For an argument.
	program *program
	named   []track // of one slot each
	ordered track
	groups  map[cfg.Kind]*group // that are one value each
	terse   bool                // it has no room for the literals whose role is choice
}

// A group is a round of a loop, or the body of a Field, that fills a struct.
type group struct {
	opening
	layout *layout
	field  cfg.FieldID
}

// restores is the restorer of an argument. l may be nil.
func (l *layout) restores(f cfg.FieldID, rule cfg.Sym, _ cfg.Kind) bool {
	return l != nil && l.groups[cfg.Kind(rule)] != nil && l.groups[cfg.Kind(rule)].field == f
}

// addMember adds a slot of a struct that is decoded.
func (l *layout) addMember(s *slot) {
	l.slots = append(l.slots, s)
	switch s.own {
	case notOwn:
		last := &l.byField[s.fieldID]
		for *last != nil {
			last = &(*last).twin
		}
		*last = s
	case ownEnd:
		l.ends = append(l.ends, s)
	default:
		l.own = append(l.own, s)
	}
}

// indexFields sets byField for an argument, if a value's field alone says where it goes.
func (l *layout) indexFields() {
	p := l.program
	if p.signs || p.restacks || l.groups != nil || len(l.named) == 0 || len(l.ordered.slots) > 0 {
		return
	}
	byField := make([]*slot, len(p.Shapes.Fields))
	for _, t := range l.named {
		if t.slots[0].indirect {
			return
		}
		byField[t.field] = t.slots[0]
	}
	l.byField = byField
}

// slotOf returns the slot that takes a field, if there is one. l may be nil.
func (l *layout) slotOf(f fieldID) *slot {
	if l == nil || f <= fieldID(cfg.Unnamed) {
		return nil
	}
	for _, s := range l.slots {
		if s.fieldID == f {
			return s
		}
	}
	return nil
}

// A slot is a member of a struct, an element of an array, or all of an argument.
type slot struct {
	member
	fieldID fieldID   // that it takes, if any
	numeric bool      // it holds numbers
	textual bool      // it holds numbers, or anything else but bools that is made from text
	convert converter // for a label

	// In an argument.
	id      int
	element int   // of an array, or -1
	puts    []put // by source
	gathers bool  // it is a slice or a flag, and takes any number of values

	// In a struct that is decoded.
	target *target
	twin   *slot  // the next that takes the same field
	list   *shape // if it is a collection
	opens  []bool // by kind: such a node, if it is alone, is the whole collection
}

func newSlot(m member) *slot {
	t := element(m.typ)
	return &slot{member: m, element: -1, numeric: isNumeric(t), textual: converterOf(t) != nil && t.Kind() != reflect.Bool, convert: converterOf(m.typ)}
}

// within returns the slot's part of arg.
func (s *slot) within(arg reflect.Value) reflect.Value {
	if s.element >= 0 {
		return arg.Index(s.element)
	}
	return s.in(arg)
}

func (s *slot) describe() string {
	if s.index != nil {
		return "field " + s.name
	}
	return s.name
}

// A track is a series of slots.
type track struct {
	field cfg.FieldID
	slots []*slot
	fixed bool // its field can hold only one phrase
	least int  // the fewest values that a correct input gives it
}

// A cursor is a place on a track.
type cursor struct {
	slot   int
	values int  // so far, counted up to a few more than there are slots
	begun  bool // the slot has gathered a value
}

// advance finds the slot for the next value, and moves c on. If there is no put,
// the slot is one that the value does not fit, or nil if all are full.
func (t *track) advance(c *cursor, from sourceID) (*slot, *put) {
	const spare = 3
	var refused *slot
	for ; c.slot < len(t.slots); c.slot, c.begun = c.slot+1, false {
		s := t.slots[c.slot]
		if p := &s.puts[from]; p.how != impossible && (p.appends || !c.begun) {
			c.values, c.begun = min(c.values+1, len(t.slots)+spare), p.appends
			if !p.appends && p.how != asPresence {
				c.slot++
			}
			return s, p
		}
		refused = s
		if !s.gathers {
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
	whole, parts := &layout{program: p}, &layout{program: p}
	only := p.addSlot(whole, member{name: "the argument", typ: t}, nil)
	yielded := slices.ContainsFunc(only.puts, func(p put) bool { return p.how == asResult || p.how == asSameType })
	var err error
	switch {
	case t == positionType:
		only.own, whole.own = ownNode, whole.slots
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
	all, errs := members(t, func(f reflect.StructField) bool {
		return fields.find(f.Name) != nil || slices.Contains(p.types, f.Type)
	})
	if errs != nil {
		return errs[0]
	}
	for _, m := range all {
		c := fields.find(m.field)
		if c == nil && m.own == notOwn && (m.typ == positionType || m.implied() != ownNode) {
			m.own = m.implied()
		}
		switch s := p.addSlot(l, m, c); {
		case m.own == ownText || m.own == ownComments || m.join || pointee(m.typ) == nodeType:
			return fmt.Errorf("%s needs a tree, and actions can run without one; use a Decoder", s.describe())
		case m.own != notOwn:
			l.own = append(l.own, s)
			p.wantsEnds = p.wantsEnds || m.own == ownEnd
		case c != nil && l.route(c.field, true) >= 0:
			return fmt.Errorf("%s is the second to take Field(%q); remove one", s.describe(), c.name)
		case c != nil:
			s.fieldID = fieldID(c.field)
			l.named = append(l.named, track{field: c.field, slots: []*slot{s}, fixed: p.isFlag(c)})
		case m.tagged:
			return fmt.Errorf("%s: there is no Field(%q) here%s", s.describe(), m.field, m.suggest(fields.names()))
		default:
			l.ordered.slots = append(l.ordered.slots, s)
		}
	}
	return nil
}

// addSlot adds a slot for m, which takes the given field unless that is nil.
func (p *program) addSlot(l *layout, m member, field *content) *slot {
	m.flag = field != nil && element(m.typ).Kind() == reflect.Bool && p.isFlag(field)
	s := newSlot(m)
	s.id, s.puts = len(l.slots), make([]put, len(p.types))
	isSlice := m.typ.Kind() == reflect.Slice && s.convert == nil
	s.gathers = isSlice || m.flag
	for i := range s.puts {
		put := p.planPut(m.typ, sourceID(i), m.textOptions)
		if put.how == impossible && isSlice {
			put = p.planPut(m.typ.Elem(), sourceID(i), m.textOptions)
			put.appends = true
			if put.how == asSameType && m.typ.Name() != "" {
				put.how = asResult
			}
		}
		s.puts[i] = put
	}
	l.slots = append(l.slots, s)
	return s
}

// planPut says how to set a t from a value.
func (p *program) planPut(t reflect.Type, source sourceID, opts textOptions) put {
	from := p.types[source]
	for pointers := range maxPointers {
		text := textPut(t, opts)
		text.pointers = pointers
		switch {
		case source == groupNode && isRecord(t) && !p.yields(t):
			return put{how: asGroup, pointers: pointers}
		case from == t && pointers == 0:
			return put{how: asSameType}
		case from != nil && from.AssignableTo(t):
			return put{how: asResult, pointers: pointers}
		case source != groupNode && t == positionType:
			return put{how: asPosition, pointers: pointers}
		case source == tokenText && t == tokenType:
			return put{how: asToken, pointers: pointers}
		case source == tokenText && t.Kind() == reflect.Interface && t.NumMethod() == 0:
			return put{how: asText, pointers: pointers, textOptions: opts, convert: toAny, keeps: true}
		case source == tokenText && text.how != impossible:
			return text
		case t.Kind() != reflect.Pointer:
			return put{}
		}
		t = t.Elem()
	}
	return put{}
}

// yields reports whether some action makes a t, or a pointer to one.
func (p *program) yields(t reflect.Type) bool {
	return slices.ContainsFunc(p.types, func(from reflect.Type) bool { return from != nil && pointee(from).AssignableTo(t) })
}

// A misfit is a value with no place in an argument, or a slot with no value.
type misfit struct {
	slot    *slot // nil if there are too many values
	lacking bool
	kind    cfg.Kind // of the value's node
	from    sourceID
}

// explain says what is wrong on track t, and what to do.
func (p *program) explain(m misfit, t *track) string {
	if m.lacking {
		return fmt.Sprintf("there may be no value for %s; use a slice, or put what is optional in a Field and name it in a struct", m.slot.describe())
	}
	what := "the text of " + p.describeSource(m.kind)
	if m.from == groupNode {
		what = "the group " + p.describe(m.kind)
	} else if m.from != tokenText {
		what = fmt.Sprintf("the %s from %s", p.types[m.from], p.describeSource(m.kind))
	}
	switch {
	case m.slot == nil && t.field != cfg.NoField:
		return fmt.Sprintf("%s is full before %s; make it a slice", t.slots[0].describe(), what)
	case m.slot == nil:
		return fmt.Sprintf("there is no place left for %s; take more values, or Ignore it", what)
	case m.from == tokenText:
		return fmt.Sprintf("%s is a %s, and cannot take %s; give that token an action, or Ignore it", m.slot.describe(), m.slot.typ, what)
	}
	return fmt.Sprintf("%s is a %s, and cannot take %s; change one of the types", m.slot.describe(), m.slot.typ, what)
}

func (p *program) describeSource(k cfg.Kind) string {
	if int(k) >= len(p.Symbols) {
		return "an action symbol"
	}
	return p.describe(k)
}
