package eval

import (
	"errors"
	"reflect"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// A machine is the [move.Sink] that runs a program. A tree is replayed into the
// same machine, so the two ways to evaluate cannot drift apart.
type machine struct {
	*program
	stack
	calls []bound // by handler

	cursors []cursor
	taken   []value
	counts  map[sort]int

	evaluation
}

// An evaluation is the part of a machine that starts afresh for each input.
type evaluation struct {
	state    any
	in       *input
	tree     *flat.Tree // being replayed, if any
	borrowed bool       // the text of tokens lies in a reader's buffers
	ownAt    int        // the offset at which to copy it next

	last     place // of the last token that has text
	lastText string
	lastEnd  int
	aside    frame // the start of the skipped tokens

	damaged  bool // recovery has given up on something
	gaveUp   bool // and no node has been built since
	accepted bool
	err      error
}

// A bound is a call with the slots of its argument at hand.
type bound struct {
	call
	arg   reflect.Value
	slots []reflect.Value
}

func (p *program) newMachine(state any) *machine {
	m, ok := p.machines.Get().(*machine)
	if !ok {
		m = &machine{program: p, calls: make([]bound, len(p.handlers))}
	}
	m.state, m.sweepAt = state, minSweep
	return m
}

// retire keeps m for another evaluation, unless it has grown large.
func (m *machine) retire() {
	const large = 4 * minSweep
	if cap(m.values) > large || cap(m.frames) > large {
		return
	}
	for i := range m.values {
		m.drop(&m.values[i])
	}
	clear(m.taken[:cap(m.taken)])
	m.stack, m.evaluation = stack{frames: m.frames[:0], values: m.values[:0], marks: m.marks[:0]}, evaluation{}
	m.machines.Put(m)
}

var errOtherGrammar = errors.New("eval: the input is parsed by another grammar than that of the actions; make both from the same *gram.Grammar, or a transform of it")

func (m *machine) begin(written *cfg.Grammar, filename string) error {
	if written != m.Grammar {
		return errOtherGrammar
	}
	m.last = place{Position: text.Position{Filename: filename, Line: 1, Column: 1}}
	return nil
}

// Accept implements [move.Bound].
func (m *machine) Accept(start cfg.Sym) {
	if m.gaveUp {
		op := m.opFor(cfg.Kind(start), 1) // the root always has its node
		m.Build(&op)
	}
	if m.accepted = true; m.err == nil {
		m.err = m.unfit[start]
	}
}

// opFor returns the operation that makes a node of kind k.
func (m *machine) opFor(k cfg.Kind, children int) cfg.Op {
	op := cfg.Op{Pop: children, Kind: k}
	if shape := m.Shapes.Kinds[k]; shape.Label == "" {
		if op.Collapse = shape.Symbol.Collapse; shape.Symbol.Inline {
			op.Kind = cfg.NoKind
		}
	}
	return op
}

// Err implements [move.Sink].
func (m *machine) Err() error { return m.err }

func (m *machine) Shift(t *lexeme) {
	const window = 64 << 10
	if m.borrowed && t.End >= m.ownAt {
		m.own()
		m.ownAt = t.End + window
	}
	m.shift(t, place{Position: t.Pos})
}

func (m *machine) shift(t *lexeme, start place) {
	if len(m.values) >= m.sweepAt {
		m.sweep()
	}
	h := m.byKind[t.Kind]
	if m.push(start, m.pass(t, start)); h == nil && !t.missing && !m.mayTake(t.Kind) {
		return
	}
	v := value{class: token, kind: cfg.Kind(t.Kind), start: start, text: t.Text, end: t.End}
	if t.missing {
		v.start, v.text, v.end = m.afterLast(), m.Symbols[t.Kind].Name, m.lastEnd
	}
	switch {
	case t.missing && !m.mute[t.Kind]:
		v.class, m.damaged = hole, true
	case h == nil && m.mute[t.Kind]:
		v.class, m.marks = mute, append(m.marks, len(m.values))
	}
	if m.values = append(m.values, v); h != nil {
		m.reduce(h, v.kind, v.start)
	}
}

// mayTake reports whether anything could take the text of t. The check has not seen
// what action symbols take, nor the result of evaluating a part of a tree.
func (m *machine) mayTake(t cfg.Sym) bool {
	return m.wanted[t] || (m.restacks || m.tree != nil) && !m.neverSole[t]
}

// pass notes t as the last token, and reports whether it has text.
func (m *machine) pass(t *lexeme, start place) bool {
	if t.missing || t.End <= t.Pos.Offset {
		return false
	}
	m.last, m.lastText, m.lastEnd = start, t.Text, t.End
	return true
}

func (m *machine) Build(op *cfg.Op) {
	if op.Kind == cfg.NoKind || m.byKind[op.Kind] != nil { // else nothing would see the fields
		m.name(op.Fields)
	}
	f := m.join(op.Pop)
	if op.Kind == cfg.NoKind {
		return
	}
	if op.Collapse && f.children == 1 {
		m.unname(true)
		return
	}
	if f.children == 1 && f.marks < len(m.marks) && m.marks[f.marks] < len(m.values) {
		if v := &m.values[m.marks[f.marks]]; v.class == mute && m.sole[child{op.Kind, cfg.Sym(v.kind)}] {
			v.class = token
		}
	}
	f.children, m.gaveUp = 1, false
	if h := m.byKind[op.Kind]; h != nil {
		m.reduce(h, op.Kind, m.startOf(*f))
	} else {
		m.unname(false)
	}
}

// reduce replaces the values of the top frame with what h makes of them.
func (m *machine) reduce(h *handler, k cfg.Kind, start place) {
	v := m.apply(h, m.values[m.top().values:], k, start)
	if m.empty(); v.class != gap {
		m.values = append(m.values, v)
	}
}

func (m *machine) Act(id cfg.ActionID) {
	h := m.bySymbol[id]
	if h == nil {
		return
	}
	// Take the values from the top down, and leave gaps.
	wanted := len(h.layout.ordered.slots)
	m.taken = append(m.taken[:0], make([]value, wanted)...)
	start := m.last
	for i := len(m.values) - 1; i >= 0 && wanted > 0; i-- {
		if v := &m.values[i]; v.class != gap && v.class != mute {
			wanted--
			m.taken[wanted], start, *v = *v, v.start, value{}
		}
	}
	v := m.apply(h, m.taken, cfg.NoKind, start)
	for i := range m.taken {
		m.drop(&m.taken[i])
	}
	if len(m.frames) == 0 {
		m.drop(&v)
		return
	}
	if m.trim(); v.class != gap {
		v.field, m.marks = cfg.Unnamed, append(m.marks, len(m.values))
		m.values = append(m.values, v)
	}
}

// apply runs h on some values. It returns the result, a hole if h could not run,
// or a gap if h has no result.
func (m *machine) apply(h *handler, values []value, k cfg.Kind, start place) value {
	c := &m.calls[h.id]
	if c.call == nil {
		c.call = h.newCall()
		c.arg = c.argument()
		c.slots = h.layout.slotsIn(c.arg)
	}
	v := value{class: hole, kind: k, start: start, handler: h.id}
	if m.err == nil && m.fill(h, c.slots, values, k, start) {
		var err error
		if v.result, err = c.run(m.state); err != nil {
			m.err = errorAt(m.position(start), err)
		}
		v.class = result
	} else {
		c.arg.SetZero()
	}
	if h.out == nil {
		m.drop(&v)
	}
	return v
}

func (m *machine) skip(t *lexeme) {
	if start := (place{Position: t.Pos}); m.pass(t, start) && !m.aside.placed {
		m.aside = frame{placed: true, start: start}
	}
}

// Recover implements [move.Sink]. An error node is a hole, unless it stands between
// two children. Then it is nothing at all.
func (m *machine) Recover(pop, push int) {
	aside := m.aside
	m.aside = frame{}
	if push == 0 {
		if len(m.frames) > 0 && !m.top().placed {
			m.top().placed, m.top().start = aside.placed, aside.start
		}
		return
	}
	all := *m.join(pop)
	if m.empty(); !all.placed {
		all = aside
	}
	m.frames = m.frames[:len(m.frames)-1]
	for range push - 1 {
		m.join(0)
	}
	m.push(all.start, all.placed)
	m.values = append(m.values, value{class: hole, kind: cfg.Kind(cfg.Error)})
	m.damaged, m.gaveUp = true, true
}

// finish sets dst to the value of the whole input, and reports whether it has one.
func (m *machine) finish(dst reflect.Value) bool {
	h := &handler{layout: m.result}
	if m.err == nil && m.fill(h, h.layout.slotsIn(dst), m.values, cfg.NoKind, m.startOf(m.frames[0])) {
		return true
	}
	dst.SetZero()
	return false
}

// startOf returns the first token of f or, if it has none, the end of the one before.
func (m *machine) startOf(f frame) place {
	if f.placed {
		return f.start
	}
	return m.afterLast()
}

func (m *machine) afterLast() place {
	if m.lastText == "" {
		return m.last
	}
	var c text.Cursor
	c.Advance(m.lastText)
	pos, moved := m.position(m.last), c.Position("")
	switch pos.Offset = m.lastEnd; {
	case pos.Line > 0 && moved.Line > 1:
		pos.Line, pos.Column = pos.Line+moved.Line-1, moved.Column
	case pos.Column > 0:
		pos.Column += moved.Column - 1
	}
	return place{Position: text.Position(pos)}
}

func (m *machine) position(p place) gram.Position {
	if p.inTree {
		return gram.Position(m.tree.Position(p.node))
	}
	return gram.Position(p.Position)
}

// textOf returns the text of a token, for a value that may outlive the parse.
func (m *machine) textOf(v *value) string {
	if m.borrowed {
		return strings.Clone(v.text)
	}
	return v.text
}
