package eval

import (
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// minSweep makes sweeps rare on a short tape.
const minSweep = 1024

// tidy keeps the memory of a parse in step with its depth. A sink calls it between
// moves, now and then.
func (m *machine) tidy() {
	if len(m.items) >= m.sweepAt {
		m.sweep()
	}
	if len(m.items) >= minSweep {
		m.items = withRoom(m.items, minSweep)
	}
	if len(m.details) >= minSweep {
		m.details = withRoom(m.details, minSweep)
	}
	const window = 64 << 10
	if m.borrowed && m.lastEnd >= m.ownAt && m.sweepAt != never {
		m.ownText()
		m.ownAt = m.lastEnd + window
	}
}

// ownText copies the text of the tokens that wait on the tape. Each would otherwise
// keep alive the whole piece of a reader's input that it came from.
func (m *machine) ownText() {
	for ; m.owned < len(m.details); m.owned++ {
		d := &m.details[m.owned]
		d.text = strings.Clone(d.text)
	}
}

// sweep removes the items that nothing will take. It runs when the tape has doubled,
// so its cost for each item is constant.
func (m *machine) sweep() {
	s := sweeper{machine: m}
	for n, first := range m.frames {
		end := index(len(m.items))
		if n+1 < len(m.frames) {
			end = m.frames[n+1]
		}
		m.frames[n] = s.kept
		s.frame(first, end)
	}
	m.items, m.live = m.items[:s.kept], m.live[:0]
	if m.detailed {
		clear(m.details[s.kept:])
		m.details = m.details[:s.kept]
	}
	for i := 0; m.program.restacks && i < len(m.items); i++ {
		if m.items[i].class >= token {
			m.live = append(m.live, index(i))
		}
	}
	m.owned, m.lastNode, m.runs = 0, s.kept-1, nil
	m.sweepAt = 2*len(m.items) + len(m.frames) + minSweep
}

type sweeper struct {
	*machine
	kept index // where the next item goes
}

// A sort is what decides where a value goes.
type sort uint64

func (it *item) sort() sort { return sort(uint32(it.kind))<<32 | sort(it.field)<<8 | sort(it.class) }

// frame keeps what may be needed of one frame. Under a node that is only its values.
// In a long frame, each run of children that are not needed becomes one gap.
func (s *sweeper) frame(first, end index) {
	children := s.lists[:0]
	for c := end - 1; c >= first; c = s.first(c) - 1 {
		children = append(children, c)
	}
	slices.Reverse(children)
	s.lists = children[:0]

	long := int(end-first) > s.program.widest+2
	exact := !long || s.count(first, end)
	thin := !exact && len(children) > s.program.widest+2
	inGap := false
	for n, c := range children {
		start := s.kept
		for j := s.first(c); j < c; j++ {
			if s.items[j].class >= chosen && (!long || !s.unwanted(j)) {
				s.keepItem(j)
			}
		}
		s.items[c].below = s.kept - start
		switch {
		case !thin || s.items[c].below > 0 || s.maySign(children[n:]) || !s.unwanted(c) && s.items[c].class > node:
			s.keepItem(c)
			inGap = false
		case inGap && s.items[s.kept-1].hasText(): // the gap has its start already
		default:
			if inGap {
				s.kept--
			}
			s.items[c] = item{start: s.items[c].start, end: s.items[c].end, kind: errorKind, field: fieldID(cfg.Unnamed)}
			s.keepItem(c)
			inGap = true
		}
	}
}

func (s *sweeper) keepItem(i index) {
	s.items[s.kept] = s.items[i]
	s.items[s.kept].flags &^= endsRun
	if s.detailed {
		s.details[s.kept] = s.details[i]
	}
	s.kept++
}

// count counts the values of a frame by sort, and reports whether all its children
// must stay, because a pattern may have to find its way among them.
func (s *sweeper) count(first, end index) (exact bool) {
	if s.counts == nil {
		s.counts = map[sort]int{}
	}
	clear(s.counts)
	for c := end - 1; c >= first; c = s.first(c) - 1 {
		for j := s.first(c); j <= c; j++ {
			it := &s.items[j]
			it.field = s.items[c].field // they will share its fate
			switch {
			case it.class < mute || it.class == hole || it.class == mute && j < c:
			case s.program.gathered[it.kind]:
				exact = s.program.matches
			case it.class < token || !s.program.restacks:
				s.counts[it.sort()]++
			}
		}
	}
	return exact
}

// unwanted drops a value of a long frame if nothing will take it, which is what keeps
// a loop from filling memory. The frame does not know which node it will be part of.
// But values of one sort share a fate, and the check has shown that there is room for
// all that are taken. So if there are more of them than any argument has slots, and
// no slice takes their kind, none is taken.
func (s *sweeper) unwanted(i index) bool {
	it := &s.items[i]
	if it.class < mute || s.program.gathered[it.kind] || s.counts[it.sort()] <= s.program.widest {
		return false
	}
	s.drop(it)
	return true
}

// maySign reports whether the first of some siblings may be the sign of a value that
// is kept, or is still to come.
func (s *sweeper) maySign(siblings []index) bool {
	return s.isSignAt(siblings[0]) && (len(siblings) == 1 || s.items[siblings[1]].below > 0 || s.program.gathered[s.items[siblings[1]].kind])
}

func (s *sweeper) isSignAt(i index) bool {
	it := &s.items[i]
	return s.program.signs && it.class == mute && isSign(s.Symbols[it.kind].Name)
}
