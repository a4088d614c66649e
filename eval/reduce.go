package eval

import (
	"reflect"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A bound is a call with the slots of its argument at hand.
type bound struct {
	call
	argument
}

// finishNode gives the children of the last item their roles, and runs h, if there
// is one. Without an action the node stays, and passes on the values under it.
func (m *machine) finishNode(i index, h *handler) {
	first, n := m.first(i), &m.program.nodes[m.items[i].kind]
	if n.hasSole {
		m.promoteSole(i)
	}
	if h != nil {
		m.reduce(h, first, i)
		return
	}
	m.lastNode = i
	if n.marker != nil {
		m.open(i, n.opening, nil)
		m.lists = m.lists[:0]
	}
}

// promoteSole gives a value to a literal that is the whole of its parent.
func (m *machine) promoteSole(i index) {
	only := m.onlyChild(m.first(i), i)
	if only < 0 {
		return
	}
	if it := &m.items[only]; it.class == mute && m.sole[child{m.items[i].kind, cfg.Sym(it.kind)}] {
		it.class = token
		if m.program.restacks {
			at, _ := slices.BinarySearch(m.live, only)
			m.live = slices.Insert(m.live, at, only)
		}
	}
}

// reduce replaces item i and those under it, from first on, with what h makes of them.
func (m *machine) reduce(h *handler, first, i index) {
	c := m.bound(h)
	var filled bool
	switch it := &m.items[i]; {
	case m.err != nil:
	case it.class != node:
		if it.class == mute {
			it.class = token
		}
		filled = !it.lost() && m.fill(&c.argument, i, nil, i, i)
	case m.damaged && m.invented(i):
	default:
		filled = m.fillFrom(&c.argument, i, m.program.nodes[it.kind].opening, m.lastNode >= first)
	}
	class, id := m.call(h, c, i, filled)
	m.replace(first, i, class, id)
}

func (m *machine) bound(h *handler) *bound {
	c := &m.calls[h.id]
	if c.call == nil {
		c.call = h.newCall()
		c.argument = newArgument(h, c.call.argument())
	}
	return c
}

// call runs h for item i, if its argument is filled. What comes of it is a result,
// a hole if h could not run, or a gap if h has no result.
func (m *machine) call(h *handler, c *bound, i index, filled bool) (class, int32) {
	if !filled {
		c.value.SetZero()
		if h.out == nil {
			return gap, 0
		}
		return hole, 0
	}
	id, err := c.run(m.state)
	if err != nil {
		m.err = errorAt(m.position(i), err)
	}
	if h.out == nil {
		c.release(id)
		return gap, 0
	}
	return result, int32(id)
}

// drop turns an item into a gap.
func (b *binder) drop(it *item) {
	if it.class == result {
		b.calls[b.handlers[it.kind].id].release(resultID(it.ref))
	}
	it.class = gap
}

// act fires an action symbol. It copies the values that it takes from the top of
// the stack to the end of the tape, as if they were children of its own.
func (m *machine) act(id cfg.ActionID) {
	if m.program.nodes == nil || m.program.byKind[m.program.symbolKind(id)] == nil {
		return
	}
	k := m.program.symbolKind(id)
	h, first := m.program.byKind[k], index(len(m.items))
	taken := m.live[max(0, len(m.live)-len(h.layout.ordered.slots)):]
	m.live = m.live[:len(m.live)-len(taken)]
	for _, j := range taken {
		it := m.items[j]
		it.field, m.items[j].class = fieldID(cfg.NoField), gap
		m.items = append(m.items, it)
		if m.detailed {
			m.details = append(m.details, m.details[j])
		}
	}
	i := m.pushNode(k, first)
	it := &m.items[i]
	it.field, it.flags = fieldID(cfg.Unnamed), extra
	if len(taken) == 0 {
		it.start = m.lastStart
		if m.detailed {
			m.details[i].pos = m.last.pos
		}
	}
	c := m.bound(h)
	class, ref := m.call(h, c, i, m.err == nil && m.fill(&c.argument, i, nil, first, i-1))
	m.replace(first, i, class, ref)
	if class == gap || len(m.frames) == 0 {
		m.truncate(first)
		m.details = m.details[:min(len(m.details), int(first))]
	}
}

// finish sets dst to the value of the whole input, and reports whether it has one.
func (m *machine) finish(dst reflect.Value) bool {
	last := index(len(m.items) - 1)
	arg := argument{layout: m.program.result, value: dst, lenient: true}
	m.spread(arg.layout, 0, last)
	if m.err == nil && m.fill(&arg, last, nil, 0, last) {
		return true
	}
	dst.SetZero()
	return false
}
