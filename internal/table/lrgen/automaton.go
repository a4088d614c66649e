package lrgen

import (
	"slices"

	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/grammar/cfg"
)

// An itemID numbers the items so that adding one moves the dot. Items 2i and
// 2i+1 are those of S' → S for start rule i.
type itemID int32

// An itemInfo is what the constructions ask about an item.
type itemInfo struct {
	Item
	next     cfg.Sym // after the dot, or NoSym
	predicts cfg.Sym // the rule whose closure adds the item; NoSym for a kernel item
	vanishes bool    // all that is after the dot can be empty
}

// An automaton is a table in the making.
type automaton struct {
	*cfg.BNF
	*budget
	nullable []bool
	items    []itemInfo
	first    []itemID // by production

	states  []State
	kernels [][]itemID // by state, each sorted
}

func newAutomaton(b *cfg.BNF, budget *budget) *automaton {
	a := &automaton{BNF: b, budget: budget, nullable: b.Nullable(), first: make([]itemID, len(b.Prods))}
	n := 2 * len(b.Starts)
	for _, p := range b.Prods {
		n += len(p.Body) + 1
	}
	a.items = make([]itemInfo, 0, n)
	for i := range b.Starts {
		a.addItems(cfg.NoProd, cfg.NoSym, b.Starts[i:i+1])
	}
	for i, p := range b.Prods {
		a.first[i] = itemID(len(a.items))
		a.addItems(cfg.ProdID(i), p.Rule, p.Body)
	}
	return a
}

func (a *automaton) addItems(p cfg.ProdID, rule cfg.Sym, body []cfg.Sym) {
	solid := len(body)
	for solid > 0 && a.nullable[body[solid-1]] {
		solid--
	}
	for dot := range len(body) + 1 {
		it := itemInfo{Item{p, int32(dot)}, cfg.NoSym, cfg.NoSym, dot >= solid}
		if dot < len(body) {
			it.next = body[dot]
		}
		if dot == 0 {
			it.predicts = rule
		}
		a.items = append(a.items, it)
	}
}

// gotos returns the edges of s on rules.
func (a *automaton) gotos(s StateID) []Edge {
	edges := a.states[s].Edges
	return edges[search(edges, cfg.Sym(a.Terminals)):]
}

// addShifts adds to set the terminals that s can shift or accept.
func (a *automaton) addShifts(set cfg.Set, s StateID) {
	for _, e := range a.states[s].Edges {
		if !a.IsTerminal(e.Sym) {
			break
		}
		set.Add(e.Sym)
	}
	if a.states[s].Accepts {
		set.Add(cfg.End)
	}
}

// words returns the size of a set of terminals, with its header, in steps.
func (a *automaton) words() int { return (a.Terminals+63)/64 + 3 }

// newSets returns n empty sets of terminals, if the budget allows.
func (a *automaton) newSets(n int) ([]cfg.Set, error) {
	a.spend(n, a.words())
	if err := a.check(0); err != nil {
		return nil, err
	}
	return bitset.Rows[cfg.Sym](n, a.Terminals), nil
}

// A slot is a place for a lookahead set in a state. Each kernel item has one.
// After those comes one for each goto, which all the items that the closure
// adds for that rule share.
type slot int32

// A slotIndex finds the slots of one state.
type slotIndex struct {
	items  []itemInfo
	kernel []itemID
	gotos  []Edge
}

func (a *automaton) slotIndex(s StateID) slotIndex {
	return slotIndex{a.items, a.kernels[s], a.gotos(s)}
}

func (l *slotIndex) len() int { return len(l.kernel) + len(l.gotos) }

// slot returns the slot of one of the state's items.
func (l *slotIndex) slot(it itemID) slot {
	if rule := l.items[it].predicts; rule != cfg.NoSym {
		return slot(len(l.kernel) + search(l.gotos, rule))
	}
	k, _ := slices.BinarySearch(l.kernel, it)
	return slot(k)
}

// finished returns the item of p that has the dot at the end.
func (a *automaton) finished(p cfg.ProdID) itemID { return a.first[p] + itemID(len(a.Prods[p].Body)) }

// setLookaheads gives s the sets of its slots.
func (a *automaton) setLookaheads(s StateID, slots []cfg.Set) {
	l, state := a.slotIndex(s), &a.states[s]
	state.Lookaheads = slices.Clip(slots[:len(l.kernel)])
	for i, r := range state.Reductions {
		state.Reductions[i].Lookahead = slots[l.slot(a.finished(r.Prod))]
	}
}

// addCopy adds a copy of state s of from, and returns it.
func (a *automaton) addCopy(from *automaton, s StateID) StateID {
	state := from.states[s]
	state.Edges, state.Reductions = slices.Clone(state.Edges), slices.Clone(state.Reductions)
	a.states, a.kernels = append(a.states, state), append(a.kernels, from.kernels[s])
	a.spend(1, stateSteps+len(state.Edges)+reductionSteps*len(state.Reductions))
	return StateID(len(a.states) - 1)
}

// The sizes of a State and of a Reduction, in steps.
const (
	stateSteps     = 32
	reductionSteps = 7
)
