package eval

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

const quotes = "\"'`"

// A quoting is a terminal's own rule for quotes and escapes.
type quoting struct {
	delimited []delimiter
	matched   bool // a function finds its end, so nothing is known of what it means

	// For a terminal that is only a regular expression, by quote.
	doubles, plainBackslash [len(quotes)]bool
}

// A delimiter is a pattern that runs from an opener to a closer.
type delimiter struct {
	opener *regexp.Regexp
	closer string
	escape rune
}

func (s *schema) findQuotings() {
	s.quotings = make([]func() *quoting, s.Terminals)
	for t := range s.quotings {
		s.quotings[t] = sync.OnceValue(func() *quoting { return quotingOf(s.Lexicon, cfg.Sym(t)) })
	}
}

func quotingOf(l *cfg.Lexicon, t cfg.Sym) *quoting {
	q := new(quoting)
	for _, p := range l.Patterns {
		if p.Sym != t {
			continue
		}
		expr := regexp.QuoteMeta(p.Text)
		if !p.IsLiteral() {
			expr = p.Syntax.String()
		}
		if p.AnyCase {
			expr = "(?i)" + expr
		}
		re, err := regexp.Compile("^(?:" + expr + ")")
		if err != nil { // too large for package regexp
			continue
		}
		re.Longest()
		switch {
		case p.Match != nil:
			q.matched = true
		case p.Close == "":
			q.probe(re)
		case p.Close != cfg.LineEnd:
			q.delimited = append(q.delimited, delimiter{re, p.Close, p.Escape})
		}
	}
	return q
}

// probe learns a regular expression's rule from what it matches. One that takes a
// quote in pairs but not alone doubles it, as SQL does. A backslash then means
// nothing, unless it too lets a quote in.
func (q *quoting) probe(re *regexp.Regexp) {
	for i, quote := range quotes {
		matches := func(s string) bool {
			s = strings.ReplaceAll(s, "'", string(quote))
			return re.FindString(s) == s
		}
		q.doubles[i] = matches(`'a''a'`) && !matches(`'a'a'`)
		q.plainBackslash[i] = q.doubles[i] && !matches(`'a\'a'`)
	}
}

// unquote returns what the text of a token stands for. Text with no quotes stands
// for itself.
func (q *quoting) unquote(s string) (string, error) {
	if n := len(s) - 1; q.delimited == nil && n > 1 && s[0] == '"' && s[n] == '"' && s[1] != '"' && !q.doubles[0] && strings.IndexByte(s, '\\') < 0 {
		return s[1:n], nil // the usual string
	}
	for _, d := range q.delimited {
		n := len(d.opener.FindString(s))
		if n == 0 || !strings.HasSuffix(s[n:], d.closer) {
			continue
		}
		escapes := escapes{closer: d.closer, escape: d.escape}
		if string(d.escape) == d.closer {
			escapes.doubles, escapes.escape = true, 0
		}
		return escapes.read(s[n : len(s)-len(d.closer)])
	}
	if s == "" {
		return s, nil
	}
	i := strings.IndexByte(quotes, s[len(s)-1])
	switch {
	case i >= 0 && len(s) > 1 && s[0] == quotes[i]:
	case q.matched, i >= 0 && hasPrefixedQuote(s):
		return "", fmt.Errorf("the token's rule does not say how to unquote %s; give it a function with eval.Unquote, or an action", excerpt(s))
	default:
		return s, nil
	}
	escapes := escapes{closer: s[:1], doubles: q.doubles[i]}
	if s[0] != '`' && !q.plainBackslash[i] {
		escapes.escape = '\\'
	}
	if len(s) >= 6 && !escapes.doubles && s[1] == s[0] && s[2] == s[0] && strings.HasSuffix(s, s[:3]) {
		escapes.closer = s[:3]
	}
	return escapes.read(s[len(escapes.closer) : len(s)-len(escapes.closer)])
}

// hasPrefixedQuote reports whether s is like r"a" or @"a", where the prefix may
// change what the rest means.
func hasPrefixedQuote(s string) bool {
	i := strings.IndexByte(s, s[len(s)-1])
	return i < len(s)-1 && (text.IsWord(s[:i]) || i == 1)
}

// escapes says how to read the inside of a string.
type escapes struct {
	closer  string
	escape  rune // or 0
	doubles bool // a doubled closer stands for one
}

func (e escapes) read(s string) (string, error) {
	var b []byte
	for {
		i := -1
		if e.escape != 0 {
			i = strings.IndexRune(s, e.escape)
		}
		if j := e.doubled(s, i); j >= 0 {
			b, s = append(b, s[:j+len(e.closer)]...), s[j+2*len(e.closer):]
			continue
		}
		if i < 0 && b == nil {
			return s, nil
		}
		if i < 0 {
			return string(append(b, s...)), nil
		}
		var n int
		b, n = e.appendEscape(append(slices.Grow(b, len(s)), s[:i]...), s[i:])
		if n == 0 {
			return "", fmt.Errorf(`the string has a bad escape at %s; write %[2]c%[2]c for %[2]c itself`, excerpt(s[i:]), e.escape)
		}
		s = s[i+n:]
	}
}

// doubled finds a doubled closer before the escape at i, if there is one.
func (e escapes) doubled(s string, i int) int {
	if !e.doubles {
		return -1
	}
	if i >= 0 {
		s = s[:i]
	}
	return strings.Index(s, e.closer+e.closer)
}

// appendEscape reads the escape that s starts with, and returns its length, or 0 if
// it has no known meaning. After a backslash, those of Go and of JSON are known.
func (e escapes) appendEscape(b []byte, s string) ([]byte, int) {
	width := utf8.RuneLen(e.escape)
	c, size := utf8.DecodeRuneInString(s[width:])
	switch {
	case size == 0:
		return b, 0
	case c == e.escape, strings.ContainsRune(e.closer+quotes, c), c == '/' && e.escape == '\\':
		return utf8.AppendRune(b, c), width + size
	case e.escape != '\\':
		return b, 0
	}
	const unit = len(`\ud834`)
	if len(s) >= 2*unit && c == 'u' && s[unit:unit+2] == `\u` {
		high, _ := strconv.ParseUint(s[2:unit], 16, 16)
		low, _ := strconv.ParseUint(s[unit+2:2*unit], 16, 16)
		if r := utf16.DecodeRune(rune(high), rune(low)); r != utf8.RuneError {
			return utf8.AppendRune(b, r), 2 * unit
		}
	}
	switch c, multibyte, rest, err := strconv.UnquoteChar(s, 0); {
	case err != nil:
		return b, 0
	case multibyte:
		return utf8.AppendRune(b, c), len(s) - len(rest)
	default:
		return append(b, byte(c)), len(s) - len(rest)
	}
}
