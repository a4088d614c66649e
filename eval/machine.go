package eval

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A machine runs the scripts of a parse (see [cfg.Script]) on a tape, and the actions
// of its program as their nodes are built. A tree is replayed into the same machine,
// so the two ways to evaluate cannot drift apart. A decoder's program is empty.
type machine struct {
	binder
	program *program
	pool    *sync.Pool
	into    []gram.ParseOption // that sends a parse to m

	// Each value of a script is a frame, which owns the items from its first up to
	// the next frame's first. So joining frames moves nothing.
	frames []index

	live   []index         // the values that action symbols can take
	runs   map[index]index // see name
	counts map[sort]int

	run
}

// A run is the part of a machine that starts afresh for each input.
type run struct {
	feed
	state     any
	foreign   bool // the tokens come from a caller's scanner
	wantsEnds bool
	sweepAt   int   // a length of items
	owned     int   // the details below this share no text with a reader's buffer
	ownAt     int   // the offset at which to copy more of them
	lastNode  index // no node of class node lies after this

	lastStart, lastEnd int    // of the last token that has text
	last               lexeme // the same or an included one, if detailed
	aside              lexeme // the first of the skipped tokens that has text

	// The last node that collapsed, and the field that its child was in, in case
	// that was the root.
	collapsed      cfg.Kind
	collapsedField fieldID

	gaveUp   bool // on something, and no node has been built since
	accepted bool
}

// never is a length that no tape reaches.
const never = math.MaxInt

// A lexeme is a token with its text and position spelled out.
type lexeme struct {
	kind     cfg.Sym
	missing  bool
	included bool // it is from another file, where pos is; it takes no room in the input
	text     string
	pos      text.Position
	end      int
}

func (t *lexeme) hasText() bool { return !t.missing && !t.included && t.pos.Offset < t.end }

// after returns the position just after t, in the file that it is from.
func (t *lexeme) after() text.Position {
	var c text.Cursor
	c.Advance(t.text)
	size, pos := c.Position(""), t.pos
	pos.Offset = t.end
	if t.included {
		pos.Offset = t.pos.Offset + len(t.text)
	}
	if pos.Line > 0 {
		pos.Line += size.Line - 1
	}
	switch {
	case pos.Column == 0:
	case size.Line > 1:
		pos.Column = size.Column
	default:
		pos.Column += size.Column - 1
	}
	return pos
}

// retire keeps m for another run. Its large parts hold no pointers, so they cost the
// collector nothing, and the pool lets go of them if they are not used.
func (m *machine) retire() {
	if len(m.calls) > 0 {
		m.truncate(0)
	}
	const large = 4 * minSweep
	if cap(m.details) > large {
		m.details = nil
	}
	clear(m.details[:cap(m.details)])
	m.tape = tape{items: m.items[:0], details: m.details[:0], restored: m.restored[:0]}
	m.frames, m.live, m.lists, m.runs = m.frames[:0], m.live[:0], m.lists[:0], nil
	m.binding, m.run = binding{}, run{}
	m.pool.Put(m)
}

var errOtherGrammar = errors.New("eval: the input is parsed by another grammar than that of the actions or decoder; make both from the same *gram.Grammar, or a transform of it")

// begin starts on an input, after m.detailed is set.
func (m *machine) begin(written *cfg.Grammar, filename string) error {
	if written != m.written {
		return errOtherGrammar
	}
	m.filename, m.lastNode = filename, -1
	m.last.pos = text.Position{Filename: filename, Line: 1, Column: 1}
	return nil
}

// failed returns an error that must end the parse.
func (m *machine) failed() error {
	const most = math.MaxInt32 - 1<<28
	if len(m.items) > most {
		return limit.Exceeded(most, "tokens and nodes that wait for their values", "split the input")
	}
	return m.err
}

// push adds a frame of one zero item. Filling that in place is faster than copying one.
func (m *machine) push() *item {
	n := len(m.items)
	m.frames, m.items = append(m.frames, index(n)), append(m.items, item{})
	return &m.items[n]
}

