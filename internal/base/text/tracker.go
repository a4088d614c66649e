package text

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"
)

// A Tracker is a [Cursor] for many short moves. It looks ahead, eight bytes at a
// time, for the next byte that is not simply one column, so that most moves are
// a sum. The zero Tracker is at the start of the input.
type Tracker struct {
	Cursor
	plain int // the bytes ahead that are known to be one column each
}

// Pass moves t over the first n bytes of ahead, the text from where t stands.
// They must not end inside a character.
func (t *Tracker) Pass(ahead string, n int) {
	const lookahead = 256
	for n > t.plain {
		odd := t.plain
		end := odd
		for end < n && !isPlain(ahead[end]) {
			end++
		}
		t.skip(odd)
		t.Advance(ahead[odd:end])
		ahead, n = ahead[end:], n-end
		t.plain = plainPrefix(ahead[:min(len(ahead), n+lookahead)])
	}
	t.skip(n)
}

// Skips moves t on to an offset if all is known of the text before it, and reports whether
// it is. It is inlined.
func (t *Tracker) Skips(offset int) bool {
	n := offset - t.offset
	if uint(n) > uint(t.plain) {
		return false
	}
	t.skip(n)
	return true
}

// Locate sets p to where t stands. It is inlined, and spares the copy of a result.
func (t *Tracker) Locate(p *Position, filename string) {
	p.Filename, p.Offset, p.Line, p.Column = filename, t.offset, t.line+1, t.column+1
}

func (t *Tracker) skip(n int) {
	t.offset, t.column, t.plain = t.offset+n, t.column+n, t.plain-n
	t.afterCR = t.afterCR && n == 0
}

// isPlain leaves out the line endings, and with them the bytes below, which is
// harmless and quicker to test.
func isPlain(b byte) bool { return '\r' < b && b < utf8.RuneSelf }

func plainPrefix(s string) (n int) {
	const ones = 0x0101010101010101
	for ; len(s)-n >= 8; n += 8 {
		// A byte that is too low borrows, and so gets the top bit that one too high has.
		w := binary.LittleEndian.Uint64([]byte(s[n : n+8]))
		if odd := (w | (w - ('\r'+1)*ones)) & (0x80 * ones); odd != 0 {
			return n + bits.TrailingZeros64(odd)/8
		}
	}
	for n < len(s) && isPlain(s[n]) {
		n++
	}
	return n
}
