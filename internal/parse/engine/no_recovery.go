package engine

import (
	"fmt"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/api/settings"
	"github.com/gram/gram/internal/parse/source"
)

// defaultMaxHeld is the default of gram.MaxTokens where every token is kept.
const defaultMaxHeld = 5_000_000

// OpenWithoutRecovery starts a parse for an algorithm that keeps all the tokens until it
// has a derivation, and stops at the first error. It refuses options that ask for
// more, naming the parser as given.
func (l *Language) OpenWithoutRecovery(parser string, in source.Input, opts []gram.ParseOption) (*Session, error) {
	if option := recoveryOption(opts); option != "" {
		return nil, fmt.Errorf("%s: %s stops at the first error; leave the option out, or use a parser from lr.New or ll.New", option, parser)
	}
	s := new(Session)
	return s, s.open(l, in, append([]gram.ParseOption{gram.MaxTokens(defaultMaxHeld)}, opts...))
}

// recoveryOption returns the name of an option among opts that asks for recovery, or "".
func recoveryOption(opts []gram.ParseOption) string {
	var asked public.Settings
	for _, opt := range opts {
		if apply := opaque.Get(opt); apply != nil {
			apply(&asked)
		}
	}
	switch {
	case asked.Handler != nil:
		return "gram.OnError"
	case asked.Recovery == settings.Panic:
		return "gram.Recover(gram.Panic)"
	case asked.Recovery == settings.Repair:
		return "gram.Recover(gram.Repair)"
	}
	return ""
}
