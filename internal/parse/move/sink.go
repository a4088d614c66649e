package move

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
)

// A Batch is a run of moves, with what it takes to apply them. It is only lent.
type Batch struct {
	Moves   []Move
	Effects []Effect      // by Code
	Tokens  []token.Token // for the moves that shift, in order; there may be more
}

// A Sink runs scripts on a stack of values (see [cfg.Script]). The tree builder is
// one sink and typed values are another. It never sees a hole or a fill.
type Sink interface {
	// Apply makes each move: it pushes the value of the next token if the effect
	// Shifts, and otherwise runs its Ops. It returns how many tokens it took.
	Apply(Batch) int

	// Skip sets a token aside. Only Skip and Recover can come next.
	Skip(token.Token)

	// Recover puts the top pop values and the tokens set aside under one error
	// node, and pushes push values, all empty but the last, which is that node.
	// If push is 0, so is pop: the node then stands between two values, as an
	// extra child of whatever joins them, or of the root.
	Recover(pop, push int)

	// Err returns an error that must end the parse. It is polled between batches.
	Err() error
}

// A Bound is a [Sink] that was made for one grammar, and has no tree to show
// whether the parse came to its end.
type Bound interface {
	// Begin is told the grammar as it was written, before any token is read. An
	// error ends the parse.
	Begin(written *cfg.Grammar, in *token.Input) error

	// Accept ends a derivation of the whole input, with or without recovery.
	Accept(start cfg.Sym)
}

// Each is [Sink.Apply] for a sink that takes one token or operation at a time.
func (b Batch) Each(shift func(token.Token), run func(*cfg.Op)) (taken int) {
	for _, m := range b.Moves {
		e := &b.Effects[m.Code]
		if e.Shifts() {
			shift(b.Tokens[taken])
			taken++
		}
		for _, op := range e.Ops {
			run(op)
		}
	}
	return taken
}

// Discard is the sink that keeps nothing and runs no action.
type Discard struct{}

// Apply implements [Sink].
func (Discard) Apply(b Batch) int { return b.Each(func(token.Token) {}, func(*cfg.Op) {}) }

// Skip implements [Sink].
func (Discard) Skip(token.Token) {}

// Recover implements [Sink].
func (Discard) Recover(_, _ int) {}

// Err implements [Sink].
func (Discard) Err() error { return nil }
