package conflict

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A list is a string of symbols. Within one search equal lists are one pointer,
// and nil is the empty list.
type list struct {
	cell
	size     int
	length   int // of the shortest text that it derives
	first    cfg.Set
	nullable bool
}

type cell struct {
	head cfg.Sym
	tail *list
}

func (l *list) shortest() int {
	if l == nil {
		return 0
	}
	return l.length
}

func (l *list) symbols() int {
	if l == nil {
		return 0
	}
	return l.size
}

func (l *list) canBeEmpty() bool { return l == nil || l.nullable }

func (s *search) cons(head cfg.Sym, tail *list) *list {
	s.steps--
	c := cell{head, tail}
	if l, ok := s.lists[c]; ok {
		return l
	}
	l := &list{c, 1 + tail.symbols(), plus(s.shortest.Length[head], tail.shortest()), s.sets.First[head], s.sets.Nullable[head]}
	if l.nullable && tail != nil {
		s.steps -= len(l.first) / 8
		l.first, l.nullable = slices.Clone(l.first), tail.nullable
		l.first.Union(tail.first)
	}
	s.lists[c] = l
	return l
}

// prepend returns symbols followed by tail.
func (s *search) prepend(symbols []cfg.Sym, tail *list) *list {
	for _, x := range slices.Backward(symbols) {
		tail = s.cons(x, tail)
	}
	return tail
}

// concat returns l followed by tail.
func (s *search) concat(l, tail *list) *list {
	if l == nil {
		return tail
	}
	if tail == nil {
		return l
	}
	return s.cons(l.head, s.concat(l.tail, tail))
}
