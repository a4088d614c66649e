package gss

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
)

// Recovery that gives up a part of the parse first picks one reading, and then
// does as the plain driver does.

// Recovering implements [driver.Parse].
func (p *parse) Recovering() { p.lenient = true }

// Forked implements [driver.Parse].
func (p *parse) Forked(s *driver.Stack) bool { return s.Peek(0) >= firstHandle }

// tops returns the nodes whose stacks stand for the readings of s, if it has a handle.
func (p *parse) tops(s *driver.Stack) (tops []edgeID) {
	const most = 16
	f, _ := p.frontier(s)
	for node := f.first; node < f.end && len(tops) < most; node++ {
		if p.graph.edges.At(node).state != noState {
			tops = append(tops, node)
		}
	}
	return tops
}

// reading returns s with the stack under top in place of its handle, after the moves
// that need no token. It adds all the moves to log, which may be nil.
func (p *parse) reading(m *driver.Machine, s *driver.Stack, top edgeID, log *move.Log) driver.Stack {
	var depth int
	p.path, depth = p.graph.appendPath(p.path[:0], top)
	if log != nil {
		p.listMoves()
		for _, made := range p.moves {
			log.Add(p.effects[p.code(made)])
		}
	}
	plain := s.Clone()
	p.pushPath(&plain, depth)
	m.Trial(&plain, log, func(r *driver.Run) bool {
		r.Drive(p.plain.Step, nil)
		return true
	})
	return plain
}

// Readings implements [driver.Parse].
func (p *parse) Readings(m *driver.Machine, s *driver.Stack) (all []driver.Stack) {
	for _, top := range p.tops(s) {
		all = append(all, p.reading(m, s, top, nil))
	}
	return all
}

// Unwind implements [driver.Driver], with the reading that has to give up least.
func (p *parse) Unwind(m *driver.Machine, s *driver.Stack, goal driver.Goal, log *move.Log) (cost int, ok bool) {
	tops := p.tops(s)
	if tops == nil || goal.Last == cfg.NoSym && goal.Fits(s) {
		return p.plain.Unwind(m, s, goal, log)
	}
	var best edgeID
	for _, top := range tops {
		plain := p.reading(m, s, top, nil)
		if c, ok := p.plain.Unwind(m, &plain, goal, nil); ok && (best == 0 || c < cost) {
			best, cost = top, c
		}
	}
	if best == 0 {
		return 0, false
	}
	*s = p.reading(m, s, best, log)
	return p.plain.Unwind(m, s, goal, log)
}

// Catch implements [driver.Driver], with the reading that keeps most of its stack.
func (p *parse) Catch(m *driver.Machine, s *driver.Stack, reach int, log *move.Log) bool {
	p.hasty = true // the move that takes cfg.Error cannot wait
	defer func() { p.hasty = false }()
	best, depth := edgeID(0), 0
	for _, top := range p.tops(s) {
		plain := p.reading(m, s, top, nil)
		if caught := p.plain.Catch(m, &plain, reach, new(move.Log)); best == 0 || caught && plain.Len() > depth {
			best = top
			if caught {
				depth = plain.Len()
			}
		}
	}
	if best != 0 {
		*s = p.reading(m, s, best, log)
	}
	return p.plain.Catch(m, s, reach, log)
}
