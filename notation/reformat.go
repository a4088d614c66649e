package notation

import (
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/gramfile"
)

// Reformat returns the text of a .gram file in the standard layout, which is that
// of [Format]. It changes only blanks, so comments, order and meaning are kept.
// So are the author's line breaks, a byte order mark and the kind of line ending.
//
// It reports syntax errors as [Parse] does, but takes a file with other mistakes.
func Reformat(filename, src string) (string, error) {
	s, err := newSource(filename, src, nil)
	if err != nil {
		return "", err
	}
	p, err := gramfile.Parser()
	if err != nil {
		return "", err
	}
	tree, err := p.ParseString(s.text, gram.Filename(filename))
	if err != nil {
		(&gramReader{source: s}).explain(err)
		return "", s.errs
	}
	f := &formatter{src: s.text, comments: slices.Collect(tree.Comments())}
	for part := range tree.Root().Children() {
		f.part(part)
	}
	f.commentsUpTo(len(f.src))
	return f.print(), nil
}

// A formatter lays tokens and comments out in lines.
type formatter struct {
	src      string
	comments []gram.Comment // those not yet placed
	end      int            // in src, of what was placed last
	lines    []*formatLine
}

// A formatLine has three columns, of which the last two are aligned with those
// of the lines around it.
type formatLine struct {
	indent               int
	code, notes, comment []string // pieces, with their blanks
	blankBefore          bool
}

// A margin is where the lines of a rule or declaration start, after its first.
type margin struct {
	sign, body int
	depth      int // of brackets
}

const (
	declarationIndent = 4
	bracketIndent     = 2
	maxBracketDepth   = 8 // deeper lines are indented no further
)

// indent returns the indentation of a line that starts with token t. Bodies line
// up, with the bar or arrow of each alternative to their left.
func (m margin) indent(t gram.Node) int {
	body := m.body + bracketIndent*min(m.depth, maxBracketDepth)
	switch t.Name() {
	case "arrow":
		return m.sign
	case "bar", ";":
		if m.sign > 0 {
			return body - len("| ")
		}
	}
	return body
}

// part lays out one rule or declaration.
func (f *formatter) part(part gram.Node) {
	m := margin{body: declarationIndent}
	var prev gram.Node
	var lines []*formatLine
	for t := range part.Descendants() {
		if !t.IsToken() {
			continue
		}
		start, end := t.Span()
		spelling := strings.TrimLeftFunc(t.Text(), isBlank)
		commented := f.commentsUpTo(start)
		nesting := nesting(t)
		m.depth += min(nesting, 0)

		line := f.lineFor(start)
		switch first := prev == (gram.Node{}); {
		case first && len(line.code) > 0:
			line = f.newLine(false)
			fallthrough
		case first:
			lines = append(lines, line)
		case len(line.code) == 0:
			line.indent = m.indent(t)
			lines = append(lines, line)
		}
		if t.Name() == "head" || t.Name() == "arrowHead" {
			name, sign, _ := gramfile.SplitHead(t.Text())
			spelling = name + " " + sign
			m.sign = min(width(name), lineWidth/2) + 1
			m.body = m.sign + width(sign) + 1
		}
		line.add(spelling, commented || spaced(prev, t), startsNote(t))
		m.depth += max(nesting, 0)
		prev, f.end = t, end
	}
	alignNotes(lines)
}

// commentsUpTo places the comments before an offset, and reports whether there were any.
func (f *formatter) commentsUpTo(offset int) (placed bool) {
	for len(f.comments) > 0 && f.comments[0].Pos.Offset < offset {
		c := f.comments[0]
		line := f.lineFor(c.Pos.Offset)
		line.comment = append(line.comment, c.Text)
		f.comments, f.end, placed = f.comments[1:], c.Pos.Offset+len(c.Text), true
	}
	return placed
}

// lineFor returns the line of what starts at an offset, which is new if it is in src.
func (f *formatter) lineFor(offset int) *formatLine {
	breaks := strings.Count(lineEnds.Replace(f.src[f.end:offset]), "\n")
	if breaks > 0 || len(f.lines) == 0 {
		return f.newLine(breaks > 1 && len(f.lines) > 0)
	}
	return f.lines[len(f.lines)-1]
}

func (f *formatter) newLine(blankBefore bool) *formatLine {
	line := &formatLine{blankBefore: blankBefore}
	f.lines = append(f.lines, line)
	return line
}

// add appends a token. A comment before it on the line is then not the last column.
func (l *formatLine) add(token string, spaced, startsNote bool) {
	column := &l.code
	if len(l.notes) > 0 || startsNote && len(l.code) > 0 {
		column = &l.notes
	}
	token = strings.Join(append(l.comment, token), " ")
	if spaced && len(*column) > 0 {
		token = " " + token
	}
	*column, l.comment = append(*column, token), nil
}

