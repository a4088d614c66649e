package scan

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
)

// matchLookahead is how far past its token a match function may look, and still
// see from a reader what it would see in a string.
const matchLookahead = 1024

// close returns the end of the token whose opener runs from l.pos to src[i]. If
// it is not closed, close rejects it.
func (l *Lexer) close(t *token.Token, r *rule, i int) (int, error) {
	opener, rest := l.src[l.pos:i], l.src[i:]
	n, closed := r.extent(opener, rest)
	switch {
	case n < 0 || n > len(rest) || !l.prog.bytes && text.RuneStart(rest, n) != n:
		l.fatal = fmt.Errorf("%s: the match function of %s (%s) returned %d, which is not the length of any whole characters of the %d bytes that it was given",
			l.position(l.pos), l.prog.describe(r), r.Origin, n, len(rest))
		return 0, l.fatal
	case l.more && r.unsure(len(rest)-n, closed, l.err != nil):
		return 0, errShort
	case !closed:
		if l.prog.terminator != nil && r.Sym != skipped {
			l.passToken(r.Sym, true) // its line ends as if it were closed
		}
		return 0, l.reject(t, i+n, l.notClosed(r, i+n))
	}
	return i + n, nil
}

// unsure reports whether more input could change a token that was found to stop
// the given number of bytes before the end of the window. If stuck, the
// reader has failed, and no more will come.
func (r *rule) unsure(left int, closed, stuck bool) bool {
	if r.Eager {
		return !closed
	}
	if r.Match != nil && !stuck {
		return left < matchLookahead
	}
	return left == 0 && (!closed || r.Match != nil || r.Close == cfg.LineEnd || r.doubles())
}

// doubles reports whether a doubled closer stands for itself, as in SQL.
func (r *rule) doubles() bool { return r.Escape != 0 && r.Close == string(r.Escape) }

// extent returns how much of rest belongs to the token, and whether it is closed.
func (r *rule) extent(opener, rest string) (n int, closed bool) {
	if r.Match != nil {
		if n, closed = r.Match(opener, rest); !closed {
			n = len(rest)
		}
		return n, closed
	}
	stops, depth := r.stops, 1
	for n < len(rest) {
		if b := rest[n]; !stops[b] && b != opener[0] {
			n++
			continue
		}
		switch s := rest[n:]; {
		case (s[0] == '\n' || s[0] == '\r') && (r.OneLine || r.Close == cfg.LineEnd):
			return n, r.Close == cfg.LineEnd
		case strings.HasPrefix(s, r.Close):
			if n += len(r.Close); r.doubles() && strings.HasPrefix(rest[n:], r.Close) {
				n += len(r.Close)
			} else if depth--; depth == 0 {
				return n, true
			}
		case r.Nests && strings.HasPrefix(s, opener):
			n, depth = n+len(opener), depth+1
		default:
			n += r.pass(s)
		}
	}
	return n, r.Close == cfg.LineEnd
}

// pass returns the length of the first character of s, with the next if it is
// the escape. A line ending counts as one.
func (r *rule) pass(s string) int {
	c, n := utf8.DecodeRuneInString(s)
	if c != r.Escape || r.Escape == 0 {
		return n
	}
	_, size := utf8.DecodeRuneInString(s[n:])
	return n + max(size, lineEnding(s[n:]))
}

func stopBytes(p *cfg.Pattern) *[256]bool {
	if p.Close == "" {
		return nil
	}
	var stops [256]bool
	stops[p.Close[0]] = true
	if p.Escape != 0 {
		stops[string(p.Escape)[0]] = true
	}
	if p.OneLine || p.Close == cfg.LineEnd {
		stops['\n'], stops['\r'] = true, true
	}
	return &stops
}

// lineEnding returns the length of the line ending that s starts with, or 0.
func lineEnding(s string) int {
	switch {
	case strings.HasPrefix(s, "\r\n"):
		return 2
	case s != "" && (s[0] == '\n' || s[0] == '\r'):
		return 1
	}
	return 0
}
