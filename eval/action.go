package eval

import (
	"reflect"
	"runtime"

	"github.com/gram/gram/internal/grammar/cfg"
)

// An Action is a function tied to a label, rule, token or action symbol. The
// zero Action does nothing.
type Action struct {
	key     string
	origin  cfg.Origin
	ignores bool

	state, in, out reflect.Type // state and out may be nil
	newCall        func() call  // nil if the function is
}

// On makes what fn returns the value of each node that key names. An error ends
// the evaluation, and gains the position of the node: see [Error].
func On[A, R any](key string, fn func(A) (R, error)) Action {
	a := newAction(key, fn != nil, func(_ any, arg A) (R, error) { return fn(arg) })
	a.state = nil
	return a
}

// Use is like [On], but fn also gets the state given to [Evaluator.With]. A
// method expression, such as (*Compiler).Add, fits it.
func Use[S, A, R any](key string, fn func(S, A) (R, error)) Action {
	return newAction(key, fn != nil, fn)
}

// Do is like [Use], but the node has no value, so any number of such nodes take
// no memory. It suits statements and records.
func Do[S, A any](key string, fn func(S, A) error) Action {
	a := newAction(key, fn != nil, func(s S, arg A) (struct{}, error) { return struct{}{}, fn(s, arg) })
	a.out = nil
	return a
}

// Ignore gives no value to the nodes that key names, such as a token that ends
// a line. The actions of their children still run.
func Ignore(key string) Action {
	a := newAction(key, true, func(any, struct{}) (none struct{}, _ error) { return none, nil })
	a.state, a.out, a.ignores = nil, nil, true
	return a
}

func newAction[S, A, R any](key string, valid bool, fn func(S, A) (R, error)) Action {
	var pc [1]uintptr
	runtime.Callers(3, pc[:])
	a := Action{key: key, origin: cfg.Origin{PC: pc[0]}, state: reflect.TypeFor[S](), in: reflect.TypeFor[A](), out: reflect.TypeFor[R]()}
	if valid {
		a.newCall = func() call { return &typedCall[S, A, R]{fn: fn} }
	}
	return a
}

// A call is an action's storage in one machine: the argument that is being
// filled, and the results that wait to be taken. Since the storage has their own
// types, no value is boxed.
type call interface {
	argument() reflect.Value

	// run passes on the argument, clears it, and stores the result.
	run(state any) (resultID, error)

	// move is result and release in one, without reflection. dst points to the
	// type of the result, or to a slice of it, which grows by at least room.
	move(id resultID, dst any, room int)

	result(resultID) reflect.Value
	release(resultID)
}

type resultID int32

type typedCall[S, A, R any] struct {
	fn      func(S, A) (R, error)
	arg     A
	results []R
	free    []resultID
}

func (c *typedCall[S, A, R]) argument() reflect.Value { return reflect.ValueOf(&c.arg).Elem() }

func (c *typedCall[S, A, R]) run(state any) (resultID, error) {
	s, _ := state.(S) // only nil can fail, and only where S is any
	r, err := c.fn(s, c.arg)
	c.arg = *new(A)
	if n := len(c.free); n > 0 {
		id := c.free[n-1]
		c.free, c.results[id] = c.free[:n-1], r
		return id, err
	}
	c.results = append(c.results, r)
	return resultID(len(c.results) - 1), err
}

func (c *typedCall[S, A, R]) move(id resultID, dst any, room int) {
	switch dst := dst.(type) {
	case *R:
		*dst = c.results[id]
	case *[]R:
		if *dst == nil {
			*dst = make([]R, 0, room)
		}
		*dst = append(*dst, c.results[id])
	}
	c.release(id)
}

func (c *typedCall[S, A, R]) result(id resultID) reflect.Value {
	return reflect.ValueOf(&c.results[id]).Elem()
}

func (c *typedCall[S, A, R]) release(id resultID) {
	c.results[id], c.free = *new(R), append(c.free, id)
}
