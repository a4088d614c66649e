package engine

import "github.com/gram/gram/internal/grammar/cfg"

// A memo remembers how trials ended that went deep into the real stack. Under
// right recursion a trial can unwind all of it, and without the memo many
// errors would take quadratic time.
type memo struct {
	bands  []map[trial]bool // by depth / band; dropped when the stack changes there
	band   int              // that the current trial was last seen in
	passed []trial          // by the current trial
}

const band = 64

// A trial is a terminal offered to a state on top of part of the real stack.
type trial struct {
	depth int
	top   State
	t     cfg.Sym
}

// Recall is for a machine to call, in Step, when it has popped its way to top,
// which counts as lying on s. If known, ok is what Step will return.
func (s *Stack) Recall(top State, t cfg.Sym) (ok, known bool) {
	if s.memo == nil {
		return false, false
	}
	return s.memo.recall(s, top, t)
}

func (m *memo) recall(s *Stack, top State, t cfg.Sym) (ok, known bool) {
	depth := len(s.base)
	if len(s.top) > 0 || depth/band >= m.band {
		return false, false
	}
	m.band = depth / band
	here := trial{depth, top, t}
	if m.band < len(m.bands) {
		ok, known = m.bands[m.band][here]
	}
	m.passed = append(m.passed, here)
	return ok, known
}

// try reports whether the machine can take t on s, which it may change.
func (m *memo) try(machine Machine, s *Stack, t cfg.Sym) bool {
	m.band, m.passed, s.memo = len(s.base)/band, m.passed[:0], m
	ok := machine.Step(s, t, nil)
	for _, here := range m.passed {
		for here.depth/band >= len(m.bands) {
			m.bands = append(m.bands, nil)
		}
		if m.bands[here.depth/band] == nil {
			m.bands[here.depth/band] = map[trial]bool{}
		}
		m.bands[here.depth/band][here] = ok
	}
	return ok
}

// forget drops what depends on the stack above the given depth.
func (m *memo) forget(depth int) { m.bands = m.bands[:min(len(m.bands), depth/band)] }
