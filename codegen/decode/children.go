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
	d        *decoder
	from, to int32 // in d.stack
	depth    int32 // of groups
}

func (c Children) all() []child { return c.d.stack[c.from:c.to] }

func (c Children) first(f int) *child {
	all := c.all()
	for i := range all {
		if all[i].field == field(f) {
			return &all[i]
		}
	}
	return nil
}

// Span returns where the node or group lies.
func (c Children) Span() Span {
	if c.depth == 0 {
		return c.d.span(c.d.id)
	}
	all := c.all()
	return Span{c.d.span(all[0].id).Start, c.d.span(all[len(all)-1].id).End}
}

// Has reports whether there is anything in a field.
func (c Children) Has(f int) bool { return c.first(f) != nil }

// Count returns how many children are in a field.
func (c Children) Count(f int) (n int) {
	all := c.all()
	for i := range all {
		if all[i].field == field(f) {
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
		all := c.all()
		for i := range all {
			if all[i].field == field(f) && !yield(c.d.token(&all[i])) {
				return
			}
		}
	}
}

// Nodes yields what the [Builder] made of each child in a field.
func (c Children) Nodes(f int) iter.Seq[any] {
	return func(yield func(any) bool) {
		all := c.all()
		for i := range all {
			if all[i].field == field(f) && !yield(c.d.value(&all[i])) {
				return
			}
		}
	}
}

// Groups yields the children of each round of a repeated group.
func (c Children) Groups(f int) iter.Seq[Children] {
	return func(yield func(Children) bool) {
		d, top := c.d, int32(len(c.d.stack))
		flush := func() bool { // each round is copied to the top of the stack, with its own fields
			end := int32(len(d.stack))
			more := end == top || yield(Children{d, top, end, c.depth + 1})
			d.stack = d.stack[:top]
			return more
		}
		for _, child := range c.all() {
			if child.field != field(f) {
				continue
			}
			if child.within <= c.depth && !flush() {
				return
			}
			child.field = d.automaton.states[child.state].path[c.depth+1]
			d.stack = append(d.stack, child)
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
