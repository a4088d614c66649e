package lrgen

import (
	"slices"

	"github.com/gram/gram/internal/cfg"
)

// An inadequacy is a cell of the LALR table that has several actions before any
// is settled. The ways to its state may each bring only some of the reductions.
type inadequacy struct {
	Cell

	// exact keeps apart all ways that bring different reductions. The paper has
	// no need of it. But Greedy and NonAssoc overrule reductions that still
	// conflict with one another, so ways that agree on the action could
	// together make a conflict that none of them has.
	exact bool
}

// An annotation says how the lookaheads of a state's kernel decide which
// reductions an inadequacy gets, along some path from that state to it.
type annotation struct {
	*inadequacy
	state         StateID
	contributions []contribution // those that can be made, in the order of Reductions
}

// A contribution is made if one of some kernel items has the inadequacy's
// terminal as a lookahead, or always if kernel is nil.
type contribution struct {
	prod   cfg.ProdID
	kernel []slot
}

// An annotator carries annotations backwards from the inadequacies, for as long
// as they can change an outcome. That is phase 2 of IELR.
type annotator struct {
	*tracer
	judge
	predecessors [][]StateID
	annotations  []annotation
	seen         map[string]bool // the annotations of the inadequacy in hand

	// Most annotations are dropped, so each starts as a draft in reused storage.
	draft annotation
	slots []slot
	key   []byte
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
	n := &annotator{tracer: t, judge: judge{b: a.BNF}, predecessors: a.predecessors()}
	for _, c := range cells {
		if err := n.spread(&inadequacy{c, n.overrules(c)}); err != nil {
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
func (n *annotator) spread(in *inadequacy) error {
	next := len(n.annotations)
	n.seen = map[string]bool{}
	o := n.begin(in, in.State)
	for _, p := range in.Reductions {
		n.contribute(p, o.slot(n.finished(p)))
	}
	n.finish()
	for ; next < len(n.annotations) && n.check(0) == nil; next++ {
		later := n.annotations[next]
		for _, s := range n.predecessors[later.state] {
			n.precede(s, later)
		}
	}
	return n.check(0)
}

// precede annotates s, which has an edge to the state of later.
func (n *annotator) precede(s StateID, later annotation) {
	o := n.begin(later.inadequacy, s)
	for _, c := range later.contributions {
		if c.kernel == nil {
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
			if n.spend(1, 1); lalr[k].Has(d.Terminal) {
				n.slots = append(n.slots, k)
			}
		}
	}
	if kernel := n.slots[start:]; len(kernel) > 0 {
		slices.Sort(kernel)
		d.contributions = append(d.contributions, contribution{p, slices.Compact(kernel)})
	}
}

// finish keeps the draft if it is new and can change an outcome.
func (n *annotator) finish() {
	d := n.draft
	n.spend(len(d.contributions), len(d.contributions)/8)
	if n.stable(d) {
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
	d.contributions = slices.Clone(d.contributions)
	for i, c := range d.contributions {
		d.contributions[i].kernel = slices.Clone(c.kernel)
	}
	n.annotations = append(n.annotations, d)
}

// A judge compares outcomes by the very function that later fills the table.
//
// IELR rests on that function being merge-stable: if two sets of reductions give
// a cell the same action, so does their union.
type judge struct {
	b      *cfg.BNF
	ruling Ruling
	x, y   []cfg.ProdID
}

// overrules reports whether Greedy or NonAssoc could overrule two of c's
// reductions at once.
func (j *judge) overrules(c Cell) bool {
	if !c.Shift || len(c.Reductions) < 2 {
		return false
	}
	nonAssoc := func(p cfg.ProdID) bool { return compare(j.b, p, c.Terminal) == NonAssoc }
	return j.b.Greedy.Has(c.Terminal) || len(c.Reductions) > 2 && slices.ContainsFunc(c.Reductions, nonAssoc)
}

// same reports whether in has one outcome with the reductions j.x and with j.y.
func (j *judge) same(in *inadequacy) bool {
	if equal := slices.Equal(j.x, j.y); equal || in.exact {
		return equal
	}
	r := &j.ruling
	r.Resolve(j.b, in.Terminal, in.Shift, j.x)
	shifts, reduces := r.Shifts, r.Reduces
	r.Resolve(j.b, in.Terminal, in.Shift, j.y)
	return r.Shifts == shifts && r.Reduces == reduces
}

// stable reports whether the outcome of a is the same whatever the lookaheads.
// By merge-stability it is enough to try each contribution alone.
func (j *judge) stable(a annotation) bool {
	j.x = a.appendOnly(j.x[:0], cfg.NoProd)
	for _, c := range a.contributions {
		if j.y = a.appendOnly(j.y[:0], c.prod); !j.same(a.inadequacy) {
			return false
		}
	}
	return true
}

// compatible reports whether two lookaheads for the kernel of a's state can be
// merged. If one leaves the cell empty, the merged state may reduce there, but
// never goes on to shift the terminal, so it finds the same error.
func (j *judge) compatible(a annotation, x, y []cfg.Set) bool {
	j.x, j.y = a.appendMade(j.x[:0], x), a.appendMade(j.y[:0], y)
	return !a.Shift && (len(j.x) == 0 || len(j.y) == 0) || j.same(a.inadequacy)
}

// appendOnly appends the reductions that are always contributed, and p.
func (a annotation) appendOnly(prods []cfg.ProdID, p cfg.ProdID) []cfg.ProdID {
	for _, c := range a.contributions {
		if c.kernel == nil || c.prod == p {
			prods = append(prods, c.prod)
		}
	}
	return prods
}

// appendMade appends the reductions that a kernel's lookaheads contribute.
func (a annotation) appendMade(prods []cfg.ProdID, lookaheads []cfg.Set) []cfg.ProdID {
	for _, c := range a.contributions {
		if c.kernel == nil || slices.ContainsFunc(c.kernel, func(k slot) bool { return lookaheads[k].Has(a.Terminal) }) {
			prods = append(prods, c.prod)
		}
	}
	return prods
}
