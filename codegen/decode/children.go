package decode

import "iter"

// A Span is a half-open range of bytes.
type Span struct{ Start, End int32 }

// A Token is a token of the input. The zero Token stands for none.
type Token struct {
	Span Span
	Kind int32 // the number of its terminal, from 2
	Text string
}

// Children are those of a node or a group, by the numbers of their fields. They
// leave out what recovery inserted or gave up on, and are valid only until the
// call that was given them returns.
type Children struct {
	d     *decoder
	all   []child
	depth int32 // of groups
}

func (c Children) first(f int) *child {
	for i := range c.all {
		if c.all[i].field == field(f) {
			return &c.all[i]
		}
	}
	return nil
}

// Span returns where the node or group lies.
func (c Children) Span() Span {
	if c.depth == 0 {
		return c.d.place(c.d.id, c.d.span)
	}
	first, last := &c.all[0], &c.all[len(c.all)-1]
	return Span{c.d.place(first.id, first.span).Start, c.d.place(last.id, last.span).End}
}

// Has reports whether there is anything in a field.
func (c Children) Has(f int) bool { return c.first(f) != nil }

// Count returns how many children are in a field.
func (c Children) Count(f int) (n int) {
	for i := range c.all {
		if c.all[i].field == field(f) {
			n++
		}
	}
	return n
}

// Token returns the token in a field, if there is one.
func (c Children) Token(f int) Token {
	if child := c.first(f); child != nil {
		return c.d.token(child)
	}
	return Token{}
}

// Node returns what the [Builder] made of the child in a field, or nil.
func (c Children) Node(f int) any {
	if child := c.first(f); child != nil {
		return c.d.value(child)
	}
	return nil
}

// Tokens yields the tokens in a field.
func (c Children) Tokens(f int) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		for i := range c.all {
			if c.all[i].field == field(f) && !yield(c.d.token(&c.all[i])) {
				return
			}
		}
	}
}

// Nodes yields what the [Builder] made of each child in a field.
func (c Children) Nodes(f int) iter.Seq[any] {
	return func(yield func(any) bool) {
		for i := range c.all {
			if c.all[i].field == field(f) && !yield(c.d.value(&c.all[i])) {
				return
			}
		}
	}
}

// Groups yields the children of each round of a repeated group.
func (c Children) Groups(f int) iter.Seq[Children] {
	return func(yield func(Children) bool) {
		d, top := c.d, len(c.d.rounds)
		states := d.automata[d.tree.At(d.id).Tag.Kind()].states
		flush := func() bool { // each round is copied, with its own fields
			more := len(d.rounds) == top || yield(Children{d, d.rounds[top:], c.depth + 1})
			d.rounds = d.rounds[:top]
			return more
		}
		for _, child := range c.all {
			if child.field != field(f) {
				continue
			}
			if child.within <= c.depth && !flush() {
				return
			}
			child.field = states[child.to].path[c.depth+1]
			d.rounds = append(d.rounds, child)
		}
		flush()
	}
}

// A Slab hands out values of one type from blocks, which cost far less than one
// allocation each. The blocks start small, for the sake of small inputs.
type Slab[T any] struct {
	block []T
	used  int
}

// New returns a zero value.
func (s *Slab[T]) New() *T {
	if s.used == len(s.block) {
		s.grow(1)
	}
	s.used++
	return &s.block[s.used-1]
}

// Make returns an empty slice with room for exactly n values, or nil for none.
func (s *Slab[T]) Make(n int) []T {
	if n == 0 {
		return nil
	}
	if n > len(s.block)-s.used {
		s.grow(n)
	}
	s.used += n
	return s.block[s.used-n : s.used-n : s.used]
}

func (s *Slab[T]) grow(n int) {
	const least, most = 4, 512
	s.block, s.used = make([]T, max(n, least, min(2*len(s.block), most))), 0
}
