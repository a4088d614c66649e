package text

import (
	"iter"
	"strconv"
	"strings"
	"unicode"
)

// IsWordRune reports whether r is a letter, a digit or an underscore.
func IsWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// IsWord reports whether s is a run of letters, digits and underscores.
func IsWord(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return !IsWordRune(r) })
}

// List joins items as a sentence does: "a, b or c".
func List(items []string, conjunction string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	last := len(items) - 1
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

// Count returns a number with its noun: "1 rule", "2 rules".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// A Namer hands out identifiers that are all different. It maps each one taken
// to the last number that was tried after it.
type Namer map[string]int

// Fresh takes base, or else the first of base_2, base_3 and so on that is free.
func (n Namer) Fresh(base string) string {
	name := base
	for n[name] > 0 {
		n[base]++
		name = base + "_" + strconv.Itoa(n[base])
	}
	n[name] = 1
	return name
}

// Nearest returns the first of the candidates that word is most likely a
// misspelling of, if there is one. Case is ignored.
func Nearest(word string, candidates iter.Seq[string]) (string, bool) {
	const longest = 64 // keeps the quadratic distance cheap
	if len(word) > longest {
		return "", false
	}
	w := []rune(strings.ToLower(word))
	best, bound := "", min(len(w)/3, 2)+1
	for name := range candidates {
		c := []rune(strings.ToLower(name))
		if name == word || max(len(c)-len(w), len(w)-len(c)) >= bound {
			continue
		}
		if d := distance(w, c); d < bound {
			best, bound = name, d
		}
	}
	return best, best != ""
}

// distance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b (the optimal string alignment distance).
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			d := old[j]
			if a[i] != b[j] {
				d = min(d, old[j+1], row[j]) + 1
			}
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				d = min(d, older[j-1]+1)
			}
			row[j+1] = d
		}
	}
	return row[len(b)]
}
