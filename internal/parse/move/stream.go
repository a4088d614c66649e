package move

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
)

// A Stream makes batches for a [Sink] out of single tokens and operations. It puts
// delayed operations in their places, and turns what a parser gives up on into one
// call of Recover.
type Stream struct {
	Sink Sink

	batch Batch     // not yet applied
	ops   []*cfg.Op // the storage of its effects

	// While a hole is open, events wait.
	open    map[cfg.HoleID]int // holes less fills; never holds 0
	waiting []event
	tokens  []token.Token
	ordered []event
	fills   map[cfg.HoleID][]*cfg.Op

	// Between Abandon and Resume nothing is built, and only the height of the
	// stack is followed, relative to where it began.
	abandoned, skipped bool
	height, lowest     int
}

type eventKind uint8

const (
	shift eventKind = iota
	operate
	abandon
	absent
	drop
	skip
	resume
)

type event struct {
	kind eventKind
	n    int // values to drop, or the index of a waiting token
	op   *cfg.Op
}

// Shift passes on a token.
func (s *Stream) Shift(t token.Token) {
	if len(s.open) == 0 {
		s.shift(t)
	} else {
		s.wait(shift, t)
	}
}

// Run passes on the operations of one slot of a script.
func (s *Stream) Run(ops ...*cfg.Op) {
	for _, op := range ops {
		if op.Code != cfg.Hole && op.Code != cfg.Fill {
			s.send(event{kind: operate, op: op})
			continue
		}
		if s.open == nil {
			s.open, s.fills = map[cfg.HoleID]int{}, map[cfg.HoleID][]*cfg.Op{}
		}
		s.waiting = append(s.waiting, event{kind: operate, op: op})
		s.count(op)
		if len(s.open) == 0 {
			s.reorder()
		}
	}
}

// Abandon starts a stretch of the derivation that the input does not bear out.
// The values that its operations touch end up under an error node.
func (s *Stream) Abandon() { s.send(event{kind: abandon}) }

// Absent pushes the value of a symbol that is not there, after Abandon.
func (s *Stream) Absent() { s.send(event{kind: absent}) }

// Drop pops n values, after Abandon.
func (s *Stream) Drop(n int) { s.send(event{kind: drop, n: n}) }

// Skip passes on a token that belongs under the next error node.
func (s *Stream) Skip(t token.Token) {
	if len(s.open) == 0 {
		s.deliver(event{kind: skip}, t)
	} else {
		s.wait(skip, t)
	}
}

// Resume makes the error node for what was abandoned and skipped, if anything.
func (s *Stream) Resume() { s.send(event{kind: resume}) }

func (s *Stream) wait(kind eventKind, t token.Token) {
	s.waiting = append(s.waiting, event{kind: kind, n: len(s.tokens)})
	s.tokens = append(s.tokens, t)
}

func (s *Stream) send(e event) {
	if len(s.open) == 0 {
		s.deliver(e, token.Token{})
	} else {
		s.waiting = append(s.waiting, e)
	}
}

func (s *Stream) deliver(e event, t token.Token) {
	switch e.kind {
	case shift:
		s.shift(t)
	case operate:
		s.operate(e.op)
	case abandon:
		s.abandoned = true
	case absent:
		s.height++
	case drop:
		s.height -= e.n
		s.lowest = min(s.lowest, s.height)
	case skip:
		s.skipped = true
		s.Flush()
		s.Sink.Skip(t)
	case resume:
		if s.skipped || s.height > s.lowest {
			s.Flush()
			s.Sink.Recover(-s.lowest, s.height-s.lowest)
		}
		s.abandoned, s.skipped, s.height, s.lowest = false, false, 0, 0
	}
}

func (s *Stream) operate(op *cfg.Op) {
	switch {
	case !s.abandoned:
		s.ops = append(s.ops, op)
		s.batch.Effects = append(s.effects(), Running(s.ops[len(s.ops)-1:]))
		s.add(Code(len(s.batch.Effects) - 1))
	case op.Code == cfg.Build:
		s.lowest = min(s.lowest, s.height-op.Pop)
		s.height += 1 - op.Pop
	}
}

func (s *Stream) shift(t token.Token) {
	s.batch.Tokens = append(s.batch.Tokens, t)
	s.add(ShiftCode)
}

func (s *Stream) add(code Code) {
	const full = 256
	b := &s.batch
	b.Moves, b.Effects = append(b.Moves, Move{Code: code}), s.effects()
	if len(b.Moves) == full {
		s.Flush()
	}
}

func (s *Stream) effects() []Effect {
	if s.batch.Effects == nil {
		return NewEffects()
	}
	return s.batch.Effects
}

// Flush applies all that does not wait for a fill.
func (s *Stream) Flush() {
	if b := &s.batch; len(b.Moves) > 0 {
		s.Sink.Apply(*b)
		b.Moves, b.Effects, b.Tokens, s.ops = b.Moves[:0], b.Effects[:IdleCode+1], b.Tokens[:0], s.ops[:0]
	}
}

// Holding reports whether s has tokens that wait for a fill.
func (s *Stream) Holding() bool { return len(s.tokens) > 0 }

// count notes the holes that op opens and closes.
func (s *Stream) count(op *cfg.Op) {
	switch op.Code {
	case cfg.Hole:
		s.open[op.ID]++
	case cfg.Fill:
		s.open[op.ID]--
		for _, inner := range op.Ops {
			s.count(inner)
		}
	default:
		return
	}
	if s.open[op.ID] == 0 {
		delete(s.open, op.ID)
	}
}

// reorder delivers the waiting events. Read backwards, each fill comes before its
// hole, so one pass fills the holes of every rewriting step at once.
func (s *Stream) reorder() {
	for len(s.waiting) > 0 {
		e := s.waiting[len(s.waiting)-1]
		s.waiting = s.waiting[:len(s.waiting)-1]
		switch {
		case e.kind == operate && e.op.Code == cfg.Fill:
			s.fills[e.op.ID] = append(s.fills[e.op.ID], e.op)
		case e.kind == operate && e.op.Code == cfg.Hole:
			fills := s.fills[e.op.ID]
			s.fills[e.op.ID] = fills[:len(fills)-1]
			for _, op := range fills[len(fills)-1].Ops {
				s.waiting = append(s.waiting, event{kind: operate, op: op})
			}
		default:
			s.ordered = append(s.ordered, e)
		}
	}
	for _, e := range slices.Backward(s.ordered) {
		if e.kind == shift || e.kind == skip {
			s.deliver(e, s.tokens[e.n])
		} else {
			s.deliver(e, token.Token{})
		}
	}
	s.ordered, s.tokens = s.ordered[:0], s.tokens[:0]
}

// Complete stands in for a symbol that is not there, after Abandon. A rule that
// is not whole must still have its effect on the stack, so the scripts of its
// shortest derivation are run.
func (s *Stream) Complete(b *cfg.BNF, shortest cfg.Shortest, x cfg.Sym) {
	if b.Symbols[x].Whole() {
		s.Absent()
		return
	}
	p := b.Prods[shortest.Prod[x]]
	for i, y := range p.Body {
		s.Run(p.Script[i]...)
		s.Complete(b, shortest, y)
	}
	s.Run(p.Script[len(p.Body)]...)
}
