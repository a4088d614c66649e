package eval

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
)

var (
	anyType         = reflect.TypeFor[any]()
	nodeType        = reflect.TypeFor[gram.Node]()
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

// checkUTF8 keeps the bytes of a legacy code page from passing for a string.
func checkUTF8(dst reflect.Value, s string) error {
	if k := dst.Kind(); (k == reflect.String || k == reflect.Interface) && !utf8.ValidString(s) {
		return fmt.Errorf("%s is not valid UTF-8; save the input as UTF-8", excerpt(s))
	}
	return nil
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
	if dst.SetBool(strings.EqualFold(s, "true")); !dst.Bool() && !strings.EqualFold(s, "false") {
		return fmt.Errorf("%s is neither true nor false", excerpt(s))
	}
	return nil
}

// toPresence is for a field that is a flag.
func toPresence(dst reflect.Value, _ string) error {
	dst.SetBool(true)
	return nil
}

func toInt(dst reflect.Value, s string) error {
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
	x, err := strconv.ParseFloat(s, dst.Type().Bits())
	if errors.Is(err, strconv.ErrSyntax) {
		if n, failed := strconv.ParseInt(s, 0, 64); failed == nil { // such as 0xFF
			x, err = float64(n), nil
		}
	}
	dst.SetFloat(x)
	return numberError(err, dst, s, "a number")
}

func numberError(err error, dst reflect.Value, s, wanted string) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, strconv.ErrRange):
		return fmt.Errorf("%s overflows %s", excerpt(s), dst.Kind())
	}
	return fmt.Errorf("%s is not %s", excerpt(s), wanted)
}

// unquoting returns a converter that first takes off any quotes. Within double
// and single quotes, escapes are Go's.
func unquoting(convert converter) converter {
	return func(dst reflect.Value, s string) error {
		if len(s) < 2 || s[0] != s[len(s)-1] || strings.IndexByte("\"'`", s[0]) < 0 {
			return convert(dst, s)
		}
		quote, rest := s[0], s[1:len(s)-1]
		var b strings.Builder
		for i := strings.IndexByte(rest, '\\'); i >= 0 && quote != '`'; i = strings.IndexByte(rest, '\\') {
			c, multibyte, tail, err := strconv.UnquoteChar(rest[i:], quote)
			if err != nil {
				return fmt.Errorf(`the string has a bad escape at %s; write \\ for a backslash`, excerpt(rest[i:]))
			}
			if b.WriteString(rest[:i]); multibyte {
				b.WriteRune(c)
			} else {
				b.WriteByte(byte(c))
			}
			rest = tail
		}
		return convert(dst, b.String()+rest)
	}
}

// excerpt shows the start of some input in a message.
func excerpt(s string) string {
	const longest = 32
	if len(s) > longest {
		s = s[:text.RuneStart(s, longest)] + "…"
	}
	if strings.HasPrefix(s, `"`) {
		return text.Escape(s) // it has its own quotes
	}
	return `"` + text.Escape(s) + `"`
}
