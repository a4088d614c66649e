package driver

import (
	"slices"

	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
)

// A Run is a stack and the moves that a driver has made on it.
type Run struct {
	Stack
	Moves   []move.Move
	States  []State // the room for the top of the stack, between Open and Close
	Purpose Purpose
	Work    int // done by a driver besides its moves

	limit int       // on the states that a driver may write; 0 for none
	safe  int       // how many of Moves are never undone
	entry move.Move // the top of the stack after those
	inner *Run
}

// Open readies States and Moves for a driver's loop, at their full capacity. It returns
// the index of the top state and the number of moves.
func (r *Run) Open() (top, made int) {
	r.States, made = r.top[:cap(r.top)], len(r.Moves)
	if r.limit > 0 {
		r.States = r.States[:max(min(len(r.States), r.limit), len(r.top))]
	}
	r.Moves = r.Moves[:cap(r.Moves)]
	return len(r.top) - 1, made
}

// Close stores what has become of the results of Open, and returns stop.
func (r *Run) Close(top, made int, stop Stop) Stop {
	r.top, r.Moves = r.top[:top+1], r.Moves[:made]
	return stop
}

// A StepFunc is the Step method of a driver, or a part of it.
type StepFunc func(*Run, []token.Token) (int, Stop)

// Drive calls step, and calls it again for as long as it only lacks room or states.
// It returns Overflow only at the limit on depth.
func (r *Run) Drive(step StepFunc, tokens []token.Token) (int, Stop) {
	return r.drive(step, tokens, nil)
}

func (r *Run) drive(step StepFunc, tokens []token.Token, memo *memo) (taken int, _ Stop) {
	if len(r.top) == 0 {
		r.refill()
	}
	for {
		n, stop := step(r, tokens[taken:])
		taken += n
		switch {
		case stop == Underflow:
			if known, ok := memo.recall(&r.Stack); ok {
				return taken, known
			}
			r.refill()
		case stop != Overflow:
			return taken, stop
		case len(r.Moves) == cap(r.Moves):
			r.Moves = slices.Grow(r.Moves, max(len(r.Moves), band))
		case r.limit > 0 && len(r.top) >= r.limit:
			return taken, Overflow
		default:
			r.top = slices.Grow(r.top, max(len(r.top), band))
		}
	}
}

// Commit makes the moves so far safe from undo.
func (r *Run) Commit() {
	r.safe, r.entry = len(r.Moves), move.Move{Slot: int32(len(r.top) - 1), State: r.Peek(0)}
}

// undo takes back the moves since the last shift or commit. It reports whether that
// was a shift, after which some moves may have needed no token.
func (r *Run) undo(effects []move.Effect) (shifted bool) {
	states, last := r.top[:cap(r.top)], r.entry
	for ; len(r.Moves) > r.safe; r.Moves = r.Moves[:len(r.Moves)-1] {
		m := r.Moves[len(r.Moves)-1]
		if effects[m.Code].Shifts() {
			last, shifted = m, true
			break
		}
		states[m.Slot] = m.State
	}
	states[last.Slot] = last.State
	r.top = states[:last.Slot+1]
	return shifted
}

// Fork returns a run on a copy of r's stack, with no moves. It is valid until r
// changes or forks again.
func (r *Run) Fork() *Run {
	if r.inner == nil {
		r.inner = new(Run)
	}
	from := &r.Stack
	if len(r.base) == 0 {
		from = &Stack{base: r.top}
	}
	r.inner.Set(from)
	r.inner.Moves = r.inner.Moves[:0]
	return r.inner
}

// Join makes the stack and the moves of a fork r's own, for good.
func (r *Run) Join(fork *Run) {
	for _, m := range fork.Moves {
		r.Moves = append(r.Moves, move.Move{Code: m.Code, Slot: int32(len(fork.base))})
	}
	if len(r.base) == 0 {
		r.top = append(r.top[:len(fork.base)], fork.top...)
	} else {
		r.Set(&fork.Stack)
	}
	r.Commit()
}
