// Package text knows about source text as people save it: lines, columns,
// encodings and spelling.
package text

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// BOM is the UTF-8 byte order mark.
const BOM = "\uFEFF"

// A Position has the fields of gram.Position, and converts to it.
type Position struct {
	Filename             string
	Offset, Line, Column int
}

// String returns file:line:column, less the parts that are not known.
func (p Position) String() string {
	var parts []string
	if p.Filename != "" {
		parts = append(parts, p.Filename)
	}
	switch {
	case p.Line > 0 && p.Column > 0:
		parts = append(parts, strconv.Itoa(p.Line), strconv.Itoa(p.Column))
	case p.Line > 0:
		parts = append(parts, strconv.Itoa(p.Line))
	default:
		parts = append(parts, "offset "+strconv.Itoa(p.Offset))
	}
	return strings.Join(parts, ":")
}

// A Cursor counts lines and columns over text that it is shown piece by
// piece. The zero Cursor is at the start of the input.
type Cursor struct {
	offset, line, column int // from 0
	afterCR              bool
}

// Advance moves c over s, which must not end inside a character.
func (c *Cursor) Advance(s string) {
	i := 0
	if c.offset == 0 && strings.HasPrefix(s, BOM) {
		i = len(BOM)
	}
	line, column, afterCR := c.line, c.column, c.afterCR
	for ; i < len(s); i++ {
		if n := plainPrefix(s[i:]); n > 0 {
			i, column, afterCR = i+n-1, column+n, false
			continue
		}
		b := s[i]
		switch {
		case b >= utf8.RuneSelf:
			_, size := utf8.DecodeRuneInString(s[i:])
			i += size - 1
			column++
		case b == '\n' && afterCR:
		case b == '\n' || b == '\r':
			line, column = line+1, 0
		default:
			column++
		}
		afterCR = b == '\r'
	}
	*c = Cursor{c.offset + len(s), line, column, afterCR}
}

// Offset returns the number of bytes that c has passed.
func (c *Cursor) Offset() int { return c.offset }

// Position returns where c stands.
func (c *Cursor) Position(filename string) Position {
	return Position{filename, c.offset, c.line + 1, c.column + 1}
}

// An Index finds the position of any offset in constant time, however long
// the lines are. It keeps a cursor at every stride bytes.
type Index struct {
	src   string
	marks []Cursor
}

const stride = 256

// NewIndex indexes src.
func NewIndex(src string) *Index {
	x := &Index{src: src, marks: make([]Cursor, 1, len(src)/stride+1)}
	var c Cursor
	for end := stride; end <= len(src); end += stride {
		c.Advance(src[c.offset:RuneStart(src, end)])
		x.marks = append(x.marks, c)
	}
	return x
}

// Position returns the position of an offset within the text or at its end.
func (x *Index) Position(filename string, offset int) Position {
	c := x.marks[offset/stride]
	c.Advance(x.src[c.offset:offset])
	return c.Position(filename)
}

// RuneStart returns the start of the character that s[i] is part of.
func RuneStart(s string, i int) int {
	for j := i; j < len(s) && j >= max(0, i-utf8.UTFMax+1); j-- {
		if utf8.RuneStart(s[j]) {
			if _, size := utf8.DecodeRuneInString(s[j:]); j+size > i {
				return j
			}
			break
		}
	}
	return i
}

// Line returns the bounds of the line that holds offset, without its ending
// or a byte order mark.
func Line(src string, offset int) (start, end int) {
	start = strings.LastIndexAny(src[:offset], "\r\n") + 1
	if start == 0 && offset >= len(BOM) && strings.HasPrefix(src, BOM) {
		start = len(BOM)
	}
	if n := strings.IndexAny(src[offset:], "\r\n"); n >= 0 {
		return start, offset + n
	}
	return start, len(src)
}
