package gram

import (
	"strings"

	"github.com/gram/gram/internal/base/limit"
)

// ErrLimit is wrapped by the error for any limit that is passed. That error
// names the limit, and says how to raise it if it can be raised.
var ErrLimit = errLimit

var errLimit = limit.Err

// A SyntaxError is one mistake in the input. It is at the first token that
// cannot follow the input before it.
type SyntaxError struct {
	Pos      Position
	Found    Token  // of the kind "$end" at the end of the input
	Expected Set    // exactly the terminals that could have come instead
	Msg      string // without the position
	Repair   []Edit // how a [Repair] or a [Fix] corrected the input, in order
	Err      error  // the cause, if a scanner reported it
}

// Error returns the error in the form
//
//	file:3:7: unexpected ")", expected number or "("
func (e *SyntaxError) Error() string {
	if e == nil {
		return "<nil>"
	}
	return e.Pos.String() + ": " + e.Msg
}

// Unwrap returns the cause.
func (e *SyntaxError) Unwrap() error {
	if e == nil {
		return nil
	}
	return e.Err
}

// An Edit inserts or deletes one token, or a quote of one, by replacing the bytes of
// the input from Start to End with Text. Text keeps the neighbouring tokens apart.
type Edit struct {
	Insert     bool
	Kind       Symbol // zero for text that is no token
	Start, End int
	Text       string
}

// An ErrorList holds the syntax errors of a parse, in the order of the input.
// [errors.As] finds both the list and its first *SyntaxError.
type ErrorList []*SyntaxError

// Error returns the errors, one to a line.
func (l ErrorList) Error() string {
	lines := make([]string, len(l))
	for i, e := range l {
		lines[i] = e.Error()
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns the errors.
func (l ErrorList) Unwrap() []error {
	errs := make([]error, len(l))
	for i, e := range l {
		errs[i] = e
	}
	return errs
}

// A Completion says what can be typed at an offset. The Complete methods of the
// LL and LR parsers return it.
type Completion struct {
	// Next holds the terminals that can come at Start, less those that the
	// text from Start to the offset rules out. It never holds "$end".
	Next Set

	// Start and End bound the bytes that a chosen terminal replaces: the word
	// being typed, if there is one.
	Start, End int

	// Complete reports whether the text before the offset is a whole sentence.
	Complete bool
}
