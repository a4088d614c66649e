package notation

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gram/gram/internal/base/limit"
)

// A context-free grammar has no operator for A - B. But where neither side is
// recursive the difference is regular, so it is found as a DFA, by the subset
// construction on both sides at once, and the DFA is written as rules.

const (
	maxCharSteps      = 5_000_000 // to find the exceptions and the classes of characters
	maxExceptionDepth = 500
)

type stateID int

// An automaton starts in state 0.
type automaton []state

type state struct {
	edges   []edge
	accepts bool
}

// An edge with no characters is taken without reading one.
type edge struct {
	on runeSet
	to stateID
}

func (a *automaton) add() stateID {
	*a = append(*a, state{})
	return stateID(len(*a) - 1)
}

func (a automaton) link(from stateID, on runeSet, to stateID) {
	a[from].edges = append(a[from].edges, edge{on, to})
}

// A subtractor finds the DFAs of exceptions.
type subtractor struct {
	*charCompiler
	done   map[*charExpr]automaton
	open   map[string]bool // the rules that are being substituted
	levels int
	offset int // of the outermost exception
}

// removeExceptions replaces each A - B, but for those with an empty B.
func (c *charCompiler) removeExceptions() {
	s := &subtractor{charCompiler: c, done: map[*charExpr]automaton{}, open: map[string]bool{}}
	var replacements []func()
	for _, r := range c.rules {
		r.body.walk(func(e *charExpr) {
			if e.op == charExcept && !e.items[1].isEmpty() && !c.failed() {
				s.offset = e.offset
				dfa := s.difference(e)
				replacements = append(replacements, func() { *e = *c.rulesOf(dfa, r.name, e.offset) })
			}
		})
	}
	if c.failed() {
		return
	}
	for _, replace := range replacements {
		replace()
	}
}

func (s *subtractor) difference(e *charExpr) automaton {
	if dfa, ok := s.done[e]; ok {
		return dfa
	}
	var nfa automaton
	start := nfa.add()
	wanted, unwanted := s.extend(&nfa, start, e.items[0]), s.extend(&nfa, start, e.items[1])
	dfa := s.subsets(nfa, wanted, unwanted).trimmed()
	if len(dfa) == 0 && !s.failed() {
		s.fail(e.offset, "this exception leaves nothing to match; check the order of its two sides")
	}
	s.done[e] = dfa
	return dfa
}

// extend adds paths for e from a state, and returns the new state where they end.
// No path leads back to from, so alternatives can share it.
func (s *subtractor) extend(nfa *automaton, from stateID, e *charExpr) stateID {
	const cost = 10 // of a state, in steps
	s.levels++
	defer func() { s.levels-- }()
	if s.levels > maxExceptionDepth && !s.failed() {
		s.failWith(s.offset, limit.Exceeded(maxExceptionDepth, "levels of rules in an exception", "simplify its two sides"))
	}
	if !s.step(cost, s.offset) {
		return from
	}
	end := nfa.add()
	leave := func(at stateID) { nfa.link(at, nil, end) }
	switch e.op {
	case charOne:
		nfa.link(from, e.set, end)
	case charRef:
		if s.open[e.name] {
			s.fail(s.offset, "this exception uses %s, which leads back to itself; only rules without recursion can stand on either side of a \"-\", so repeat with a loop", e.name)
		}
		s.open[e.name] = true
		leave(s.extend(nfa, from, s.byName[e.name].body))
		delete(s.open, e.name)
	case charChoice:
		for _, item := range e.items {
			leave(s.extend(nfa, from, item))
		}
	case charSeq:
		for _, item := range e.items {
			from = s.extend(nfa, from, item)
		}
		leave(from)
	case charRepeat:
		for range e.least {
			from = s.extend(nfa, from, e.items[0])
		}
		leave(from)
		for range e.most - e.least {
			from = s.extend(nfa, from, e.items[0])
			leave(from)
		}
		if e.most == unbounded {
			leave(s.extend(nfa, end, e.items[0]))
		}
	case charExcept:
		dfa, base := s.difference(e), stateID(len(*nfa))
		for _, q := range dfa {
			id := nfa.add()
			for _, out := range q.edges {
				nfa.link(id, out.on, base+out.to)
			}
			if q.accepts {
				leave(id)
			}
			s.step(cost+len(q.edges), s.offset)
		}
		nfa.link(from, nil, base)
	}
	return end
}

