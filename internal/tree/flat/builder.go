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
	values   []value
	textless bool   // the top value may have no text
	aside    value  // the skipped tokens; First is -1 if there are none
	end      int32  // of the last token
	under    NodeID // where the top value ends, if extra error nodes follow it
	after    NodeID // where those error nodes end
	err      error

	effects []move.Effect // of the batch
	tokens  []token.Token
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
	b.textless = true
}

// Release lets go of everything large, before b is put by.
func (b *Builder) Release() {
	const large = 1 << 12
	if cap(b.values) > large {
		b.values = nil
	}
	b.tree, b.in, b.effects, b.tokens = nil, nil, nil, nil
	b.release()
}

// Apply implements [move.Sink].
func (b *Builder) Apply(batch move.Batch) (taken int) {
	for moves := batch.Moves; len(moves) > 0; {
		// Each move adds at most one value and one node.
		run, first := moves[:min(len(moves), BlockLen-int(b.Len%BlockLen))], b.Len
		b.values = slices.Grow(b.values, len(run)+1)
		b.effects, b.tokens = batch.Effects, batch.Tokens[taken:]
		n := b.apply(run)
		if b.in.HasGiven() {
			b.annotate(first, b.tokens[:n])
		}
		moves, taken = moves[len(run):], taken+n
		b.makeRoom()
	}
	return taken
}

// apply makes moves that there is room for, and returns how many tokens they took. Its
// slices are read from b each time, which leaves the registers to what changes.
func (b *Builder) apply(moves []move.Move) (taken int) {
	top, n := len(b.values)-1, b.Len
	b.values = b.values[:cap(b.values)]
	for i := range moves {
		if code := moves[i].Code; code != move.ShiftCode {
			e := &b.effects[code]
			if e.Form >= move.Join {
				top += 1 - int(e.Pop)
				if e.Form != move.Join && !b.shape(e, top, n) {
					continue
				}
				if kind := e.Kind; kind != cfg.NoKind {
					v := b.values[top]
					b.tail[uint32(n)%BlockLen] = Node{Tag(kind), n - v.First, v.Start, b.end}
					n++
				}
				continue
			}
			if e.Form == move.Nothing {
				continue
			}
		}
		t := &b.tokens[taken]
		kind, start, end := t.Kind, int32(t.Start), int32(t.End)
		if start >= end || b.textless {
			start, end = b.place(t, top)
		}
		b.tail[uint32(n)%BlockLen] = Node{Tag(kind), 0, start, end}
		top++
		b.values[top], b.end = value{n, start}, end
		taken, n = taken+1, n+1
	}
	b.values, b.Len = b.values[:top+1], n
	return taken
}

// place returns the span of the node for t, and passes its start to the values from top
// down that have none.
func (b *Builder) place(t *token.Token, top int) (start, end int32) {
	b.textless = !t.Placed()
	if b.textless {
		return noText, b.end
	}
	for i := top; i >= 0 && b.values[i].Start == noText; i-- {
		b.values[i].Start = int32(t.Start)
	}
	return int32(t.Start), int32(t.End)
}

// shape does what e does besides joining the values from first on, when there are size
// nodes. It reports whether they may still need a node.
func (b *Builder) shape(e *move.Effect, first int, size NodeID) bool {
	if e.Pop == 0 {
		b.values[first], b.textless = value{size, noText}, true
		return true
	}
	if e.Form == move.Shaped {
		op := e.Ops[len(e.Ops)-1]
		b.giveFields(op.Fields, b.values[first:], size)
		if !op.Collapse {
			return true
		}
	}
	return !b.collapses(e.Kind, b.values[first].First, size)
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
	node := Node{Tag: Tag(t.Kind)}
	node.Start, node.End = b.place(&t, len(b.values)-1)
	if t.Kind == cfg.Error {
		node.Tag = Tag(cfg.Invalid)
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
	b.values, b.aside, b.textless = b.values[:rest], value{-1, noText}, true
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
