package ll

import (
	"github.com/gram/gram/internal/cfg"
	"github.com/gram/gram/internal/engine"
)

// settle commits to some reading of the terminals that wait on the stack.
func (m *machine) settle(s *engine.Stack, log *engine.Log) {
	window := popWaiting(s, nil)
	m.drive(s, s.Pop(), window, true, log)
}

// Unwind is the textbook's panic mode: it pops symbols until it has popped one
// that the next terminal can follow, by the FOLLOW sets and then in fact.
func (m *machine) Unwind(s *engine.Stack, goal engine.Goal, log *engine.Log) (cost int, ok bool) {
	if goal.Last == cfg.NoSym && goal.Fits(s) {
		return 0, true
	}
	m.settle(s, log)
	b := m.BNF
	if next := m.code[s.Peek(0)]; next.opcode != match && b.Last()[next.sym].Has(goal.Last) && goal.Fits(s) {
		return 0, true // the skipped text was one more of what comes next
	}
	log.Add(engine.Move{Verb: engine.Abandon})
	for cost < goal.Reach {
		switch x := m.omit(s, log); {
		case x == cfg.End:
			return 0, false
		case x == cfg.NoSym:
		case goal.Last == cfg.NoSym && b.Sets().Nullable[x]:
			cost++ // had the terminal fitted after x, it would have before
		default:
			if cost++; goal.Allows(b, x) && goal.Fits(s) {
				log.Add(engine.Move{Verb: engine.Resume})
				return cost, true
			}
		}
	}
	return 0, false
}

// omit passes over one instruction without input, and returns its symbol.
func (m *machine) omit(s *engine.Stack, log *engine.Log) cfg.Sym {
	pc := s.Pop()
	in := &m.code[pc]
	switch in.opcode {
	case finish:
		return cfg.NoSym
	case run:
		log.Add(engine.Move{Verb: engine.Run, Op: in.op})
	default:
		log.Add(engine.Move{Verb: engine.Omit, Sym: in.sym})
	}
	s.Push(pc + 1)
	return in.sym
}

// A guard is the part of a production that can be undone, so that its rule can
// be predicted again on cfg.Error. That is how an LL parser does what yacc does
// by popping states.
type guard struct {
	end    address
	values int32   // that the part leaves on the stack
	retry  address // jumps to the rule
}

// addGuard guards the production that has just been compiled, if its rule can
// start with cfg.Error, and returns the end of the guard or else 0.
func (m *machine) addGuard(id cfg.ProdID, end address) address {
	rule := m.BNF.Symbols[m.BNF.Prods[id].Rule]
	if !m.BNF.Sets().First[rule.ID].Has(cfg.Error) {
		return 0
	}
	g := guard{end: end, values: 1, retry: m.here()}
	if !rule.Whole() {
		g.end, g.values = m.undoable(m.entries[id])
	}
	m.code = append(m.code, instruction{jump, rule.ID, cfg.NoProd, nil})
	if m.guards == nil {
		m.guards = map[cfg.ProdID]guard{}
	}
	m.guards[id] = g
	return g.end
}

// undoable returns how far the code from pc only works on values that it has
// pushed itself, and how many it leaves.
func (m *machine) undoable(pc address) (end address, values int32) {
	for ; ; pc++ {
		switch in := &m.code[pc]; {
		case in.opcode == finish:
			return pc, values
		case in.opcode == run && in.op.Code == cfg.Act:
		case in.opcode == run && in.op.Code == cfg.Build && in.op.Pop <= int(values):
			values += 1 - int32(in.op.Pop)
		case in.opcode == run:
			return pc, values
		case m.BNF.Symbols[in.sym].Whole():
			values++
		case m.BNF.Symbols[in.sym].Class != cfg.Helper || values == 0: // a loop joins one value
			return pc, values
		}
	}
}

func (m *machine) Catch(s *engine.Stack, reach int, log *engine.Log) bool {
	m.settle(s, log)
	catch := func(s *engine.Stack, log *engine.Log) bool {
		return m.drive(s, s.Pop(), []cfg.Sym{cfg.Error}, true, log)
	}
	if here := s.Clone(); catch(&here, nil) {
		return catch(s, log)
	}
	for i := range min(reach, s.Len()) {
		if g, ok := m.guards[m.code[s.Peek(i)].prod]; ok && s.Peek(i) <= g.end {
			m.undo(s, s.Len()-i, g, log)
			return catch(s, log)
		}
	}
	return false
}

// undo gives up the guarded production at the given depth, and all above it.
func (m *machine) undo(s *engine.Stack, depth int, g guard, log *engine.Log) {
	log.Add(engine.Move{Verb: engine.Abandon})
	for s.Len() > depth || s.Peek(0) < g.end {
		m.omit(s, log)
	}
	for pc := s.Pop(); m.code[pc].opcode != finish; pc++ {
		if in := &m.code[pc]; in.opcode != run {
			log.Add(engine.Move{Verb: engine.Forget, Sym: in.sym})
		}
	}
	log.Add(engine.Move{Verb: engine.Retry, Sym: m.code[g.retry].sym, N: g.values})
	s.Push(g.retry)
}
