// Package limit makes the errors that report a passed limit.
package limit

import (
	"errors"
	"fmt"
)

// Err is gram.ErrLimit.
var Err = errors.New("limit exceeded")

// Exceeded returns an error that wraps [Err]. It says what there is too much
// of, in the plural, and how to raise the limit or stay within it.
func Exceeded(most int, what, fix string) error {
	return fmt.Errorf("%w: more than %d %s; %s", Err, most, what, fix)
}