// subsets returns the DFA of the strings that lead to wanted and not to unwanted.
func (s *subtractor) subsets(nfa automaton, wanted, unwanted stateID) automaton {
	var sets []runeSet
	for _, q := range nfa {
		for _, out := range q.edges {
			sets = append(sets, out.on)
		}
	}
	letters := newAlphabet(sets, func(n int) bool { return s.step(n, s.offset) })
	if s.failed() {
		return nil
	}
	var dfa automaton
	var members [][]stateID
	ids := map[string]stateID{}
	intern := func(seeds []stateID) stateID {
		reached := nfa.closure(seeds)
		s.step(4*len(reached), s.offset)
		accepts := reached[wanted] && !reached[unwanted]
		maps.DeleteFunc(reached, func(q stateID, _ bool) bool { return !nfa[q].reads() })
		readers := slices.Sorted(maps.Keys(reached))
		key := fmt.Sprint(accepts, readers)
		if _, ok := ids[key]; !ok {
			ids[key] = dfa.add()
			dfa[ids[key]].accepts = accepts
			members = append(members, readers)
		}
		return ids[key]
	}
	for id := intern([]stateID{0}); int(id) < len(dfa) && !s.failed(); id++ {
		moves := map[classID][]stateID{}
		for _, q := range members[id] {
			for _, out := range nfa[q].edges {
				classes := letters.classesOf(out.on)
				if !s.step(1+len(classes), s.offset) {
					return nil
				}
				for _, class := range classes {
					moves[class] = append(moves[class], out.to)
				}
			}
		}
		on := map[stateID][]runeRange{}
		for _, class := range slices.Sorted(maps.Keys(moves)) {
			if s.failed() {
				return nil
			}
			to := intern(moves[class])
			on[to] = append(on[to], letters.classes[class]...)
		}
		for _, to := range slices.Sorted(maps.Keys(on)) {
			dfa.link(id, setOf(on[to]), to)
		}
	}
	return dfa
}

func (q state) reads() bool {
	return slices.ContainsFunc(q.edges, func(out edge) bool { return out.on != nil })
}

// closure returns the states that work leads to without reading.
func (a automaton) closure(work []stateID) map[stateID]bool {
	reached := map[stateID]bool{}
	for ; len(work) > 0; work = work[1:] {
		if reached[work[0]] {
			continue
		}
		reached[work[0]] = true
		for _, out := range a[work[0]].edges {
			if out.on == nil {
				work = append(work, out.to)
			}
		}
	}
	return reached
}

// trimmed drops the states from which nothing is accepted.
func (a automaton) trimmed() automaton {
	reversed := make(automaton, len(a))
	var accepting []stateID
	for id, q := range a {
		for _, out := range q.edges {
			reversed.link(out.to, nil, stateID(id))
		}
		if q.accepts {
			accepting = append(accepting, stateID(id))
		}
	}
	live := slices.Sorted(maps.Keys(reversed.closure(accepting)))
	result := make(automaton, len(live))
	for id, old := range live {
		result[id].accepts = a[old].accepts
		for _, out := range a[old].edges {
			if to, ok := slices.BinarySearch(live, out.to); ok {
				result.link(stateID(id), out.on, stateID(to))
			}
		}
	}
	return result
}

// rulesOf returns an expression for what a DFA accepts. Each state is a rule that
// matches the strings which lead to it. Such rules recurse on the left, so a long
// match takes no stack.
func (c *charCompiler) rulesOf(dfa automaton, rule string, offset int) *charExpr {
	one := func(set runeSet) *charExpr { return &charExpr{op: charOne, set: set, offset: offset} }
	if len(dfa) == 2 && !dfa[0].accepts && len(dfa[0].edges) == 1 && len(dfa[1].edges) == 0 {
		return one(dfa[0].edges[0].on)
	}
	states := make([]*charRule, len(dfa))
	for id := range dfa {
		states[id] = c.helper(rule, offset)
	}
	ways, loops := make([][]*charExpr, len(dfa)), make([]runeSet, len(dfa))
	ways[0] = []*charExpr{sequenceOf()}
	var accepted []*charExpr
	for id, q := range dfa {
		here := &charExpr{op: charRef, name: states[id].name}
		for _, out := range q.edges {
			if out.to == stateID(id) {
				loops[id] = out.on
			} else {
				ways[out.to] = append(ways[out.to], sequenceOf(here, one(out.on)))
			}
		}
		if q.accepts {
			accepted = append(accepted, here)
		}
	}
	for id, r := range states {
		r.body = choiceOf(ways[id]...)
		if loops[id] != nil {
			r.body = sequenceOf(r.body, repetitionOf(one(loops[id]), 0, unbounded, offset))
		}
	}
	return choiceOf(accepted...)
}
