package repair

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/nesting"
	"github.com/gram/gram/internal/parse/source"
)

// A mistake may lie before the token at which it shows. These searches each try one
// mistake at one place, as do Burke and Fisher in "A practical method for LR and LL
// syntactic error diagnosis and recovery" (1987).

// near is how many tokens before the error are tried.
const near = 8

// before returns the configuration before the token with the given number.
func (s *search) before(number int) Config {
	c := Config{s.StackBefore(number), s.Queue.Before(number)}
	s.Machine.Fingerprint(&c.Stack) // makes it cheap to copy
	return c
}

// token returns the token with the given number, which is not past the error.
func (s *search) token(number int) token.Token { return s.Queue.Peek(number - s.number).Token }

// try appends the candidate that some changes make of the configuration before a token, if
// it gets past the error and a few tokens more.
func (s *search) try(found []*candidate, from *Config, number int, changes ...Change) []*candidate {
	c := &s.trial
	c.Stack.Set(&from.Stack)
	c.At, c.cost, c.progress = from.At, 0, 0
	for _, change := range changes {
		if !s.goesOn() || !s.change(c, change) {
			return found
		}
	}
	for kept := 0; kept < Confirm; {
		it, _ := s.Peek(&c.Config)
		past := s.isPast(it, c.At)
		if past && (it.Final() && s.Completing || it.Kind == cfg.Error && kept > 0) {
			break
		}
		if it.Kind == cfg.End && s.Machine.Fits(&c.Stack, cfg.End) {
			break
		}
		if _, ok := s.read(&c.Config); !ok || !s.goesOn() {
			return found
		}
		if past {
			kept, c.progress = kept+1, c.progress+1
		}
	}
	return append(found, &candidate{Repair{From: number, Changes: slices.Clone(changes)}, c.Clone(), c.cost, c.progress})
}

// isPast reports whether an item, which comes after a cursor, is the token found or later.
func (s *search) isPast(it source.Item, before source.Cursor) bool {
	if s.Queue.Stateful() {
		return it.Start >= s.token(s.number).Start
	}
	return before >= s.here
}

// change makes one change to c, if it can.
func (s *search) change(c *candidate, change Change) bool {
	if change.Verb == Insert {
		c.cost += s.Insertion[change.Insert]
		return s.insert(&c.Config, &c.Config, change)
	}
	it, after := s.Peek(&c.Config)
	if s.isPast(it, c.At) {
		c.progress++
	}
	var ok bool
	if change.Verb == Delete {
		_, c.At, ok = s.delete(&c.Config)
		c.cost += s.Deletion[it.Kind]
		return ok
	}
	if _, ok = s.read(&c.Config); ok && change.Verb == Cut {
		c.At, ok = s.Queue.Cut(it.Token, after, change.End)
	}
	return ok && !it.Final()
}

func inserting(t cfg.Sym) Change { return Change{Verb: Insert, Insert: t} }

var keeping, deleting = Change{Verb: Keep}, Change{Verb: Delete}

// nearby returns the repairs that undo one deletion, insertion, replacement or swap at or
// just before the error, cheapest and then nearest first.
func (s *search) nearby() (found []*candidate) {
	for number := s.number; number >= max(s.number-near, s.Oldest) && s.goesOn(); number-- {
		from, t := s.before(number), s.token(number)
		fitting := slices.Collect(s.insertions(&s.trial.Config, &from))
		if number < s.number {
			for _, insertion := range fitting {
				found = s.try(found, &from, number, insertion)
			}
			found = s.try(found, &from, number, deleting)
		}
		if t.Kind > cfg.Error {
			found = s.try(found, &from, number, deleting, keeping, inserting(t.Kind))
		}
		for _, other := range fitting {
			if other.Insert != t.Kind || t.Start == t.End {
				found = s.try(found, &from, number, deleting, inserting(other.Insert))
			}
		}
	}
	slices.SortStableFunc(found, func(a, b *candidate) int { return a.cost - b.cost })
	return found
}

