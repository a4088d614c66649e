package scan

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
	"github.com/gram/gram/internal/lex/token"
)

// unmatched is step where the attempt m matched nothing.
func (l *Lexer) unmatched(t *token.Token, m dfa.Match) error {
	if n := l.spacing(l.pos); n > 0 {
		if l.short(l.pos+n) && l.src[l.pos+n-1] == '\r' {
			return errShort
		}
		return l.skipInLayout(t, l.pos+n)
	}
	if l.layout.phase == inMargin {
		return l.align(t)
	}
	if winners := l.prog.dfa.Winners[l.prog.dfa.Labels[m.Last]]; len(winners) > 0 && m.Stop > l.pos {
		return l.reject(t, m.Stop, &Error{Msg: l.unmet(&l.prog.rules[winners[0]], m.Stop), Unfinished: m.Stop == len(l.src)})
	}
	var goal *rule // the pattern that the text started out as
	if m.Stop > l.pos && l.prog.goals()[m.Last] != dfa.NoRule {
		if r := &l.prog.rules[l.prog.goals()[m.Last]]; !r.IsLiteral() {
			goal = r
		}
	}
	if goal != nil && l.prog.inFreeText(m.Last) && (m.Stop == len(l.src) || lineEnding(l.src[m.Stop:]) > 0) {
		return l.reject(t, m.Stop, l.notClosed(goal, m.Stop))
	}
	end, ok := l.endOfRun()
	if !ok {
		return errShort
	}
	err := &Error{Unclosed: l.mode() != 0 && lineEnding(l.src[l.pos:]) > 0, Unfinished: m.Stop == len(l.src)}
	if err.Unclosed {
		err.Msg = "unexpected " + Describe(l.src[l.pos:end])
		return l.reject(t, end, err)
	}
	if goal != nil {
		err.Meant = goal.Sym
	}
	switch {
	case goal != nil && (m.Stop > l.pos+l.charLen(l.pos) || l.prog.inFreeText(m.Last)):
		err.Msg = l.malformed(goal, m.Stop)
	case l.prog.bytes:
		err.Msg = fmt.Sprintf("unexpected byte 0x%02X at offset %d", l.src[l.pos], l.base+l.pos)
	default:
		err.Msg = Unexpected(l.src[l.pos:end], l.base+l.pos)
	}
	return l.reject(t, end, err)
}

// inFreeText reports whether s is inside something like a string or a comment.
func (p *Program) inFreeText(s dfa.State) bool {
	row := &p.dfa.Rows[s]
	return row[' '] < dfa.Stop && row['z'] < dfa.Stop
}

// endOfRun returns the next offset at which something matches, or false if the
// window is too short to tell.
func (l *Lexer) endOfRun() (int, bool) {
	for i := l.pos; ; {
		if i += l.charLen(i); i == len(l.src) {
			return i, !l.more
		}
		m := l.munch(i, nil)
		if l.attempt.short {
			return i, false
		}
		if m.Rule != dfa.NoRule || l.spacing(i) > 0 {
			return i, true
		}
		if l.short(m.Stop) {
			return i, false
		}
	}
}

// charLen returns the length of the character at src[i], or 0 at the end.
func (l *Lexer) charLen(i int) int {
	_, size := utf8.DecodeRuneInString(l.src[i:])
	if l.prog.bytes {
		return min(size, 1)
	}
	return size
}

// noun names r for the author of the input.
func (p *Program) noun(r *rule) string {
	switch {
	case r.Display != "":
		return r.Display
	case r.Sym == cfg.NoSym:
		return "comment"
	case p.symbols[r.Sym].Display != "":
		return p.symbols[r.Sym].Display
	}
	return p.symbols[r.Sym].String()
}

