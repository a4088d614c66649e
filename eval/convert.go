package eval

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
)

var (
	anyType         = reflect.TypeFor[any]()
	durationType    = reflect.TypeFor[time.Duration]()
	nodeType        = reflect.TypeFor[gram.Node]()
	commentType     = reflect.TypeFor[gram.Comment]()
	positionType    = reflect.TypeFor[gram.Position]()
	tokenType       = reflect.TypeFor[gram.Token]()
	unmarshalerType = reflect.TypeFor[encoding.TextUnmarshaler]()
)

// maxPointers ends the search for what a type such as "type P *P" points to.
const maxPointers = 8

// pointee returns the type behind the pointers of t.
func pointee(t reflect.Type) reflect.Type {
	for i := 0; i < maxPointers && t.Kind() == reflect.Pointer; i++ {
		t = t.Elem()
	}
	return t
}

// follow returns what the pointer v points to, which it makes if v is nil.
func follow(v reflect.Value) reflect.Value {
	if v.IsNil() {
		v.Set(reflect.New(v.Type().Elem()))
	}
	return v.Elem()
}

// element returns the type of the values that t holds, behind any pointers, slices
// and maps.
func element(t reflect.Type) reflect.Type {
	t = pointee(t)
	for i := 0; i < maxPointers && isCollection(t); i++ {
		t = pointee(t.Elem())
	}
	return t
}

func isCollection(t reflect.Type) bool {
	return t.Kind() == reflect.Map || t.Kind() == reflect.Slice && converterOf(t) == nil
}

// isRecord reports whether t is a struct that is filled field by field.
func isRecord(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t != positionType && t != tokenType && t != nodeType && converterOf(t) == nil
}

// set is dst.Set without the allocation.
func set[T any](dst reflect.Value, v T) {
	p, _ := reflect.TypeAssert[*T](dst.Addr())
	*p = v
}

// A converter sets dst, which is addressable, to what s stands for.
type converter func(dst reflect.Value, s string) error

// converterOf returns nil if t cannot be made from text.
func converterOf(t reflect.Type) converter {
	switch zero := reflect.Zero(t); {
	case reflect.PointerTo(t).Implements(unmarshalerType):
		return toUnmarshaler
	case t.Kind() == reflect.String:
		return toString
	case t.Kind() == reflect.Bool:
		return toBool
	case zero.CanInt():
		return toInt
	case zero.CanUint():
		return toUint
	case zero.CanFloat():
		return toFloat
	case t.Kind() == reflect.Slice && t.Elem() == reflect.TypeFor[byte]():
		return toBytes
	}
	return nil
}

// notUTF8 keeps the bytes of a legacy code page from passing for a string.
func notUTF8(s string) error {
	return fmt.Errorf("%s is not valid UTF-8; save the input as UTF-8", excerpt(s))
}

func toUnmarshaler(dst reflect.Value, s string) error {
	u, _ := reflect.TypeAssert[encoding.TextUnmarshaler](dst.Addr())
	return u.UnmarshalText([]byte(s))
}

func toString(dst reflect.Value, s string) error {
	dst.SetString(s)
	return nil
}

func toBytes(dst reflect.Value, s string) error {
	dst.SetBytes([]byte(s))
	return nil
}

func toBool(dst reflect.Value, s string) error {
	dst.SetBool(strings.EqualFold(s, "true"))
	if !dst.Bool() && !strings.EqualFold(s, "false") {
		return fmt.Errorf("%s is neither true nor false", excerpt(s))
	}
	return nil
}

// smallInteger reads the usual number, a few decimal digits, several times faster
// than package strconv.
func smallInteger(s string) (n int64, ok bool) {
	const exact = 15 // digits that a float64 holds
	if len(s) == 0 || len(s) > exact {
		return 0, false
	}
	for i := range len(s) {
		digit := s[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + int64(digit)
	}
	return n, true
}

func toInt(dst reflect.Value, s string) error {
	if n, ok := smallInteger(s); ok && !dst.OverflowInt(n) {
		dst.SetInt(n)
		return nil
	}
	digits, base := integer(s)
	n, err := strconv.ParseInt(digits, base, dst.Type().Bits())
	dst.SetInt(n)
	return numberError(err, dst, s, "a whole number")
}

func toUint(dst reflect.Value, s string) error {
	digits, base := integer(strings.TrimPrefix(s, "+"))
	n, err := strconv.ParseUint(digits, base, dst.Type().Bits())
	dst.SetUint(n)
	return numberError(err, dst, s, "a whole number of at least 0")
}

// integer prepares s for strconv, so that it follows Go's syntax, except that a
// leading zero does not make it octal.
func integer(s string) (digits string, base int) {
	if rest := strings.TrimLeft(s, "+-"); len(rest) > 1 && rest[0] == '0' && strings.IndexByte("xXoObB", rest[1]) < 0 {
		return strings.ReplaceAll(s, "_", ""), 10
	}
	return s, 0
}

func toFloat(dst reflect.Value, s string) error {
	if n, ok := smallInteger(s); ok {
		dst.SetFloat(float64(n))
		return nil
	}
	bits := 64
	if dst.Kind() == reflect.Float32 {
		bits = 32
	}
	x, err := strconv.ParseFloat(s, bits)
	if err != nil && errors.Is(err, strconv.ErrSyntax) {
		if n, failed := strconv.ParseInt(s, 0, 64); failed == nil { // such as 0xFF
			x, err = float64(n), nil
		}
	}
	dst.SetFloat(x)
	return numberError(err, dst, s, "a number")
}

const durationFix = "a time.Duration is read as a count of nanoseconds, so use a type whose UnmarshalText calls time.ParseDuration"

func numberError(err error, dst reflect.Value, s, wanted string) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, strconv.ErrRange):
		return fmt.Errorf("%s overflows %s", excerpt(s), dst.Kind())
	case dst.Type() == durationType:
		return fmt.Errorf("%s is not %s; %s", excerpt(s), wanted, durationFix)
	}
	return fmt.Errorf("%s is not %s", excerpt(s), wanted)
}

// toAny is for an empty interface in an argument.
func toAny(dst reflect.Value, s string) error {
	dst.Set(reflect.ValueOf(s))
	return nil
}

// isNumeric reports whether t is read as a number.
func isNumeric(t reflect.Type) bool {
	zero := reflect.Zero(t)
	return zero.CanInt() || zero.CanUint() || zero.CanFloat()
}

// negate changes the sign of dst, if it holds a number.
func negate(dst reflect.Value) error {
	switch {
	case dst.Kind() == reflect.Interface && !dst.IsNil():
		v := reflect.New(dst.Elem().Type()).Elem()
		v.Set(dst.Elem())
		err := negate(v)
		dst.Set(v)
		return err
	case dst.CanInt():
		dst.SetInt(-dst.Int())
	case dst.CanFloat():
		dst.SetFloat(-dst.Float())
	case dst.CanUint() && dst.Uint() != 0:
		return fmt.Errorf("-%d is not a whole number of at least 0", dst.Uint())
	}
	return nil
}

// excerpt shows the start of some input in a message.
func excerpt(s string) string {
	const longest = 32
	s = text.Clip(s, longest)
	if strings.HasPrefix(s, `"`) {
		return text.Escape(s) // it has its own quotes
	}
	return `"` + text.Escape(s) + `"`
}
