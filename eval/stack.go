package eval

import (
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// A stack is the semantic stack. Each value of a script (see [cfg.Script]) is a
// frame, which owns the values from its first up to the next frame's first. So
// joining frames moves nothing. Nor does dropping a value: that leaves a gap,
// which the next sweep closes.
type stack struct {
	frames []frame
	values []value

	// marks lists the values that are mute or in a field, frame by frame. They are
	// all that a node with no action has to touch, however many it passes on.
	// A mark may outlive its value, and is then harmless.
	marks []int

	sweepAt int // a length of values
	owned   int // the values below this share no text with a reader's buffer
}

type frame struct {
	values, marks int // where its own begin
	children      int // counted up to 2
	placed        bool
	start         place // if placed

	// named is a stretch of its values that are all in fields. A Field around a
	// recursive Inline rule would otherwise visit them again at each level.
	named stretch
}

// A stretch is a half-open range of values.
type stretch struct{ from, to int32 }

func (s stretch) len() int32 { return s.to - s.from }

// A place is a position or, in a tree, the node to ask for one.
type place struct {
	text.Position
	node   flat.NodeID
	inTree bool
}

// A class says what a value is.
type class uint8

const (
	gap    class = iota
	hole         // in place of what a syntax error spoiled
	mute         // a token that counts only in a field
	token        // its text
	result       // of an action
)

type value struct {
	class class
	kind  cfg.Kind // of its node, or NoKind
	field cfg.FieldID
	start place

	text string // of a token
	end  int

	handler int32 // of a result
	result  resultID
}

// push starts a frame that holds one child.
func (s *stack) push(start place, placed bool) {
	s.frames = append(s.frames, frame{len(s.values), len(s.marks), 1, placed, start, stretch{}})
}

func (s *stack) top() *frame { return &s.frames[len(s.frames)-1] }

// name puts the values of each of the top frames in its field, if they have none.
func (s *stack) name(fields []cfg.FieldID) {
	frames, end := s.frames[len(s.frames)-len(fields):], len(s.values)
	for i, f := range slices.Backward(fields) {
		if f != cfg.NoField {
			s.nameFrame(&frames[i], end, f)
		}
		end = frames[i].values
	}
}

func (s *stack) nameFrame(f *frame, end int, field cfg.FieldID) {
	for j := f.values; j < end; j++ {
		if j == int(f.named.from) && f.named.len() > 0 {
			j = int(f.named.to) - 1
		} else if v := &s.values[j]; v.field == cfg.NoField {
			if v.field = field; v.class != mute {
				s.marks = append(s.marks, j)
			}
		}
	}
	f.named = stretch{int32(f.values), int32(end)}
}

// join makes one frame of the top n, and returns it.
func (s *stack) join(n int) *frame {
	if n == 0 {
		s.frames = append(s.frames, frame{values: len(s.values), marks: len(s.marks)})
		return s.top()
	}
	rest := len(s.frames) - n
	all := &s.frames[rest]
	for i := rest + 1; i < len(s.frames); i++ {
		f := &s.frames[i]
		if all.children = min(all.children+f.children, 2); !all.placed {
			all.start, all.placed = f.start, f.placed
		}
		if f.named.len() > all.named.len() {
			all.named = f.named
		}
	}
	s.frames = s.frames[:rest+1]
	return all
}

// unname takes the values of the top frame out of their fields, and drops the
// mute ones unless it is to keep them.
func (s *stack) unname(keep bool) {
	first := s.top().marks
	kept := s.marks[:first]
	for _, i := range s.marks[first:] {
		if i >= len(s.values) {
			continue
		}
		v := &s.values[i]
		if v.field = cfg.NoField; v.class == mute && keep {
			kept = append(kept, i)
		} else if v.class == mute {
			*v = value{}
		}
	}
	s.marks, s.top().named = kept, stretch{}
}

// trim removes the gaps at the end of the top frame.
func (s *stack) trim() {
	n := len(s.values)
	for n > s.top().values && s.values[n-1].class == gap {
		n--
	}
	s.values, s.owned = s.values[:n], min(s.owned, n)
	s.top().named.to = min(s.top().named.to, int32(n))
}

// drop turns a value into a gap.
func (m *machine) drop(v *value) {
	if v.class == result {
		m.calls[v.handler].release(v.result)
	}
	v.class, v.text = gap, ""
}

// empty drops the values of the top frame.
func (m *machine) empty() {
	f := m.top()
	for i := f.values; i < len(m.values); i++ {
		m.drop(&m.values[i])
	}
	m.values, m.marks, m.owned = m.values[:f.values], m.marks[:f.marks], min(m.owned, f.values)
	f.named = stretch{}
}

// minSweep makes sweeps rare on a shallow stack.
const minSweep = 256

// sweep closes the gaps. It runs when the stack has doubled, so its cost for each
// value is constant.
func (m *machine) sweep() {
	kept := m.values[:0]
	m.marks = m.marks[:0]
	for i := range m.frames {
		f, end := &m.frames[i], len(m.values)
		if i+1 < len(m.frames) {
			end = m.frames[i+1].values
		}
		own := m.values[f.values:end]
		if len(own) > m.widest && m.tree == nil {
			m.dropUnwanted(own)
		}
		f.values, f.marks, f.named = len(kept), len(m.marks), stretch{}
		for j := range own {
			if v := &own[j]; v.class != gap {
				if v.class == mute || v.field != cfg.NoField {
					m.marks = append(m.marks, len(kept))
				}
				kept = append(kept, *v)
			}
		}
	}
	clear(m.values[len(kept):])
	m.values, m.owned, m.sweepAt = kept, 0, 2*len(kept)+len(m.frames)+minSweep
}

// A sort is what decides where a value goes.
type sort uint64

func (v *value) sort() sort { return sort(uint32(v.kind))<<32 | sort(v.field)<<8 | sort(v.class) }

// dropUnwanted drops the values of a frame that nothing will take, which is what
// keeps a loop from filling memory. The frame does not know which node it will
// be part of. But values of one sort share a fate, and the check has shown that
// there is room for all that are taken. So if there are more of them than any
// argument has slots, and no slice takes their kind, none is taken.
func (m *machine) dropUnwanted(own []value) {
	if m.counts == nil {
		m.counts = map[sort]int{}
	}
	clear(m.counts)
	for i := range own {
		v := &own[i]
		if (v.class == mute || v.class > mute && !m.restacks) && !m.gathered[v.kind] {
			m.counts[v.sort()]++
		}
	}
	for i := 0; i < len(own) && len(m.counts) > 0; i++ {
		if v := &own[i]; m.counts[v.sort()] > m.widest {
			m.drop(v)
		}
	}
}

// own copies the text of the tokens that wait on the stack. Each would otherwise
// keep alive the whole piece of a reader's input that it came from.
func (s *stack) own() {
	for ; s.owned < len(s.values); s.owned++ {
		v := &s.values[s.owned]
		v.text = strings.Clone(v.text)
	}
}
