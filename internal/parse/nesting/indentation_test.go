package nesting_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/nesting"
)

// marks returns a mark for each word of src.
func marks(g *cfg.Grammar, src string) (all []nesting.Mark) {
	for n, line := range strings.Split(src, "\n") {
		words, margin := strings.Fields(line), 1+len(line)-len(strings.TrimLeft(line, " "))
		for i, word := range words {
			kind, _ := g.Lookup(word)
			all = append(all, nesting.Mark{Kind: kind, Line: n + 1, Margin: margin, First: i == 0, Last: i == len(words)-1})
		}
	}
	return all
}

func TestSuspects(t *testing.T) {
	g := open(t, statements("x | else | { L }"))
	p := nesting.NewPairs(g)
	for src, want := range map[string][]string{
		"x {\n  x {\n    x\n  }\n}": nil,
		"x {\n  x\nelse\n  x\n}":    nil,
		"x {\nx {\nx\n}":            nil, // not indented
		"x {\n  x {\n    x\n  x\n}": {"insert } before line 4", "insert } before line 5"},
		"x {\n  x\nx":               {"insert } before line 3"},
		"x {\n  x\n    x\n  }\n  x": {"insert { before line 3", "delete } on line 4"},
		"x {\n  x }\n  x":           {"delete } on line 2"},
		"x {\n  {\n  x\n}":          {"delete { on line 2", "insert } before line 3", "insert } before line 4"},
	} {
		var got []string
		for _, s := range p.Suspects(marks(g, src)) {
			if s.Insert == cfg.NoSym {
				got = append(got, fmt.Sprintf("delete %s on line %d", g.Symbols[s.Kind].Name, s.Line))
			} else {
				got = append(got, fmt.Sprintf("insert %s before line %d", g.Symbols[s.Insert].Name, s.Line))
			}
		}
		assert.Equal(t, want, got, src)
	}
}
