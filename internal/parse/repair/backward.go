package repair

import (
	"slices"
	"strings"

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
		if past && (it.Final() && s.Completing || kept > 0 && s.isNewError(it)) {
			break
		}
		if s.endsAt(&c.Stack, it) {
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

// isNewError reports whether an item is bad text, other than the token found.
func (s *search) isNewError(it source.Item) bool {
	return it.Kind == cfg.Error && it.Token != s.token(s.number)
}

// isPast reports whether an item, which comes after a cursor, is the token found or later.
func (s *search) isPast(it source.Item, before source.Cursor) bool {
	if s.Queue.Stateful() {
		found := s.token(s.number)
		return it.Start > found.Start || it.Start == found.Start && (it.Start < it.End || it.Final() || found.Start == found.End)
	}
	return before >= s.here
}

// change makes one change to c, if it can.
func (s *search) change(c *candidate, change Change) bool {
	if change.Verb == Insert {
		c.cost += s.Insertion[change.Insert]
		before := c.At
		return s.insert(&c.Config, &c.Config, change) && !s.Queue.RunsOn(before, c.At)
	}
	if change.Verb == Requote {
		_, after, ok := s.Pass(&c.Config, change)
		c.At, c.cost = after, 1
		return ok && (change.Insert == cfg.NoSym || s.insert(&c.Config, &c.Config, change))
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
// just before the error, or at the start of its line, cheapest and then nearest first.
func (s *search) nearby() (found []*candidate) {
	first := s.firstOnLine(s.number)
	for number := s.number; number >= max(min(s.number-near, first), s.Oldest) && s.goesOn(); number-- {
		if number < s.number-near {
			number = first
		}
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

// firstOnLine returns the number of the first token on the line of another, if that is in reach.
func (s *search) firstOnLine(number int) int {
	const reach = 64
	first, line := number, s.line(number)
	for first > max(number-reach, s.Oldest) && s.line(first-1) == line && !s.isBlank(s.token(first-1)) {
		first--
	}
	return first
}

func (s *search) line(number int) int { return s.Queue.Input().Position(s.token(number)).Line }

// inBracket returns the repairs of the innermost open bracket, if it opens on an earlier
// line: those that close it on that line, last place first, and that which deletes it.
func (s *search) inBracket() (found []*candidate) {
	const reach, mostPlaces = 256, 16
	opener, depth := s.number-1, 0
	for ; opener >= max(s.number-reach, s.Oldest) && depth >= 0; opener-- {
		switch t := s.token(opener); {
		case t.Start == t.End:
		case s.Pairs.Roles()[t.Kind] == nesting.Opens:
			depth--
		case s.Pairs.Roles()[t.Kind] == nesting.Closes:
			depth++
		}
	}
	opener++
	if depth >= 0 || opener >= s.number-near {
		return nil
	}
	end, line := opener+1, s.line(opener)
	for end < s.number-near && s.line(end) == line && !s.isBlank(s.token(end)) {
		end++
	}
	for number := end; number > max(opener, end-mostPlaces); number-- {
		found = s.try(found, new(s.before(number)), number, inserting(s.Pairs.Closer(s.token(opener).Kind)))
	}
	return s.try(found, new(s.before(opener)), opener, deleting)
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
