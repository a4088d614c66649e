package engine

import (
	"cmp"
	"fmt"
	"slices"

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
	var asked public.Settings
	for _, opt := range opts {
		if apply := opaque.Get(opt); apply != nil {
			apply(&asked)
		}
	}
	var option string
	switch {
	case asked.Handler != nil:
		option = "gram.OnError"
	case asked.Recovery == settings.Panic:
		option = "gram.Recover(gram.Panic)"
	case asked.Recovery == settings.Repair:
		option = "gram.Recover(gram.Repair)"
	default:
		s := new(Session)
		return s, s.open(l, in, append(slices.Clip(opts), gram.MaxTokens(cmp.Or(asked.MaxTokens, defaultMaxHeld))))
	}
	return nil, fmt.Errorf("%s: %s stops at the first error; leave the option out, or use a parser from lr.New or ll.New", option, parser)
}