// shiftLexeme pushes any token. ref is its node, if a tree is being replayed.
func (m *machine) shiftLexeme(t *lexeme, ref int32) {
	it := item{start: m.lastEnd, end: m.lastEnd, kind: cfg.Kind(t.kind), class: m.classes[t.kind], ref: ref}
	if t.missing {
		m.setMissing(&it)
	}
	placed := m.pass(t) || m.foreign && !t.missing || t.included
	if t.included {
		it.flags, m.includes, m.last = it.flags|included, true, *t
	} else if placed {
		it.start, it.end = t.pos.Offset, t.end
	}
	*m.push() = it
	if m.detailed {
		d := detail{pos: t.pos}
		if !placed {
			d = m.afterLast()
		}
		d.text = t.text
		if m.wantsEnds && placed {
			d.end = t.after()
		}
		m.details = append(m.details, d)
	}
	if m.program.watched[t.kind] {
		m.shifted()
	}
}

// shifted does what the program wants done with the token on top.
func (m *machine) shifted() {
	top := index(len(m.items) - 1)
	if h := m.program.byKind[m.items[top].kind]; h != nil {
		m.reduce(h, top, top)
	} else if m.items[top].class != mute {
		m.live = append(m.live, top)
	}
}

// pass notes t as the last token, and reports whether it has text.
func (m *machine) pass(t *lexeme) bool {
	if !t.hasText() {
		return false
	}
	m.lastStart, m.lastEnd, m.last = t.pos.Offset, t.end, *t
	return true
}

// afterLast returns the detail of something with no text.
func (m *machine) afterLast() detail {
	at := m.last.after()
	return detail{pos: at, end: at}
}

// build runs an operation whose code is cfg.Build.
func (m *machine) build(op *cfg.Op) {
	if op.Fields != nil {
		m.name(op.Fields)
	}
	if op.Pop == 0 {
		m.frames = append(m.frames, index(len(m.items)))
	} else {
		m.frames = m.frames[:len(m.frames)-op.Pop+1]
	}
	if op.Kind == cfg.NoKind {
		return
	}
	first := m.frames[len(m.frames)-1]
	if op.Collapse {
		if only := m.onlyChild(first, index(len(m.items))); only >= 0 {
			it := &m.items[only]
			m.collapsed, m.collapsedField = op.Kind, it.field
			it.field, it.flags = fieldID(cfg.NoField), it.flags&^endsRun
			return
		}
	}
	i := m.pushNode(op.Kind, first)
	m.gaveUp = false
	switch {
	case m.program.nodes != nil:
		m.finishNode(i, m.program.byKind[op.Kind])
	case m.damaged:
		m.assess(i)
	}
}

// pushNode puts a node over the items from first on.
func (m *machine) pushNode(k cfg.Kind, first index) index {
	i := index(len(m.items))
	from := first
	for from < i && !m.items[from].hasText() {
		from++
	}
	start, origin := m.lastEnd, flags(0)
	if from < i {
		start, origin = m.items[from].start, m.items[from].flags&included
	}
	m.items = append(m.items, item{})
	it := &m.items[i]
	it.start, it.end, it.kind, it.below, it.class, it.flags = start, m.lastEnd, k, i-first, node, origin
	if m.detailed {
		var d detail
		if from == i || m.wantsEnds {
			d = m.afterLast()
		}
		if from < i {
			d.pos = m.details[from].pos
		}
		m.details = append(m.details, d)
	}
	return i
}

// onlyChild returns the one child among the items from first up to end, or -1.
func (m *machine) onlyChild(first, end index) index {
	only := index(-1)
	for c := end - 1; c >= first; c = m.first(c) - 1 {
		switch it := &m.items[c]; {
		case it.flags&extra != 0:
		case only >= 0 || it.kind == errorKind && it.class == gap:
			return -1
		default:
			only = c
		}
	}
	return only
}

// name puts the children in each of the top frames in its field, if they have none.
func (m *machine) name(fields []cfg.FieldID) {
	frames, end := m.frames[len(m.frames)-len(fields):][:len(fields)], index(len(m.items))
	for n, f := range slices.Backward(fields) {
		first, last := frames[n], end-1
		end = first
		if f == cfg.NoField || first > last {
			continue
		}
		if it := &m.items[last]; last-it.below > first {
			m.nameRun(first, last, fieldID(f))
		} else if it.field == fieldID(cfg.NoField) { // one child, the usual case
			it.field = fieldID(f)
		}
	}
}

// nameRun names several siblings. A Field around a recursive Inline rule comes back
// to the same ones at each level. So a walk that was mostly wasted is remembered in
// m.runs, from its last item to its first, and the next steps over it.
func (m *machine) nameRun(first, last index, f fieldID) {
	fresh, stale, known := 0, 0, false
	for c := last; c >= first; {
		it, next := &m.items[c], m.first(c)-1
		switch {
		case it.flags&endsRun != 0:
			it.flags &^= endsRun
			next, known = m.runs[c]-1, true
			delete(m.runs, c)
		case it.field == fieldID(cfg.NoField):
			it.field = f
			fresh++
		default:
			stale++
		}
		c = next
	}
	if known || stale > 16+4*fresh {
		if m.runs == nil {
			m.runs = map[index]index{}
		}
		m.runs[last] = first
		m.items[last].flags |= endsRun
	}
}

