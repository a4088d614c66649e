package emit

import "github.com/gram/gram/internal/grammar/cfg"

// A Bound is a [Sink] that was made for one grammar, and has no tree to show
// whether the parse came to its end.
type Bound interface {
	// Begin is told the grammar as it was written, before any input is read. An
	// error ends the parse.
	Begin(written *cfg.Grammar, filename string) error

	// Accept ends a derivation of the whole input, with or without recovery.
	Accept(start cfg.Sym)
}
