package gram

import (
	"unicode/utf16"

	"github.com/gram/gram/internal/base/text"
)

// A Scanner supplies tokens. Parsers have a scanner built in, so implement this
// only to bring your own.
type Scanner interface {
	// Scan returns the next token, or io.EOF at the end of the input. A
	// *SyntaxError is recovered from like any other, with its Found token as
	// the text to skip, and Scan is then called again. Any other error ends the
	// parse.
	Scan() (Token, error)
}

// A Token is a terminal in its place in the input.
type Token struct {
	Kind Symbol // zero for text that no token matches
	Text string
	Pos  Position
	End  int // the offset after the token; 0 means Pos.Offset + len(Text)
}

// A Position is a place in the input. Each of "\n", "\r\n" and "\r" ends a line,
// and a leading byte order mark takes no column.
type Position struct {
	Filename string
	Offset   int // in bytes, from 0
	Line     int // from 1
	Column   int // in runes, from 1
}

// String returns "file:line:column", less the parts that are not known.
func (p Position) String() string { return text.Position(p).String() }

// UTF16Column returns the column in UTF-16 code units, from 1, as editors count
// it. src is the text that p is a position in.
func (p Position) UTF16Column(src string) int {
	offset := min(max(p.Offset, 0), len(src))
	start, _ := text.Line(src, offset)
	column := 1
	for _, r := range src[start:offset] {
		column += utf16.RuneLen(r)
	}
	return column
}
