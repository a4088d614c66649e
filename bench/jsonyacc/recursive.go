package jsonyacc

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/gram/gram/bench/jsonast"
)

type (
	// A Value is an unquoted string, a float64, a bool, a NullValue, an *ArrayValue or an *ObjectValue.
	Value any

	// NullValue stands for null.
	NullValue struct{}

	// An ArrayValue is an array.
	ArrayValue struct {
		Elements []Value `gram:",unquote"`
	}

	// An ObjectValue is an object, with its members in order.
	ObjectValue struct{ Members []MemberValue }

	// A MemberValue is a member of an object.
	MemberValue struct {
		Key   string `gram:",unquote"`
		Value Value  `gram:",unquote"`
	}
)

// A descent is a recursive-descent parser written by hand. It panics on what is not JSON.
type descent struct {
	lexer
	token int
	end   int32 // of the token before
}

// Values returns the values of src.
func Values(src string) Value { return descend(src, (*descent).value) }

// AST returns what [jsonast.Decode] does for src.
func AST(src string) jsonast.Value { return descend(src, (*descent).node) }

func descend[T any](src string, root func(*descent) T) T {
	d := &descent{lexer: lexer{src: src}}
	d.take(0)
	v := root(d)
	d.take(0)
	return v
}

// take returns the text of the token, which must be of the given kind, and moves on.
func (d *descent) take(token int) string {
	if d.token != token {
		panic("not JSON")
	}
	text := d.src[d.start:d.pos]
	d.end = int32(d.pos)
	d.token = d.next()
	return text
}

// more takes a comma or the closing bracket, and reports whether an item follows.
func (d *descent) more(items, closer int) bool {
	if d.token == closer {
		d.take(closer)
		return false
	}
	if items > 0 {
		d.take(',')
	}
	return true
}

func (d *descent) value() Value {
	switch token := d.token; token {
	case '{':
		o := new(ObjectValue)
		for d.take('{'); d.more(len(o.Members), '}'); {
			key := unquote(d.take(STR))
			d.take(':')
			o.Members = append(o.Members, MemberValue{key, d.value()})
		}
		return o
	case '[':
		a := new(ArrayValue)
		for d.take('['); d.more(len(a.Elements), ']'); {
			a.Elements = append(a.Elements, d.value())
		}
		return a
	case STR:
		return unquote(d.take(STR))
	case NUM:
		x, err := strconv.ParseFloat(d.take(NUM), 64)
		if err != nil {
			panic(err)
		}
		return x
	case TRUE, FALSE:
		d.take(token)
		return token == TRUE
	default:
		d.take(NULL)
		return NullValue{}
	}
}

// unquote leaves to encoding/json, which is slower, only the escapes that Go lacks.
func unquote(quoted string) string {
	if strings.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1]
	}
	if s, err := strconv.Unquote(quoted); err == nil {
		return s
	}
	var s string
	if err := json.Unmarshal([]byte(quoted), &s); err != nil {
		panic(err)
	}
	return s
}

func (d *descent) node() jsonast.Value {
	start := int32(d.start)
	switch d.token {
	case '{':
		o := new(jsonast.Object)
		for d.take('{'); d.more(len(o.Members), '}'); {
			m := &jsonast.Member{Key: d.leaf(STR, jsonast.StringToken)}
			d.take(':')
			m.Value = d.node()
			m.Span = jsonast.Span{Start: m.Key.Start, End: d.end}
			o.Members = append(o.Members, m)
		}
		o.Span = jsonast.Span{Start: start, End: d.end}
		return o
	case '[':
		a := new(jsonast.Array)
		for d.take('['); d.more(len(a.Elements), ']'); {
			a.Elements = append(a.Elements, d.node())
		}
		a.Span = jsonast.Span{Start: start, End: d.end}
		return a
	case STR:
		return new(d.leaf(STR, jsonast.StringToken))
	case NUM:
		return new(d.leaf(NUM, jsonast.NumberToken))
	case TRUE:
		return new(d.leaf(TRUE, jsonast.TrueToken))
	case FALSE:
		return new(d.leaf(FALSE, jsonast.FalseToken))
	default:
		return new(d.leaf(NULL, jsonast.NullToken))
	}
}

func (d *descent) leaf(token int, kind jsonast.TokenKind) jsonast.Token {
	span := jsonast.Span{Start: int32(d.start), End: int32(d.pos)}
	return jsonast.Token{Span: span, Kind: kind, Text: d.take(token)}
}
