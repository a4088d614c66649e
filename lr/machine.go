package lr

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/table/lrgen"
)

// A machine is the [engine.Machine] of an LR table: the textbook's shift-reduce
// driver, on a stack of states.
type machine struct {
	*lrgen.Table

	// forced holds, by state, the production that it must reduce by whatever
	// comes next, or NoProd. That is done at once, so an action runs before the
	// next token is read, and a finished statement is safe from recovery.
	forced []cfg.ProdID
}

func newMachine(t *lrgen.Table) *machine {
	m := &machine{t, make([]cfg.ProdID, len(t.States))}
	for i := range t.States {
		s := &t.States[i]
		m.forced[i] = cfg.NoProd
		if shifts := len(s.Edges) > 0 && t.BNF.IsTerminal(s.Edges[0].Sym); len(s.Reductions) == 1 && !shifts && !s.Accepts {
			m.forced[i] = s.Reductions[0].Prod
		}
	}
	return m
}

func (m *machine) Start(s *engine.Stack, start int, log *engine.Log) {
	m.enter(s, lrgen.StateID(start), log)
}

func (m *machine) Step(s *engine.Stack, t cfg.Sym, log *engine.Log) bool {
	for {
		state := &m.States[s.Peek(0)]
		if t == cfg.End && state.Accepts {
			return true
		}
		if to, ok := shift(state, t); ok {
			if t == cfg.Error {
				log.Add(engine.Move{Verb: engine.Replace, Sym: t, State: engine.State(to)})
			} else {
				log.Add(engine.Move{Verb: engine.Shift, State: engine.State(to)})
			}
			m.enter(s, to, log)
			return true
		}
		p := state.Taken(t)
		if p == cfg.NoProd {
			return false
		}
		to := engine.State(m.reduce(s, p, log))
		if ok, known := s.Recall(to, t); known {
			return ok
		}
		s.Push(to)
	}
}

func shift(s *lrgen.State, t cfg.Sym) (lrgen.StateID, bool) {
	to, ok := s.Goto(t)
	return to, ok && !s.Unshifted.Has(t)
}

// enter pushes a state and makes the reductions that it forces.
func (m *machine) enter(s *engine.Stack, to lrgen.StateID, log *engine.Log) {
	for s.Push(engine.State(to)); m.forced[to] != cfg.NoProd; s.Push(engine.State(to)) {
		to = m.reduce(s, m.forced[to], log)
	}
}

// reduce pops the body of p and returns the state to push.
func (m *machine) reduce(s *engine.Stack, p cfg.ProdID, log *engine.Log) lrgen.StateID {
	prod := m.BNF.Prods[p]
	s.Drop(len(prod.Body))
	to, _ := m.States[s.Peek(0)].Goto(prod.Rule)
	log.Add(engine.Move{Verb: engine.Reduce, Prod: p, State: engine.State(to)})
	return to
}

// Unwind is the textbook's panic mode: it pops states until one has a goto on
// some rule that the next terminal can follow, and pretends to have read that.
func (m *machine) Unwind(s *engine.Stack, goal engine.Goal, log *engine.Log) (cost int, ok bool) {
	if goal.Last == cfg.NoSym && goal.Fits(s) {
		return 0, true
	}
	for ; cost <= goal.Reach && s.Len() > 0; cost++ {
		for _, e := range m.States[s.Peek(0)].Edges {
			if m.BNF.IsTerminal(e.Sym) || !goal.Allows(m.BNF, e.Sym) {
				continue
			}
			if s.Push(engine.State(e.To)); goal.Fits(s) {
				log.Add(engine.Move{Verb: engine.Replace, Sym: e.Sym, N: int32(cost), State: engine.State(e.To)})
				return cost, true
			}
			s.Drop(1)
		}
		s.Drop(1)
	}
	return 0, false
}

// Catch first lets cfg.Error cause reductions, which yacc's default reductions
// would have made, and otherwise pops states until one shifts it.
func (m *machine) Catch(s *engine.Stack, reach int, log *engine.Log) bool {
	if here := s.Clone(); m.Step(&here, cfg.Error, nil) {
		return m.Step(s, cfg.Error, log)
	}
	for n := range min(reach, s.Len()) {
		if to, ok := shift(&m.States[s.Peek(n)], cfg.Error); ok {
			s.Drop(n)
			log.Add(engine.Move{Verb: engine.Replace, Sym: cfg.Error, N: int32(n), State: engine.State(to)})
			m.enter(s, to, log)
			return true
		}
	}
	return false
}

func (m *machine) Inside(state engine.State) *cfg.Alt {
	// A loop's helper serves every rule that has the like, so it tells nothing.
	owner := func(item lrgen.Item) *cfg.Alt {
		if item.Prod == cfg.NoProd || m.BNF.Symbols[m.BNF.Prods[item.Prod].Rule].Operator != nil {
			return nil
		}
		return m.BNF.Prods[item.Prod].Alt.Written()
	}
	kernel := m.States[state].Kernel
	first := owner(kernel[0])
	if first == nil || slices.ContainsFunc(kernel, func(item lrgen.Item) bool { return owner(item) == nil || owner(item).Rule != first.Rule }) {
		return nil
	}
	return first
}
