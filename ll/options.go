package ll

import (
	"fmt"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
)

// An Option changes how a parser or table is built. The zero Option changes
// nothing.
type Option struct{ apply func(*config) }

type config struct{ lookahead, maxSteps int }

// Lookahead allows up to k tokens of lookahead, and at most 64. They are used
// only where one is not enough. The default is 1.
func Lookahead(k int) Option { return Option{func(c *config) { c.lookahead = k }} }

// MaxSteps ends a [Backtracker]'s parse with [gram.ErrLimit] after n steps. The
// default is 100,000,000.
func MaxSteps(n int) Option { return Option{func(c *config) { c.maxSteps = n }} }

// open checks the arguments of a constructor.
func open(g *gram.Grammar, opts []Option) (*cfg.Grammar, config, error) {
	c := config{lookahead: 1, maxSteps: 100_000_000}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&c)
		}
	}
	rep, err := public.Open(g)
	switch {
	case err != nil:
		err = fmt.Errorf("ll: %w", err)
	case c.lookahead < 1:
		err = fmt.Errorf("ll.Lookahead needs a number of at least 1, not %d", c.lookahead)
	case c.maxSteps < 1:
		err = fmt.Errorf("ll.MaxSteps needs a number of at least 1, not %d", c.maxSteps)
	}
	return rep, c, err
}
