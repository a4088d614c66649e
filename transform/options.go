package transform

import (
	"fmt"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
)

// An Option changes a transform. The zero Option changes nothing.
type Option struct{ apply func(*settings) }

type settings struct {
	maxSize   int
	impatient bool // stop at the first conflict that cannot be fixed
	keepLoops bool // precedence and Greedy decide after each round of a loop, needed or not
}

// MaxSize ends a transform with [gram.ErrLimit] once one of its steps has written
// more than n symbols and tree-building operations. The default is 10,000,000.
func MaxSize(n int) Option { return Option{func(s *settings) { s.maxSize = n }} }

// run checks the arguments that all transforms take, and calls transform.
func run(g *gram.Grammar, opts []Option, transform func(*cfg.Grammar, settings) *cfg.Grammar) (*gram.Grammar, error) {
	in, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("transform: %w", err)
	}
	s := settings{maxSize: 10_000_000}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&s)
		}
	}
	if s.maxSize < 1 {
		return nil, fmt.Errorf("transform.MaxSize needs a number of at least 1, not %d", s.maxSize)
	}
	out, err := try(func() *cfg.Grammar { return transform(in, s) })
	switch {
	case err != nil:
		return nil, err
	case out == in:
		return g, nil
	}
	return public.Grammar(out), nil
}

// A bailout carries an error from the depths of a rewriting up to try.
type bailout struct{ err error }

func fail(err error) { panic(bailout{err}) }

// try returns the result of f, or the error that f fails with.
func try[T any](f func() T) (result T, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case bailout:
			err = r.err
		default:
			panic(r)
		}
	}()
	return f(), nil
}

// lookup finds the terminal or the rule that the caller of function fn named.
func lookup(g *cfg.Grammar, fn, name string, terminal bool) cfg.Sym {
	kind, candidates := "rule", g.Symbols[g.Terminals:]
	if terminal {
		kind, candidates = "terminal", g.Symbols[cfg.Error+1:g.Terminals]
	}
	s, ok := g.Lookup(name)
	if !ok || s == cfg.End || g.IsTerminal(s) != terminal {
		hint := ""
		if near, ok := cfg.Nearest(name, candidates); ok {
			hint = fmt.Sprintf("; did you mean %q?", near)
		}
		fail(fmt.Errorf("transform.%s: the grammar has no %s named %q%s", fn, kind, name, hint))
	}
	return s
}
