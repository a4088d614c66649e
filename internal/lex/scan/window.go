package scan

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/text"
)

// A window is the part of the input that is in memory: all of a string, or a
// stretch of whole characters from a reader. A stretch only grows or is replaced,
// so the text of a token stays valid without a copy of its own.
type window struct {
	src  string
	base int  // the offset of src in the input
	more bool // src is not known to reach the end of the input

	reader    io.Reader
	bytes     bool                      // each byte is a whole character
	rescanned struct{ from, bytes int } // what has been read again of the token at an offset
	store     *strings.Builder          // holds src
	buf       []byte                    // read, but not yet in src: the start of a character
	err       error                     // from reader, to be returned when src is used up
}

const (
	// maxToken bounds how far a token, or the attempt at one, reads from a reader.
	maxToken = 64 << 20

	readSize = 32 << 10
)

// short reports whether an attempt that got to src[i] ran out of window.
func (w *window) short(i int) bool { return i == len(w.src) && w.more }

// slide drops the text that is done with, and reads more.
func (l *Lexer) slide() error {
	if l.err != nil {
		return l.err
	}
	from := l.pos - l.held
	if l.layout.phase != inLine {
		from = min(from, l.layout.lineStart-l.base)
	}
	pending := len(l.src) - from
	if pending > maxToken {
		return fmt.Errorf("%s: %w", l.position(from), limit.Exceeded(maxToken, "bytes in one token from a reader", "close the token, or pass the input as a string"))
	}
	want := l.wanted(l.base+from, pending)
	from = text.RuneStart(l.src, max(min(from, l.Keep-l.base)-1, 0)) // one byte back says whether a line starts
	if from < len(l.src)/2 {
		from = 0 // copying most of the window each time would be quadratic
	}
	l.extend(from, want)
	l.Input.Slide(l.src, l.base, l.layout.lastEnd, l.comment)
	l.pos -= from
	l.muncher.Forget()
	l.prober.Forget()
	return nil
}

// wanted returns how many bytes to wait for, when an attempt from an offset has run
// out after pending bytes. One could be the last that the reader sends. But the attempt
// starts over each time, so one that has done so too often must double to stay linear.
func (w *window) wanted(from, pending int) int {
	const free, times = 32 << 20, 64 // enough for 8 KB that come a byte at a time
	r := &w.rescanned
	if r.from != from {
		r.from, r.bytes = from, 0
	}
	r.bytes += pending
	if r.bytes <= free+times*min(pending, maxToken/times) {
		return 1
	}
	return min(pending, maxToken+1-pending)
}

// extend replaces src with src[from:] and at least want more bytes, if there are any.
func (w *window) extend(from, want int) {
	buf := slices.Grow(w.buf, max(want+utf8.UTFMax, readSize-utf8.UTFMax))
	whole := 0
	for whole < want && w.err == nil {
		var n int
		n, w.err = text.ReadSome(w.reader, buf[len(buf):cap(buf)])
		buf = buf[:len(buf)+n]
		whole = len(buf)
		if !w.bytes {
			whole = wholeRunes(buf)
		}
	}
	if w.err == io.EOF { //nolint:errorlint // only io.EOF itself is the end
		whole, w.more = len(buf), false
	}
	if from > 0 || w.store == nil {
		w.store = new(strings.Builder)
		w.store.Grow(len(w.src) - from + whole)
		w.store.WriteString(w.src[from:])
	}
	w.store.Write(buf[:whole])
	w.src, w.base = w.store.String(), w.base+from
	if cap(buf) > 2*readSize {
		w.buf = nil // a long token should not cost memory for good
	} else {
		w.buf = buf
	}
	w.buf = append(w.buf[:0], buf[whole:]...)
}

// wholeRunes returns the length of b, less a last character that may be incomplete.
func wholeRunes(b []byte) int {
	for i := max(len(b)-utf8.UTFMax+1, 0); i < len(b); i++ {
		if !utf8.FullRune(b[i:]) {
			return i
		}
	}
	return len(b)
}
