package source

import (
	"slices"
	"sort"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
)

// A Cursor is a place between two tokens, in the input as it is or as some edits would
// leave it. Equal cursors have the same tokens after them.
//
// If the lexer has state, an edit changes how the rest of the text is read. A cursor then
// stands for a state of the lexer, which reads on from there when it is asked to.
// Otherwise it is just the number of the next token.
type Cursor int

// A place is what a cursor stands for, if the lexer has state.
type place struct {
	state scan.State
	same  Cursor // the one before it at the same offset, or noCursor
	next  Cursor // after item; noCursor until that is read, and if it depends on the parser
	item  Item
}

const noCursor Cursor = -1

// A mark is the state of the lexer before a batch.
type mark struct {
	number int // of its first token
	first  cfg.Sym
	state  scan.State
}

// mark notes the state before the batch that was just read into tokens[first:].
func (q *Queue) mark(first int) {
	stale := 0
	for stale+1 < len(q.marks) && q.marks[stale+1].number < q.dropped+q.from {
		stale++
	}
	if 2*stale >= len(q.marks) {
		q.marks = slices.Delete(q.marks, 0, stale)
	}
	q.marks = append(q.marks, mark{q.dropped + first, q.tokens[first].Kind, q.lexer.Before})
}

// DropCursors makes all cursors invalid, to free their memory.
func (q *Queue) DropCursors() {
	if len(q.places) > batchLen {
		q.places, q.byOffset = nil, nil
	}
	clear(q.places)
	clear(q.byOffset)
	q.places = q.places[:0]
}

func (q *Queue) cursor(s scan.State) Cursor {
	latest, ok := q.byOffset[s.Offset()]
	if !ok {
		latest = noCursor
	}
	for c := latest; c != noCursor; c = q.places[c].same {
		if q.places[c].state == s {
			return c
		}
	}
	if q.byOffset == nil {
		q.byOffset = map[int]Cursor{}
	}
	q.byOffset[s.Offset()] = Cursor(len(q.places))
	q.places = append(q.places, place{state: s, same: latest, next: noCursor})
	return Cursor(len(q.places) - 1)
}

// Before returns the cursor just after the token before the one with the given number.
// That token must have been read, and Taken must not have returned the next.
func (q *Queue) Before(number int) Cursor {
	if !q.stateful {
		return Cursor(number)
	}
	end := q.lexer.State()
	i := sort.Search(len(q.marks), func(i int) bool { return q.marks[i].number >= number })
	if i == 0 || !q.lexer.Holds(&q.marks[i-1].state) {
		if i == len(q.marks) {
			return q.cursor(end)
		}
		return q.cursor(q.marks[i].state) // it may be past some skipped text
	}
	defer q.lexer.Restore(end)
	m := q.marks[i-1]
	q.lexer.Restore(m.state)
	q.lexer.Accepts = func(t cfg.Sym) bool { return t == m.first }
	var buf [batchLen]token.Token
	for left := number - m.number; left > 0; q.lexer.Accepts = acceptsNone {
		n, _ := q.lexer.Read(buf[:left])
		left -= n
	}
	return q.cursor(q.lexer.State())
}

// Next returns the item after c, and the cursor after that. accepts says which
// contextual tokens can come there.
func (q *Queue) Next(c Cursor, accepts func(cfg.Sym) bool) (Item, Cursor) {
	if !q.stateful {
		return q.peek(int(c)-q.Count(), accepts), c + 1
	}
	if p := &q.places[c]; p.next != noCursor {
		return p.item, p.next
	}
	defer q.lexer.Restore(q.lexer.State())
	q.lexer.Restore(q.places[c].state)
	q.asked, q.ask, q.lexer.Accepts = false, accepts, q.asking
	t, err := q.lexer.Next()
	it, next := Item{t, err, isFatal(err)}, q.cursor(q.lexer.State())
	if !q.asked {
		q.places[c].item, q.places[c].next = it, next
	}
	return it, next
}

