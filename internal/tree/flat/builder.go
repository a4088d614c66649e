package flat

import (
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
)

// A Builder is the [emit.Sink] that builds a tree.
type Builder struct {
	store  *Store
	tree   *Tree
	values []Value
	whole  Value  // everything so far
	aside  Value  // the skipped tokens; First is -1 if there are none
	end    int32  // of the last token
	under  NodeID // where the top value ends, if extra error nodes follow it
	err    error
}

// noText is the Start of a value that has no text.
const noText = MaxText

// NewBuilder returns a builder of t in s. If foreign is set, tokens keep their
// own text and positions instead of pointing into t.Source.
func NewBuilder(s *Store, t *Tree, foreign bool) *Builder {
	t.foreign = foreign
	return &Builder{store: s, tree: t, whole: Value{0, noText}, aside: Value{-1, noText}, under: -1}
}

// Shift implements [emit.Sink].
func (b *Builder) Shift(t *emit.Token) {
	b.values, b.under = append(b.values, b.token(t)), -1
}

func (b *Builder) token(t *emit.Token) Value {
	v, tag := Value{b.store.Len, noText}, Tag(t.Kind)
	if t.Kind == cfg.Error {
		tag = Tag(cfg.Invalid)
	}
	switch {
	case t.End > MaxText:
		b.err = TooLong()
	case t.Missing:
		tag |= missing
	case b.tree.foreign || t.Pos.Offset < t.End:
		v.Start, b.end = int32(t.Pos.Offset), int32(t.End)
	}
	if !t.Missing && (b.tree.foreign || t.Text != b.tree.Source[t.Pos.Offset:t.End]) {
		b.tree.given.add(v.First, t)
	}
	b.whole.extend(v)
	b.node(tag, v)
	return v
}

// extend makes v reach over the value that follows it.
func (v *Value) extend(next Value) {
	if v.Start == noText {
		v.Start = next.Start
	}
}

// node adds a node over v, which reaches to the last token.
func (b *Builder) node(tag Tag, v Value) {
	b.store.add(Node{tag, b.store.Len - v.First, v.Start, b.end})
}

// pop removes n values and returns them, and their join.
func (b *Builder) pop(n int) (Value, []Value) {
	rest := len(b.values) - n
	all, popped := Value{b.store.Len, noText}, b.values[rest:]
	if n > 0 {
		all.First = popped[0].First
	}
	for _, v := range popped {
		all.extend(v)
	}
	b.values, b.under = b.values[:rest], -1
	return all, popped
}

// Build implements [emit.Sink].
func (b *Builder) Build(op *cfg.Op) {
	all, popped := b.pop(op.Pop)
	if b.store.Shape(op, popped) {
		b.node(Tag(op.Kind), all)
	}
	b.values = append(b.values, all)
}

// Act implements [emit.Sink]. Actions are no part of a tree.
func (*Builder) Act(cfg.ActionID) {}

// Skip implements [emit.Sink].
func (b *Builder) Skip(t *emit.Token) {
	if v := b.token(t); b.aside.First < 0 {
		b.aside = v
	} else {
		b.aside.extend(v)
	}
}

// Recover implements [emit.Sink].
func (b *Builder) Recover(pop, push int) {
	under := b.under
	all, _ := b.pop(pop)
	if b.aside.First >= 0 {
		all.First = min(all.First, b.aside.First)
		all.extend(b.aside)
	}
	b.aside = Value{-1, noText}
	if push > 0 {
		b.node(Tag(cfg.Error), all)
		b.values = append(b.values, slices.Repeat([]Value{{all.First, noText}}, push-1)...)
		b.values = append(b.values, all)
		return
	}
	b.node(Tag(cfg.Error).in(cfg.Unnamed), all)
	if b.under = under; under < 0 {
		b.under = all.First
	}
	if len(b.values) > 0 {
		b.values[len(b.values)-1].extend(all)
	}
}

// Err implements [emit.Sink].
func (b *Builder) Err() error {
	if b.store.Full() {
		return limit.Exceeded(maxNodes, "nodes in one tree", "split the input")
	}
	return b.err
}

// Finish completes the tree of the given start rule, after a whole parse.
func (b *Builder) Finish(rule cfg.Sym) {
	s, end := b.store, b.store.Len
	if b.under >= 0 {
		end = b.under
	}
	if first := b.values[0].First; first < end && (first > 0 || end < s.Len) {
		b.widen(rule, first, end-1)
	}
	s.Finish(b.tree, rule, b.whole.Start, b.end)
}

// widen moves the root over the error nodes that lie before and after it.
func (b *Builder) widen(rule cfg.Sym, first, root NodeID) {
	s := b.store
	n := *s.at(root)
	if root-n.Below != first || b.tree.Grammar.Shapes.Kinds[n.Tag.Kind()].Symbol.ID != rule {
		return // the start rule has no node yet
	}
	for id := root; id < s.Len-1; id++ {
		*s.at(id) = *s.at(id + 1)
	}
	for i, end := b.tree.given.within(root, s.Len); i < end; i++ {
		b.tree.given.At(i).node--
	}
	*s.at(s.Len - 1) = Node{n.Tag, s.Len - 1, b.whole.Start, b.end}
}
