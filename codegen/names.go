package codegen

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/gram/gram/internal/base/text"
)

// A namespace makes distinct Go identifiers. Each starts with a prefix in lower
// case, so none is exported, reserved, or one of the file's fixed names.
type namespace text.Namer

func (ns namespace) add(prefix, name string) string {
	return text.Namer(ns).Fresh(prefix + camel(name))
}

var punctuation = map[rune]string{
	'!': "Bang", '"': "Quote", '#': "Hash", '$': "Dollar", '%': "Percent", '&': "Amp", '\'': "Prime", '′': "Prime",
	'(': "LParen", ')': "RParen", '*': "Star", '+': "Plus", ',': "Comma", '-': "Minus", '.': "Dot",
	'/': "Slash", ':': "Colon", ';': "Semicolon", '<': "Less", '=': "Equal", '>': "Greater", '?': "Question",
	'@': "At", '[': "LBracket", '\\': "Backslash", ']': "RBracket", '^': "Caret", '_': "Underscore",
	'`': "Backquote", '{': "LBrace", '|': "Bar", '}': "RBrace", '~': "Tilde", '\n': "Newline", ' ': "Space",
}

// camel spells a name in letters and digits: "<statement list>" as StatementList,
// E' as EPrime, and ":=" as ColonEqual.
func camel(name string) string {
	const longest = 48
	isAlnum := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	hasWords := strings.ContainsFunc(name, isAlnum)
	var b strings.Builder
	inWord := false
	for _, r := range name {
		switch word, known := punctuation[r]; {
		case b.Len() >= longest:
		case isAlnum(r) && inWord:
			b.WriteRune(r)
		case isAlnum(r):
			b.WriteRune(unicode.ToUpper(r))
		case hasWords && word != "Prime":
		case known:
			b.WriteString(word)
		default:
			b.WriteString("U" + strings.ToUpper(strconv.FormatInt(int64(r), 16)))
		}
		inWord = isAlnum(r)
	}
	return b.String()
}
