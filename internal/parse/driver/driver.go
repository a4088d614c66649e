// Package driver is what the LL and LR drivers have in common: a stack of states,
// a log of moves, and the ways to run a driver for real or on trial.
//
// A driver takes tokens until one has no action. The moves that this token led to
// are then undone, so the stack is always as it stood after the last token. Expected
// sets, soft keywords, recovery and completion all start from there, by running the
// same driver on cheap copies of that stack.
package driver

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/table/lrgen"
)

// A State is an entry of a driver's stack.
type State = move.State

// A Driver is a parsing algorithm with its table. It is immutable.
type Driver interface {
	// Start returns the first state for the start rule with the given index.
	Start(start int) State

	// Step takes tokens, and makes the moves that need no further one. It returns
	// how many it took and why it stopped. Unless that is Stuck, it can be called
	// again to go on. It takes exactly the terminals that can follow those before.
	Step(r *Run, tokens []token.Token) (int, Stop)

	// Effects returns the meanings of the codes of its moves.
	Effects() []move.Effect

	// Unwind gives up as little of the parse as meets the goal, and returns how
	// many symbols that is. If it fails, s and log are left in no useful state.
	Unwind(m *Machine, s *Stack, goal Goal, log *move.Log) (cost int, ok bool)

	// Catch backs out to the innermost place for cfg.Error, and takes it.
	Catch(m *Machine, s *Stack, reach int, log *move.Log) bool

	// Inside returns an alternative that is surely under way while state is on
	// the stack, or nil.
	Inside(state State) *cfg.Alt
}

// A BottomUp driver reduces, where others expand.
type BottomUp interface {
	Driver

	// Traced returns a driver that leaves no move out.
	Traced() BottomUp

	// Goto is the textbook's function, by which a trace numbers the states.
	Goto(from lrgen.StateID, x cfg.Sym) lrgen.StateID
}

// A Stop says why a driver stopped.
type Stop uint8

// The reasons to stop.
const (
	Done      Stop = iota // it took all the tokens
	Stuck                 // the next token has no action
	Overflow              // the stack or the log needs more room
	Underflow             // it needs states from the base of the stack
	Undecided             // one token does not decide; never returned by Step
)

// A Goal says where a parse is to resume.
type Goal struct {
	// Last, unless it is cfg.NoSym, is the terminal that the skipped text ends
	// with. The symbol that this text stands for must be able to end with it.
	Last cfg.Sym

	Next  cfg.Sym            // the terminal to resume with, or cfg.NoSym for any
	Fits  func(*Stack) bool  // reports whether Next can be taken
	Opens func(cfg.Sym) bool // reports whether a symbol is an opening bracket
	Reach int                // how many symbols may be given up
}

// Allows reports whether the skipped text could be an x, by the sets of b.
func (g *Goal) Allows(b *cfg.BNF, x cfg.Sym) bool {
	return (g.Next == cfg.NoSym || b.Sets().Follow[x].Has(g.Next)) && (g.Last == cfg.NoSym || b.Last()[x].Has(g.Last))
}
