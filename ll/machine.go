package ll

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/table/llgen"
)

// Under LL(k), terminals that do not yet decide a prediction wait on top of the
// stack, as negative entries. To the engine, then, any k looks like 1: a step
// succeeds if some prediction would take all the terminals that wait.

func waiting(t cfg.Sym) engine.State { return engine.State(^t) }

// popWaiting appends the terminals that wait on s to window, and removes them.
func popWaiting(s *engine.Stack, window []cfg.Sym) []cfg.Sym {
	for s.Peek(0) < 0 {
		window = append(window, cfg.Sym(^s.Pop()))
	}
	slices.Reverse(window)
	return window
}

func (m *machine) Start(s *engine.Stack, start int, _ *engine.Log) { s.Push(m.starts[start]) }

func (m *machine) Step(s *engine.Stack, t cfg.Sym, log *engine.Log) bool {
	var few [4]cfg.Sym
	window := append(popWaiting(s, few[:0]), t)
	return m.drive(s, s.Pop(), window, false, log)
}

// drive runs from pc until it has taken window, and leaves the next address on
// the stack. At a prediction that the window does not decide, it leaves the rest
// waiting or, if guess is set, takes the first production that fits.
func (m *machine) drive(s *engine.Stack, pc address, window []cfg.Sym, guess bool, log *engine.Log) bool {
	for {
		in := &m.code[pc]
		if len(window) == 0 && in.opcode < run {
			s.Push(pc)
			return true
		}
		switch in.opcode {
		case match:
			if in.sym != window[0] {
				return false
			} else if in.sym == cfg.End {
				s.Push(pc)
				return true
			}
			logMatch(in.sym, log)
			pc, window = pc+1, window[1:]
		case run:
			log.Add(engine.Move{Verb: engine.Run, Op: in.op})
			pc++
		case finish:
			if pc = s.Pop(); len(window) == 1 {
				if ok, known := s.Recall(pc, window[0]); known {
					return ok
				}
			}
		case call, jump:
			p, decided := m.predict(s, pc, window)
			if p == cfg.NoProd {
				return false
			} else if !decided && !guess {
				s.Push(pc)
				for _, t := range window {
					s.Push(waiting(t))
				}
				return true
			}
			log.Add(engine.Move{Verb: engine.Expand, Prod: p})
			pc = m.enter(s, pc, p)
		}
	}
}

func logMatch(t cfg.Sym, log *engine.Log) {
	if t != cfg.Error {
		log.Add(engine.Move{Verb: engine.Shift})
		return
	}
	log.Add(engine.Move{Verb: engine.Abandon})
	log.Add(engine.Move{Verb: engine.Omit, Sym: t})
	log.Add(engine.Move{Verb: engine.Resume})
}

// enter returns the address of production p, predicted at pc.
func (m *machine) enter(s *engine.Stack, pc address, p cfg.ProdID) address {
	if m.code[pc].opcode == call {
		s.Push(pc + 1)
	}
	return m.entries[p]
}

// predict returns the production for the rule at pc. If the window is too short
// to decide, it returns the first that can take it. It returns NoProd for none.
func (m *machine) predict(s *engine.Stack, pc address, window []cfg.Sym) (p cfg.ProdID, decided bool) {
	cell := m.Cell(m.code[pc].sym, window[0])
	if cell == nil {
		return cfg.NoProd, true
	} else if cell.Further == nil {
		return cell.Prods[0], true
	}
	d := cell.Further
	for _, t := range window[1:] {
		if d.Prod != cfg.NoProd {
			break
		} else if d = d.On(t); d == nil {
			return cfg.NoProd, true
		}
	}
	if d.Prod != cfg.NoProd {
		return d.Prod, true
	}
	return m.firstFitting(s, pc, cell, window), false
}

// firstFitting tries each production of a cell on the real stack. The table
// alone cannot say whether one fits, since it merges the places of a rule.
func (m *machine) firstFitting(s *engine.Stack, pc address, cell *llgen.Cell, window []cfg.Sym) cfg.ProdID {
	var trial engine.Stack
	own := slices.Clone(window) // keeps the caller's window off the heap
	for _, p := range cell.Prods {
		if trial.Set(s); m.drive(&trial, m.enter(&trial, pc, p), own, false, nil) {
			return p
		}
	}
	return cfg.NoProd
}

func (m *machine) Inside(pc address) *cfg.Alt {
	if pc < 0 || m.code[pc].prod == cfg.NoProd {
		return nil
	}
	return m.BNF.Prods[m.code[pc].prod].Alt
}
