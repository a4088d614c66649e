package testkit

import (
	"fmt"
	"iter"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
)

// A MistakeKind says what was done to a token.
type MistakeKind string

// The new token of Insert and Replace is another of the same text.
const (
	Delete  MistakeKind = "delete"
	Insert  MistakeKind = "insert"
	Replace MistakeKind = "replace"
	Swap    MistakeKind = "swap" // with the next token
)

// A Mistake is a valid text with one token changed. It may still be valid.
type Mistake struct {
	Kind     MistakeKind
	Source   int    // the index of the valid text
	Offset   int    // where the two texts begin to differ
	Old, New string // what stood there, and what does now
	Text     string // the whole text, changed
}

// String shows the change in its line.
func (m Mistake) String() string {
	before, after := m.Text[:m.Offset], m.Text[m.Offset+len(m.New):]
	line := 1 + strings.Count(before, "\n")
	before = strings.TrimLeft(before[strings.LastIndexByte(before, '\n')+1:], " \t")
	after, _, _ = strings.Cut(after, "\n")
	return fmt.Sprintf("%s, line %d: %s⟦%.60q → %.60q⟧%s", m.Kind, line, before, m.Old, m.New, after)
}

// Mistakes yields mistakes without end, the same for the same seed. It takes the given
// kinds in turn, or else all four. Each text is as likely as any other, and p must accept
// it. Layout, such as a line ending or a supplied terminator, is never the token changed.
func Mistakes(tb testing.TB, p gram.Parser, texts []string, seed int, kinds ...MistakeKind) iter.Seq[Mistake] {
	tb.Helper()
	if len(kinds) == 0 {
		kinds = []MistakeKind{Delete, Insert, Replace, Swap}
	}
	return func(yield func(Mistake) bool) {
		r := Rand(seed)
		tokens := map[int][]span{} // of the texts drawn so far
		short := 0                 // how many of those have no two tokens
		for made := 0; ; {
			source := r.IntN(len(texts))
			all, known := tokens[source]
			if !known {
				all = visibleTokens(tb, p, texts[source])
				tokens[source] = all
			}
			if len(all) < 2 {
				if !known {
					short++
				}
				require.Less(tb, short, len(texts), "no text has two tokens")
				continue
			}
			kind := kinds[made%len(kinds)]
			at, other := r.IntN(len(all)), r.IntN(len(all))
			if kind == Swap {
				at = min(at, len(all)-2)
				other = at + 1
			}
			m := mistake(texts[source], kind, all[at], all[other])
			m.Source = source
			if !yield(m) {
				return
			}
			made++
		}
	}
}

type span struct{ start, end int }

func visibleTokens(tb testing.TB, p gram.Parser, text string) (all []span) {
	tb.Helper()
	tree, err := p.ParseString(text)
	require.NoError(tb, err)
	for n := range tree.Root().Descendants() {
		if n.IsToken() && strings.TrimSpace(n.Text()) != "" {
			start, end := n.Span()
			all = append(all, span{start, end})
		}
	}
	return all
}

// mistake changes the token at. It keeps tokens from running together, and leaves the
// indentation of every line alone.
func mistake(text string, kind MistakeKind, at, other span) Mistake {
	start, end := at.start, at.end
	put := text[other.start:other.end]
	switch kind {
	case Delete:
		put = ""
		end = len(text) - len(strings.TrimLeft(text[end:], " \t"))
	case Insert:
		end = start
	case Swap:
		between := text[at.end:other.start]
		if between == "" {
			between = " "
		}
		put += between + text[at.start:at.end]
		end = other.end
	case Replace:
	}
	if put != "" && !blankAt(text, end) {
		put += " "
	}
	if !blankAt(text, start-1) {
		put = " " + put
	}
	return Mistake{Kind: kind, Offset: start, Old: text[start:end], New: put, Text: text[:start] + put + text[end:]}
}

func blankAt(text string, i int) bool {
	return i < 0 || i >= len(text) || strings.IndexByte(" \t\r\n", text[i]) >= 0
}
