package lrgen

import (
	"cmp"
	"slices"

	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A collection builds the canonical collection of sets of LR(0) items. A state
// keeps only its kernel, since CLOSURE gives the rest.
type collection struct {
	*automaton

	// Most kernels are one item, and are found without hashing. No edge leads
	// to state 0, so it stands for none.
	byItem   []StateID
	byKernel map[string]StateID

	// These describe the state being expanded.
	closed   []itemID
	finished []Reduction
	order    []cfg.Sym           // the symbols after a dot, as they turn up
	symbols  bitset.Set[cfg.Sym] // empty; for sorting them
	moved    [][]itemID          // by symbol, the kernel that it leads to
	target   []StateID           // by symbol
	key      []byte

	ids        slab[itemID]
	kernel     slab[Item]
	edges      slab[Edge]
	reductions slab[Reduction]
}

// newLR0 returns the LR(0) automaton of b. Its states are numbered breadth
// first, in the order of the items, as the Dragon book numbers them.
func newLR0(b *cfg.BNF, budget *budget) (*automaton, error) {
	c := newCollection(newAutomaton(b, budget))
	for i := range itemID(len(b.Starts)) {
		c.add([]itemID{2 * i})
	}
	for s := StateID(0); int(s) < len(c.states); s++ {
		c.closure(s)
		c.goTo(s)
		if err := c.check(len(c.states)); err != nil {
			return nil, err
		}
	}
	return c.automaton, nil
}

func newCollection(a *automaton) *collection {
	uses := make([]int32, len(a.Symbols))
	for _, it := range a.items {
		if it.next != cfg.NoSym {
			uses[it.next]++
		}
	}
	likely := len(a.items) - len(a.Prods) // about one state for each kernel item
	a.states, a.kernels = make([]State, 0, likely), make([][]itemID, 0, likely)
	a.spend(len(a.items), 4)
	return &collection{
		automaton: a,
		byItem:    make([]StateID, len(a.items)),
		byKernel:  map[string]StateID{},
		closed:    make([]itemID, 0, len(a.Prods)+1),
		order:     make([]cfg.Sym, 0, len(a.Symbols)),
		symbols:   bitset.New[cfg.Sym](len(a.Symbols)),
		moved:     lists[itemID](uses),
		target:    make([]StateID, len(a.Symbols)),
	}
}

// closure computes CLOSURE of the kernel of s. In the same pass it finds the
// reductions, and moves each other item over its next symbol for goTo.
func (c *collection) closure(s StateID) {
	c.closed, c.finished = append(c.closed[:0], c.kernels[s]...), c.finished[:0]
	for i := 0; i < len(c.closed); i++ { //nolint:intrange // the closure grows
		id := c.closed[i]
		switch it := &c.items[id]; {
		case it.next != cfg.NoSym:
			c.move(id, it.next)
		case it.Prod == cfg.NoProd:
			c.states[s].Accepts = true
		default:
			c.finished = append(c.finished, Reduction{Prod: it.Prod})
		}
	}
	slices.SortFunc(c.finished, func(a, b Reduction) int { return cmp.Compare(a.Prod, b.Prod) })
	c.states[s].Reductions = c.reductions.clone(c.finished)
	c.spend(1, len(c.closed)+reductionSteps*len(c.finished))
}

func (c *collection) move(id itemID, x cfg.Sym) {
	if len(c.moved[x]) == 0 {
		c.order = append(c.order, x)
		for _, p := range c.ByRule[x] {
			c.closed = append(c.closed, c.first[p])
		}
	}
	c.moved[x] = append(c.moved[x], id+1)
}

// goTo computes GOTO(s, X) for every symbol X at once, as an edge to each of the
// kernels that closure has found.
func (c *collection) goTo(s StateID) {
	for _, x := range c.order {
		c.target[x] = c.find(c.moved[x])
		c.moved[x] = c.moved[x][:0]
	}
	c.sortOrder()
	edges := c.edges.take(len(c.order))
	for i, x := range c.order {
		edges[i] = Edge{x, c.target[x]}
	}
	c.states[s].Edges = edges
	c.order = c.order[:0]
}

// sortOrder sorts c.order. A bit set is the faster way for many symbols, but to scan
// one for every state would be quadratic in the size of the grammar.
func (c *collection) sortOrder() {
	if len(c.order) < len(c.symbols) {
		slices.Sort(c.order)
		return
	}
	for _, x := range c.order {
		c.symbols.Add(x)
	}
	c.order = slices.AppendSeq(c.order[:0], c.symbols.All())
	clear(c.symbols)
}

// find returns the state with the given kernel, which it adds if it is new.
func (c *collection) find(kernel []itemID) StateID {
	if len(kernel) == 1 {
		if c.byItem[kernel[0]] == 0 {
			c.byItem[kernel[0]] = c.add(kernel)
		}
		return c.byItem[kernel[0]]
	}
	slices.Sort(kernel)
	c.key = appendKey(c.key[:0], kernel...)
	s, ok := c.byKernel[string(c.key)]
	if !ok {
		s = c.add(kernel)
		c.byKernel[string(c.key)] = s
	}
	return s
}

func (c *collection) add(kernel []itemID) StateID {
	items := c.kernel.take(len(kernel))
	for i, id := range kernel {
		items[i] = c.items[id].Item
	}
	c.states, c.kernels = append(c.states, State{Kernel: items}), append(c.kernels, c.ids.clone(kernel))
	c.spend(1, stateSteps+2*len(kernel))
	return StateID(len(c.states) - 1)
}

// reduceAlways makes the LR(0) table, which reduces whatever comes next.
func (a *automaton) reduceAlways() {
	all := a.NewSet()
	for t := range cfg.Sym(a.Terminals) {
		all.Add(t)
	}
	if !a.Uses(cfg.Error) {
		all.Remove(cfg.Error)
	}
	a.reduceOn(func(cfg.ProdID) cfg.Set { return all })
}

// reduceOn gives each production the same lookaheads in every state.
func (a *automaton) reduceOn(lookahead func(cfg.ProdID) cfg.Set) {
	for s := range a.states {
		for i, r := range a.states[s].Reductions {
			a.states[s].Reductions[i].Lookahead = lookahead(r.Prod)
		}
	}
}
