package gramtest

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
)

// Accepts checks that p parses src with no error. It returns the tree, or nil if
// the check failed.
func Accepts(t T, p gram.Parser, src string, opts ...gram.ParseOption) *gram.Tree {
	t.Helper()
	if !present(t, "parser", p) {
		return nil
	}
	tree, err := p.ParseString(src, opts...)
	if err != nil {
		t.Errorf("want %s accepted, but:\n%s", quote(src), render(err, src))
		return nil
	}
	return tree
}

// RejectsAt checks that the first syntax error in src is at the given offset, in
// bytes.
func RejectsAt(t T, p gram.Parser, src string, offset int, opts ...gram.ParseOption) bool {
	t.Helper()
	if !present(t, "parser", p) {
		return false
	}
	tree, err := p.ParseString(src, opts...)
	switch e, ok := errors.AsType[*gram.SyntaxError](err); {
	case err == nil:
		t.Errorf("want %s rejected at offset %d, but it was accepted as\n%s", quote(src), offset, text.Clip(tree.String(), 1000))
	case !ok:
		t.Errorf("want %s rejected at offset %d, but the error is no syntax error:\n%v", quote(src), offset, err)
	case e.Pos.Offset != offset:
		t.Errorf("want %s rejected at offset %d, but it was at offset %d:\n%s", quote(src), offset, e.Pos.Offset, render(err, src))
	default:
		return true
	}
	return false
}

// TreeEquals checks that p accepts src with the tree want, which is written as
// [gram.Tree.String] prints it, but may be spread over lines and indented.
func TreeEquals(t T, p gram.Parser, src, want string, opts ...gram.ParseOption) bool {
	t.Helper()
	tree := Accepts(t, p, src, opts...)
	if tree == nil {
		return false
	}
	got, wanted := atom.FindAllString(tree.String(), -1), atom.FindAllString(want, -1)
	if slices.Equal(got, wanted) {
		return true
	}
	same := 0
	for same < min(len(got), len(wanted)) && got[same] == wanted[same] {
		same++
	}
	gotLine, _ := excerpt(got, same)
	wantLine, column := excerpt(wanted, same)
	t.Errorf("the tree of %s differs:\n got: %s\nwant: %s\n      %*s^", quote(src), gotLine, wantLine, column, "")
	return false
}

// atom matches a piece of an S-expression: a string, a bracket or a word.
var atom = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[()"]|[^\s()"]+`)

// excerpt prints the atoms around the one at i, and returns the column of that one.
func excerpt(atoms []string, i int) (line string, column int) {
	const reach = 40
	from, to := max(i-reach, 0), min(i+reach, len(atoms))
	if from > 0 {
		line = "…"
	}
	for j := from; j < to; j++ {
		if j > 0 && atoms[j] != ")" && atoms[j-1] != "(" && !strings.HasSuffix(atoms[j-1], "=") {
			line += " "
		}
		if j == i {
			column = text.Width(line)
		}
		line += atoms[j]
	}
	if i == len(atoms) {
		column = text.Width(line)
	}
	if to < len(atoms) {
		line += " …"
	}
	return line, column
}

// render shows syntax errors in their lines of src.
func render(err error, src string) string {
	return strings.TrimSuffix(gram.Render(err, src), "\n")
}

func quote(src string) string { return strconv.Quote(text.Clip(src, 80)) }
