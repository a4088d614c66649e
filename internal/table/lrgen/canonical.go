package lrgen

import (
	"encoding/binary"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A setID names a distinct set of lookaheads. A grammar has few, however many
// states it has.
type setID int32

// An lr1 builds Knuth's canonical collection of sets of LR(1) items. Each is an
// LR(0) state, its core, with lookaheads for its kernel, so no closure is taken.
type lr1 struct {
	cores *tracer
	out   *automaton

	core     []StateID // by state
	kernel   [][]setID // by state
	byKernel map[string]StateID

	sets    []cfg.Set
	byWords map[string]setID

	key     []byte
	scratch cfg.Set
	ids     slab[setID]
	rows    slab[cfg.Set]
}

// canonical replaces the LR(0) states by the canonical LR(1) states.
func (a *automaton) canonical() error {
	cores, err := a.newTracer()
	if err != nil {
		return err
	}
	out := *a
	out.states, out.kernels = nil, nil
	c := &lr1{cores: cores, out: &out, byKernel: map[string]StateID{}, byWords: map[string]setID{}, scratch: a.NewSet()}
	c.scratch.Add(cfg.End)
	end := []setID{c.intern(c.scratch)}
	for s := range StateID(len(a.Starts)) {
		c.find(s, end)
	}
	for s := StateID(0); int(s) < len(c.core); s++ {
		c.expand(s)
		if err := a.check(len(c.core)); err != nil {
			return err
		}
	}
	*a = out
	return nil
}

// expand makes state s, and finds the states that it leads to.
func (c *lr1) expand(s StateID) {
	c.out.addCopy(c.cores.automaton, c.core[s])
	o := c.cores.origins(c.core[s])
	ids, sets := c.closure(s, o)
	c.out.setLookaheads(s, sets)
	var kernel []setID
	for i, e := range c.out.states[s].Edges {
		kernel = kernel[:0]
		for _, it := range c.cores.kernels[e.To] {
			kernel = append(kernel, ids[o.slot(it-1)])
		}
		c.out.spend(len(kernel), 1)
		c.out.states[s].Edges[i].To = c.find(e.To, kernel)
	}
	c.out.states[s].Lookaheads = c.rows.clone(sets[:len(o.kernel)]) // lets go of the gotos'
}

// closure is CLOSURE for LR(1) items: it returns the lookaheads of every slot of s.
func (c *lr1) closure(s StateID, o *origins) ([]setID, []cfg.Set) {
	ids, sets := make([]setID, o.len()), make([]cfg.Set, o.len())
	copy(ids, c.kernel[s])
	for v := range slot(o.len()) {
		if int(v) >= len(o.kernel) {
			o.lookahead(c.scratch, v, sets)
			c.out.spend(1+o.inherited[v].Len(), 1+c.out.words()/16)
			ids[v] = c.intern(c.scratch)
		}
		sets[v] = c.sets[ids[v]]
	}
	return ids, sets
}

// find returns the state with the given core and lookaheads, which may be new.
func (c *lr1) find(core StateID, kernel []setID) StateID {
	c.key = appendKey(appendKey(c.key[:0], core), kernel...)
	s, ok := c.byKernel[string(c.key)]
	if !ok {
		s = StateID(len(c.core))
		c.byKernel[string(c.key)] = s
		c.core, c.kernel = append(c.core, core), append(c.kernel, c.ids.clone(kernel))
		c.out.spend(len(kernel), 4)
	}
	return s
}

func (c *lr1) intern(set cfg.Set) setID {
	c.key = appendWords(c.key[:0], set)
	id, ok := c.byWords[string(c.key)]
	if !ok {
		id = setID(len(c.sets))
		c.byWords[string(c.key)] = id
		c.sets = append(c.sets, slices.Clone(set))
		c.out.spend(2, c.out.words())
	}
	return id
}

// appendWords appends a set to the key of a map.
func appendWords(key []byte, set []uint64) []byte {
	for _, w := range set {
		key = binary.LittleEndian.AppendUint64(key, w)
	}
	return key
}
