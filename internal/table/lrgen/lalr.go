package lrgen

import (
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A vertex numbers the slots of all the states in a row.
type vertex int32

// lalr gives the automaton its LALR(1) lookaheads, by the method of DeRemer and
// Pennello (1982): the slot of a goto holds their Follow set, which is its Read
// set closed over the relation "includes".
//
// The paper finds "includes" and "lookback" by walking each production from each
// goto. Here the kernel items are vertices too, and each includes the item that
// it was moved from. So those walks are shared, "lookback" needs no table, and
// every item gets its lookaheads, which IELR needs.
//
// The states need not have distinct kernels.
func (a *automaton) lalr() error {
	read, err := a.read()
	if err != nil {
		return err
	}
	base := make([]vertex, len(a.states)+1) // by state, its first slot
	for s := range StateID(len(a.states)) {
		base[s+1] = base[s] + vertex(len(a.kernels[s])+len(a.gotos(s)))
	}
	sets, err := a.newSets(int(base[len(a.states)]))
	if err != nil {
		return err
	}
	for s := range StateID(len(a.states)) {
		for i, e := range a.gotos(s) {
			copy(sets[int(base[s])+len(a.kernels[s])+i], read[e.To])
		}
	}
	for s := range a.Starts {
		sets[base[s]].Add(cfg.End)
	}
	includes, err := a.includes(base)
	if err != nil {
		return err
	}
	graph.Close(includes, sets)
	for s := range StateID(len(a.states)) {
		a.setLookaheads(s, sets[base[s]:base[s+1]])
	}
	return nil
}

// read returns the terminals that can be shifted next from each state, perhaps
// after empty rules. That is the Read set of each goto that leads there.
func (a *automaton) read() ([]cfg.Set, error) {
	sets, err := a.newSets(len(a.states))
	if err != nil {
		return nil, err
	}
	for s, set := range sets {
		a.addShifts(set, StateID(s))
	}
	if reads := a.reads(); reads != nil {
		graph.Close(reads, sets)
	}
	return sets, nil
}

// reads returns the graph of the edges on nullable rules, or nil if it is empty.
func (a *automaton) reads() [][]StateID {
	var reads [][]StateID
	for s := range StateID(len(a.states)) {
		for _, e := range a.gotos(s) {
			if !a.nullable[e.Sym] {
				continue
			}
			if reads == nil {
				reads = make([][]StateID, len(a.states))
			}
			reads[s] = append(reads[s], e.To)
		}
	}
	return reads
}

// includes returns the graph from each slot to those whose lookaheads it has too.
func (a *automaton) includes(base []vertex) ([][]vertex, error) {
	degrees := a.degrees(base)
	if err := a.check(0); err != nil {
		return nil, err
	}
	edges := lists[vertex](degrees)
	// These do the work of a slotIndex for the state in hand, without searching.
	ofItem, ofRule := make([]vertex, len(a.items)), make([]vertex, len(a.Symbols))
	for s := range StateID(len(a.states)) {
		for k, it := range a.kernels[s] {
			ofItem[it] = base[s] + vertex(k)
		}
		for i, e := range a.gotos(s) {
			ofRule[e.Sym] = base[s] + vertex(len(a.kernels[s])+i)
		}
		for _, e := range a.states[s].Edges {
			for k, it := range a.kernels[e.To] {
				from, to := ofItem[it-1], base[e.To]+vertex(k)
				if rule := a.items[it-1].predicts; rule != cfg.NoSym {
					from = ofRule[rule]
				}
				edges[to] = append(edges[to], from)
				if v := ofRule[e.Sym]; !a.IsTerminal(e.Sym) && a.items[it].vanishes {
					edges[v] = append(edges[v], from)
				}
			}
		}
	}
	return edges, nil
}

// degrees returns, for each slot, a bound on how many it includes.
func (a *automaton) degrees(base []vertex) []int32 {
	degrees := make([]int32, base[len(a.states)])
	for s, n := range a.inDegrees() {
		kernel, slots := a.kernels[s], degrees[base[s]:]
		for k := range kernel {
			slots[k] = n
		}
		for i, e := range a.gotos(StateID(s)) {
			slots[len(kernel)+i] = int32(len(a.kernels[e.To]))
		}
		a.spend(int(n), len(kernel)*(1+a.words()/32))
	}
	a.spend(len(degrees), 4)
	return degrees
}

// inDegrees counts the edges that lead to each state.
func (a *automaton) inDegrees() []int32 {
	counts := make([]int32, len(a.states))
	for s := range a.states {
		for _, e := range a.states[s].Edges {
			counts[e.To]++
		}
	}
	return counts
}