// skip sets a token aside for the next error node.
func (m *machine) skip(t *lexeme) {
	if m.pass(t) && !m.aside.hasText() {
		m.aside = *t
	}
}

// giveUp makes an error node of the top pop frames and the tokens set aside. It is a
// hole, unless push is 0 and it stands between two children. Then it is a gap.
func (m *machine) giveUp(pop, push int) {
	aside, first := m.aside, index(len(m.items))
	m.aside = lexeme{}
	if len(m.frames) == 0 && push == 0 {
		return
	}
	if pop > 0 {
		first = m.frames[len(m.frames)-pop]
	}
	i := m.pushNode(errorKind, first)
	it := &m.items[i]
	if !it.hasText() && aside.hasText() {
		it.start = aside.pos.Offset
		if m.detailed {
			m.details[i].pos = aside.pos
		}
	}
	if push == 0 {
		it.class, it.field, it.flags = gap, fieldID(cfg.Unnamed), extra
		return
	}
	m.replace(first, i, hole, 0)
	m.frames = m.frames[:len(m.frames)-pop]
	for range push {
		m.frames = append(m.frames, first)
	}
	m.damaged, m.gaveUp = true, true
}

// replace puts item i, the last but for restored nodes, in place of all from first on.
func (m *machine) replace(first, i index, c class, ref int32) {
	it := m.items[i]
	if m.detailed {
		m.details[first] = m.details[i]
		m.details[first].text = ""
	}
	m.truncate(first)
	it.class, it.ref, it.below = c, ref, 0
	m.items = append(m.items, it)
	if m.detailed {
		m.details = m.details[:first+1]
	}
	if m.program.restacks && c != gap {
		m.live = append(m.live, first)
	}
}

// truncate drops the items from first on, but not their details.
func (m *machine) truncate(first index) {
	dropped := m.items[first:]
	for i := range dropped {
		if it := &dropped[i]; it.class == result {
			m.drop(it)
		}
	}
	for len(m.live) > 0 && m.live[len(m.live)-1] >= first {
		m.live = m.live[:len(m.live)-1]
	}
	m.items, m.restored = m.items[:first], m.restored[:0]
	m.owned, m.lastNode = min(m.owned, int(first)), min(m.lastNode, first-1)
}

// accept ends the parse, and leaves one root on the tape, as a tree would have.
func (m *machine) accept(start cfg.Sym) {
	m.accepted = true
	if m.gaveUp && m.program.nodes != nil {
		op := m.opFor(cfg.Kind(start), 1) // the root always has its node, and so its action
		m.build(&op)
	}
	if m.err == nil {
		m.err = m.program.unfit[start]
	}
	m.addRoot(start)
}

func (m *machine) addRoot(rule cfg.Sym) {
	only := m.onlyChild(0, index(len(m.items)))
	if only >= 0 && m.symbolOf(m.items[only].kind) == rule {
		m.truncateExtras(only)
		return
	}
	if only >= 0 && m.collapsed == cfg.Kind(rule) {
		m.items[only].field = m.collapsedField
	}
	root := m.pushNode(cfg.Kind(rule), 0)
	if m.program.nodes != nil {
		m.finishNode(root, nil)
	}
}

// truncateExtras makes root the last item, if only error nodes follow it.
func (m *machine) truncateExtras(root index) {
	if slices.ContainsFunc(m.items[root+1:], func(it item) bool { return it.class != gap }) {
		return
	}
	m.items = m.items[:root+1]
	if m.detailed {
		m.details = m.details[:root+1]
	}
	if it := &m.items[root]; it.class == hole && it.below > 0 { // a root keeps what it has
		it.class = node
	}
}

// opFor returns the operation that makes a node of kind k.
func (m *machine) opFor(k cfg.Kind, children int) cfg.Op {
	op := cfg.Op{Pop: children, Kind: k}
	if shape := m.Shapes.Kinds[k]; shape.Label == "" {
		op.Collapse = shape.Symbol.Collapse
		if shape.Symbol.Inline {
			op.Kind = cfg.NoKind
		}
	}
	return op
}
