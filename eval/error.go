package eval

import (
	"errors"

	"github.com/gram/gram"
)

// An Error is a failure at a place in the input: an error from an action, or
// text that does not fit its Go type.
//
// An action may return an *Error of its own, to point elsewhere than to the start
// of its node.
type Error struct {
	Pos gram.Position
	Err error
}

// Error returns the error in the form "file:3:7: division by zero".
func (e *Error) Error() string {
	if e == nil {
		return "<nil>"
	}
	if e.Err == nil {
		return e.Pos.String() + ": error"
	}
	return e.Pos.String() + ": " + e.Err.Error()
}

// Position returns Pos, so that [gram.Render] shows the line.
func (e *Error) Position() gram.Position {
	if e == nil {
		return gram.Position{}
	}
	return e.Pos
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error {
	if e == nil {
		return nil
	}
	return e.Err
}

// errorAt gives err a position, unless it has one.
func errorAt(pos gram.Position, err error) error {
	if _, placed := errors.AsType[*Error](err); placed {
		return err
	}
	return &Error{pos, err}
}