// Offset returns a number that grows as c moves on.
func (q *Queue) Offset(c Cursor) int {
	if !q.stateful {
		return int(c)
	}
	return q.places[c].state.Offset()
}

// State returns the state of the lexer at c, which is the zero one if it has none.
func (q *Queue) State(c Cursor) *scan.State {
	if !q.stateful {
		return new(scan.State)
	}
	return &q.places[c].state
}

// Lexer returns the lexer that can work on the states of cursors.
func (q *Queue) Lexer() *scan.Lexer { return &q.lexer }

// Stateful reports whether edits can change how the rest of the text is read.
func (q *Queue) Stateful() bool { return q.stateful }

// Direct reports whether the tokens come straight from the lexer.
func (q *Queue) Direct() bool { return q.scanner == nil }

// Relex makes a direct queue stateful until [Queue.EndRelex], so that edits can move the ends
// of tokens. Unless it was, no cursor may be in use.
func (q *Queue) Relex() { q.stateful = true }

// EndRelex drops all cursors, and undoes Relex.
func (q *Queue) EndRelex() {
	q.DropCursors()
	q.stateful = q.hasState
}

// Jump returns the cursor at an offset on the same line as c, in a stateful queue.
func (q *Queue) Jump(c Cursor, offset int) Cursor {
	s := q.places[c].state
	s.Jump(offset)
	return q.cursor(s)
}

// RunsOn reports whether an insertion between two cursors has opened a string that the
// text does not close on the same line.
func (q *Queue) RunsOn(before, after Cursor) bool {
	return q.stateful && q.State(after).EntersText(q.State(before)) && !q.lexer.LeavesOnLine(*q.State(after))
}

// edit returns the cursor for what change makes of the state at c, if it allows.
func (q *Queue) edit(c Cursor, change func(*scan.State) bool) (Cursor, bool) {
	if !q.stateful {
		return c, true
	}
	s := q.places[c].state
	if !change(&s) {
		return c, false
	}
	return q.cursor(s), true
}

// Insert returns the cursor after a t inserted at c, or false if none could stand there.
func (q *Queue) Insert(c Cursor, t cfg.Sym) (Cursor, bool) {
	return q.edit(c, func(s *scan.State) bool { return q.lexer.Insert(s, t) })
}

// PassLineEnd returns the cursor at the start of the next token, if a token inserted there
// would do otherwise than one inserted at c.
func (q *Queue) PassLineEnd(c Cursor) (Cursor, bool) {
	c, ok := q.edit(c, q.lexer.PassLineEnd)
	return c, ok && q.stateful
}

// Delete returns the cursor that is left if t, which lies between two cursors, is deleted.
// It returns false if no edit of the text could do that.
func (q *Queue) Delete(before Cursor, t token.Token, after Cursor) (Cursor, bool) {
	return q.edit(after, func(s *scan.State) bool { return q.lexer.Delete(&q.places[before].state, t, s) })
}

// Cut returns the cursor at an offset within t, which ends at after, if t could end there.
func (q *Queue) Cut(t token.Token, after Cursor, offset int) (Cursor, bool) {
	c, ok := q.edit(after, func(s *scan.State) bool { return q.lexer.Cut(s, t, offset) })
	return c, ok && q.stateful
}

// Withdraw returns c without the mode or bracket that opener has opened, if it has.
func (q *Queue) Withdraw(c Cursor, opener cfg.Sym) (Cursor, bool) {
	c, ok := q.edit(c, func(s *scan.State) bool { return q.lexer.Withdraw(s, opener) })
	return c, ok && q.stateful
}

// Seek goes on from c, which is the given number of tokens past those that Taken has
// returned. What was read beyond may be read again, and differently.
func (q *Queue) Seek(c Cursor, passed int) {
	if q.stateful {
		q.lexer.Restore(q.places[c].state)
		q.dropped, q.tokens, q.marks = q.Count()+passed, q.tokens[:0], q.marks[:0]
		q.from, q.head, q.failures, q.ended, q.fatal = 0, 0, nil, false, false
		return
	}
	for range passed {
		q.Skip()
	}
}
