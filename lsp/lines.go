package lsp

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"github.com/gram/gram/internal/base/text"
)

// lines converts between the offsets of a text and the positions of the protocol,
// in time that does not grow with the length of a line. The text is valid UTF-8,
// having been decoded from JSON.
type lines struct {
	text   string
	starts []int // of each line
	utf8   bool  // columns count bytes
	marks  []int // the UTF-16 code units before every stride bytes; made for a long line
}

const stride = 128

func newLines(text string, utf8 bool) *lines {
	l := &lines{text: text, utf8: utf8, starts: make([]int, 1, strings.Count(text, "\n")+1)}
	for _, ending := range []byte("\n\r") { // IndexByte is many times as fast as a loop for both
		for next := 0; ; {
			i := strings.IndexByte(text[next:], ending)
			if i < 0 {
				break
			}
			next += i + 1
			if ending == '\n' || !strings.HasPrefix(text[next:], "\n") {
				l.starts = append(l.starts, next)
			}
		}
	}
	slices.Sort(l.starts)
	return l
}

// line returns the line that holds an offset, from 0.
func (l *lines) line(offset int) int {
	i, _ := slices.BinarySearch(l.starts, offset+1)
	return i - 1
}

// end returns the offset of a line's ending.
func (l *lines) end(line int) int {
	if line+1 == len(l.starts) {
		return len(l.text)
	}
	next := l.starts[line+1]
	if strings.HasSuffix(l.text[:next], "\r\n") {
		return next - 2
	}
	return next - 1
}

// width returns the number of columns between two offsets.
func (l *lines) width(start, end int) int {
	switch {
	case l.utf8:
		return end - start
	case end-start <= stride:
		return codeUnits(l.text[start:end])
	}
	if l.marks == nil {
		l.marks = []int{0}
		for i := stride; i <= len(l.text); i += stride {
			l.marks = append(l.marks, l.marks[len(l.marks)-1]+codeUnits(l.text[i-stride:i]))
		}
	}
	before := func(offset int) int { return l.marks[offset/stride] + codeUnits(l.text[offset/stride*stride:offset]) }
	return before(end) - before(start)
}

// codeUnits returns the length in UTF-16 of the characters that start in s.
func codeUnits(s string) (n int) {
	const firstOfFour = 0xF0 // such a character takes a surrogate pair
	for i := range len(s) {
		switch {
		case s[i] >= firstOfFour:
			n += 2
		case utf8.RuneStart(s[i]):
			n++
		}
	}
	return n
}

// position returns the position of an offset, which it clamps to the text.
func (l *lines) position(offset int) protocol.Position {
	offset = text.RuneStart(l.text, min(max(offset, 0), len(l.text)))
	line := l.line(offset)
	return protocol.Position{Line: uint32(line), Character: uint32(l.width(l.starts[line], min(offset, l.end(line))))}
}

func (l *lines) span(start, end int) protocol.Range {
	return protocol.Range{Start: l.position(start), End: l.position(max(start, end))}
}

// offset returns the offset of a position. One past the end of its line or of the
// text stands for that end, and one inside a character for its start.
func (l *lines) offset(p protocol.Position) int {
	if int64(p.Line) >= int64(len(l.starts)) {
		return len(l.text)
	}
	start, end := l.starts[p.Line], l.end(int(p.Line))
	n := sort.Search(end-start, func(i int) bool { return int64(l.width(start, start+i+1)) > int64(p.Character) })
	return text.RuneStart(l.text, start+n)
}