// notClosed is the error for a token of r that is still open at src[end].
func (l *Lexer) notClosed(r *rule, end int) *Error {
	msg, what := l.prog.noun(r)+" is not closed", "input"
	if end < len(l.src) {
		what = "line"
	}
	if r.Close != "" {
		msg += ": expected " + quote(r.Close)
	}
	msg += " before the end of the " + what
	body := l.src[l.pos:end]
	if _, lineEnd := text.Line(body, 0); strings.ContainsAny(body[:1], `"'`) && strings.ContainsAny(body[:lineEnd], curlyQuotes) {
		msg += "; a curly quote does not close it"
	}
	return &Error{Msg: msg, Closer: r.Close, Unclosed: true, Unfinished: end == len(l.src), Meant: r.Sym}
}

// malformed is the message for a token of r that cannot go on with src[stop].
func (l *Lexer) malformed(r *rule, stop int) string {
	found, cause := "end of input", ""
	if size := l.charLen(stop); size > 0 {
		found, cause = quote(l.src[stop:stop+size]), explain(l.src[stop:stop+size])
	}
	if l.prog.bytes {
		cause = ""
	} else if lineEnding(l.src[stop:]) > 0 {
		found, cause = "end of line", ""
	}
	return fmt.Sprintf("%s is malformed: unexpected %s after %s%s", l.prog.noun(r), found, quoteEnd(l.src[l.pos:stop]), cause)
}

// Describe names a run of text that nothing matches.
func Describe(run string) string {
	if utf8.RuneCountInString(run) == 1 {
		return "character " + quote(run)
	}
	return quote(run)
}

// Unexpected returns the message for a run of text, at an offset, that nothing matches.
func Unexpected(run string, offset int) string {
	msg := "unexpected " + Describe(run)
	if offset == 0 && (strings.HasPrefix(run, "\xFF\xFE") || strings.HasPrefix(run, "\xFE\xFF")) {
		return msg + ": the input is UTF-16; save it as UTF-8, or parse it from a reader"
	}
	return msg + explain(run)
}

const (
	curlyQuotes   = "‘’‚‛“”„‟"
	dashes        = "\u2010\u2011\u2012\u2013\u2014\u2212"
	noBreakSpaces = "\u00A0\u2007\u202F"
)

// explain returns the likely cause of the first suspect character of s, as the
// end of a message, or "" if there is none.
func explain(s string) string {
	for i, r := range s {
		switch {
		case r == 0:
			return ": a NUL byte suggests UTF-16 without a byte order mark; save the file as UTF-8"
		case r == utf8.RuneError && !strings.HasPrefix(s[i:], "\uFFFD"):
			return fmt.Sprintf(": byte 0x%02X is not UTF-8, which suggests a legacy code page such as Windows-1252; save the file as UTF-8", s[i])
		case r == '\r':
			return ": the grammar does not allow a carriage return here; save the file with LF line endings"
		case r < utf8.RuneSelf:
		case strings.ContainsRune(curlyQuotes, r):
			return fmt.Sprintf(": %U is a curly quote; use a straight one", r)
		case strings.ContainsRune(dashes, r):
			return fmt.Sprintf(`: %U is a typographic dash; use "-"`, r)
		case strings.ContainsRune(noBreakSpaces, r):
			return fmt.Sprintf(": %U is a no-break space; use a plain one", r)
		case unicode.IsSpace(r):
			return fmt.Sprintf(": %U is a typographic space; use a plain one", r)
		case r == '\uFEFF':
			return ": a byte order mark belongs only at the start of a file; delete it"
		case unicode.Is(unicode.Cf, r):
			return fmt.Sprintf(": %U is an invisible character; delete it", r)
		}
	}
	return ""
}

// quoteLen is about how many bytes of the input a message shows.
const quoteLen = 32

// quote returns the start of s, with nothing in it that a terminal would obey.
func quote(s string) string {
	if len(s) > quoteLen {
		return quote(s[:text.RuneStart(s, quoteLen)]) + "..."
	}
	if strings.ContainsAny(s, `"\`) && strconv.CanBackquote(s) && !strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return "`" + s + "`"
	}
	return strconv.Quote(s)
}

// quoteEnd is quote for the end of s.
func quoteEnd(s string) string {
	if len(s) > quoteLen {
		return "..." + quote(s[text.RuneStart(s, len(s)-quoteLen+utf8.UTFMax):])
	}
	return quote(s)
}
