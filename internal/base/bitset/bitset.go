// Package bitset implements fixed-size sets of small indices.
package bitset

import (
	"iter"
	"math/bits"
	"slices"
)

// A Set holds indices below the size that it was made with. The nil Set is
// empty and cannot be added to.
type Set[T ~int32] []uint64

// New returns an empty set with room for the indices below size.
func New[T ~int32](size int) Set[T] { return make(Set[T], (size+63)/64) }

// Rows returns n empty sets of one size that share an allocation.
func Rows[T ~int32](n, size int) []Set[T] {
	words := (size + 63) / 64
	store := make(Set[T], n*words)
	rows := make([]Set[T], n)
	for i := range rows {
		rows[i] = store[i*words : (i+1)*words : (i+1)*words]
	}
	return rows
}

// Has reports whether i is in s. Any i may be asked about.
func (s Set[T]) Has(i T) bool {
	w := uint(uint32(i) / 64)
	return w < uint(len(s)) && s[w]>>(uint32(i)%64)&1 != 0
}

// Add puts i in s.
func (s Set[T]) Add(i T) { s[i>>6] |= 1 << (uint32(i) % 64) }

// Remove takes i out of s.
func (s Set[T]) Remove(i T) { s[i>>6] &^= 1 << (uint32(i) % 64) }

// Union adds the members of t to s and reports whether s grew.
func (s Set[T]) Union(t Set[T]) bool {
	var grew uint64
	s = s[:len(t)]
	for i, w := range t {
		grew |= w &^ s[i]
		s[i] |= w
	}
	return grew != 0
}

// Intersect keeps in s only the members of t, which has the same size.
func (s Set[T]) Intersect(t Set[T]) {
	for i := range s {
		s[i] &= t[i]
	}
}

// Subtract takes the members of t out of s.
func (s Set[T]) Subtract(t Set[T]) {
	for i, w := range t {
		s[i] &^= w
	}
}

// Meets reports whether s and t have a member in common.
func (s Set[T]) Meets(t Set[T]) bool {
	for i := range min(len(s), len(t)) {
		if s[i]&t[i] != 0 {
			return true
		}
	}
	return false
}

// Within reports whether every member of s is in t, which has the same size.
func (s Set[T]) Within(t Set[T]) bool {
	for i, w := range s {
		if w&^t[i] != 0 {
			return false
		}
	}
	return true
}

// Empty reports whether s has no members.
func (s Set[T]) Empty() bool {
	return !slices.ContainsFunc(s, func(w uint64) bool { return w != 0 })
}

// Len returns the number of members.
func (s Set[T]) Len() int {
	n := 0
	for _, w := range s {
		n += bits.OnesCount64(w)
	}
	return n
}

// All yields the members in ascending order.
func (s Set[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i, w := range s {
			for ; w != 0; w &= w - 1 {
				if !yield(T(i*64 + bits.TrailingZeros64(w))) {
					return
				}
			}
		}
	}
}
