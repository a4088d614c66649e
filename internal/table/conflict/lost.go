package conflict

import (
	"fmt"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// Whether one table accepts all that another does is undecidable, so the search
// for a lost sentence is bounded. It runs the two side by side, each taking every
// action that its conflicts leave.
const (
	lostBudget  = 50_000 // moves, for each of the searches
	tokenBudget = 500    // moves for one token; left recursion allows endlessly many
	maxStacks   = 24     // that the first table keeps; one is enough to accept
	maxExamples = 8      // how many conflicts of a group lend their examples
)

// findLost looks for a sentence that before accepts and after does not: among the
// shortest of all, among the group's examples, and onwards from their points of choice.
func (g *Group) findLost(before, after moves) ([]cfg.Sym, bool) {
	type probe struct {
		prefix []cfg.Sym
		budget int
	}
	probes := []probe{{nil, lostBudget}}
	for _, c := range g.all[:min(len(g.all), maxExamples)] {
		if e, ok := c.Example(0); ok {
			probes = append(probes, probe{e.Inputs[0], 0}, probe{e.Inputs[1], 0})
		}
	}
	if e, ok := g.example(); ok {
		probes = append(probes, probe{e.Inputs[0], 0}, probe{e.Inputs[0][:e.Choice[0]], lostBudget})
	}
	for _, p := range probes {
		for start := range g.written.Starts {
			r := rivalry{g.written, [2]*recognizer{{moves: before}, {moves: after}}}
			if lost, ok := r.search(start, p.prefix, p.budget/len(g.written.Starts)); ok {
				return lost, true
			}
		}
	}
	return nil, false
}

// A rivalry is the recognizers of two tables for the terminals of one grammar.
type rivalry struct {
	g     *cfg.Grammar
	sides [2]*recognizer
}

// A position is an input, and the stacks that each side has after it.
type position struct {
	input  []cfg.Sym
	stacks [2][]stackID
}

// search tries prefix and then its extensions, breadth first.
func (r rivalry) search(start int, prefix []cfg.Sym, budget int) ([]cfg.Sym, bool) {
	var at position
	for i, side := range r.sides {
		at.stacks[i] = []stackID{side.start(side, start)}
	}
	for _, t := range prefix {
		next, ok := r.advance(at, t)
		if !ok {
			return nil, false
		}
		at = next
	}
	deadline, seen := r.spent()+budget, map[string]bool{}
	for queue := []position{at}; len(queue) > 0; queue = queue[1:] {
		if end, ok := r.advance(queue[0], cfg.End); ok && len(end.stacks[1]) == 0 {
			return queue[0].input, true
		}
		for t := cfg.Error + 1; r.g.IsTerminal(t) && r.spent() < deadline; t++ {
			next, ok := r.advance(queue[0], t)
			if !ok {
				continue
			}
			if key := fmt.Sprint(next.stacks); !seen[key] {
				seen[key], queue = true, append(queue, next)
			}
		}
	}
	return nil, false
}

func (r rivalry) spent() int { return r.sides[0].spent + r.sides[1].spent }

// advance reads t. It reports false if the first side rejects it, or if it is not
// known what the second does.
func (r rivalry) advance(at position, t cfg.Sym) (position, bool) {
	first, _ := r.sides[0].read(at.stacks[0], t)
	if len(first) == 0 {
		return position{}, false
	}
	first = first[:min(len(first), maxStacks)]
	second, complete := r.sides[1].read(at.stacks[1], t)
	return position{append(slices.Clip(at.input), t), [2][]stackID{first, second}}, complete
}

// A recognizer runs a table as a nondeterministic pushdown automaton. Its stacks
// are interned, so that equal ones have one ID.
type recognizer struct {
	moves
	frames []frame
	ids    map[frame]stackID
	spent  int
}

// A stackID indexes recognizer.frames from 1. Zero is the empty stack.
type stackID int32

// A frame is an LR state or an LL symbol, on top of a stack.
type frame struct {
	top   int32
	below stackID
}

func (r *recognizer) push(below stackID, top int32) stackID {
	f := frame{top, below}
	if r.ids == nil {
		r.ids = map[frame]stackID{}
	}
	if r.ids[f] == 0 {
		r.frames = append(r.frames, f)
		r.ids[f] = stackID(len(r.frames))
	}
	return r.ids[f]
}

func (r *recognizer) frame(s stackID) frame { return r.frames[s-1] }

// read returns the sorted stacks that t leads to, and whether that is all of them.
func (r *recognizer) read(stacks []stackID, t cfg.Sym) (after []stackID, complete bool) {
	work, seen := slices.Clone(stacks), map[stackID]bool{}
	for ; len(work) > 0 && len(seen) < tokenBudget; work = work[1:] {
		if seen[work[0]] {
			continue
		}
		seen[work[0]] = true
		r.spent++
		r.step(r, work[0], t, func(next stackID, consumed bool) {
			if consumed {
				after = append(after, next)
			} else {
				work = append(work, next)
			}
		})
	}
	slices.Sort(after)
	return slices.Compact(after), len(work) == 0
}

// moves are what a table lets a parser do.
type moves interface {
	// start returns the stack for the start rule of the given index.
	start(r *recognizer, i int) stackID

	// step visits each stack that one move on t leads to. To accept is to consume
	// the end of input.
	step(r *recognizer, s stackID, t cfg.Sym, visit func(next stackID, consumed bool))
}

type lrMoves struct{ *lrgen.Table }

func (lrMoves) start(r *recognizer, i int) stackID { return r.push(0, int32(i)) }

func (m lrMoves) step(r *recognizer, s stackID, t cfg.Sym, visit func(stackID, bool)) {
	id := lrgen.StateID(r.frame(s).top)
	state := &m.States[id]
	if state.CanShift(t) && !state.Unshifted.Has(t) {
		to, _ := state.Goto(t)
		visit(r.push(s, int32(to)), true)
	}
	for _, reduction := range state.Reductions {
		if !reduces(m.Table, id, reduction.Prod, t) {
			continue
		}
		p, below := m.BNF.Prods[reduction.Prod], s
		for range p.Body {
			below = r.frame(below).below
		}
		to, _ := m.States[r.frame(below).top].Goto(p.Rule)
		visit(r.push(below, int32(to)), false)
	}
}

type llMoves struct{ *LLTable }

func (m llMoves) start(r *recognizer, i int) stackID {
	return r.push(r.push(0, int32(cfg.End)), int32(m.BNF.Starts[i]))
}

func (m llMoves) step(r *recognizer, s stackID, t cfg.Sym, visit func(stackID, bool)) {
	f := r.frame(s)
	if cfg.Sym(f.top) == t {
		visit(f.below, true)
		return
	}
	for _, p := range m.Predict(cfg.Sym(f.top), t) {
		next := f.below
		for _, x := range slices.Backward(m.BNF.Prods[p].Body) {
			next = r.push(next, int32(x))
		}
		visit(next, false)
	}
}
