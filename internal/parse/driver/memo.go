package driver

import "github.com/gram/gram/internal/grammar/cfg"

// A memo remembers how trials ended that went deep into the real stack. Under
// right recursion a trial can unwind all of it, and without the memo many errors
// would take quadratic time.
type memo struct {
	bands  []map[trial]Stop // by depth / band; dropped when the stack changes below
	t      cfg.Sym          // of the current trial
	passed []trial          // by the current trial
}

// band is how many states a trial takes from the real stack at a time.
const band = 16

// A trial is a terminal offered to a few states on top of part of the real stack.
type trial struct {
	depth int
	top   uint64
	t     cfg.Sym
}

// recall returns how the current trial will end, if one has been at s before.
func (m *memo) recall(s *Stack) (stop Stop, ok bool) {
	if m == nil {
		return 0, false
	}
	here := trial{len(s.base), s.hash(), m.t}
	if i := here.depth / band; i < len(m.bands) {
		stop, ok = m.bands[i][here]
	}
	m.passed = append(m.passed, here)
	return stop, ok
}

// record notes how the current trial ended. Most cross one band at most, by chance,
// and are not worth it.
func (m *memo) record(ok bool) {
	stop := Stuck
	if ok {
		stop = Done
	}
	for _, here := range m.passed[min(1, len(m.passed)):] {
		i := here.depth / band
		for i >= len(m.bands) {
			m.bands = append(m.bands, nil)
		}
		if m.bands[i] == nil {
			m.bands[i] = map[trial]Stop{}
		}
		m.bands[i][here] = stop
	}
}

// forget drops what depends on the stack above the given depth.
func (m *memo) forget(depth int) { m.bands = m.bands[:min(len(m.bands), max(depth, 0)/band)] }
