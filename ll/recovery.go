package ll

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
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
	if m.repeats(s, &goal) {
		return 0, true
	}
	log.Add(engine.Move{Verb: engine.Abandon})
	for leading, opened := true, false; cost < goal.Reach; {
		if in := &m.code[s.Peek(0)]; leading && in.opcode < run {
			if in.opcode != match && m.descend(s, &goal, log) {
				log.Add(engine.Move{Verb: engine.Resume})
				return cost + 1, true
			}
			leading = b.Sets().Nullable[in.sym]
		}
		x := m.omit(s, log)
		switch {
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
		if x != cfg.NoSym {
			opened = goal.Opens(x)
		}
		if !opened && m.loops(s) && m.repeats(s, &goal) {
			log.Add(engine.Move{Verb: engine.Resume})
			return cost, true
		}
	}
	return 0, false
}

// loops reports whether what comes next is a rule that can be empty, as the rest
// of a list is.
func (m *machine) loops(s *engine.Stack) bool {
	next := &m.code[s.Peek(0)]
	return next.opcode < run && m.BNF.Sets().Nullable[next.sym]
}

// repeats reports whether the skipped text is best taken for one more of the rule
// that comes next, which is then still to be read.
func (m *machine) repeats(s *engine.Stack, goal *engine.Goal) bool {
	next, sets := m.code[s.Peek(0)], m.BNF.Sets()
	if next.opcode == match || !m.BNF.Last()[next.sym].Has(goal.Last) {
		return false
	}
	if !sets.First[next.sym].Within(sets.Follow[goal.Last]) {
		return false // it is the rest of a statement, not a whole one
	}
	return goal.Fits(s) && (goal.Next == cfg.NoSym || sets.Nullable[next.sym] || !m.fitsWithout(s, goal))
}

// fitsWithout reports whether omitting the rule that comes next meets the goal.
func (m *machine) fitsWithout(s *engine.Stack, goal *engine.Goal) bool {
	rest := s.Clone()
	return goal.Allows(m.BNF, m.omit(&rest, nil)) && goal.Fits(&rest)
}

// A corner is a rule that the symbol on top of the stack can start with: the
// stack that is about to predict it, and the moves that lead there.
type corner struct {
	stack engine.Stack
	log   engine.Log
}

// descend meets the goal inside the rule that comes next, by doing without only
// its beginning, as an LR parser can. The textbook gives up the whole rule, and
// so loses a list to a slip in its first item. The outermost place wins, and it
// fails if giving up the whole rule will do.
func (m *machine) descend(s *engine.Stack, goal *engine.Goal, log *engine.Log) bool {
	if m.fitsWithout(s, goal) {
		return false
	}
	seen := map[cfg.Sym]bool{}
	for queue := []corner{{stack: s.Clone()}}; len(queue) > 0; queue = queue[1:] {
		from := &queue[0]
		rule := m.code[from.stack.Peek(0)].sym
		if m.BNF.IsTerminal(rule) || seen[rule] {
			continue
		}
		seen[rule] = true
		for _, p := range m.BNF.ByRule[rule] {
			if len(m.BNF.Prods[p].Body) == 0 {
				continue
			}
			inner := m.expand(from, p)
			if c := inner.clone(); m.resumesIn(&c, m.BNF.Prods[p].Body, goal) {
				s.Set(&c.stack)
				for _, move := range c.log {
					log.Add(move)
				}
				return true
			}
			queue = append(queue, inner)
		}
	}
	return false
}

func (c *corner) clone() corner { return corner{c.stack.Clone(), slices.Clone(c.log)} }

// expand returns the corner at the first symbol of p.
func (m *machine) expand(from *corner, p cfg.ProdID) corner {
	c := from.clone()
	c.log.Add(engine.Move{Verb: engine.Expand, Prod: p})
	c.stack.Push(m.enter(&c.stack, c.stack.Pop(), p))
	for m.code[c.stack.Peek(0)].opcode == run {
		m.omit(&c.stack, &c.log)
	}
	return c
}

// resumesIn omits the start of a body, which is its first rule or else all that
// stands before a final loop, until the goal is met. It never omits just an
// opening token, whose closer would then be taken from an outer construct.
func (m *machine) resumesIn(c *corner, body []cfg.Sym, goal *engine.Goal) bool {
	b, last := m.BNF, len(body)-1
	for i, x := range body[:last] {
		m.omitSymbol(&c.stack, &c.log)
		if (i == 0 && !b.IsTerminal(x) || i == last-1 && !b.Symbols[body[last]].Whole()) && goal.Allows(b, x) && goal.Fits(&c.stack) {
			return true
		}
	}
	return false
}

// omitSymbol omits instructions up to and including the next symbol.
func (m *machine) omitSymbol(s *engine.Stack, log *engine.Log) {
	for x := cfg.NoSym; x == cfg.NoSym; {
		x = m.omit(s, log)
	}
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
