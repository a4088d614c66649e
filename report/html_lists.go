package report

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
)

// A word is a symbol or a number, which may lead to another place in the page.
type word struct{ Text, Link string }

// A list is some words. A long one is shown once, at the end of the page, and
// elsewhere by its first few words and its number. Keywords make such lists, by
// the thousand, in SQL.
type list struct {
	Words        []word
	Number, More int
}

const longList = 24

func symbolWord(s gram.Symbol) word { return word{text.Escape(s.String()), ruleID(opaque.Get(s))} }

func (b *pageBuilder) list(words []word) list {
	const shown = 6
	if len(words) <= longList {
		return list{Words: words}
	}
	var key strings.Builder
	for _, w := range words {
		key.WriteString(w.Text + "\n" + w.Link + "\n")
	}
	number, ok := b.lists[key.String()]
	if !ok {
		number = len(b.Lists) + 1
		b.lists[key.String()], b.Lists = number, append(b.Lists, list{Words: words, Number: number})
	}
	return list{slices.Clone(words[:shown]), number, len(words) - shown}
}

func (b *pageBuilder) symbols(symbols []gram.Symbol) list {
	return b.list(lists.Map(symbols, symbolWord))
}

func (b *pageBuilder) set(s gram.Set) list { return b.symbols(slices.Collect(s.All())) }

// HTML returns w as markup. The template could do it, but takes seconds over the
// million words of a large automaton.
func (w word) HTML() template.HTML {
	if w.Link == "" {
		return template.HTML(escapeText(w.Text))
	}
	return template.HTML(`<a href="#` + w.Link + `">` + escapeText(w.Text) + "</a>")
}

// escapeText is for text outside tags, where the many quotes can stay as they are.
var escapeText = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace

// HTML returns l as markup.
func (l list) HTML() template.HTML {
	parts := lists.Map(l.Words, func(w word) string { return string(w.HTML()) })
	if l.More > 0 {
		parts = append(parts, fmt.Sprintf(`<a class="more" href="#list-%d">and %d more</a>`, l.Number, l.More))
	}
	return template.HTML(strings.Join(parts, "  "))
}
