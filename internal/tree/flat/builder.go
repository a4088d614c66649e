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
		run, first := moves[:min(len(moves), BlockLen-int(b.Len%BlockLen))], b.Len
		b.values = slices.Grow(b.values, len(run)+1)
		moves = moves[len(run):]
		taken := 0
		for {
			made, took := b.apply(run, batch.Effects, tokens[taken:])
			taken += took
			if made == len(run) {
				break
			}
			b.nameChildren(&batch.Effects[run[made].Code])
			run = run[made+1:]
		}
		if b.in.HasGiven() {
			b.annotate(first, tokens[:taken])
		}
		tokens = tokens[taken:]
		b.makeRoom()
	}
	return len(batch.Tokens) - len(tokens)
}

// apply makes moves that there is room for, up to one that names fields. It returns how
// many, and how many tokens they took. It has no call, and so keeps all in registers.
func (b *Builder) apply(moves []move.Move, effects []move.Effect, tokens []token.Token) (made, taken int) {
	values, top := b.values[:cap(b.values)], len(b.values)-1
	block, n := b.tail, b.Len
	for ; made < len(moves); made++ {
		e := &effects[moves[made].Code]
		if e.Form == move.Token {
			t := &tokens[taken]
			start := int32(noText)
			if t.Placed() {
				start, b.end = int32(t.Start), int32(t.End)
				reach(values[:top+1], start)
			}
			taken, top = taken+1, top+1
			values[top] = value{n, start}
			block[uint32(n)%BlockLen] = Node{Tag(t.Kind), 0, start, b.end}
			n++
			continue
		}
		if e.Form == move.Nothing {
			continue
		}
		if e.Form == move.Shaped {
			break
		}
		top += 1 - int(e.Pop)
		v := &values[top]
		if e.Pop == 0 {
			*v = value{n, noText}
		}
		if e.Kind != cfg.NoKind && (e.Form == move.Join || !b.collapses(e.Kind, v.First, n)) {
			block[uint32(n)%BlockLen] = Node{Tag(e.Kind), n - v.First, v.Start, b.end}
			n++
		}
	}
	b.values, b.Len = values[:top+1], n
	return made, taken
}

// reach gives the start of a token to the last values, if they have none.
func reach(values []value, start int32) {
	for i := len(values) - 1; i >= 0 && values[i].Start == noText; i-- {
		values[i].Start = start
	}
}

// nameChildren makes a move that gives its values fields, and then joins them.
func (b *Builder) nameChildren(e *move.Effect) {
	op, rest := e.Ops[len(e.Ops)-1], len(b.values)-int(e.Pop)
	if e.Pop == 0 {
		b.values = append(b.values, value{b.Len, noText})
	}
	b.giveFields(op.Fields, b.values[rest:])
	v := b.values[rest]
	b.values = b.values[:rest+1]
	if e.Kind != cfg.NoKind && (!op.Collapse || !b.collapses(e.Kind, v.First, b.Len)) {
		b.tail[uint32(b.Len)%BlockLen] = Node{Tag(e.Kind), b.Len - v.First, v.Start, b.end}
		b.Len++
	}
}

// annotate keeps what was given with the tokens whose nodes lie from id on.
func (b *Builder) annotate(id NodeID, tokens []token.Token) {
	terminals := cfg.Kind(b.tree.Grammar.Terminals)
	for i := range tokens {
		for b.tail[uint32(id)%BlockLen].Tag.Kind() >= terminals {
			id++
		}
		if tokens[i].Note != 0 {
			b.note(&b.tail[uint32(id)%BlockLen], id, &tokens[i])
		}
		id++
	}
}

// note keeps what was given with t, whose node is n.
func (b *Builder) note(n *Node, id NodeID, t *token.Token) {
	switch {
	case t.End > MaxText:
		b.err = TooLong()
	case t.Missing():
		n.Tag |= missing
	default:
		b.tree.given.add(id, int(n.End), t, b.in.Given(t.Note))
	}
}

// Skip implements [move.Sink].
func (b *Builder) Skip(t token.Token) {
	node := Node{Tag(t.Kind), 0, noText, b.end}
	if t.Kind == cfg.Error {
		node.Tag = Tag(cfg.Invalid)
	}
	if t.Placed() {
		node.Start, node.End = int32(t.Start), int32(t.End)
		reach(b.values, node.Start)
	}
	if t.Note != 0 {
		b.note(&node, b.Len, &t)
	}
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