func parentName(n gram.Node) string {
	parent, _ := n.Parent()
	return parent.Name()
}

func startsNote(t gram.Node) bool {
	_, follows := t.PrevSibling()
	return !follows && parentName(t) == "Note"
}

// nesting returns 1 if t opens a bracket, and -1 if it closes one.
func nesting(t gram.Node) int {
	switch {
	case parentName(t) != "Primary":
		return 0
	case slices.Contains([]string{"(", "[", "{"}, t.Name()):
		return 1
	case slices.Contains([]string{")", "]", "}"}, t.Name()):
		return -1
	}
	return 0
}

// spaced reports whether a blank goes between two tokens on one line.
func spaced(a, b gram.Node) bool {
	role := func(t gram.Node, parents, names []string) bool {
		return slices.Contains(parents, parentName(t)) && slices.Contains(names, t.Name())
	}
	isSymbol := func(t gram.Node) bool { // of a list, where marks that touch are one symbol
		_, follows := t.PrevSibling()
		return parentName(t) == "ArrowAlt" || parentName(t) == "Declaration" && follows
	}
	isPostfix := func(t gram.Node) bool { return role(t, []string{"Repeat"}, []string{"?", "*", "+"}) }
	isWord := func(t gram.Node) bool { return t.Name() == "name" || t.Name() == "string" }
	brackets := []string{"Primary", "Option"}

	switch {
	case isSymbol(a) && isSymbol(b):
		return b.Leading() != "" || isWord(a) && isWord(b)
	case isPostfix(b), isPostfix(a) && (isWord(b) || b.Name() == "("):
		return b.Leading() != "" // adding or dropping a blank would hide a mistake
	case role(b, []string{"Option"}, []string{"("}), gramfile.CallOperators[a.Name()] != 0:
		return false
	case role(a, brackets, []string{"(", "@"}), role(b, brackets, []string{")", ","}):
		return false
	}
	tight := func(t gram.Node) bool { return role(t, []string{"Item", "Path"}, []string{":", "mark"}) }
	return !tight(a) && !tight(b)
}

// alignNotes puts the notes of a rule of several lines in one column.
func alignNotes(lines []*formatLine) {
	column := 0
	for _, l := range lines {
		if len(l.notes) > 0 && l.width() < lineWidth {
			column = max(column, l.width())
		}
	}
	for _, l := range lines {
		if len(l.notes) > 0 {
			pad := max(column-l.width(), 0) + min(len(lines), 2)
			l.code, l.notes = slices.Concat(l.code, []string{strings.Repeat(" ", pad)}, l.notes), nil
		}
	}
}

func (l *formatLine) width() int { return l.indent + width(strings.Join(l.code, "")) }

// alignComments indents a comment on a line of its own like the line after it,
// and puts the comments that end neighbouring lines in one column.
func (f *formatter) alignComments() {
	indent := 0
	for _, l := range slices.Backward(f.lines) {
		if len(l.code) == 0 {
			l.indent = indent
		}
		indent = l.indent
	}
	for rest := f.lines; len(rest) > 0; {
		n, column := 0, 0
		for ; n < len(rest) && rest[n].endsInComment() && (n == 0 || !rest[n].blankBefore); n++ {
			if w := rest[n].width(); w < lineWidth {
				column = max(column, w)
			}
		}
		for _, l := range rest[:n] {
			l.code = append(l.code, strings.Repeat(" ", max(column-l.width(), 0)+1))
		}
		rest = rest[max(n, 1):]
	}
}

func (l *formatLine) endsInComment() bool { return len(l.code) > 0 && len(l.comment) > 0 }

func (f *formatter) print() string {
	f.alignComments()
	ending := f.lineEnding()
	var b strings.Builder
	if strings.HasPrefix(f.src, text.BOM) {
		b.WriteString(text.BOM)
	}
	for _, l := range f.lines {
		if l.blankBefore {
			b.WriteString(ending)
		}
		b.WriteString(l.String() + ending)
	}
	return b.String()
}

func (l *formatLine) String() string {
	indent, content := l.indent, strings.Join(l.code, "")+strings.Join(l.comment, " ")
	switch { // a line that is only "#" holds a terminal, and with a blank a comment
	case content != "#":
	case len(l.code) > 0:
		indent = 0
	default:
		indent = max(indent, 1)
	}
	return strings.Repeat(" ", indent) + content
}

// lineEnding returns the last line ending of the source. The last, unlike the
// first, is never inside a string or comment of a file that has been formatted.
func (f *formatter) lineEnding() string {
	switch i := strings.LastIndexAny(f.src, "\r\n"); {
	case i < 0:
		return "\n"
	case strings.HasSuffix(f.src[:i+1], "\r\n"):
		return "\r\n"
	default:
		return f.src[i : i+1]
	}
}
