package lr

import (
	"fmt"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/conflict"
	"github.com/gram/gram/internal/table/lrgen"
)

// build returns the table for a parser, or the error that New gives.
func build(g *gram.Grammar, opts []Option) (*lrgen.Table, error) {
	rep, c, err := open(g, opts)
	if err != nil {
		return nil, err
	}
	if cycles := conflict.Cycles(rep.BottomUp().Trimmed()); len(cycles) > 0 {
		return nil, &gram.ConflictError{Conflicts: public.Conflicts(cycles)}
	}
	t, err := lrgen.BuildUnrolling(rep, lrgen.Method(c.method), c.maxStates)
	if err != nil {
		return nil, err
	}
	if err := c.admit(t); err != nil {
		return nil, err
	}
	return t, nil
}

func open(g *gram.Grammar, opts []Option) (*cfg.Grammar, config, error) {
	rep, err := public.Open(g)
	if err != nil {
		return nil, config{}, fmt.Errorf("lr: %w", err)
	}
	c, err := configure(opts)
	if err != nil {
		return nil, c, err
	}
	return rep, c, rep.CheckBottomUp()
}

// admit returns an error unless t has just the conflicts that are allowed. Those
// that precedence has cut off may be counted or not.
func (c config) admit(t *lrgen.Table) error {
	var found, all tally
	found.shiftReduce, found.reduceReduce = t.Count()
	all.shiftReduce, all.reduceReduce = lrgen.Count(t.AllConflicts())
	if c.allowed == found || c.allowed == all {
		return nil
	}
	if found == (tally{}) {
		return fmt.Errorf("lr: AllowConflicts expects %v conflicts, but the %v table has none; remove the option", c.allowed, c.method)
	}
	err := &gram.ConflictError{Conflicts: public.Conflicts(conflict.OfTable(t))}
	if c.allowed == (tally{}) {
		return err
	}
	return &miscount{c, found, err}
}

// A miscount reports conflicts other than those allowed. Unlike fmt.Errorf, it
// leaves the search for examples until it is printed.
type miscount struct {
	config
	found     tally
	conflicts *gram.ConflictError
}

func (e *miscount) Error() string {
	return fmt.Sprintf("lr: AllowConflicts expects %v conflicts, but the %v table has %v; mend the grammar or change the numbers\n%v",
		e.allowed, e.method, e.found, e.conflicts)
}

func (e *miscount) Unwrap() error { return e.conflicts }
