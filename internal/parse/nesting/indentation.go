package nesting

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A Mark is a token that starts a line, or is a bracket, with its place in the layout.
type Mark struct {
	Index        int // the caller's
	Kind         cfg.Sym
	Line, Margin int
	First, Last  bool // on its line
}

// A Suspect is an edit that would make the indentation agree better with the brackets.
type Suspect struct {
	Mark
	Insert cfg.Sym // to put at the end of the line before the mark; cfg.NoSym to delete the mark
	Margin int     // of the opener that an inserted closer is for

	at     int // in the marks
	faults int // that would be left
}

// Suspects returns the edits that leave fewer pairs at odds with the indentation, best
// first. A person reads a text the same way: a block ends before the first line that is
// no deeper than the line that opens it.
func (p *Pairs) Suspects(marks []Mark) []Suspect {
	const most = 32 // each takes a pass
	all := p.survey(marks)
	suspects := all.suspects[max(len(all.suspects)-most, 0):]
	var edited []Mark
	for i := range suspects {
		s := &suspects[i]
		edited = append(edited[:0], marks...)
		switch before := marks[max(s.at-1, 0)]; {
		case s.Insert == cfg.NoSym:
			edited[s.at].Kind = cfg.Error
		case p.Closes(s.Insert):
			edited = slices.Insert(edited, s.at, Mark{Kind: s.Insert, Line: -1, Margin: s.Margin, First: true})
		default:
			edited = slices.Insert(edited, s.at, Mark{Kind: s.Insert, Line: before.Line, Margin: before.Margin, Last: true})
		}
		s.faults = p.survey(edited).faults
	}
	suspects = slices.DeleteFunc(suspects, func(s Suspect) bool { return s.faults >= all.faults })
	rank := func(s Suspect) int {
		if s.Insert != cfg.NoSym && all.continues[s.Kind] {
			return 2*s.faults + 1
		}
		return 2 * s.faults
	}
	slices.SortStableFunc(suspects, func(a, b Suspect) int { return rank(a) - rank(b) })
	return suspects
}

// A survey compares the pairs of a text with its indentation.
type survey struct {
	*Pairs
	marks     []Mark
	open      []block
	faults    int
	suspects  []Suspect
	continues map[cfg.Sym]bool // what starts a shallow line in a sound block, as "else" does
}

// A block is an open pair.
type block struct {
	opener  int
	shallow [4]int // lines in it that are no deeper than its opener's, each starting otherwise
	n       int
}

func (p *Pairs) survey(marks []Mark) *survey {
	s := &survey{Pairs: p, marks: marks, continues: map[cfg.Sym]bool{}}
	for i, m := range marks {
		closes := false
		if len(s.open) > 0 {
			b := &s.open[len(s.open)-1]
			closes = p.closers[marks[b.opener].Kind] == m.Kind
			s.enter(b, i, closes)
		}
		if closes {
			s.close(i)
		} else if p.roles[m.Kind]&Opens != 0 {
			s.open = append(s.open, block{opener: i})
		}
	}
	for _, b := range slices.Backward(s.open) {
		if b.n > 0 {
			s.unclosed(&b)
		}
	}
	if !slices.ContainsFunc(marks, func(m Mark) bool { return m.Margin > 1 }) { // the text is not indented
		s.suspects = nil
	}
	return s
}

// enter notes the line that marks[i] may start, within b.
func (s *survey) enter(b *block, i int, closes bool) {
	m, opener := &s.marks[i], &s.marks[b.opener]
	switch {
	case !m.First, m.Margin > opener.Margin, closes && m.Margin == opener.Margin:
	case b.n < len(b.shallow) && !slices.ContainsFunc(b.shallow[:b.n], func(j int) bool { return s.marks[j].Kind == m.Kind }):
		b.shallow[b.n] = i
		b.n++
	}
}

func (s *survey) close(i int) {
	b := s.open[len(s.open)-1]
	s.open = s.open[:len(s.open)-1]
	m, opener := &s.marks[i], &s.marks[b.opener]
	switch {
	case m.Line == opener.Line:
	case m.First && m.Margin == opener.Margin && (opener.Last || b.n == 0):
		for _, j := range b.shallow[:b.n] {
			s.continues[s.marks[j].Kind] = true
		}
	case m.First && m.Margin > opener.Margin:
		s.faults++
		s.unopened(i, b.opener)
		s.suspect(i, cfg.NoSym, 0)
	case b.n > 0 && (m.Margin < opener.Margin || !m.First):
		s.unclosed(&b)
	case !m.First && m.Margin > opener.Margin:
		s.faults++
		s.suspect(i, cfg.NoSym, 0)
	}
}

// unclosed suspects that b should end before one of its shallow lines, or never began.
func (s *survey) unclosed(b *block) {
	s.faults++
	opener := &s.marks[b.opener]
	alone := opener.First && opener.Last
	empty := s.marks[b.shallow[0]].Line <= opener.Line+1
	if empty && alone {
		s.suspect(b.opener, cfg.NoSym, 0)
	}
	for _, j := range b.shallow[:b.n] {
		s.suspect(j, s.closers[opener.Kind], opener.Margin)
	}
	if empty && !opener.Last {
		s.suspect(b.opener, cfg.NoSym, 0)
	}
}

// unopened suspects that the closer at i lacks an opener at the end of the last line that
// is as deep, if the lines between are deeper.
func (s *survey) unopened(i, outer int) {
	deeper := i
	for j := i - 1; j > outer; j-- {
		switch m := &s.marks[j]; {
		case !m.First:
		case m.Margin > s.marks[i].Margin:
			deeper = j
		default:
			if deeper < i {
				s.suspect(deeper, s.marks[outer].Kind, 0)
			}
			return
		}
	}
}

func (s *survey) suspect(at int, insert cfg.Sym, margin int) {
	s.suspects = append(s.suspects, Suspect{Mark: s.marks[at], Insert: insert, Margin: margin, at: at})
}
