package driver

import (
	"iter"

	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
)

// A Generalized driver follows several readings at once. That takes memory of its own,
// so each parse opens it and uses the result in its place.
type Generalized interface {
	BottomUp
	Open(host Host, start int) Parse
}

// A Host is the session that a [Parse] serves.
type Host interface {
	Input() *token.Input
	Tracing() bool
	Tick() bool // reports whether the parse may go on
	CheckDepth(depth int) bool
	Abort(error)
}

// A Parse is a [Generalized] driver at work on one input. It decides soft keywords
// itself, and may need any token that it has taken for a message.
type Parse interface {
	Driver

	// Recovering says that the input has an error, so that any of its trees will do.
	Recovering()

	// Forked reports whether readings compete on s. A copy of it is then valid only
	// until the real stack changes.
	Forked(s *Stack) bool

	// Readings returns plain stacks for the readings that compete on s, if some do.
	Readings(m *Machine, s *Stack) []Stack

	// Ambiguous reports whether it has aborted a whole sentence for having two trees.
	Ambiguous() bool

	// Derivations then yields them all, each with the depth of stack that it needs.
	Derivations() iter.Seq2[*move.Derivation, int]

	Close()
}

// A Purpose says what will become of a [Run].
type Purpose uint8

// The purposes.
const (
	Trial Purpose = iota // its stack and moves may be kept
	Probe                // it only matters whether one terminal, as such, is taken
	Real                 // it is the parse
)
