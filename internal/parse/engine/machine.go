// Package engine is what the parsers have in common: options, reading tokens,
// building the tree, limits, messages, recovery and completion.
//
// A [Session] is one parse as any algorithm sees it. LL and LR go further, and
// only supply a [Driver]. Each of their parses first tries the driver's hot
// loop, which keeps no books and gives up at the first sign of trouble. The
// input is then parsed again by a [Machine], which tries each token on a copy
// of the stack before taking it, so the stack is always as it stood after the
// last token. Everything about errors is built on that one operation.
package engine

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A Machine is a deterministic parser that is fed one terminal at a time. Its
// methods change the stack and note their moves in log, which may be nil. If
// they fail, both are left in no useful state.
type Machine interface {
	// Start sets up an empty stack for the start rule with the given index.
	Start(s *Stack, start int, log *Log)

	// Step takes t, and then makes the moves that need no lookahead. It
	// succeeds exactly if t can follow the terminals before it.
	Step(s *Stack, t cfg.Sym, log *Log) bool

	// Unwind gives up as little of the parse as meets the goal, and returns how
	// many symbols that is.
	Unwind(s *Stack, goal Goal, log *Log) (cost int, ok bool)

	// Catch backs out to the innermost place for cfg.Error, and takes it.
	Catch(s *Stack, reach int, log *Log) bool

	// Inside returns an alternative that is surely under way while state is on
	// the stack, or nil.
	Inside(state State) *cfg.Alt
}

// A Goal says where a parse is to resume.
type Goal struct {
	// Last, unless it is cfg.NoSym, is the terminal that the skipped text ends
	// with. The symbol that this text stands for must be able to end with it.
	Last cfg.Sym

	Next  cfg.Sym            // the terminal to resume with, or cfg.NoSym for any
	Fits  func(*Stack) bool  // reports whether Step would take Next
	Opens func(cfg.Sym) bool // reports whether a symbol is an opening bracket
	Reach int                // how many symbols may be given up
}

// Allows reports whether the skipped text could be an x, by the sets of b.
func (g *Goal) Allows(b *cfg.BNF, x cfg.Sym) bool {
	return (g.Next == cfg.NoSym || b.Sets().Follow[x].Has(g.Next)) && (g.Last == cfg.NoSym || b.Last()[x].Has(g.Last))
}

// A State is an entry of a machine's stack.
type State int32

// A Stack is a cheap, changeable view of a parser's real stack: the part of it
// that has not been popped, and what has been pushed since.
type Stack struct {
	base, top []State
	work      int   // pushes and pops, for budgets
	memo      *memo // nil unless only success or failure matters
}

// Len returns the depth.
func (s *Stack) Len() int { return len(s.base) + len(s.top) }

// Push adds a state.
func (s *Stack) Push(x State) {
	s.top = append(s.top, x)
	s.work++
}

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
	s.work++
}

// Pop removes a state and returns it.
func (s *Stack) Pop() State {
	x := s.Peek(0)
	s.Drop(1)
	return x
}

// Set makes s a copy of from, in s's own storage.
func (s *Stack) Set(from *Stack) {
	s.base, s.top, s.memo = from.base, append(s.top[:0], from.top...), nil
}

// Clone returns a copy of s.
func (s *Stack) Clone() Stack { return Stack{base: s.base, top: slices.Clone(s.top)} }

// A Verb is a kind of [Move].
type Verb int32

// The verbs. After Abandon, or in Replace, the tokens that were skipped go
// under an error node together with what the machine gives up.
const (
	Shift   Verb = iota // take the next token; an LR machine enters State
	Reduce              // LR: reduce by Prod and enter State
	Replace             // LR: put an error for Sym in place of N symbols and enter State
	Expand              // LL: predict Prod
	Run                 // LL: run Op
	Abandon             // LL: start giving up
	Omit                // LL: do without Sym
	Forget              // LL: drop Sym from a production that is to be predicted again
	Retry               // LL: drop N values and predict Sym again
	Resume              // LL: stop giving up
)

// A Move is one thing that a machine does.
type Move struct {
	Verb  Verb
	Sym   cfg.Sym
	Prod  cfg.ProdID
	State State
	N     int32
	Op    *cfg.Op
}

// A Log is a list of moves.
type Log []Move

// Add appends m, unless l is nil.
func (l *Log) Add(m Move) {
	if l != nil {
		*l = append(*l, m)
	}
}
