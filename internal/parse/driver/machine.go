package driver

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
)

// A Machine is a driver at work on one parse.
type Machine struct {
	Driver
	Work int // counts the moves made on trial, for budgets

	effects []move.Effect
	step    StepFunc // the driver's, bound once
	real    Run
	trial   Run
	spare   Stack
	token   [1]token.Token
	memo    memo

	dropped, returned int // moves before those of real, and among them
}

// Reset starts a parse whose stack may hold maxDepth states after each token.
// Reset(nil, 0, 0) lets go of all that is large.
func (m *Machine) Reset(d Driver, start, maxDepth int) {
	const large = 1 << 12
	if m.step == nil || max(cap(m.real.top), cap(m.real.Moves), cap(m.trial.Moves), cap(m.spare.top)) > large || m.real.inner != nil {
		*m = Machine{}
		m.step = func(r *Run, tokens []token.Token) (int, Stop) { return m.Step(r, tokens) }
	}
	m.Driver, m.effects, m.memo, m.dropped, m.returned = d, nil, memo{}, 0, 0
	m.real.Purpose = Real
	if d != nil {
		m.effects = d.Effects()
		m.real.top, m.real.Moves, m.real.limit = append(m.real.top[:0], d.Start(start)), m.real.Moves[:0], maxDepth
	}
}

// Take runs the driver on the real stack, and returns how many tokens it took. It
// stops at a token that has no action, and then says that it is stuck. It also stops
// after one that may have passed the limit on depth, for the caller to check.
func (m *Machine) Take(tokens []token.Token) (n int, stuck bool) {
	r := &m.real
	r.Commit()
	from, low := len(r.Moves), r.entry.Slot
	n, stop := r.drive(m.step, tokens, nil)
	if stop != Done {
		again := r.undo(m.effects)
		limit := r.limit
		r.limit = 0
		if stop == Overflow && n == 0 {
			n, stuck = m.Take(tokens[:min(1, len(tokens))])
		} else if again {
			r.drive(m.step, nil, nil)
		}
		r.limit = limit
	}
	if len(m.memo.bands) > 0 {
		for _, made := range r.Moves[from:] {
			low = min(low, made.Slot)
		}
		m.memo.forget(min(int(low), len(r.top)-1) - 1)
	}
	return n, stuck || stop == Stuck
}

// Depth returns the depth of the real stack.
func (m *Machine) Depth() int { return len(m.real.top) }

// Moves returns the moves made since the last call. They are valid until Take.
func (m *Machine) Moves() []move.Move {
	moves := m.real.Moves[m.returned:]
	m.real.Moves, m.dropped, m.returned = m.real.Moves[:0], m.dropped+len(m.real.Moves), 0
	return moves
}

// A Snapshot is the real stack at one time.
type Snapshot struct {
	states []State
	made   int // moves, in the whole parse
}

// Snapshot returns the real stack as it is now.
func (m *Machine) Snapshot() Snapshot {
	return Snapshot{slices.Clone(m.real.top), m.dropped + len(m.real.Moves)}
}

// MovesBefore is Moves for those that were made before s.
func (m *Machine) MovesBefore(s *Snapshot) []move.Move {
	m.real.Moves, m.dropped = slices.Delete(m.real.Moves, 0, m.returned), m.dropped+m.returned
	m.returned = s.made - m.dropped
	return m.real.Moves[:m.returned]
}

// Restore goes back to s, and forgets the moves since. Moves has returned none of them.
func (m *Machine) Restore(s *Snapshot) {
	m.real.Moves = m.real.Moves[:s.made-m.dropped]
	m.Adopt(&Stack{top: s.states})
}

// Replay returns the stack after s and some tokens that the driver took from there.
func (m *Machine) Replay(s *Snapshot, tokens []token.Token) Stack {
	stack := Stack{top: slices.Clone(s.states)}
	m.Trial(&stack, nil, func(r *Run) bool {
		r.Drive(m.step, tokens)
		return true
	})
	return stack
}

// Copy returns a copy of the real stack, which is valid until that changes.
func (m *Machine) Copy() Stack { return Stack{base: m.real.top} }

// Adopt makes a copy the real stack.
func (m *Machine) Adopt(s *Stack) {
	m.memo.forget(len(s.base))
	m.real.top = append(m.real.top[:len(s.base)], s.top...)
}

// Trial lets run work on s, and adds the effects of its moves to log, which may be
// nil. If run fails, both are left in no useful state.
func (m *Machine) Trial(s *Stack, log *move.Log, run func(*Run) bool) bool {
	r := &m.trial
	r.Stack, r.Moves, r.Purpose, r.Work = *s, r.Moves[:0], Trial, 0
	ok := run(r)
	*s, r.Stack = r.Stack, Stack{}
	m.Work += 1 + len(r.Moves) + r.Work
	if log != nil {
		for _, made := range r.Moves {
			log.Add(m.effects[made.Code])
		}
	}
	return ok
}

// Try is a Trial of taking the terminal t.
func (m *Machine) Try(s *Stack, t cfg.Sym, log *move.Log) bool { return m.try(s, t, log, nil) }

func (m *Machine) try(s *Stack, t cfg.Sym, log *move.Log, memo *memo) bool {
	m.token[0].Kind = t
	return m.Trial(s, log, func(r *Run) bool {
		if memo != nil {
			r.Purpose = Probe
		}
		_, stop := r.drive(m.step, m.token[:], memo)
		return stop == Done
	})
}

// Fits reports whether t can be taken on s, which it leaves as it is.
func (m *Machine) Fits(s *Stack, t cfg.Sym) bool {
	m.spare.Set(s)
	m.memo.t, m.memo.passed = t, m.memo.passed[:0]
	ok := m.try(&m.spare, t, nil, &m.memo)
	m.memo.record(ok)
	return ok
}

// Fingerprint hashes a copy of the real stack, after moving to its base whatever the
// two still share.
func (m *Machine) Fingerprint(s *Stack) uint64 {
	shared, whole := 0, m.real.top[len(s.base):]
	for shared < min(len(s.top), len(whole)) && s.top[shared] == whole[shared] {
		shared++
	}
	s.base = m.real.top[:len(s.base)+shared]
	s.top = s.top[:copy(s.top, s.top[shared:])]
	return s.hash()
}
