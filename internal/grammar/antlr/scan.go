package antlr

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A scanner reads the words and marks of a file as the parser asks for them, since
// what "[" opens depends on the kind of rule. It always stands after any blanks and
// comments. At the first mistake it moves to the end, which ends every loop.
type scanner struct {
	*reader
	file    *File
	rest    string
	stopped bool
}

func (s *scanner) here() place { return place{s.file, len(s.file.Text) - len(s.rest)} }

func (s *scanner) stop(at place, format string, args ...any) {
	if !s.stopped {
		s.fail(at, format, args...)
	}
	s.rest, s.stopped = "", true
}

func (s *scanner) unexpected(wanted string) {
	found := "end of file"
	if s.rest != "" {
		_, size := utf8.DecodeRuneInString(s.rest)
		found = strconv.Quote(s.rest[:max(size, len(s.peekWord()))])
	}
	s.stop(s.here(), "unexpected %s, expected %s", found, wanted)
}

// advance passes n bytes, and the blanks and comments after them.
func (s *scanner) advance(n int) {
	for {
		s.rest = strings.TrimLeft(s.rest[n:], " \t\r\n\f\uFEFF")
		n = commentLength(s.rest)
		if n == 0 {
			break
		}
	}
	if s.at("/*") {
		s.stop(s.here(), "this comment is not closed; end it with */")
	}
}

// commentLength returns the length of the whole comment that text starts with, or 0.
func commentLength(text string) int {
	switch {
	case strings.HasPrefix(text, "//"):
		return lineLength(text)
	case strings.HasPrefix(text, "/*"):
		if i := strings.Index(text[2:], "*/"); i >= 0 {
			return i + len("/**/")
		}
	}
	return 0
}

func lineLength(text string) int {
	if i := strings.IndexAny(text, "\r\n"); i >= 0 {
		return i
	}
	return len(text)
}

// quotedLength returns the length of text through the first closer after its
// first byte that no backslash hides, or 0 if the line has none.
func quotedLength(text string, closer byte) int {
	for i := 1; i < len(text) && text[i] != '\r' && text[i] != '\n'; i++ {
		switch text[i] {
		case closer:
			return i + 1
		case '\\':
			i++
		}
	}
	return 0
}

func (s *scanner) at(mark string) bool { return strings.HasPrefix(s.rest, mark) }

func (s *scanner) accept(mark string) bool {
	if !s.at(mark) {
		return false
	}
	s.advance(len(mark))
	return true
}

func (s *scanner) expect(mark string) {
	if !s.accept(mark) {
		s.unexpected(strconv.Quote(mark))
	}
}

// peekWord returns the name or number that comes next, if one does.
func (s *scanner) peekWord() string {
	end := strings.IndexFunc(s.rest, func(r rune) bool { return r != '_' && !unicode.In(r, unicode.L, unicode.N, unicode.M) })
	if end < 0 {
		return s.rest
	}
	return s.rest[:end]
}

func (s *scanner) acceptWord(keyword string) bool {
	return s.peekWord() == keyword && s.accept(keyword)
}

// acceptBlock passes a keyword and "{". Without the brace, the word is a name.
func (s *scanner) acceptBlock(keyword string) bool {
	before := s.rest
	if s.acceptWord(keyword) && s.accept("{") {
		return true
	}
	if !s.stopped {
		s.rest = before
	}
	return false
}

func (s *scanner) word(wanted string) word {
	w := word{s.peekWord(), s.here()}
	if w.text == "" {
		s.unexpected(wanted)
	}
	s.advance(len(w.text))
	return w
}

// quoted passes a literal or a set, and returns what lies between its delimiters.
func (s *scanner) quoted(what string, closer byte) string {
	n := quotedLength(s.rest, closer)
	if n == 0 {
		s.stop(s.here(), "this %s is not closed on its line; end it with %c", what, closer)
		return ""
	}
	inside := s.rest[1 : n-1]
	if !utf8.ValidString(inside) {
		s.stop(s.here(), "this %s is not UTF-8, which suggests a legacy code page; save the file as UTF-8", what)
		return ""
	}
	s.advance(n)
	return inside
}

