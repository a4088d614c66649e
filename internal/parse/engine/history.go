package engine

import (
	"slices"
	"sort"

	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
)

// A mistake often lies before the token at which it shows. So under gram.Repair the
// moves for the latest tokens are held back from the sink, where nothing can tell, and
// the parse can return to any of those tokens from a checkpoint.

// A checkpoint is all that a run changes as it takes tokens.
type checkpoint struct {
	number int // of the next token
	driver.Snapshot
	notes
}

const (
	// window is how many tokens are held back, at least.
	window = 1 << 12

	// A deeper stack gets no checkpoint, since each is a copy.
	maxCheckpoint = 256
)

// pause ends a batch: it applies the moves that need not be held back.
func (r *run) pause() {
	held := r.history
	if len(held) == 0 {
		r.flush()
		r.forget()
	} else if r.queue.Pending() > 2*window {
		i := slices.IndexFunc(held, func(c checkpoint) bool { return c.number >= r.queue.Count()-window })
		r.applyUpTo(i)
		r.forget()
	}
	r.poll()
	r.save()
}

// applyUpTo applies the moves before the checkpoint with the given index, or all for -1.
func (r *run) applyUpTo(i int) {
	if i < 0 {
		r.flush()
		return
	}
	c := r.history[i]
	r.emit(r.machine.MovesBefore(&c.Snapshot), r.queue.TakenBefore(c.number))
	r.history = slices.Delete(r.history, 0, i)
}

// save adds a checkpoint, if one is due and can be made.
func (r *run) save() {
	number := r.queue.Count()
	if n := len(r.history); !r.holds || n > 0 && number < r.history[n-1].number+flushAt {
		return
	}
	if s := r.machine.Copy(); max(s.Len(), len(r.openers.Tokens)) > maxCheckpoint || r.general != nil && r.general.Forked(&s) {
		return
	}
	r.keep()
	c := checkpoint{number, r.machine.Snapshot(), r.notes}
	c.openers = r.openers.Clone()
	r.history = append(r.history, c)
}

// oldest returns the number of the first token that the parse can return to.
func (r *run) oldest() int {
	if len(r.history) == 0 {
		return r.queue.Count()
	}
	return r.history[0].number
}

// latest returns the last checkpoint that is not past a token, and the tokens between.
func (r *run) latest(number int) (*checkpoint, []token.Token) {
	i := sort.Search(len(r.history), func(i int) bool { return r.history[i].number > number })
	c := &r.history[i-1]
	return c, r.queue.Between(c.number, number)
}

// stackBefore returns a copy of the stack as it was before a token.
func (r *run) stackBefore(number int) driver.Stack {
	if number == r.queue.Count() {
		return r.machine.Copy()
	}
	c, tokens := r.latest(number)
	return r.machine.Replay(&c.Snapshot, tokens)
}

// rewind returns to just before a token. Only flush may come next.
func (r *run) rewind(number int) {
	if number == r.queue.Count() {
		return
	}
	c, tokens := r.latest(number)
	r.machine.Restore(&c.Snapshot)
	r.notes = c.notes
	r.queue.Advance(number - r.queue.Count())
	for len(tokens) > 0 && r.fatal == nil {
		n, _ := r.feed(tokens)
		tokens = tokens[n:]
	}
}
