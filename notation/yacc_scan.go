package notation

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
)

type yaccKind uint8

const (
	yaccEOF       yaccKind = iota
	yaccName               // expr
	yaccHead               // expr:
	yaccChar               // '+'
	yaccString             // "+"
	yaccNumber             // 300
	yaccTag                // <type>
	yaccAlias              // [name]
	yaccCode               // {...} or %{...%}
	yaccDirective          // %token
	yaccSection            // %%
	yaccOther              // any other character
)

type yaccToken struct {
	kind   yaccKind
	text   string // without quotes, brackets or escapes
	offset int

	// spelling is a string as it is written. Bison tells "\x61" from "a", though
	// not '\x61' from 'a'.
	spelling string
}

func (t yaccToken) isSymbol() bool {
	return t.kind == yaccName || t.kind == yaccChar || t.kind == yaccString
}

func (t yaccToken) is(other string) bool { return t.kind == yaccOther && t.text == other }

func (t yaccToken) String() string {
	switch t.kind {
	case yaccEOF:
		return "end of file"
	case yaccCode:
		return "code in braces"
	case yaccChar:
		quoted := strconv.Quote(t.text)
		return "'" + quoted[1:len(quoted)-1] + "'"
	case yaccString, yaccOther:
		return strconv.Quote(t.text)
	case yaccTag:
		return "<" + t.text + ">"
	case yaccAlias:
		return "[" + t.text + "]"
	}
	return t.text
}

// A yaccScanner splits a yacc file into tokens. It is written by hand because
// where an action ends depends on the lexical rules of the language inside it.
type yaccScanner struct{ cursor }

func inYaccName(r rune) bool { return text.IsWordRune(r) || r == '.' || r == '-' }

// scan returns the next token. After a mistake there are no more.
func (s *yaccScanner) scan() yaccToken {
	for s.eatBlanks(); s.sees("#") && s.startsLine(s.at) && s.eatPattern(lineMarker) != ""; s.eatBlanks() {
		s.eatWhile(inLine)
	}
	t := yaccToken{offset: s.at}
	t.kind, t.text = s.token(s.at)
	if t.kind == yaccString {
		t.spelling = s.text[t.offset:s.at]
	}
	if s.failed() {
		t.kind = yaccEOF
	}
	return t
}

var (
	yaccAliasPattern = regexp.MustCompile(`^\[\s*([\pL\pN_.-]+)\s*\]`)
	lineMarker       = regexp.MustCompile(`^#[ \t]*(line[ \t]+)?\d`) // left by a preprocessor
	predicate        = regexp.MustCompile(`^%\?\s*\{`)
)

func (s *yaccScanner) token(start int) (yaccKind, string) {
	r, size := utf8.DecodeRuneInString(s.rest())
	switch {
	case size == 0:
		return yaccEOF, ""
	case s.eat("%%"):
		return yaccSection, "%%"
	case s.eat("%{"):
		s.prologue(start)
		return yaccCode, ""
	case s.eat("{"):
		s.action(start)
		return yaccCode, strings.TrimSpace(strings.TrimSuffix(s.text[start+1:s.at], "}"))
	case s.sees("%?") && s.eatPattern(predicate) != "":
		s.warn(start, "the predicate %%?{...} is taken to hold always, since code is skipped; check its condition after parsing")
		s.action(start)
		return yaccCode, ""
	case s.eat("%"):
		if s.eatWhile(inYaccName) == "" {
			_ = s.eat("<") || s.eat(">") || s.eat("=") // the oldest spellings
		}
		return yaccDirective, strings.ReplaceAll(s.text[start:s.at], "_", "-")
	case r == '\'':
		return yaccChar, s.literal()
	case r == '"':
		return yaccString, s.literal()
	case s.eat("_("): // an alias that is marked for translation
		s.eatBlanks()
		return yaccOther, "_("
	case r == '<':
		return yaccTag, s.tag()
	case unicode.IsDigit(r):
		return yaccNumber, s.eatWhile(text.IsWordRune)
	case inYaccName(r) && r != '-':
		return s.word()
	}
	if alias := s.alias(); alias != "" {
		return yaccAlias, alias
	}
	s.at += size
	return yaccOther, s.text[start:s.at]
}

func (s *yaccScanner) alias() string {
	if !strings.HasPrefix(s.rest(), "[") {
		return ""
	}
	m := yaccAliasPattern.FindStringSubmatch(s.rest())
	if m == nil {
		return ""
	}
	s.at += len(m[0])
	return m[1]
}