// skipCode passes code of the target language, from its opening bracket through
// the one that closes it. A quote with no partner on its line is plain text, as
// it is in a comment of Python.
func (s *scanner) skipCode(closer byte) {
	code, depth := s.rest, 0
	var unpaired [utf8.RuneSelf]int // by quote or "/": no partner lies before this offset
	for i := 0; i < len(code); i++ {
		switch c := code[i]; c {
		case code[0]:
			depth++
		case closer:
			depth--
			if depth == 0 {
				s.advance(i + 1)
				return
			}
		case '\\':
			i++
		case '"', '\'', '/':
			if i >= unpaired[c] {
				n, searched := inertLength(code[i:])
				unpaired[c] = i + searched
				i += max(n-1, 0)
			}
		}
	}
	s.stop(s.here(), "this code is not closed; end it with %c", closer)
}

// inertLength returns the length of the string or comment that code starts with.
// If that is not closed, it returns instead how far it looked for the end.
func inertLength(code string) (n, searched int) {
	if code[0] != '/' {
		n = quotedLength(code, code[0])
		if n == 0 {
			return 0, lineLength(code)
		}
		return n, 0
	}
	n = commentLength(code)
	if n == 0 && strings.HasPrefix(code, "/*") {
		return 0, len(code)
	}
	return n, 0
}

// literal passes a literal and returns its characters.
func (s *scanner) literal() []rune {
	at := s.here()
	var runes []rune
	for inside := s.quoted("literal", '\''); inside != ""; {
		var r rune
		r, inside = s.character(inside, at)
		runes = append(runes, r)
	}
	if len(runes) == 0 {
		s.stop(at, "a literal cannot be empty; remove it, or leave the alternative empty")
	}
	return runes
}

var escapes = map[rune]rune{'n': '\n', 'r': '\r', 't': '\t', 'b': '\b', 'f': '\f'}

// character returns the first character of a literal or set, and the rest.
func (s *scanner) character(text string, at place) (rune, string) {
	r, size := utf8.DecodeRuneInString(text)
	if r != '\\' {
		return r, text[size:]
	}
	r, size = utf8.DecodeRuneInString(text[1:])
	rest := text[1+size:]
	switch {
	case escapes[r] != 0:
		return escapes[r], rest
	case r == 'u':
		return s.codePoint(rest, at)
	case unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsControl(r):
		s.stop(at, `there is no escape \%c; write \\ for a backslash, or \uXXXX for a character`, r)
	}
	return r, rest
}

// codePoint reads what follows \u.
func (s *scanner) codePoint(text string, at place) (rune, string) {
	digits, rest, ok := "", "", false
	if braced, found := strings.CutPrefix(text, "{"); found {
		digits, rest, ok = strings.Cut(braced, "}")
	} else if len(text) >= 4 {
		digits, rest, ok = text[:4], text[4:], true
	}
	n, err := strconv.ParseUint(digits, 16, 21)
	if !ok || err != nil || n > unicode.MaxRune {
		s.stop(at, `\u takes four hexadecimal digits, or a code point in braces such as \u{1F600}`)
		return 0, ""
	}
	return rune(n), rest
}

// charset passes a set in brackets.
func (s *scanner) charset() *charset {
	at, set := s.here(), &charset{}
	inside := s.quoted("set", ']')
	if inside == "" {
		s.stop(at, "a set cannot be empty; put a character in it")
	}
	for inside != "" {
		if strings.HasPrefix(inside, `\p{`) || strings.HasPrefix(inside, `\P{`) {
			name, rest, closed := strings.Cut(inside[3:], "}")
			if !closed || !set.addProperty(name, inside[1] == 'P') {
				s.stop(at, "gram has no table for the Unicode property %q; use a category, a script or ranges of characters", name)
				break
			}
			inside = rest
			continue
		}
		var lo, hi rune
		lo, inside = s.character(inside, at)
		hi = lo
		if len(inside) > 1 && inside[0] == '-' {
			hi, inside = s.character(inside[1:], at)
		}
		s.addRange(set, lo, hi, at)
	}
	return set
}

func (s *scanner) addRange(set *charset, lo, hi rune, at place) {
	if hi < lo {
		s.stop(at, "the range from %q to %q is empty; put the lower end first", lo, hi)
	}
	set.spans = append(set.spans, span{lo, hi})
}
