package glr

import "fmt"

// An Option changes how a parser is built. The zero Option changes nothing.
type Option struct{ apply func(*config) error }

type config struct{ maxNodes, maxStates int }

const (
	defaultMaxNodes = 20_000_000
	mostNodes       = 1 << 30 // so that an index fits in 32 bits
)

func configure(opts []Option) (config, error) {
	c := config{maxNodes: defaultMaxNodes}
	for _, opt := range opts {
		if opt.apply == nil {
			continue
		}
		if err := opt.apply(&c); err != nil {
			return c, err
		}
	}
	return c, nil
}

// MaxNodes ends a parse with [gram.ErrLimit] once the readings that compete take more
// than n nodes of stack and forest. The count starts anew whenever one reading is left.
// The default is 20,000,000, or about 500 megabytes. The most is 1<<30.
func MaxNodes(n int) Option {
	return Option{func(c *config) error {
		if n < 1 || n > mostNodes {
			return fmt.Errorf("glr.MaxNodes needs a number from 1 to %d, not %d", mostNodes, n)
		}
		c.maxNodes = n
		return nil
	}}
}

// MaxStates limits the automaton to n states, as lr.MaxStates does.
func MaxStates(n int) Option {
	return Option{func(c *config) error {
		if n < 1 {
			return fmt.Errorf("glr.MaxStates needs a number of at least 1, not %d", n)
		}
		c.maxStates = n
		return nil
	}}
}
