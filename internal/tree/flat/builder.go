package flat

import (
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
)

// A Builder is the [move.Sink] that builds a tree. It can be used again.
type Builder struct {
	store
	tree *Tree
	in   *token.Input

	// values starts with one that stands for all the input. Those that have no text
	// get the Start of the next token that has some, when it comes.
	values []value
	aside  value  // the skipped tokens; First is -1 if there are none
	end    int32  // of the last token
	under  NodeID // where the top value ends, if extra error nodes follow it
	after  NodeID // where those error nodes end
	err    error
}

// A value is an entry of the stack that scripts work on: the sibling nodes from
// First up to the next value's First.
type value struct {
	First NodeID
	Start int32 // the offset of its first token
}

// noText is the Start of a value that no text has followed yet.
const noText = MaxText

// Begin starts on t, whose tokens come from in. It takes the storage of dead, if
// that is not nil.
func (b *Builder) Begin(t *Tree, in *token.Input, dead *Tree) {
	b.reset(dead)
	t.Filename, t.foreign = in.Filename, in.Kind() == token.Foreign
	t.Source, _ = in.Source()
	b.tree, b.in, b.values = t, in, append(b.values[:0], value{0, noText})
	b.aside, b.end, b.under, b.after, b.err = value{-1, noText}, 0, -1, -1, nil
}

// Release lets go of everything large, before b is put by.
func (b *Builder) Release() {
	const large = 1 << 12
	if cap(b.values) > large {
		b.values = nil
	}
	b.tree, b.in = nil, nil
	b.release()
}

// Apply implements [move.Sink].
func (b *Builder) Apply(batch move.Batch) int {
	tokens := batch.Tokens
	for moves := batch.Moves; len(moves) > 0; {
		// Each move adds at most one value and one node.
		run := moves[:min(len(moves), BlockLen-int(b.Len%BlockLen))]
		b.values = slices.Grow(b.values, len(run)+1)
		tokens = tokens[b.apply(run, batch.Effects, tokens):]
		moves = moves[len(run):]
		b.makeRoom()
	}
	return len(batch.Tokens) - len(tokens)
}

// apply makes moves that there is room for, and returns how many tokens they took.
func (b *Builder) apply(moves []move.Move, effects []move.Effect, tokens []token.Token) (taken int) {
	values, top := b.values[:cap(b.values)], len(b.values)-1
	block, n := b.tail, b.Len
	for i := range moves {
		switch e := &effects[moves[i].Code]; e.Form {
		case move.Token:
			t := &tokens[taken]
			node := Node{Tag(t.Kind), 0, int32(t.Start), int32(t.End)}
			if t.Note != 0 || t.Start >= t.End || values[top].Start == noText {
				node = b.leaf(t, n, values[:top+1])
			}
			taken, top, b.end = taken+1, top+1, node.End
			values[top] = value{n, node.Start}
			block[uint32(n)%BlockLen] = node
			n++
		case move.Join, move.Shaped:
			top += 1 - int(e.Pop)
			if e.Pop == 0 {
				values[top] = value{n, noText}
			}
			if e.Form == move.Shaped && b.shape(e.Ops[len(e.Ops)-1], values[top:top+int(e.Pop)], n) || e.Kind == cfg.NoKind {
				continue
			}
			block[uint32(n)%BlockLen] = Node{Tag(e.Kind), n - values[top].First, values[top].Start, b.end}
			n++
		case move.Nothing:
		}
	}
	b.values, b.Len = values[:top+1], n
	return taken
}

// leaf returns the node with the given ID for any token, and passes its start to the
// values that have none.
func (b *Builder) leaf(t *token.Token, id NodeID, values []value) Node {
	node := Node{Tag(t.Kind), 0, noText, b.end}
	if t.Kind == cfg.Error {
		node.Tag = Tag(cfg.Invalid)
	}
	switch {
	case t.End > MaxText:
		b.err = TooLong()
	case t.Missing():
		node.Tag |= missing
	case b.tree.foreign || t.Start < t.End:
		node.Start, node.End = int32(t.Start), int32(t.End)
		for i := len(values) - 1; i >= 0 && values[i].Start == noText; i-- {
			values[i].Start = node.Start
		}
	}
	if !t.Missing() && (t.Note != 0 || b.tree.foreign) {
		b.tree.given.add(id, int(node.End), t, b.in.Text(*t), b.in.Position(*t))
	}
	return node
}

// Skip implements [move.Sink].
func (b *Builder) Skip(t token.Token) {
	node := b.leaf(&t, b.Len, b.values)
	if b.aside.First < 0 {
		b.aside.First = b.Len
	}
	if b.aside.Start == noText {
		b.aside.Start = node.Start
	}
	b.end = node.End
	b.add(node)
}

// Recover implements [move.Sink].
func (b *Builder) Recover(pop, push int) {
	all, rest := b.aside, len(b.values)-pop
	if pop > 0 {
		all = b.values[rest]
	} else if all.First < 0 {
		all.First = b.Len
	}
	b.values, b.aside = b.values[:rest], value{-1, noText}
	node := Node{Tag(cfg.Error), b.Len - all.First, all.Start, b.end}
	if push == 0 {
		node.Tag = node.Tag.in(cfg.Unnamed)
		if b.after != all.First {
			b.under = all.First
		}
		b.after = b.Len + 1
	}
	b.add(node)
	for range push {
		b.values = append(b.values, all)
	}
}

// Err implements [move.Sink].
func (b *Builder) Err() error {
	if b.full() {
		return limit.Exceeded(maxNodes, "nodes in one tree", "split the input")
	}
	return b.err
}

// Finish completes the tree of the given start rule, after a whole parse.
func (b *Builder) Finish(rule cfg.Sym) {
	end := b.Len
	if b.after == end {
		end = b.under
	}
	if first := b.values[1].First; first < end && (first > 0 || end < b.Len) {
		b.widen(rule, first, end-1)
	}
	b.finish(b.tree, rule, b.values[0].Start, b.end)
}

// widen moves the root over the error nodes that lie before and after it.
func (b *Builder) widen(rule cfg.Sym, first, root NodeID) {
	n := *b.at(root)
	if root-n.Below != first || b.tree.Grammar.Shapes.Kinds[n.Tag.Kind()].Symbol.ID != rule {
		return // the start rule has no node yet
	}
	for id := root; id < b.Len-1; id++ {
		*b.at(id) = *b.at(id + 1)
	}
	for i, end := b.tree.given.within(root, b.Len); i < end; i++ {
		b.tree.given.At(i).node--
	}
	*b.at(b.Len - 1) = Node{n.Tag, b.Len - 1, b.values[0].Start, b.end}
}