// word looks past a name for a colon, since the semicolon that would end the
// rule before it is optional.
func (s *yaccScanner) word() (yaccKind, string) {
	name := s.eatWhile(inYaccName)
	end := s.at
	s.eatBlanks()
	s.alias()
	s.eatBlanks()
	if s.eat(":") {
		return yaccHead, name
	}
	s.at = end
	return yaccName, name
}

// tag passes a type, which in C++ may hold further angle brackets and arrows.
func (s *yaccScanner) tag() string {
	start := s.at
	for depth := 0; s.at < len(s.text); {
		switch {
		case s.eat("->"):
		case s.eat("<"):
			depth++
		case s.eat(">"):
			if depth--; depth == 0 {
				return s.text[start+1 : s.at-1]
			}
		default:
			s.at++
		}
	}
	s.unclosed(start, "type tag", ">")
	return ""
}

var cEscape = regexp.MustCompile(`\\([0-7]{1,3}|x[[:xdigit:]]+|u[[:xdigit:]]{4}|U[[:xdigit:]]{8}|.)`)

// literal passes a quoted symbol and returns its text.
func (s *yaccScanner) literal() string {
	start := s.at
	if !s.eatQuoted() {
		s.unclosed(start, "literal", s.text[start:start+1])
		return ""
	}
	return cEscape.ReplaceAllStringFunc(s.text[start+1:s.at-1], unescapeC)
}

func unescapeC(escape string) string {
	digits, base := escape[1:], 8
	if strings.ContainsAny(digits[:1], "xuU") {
		digits, base = digits[1:], 16
	}
	if n, err := strconv.ParseInt(digits, base, 32); err == nil {
		return string(rune(n))
	}
	if r, _, _, err := strconv.UnquoteChar(escape, 0); err == nil {
		return string(r)
	}
	return escape[1:]
}

// eatQuoted passes a string or a character. If it is not closed, it stops at
// the end of the line and returns false.
func (s *yaccScanner) eatQuoted() bool {
	quote := s.rest()[:1]
	for s.at++; s.at < len(s.text) && inLine(rune(s.text[s.at])); {
		switch {
		case s.eat(quote):
			return true
		case s.eat("\\\r\n"):
		case s.eat(`\`):
			s.at = min(s.at+1, len(s.text))
		default:
			s.at++
		}
	}
	return false
}

func (s *yaccScanner) action(start int) {
	for depth := 1; depth > 0; {
		switch {
		case s.at == len(s.text):
			s.unclosed(start, "block of code", "}")
			return
		case s.eat("{"):
			depth++
		case s.eat("}"):
			depth--
		default:
			s.eatCode()
		}
	}
}

func (s *yaccScanner) prologue(start int) {
	for !s.eat("%}") {
		if s.at == len(s.text) {
			s.unclosed(start, "block of code", "%}")
			return
		}
		s.eatCode()
	}
}

var (
	cNumber    = regexp.MustCompile(`^[0-9](\w|'\w)*`) // C++ writes 1'000
	cCharacter = regexp.MustCompile(`^'([^'\\\r\n]|\\.){1,10}'`)
	cppRaw     = regexp.MustCompile(`^(?:u8|[uUL])?R"([^\s()\\"]{0,16})\(`)
)

// eatCode passes one token of C, C++, D, Go or Java, so that braces within
// strings, characters and comments go unseen.
func (s *yaccScanner) eatCode() {
	switch start, c := s.at, s.text[s.at]; {
	case s.eatComment():
	case s.eat("`"):
		s.eatThrough("`", start, "raw string")
	case s.eat("\"\"\"\n"), s.eat("\"\"\"\r"):
		s.eatThrough(`"""`, start, "text block")
	case c == '"':
		s.eatQuoted()
	case c == '\'':
		s.at += max(1, len(cCharacter.FindString(s.rest())))
	case '0' <= c && c <= '9':
		s.at += len(cNumber.FindString(s.rest()))
	case c < utf8.RuneSelf && text.IsWordRune(rune(c)):
		s.eatWhile(text.IsWordRune)
		if !strings.HasPrefix(s.text[s.at-1:], `R"`) {
			break
		}
		if m := cppRaw.FindStringSubmatch(s.text[start:]); m != nil {
			s.eatThrough(")"+m[1]+`"`, start, "raw string")
		}
	default:
		s.at++
	}
}
