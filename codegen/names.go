package codegen

import (
	"strconv"
	"strings"
	"unicode"
)

// A namespace makes distinct Go identifiers. Each starts with a prefix in lower
// case, so none is exported, reserved, or one of the file's fixed names. It maps
// each to the last number that was tried after it.
type namespace map[string]int

func (ns namespace) add(prefix, name string) string {
	base := prefix + camel(name)
	id := base
	for ns[id] != 0 {
		ns[base]++
		id = base + "_" + strconv.Itoa(ns[base])
	}
	ns[id] = 1
	return id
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
