package codegen

import (
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"

	"github.com/gram/gram/codegen/internal/onig"
	"github.com/gram/gram/internal/grammar/cfg"
)

const quotes = "\"'`"

// scope returns the name by which themes colour x, or "" for none. A grammar does
// not say what its tokens mean, so this goes by their names and shapes.
func (h *highlighter) scope(x *lexeme) string {
	var name, scope string
	if x.Sym != cfg.NoSym {
		name = strings.ToLower(h.Symbols[x.Sym].Name)
	}
	first := x.nfa.After("")
	switch {
	case x.isBlank():
		return ""
	case x.IsLiteral() && !isPlain(x.Pattern) && strings.ContainsAny(x.Text, quotes):
		scope = "string.quoted"
	case x.spelling != "":
		scope = literalScope(strings.ToLower(x.spelling))
	case x.More && x.Push != "" && isQuote(first), x.Delimiter && x.Push != "":
		scope = "string.quoted"
	case x.More:
		return ""
	case x.Sym == cfg.NoSym, strings.Contains(name, "comment"):
		scope = "comment"
	case strings.Contains(name, "regex"):
		scope = "string.regexp"
	case strings.Contains(name, "string"), strings.ContainsAny(x.Close, quotes), isQuote(first), x.endsInQuote():
		scope = "string.quoted"
	case onig.Overlap(first, []rune("09")) && !onig.Overlap(first, []rune("GZgz")):
		scope = "constant.numeric"
	default:
		return ""
	}
	return scope + "." + h.language
}

func literalScope(text string) string {
	switch {
	case slices.Contains([]string{"true", "false", "null", "nil", "none"}, text):
		return "constant.language"
	case strings.ContainsFunc(text, unicode.IsLetter):
		return "keyword.control"
	case len(text) == 1 && strings.ContainsAny(text, "()[]{},;."):
		return "punctuation"
	default:
		return "keyword.operator"
	}
}

// only reports whether every character in the ranges passes a test.
func only(ranges []rune, test func(rune) bool) bool {
	for bounds := range slices.Chunk(ranges, 2) {
		for r := bounds[0]; r <= bounds[1]; r++ {
			if !test(r) {
				return false
			}
		}
	}
	return true
}

func isQuote(ranges []rune) bool {
	return only(ranges, func(r rune) bool { return strings.ContainsRune(quotes, r) })
}

func (x *lexeme) isBlank() bool {
	return x.Close == "" && only(x.nfa.Alphabet(), func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
}

// ends returns the text that every match of x starts with, and that it ends with.
func (x *lexeme) ends() (begin, end string) {
	whole := x.re
	for whole.Op == syntax.OpCapture {
		whole = whole.Sub[0]
	}
	if whole.Op != syntax.OpConcat {
		return "", ""
	}
	if first := whole.Sub[0]; first.Op == syntax.OpLiteral {
		begin = string(first.Rune)
	}
	for _, re := range slices.Backward(whole.Sub[1:]) {
		if re.Op == syntax.OpPlus && re.Sub[0].Op == syntax.OpLiteral { // as in \*+/
			return begin, string(re.Sub[0].Rune) + end
		}
		if re.Op != syntax.OpLiteral {
			break
		}
		end = string(re.Rune) + end
	}
	return begin, end
}

func (x *lexeme) endsInQuote() bool {
	_, end := x.ends()
	return strings.ContainsAny(end, quotes)
}

// delimiters returns the ends of a pattern that can span lines, which one match of an
// editor's cannot. It returns nothing for any other.
func (x *lexeme) delimiters() (begin, end string) {
	begin, end = x.ends()
	if !isPlain(x.Pattern) || begin == "" || strings.Contains(end, "\n") || !onig.Overlap(x.nfa.After(begin), []rune("\n\n")) {
		return "", ""
	}
	return begin, end
}

// multiline returns a region for the matches of x that do not end on their first line.
func (x *lexeme) multiline(scope, begin, end string) tmRule {
	r := tmRule{Name: scope, Begin: onig.Quote(begin), End: onig.Quote(end)}
	if x.nfa.After(begin+end) == nil && x.nfa.After(begin+`\`+end) != nil { // a backslash hides the closer
		r.Patterns = []tmRule{{Match: `\\.`}}
	}
	return r
}
