package notation

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram/internal/grammar/cfg"
)

const lineWidth = 80

var assocDirectives = [...]string{cfg.Left: "%left", cfg.Right: "%right", cfg.NonAssoc: "%nonassoc", cfg.NoAssoc: "%precedence"}

// A printer collects the lines of a grammar that is being written.
type printer struct{ text []byte }

func (p *printer) linef(format string, args ...any) {
	p.text = append(fmt.Appendf(p.text, format, args...), '\n')
}

// paragraph adds a blank line, unless one came last.
func (p *printer) paragraph() {
	if len(p.text) > 0 && !bytes.HasSuffix(p.text, []byte("\n\n")) {
		p.text = append(p.text, '\n')
	}
}

// wrap prints words after a lead, over as many lines as they need. It prints
// nothing if there are none.
func (p *printer) wrap(lead string, words []string) {
	line := lead
	for i, word := range words {
		if i > 0 && width(line)+1+width(word) > lineWidth {
			p.linef("%s", line)
			line = "   "
		}
		line += " " + word
	}
	if len(words) > 0 {
		p.linef("%s", line)
	}
}

func (p *printer) finish() string { return strings.TrimRight(string(p.text), "\n") + "\n" }

func width(s string) int { return utf8.RuneCountInString(s) }

// runs yields the longest runs of items that have one key.
func runs[T any, K comparable](items []T, key func(T) K) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for start, end := 0, 0; start < len(items); start = end {
			for k := key(items[start]); end < len(items) && key(items[end]) == k; {
				end++
			}
			if !yield(items[start:end]) {
				return
			}
		}
	}
}

// lastLevel returns the level that a body has by default.
func lastLevel(g *cfg.Grammar, body []cfg.Sym) cfg.LevelID {
	for _, s := range slices.Backward(body) {
		if g.IsTerminal(s) {
			return g.LevelOf[s]
		}
	}
	return 0
}

// identifier returns the runs of name that keep accepts, joined by underscores,
// or the fallback if they do not make an identifier.
func identifier(name, fallback string, keep func(rune) bool) string {
	if strings.HasSuffix(name, "'") && !strings.HasPrefix(name, "'") {
		name = strings.ReplaceAll(name, "'", " prime")
	}
	switch id := strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !keep(r) }), "_"); {
	case id == "":
		return fallback
	case id[0] <= '9':
		return fallback + "_" + id
	default:
		return id
	}
}
