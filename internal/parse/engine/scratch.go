package engine

import (
	"sync"

	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/parse/emit"
	"github.com/gram/gram/internal/tree/flat"
)

// Scratch is the working memory of a hot loop. It is kept between parses, so
// that a small parse allocates only its tree.
type Scratch struct {
	Store  flat.Store
	States []State
	Values []flat.Value
	Frames []Frame
	End    int32 // the hot loop leaves the end of the last token here

	settings public.Settings
	program  *scan.Program
	lexer    scan.Lexer
	batch    [256]scan.Span // small enough to stay in the first cache
	first    int32          // the start of the first token
	last     int32          // the end of the last token that oneByOne has read
}

// A Frame is an entry of a stack that holds states and values together.
type Frame struct {
	flat.Value
	State State
}

var scratches = sync.Pool{New: func() any { return new(Scratch) }}

func getScratch() *Scratch { return scratches.Get().(*Scratch) }

// prepare readies the store for a tree.
func (s *Scratch) prepare(with *public.Settings) {
	if with.Recycle != nil {
		s.Store.Recycle(with.Recycle)
		with.Recycle = nil
	}
	s.Store.Reset()
}

func (s *Scratch) release() {
	const keep = 1 << 12
	if max(cap(s.States), cap(s.Values), cap(s.Frames)) > keep {
		s.States, s.Values, s.Frames = nil, nil, nil
	}
	s.Store.Release()
	s.lexer.Reset(nil, "", "")
	s.settings, s.program = public.Settings{}, nil
	scratches.Put(s)
}

// Tokens returns the next tokens, or none if the hot loop must give up. The last
// of the input has the kind cfg.End.
func (s *Scratch) Tokens() []scan.Span {
	if ctx := s.settings.Context; ctx != nil && ctx.Err() != nil || s.Store.Full() {
		return nil
	}
	var batch []scan.Span
	if s.program.Stateless() {
		batch = s.batch[:s.lexer.Batch(s.batch[:])]
	} else {
		batch = s.oneByOne()
	}
	if batch[len(batch)-1].Kind == cfg.Error {
		return nil
	}
	if s.first < 0 {
		s.first = batch[0].Start
	}
	return batch
}

// oneByOne is scan.Lexer.Batch for a lexer with modes or indentation. A token with
// no text gets the span that the tree gives an empty node: from the start of the
// next token that has some, back to the end of the last.
func (s *Scratch) oneByOne() []scan.Span {
	batch, placed := s.batch[:0], 0
	for t := (emit.Token{Kind: cfg.NoSym}); t.Kind != cfg.End && placed < len(s.batch)/2; {
		if s.lexer.Next(&t) != nil {
			return append(batch, scan.Span{Kind: cfg.Error})
		}
		if batch = append(batch, scan.Span{Kind: t.Kind, End: s.last}); t.Pos.Offset == t.End && t.Kind != cfg.End {
			continue
		}
		for ; placed < len(batch); placed++ {
			batch[placed].Start = int32(t.Pos.Offset)
		}
		s.last = int32(t.End)
		batch[placed-1].End = s.last
	}
	return batch
}

// Soften turns a soft keyword into the token that it falls back to, and reports
// whether t was one. That is right only if the keyword has led to no move.
func (s *Scratch) Soften(t *scan.Span) bool {
	t.Kind = s.program.Fallback(t.Kind)
	return t.Kind != cfg.NoSym
}

// Grow returns one of s's stacks with room for more than its used entries, or
// false if that would take the parse past its limit on depth.
func Grow[T State | flat.Value | Frame](s *Scratch, stack *[]T, used int) ([]T, bool) {
	size := min(max(2*used, cap(*stack), 64), s.settings.MaxDepth)
	if size > cap(*stack) {
		*stack = append(make([]T, 0, size), (*stack)[:used]...)
	}
	return (*stack)[:size], size > used
}

// Shape runs op on the values that it pops, when there are n nodes. It returns
// the tag of the node to put over them or 0, and false for a known mistake.
func (s *Scratch) Shape(op *cfg.Op, values []flat.Value, n flat.NodeID) (flat.Tag, bool) {
	if s.Store.Len = n; s.Store.Shape(op, values) {
		return flat.Tag(op.Kind), op.Mistake == ""
	}
	return 0, op.Mistake == ""
}

// MaxDense is the most cells that a hot loop's table may have, which is 64 MB.
// A larger grammar is parsed by its machine alone.
const MaxDense = 1 << 24
