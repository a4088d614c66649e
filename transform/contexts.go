package transform

import (
	"slices"

	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// An LR parser builds a tree just if none of the tree's shifts and reductions has
// been ruled out. Whether one has depends only on the state that a phrase starts
// in and on the terminal after it. So a grammar with a rule for each such context
// derives exactly the parser's trees, with no need to know what an operator is.
// Most of those rules are alike, and minimize merges them again.

// A context is a rule in one of the places where an LR parser can meet it.
type context struct {
	place
	next  cfg.Sym // stands for the terminal after it; End for any that has no effect
	first demand
}

type place struct {
	rule  cfg.Sym
	state lrgen.StateID // anywhere, if no resolution bears on the rule
}

const anywhere lrgen.StateID = -1

// A demand is what a phrase must start with, since the phrase before it depends
// on that. A positive one indexes contexts.demands.
type demand int32

const (
	anything demand = 0
	nothing  demand = -1 // the phrase must be empty
)

// A reduction is a production in the state where it is complete.
type reduction struct {
	state lrgen.StateID
	prod  cfg.ProdID
}

// A placeID numbers the places of rules that some resolution bears on.
type placeID int32

// contexts builds the grammar of contexts. Its symbols are the terminals, and
// then the contexts in the order in which they are found.
type contexts struct {
	*rewriter
	*cfg.Sets
	table *lrgen.Table

	noShift  map[lrgen.StateID]cfg.Set
	noReduce map[reduction]cfg.Set
	affected ruleSet
	class    []cfg.Set // by terminal, those that every reduction treats alike
	places   map[place]placeID
	matters  []cfg.Set // by place, the next terminals that rule something out

	list    []context // by symbol
	ids     map[context]cfg.Sym
	demands []cfg.Set
	byTerms map[string]demand
	prods   [][]instance // by symbol
}

// An instance is a production with contexts for its rules.
type instance struct {
	of   cfg.ProdID
	body []cfg.Sym
}

// specialize replaces the rules by variants that obey the resolutions, and lists those of each
// rule, with the rule itself first.
func (w *rewriter) specialize(table *lrgen.Table, list []resolution) [][]cfg.Sym {
	c := &contexts{
		rewriter: w, Sets: table.BNF.Sets(), table: table,
		noShift: map[lrgen.StateID]cfg.Set{}, noReduce: map[reduction]cfg.Set{}, places: map[place]placeID{},
		list: make([]context, w.g.Terminals), ids: map[context]cfg.Sym{},
		demands: []cfg.Set{anything: nil}, byTerms: map[string]demand{},
		prods: make([][]instance, w.g.Terminals),
	}
	c.forbid(list)
	c.classify()
	c.findWhatMatters()
	var starts []cfg.Sym
	for i, start := range w.g.Starts {
		starts = append(starts, c.symbol(context{place{start, lrgen.StateID(i)}, cfg.End, anything}))
	}
	for x := w.g.Terminals; x < len(c.list); x++ {
		c.prods = append(c.prods, c.instances(c.list[x]))
	}
	return c.minimize(starts)
}

// forbid notes what the resolutions rule out, and which rules can come up against it.
func (c *contexts) forbid(list []resolution) {
	b := c.table.BNF
	var rules []cfg.Sym
	for _, r := range list {
		if !r.ends {
			addTo(c.g, c.noReduce, reduction{r.state, r.id}, r.terminal)
			rules = append(rules, r.prod.Rule)
		}
		if !r.shifts {
			addTo(c.g, c.noShift, r.state, r.terminal)
			for _, it := range c.table.States[c.after(r.state, r.terminal)].Kernel {
				rules = append(rules, b.Prods[it.Prod].Rule)
			}
		}
	}
	users := make([][]cfg.Sym, len(b.Symbols))
	for _, p := range b.Prods {
		for _, x := range p.Body {
			users[x] = append(users[x], p.Rule)
		}
	}
	slices.Sort(rules)
	c.affected = setOf(reach(slices.Compact(rules), func(x cfg.Sym) []cfg.Sym { return users[x] }))
}

func addTo[K comparable](g *cfg.Grammar, sets map[K]cfg.Set, k K, t cfg.Sym) {
	if sets[k] == nil {
		sets[k] = g.NewSet()
	}
	sets[k].Add(t)
}

func (c *contexts) after(s lrgen.StateID, x cfg.Sym) lrgen.StateID {
	if s != anywhere {
		s, _ = c.table.States[s].Goto(x)
	}
	return s
}

// classify groups the terminals by the reductions that they rule out.
func (c *contexts) classify() {
	ruledOut := make([][]int32, c.g.Terminals)
	for s, state := range c.table.States {
		for _, r := range state.Reductions {
			for t := range c.noReduce[reduction{lrgen.StateID(s), r.Prod}].All() {
				ruledOut[t] = append(ruledOut[t], int32(s), int32(r.Prod))
			}
		}
	}
	classes := map[string]cfg.Set{}
	for t, reductions := range ruledOut {
		addTo(c.g, classes, key(reductions), cfg.Sym(t))
		c.class = append(c.class, classes[key(reductions)])
	}
}

// findWhatMatters gathers, for each place, the terminals that rule out a reduction
// on the right edge of a phrase there.
func (c *contexts) findWhatMatters() {
	b := c.table.BNF
	var all []place
	for s, state := range c.table.States {
		for _, edge := range state.Edges {
			if at := (place{edge.Sym, lrgen.StateID(s)}); c.affected[at.rule] {
				c.places[at], all = placeID(len(all)), append(all, at)
			}
		}
	}
	c.spend(len(all) * len(c.g.NewSet()))
	c.matters = bitset.Rows[cfg.Sym](len(all), c.g.Terminals)
	ends := make([][]placeID, len(all))
	for i, at := range all {
		for _, id := range b.ByRule[at.rule] {
			s, others := at.state, len(ends[i])
			c.spend(len(b.Prods[id].Body))
			for _, x := range b.Prods[id].Body {
				if !c.Nullable[x] {
					ends[i] = ends[i][:others]
				}
				if c.affected[x] {
					ends[i] = append(ends[i], c.places[place{x, s}])
				}
				s = c.after(s, x)
			}
			c.matters[i].Union(c.noReduce[reduction{s, id}])
		}
	}
	graph.Close(ends, c.matters)
}

func (c *contexts) mattersAt(at place) cfg.Set {
	if id, ok := c.places[at]; ok {
		return c.matters[id]
	}
	return nil
}

// symbol returns the symbol for a context, which may be new.
func (c *contexts) symbol(at context) cfg.Sym {
	if !c.affected[at.rule] {
		at.state = anywhere
	}
	if !c.mattersAt(at.place).Has(at.next) {
		at.next = cfg.End
	}
	if _, ok := c.ids[at]; !ok {
		c.ids[at], c.list = cfg.Sym(len(c.list)), append(c.list, at)
	}
	return c.ids[at]
}

// demandOf returns the demand that x start with one of set, which it can.
func (c *contexts) demandOf(x cfg.Sym, set cfg.Set) demand {
	if !c.Nullable[x] && c.First[x].Within(set) {
		return anything
	}
	set = meet(set, c.First[x])
	if _, ok := c.byTerms[key(set)]; !ok {
		c.byTerms[key(set)], c.demands = demand(len(c.demands)), append(c.demands, set)
	}
	return c.byTerms[key(set)]
}

// meet returns the intersection of two sets, where a nil a stands for everything.
func meet(a, b cfg.Set) cfg.Set {
	if a == nil {
		return b
	}
	both := slices.Clone(a)
	both.Intersect(b)
	return both
}

// A walk makes the instances of one production in one context.
type walk struct {
	*contexts
	in    context
	id    cfg.ProdID
	rule  []cfg.Sym // the body as it is written
	found []instance
}

// A cursor is how far a walk has come along the body.
type cursor struct {
	body  []cfg.Sym
	state lrgen.StateID
	must  cfg.Set // holds the next terminal; nil allows any
	owing bool    // the context demands a terminal, and none has come yet
}

func (c *contexts) instances(in context) []instance {
	k := walk{contexts: c, in: in}
	for _, k.id = range c.table.BNF.ByRule[in.rule] {
		k.rule = c.table.BNF.Prods[k.id].Body
		start := cursor{state: in.state}
		if in.first > anything {
			start.must, start.owing = c.demands[in.first], true
		}
		k.step(start)
	}
	return k.found
}

// step adds the instances that go on from at.
func (k *walk) step(at cursor) {
	k.spend(1)
	if len(at.body) == len(k.rule) {
		if !at.owing && (at.must == nil || at.must.Has(k.in.next)) && !k.noReduce[reduction{at.state, k.id}].Has(k.in.next) {
			k.spend(len(at.body))
			k.found = append(k.found, instance{k.id, slices.Clone(at.body)})
		}
		return
	}
	x := k.rule[len(at.body)]
	if at.must != nil && !at.owing && k.upcoming(len(at.body)).Within(at.must) {
		at.must = nil
	}
	switch solid := k.in.first != nothing && (at.must == nil || at.must.Meets(k.First[x])); {
	case !k.isRule(x):
		if solid && !k.noShift[at.state].Has(x) {
			k.step(cursor{body: append(at.body, x), state: k.after(at.state, x)})
		}
		return
	case solid && at.must == nil:
		k.enter(at, anything)
		return
	case solid:
		k.enter(cursor{body: at.body, state: at.state}, k.demandOf(x, at.must))
	}
	if k.Nullable[x] {
		k.enter(at, nothing)
	}
}

// enter goes over a rule, once for each class of terminals that it matters to
// have next, and once for all the others.
func (k *walk) enter(at cursor, first demand) {
	here := place{k.rule[len(at.body)], at.state}
	over := func(next cfg.Sym, must cfg.Set) {
		k.step(cursor{append(at.body, k.symbol(context{here, next, first})), k.after(at.state, here.rule), must, at.owing})
	}
	matters := k.mattersAt(here)
	if matters.Empty() {
		over(cfg.End, at.must)
		return
	}
	others := slices.Clone(meet(at.must, k.upcoming(len(at.body)+1)))
	for t := range matters.All() { // the least of each class comes first, and stands for it
		if must := meet(others, k.class[t]); !must.Empty() {
			over(t, must)
			others.Subtract(must)
		}
	}
	if !others.Empty() {
		over(cfg.End, others)
	}
}

// upcoming returns the terminals that can come at index i of the body.
func (k *walk) upcoming(i int) cfg.Set {
	set := k.g.NewSet()
	if k.AddFirst(set, k.rule[i:]) {
		set.Add(k.in.next)
	}
	return set
}
