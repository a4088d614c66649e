// Package slab stores many small records in blocks that are never copied, so
// that growing to a limit takes no more memory than the limit.
package slab

const blockLen = 1 << 8

// A Slab is a list of T indexed by I. Indices start at 1, which leaves 0 to mean
// none. The zero Slab is empty.
type Slab[I ~int32, T any] struct {
	blocks []*[blockLen]T
	last   I
}

// Add appends v and returns its index.
func (s *Slab[I, T]) Add(v T) I {
	if s.last++; int(s.last)/blockLen == len(s.blocks) {
		s.blocks = append(s.blocks, new([blockLen]T))
	}
	*s.At(s.last) = v
	return s.last
}

// At returns the address of a record, which never changes.
func (s *Slab[I, T]) At(i I) *T { return &s.blocks[uint32(i)/blockLen][uint32(i)%blockLen] }

// Len returns the number of records, which is also the last index.
func (s *Slab[I, T]) Len() int { return int(s.last) }

// Truncate drops all but the first n records, and keeps their memory.
func (s *Slab[I, T]) Truncate(n int) { s.last = I(n) }

// AddAll appends the given records.
func (s *Slab[I, T]) AddAll(all []T) {
	for len(all) > 0 {
		first := s.Add(all[0])
		n := copy(s.blocks[first/blockLen][first%blockLen:], all)
		s.last, all = first+I(n-1), all[n:]
	}
}
