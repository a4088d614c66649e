package lrgen

import (
	"math"

	"github.com/gram/gram/internal/base/limit"
)

// DefaultMaxStates is over thirty times what PostgreSQL's grammar needs under
// IELR.
const DefaultMaxStates = 250_000

// stepsPerState bounds the work too, since a few states can be huge. A step
// allocates about eight bytes at most, so the default comes to under a gigabyte.
const stepsPerState = 400

// A budget bounds the states, the time and the memory of a construction.
type budget struct {
	method       Method
	maxStates    int
	steps, spent int64
}

func newBudget(m Method, maxStates int) *budget {
	if maxStates <= 0 {
		maxStates = DefaultMaxStates
	}
	maxStates = min(maxStates, math.MaxInt32)
	return &budget{method: m, maxStates: maxStates, steps: stepsPerState * int64(max(maxStates, DefaultMaxStates))}
}

// spend records n pieces of work of the given number of steps.
func (b *budget) spend(n, each int) { b.spent += int64(n) * int64(each) }

// check returns an error if there are too many states, or too much is spent.
func (b *budget) check(states int) error {
	if states <= b.maxStates && b.spent <= b.steps {
		return nil
	}
	fix := "simplify the grammar, or raise the limit with lr.MaxStates or glr.MaxStates"
	if b.method == Canonical {
		fix = "use lr.IELR, which parses alike with far fewer states, or raise the limit with lr.MaxStates"
	}
	if states > b.maxStates {
		return limit.Exceeded(b.maxStates, "LR states", fix)
	}
	return limit.Exceeded(int(min(b.steps, math.MaxInt)), "steps to build the LR table", fix)
}

// A slab cuts many small slices from a few allocations, which start small so
// that small grammars stay cheap.
type slab[T any] struct {
	free []T
	size int
}

func (s *slab[T]) take(n int) []T {
	if n > len(s.free) {
		s.size = min(max(2*s.size, 32), 1<<14)
		s.free = make([]T, max(n, s.size))
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

func (s *slab[T]) clone(from []T) []T {
	to := s.take(len(from))
	copy(to, from)
	return to
}

// lists returns empty lists with the given capacities, in one allocation.
func lists[T any](sizes []int32) [][]T {
	total := 0
	for _, n := range sizes {
		total += int(n)
	}
	all, store := make([][]T, len(sizes)), make([]T, total)
	for i, n := range sizes {
		all[i], store = store[:0:n], store[n:]
	}
	return all
}

// appendKey appends ids to the key of a map.
func appendKey[T ~int32](key []byte, ids ...T) []byte {
	for _, id := range ids {
		key = append(key, byte(id), byte(id>>8), byte(id>>16), byte(id>>24))
	}
	return key
}
