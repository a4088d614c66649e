package driver

import "slices"

// A Stack is a stack of states. Its base is shared with another stack and never
// written, so a copy costs only as much as has changed.
type Stack struct{ base, top []State }

// Len returns the depth.
func (s *Stack) Len() int { return len(s.base) + len(s.top) }

// Own returns how many states a copy of s would take.
func (s *Stack) Own() int { return len(s.top) }

// Push adds a state.
func (s *Stack) Push(x State) { s.top = append(s.top, x) }

// Peek returns the state that lies under n others.
func (s *Stack) Peek(n int) State {
	if n < len(s.top) {
		return s.top[len(s.top)-1-n]
	}
	return s.base[s.Len()-1-n]
}

// Drop removes n states.
func (s *Stack) Drop(n int) {
	own := min(n, len(s.top))
	s.top, s.base = s.top[:len(s.top)-own], s.base[:len(s.base)-(n-own)]
}

// Pop removes a state and returns it.
func (s *Stack) Pop() State {
	x := s.Peek(0)
	s.Drop(1)
	return x
}

// Set makes s a copy of from, in s's own storage.
func (s *Stack) Set(from *Stack) { s.base, s.top = from.base, append(s.top[:0], from.top...) }

// Clone returns a copy of s.
func (s *Stack) Clone() Stack { return Stack{s.base, slices.Clone(s.top)} }

// refill moves states from the base to the top, down to a multiple of band.
func (s *Stack) refill() {
	rest := (len(s.base) - 1) / band * band
	s.base, s.top = s.base[:rest], slices.Insert(s.top, 0, s.base[rest:]...)
}

// hash is FNV-1a, over the length of the base and the states of the top.
func (s *Stack) hash() uint64 {
	const prime = 1099511628211
	hash := (14695981039346656037 ^ uint64(len(s.base))) * prime
	for _, state := range s.top {
		hash = (hash ^ uint64(uint32(state))) * prime
	}
	return hash
}
