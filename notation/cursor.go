package notation

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A cursor is a place in a source, for the readers that scan it by hand.
type cursor struct {
	*source
	at int
}

func (s *cursor) sees(prefix string) bool { return strings.HasPrefix(s.rest(), prefix) }

func (s *cursor) rest() string { return s.text[s.at:] }

func (s *cursor) eat(prefix string) bool {
	ok := strings.HasPrefix(s.rest(), prefix)
	if ok {
		s.at += len(prefix)
	}
	return ok
}

func (s *cursor) eatWhile(in func(rune) bool) string {
	rest := s.rest()
	s.at = len(s.text) - len(strings.TrimLeftFunc(rest, in))
	return rest[:len(rest)-len(s.rest())]
}

// eatThrough passes the next closer, or reports that what began at start has none.
func (s *cursor) eatThrough(closer string, start int, what string) {
	if n := strings.Index(s.rest(), closer); n >= 0 {
		s.at += n + len(closer)
	} else {
		s.unclosed(start, what, closer)
	}
}

func (s *cursor) unclosed(start int, what, closer string) {
	if !s.failed() {
		s.fail(start, "this %s is not closed; end it with %s", what, closer)
	}
	s.at = len(s.text)
}

func (s *cursor) eatComment() bool {
	switch start := s.at; {
	case s.eat("//"):
		s.eatWhile(inLine)
	case s.eat("/*"):
		s.eatThrough("*/", start, "comment")
	default:
		return false
	}
	return true
}

func (s *cursor) eatBlanks() {
	for s.eatWhile(isBlank) != "" || s.eatComment() {
		continue
	}
}

func inLine(r rune) bool  { return r != '\n' && r != '\r' }
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }

// eatPattern passes and returns a match of re, which must be anchored.
func (s *cursor) eatPattern(re *regexp.Regexp) string {
	const longest = 512 // bytes; package regexp is slow to start on a long text
	match := re.FindString(s.rest()[:min(len(s.rest()), longest)])
	s.at += len(match)
	return match
}

// eatInLine passes a closer on this line, and returns what came before it.
func (s *cursor) eatInLine(closer string, start int, what string) string {
	content := s.eatWhile(func(r rune) bool { return inLine(r) && string(r) != closer })
	if !s.eat(closer) {
		s.unclosed(start, what, closer)
	}
	return content
}

// number passes the digits of a number, if there are any. One that is too large
// for a rune is returned as the largest that is not.
func (s *cursor) number(base int) (n int, ok bool) {
	digits := s.eatWhile(func(r rune) bool { return isHexDigit(r) && (base == 16 || r < '0'+rune(base)) })
	value, _ := strconv.ParseInt(digits, base, 32)
	return int(min(value, math.MaxInt32-1)), digits != ""
}

func (s *source) checkUTF8(text string, offset int) {
	if !utf8.ValidString(text) && !s.failed() {
		s.fail(offset, "this is not UTF-8, which suggests a legacy code page; save the file as UTF-8")
	}
}
