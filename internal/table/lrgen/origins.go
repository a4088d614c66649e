package lrgen

import (
	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// origins says where the lookaheads of each slot of a state come from, whatever
// the way to that state. Denny and Malloy call the two parts always_follows and
// follow_kernel_items.
type origins struct {
	slotIndex
	always    []cfg.Set          // the terminals that arise within the state
	inherited []bitset.Set[slot] // the kernel items that pass theirs on

	// certain holds, for the kernel items that the annotator has asked about, some
	// lookaheads that every way brings.
	certain []cfg.Set
}

// A tracer finds the origins of the LR(0) states as they are asked for.
type tracer struct {
	*automaton
	read   []cfg.Set
	traced []*origins
}

func (a *automaton) newTracer() (*tracer, error) {
	read, err := a.read()
	return &tracer{a, read, make([]*origins, len(a.states))}, err
}

// origins returns those of s. Once some edge of s leads to a state that was split
// off, it is too late to ask for the first time.
func (t *tracer) origins(s StateID) *origins {
	if t.traced[s] == nil {
		t.traced[s] = t.trace(s)
	}
	return t.traced[s]
}

func (t *tracer) trace(s StateID) *origins {
	l := t.slotIndex(s)
	o := &origins{l, bitset.Rows[cfg.Sym](l.len(), t.Terminals), bitset.Rows[slot](l.len(), len(l.kernel)), make([]cfg.Set, len(l.kernel))}
	t.spend(l.len(), t.words()+len(l.kernel)/64+4)
	for k := range slot(len(l.kernel)) {
		o.inherited[k].Add(k)
	}
	includes := make([][]slot, l.len())
	for i, e := range l.gotos {
		v := len(l.kernel) + i
		copy(o.always[v], t.read[e.To])
		for _, it := range t.kernels[e.To] {
			if t.items[it].vanishes {
				includes[v] = append(includes[v], l.slot(it-1))
			}
		}
	}
	graph.Close(includes, o.always)
	graph.Close(includes, o.inherited)
	return o
}

// lookahead sets set to the lookaheads of slot v, given those of the kernel.
// Those need not hold what is certain, and may be nil.
func (o *origins) lookahead(set cfg.Set, v slot, kernel []cfg.Set) {
	copy(set, o.always[v])
	for k := range o.inherited[v].All() {
		if set.Union(o.certain[k]); kernel != nil {
			set.Union(kernel[k])
		}
	}
}
