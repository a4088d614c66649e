package eval

import (
	"fmt"
	"reflect"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
)

func (l *layout) slotsIn(arg reflect.Value) []reflect.Value {
	slots := make([]reflect.Value, len(l.slots))
	for i, s := range l.slots {
		slots[i] = s.in(arg)
	}
	return slots
}

// fill deals out the values of a node of kind k to the slots of h's argument. It
// returns false if one is wanting because of a syntax error, or if it sets m.err.
func (m *machine) fill(h *handler, slots []reflect.Value, values []value, k cfg.Kind, start place) bool {
	l := h.layout
	m.cursors = append(m.cursors[:0], make([]cursor, len(l.named)+1)...)
	for i := range values {
		v := &values[i]
		n := l.route(v.field, v.class == mute)
		if n < 0 || v.class == gap {
			continue
		}
		t, c := l.track(n), &m.cursors[n]
		if v.class == hole {
			if c.slot < len(t.slots) && !t.slots[c.slot].gathers {
				return false
			}
			continue
		}
		from := m.sourceOf(v)
		s, p := t.advance(c, from)
		if p == nil {
			return m.refuse(h, t, misfit{slot: s, kind: v.kind, from: from}, v.start)
		}
		if err := m.store(slots[s.id], p, v); err != nil {
			return m.fail(s, v.start, err)
		}
	}
	for n, c := range m.cursors {
		t := l.track(n)
		if s := t.lacks(c); s != nil {
			return m.refuse(h, t, misfit{slot: s, lacking: true}, start)
		}
		if m.damaged && c.values < t.least {
			return false
		}
	}
	return m.fillFromNode(l, slots, k, start)
}

func (m *machine) fillFromNode(l *layout, slots []reflect.Value, k cfg.Kind, start place) bool {
	for _, s := range l.positions {
		set(slots[s.id], m.position(start))
	}
	for _, s := range l.labels {
		if k != cfg.NoKind && m.Shapes.Kinds[k].Label != "" {
			if err := converterOf(s.typ)(slots[s.id], m.Shapes.Kinds[k].Label); err != nil {
				return m.fail(s, start, err)
			}
		}
	}
	return true
}

func (m *machine) sourceOf(v *value) source {
	if v.class == result {
		return m.handlers[v.handler].yields
	}
	return tokenText
}

// store puts v in dst.
func (m *machine) store(dst reflect.Value, p *put, v *value) error {
	if p.appends {
		dst = extend(dst)
	}
	for range p.pointers {
		dst = follow(dst)
	}
	switch p.how {
	case assign:
		dst.Set(m.calls[v.handler].result(v.result))
	case asPosition:
		set(dst, m.position(v.start))
	case asToken:
		set(dst, gram.Token{Kind: public.Symbol(m.Symbols[v.kind]), Text: m.textOf(v), Pos: m.position(v.start), End: v.end})
	default:
		if err := checkUTF8(dst, v.text); err != nil {
			return err
		}
		if k := dst.Kind(); k == reflect.String || k == reflect.Interface {
			return p.convert(dst, m.textOf(v))
		}
		return p.convert(dst, v.text) // nothing keeps it
	}
	return nil
}

// extend adds an element to a slice, and returns it.
func extend(slice reflect.Value) reflect.Value {
	n := slice.Len()
	if n == slice.Cap() {
		slice.Grow(4) // short lists take one allocation
	}
	slice.SetLen(n + 1)
	return slice.Index(n)
}

// set is dst.Set without the allocation.
func set[T any](dst reflect.Value, v T) {
	p, _ := reflect.TypeAssert[*T](dst.Addr())
	*p = v
}

func (m *machine) fail(s *slot, at place, err error) bool {
	if s.index != nil {
		err = fmt.Errorf("%s: %w", s.name, err)
	}
	m.err = errorAt(m.position(at), err)
	return false
}

// refuse reports a misfit that the check could not rule out. After a syntax error
// misfits are to be expected, and are not worth a second message.
func (m *machine) refuse(h *handler, t *track, bad misfit, at place) bool {
	if m.damaged {
		return false
	}
	what, why := "the result type", m.explain(bad, t)
	if h.in != nil {
		what = fmt.Sprintf("the action for %q (%s)", h.key, h.origin)
	}
	if bad.lacking {
		why = "there is no value for " + bad.slot.name
	}
	m.err = &Error{m.position(at), fmt.Errorf("%s does not fit here: %s", what, why)}
	return false
}
