// Package emit carries what a parser recognizes to whatever consumes it, in
// terms of the grammar as it was written.
package emit

import (
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Token is a terminal in its place. Text that no token matches has the kind
// cfg.Error.
type Token struct {
	Kind    cfg.Sym
	Missing bool // inserted by a repair
	Text    string
	Pos     text.Position
	End     int
}

// A Sink runs scripts on a stack of values (see [cfg.Script]). The tree builder
// is one sink and typed actions are another. Tokens are only lent to it.
type Sink interface {
	// Shift pushes the value of a token.
	Shift(*Token)

	// Build runs an operation whose code is cfg.Build.
	Build(*cfg.Op)

	// Act fires an action symbol.
	Act(cfg.ActionID)

	// Skip sets a token aside. Only Skip and Recover can come next.
	Skip(*Token)

	// Recover puts the top pop values and the tokens set aside under one error
	// node, and pushes push values, all empty but the last, which is that node.
	// If push is 0, so is pop: the node then stands between two values, as an
	// extra child of whatever joins them, or of the root.
	Recover(pop, push int)

	// Err returns an error that must end the parse. It is polled after each token.
	Err() error
}
