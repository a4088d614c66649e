package dfa

import (
	"maps"
	"slices"
	"unicode/utf8"
)

// A Muncher finds longest matches in one input, in time linear in that input
// however far failed attempts read ahead. As in Reps, "Maximal-munch
// tokenization in linear time" (1998), it remembers the pairs of state and offset
// from which nothing more matched. It keeps only those at every stride bytes,
// which costs an attempt at most one stride more and saves most of the memory.
//
// The zero Muncher is ready for use.
type Muncher struct {
	// Fits, if not nil, says whether a rule may match up to an offset. If an answer
	// depends on more than those two, call Forget after the match.
	Fits func(rule RuleID, end int) bool

	failed  map[point]*failure
	stride  int // a power of two
	horizon int // no point of failed lies past it

	allowed, refused []RuleID // the answers so far in the current match
}

type point struct {
	state  State
	offset int
}

// A failure is how an attempt ended. It holds again only if the rules that were
// refused on the way are refused again.
type failure struct {
	stop    point
	refused []RuleID
}

const minStride = 64

// A Match is the outcome of [Muncher.Longest].
type Match struct {
	Rule RuleID // or NoRule
	End  int

	Last    State // the last live state, where the attempt stopped
	Stop    int   // the offset of Last
	Refused bool  // some rule matched but was refused
}

// Forget readies m for another text.
func (m *Muncher) Forget() { m.failed, m.horizon = nil, 0 }

// Clear reports whether no failed attempt has read far past offset i. A caller
// may then try [DFA.Run] first, and keep to linear time.
func (m *Muncher) Clear(i int) bool { return i >= m.horizon }

// Longest returns the longest match in src from state s at offset i, among the
// rules that allow accepts. A nil allow accepts all.
func (m *Muncher) Longest(d *DFA, s State, src string, i int, allow func(RuleID) bool) Match {
	m.allowed, m.refused, m.stride = m.allowed[:0], m.refused[:0], max(m.stride, minStride)
	at := point{s, i}
	rule, best := NoRule, at
	for at.offset < len(src) {
		next, after := d.Rows[at.state][src[at.offset]], at.offset+1
		if next == Decode {
			next, after = d.Step(at.state, src, at.offset)
		}
		if next == Dead || next >= Stop {
			break
		}
		crossed := at.offset^after >= m.stride
		at = point{next, after}
		if r := m.winner(d.Winners[d.Labels[next]], after, allow); r != NoRule {
			rule, best = r, at
		} else if crossed && after <= m.horizon {
			if f := m.failed[at]; f != nil && !slices.ContainsFunc(f.refused, func(r RuleID) bool { return m.allows(r, allow) }) {
				m.remember(d, src, best, after, f.stop)
				return Match{rule, best.offset, f.stop.state, f.stop.offset, len(m.refused) > 0}
			}
		}
	}
	m.remember(d, src, best, at.offset, at)
	return Match{rule, best.offset, at.state, at.offset, len(m.refused) > 0}
}

// winner returns the first of the rules that fits and is allowed.
func (m *Muncher) winner(rules []RuleID, end int, allow func(RuleID) bool) RuleID {
	for _, r := range rules {
		if (m.Fits == nil || m.Fits(r, end)) && m.allows(r, allow) {
			return r
		}
	}
	return NoRule
}

// allows asks about each rule once in a match.
func (m *Muncher) allows(r RuleID, allow func(RuleID) bool) bool {
	switch {
	case allow == nil || slices.Contains(m.allowed, r):
		return true
	case slices.Contains(m.refused, r):
		return false
	case allow(r):
		m.allowed = append(m.allowed, r)
		return true
	}
	m.refused = append(m.refused, r)
	return false
}

// remember walks again the part of an attempt that matched nothing, from a point
// up to the offset end, and records that it leads to stop.
func (m *Muncher) remember(d *DFA, src string, from point, end int, stop point) {
	if end-from.offset <= m.stride {
		return
	}
	if m.failed == nil || from.offset > m.horizon {
		m.failed, m.stride = map[point]*failure{}, minStride
	}
	f := &failure{stop, slices.Clone(m.refused)}
	for at := from; at.offset|(m.stride-1) < end; {
		at.state, at.offset = d.run(at.state, src, at.offset, at.offset|(m.stride-1)+1)
		m.failed[at] = f
	}
	m.horizon = max(m.horizon, end)
	m.thin(from.offset)
}

// thin keeps memory in proportion to the text read ahead of an offset, by
// dropping the points behind it and, if many states fail there, widening the stride.
func (m *Muncher) thin(offset int) {
	room := 1024 + (m.horizon-offset)/32
	if len(m.failed) <= 2*room {
		return
	}
	for {
		maps.DeleteFunc(m.failed, func(p point, _ *failure) bool {
			return p.offset < offset || p.offset%m.stride >= utf8.UTFMax
		})
		if len(m.failed) <= room || m.stride > m.horizon-offset {
			return
		}
		m.stride *= 2
	}
}
