package lrgen

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// An inadequacy is a cell of the LALR table that has several actions before any
// is resolved. The ways to its state may each bring only some of the reductions.
type inadequacy struct {
	Cell

	// exact keeps apart all ways that bring different reductions. The paper has
	// no need of it. But Greedy and NonAssoc overrule reductions that still
	// conflict with one another, so ways that agree on the action could
	// together make a conflict that none of them has.
	exact bool

	// sample is what some way brings, once one is observed. The inadequacy varies
	// if another way gives another outcome.
	sample           []cfg.ProdID
	observed, varies bool
}

// An annotation says how the lookaheads of a state's kernel decide which
// reductions an inadequacy gets, along some path from that state to it.
type annotation struct {
	*inadequacy
	state         StateID
	contributions []contribution // those that can be made, in the order of Reductions
}

// A contribution is made if one of some kernel items has the inadequacy's
// terminal as a lookahead, or always if kernel is empty.
type contribution struct {
	prod   cfg.ProdID
	kernel []slot
}

// An annotator carries annotations backwards from the inadequacies, for as long
// as they can change an outcome. That is phase 2 of IELR.
type annotator struct {
	*tracer
	comparer
	predecessors [][]StateID
	annotations  []annotation
	seen         map[string]bool // the annotations of the inadequacy in hand

	// Most annotations are dropped, so each starts as a draft in reused storage.
	draft annotation
	slots []slot
	key   []byte

	keptContributions slab[contribution]
	keptSlots         slab[slot]
}

// annotate returns the annotations of the LALR automaton.
func (a *automaton) annotate() (*annotator, error) {
	var cells []Cell
	var prods slab[cfg.ProdID]
	for c := range a.contested() {
		c.Reductions = prods.clone(c.Reductions)
		cells = append(cells, c)
		a.spend(1, 8)
	}
	if cells == nil {
		return &annotator{}, a.check(0)
	}
	t, err := a.newTracer()
	if err != nil {
		return nil, err
	}
	n := &annotator{tracer: t, comparer: comparer{b: a.BNF}, predecessors: a.predecessors(), seen: map[string]bool{}}
	for _, c := range cells {
		if err := n.spread(&inadequacy{Cell: c, exact: n.overrules(c)}); err != nil {
			return nil, err
		}
	}
	return n, nil
}

func (a *automaton) predecessors() [][]StateID {
	from := lists[StateID](a.inDegrees())
	for s := range StateID(len(a.states)) {
		for _, e := range a.states[s].Edges {
			from[e.To] = append(from[e.To], s)
		}
	}
	return from
}

// spread annotates the state of in, and then the states that lead there.
//
// Unlike the paper, it takes the annotations back if every way turns out to give
// one outcome, so that most grammars skip the later phases.
func (n *annotator) spread(in *inadequacy) error {
	first := len(n.annotations)
	clear(n.seen)
	o := n.begin(in, in.State)
	for _, p := range in.Reductions {
		n.contribute(p, o.slot(n.finished(p)))
	}
	n.finish()
	for next := first; next < len(n.annotations) && n.check(0) == nil; next++ {
		later := n.annotations[next]
		for _, s := range n.predecessors[later.state] {
			n.precede(s, later)
		}
	}
	if !in.varies {
		n.annotations = n.annotations[:first]
	}
	return n.check(0)
}

// precede annotates s, which has an edge to the state of later.
func (n *annotator) precede(s StateID, later annotation) {
	o := n.begin(later.inadequacy, s)
	for _, c := range later.contributions {
		if len(c.kernel) == 0 {
			n.draft.contributions = append(n.draft.contributions, c)
			continue
		}
		from := make([]slot, 0, 8)
		for _, k := range c.kernel {
			from = append(from, o.slot(n.kernels[later.state][k]-1))
		}
		n.contribute(c.prod, from...)
	}
	n.finish()
}

func (n *annotator) begin(in *inadequacy, s StateID) *origins {
	n.draft, n.slots = annotation{in, s, n.draft.contributions[:0]}, n.slots[:0]
	n.spend(1, len(in.Reductions))
	return n.origins(s)
}

// contribute adds to the draft that p is reduced if one of the given slots has the
// terminal. It leaves out the kernel items that do not have it even under LALR.
func (n *annotator) contribute(p cfg.ProdID, from ...slot) {
	d := &n.draft
	o, lalr := n.origins(d.state), n.states[d.state].Lookaheads
	if slices.ContainsFunc(from, func(v slot) bool { return o.always[v].Has(d.Terminal) }) {
		d.contributions = append(d.contributions, contribution{p, nil})
		return
	}
	start := len(n.slots)
	for _, v := range from {
		for k := range o.inherited[v].All() {
			if n.spend(1, 1); !lalr[k].Has(d.Terminal) {
				continue
			}
			if n.certain(d.state, k).Has(d.Terminal) {
				d.contributions = append(d.contributions, contribution{p, nil})
				return
			}
			n.slots = append(n.slots, k)
		}
	}
	if kernel := n.slots[start:]; len(kernel) > 0 {
		slices.Sort(kernel)
		d.contributions = append(d.contributions, contribution{p, slices.Compact(kernel)})
	}
}

// certain returns lookaheads that a kernel item has on every way to s, since they
// arise in each state that predicts its production. The paper finds as much by
// annotating, but a terminal at a time, which is cubic in the number of operators.
func (n *annotator) certain(s StateID, k slot) cfg.Set {
	memo := &n.origins(s).certain[k]
	if *memo != nil {
		return *memo
	}
	set, before := slices.Clone(n.states[s].Lookaheads[k]), n.kernels[s][k]-1
	for _, p := range n.predecessors[s] {
		o := n.origins(p)
		if v := o.slot(before); int(v) >= len(o.kernel) {
			set.Intersect(o.always[v])
		} else {
			set.Intersect(n.certain(p, v))
		}
	}
	n.spend(len(n.predecessors[s]), 1+n.words()/32)
	n.spend(1, n.words())
	*memo = set
	return set
}

// finish keeps the draft if it is new and can change an outcome.
func (n *annotator) finish() {
	d := n.draft
	n.spend(len(d.contributions), len(d.contributions)/8)
	if n.stable(d) { // as in any start state, whose one lookahead is certain
		n.x = d.appendOnly(n.x[:0], cfg.NoProd)
		n.observe(d.inadequacy, n.x)
		return
	}
	n.key = appendKey(n.key[:0], d.state)
	for _, c := range d.contributions {
		n.key = appendKey(appendKey(n.key, c.prod, cfg.ProdID(len(c.kernel))), c.kernel...)
	}
	if n.seen[string(n.key)] {
		return
	}
	n.seen[string(n.key)] = true
	n.spend(1, 16+len(n.key))
	d.contributions = n.keptContributions.clone(d.contributions)
	for i, c := range d.contributions {
		d.contributions[i].kernel = n.keptSlots.clone(c.kernel)
	}
	n.annotations = append(n.annotations, d)
}
