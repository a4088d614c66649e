package dfa

import (
	"maps"
	"slices"
)

// minimize merges the states that no text tells apart, by Hopcroft's algorithm
// ("An n log n algorithm for minimizing states in a finite automaton", 1971).
//
// The algorithm may leave one block out of the work list. Here that is always
// block 0, which keeps Dead, so the many transitions to Dead are never looked at.
func (d *DFA) minimize() {
	p := newPartition[State](len(d.Labels))
	var work []block
	waiting := make([]bool, len(d.Labels))
	divided := func(rest, marked block) {
		b := marked
		if rest != 0 && !waiting[rest] && len(p.members(rest)) < len(p.members(marked)) {
			b = rest
		}
		work, waiting[b] = append(work, b), true
	}
	separate := func(states []State) {
		for _, s := range states {
			p.mark(s)
		}
		p.split(divided)
	}

	byLabel := buckets[State](len(d.Winners))
	for s, label := range d.Labels {
		byLabel[label] = append(byLabel[label], State(s))
	}
	for _, states := range byLabel[1:] {
		separate(states)
	}

	byEnd := map[RuleID][]State{}
	for s, rule := range d.AtEnd {
		if rule != NoRule {
			byEnd[rule] = append(byEnd[rule], State(s))
		}
	}
	for _, rule := range slices.Sorted(maps.Keys(byEnd)) {
		separate(byEnd[rule])
	}

	edges, first := d.incoming()
	sources := buckets[State](d.width) // by class
	var used []class
	for len(work) > 0 {
		b := work[len(work)-1]
		work, waiting[b], used = work[:len(work)-1], false, used[:0]
		for _, s := range p.members(b) {
			for _, e := range edges[first[s]:first[s+1]] {
				if len(sources[e.on]) == 0 {
					used = append(used, e.on)
				}
				sources[e.on] = append(sources[e.on], e.from)
			}
		}
		for _, c := range used {
			separate(sources[c])
			sources[c] = sources[c][:0]
		}
	}
	d.merge(p)
}

type edge struct {
	from State
	on   class
}

// incoming returns the transitions to live states. Those to s are
// edges[first[s]:first[s+1]].
func (d *DFA) incoming() (edges []edge, first []int32) {
	first = make([]int32, len(d.Labels)+1)
	for _, to := range d.cells {
		if to != Dead {
			first[to]++
		}
	}
	for s := range d.Labels {
		first[s+1] += first[s]
	}
	edges = make([]edge, first[len(d.Labels)])
	for from := range d.Labels {
		for c, to := range d.row(State(from)) {
			if to != Dead {
				first[to]--
				edges[first[to]] = edge{State(from), class(c)}
			}
		}
	}
	return edges, first
}

// merge keeps the first state of each block.
func (d *DFA) merge(p *partition[State]) {
	numbers := make([]State, len(p.blocks)) // by block
	kept := make([]State, 1, len(p.blocks))
	for s, b := range p.blockOf {
		if b != 0 && numbers[b] == Dead {
			numbers[b], kept = State(len(kept)), append(kept, State(s))
		}
	}
	for s, old := range kept { // s <= old, so this can be done in place
		row := d.row(State(s))
		for c, to := range d.row(old) {
			row[c] = numbers[p.blockOf[to]]
		}
		d.Labels[s] = d.Labels[old]
		if d.AtEnd != nil {
			d.AtEnd[s] = d.AtEnd[old]
		}
	}
	d.cells, d.Labels = d.cells[:len(kept)*d.width], d.Labels[:len(kept)]
	for i, start := range d.Starts {
		d.Starts[i] = Start{numbers[p.blockOf[start.MidLine]], numbers[p.blockOf[start.LineStart]]}
	}
}
