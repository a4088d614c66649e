package repair

import (
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/source"
)

// A missing or surplus quote turns code into a string and a string into code. Where the
// quotes are tokens, they are inserted and deleted as such. Where a string is one token,
// the quote is edited as a character.

// inMode returns the repairs of a mode that took in text that was not meant for it: those
// that close it on the line where it opens, and those that delete the opener. The first
// are placed if the mode would otherwise run on into another line.
func (s *search) inMode() (placed, others []*candidate) {
	const reach, mostOpeners = 64, 4
	q, openers := s.Queue, 0
	for number := s.number - 1; number >= max(s.number-reach, s.Oldest) && q.Stateful() && openers < mostOpeners; number-- {
		opener := s.token(number)
		closer := s.Pairs.Closer(opener.Kind)
		if closer == cfg.NoSym || !q.Lexer().Pushes(opener.Kind) || !q.State(q.Before(number+1)).EntersText(q.State(q.Before(number))) {
			continue
		}
		last := number + 1
		for last < s.number && s.token(last).Kind != closer && !s.endsLine(last) {
			last++
		}
		if closings := s.closeAround(last, number+1, closer); s.endsLine(last) {
			placed = append(placed, closings...)
		} else {
			others = append(others, closings...)
		}
		others = s.try(others, new(s.before(number)), number, deleting)
		openers++
	}
	return placed, others
}

func (s *search) text(number int) string { return s.Queue.Input().Text(s.token(number)) }

func (s *search) endsLine(number int) bool { return strings.ContainsAny(s.text(number), "\r\n") }

// closeAround returns the repairs that insert closer before, in or after the first line of
// the token with the number last, or of the one before it unless that is before first.
func (s *search) closeAround(last, first int, closer cfg.Sym) (found []*candidate) {
	for number := last; number >= max(last-1, first); number-- {
		from := s.before(number)
		for _, end := range wordEnds(s.text(number)) {
			found = s.try(found, &from, number, Change{Verb: Cut, End: s.token(number).Start + end}, inserting(closer))
		}
		found = s.try(found, &from, number, inserting(closer))
	}
	return found
}

// wordEnds returns the last few offsets in the first line of src that are not within a
// word, last first.
func wordEnds(src string) (ends []int) {
	const most = 12
	_, line := text.Line(src, 0)
	for end := line; end > 0 && len(ends) < most; end-- {
		if end == line || src[end] < utf8.RuneSelf && !text.IsWordRune(rune(src[end])) {
			ends = append(ends, end)
		}
	}
	return ends
}

// Quotes are the edits that mend the delimiters of a string or comment that is one token.
type Quotes struct {
	Fault   Fault
	Splices []Splice // in order
}

// A Fault is what is wrong with the quotes of a token.
type Fault uint8

// The faults.
const (
	NoOpener Fault = iota
	NoCloser
	Surplus
	WrongKind
)

// A Splice replaces the bytes from Start to End.
type Splice struct {
	Start, End int
	Text       string
}

func quotes(fault Fault, splices ...Splice) *Quotes { return &Quotes{fault, splices} }

// apply returns src[start:end] as q leaves it.
func (q *Quotes) apply(src string, start, end int) string {
	var b strings.Builder
	for _, s := range q.Splices {
		b.WriteString(src[start:s.Start] + s.Text)
		start = s.End
	}
	return b.String() + src[start:end]
}

// opening returns the quote that a token opens with, after any letters as in r"a".
func (s *search) opening(number int) (at int, quote string) {
	const longestPrefix = 2
	src := s.text(number)
	rest := strings.TrimLeftFunc(src, unicode.IsLetter)
	if rest == "" || len(src)-len(rest) > longestPrefix || !strings.ContainsAny(rest[:1], "\"'`") {
		return 0, ""
	}
	return s.token(number).Start + len(src) - len(rest), rest[:1]
}

// inToken returns the repairs of the delimiters of a string or comment that is one token.
func (s *search) inToken() []*candidate {
	src, whole := s.Queue.Input().Source()
	if !whole || !s.Queue.Direct() {
		return nil
	}
	found := s.ofWrongKind(src)
	if odd, ok := s.oddQuote(src); ok {
		return append(found, s.onLineOf(odd)...)
	}
	// A comment that is not closed is not to be deleted, with all the code that it took in.
	if bad, ok := errors.AsType[*scan.Error](s.Queue.Peek(0).Err); ok && bad.Unclosed && bad.Closer != "" {
		t := s.token(s.number)
		_, line := text.Line(src[t.Start:t.End], 0)
		for _, end := range [...]int{t.Start + line, t.End} {
			found = s.requote(found, s.number, end, quotes(NoCloser, Splice{end, end, bad.Closer}))
		}
	}
	return found
}

