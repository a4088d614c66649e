package engine

import (
	"math"
	"slices"

	"github.com/gram/gram/internal/parse/driver"
)

// best returns, of the cheapest repairs, the one that parses furthest.
//
// If that takes several edits and still fails within a few tokens, it has most
// likely forced the text into the wrong construct, and each line that follows
// would be an error too. A slightly dearer repair that lasts is then preferred.
// On Lua that removes three surplus errors in four.
func (s *search) best() (repairID, bool) {
	const extra = 3
	found := s.cheapest(math.MaxInt)
	if len(found) == 0 {
		return 0, false
	}
	best := s.furthest(found)
	if n := s.nodes[best]; n.edits > 1 && !s.lasts(best) {
		for found = s.cheapest(n.cost + extra); len(found) > 0; found = s.cheapest(n.cost + extra) {
			if found = slices.DeleteFunc(found, func(id repairID) bool { return !s.lasts(id) }); len(found) > 0 {
				return s.furthest(found), true
			}
		}
	}
	return best, true
}

// lasts reports whether the parse goes on for a while after a repair.
func (s *search) lasts(id repairID) bool {
	const while = 24
	stack, from := s.nodes[id].stack.Clone(), int(s.nodes[id].at)
	for at := from; at < from+while; at++ {
		it := s.peek(at)
		switch {
		case it.Err != nil, it.Final() && s.completing:
			return true
		case !s.try(&stack, it.Kind, true):
			return false
		case it.Final():
			return true
		}
		stack.Set(&s.next)
	}
	return true
}

// A racer is a repair that has parsed as far as any.
type racer struct {
	id    repairID
	stack driver.Stack
}

// furthest returns the repair that parses furthest, and of those the first that
// deletes least. They run side by side, on a budget of their own. One drops out
// when it fails or comes level with a better one, so the race is mostly over in a
// few tokens.
func (s *search) furthest(found []repairID) repairID {
	defer func(left int) { s.repaired, s.budget = s.repaired+int64(s.allowed-s.budget), left }(s.budget)
	s.budget = s.allowed

	slices.SortStableFunc(found, func(a, b repairID) int { return int(s.nodes[a].lost - s.nodes[b].lost) })
	racers := make([]*racer, len(found))
	for i, id := range found {
		racers[i] = &racer{id, s.nodes[id].stack.Clone()}
	}
	level := map[uint64]bool{}
	leader := found[0]
	for at, final := int32(0), false; len(racers) > 1 && !final && s.budget > 0 && s.Tick(); at++ {
		it := s.peek(int(at))
		clear(level)
		racers = slices.DeleteFunc(racers, func(r *racer) bool {
			if s.nodes[r.id].at > at {
				return false
			} else if !s.try(&r.stack, it.Kind, true) {
				return true
			}
			hash := s.machine.Fingerprint(&s.next)
			r.stack.Set(&s.next)
			tied := level[hash]
			level[hash] = true
			return tied
		})
		if final = it.Final(); len(racers) > 0 {
			leader = racers[0].id
		}
	}
	return leader
}
