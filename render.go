package gram

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/text"
)

// Render returns the error of a parse for a person to read, or "" if it is nil.
// Each syntax error is shown with its line of src, the input, and a caret under
// the token found:
//
//	calc:1:7: unexpected ")", expected number, "-" or "("
//	  1 | (1 +  )
//	    |       ^
//	    = fix: insert number
//
// A long line is cut down to the part around the error. Control characters are
// escaped, so that input cannot drive a terminal.
//
// Any other error that has a method Position() Position, as those of actions do,
// is shown with its line too.
func Render(err error, src string) string {
	// Offsets refer to the text that ParseReader makes of a file.
	if decoded, err := text.DecodeString(src); err == nil {
		src = decoded
	}
	var b strings.Builder
	renderAll(&b, err, src)
	return b.String()
}

func renderAll(b *strings.Builder, err error, src string) {
	switch e := err.(type) { //nolint:errorlint // each level of wrapping is taken in turn
	case nil:
	case *SyntaxError:
		b.WriteString(e.render(src))
	case interface{ Unwrap() []error }:
		for _, part := range e.Unwrap() {
			renderAll(b, part, src)
		}
	default:
		if list, ok := errors.AsType[ErrorList](err); ok {
			renderAll(b, list, src)
			return
		}
		for line := range strings.SplitSeq(err.Error(), "\n") {
			b.WriteString(text.Escape(line) + "\n")
		}
		if p, ok := errors.AsType[placed](err); ok {
			b.WriteString(caret(src, p.Position(), 0))
		}
	}
}

type placed interface {
	error
	Position() Position
}

func (e *SyntaxError) render(src string) string {
	end := cmp.Or(e.Found.End, e.Found.Pos.Offset+len(e.Found.Text))
	out := text.Escape(e.Error()) + "\n" + caret(src, e.Pos, end)
	if len(e.Repair) > 0 {
		out += fmt.Sprintf("  %s = fix: %s\n", margin(lineOf(src, e.Pos)), describeEdits(e.Repair, src)+e.placeOfRepair(src))
	}
	return out
}

// placeOfRepair says where the repair starts, unless that is at the error.
func (e *SyntaxError) placeOfRepair(src string) string {
	first := e.Repair[0]
	if first.Start < 0 || first.Start > first.End || first.End > e.Pos.Offset || e.Pos.Offset > len(src) {
		return ""
	}
	if first.Insert && strings.TrimSpace(src[first.End:e.Pos.Offset]) == "" {
		return ""
	}
	var c text.Cursor
	c.Advance(src[:text.RuneStart(src, first.Start)])
	return " (at " + c.Position("").String() + ")"
}

// margin returns blanks as wide as the number of a line.
func margin(line int) string { return strings.Repeat(" ", len(strconv.Itoa(line))) }

// lineOf returns the number of a position's line, and counts it if a scanner gave none.
func lineOf(src string, pos Position) int {
	if pos.Line > 0 {
		return pos.Line
	}
	var c text.Cursor
	c.Advance(src[:min(max(pos.Offset, 0), len(src))])
	return c.Position("").Line
}

// caret returns the line of a span with the span marked, if src has it.
func caret(src string, pos Position, end int) string {
	if pos.Offset < 0 || pos.Offset > len(src) {
		return ""
	}
	before, token, after := excerpt(src, pos.Offset, end)
	number := lineOf(src, pos)
	line := strings.TrimRight(fmt.Sprintf("  %d | %s%s%s", number, before, token, after), " ")
	return fmt.Sprintf("%s\n  %s | %s%s\n", line, margin(number), strings.Repeat(" ", text.Width(before)), strings.Repeat("^", max(text.Width(token), 1)))
}

// excerpt returns, ready to print, the part of a span that is on its first line,
// and some of that line on each side.
func excerpt(src string, start, end int) (before, token, after string) {
	const reach = 60 // bytes on each side
	from := text.RuneStart(src, max(0, start-reach))
	to := text.RuneStart(src, min(len(src), start+reach))
	first, last := text.Line(src[from:to], max(start-from, 0))
	first, last = from+first, from+last
	start = min(max(start, first), last)
	end = min(max(end, start), last)

	var b strings.Builder
	if first == from && from > 0 && !isLineEnd(src[from-1]) {
		b.WriteString("…")
	}
	before = show(&b, src[first:start])
	token = show(&b, src[start:end])[len(before):]
	after = show(&b, src[end:last])[len(before)+len(token):]
	if last < len(src) && !isLineEnd(src[last]) {
		after += "…"
	}
	return before, token, after
}

func isLineEnd(b byte) bool { return b == '\n' || b == '\r' }

// show appends s to a line, with tabs expanded, and returns the line.
func show(line *strings.Builder, s string) string {
	const tabStop = 4
	for len(s) > 0 {
		_, size := utf8.DecodeRuneInString(s)
		if s[0] == '\t' {
			line.WriteString(strings.Repeat(" ", tabStop-text.Width(line.String())%tabStop))
		} else {
			line.WriteString(text.Escape(s[:size]))
		}
		s = s[size:]
	}
	return line.String()
}

func describeEdits(edits []Edit, src string) string {
	const most, longest = 6, 20
	var steps []string
	for _, edit := range edits[:min(len(edits), most)] {
		switch {
		case edit.Insert && edit.Kind == Symbol{}:
			steps = append(steps, "insert "+strconv.Quote(edit.Text))
		case edit.Insert:
			steps = append(steps, "insert "+spoken(edit.Kind))
		case 0 <= edit.Start && edit.Start < edit.End && edit.End <= min(len(src), edit.Start+longest):
			steps = append(steps, "delete "+strconv.Quote(src[edit.Start:edit.End]))
		case edit.Kind == Symbol{}:
			steps = append(steps, "delete this text")
		default:
			steps = append(steps, "delete "+text.WithoutArticle(spoken(edit.Kind)))
		}
	}
	if len(edits) > most {
		steps = append(steps, "…")
	}
	return strings.Join(steps, ", ")
}

// spoken returns what messages call a terminal.
func spoken(s Symbol) string {
	if rep := opaque.Get(s); rep != nil && rep.Display != "" {
		return text.Escape(rep.Display)
	}
	return s.String()
}
