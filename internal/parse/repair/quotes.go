package repair

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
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

// A Quote is a quote that is missing or surplus, in a string that is one token.
type Quote struct {
	At      int // its offset
	Char    byte
	Surplus bool
}

// edit returns src[start:end] with the quote put in or left out.
func (q Quote) edit(src string, start, end int) string {
	if q.Surplus {
		return src[start:q.At] + src[q.At+1:end]
	}
	return src[start:q.At] + string(q.Char) + src[q.At:end]
}

// opening returns the quote that a token opens with, after any letters as in r"a".
func (s *search) opening(number int) (Quote, bool) {
	const longestPrefix = 2
	src := s.text(number)
	rest := strings.TrimLeftFunc(src, unicode.IsLetter)
	if rest == "" || len(src)-len(rest) > longestPrefix || !strings.ContainsAny(rest[:1], "\"'`") {
		return Quote{}, false
	}
	return Quote{At: s.token(number).Start + len(src) - len(rest), Char: rest[0]}, true
}

// oddQuote returns the number of a string that does not close on its line, which is that
// of the error or ends there.
func (s *search) oddQuote() (number int, ok bool) {
	const reach = 64
	src, whole := s.Queue.Input().Source()
	if !whole || !s.Queue.Direct() {
		return 0, false
	}
	found := s.token(s.number)
	for number := max(s.number-near, s.Oldest); number < s.number+reach; number++ {
		t := s.token(number)
		if t.Kind == cfg.End || number > s.number && strings.ContainsAny(src[min(found.End, t.Start):t.Start], "\r\n") {
			break
		}
		if _, quoted := s.opening(number); quoted && (t.Kind == cfg.Error || s.endsLine(number)) {
			return number, true
		}
	}
	return 0, false
}

// inToken returns the repairs that add or remove one quote on the line of an odd one.
func (s *search) inToken(odd int) (found []*candidate) {
	first := s.firstOnLine(odd)
	kind, _ := s.opening(odd)
	var strs []int
	for number := first; number <= odd; number++ {
		if q, ok := s.opening(number); ok && q.Char == kind.Char {
			strs = append(strs, number)
		}
	}
	for _, number := range slices.Backward(strs) { // its closer is missing
		t := s.token(number)
		for _, end := range wordEnds(s.text(number)) {
			found = s.requote(found, number, t.Start+end, Quote{At: t.Start + end, Char: kind.Char})
		}
	}
	for i, number := range strs {
		q, _ := s.opening(number)
		for start := number - 1; start >= first; start-- { // it opens with the closer of another
			found = s.requote(found, start, q.At+1, Quote{At: s.token(start).Start, Char: q.Char})
		}
		if i > 0 { // or a surplus quote has closed that other too soon
			found = s.requote(found, strs[i-1], q.At+1, Quote{s.token(strs[i-1]).End - 1, q.Char, true})
		}
		found = s.requote(found, number, q.At+1, Quote{q.At, q.Char, true})
	}
	return found
}

// requote appends the repair that makes one token, or none, of the text from the token with
// the given number up to an offset.
func (s *search) requote(found []*candidate, number, end int, q Quote) []*candidate {
	t := s.token(number)
	if number > s.number || s.isBlank(t) {
		return found
	}
	src, _ := s.Queue.Input().Source()
	from, change := s.before(number), Change{Verb: Requote, End: end, Quote: q}
	lexer, state := s.Queue.Lexer(), s.Queue.State(from.At)
	edited := q.edit(src, t.Start, end)
	change.Insert = lexer.KindOf(state, edited)
	_, startsLine := lexer.Margin(state)
	movesMargin := edited == "" && startsLine && strings.IndexAny(src[end:min(end+1, len(src))], " \t") == 0
	if movesMargin || edited != "" && change.Insert == cfg.NoSym {
		return found
	}
	return s.try(found, &from, number, change)
}

// Pass returns the text that a Requote replaces, as one bad token, and the cursor after it.
func (r *Reader) Pass(c *Config, change Change) (t token.Token, after source.Cursor, ok bool) {
	it, after := r.Peek(c)
	if after, ok = r.Queue.Delete(c.At, it.Token, after); ok {
		after = r.Queue.Jump(after, change.End)
	}
	return token.Token{Kind: cfg.Error, Start: it.Start, End: change.End}, after, ok
}
