package lr

import "fmt"

// An Option adjusts [New], [NewTable] or [Weakest]. Each [Method] is one. A later
// option overrides an earlier one, and a nil Option does nothing.
type Option interface{ apply(*config) error }

type config struct {
	method    Method
	maxStates int
	allowed   tally
}

// A tally counts conflicts.
type tally struct{ shiftReduce, reduceReduce int }

func (t tally) String() string {
	return fmt.Sprintf("%d shift/reduce and %d reduce/reduce", t.shiftReduce, t.reduceReduce)
}

func configure(opts []Option) (config, error) {
	c := config{method: IELR}
	for _, opt := range opts {
		if opt == nil {
			continue
		}
		if err := opt.apply(&c); err != nil {
			return c, err
		}
	}
	return c, nil
}

type option func(*config) error

func (o option) apply(c *config) error { return o(c) }

// AllowConflicts makes [New] accept a grammar that has exactly the given numbers
// of conflicts, and resolve them as yacc does: a shift beats a reduction, and the
// earlier of two alternatives beats the later. Any other numbers are an error,
// so that no change in the conflicts goes unseen. A cycle is never accepted.
func AllowConflicts(shiftReduce, reduceReduce int) Option {
	return option(func(c *config) error {
		if shiftReduce < 0 || reduceReduce < 0 {
			return fmt.Errorf("lr.AllowConflicts needs numbers of at least 0, not %d and %d", shiftReduce, reduceReduce)
		}
		c.allowed = tally{shiftReduce, reduceReduce}
		return nil
	})
}

// MaxStates limits the automaton to n states. More give an error that wraps
// [gram.ErrLimit]. The default is 250,000; PostgreSQL's
// grammar needs under 7,000. The work of building is limited too, by default to
// about a gigabyte's worth, and a larger n raises that limit in proportion.
func MaxStates(n int) Option {
	return option(func(c *config) error {
		if n < 1 {
			return fmt.Errorf("lr.MaxStates needs a number of at least 1, not %d", n)
		}
		c.maxStates = n
		return nil
	})
}
