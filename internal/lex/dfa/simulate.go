package dfa

import "unicode/utf8"

// MaxRecursionSteps bounds [Pushdown.Longest], with stepsPerRune more for each
// character. Comments nested n deep keep some n threads alive, so it is this bound
// that keeps their cost linear.
const MaxRecursionSteps = 100_000_000

const (
	stepsPerRune = 256
	maxThreads   = 1 << 24 // that can be told apart, at four bytes each
)

// A simulation runs all the threads of a Pushdown in step, in order of priority.
type simulation struct {
	*Pushdown
	*stacks
	list, work []thread
	seen       []int32 // by thread: the last closure that reached it
	closures   int32
	matched    bool // in the current closure
	steps      int  // left
}

// Longest returns the length of the match that text starts with, or 0, and whether
// more text could change that. It is not ok if it runs out of steps.
func (p *Pushdown) Longest(text string) (n int, open, ok bool) {
	s := &simulation{Pushdown: p, stacks: newStacks(), steps: MaxRecursionSteps}
	moved := []thread{{pc: p.start}}
	for i := 0; s.close(moved, false); {
		if s.matched {
			n = i
		}
		if len(s.list) == 0 {
			return n, false, true
		}
		if i == len(text) {
			ok = s.close(append(moved[:0], s.list...), true)
			if s.matched {
				n = i
			}
			return n, true, ok
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		i, s.steps, moved = i+size, s.steps+stepsPerRune, moved[:0]
		for _, t := range s.list {
			if in := &p.insts[t.pc]; in.op == opRune && in.runes.MatchRune(r) {
				moved = append(moved, thread{in.out, t.stack, t.lazy})
			}
		}
	}
	return 0, false, false
}

// MatchesEmpty reports whether p matches the empty string before some character.
func (p *Pushdown) MatchesEmpty() bool {
	s := &simulation{Pushdown: p, stacks: newStacks(), steps: MaxRecursionSteps}
	return s.close([]thread{{pc: p.start}}, false) && s.matched
}

// close sets the list to the threads that wait for input and that from leads to,
// and reports whether it kept within the limits.
func (s *simulation) close(from []thread, atEnd bool) bool {
	s.closures++
	s.list, s.matched = s.list[:0], false
	for _, t := range from {
		for s.work = append(s.work[:0], t); len(s.work) > 0; s.steps-- {
			last := len(s.work) - 1
			t, s.work = s.work[last], s.work[:last]
			key := 2 * (int(t.stack)*len(s.insts) + int(t.pc))
			if t.lazy {
				key++
			}
			if s.steps < 0 || key >= maxThreads {
				return false
			}
			if key >= len(s.seen) {
				s.seen = append(s.seen, make([]int32, key+2*len(s.insts)-len(s.seen))...)
			}
			if s.seen[key] != s.closures && (!s.matched || !t.lazy) {
				s.seen[key] = s.closures
				s.follow(t, atEnd)
			}
		}
	}
	return true
}

func (s *simulation) follow(t thread, atEnd bool) {
	switch in := &s.insts[t.pc]; {
	case in.op == opMatch:
		s.matched = true
	case in.op == opRune, in.op == opEnd && !atEnd:
		s.list = append(s.list, t)
	case in.op == opFork:
		first, second := s.next(t, in)
		s.work = append(s.work, second, first)
	case in.op != opFail && in.op != opAnchor:
		first, _ := s.next(t, in)
		s.work = append(s.work, first)
	}
}