// inQuotes returns the repairs of a string that took in text that was not meant for it:
// those that close it on the line where it opens, and those that delete the opener. The
// first are placed if the string would otherwise run on into another line.
func (s *search) inQuotes() (placed, others []*candidate) {
	const reach, mostOpeners = 64, 4
	q, openers := s.Queue, 0
	for number := s.number - 1; number >= max(s.number-reach, s.Oldest) && q.Stateful() && openers < mostOpeners; number-- {
		opener := s.token(number)
		closer := s.Pairs.Closer(opener.Kind)
		if closer == cfg.NoSym || !q.Lexer().Pushes(opener.Kind) || q.State(q.Before(number+1)).Depth() <= q.State(q.Before(number)).Depth() {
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

func (s *search) endsLine(number int) bool {
	return strings.ContainsAny(s.Queue.Input().Text(s.token(number)), "\r\n")
}

// closeAround returns the repairs that insert closer before, in or after the first line of
// the token with the number last, or of the one before it unless that is before first.
func (s *search) closeAround(last, first int, closer cfg.Sym) (found []*candidate) {
	const mostCuts = 12
	in := s.Queue.Input()
	for number := last; number >= max(last-1, first); number-- {
		from, t := s.before(number), s.token(number)
		_, end := text.Line(in.Text(t), 0)
		line, cuts := in.Text(t)[:end], 0
		for end := len(line); end > 0 && cuts < mostCuts; end-- {
			if end == len(line) || line[end] < utf8.RuneSelf && !text.IsWordRune(rune(line[end])) {
				found = s.try(found, &from, number, Change{Verb: Cut, End: t.Start + end}, inserting(closer))
				cuts++
			}
		}
		found = s.try(found, &from, number, inserting(closer))
	}
	return found
}

// byIndentation returns the repair that the layout of the text speaks for, if there is
// one, and that which respells a keyword.
func (s *search) byIndentation() (found []*candidate) {
	const mostTries = 6
	suspects := s.Pairs.Suspects(s.marks())
	for _, suspect := range suspects[:min(len(suspects), mostTries)] {
		if found = s.trySuspect(suspect); found != nil {
			break
		}
	}
	if number := s.number - 1; s.Respelled != cfg.NoSym && number >= s.Oldest {
		found = s.try(found, new(s.before(number)), number, inserting(s.Respelled), deleting)
	}
	return found
}

func (s *search) trySuspect(suspect nesting.Suspect) []*candidate {
	number := suspect.Index
	if suspect.Insert == cfg.NoSym {
		return s.try(nil, new(s.before(number)), number, deleting)
	}
	// A line may end in tokens of its own, which the insertion goes before or needs too.
	end := number
	for end > s.Oldest && s.isBlank(s.token(end-1)) {
		end--
	}
	var found []*candidate
	if end < number && s.Pairs.Closes(suspect.Insert) {
		found = s.try(nil, new(s.before(number)), number, inserting(suspect.Insert))
	}
	if found == nil {
		found = s.try(nil, new(s.before(end)), end, inserting(suspect.Insert))
	}
	if found == nil && end < number {
		return s.try(nil, new(s.before(end)), end, inserting(s.token(end).Kind), inserting(suspect.Insert))
	}
	if found != nil {
		found[0].OwnLine = s.Pairs.Closes(suspect.Insert) && s.Pairs.EndsBlock(suspect.Insert)
	}
	return found
}

func (s *search) isBlank(t token.Token) bool { return strings.TrimSpace(s.Queue.Input().Text(t)) == "" }

// marks returns the layout of the tokens that may still be changed, and of the one found.
func (s *search) marks() (marks []nesting.Mark) {
	in, roles := s.Queue.Input(), s.Pairs.Roles()
	line, margin, marked := 0, 0, false
	for number := s.Oldest; number <= s.number; number++ {
		t := s.token(number)
		if t.Kind != cfg.End && s.isBlank(t) {
			continue
		}
		at := in.Position(t)
		first := at.Line > line || t.Kind == cfg.End
		if first && marked {
			marks[len(marks)-1].Last = true
		}
		if first {
			line, margin = at.Line, at.Column
		}
		if t.Kind == cfg.End {
			margin = 0
		} else if number == s.Oldest && number > 0 {
			margin = s.marginAt(t, at.Column)
		}
		if marked = first || roles[t.Kind] != 0; marked {
			marks = append(marks, nesting.Mark{Index: number, Kind: t.Kind, Line: line, Margin: margin, First: first})
		}
		line += strings.Count(strings.TrimRight(in.Text(t), "\n"), "\n")
	}
	return marks
}

// marginAt returns the column at which the line of t starts, or else the given one.
func (s *search) marginAt(t token.Token, column int) int {
	const longest = 1 << 10
	src, whole := s.Queue.Input().Source()
	if !whole || column > longest {
		return column
	}
	start, _ := text.Line(src[:t.Start], t.Start)
	return 1 + t.Start - start - len(strings.TrimLeft(src[start:t.Start], " \t"))
}
