package eval

import (
	"errors"
	"fmt"
	"io"
	"reflect"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
)

// An Evaluator computes an R from input of one grammar, by running actions from
// left to right and from the leaves up. It is immutable and safe for concurrent
// use, as far as its actions and their state are.
type Evaluator[R any] struct {
	program *program
	state   any
}

// New checks the actions against g, and returns their evaluator. R takes the value
// of the root as an action's argument would: use a slice for a root that passes
// on many values, and struct{} for none.
//
// The error lists each unknown key, and each way through g that does not fit an
// argument, with the file and line of the action.
func New[R any](g *gram.Grammar, actions ...Action) (*Evaluator[R], error) {
	rep, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("eval: %w", err)
	}
	p, err := compile(rep.Written(), reflect.TypeFor[R](), actions)
	if err != nil {
		return nil, err
	}
	return &Evaluator[R]{program: p}, nil
}

// MustNew is like [New], but panics on a mistake. It suits an evaluator in a
// package-level variable.
func MustNew[R any](g *gram.Grammar, actions ...Action) *Evaluator[R] {
	e, err := New[R](g, actions...)
	if err != nil {
		panic(fmt.Errorf("eval: bad actions:\n%w", err))
	}
	return e
}

// With returns an evaluator that passes state to the actions of [Use] and [Do].
// It is cheap, and meant to be called for each parse.
func (e *Evaluator[R]) With(state any) *Evaluator[R] {
	if e == nil {
		return nil
	}
	return &Evaluator[R]{e.program, state}
}

// Eval returns the value of a node, which need not be the root. The node must have
// a value, so it is an error if recovery gave up on a part that it needs.
func (e *Evaluator[R]) Eval(n gram.Node) (R, error) {
	return e.run(func(m *machine) error {
		ref := opaque.Get(n)
		if ref.Tree == nil {
			return errNoNode
		}
		return m.replay(ref.Tree, ref.ID)
	})
}

// ParseString runs the actions while p parses src, and builds no tree. p must be
// made from the evaluator's grammar, or from a transform of it.
//
// Syntax errors are returned as p returns them. If p recovers, they come with
// the value of the root, if it has one. Actions that come before an error in the
// input may have run.
func (e *Evaluator[R]) ParseString(p gram.Parser, src string, opts ...gram.ParseOption) (R, error) {
	return e.parse(input{parser: p, src: src}, opts)
}

// ParseReader is like [Evaluator.ParseString], but reads as it goes. The input may
// be of any length. Strings that actions get are copies, so keeping one keeps no
// other input alive.
func (e *Evaluator[R]) ParseReader(p gram.Parser, r io.Reader, opts ...gram.ParseOption) (R, error) {
	return e.parse(input{parser: p, from: fromReader, reader: r}, opts)
}

// Parse is like [Evaluator.ParseString] for the tokens of the caller's own scanner.
func (e *Evaluator[R]) Parse(p gram.Parser, s gram.Scanner, opts ...gram.ParseOption) (R, error) {
	return e.parse(input{parser: p, from: fromScanner, scanner: s}, opts)
}

var errNoEvaluator = errors.New("eval: the evaluator is nil or was never built; get one from New and check its error")

func (e *Evaluator[R]) parse(in input, opts []gram.ParseOption) (R, error) {
	return e.run(func(m *machine) error { return m.parse(in, opts) })
}

// run lets feed drive a machine, and takes the result if the machine got to the end.
func (e *Evaluator[R]) run(feed func(*machine) error) (result R, err error) {
	if e == nil || e.program == nil {
		return result, errNoEvaluator
	}
	if err := e.program.checkState(e.state); err != nil {
		return result, err
	}
	m := e.program.newMachine(e.state)
	err = feed(m)
	whole := m.accepted && m.finish(reflect.ValueOf(&result).Elem())
	err = m.failure(err)
	if err == nil && !whole {
		err = &Error{m.position(index(len(m.items) - 1)), errors.New("this has no value, since a part of it is a syntax error")}
	}
	m.retire() // not deferred: an action that panics leaves the machine unfit for use
	return result, err
}
