package gramtest

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram"
)

// A Table is a parsing table, such as lr.NewTable and ll.NewTable return.
type Table interface{ Conflicts() []gram.Conflict }

// NoConflicts checks that a table has no conflicts, and explains any that it has.
func NoConflicts(t T, table Table) bool {
	t.Helper()
	if !present(t, "table", table) {
		return false
	}
	conflicts := table.Conflicts()
	if len(conflicts) > 0 {
		t.Errorf("want no conflicts, but the table has %d:\n%v", len(conflicts), &gram.ConflictError{Conflicts: conflicts})
	}
	return len(conflicts) == 0
}

// Conflicts checks that a table has exactly the given conflicts, in any order. Each
// is written as its kind, its lookahead and its productions:
//
//	shift/reduce on "else": S → "if" S | S → "if" S "else" S
//
// That names no state and no line, so it outlasts changes elsewhere in the grammar.
// "->" may stand for "→". A failure prints the lines to add, ready to paste.
func Conflicts(t T, table Table, want ...string) bool {
	t.Helper()
	if !present(t, "table", table) {
		return false
	}
	missing := slices.Clone(want)
	var extra []gram.Conflict
	for _, c := range table.Conflicts() {
		got := canonical(signature(c))
		if i := slices.IndexFunc(missing, func(s string) bool { return canonical(s) == got }); i >= 0 {
			missing = slices.Delete(missing, i, i+1)
		} else {
			extra = append(extra, c)
		}
	}
	if len(missing)+len(extra) == 0 {
		return true
	}
	t.Errorf("the table's conflicts are not those wanted%s", mismatch(missing, extra))
	return false
}

func mismatch(missing []string, extra []gram.Conflict) string {
	var b strings.Builder
	if len(missing) > 0 {
		b.WriteString("\nwanted but not found:")
	}
	for _, s := range missing {
		b.WriteString("\n\t" + literal(s) + ",")
	}
	if len(extra) > 0 {
		b.WriteString("\nfound but not wanted:")
		for _, c := range extra {
			b.WriteString("\n\t" + literal(signature(c)) + ",")
		}
		b.WriteString("\n" + (&gram.ConflictError{Conflicts: extra}).Error())
	}
	return b.String()
}

func signature(c gram.Conflict) string {
	s := c.Kind.String()
	if len(c.Lookahead) > 0 {
		s += " on " + join(c.Lookahead, " ")
	}
	return s + ": " + join(c.Productions, " | ")
}

func canonical(signature string) string {
	return strings.Join(strings.Fields(strings.ReplaceAll(signature, "->", "→")), " ")
}

func join[S fmt.Stringer](items []S, separator string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = item.String()
	}
	return strings.Join(words, separator)
}

// literal returns s as Go source.
func literal(s string) string {
	if strconv.CanBackquote(s) {
		return "`" + s + "`"
	}
	return strconv.Quote(s)
}

// present checks that a constructor has not failed and left a nil pointer.
func present(t T, what string, v any) bool {
	t.Helper()
	if r := reflect.ValueOf(v); v == nil || r.Kind() == reflect.Pointer && r.IsNil() {
		t.Errorf("the %s is nil; check the error from its constructor", what)
		return false
	}
	return true
}