// ofWrongKind returns the repairs of a pair of quotes that the lexer does not know, which
// opens at the error.
func (s *search) ofWrongKind(src string) (found []*candidate) {
	const reach = 1 << 10
	t := s.token(s.number)
	if t.Kind != cfg.Error {
		return nil
	}
	_, end := text.Line(src[t.Start:min(t.Start+reach, len(src))], 0)
	line := src[t.Start : t.Start+end]
	for _, pair := range [...][2]string{{"“", "”"}, {"‘", "’"}, {"'", "'"}, {`"`, `"`}, {"`", "`"}} {
		rest, opens := strings.CutPrefix(line, pair[0])
		body, _, closes := strings.Cut(rest, pair[1])
		if !opens || !closes {
			continue
		}
		inner := t.Start + len(pair[0])
		closer := inner + len(body)
		end := closer + len(pair[1])
		for _, right := range [...]string{`"`, "'"} {
			found = s.requote(found, s.number, end, quotes(WrongKind, Splice{t.Start, inner, right}, Splice{closer, end, right}))
		}
	}
	return found
}

// oddQuote returns the number of a string that does not close on its line, which is that
// of the error or ends there.
func (s *search) oddQuote(src string) (number int, ok bool) {
	const reach = 64
	found := s.token(s.number)
	for number := max(s.number-near, s.Oldest); number < s.number+reach; number++ {
		t := s.token(number)
		if t.Kind == cfg.End || number > s.number && strings.ContainsAny(src[min(found.End, t.Start):t.Start], "\r\n") {
			break
		}
		if _, quote := s.opening(number); quote != "" && (t.Kind == cfg.Error || s.endsLine(number)) {
			return number, true
		}
	}
	return 0, false
}

// onLineOf returns the repairs that add or remove one quote on the line of an odd one.
func (s *search) onLineOf(odd int) (found []*candidate) {
	first := s.firstOnLine(odd)
	_, quote := s.opening(odd)
	var strs []int
	for number := first; number <= odd; number++ {
		if _, other := s.opening(number); other == quote {
			strs = append(strs, number)
		}
	}
	for _, number := range slices.Backward(strs) {
		for _, n := range wordEnds(s.text(number)) {
			end := s.token(number).Start + n
			found = s.requote(found, number, end, quotes(NoCloser, Splice{end, end, quote}))
		}
	}
	for i, number := range strs {
		at, _ := s.opening(number)
		for from := number - 1; from >= first; from-- { // it opens with the closer of another
			start := s.token(from).Start
			found = s.requote(found, from, at+1, quotes(NoOpener, Splice{start, start, quote}))
		}
		if i > 0 { // or a surplus quote has closed that other too soon
			end := s.token(strs[i-1]).End
			found = s.requote(found, strs[i-1], at+1, quotes(Surplus, Splice{Start: end - 1, End: end}))
		}
		found = s.requote(found, number, at+1, quotes(Surplus, Splice{Start: at, End: at + 1}))
	}
	return found
}

// requote appends the repair that makes one token, or skipped text, of the text from the
// token with the given number up to an offset.
func (s *search) requote(found []*candidate, number, end int, q *Quotes) []*candidate {
	t := s.token(number)
	if number > s.number || s.isBlank(t) || q.Splices[len(q.Splices)-1].End > end {
		return found
	}
	s.Queue.Relex()
	src, _ := s.Queue.Input().Source()
	from, edited := s.before(number), q.apply(src, t.Start, end)
	lexer, state := s.Queue.Lexer(), s.Queue.State(from.At)
	kind, ok := lexer.KindOf(state, edited)
	_, startsLine := lexer.Margin(state)
	movesMargin := edited == "" && startsLine && strings.IndexAny(src[end:min(end+1, len(src))], " \t") == 0
	if !ok || movesMargin {
		return found
	}
	return s.try(found, &from, number, Change{Verb: Requote, Insert: kind, End: end, Quotes: q})
}

// Pass returns the text that a Requote replaces, as one bad token, and the cursor after it.
func (r *Reader) Pass(c *Config, change Change) (t token.Token, after source.Cursor, ok bool) {
	it, after := r.Peek(c)
	if after, ok = r.Queue.Delete(c.At, it.Token, after); ok {
		after = r.Queue.Jump(after, change.End)
	}
	return token.Token{Kind: cfg.Error, Start: it.Start, End: change.End}, after, ok
}
