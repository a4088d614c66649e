package eval

import (
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A pattern is a Thompson NFA for the children of one kind of node. Matching them
// against it recovers what a tree does not record: where each group, inlined rule
// and collapsed rule was, and the role of each literal. Few nodes need that.
//
// An inlined rule that holds itself is entered again by a jump, and may then return
// to any caller. That accepts too much, but the children have been parsed already,
// and the true caller is tried first, which keeps brackets paired.
type pattern struct {
	steps []step
	start stepID
}

type stepID int32

// maxPatternSteps bounds a pattern, which holds a copy of an inlined rule for each use.
const maxPatternSteps = 100_000

type stepOp uint8

const (
	fork   stepOp = iota // go on at any of next, the first if possible
	take                 // one child
	enter                // a restored rule
	leave                // it
	recur                // jump to next[0]; the rule should then leave next[1] for next[2]
	exit                 // an inlined rule that holds itself, for one of next; the last is the first caller
	accept               // the end of the children
)

type step struct {
	op     stepOp
	role   role
	symbol cfg.Sym
	fields stepFields
	next   []stepID

	// For a collapsed rule: what may stand in its place, and over which of
	// those its node is restored.
	only     map[cfg.Kind]onlyChild
	restored map[cfg.Kind]bool
}

type stepFields struct {
	outer  cfg.FieldID // that a child has in the tree
	inner  cfg.FieldID // that it has under a restored rule
	inside bool        // such a rule
}

func (f stepFields) in(field cfg.FieldID) stepFields { return stepFields{field, field, f.inside} }

type patternBuilder struct {
	*schema
	pattern
	restore restorer
	open    map[ruleUse][2]stepID // entry and exit
}

type ruleUse struct {
	rule   cfg.Sym
	fields stepFields
}

func (s *schema) patternOf(k cfg.Kind, restore restorer) (*pattern, error) {
	b := &patternBuilder{schema: s, restore: restore, open: map[ruleUse][2]stepID{}}
	b.start = b.options(bodiesOf(s.making[k]), stepFields{}, b.add(step{op: accept}))
	if len(b.steps) > maxPatternSteps {
		return nil, limit.Exceeded(maxPatternSteps, "symbols and operators in "+s.describe(k)+" with its inlined rules", "inline fewer rules")
	}
	return &pattern{b.steps, b.start}, nil
}

func (b *patternBuilder) add(s step, next ...stepID) stepID {
	s.next = next
	b.steps = append(b.steps, s)
	return stepID(len(b.steps) - 1)
}

func (b *patternBuilder) options(bodies [][]cfg.Expr, f stepFields, next stepID) stepID {
	starts := make([]stepID, len(bodies))
	for i, body := range bodies {
		starts[i] = b.items(body, f, next)
	}
	return b.add(step{}, starts...)
}

// items returns the step that matches a sequence and goes on at next.
func (b *patternBuilder) items(items []cfg.Expr, f stepFields, next stepID) stepID {
	for i := len(items) - 1; i >= 0 && len(b.steps) <= maxPatternSteps; i-- {
		next = b.expr(&items[i], f, next)
	}
	return next
}

func (b *patternBuilder) expr(e *cfg.Expr, f stepFields, next stepID) stepID {
	switch e.Op {
	case cfg.Ref:
		return b.symbol(e, f, next)
	case cfg.Field:
		return b.items(e.Items, f.in(b.Shapes.Field(e.Name)), next)
	case cfg.OneOf:
		return b.options(slices.Collect(slices.Chunk(e.Items, 1)), f, next)
	case cfg.Opt:
		return b.add(step{}, b.items(e.Items, f, next), next)
	case cfg.Seq, cfg.Action:
		return b.items(e.Items, f, next)
	default:
		return b.loop(e, f, next)
	}
}

func (b *patternBuilder) loop(e *cfg.Expr, f stepFields, next stepID) stepID {
	body, separator := e.Items, []cfg.Expr(nil)
	if e.Op == cfg.List || e.Op == cfg.TrailingList {
		body, separator = e.Items[:1], e.Items[1:]
	}
	again := b.add(step{})
	first := b.items(body, f, again)
	after := first
	if e.Op == cfg.TrailingList {
		after = b.add(step{}, first, next)
	}
	more := b.items(separator, f.in(cfg.Unnamed), after)
	b.steps[again].next = []stepID{more, next}
	if e.Op == cfg.Many {
		return again
	}
	return first
}

func (b *patternBuilder) symbol(e *cfg.Expr, f stepFields, next stepID) stepID {
	one, rule := step{op: take, symbol: e.Sym, role: b.roleOf(e), fields: f}, b.Symbols[e.Sym]
	if rule.Collapse && !rule.Inline {
		one.only, one.restored = b.collapsesTo(e.Sym), map[cfg.Kind]bool{}
		for k := range one.only {
			one.restored[k] = !f.inside && b.restore(f.outer, e.Sym, k)
		}
	}
	own := b.add(one, next)
	switch {
	case !rule.Inline || !b.hasUnlabelled(e.Sym):
		return own
	case f.inside || !b.restore(f.outer, e.Sym, cfg.NoKind):
		return b.add(step{}, own, b.inline(ruleUse{e.Sym, f}, next))
	}
	end := b.add(step{op: leave, symbol: e.Sym, fields: f}, next)
	body := b.inline(ruleUse{e.Sym, stepFields{outer: f.outer, inside: true}}, end)
	return b.add(step{}, own, b.add(step{op: enter}, body))
}

func (b *patternBuilder) inline(use ruleUse, next stepID) stepID {
	if ends, ok := b.open[use]; ok {
		if next == ends[1] { // a tail call
			return ends[0]
		}
		end := &b.steps[ends[1]]
		end.op, end.next = exit, slices.Insert(end.next, 0, next)
		return b.add(step{op: recur}, ends[0], ends[1], next)
	}
	entry, end := b.add(step{}), b.add(step{}, next)
	b.open[use] = [2]stepID{entry, end}
	body := b.options(bodiesOf(b.making[use.rule]), use.fields, end)
	b.steps[entry].next = []stepID{body}
	delete(b.open, use)
	return entry
}

// A trial is a step on the way to a match.
type trial struct {
	step   stepID
	child  int32 // the next to match
	tried  int32 // how many ways on
	caller int32 // the place in the path of the last recur that has not returned, or 0
}

// match returns the steps by which p accepts some siblings, or nil. It backtracks,
// but comes to each step at most once for each child, as package regexp does.
func (b *binder) match(p *pattern, children []index) []trial {
	words := (len(p.steps)*(len(children)+1) + 63) / 64
	b.visited = append(b.visited[:0], make([]uint64, words)...)
	b.path = append(b.path[:0], trial{step: p.start})
	path := b.path
	for len(path) > 0 {
		t := &path[len(path)-1]
		if p.steps[t.step].op == accept && int(t.child) == len(children) {
			b.path = path
			return path
		}
		next, ok := b.wayOn(p, path, children)
		if !ok {
			path = path[:len(path)-1]
			continue
		}
		bit := int(next.child)*len(p.steps) + int(next.step)
		if b.visited[bit/64]&(1<<(bit%64)) == 0 {
			b.visited[bit/64] |= 1 << (bit % 64)
			path = append(path, next)
		}
	}
	return nil
}

// wayOn returns the next way on from the end of a path that has not been tried. An
// error node may stand between any two children, and for any number of them.
func (b *binder) wayOn(p *pattern, path []trial, children []index) (trial, bool) {
	t := &path[len(path)-1]
	s, n, next := &p.steps[t.step], int(t.tried), trial{step: t.step, child: t.child, caller: t.caller}
	t.tried++
	switch s.op {
	case take, accept:
	case recur:
		next.step, next.caller = s.next[0], int32(len(path)-1)
		return next, n == 0
	case exit:
		if n == 0 {
			next.step = s.next[len(s.next)-1]
			if from := path[t.caller]; t.caller > 0 && p.steps[from.step].next[1] == t.step {
				next.step, next.caller = p.steps[from.step].next[2], from.caller
			}
			return next, true
		}
		n--
		fallthrough
	default:
		if n < len(s.next) {
			next.step = s.next[n]
		}
		return next, n < len(s.next)
	}
	if int(t.child) == len(children) {
		return next, false
	}
	switch it := &b.items[children[t.child]]; {
	case it.kind != errorKind && it.flags&extra == 0:
		if n > 0 || s.op != take || !b.takes(s, it) {
			return next, false
		}
		next.step, next.child = s.next[0], t.child+1
	case n == 0:
		next.child++
	case n == 1 && s.op == take && it.flags&extra == 0:
		next.step = s.next[0]
	default:
		return next, false
	}
	return next, true
}

func (b *binder) takes(s *step, it *item) bool {
	if it.flags&renamed == 0 && max(cfg.FieldID(it.field), cfg.Unnamed) != max(s.fields.outer, cfg.Unnamed) {
		return false
	}
	if b.symbolOf(it.kind) == s.symbol {
		return true
	}
	_, ok := s.only[it.kind]
	return ok
}

// restore returns some siblings with the nodes that p restores in place of their
// children, and gives each its role. The result is on top of b.lists.
func (b *binder) restore(p *pattern, children []index) []index {
	path := b.match(p, children)
	if path == nil { // only after an error
		return children
	}
	base := len(b.lists)
	var entered int
	for n, t := range path[:len(path)-1] {
		switch s := &p.steps[t.step]; {
		case s.op == enter:
			entered = len(b.lists)
		case s.op == leave:
			near := children[:t.child]
			b.lists = append(b.lists[:entered], b.addNode(cfg.Kind(s.symbol), s.fields.outer, b.lists[entered:], near))
		case path[n+1].child > t.child && path[n+1].step == t.step && b.items[children[t.child]].kind == errorKind:
			b.lists = append(b.lists, children[t.child])
		case path[n+1].child > t.child:
			b.lists = append(b.lists, b.taken(s, children[t.child]))
		}
	}
	return b.lists[base:]
}

// taken returns what stands for a child that s has matched.
func (b *binder) taken(s *step, i index) index {
	it := &b.items[i]
	if it.flags&extra != 0 {
		return i
	}
	only, collapsed := s.only[it.kind]
	if collapsed && s.restored[it.kind] {
		it.field, it.flags = fieldID(only.field), it.flags|renamed
		return b.addNode(cfg.Kind(s.symbol), s.fields.outer, []index{i}, nil)
	}
	if s.fields.inside {
		it.field, it.flags = fieldID(s.fields.inner), it.flags|renamed
	} else {
		it.cast(s.role | only.role)
	}
	return i
}
