package predictive

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
)

// guess commits to some reading of the terminals that wait on the stack and those
// that are given, and reports whether there is one.
func (d *Driver) guess(m *driver.Machine, s *driver.Stack, log *move.Log, more ...token.Token) bool {
	window := append(popWaiting(s), more...)
	return m.Trial(s, log, func(r *driver.Run) bool { return d.drive(r, window, true) })
}

// Unwind is the textbook's panic mode: it pops symbols until it has popped one
// that the next terminal can follow, by the FOLLOW sets and then in fact.
func (d *Driver) Unwind(m *driver.Machine, s *driver.Stack, goal driver.Goal, log *move.Log) (cost int, ok bool) {
	if goal.Last == cfg.NoSym && goal.Fits(s) {
		return 0, true
	}
	d.guess(m, s, log)
	b := d.table.BNF
	if d.repeats(s, &goal) {
		return 0, true
	}
	log.Add(move.Effect{Verb: move.Abandon})
	for leading, opened := true, false; cost < goal.Reach; {
		if in := &d.code[s.Peek(0)]; leading && in.opcode < run {
			if in.opcode != match && d.descend(s, &goal, log) {
				log.Add(move.Effect{Verb: move.Resume})
				return cost + 1, true
			}
			leading = b.Sets().Nullable[in.sym]
		}
		x := d.omit(s, log)
		switch {
		case x == cfg.End:
			return 0, false
		case x == cfg.NoSym:
		case goal.Last == cfg.NoSym && b.Sets().Nullable[x]:
			cost++ // had the terminal fitted after x, it would have before
		default:
			cost++
			if goal.Allows(b, x) && goal.Fits(s) {
				log.Add(move.Effect{Verb: move.Resume})
				return cost, true
			}
		}
		if x != cfg.NoSym {
			opened = goal.Opens(x)
		}
		if !opened && d.loops(s) && d.repeats(s, &goal) {
			log.Add(move.Effect{Verb: move.Resume})
			return cost, true
		}
	}
	return 0, false
}

// loops reports whether what comes next is a rule that can be empty, as the rest
// of a list is.
func (d *Driver) loops(s *driver.Stack) bool {
	next := &d.code[s.Peek(0)]
	return next.opcode < run && d.table.BNF.Sets().Nullable[next.sym]
}

// repeats reports whether the skipped text is best taken for one more of the rule
// that comes next, which is then still to be read.
func (d *Driver) repeats(s *driver.Stack, goal *driver.Goal) bool {
	next, sets := d.code[s.Peek(0)], d.table.BNF.Sets()
	if next.opcode == match || !d.table.BNF.Last()[next.sym].Has(goal.Last) {
		return false
	}
	if !sets.First[next.sym].Within(sets.Follow[goal.Last]) {
		return false // it is the rest of a statement, not a whole one
	}
	return goal.Fits(s) && (goal.Next == cfg.NoSym || sets.Nullable[next.sym] || !d.fitsWithout(s, goal))
}

// fitsWithout reports whether omitting the rule that comes next meets the goal.
func (d *Driver) fitsWithout(s *driver.Stack, goal *driver.Goal) bool {
	rest := s.Clone()
	return goal.Allows(d.table.BNF, d.omit(&rest, nil)) && goal.Fits(&rest)
}

// A corner is a rule that the symbol on top of the stack can start with: the
// stack that is about to predict it, and the moves that lead there.
type corner struct {
	stack driver.Stack
	log   move.Log
}

// descend meets the goal inside the rule that comes next, by doing without only
// its beginning, as an LR parser can. The textbook gives up the whole rule, and
// so loses a list to a mistake in its first item. The outermost place wins, and it
// fails if giving up the whole rule will do.
func (d *Driver) descend(s *driver.Stack, goal *driver.Goal, log *move.Log) bool {
	if d.fitsWithout(s, goal) {
		return false
	}
	seen := map[cfg.Sym]bool{}
	for queue := []corner{{stack: s.Clone()}}; len(queue) > 0; queue = queue[1:] {
		from := &queue[0]
		rule := d.code[from.stack.Peek(0)].sym
		if d.table.BNF.IsTerminal(rule) || seen[rule] {
			continue
		}
		seen[rule] = true
		for _, p := range d.table.BNF.ByRule[rule] {
			if len(d.table.BNF.Prods[p].Body) == 0 {
				continue
			}
			inner := d.expand(from, p)
			if c := inner.clone(); d.resumesIn(&c, d.table.BNF.Prods[p].Body, goal) {
				s.Set(&c.stack)
				*log = append(*log, c.log...)
				return true
			}
			queue = append(queue, inner)
		}
	}
	return false
}

func (c *corner) clone() corner { return corner{c.stack.Clone(), slices.Clone(c.log)} }

// expand returns the corner at the first symbol of p.
func (d *Driver) expand(from *corner, p cfg.ProdID) corner {
	c := from.clone()
	c.log.Add(move.Effect{Verb: move.Expand, Prod: p})
	d.enter(&c.stack, p)
	for d.code[c.stack.Peek(0)].opcode == run {
		d.omit(&c.stack, &c.log)
	}
	return c
}

// resumesIn omits the start of a body, which is its first rule or else all that
// stands before a final loop, until the goal is met. It never omits just an
// opening token, whose closer would then be taken from an outer construct.
func (d *Driver) resumesIn(c *corner, body []cfg.Sym, goal *driver.Goal) bool {
	b, last := d.table.BNF, len(body)-1
	for i, x := range body[:last] {
		d.omitSymbol(&c.stack, &c.log)
		if (i == 0 && !b.IsTerminal(x) || i == last-1 && !b.Symbols[body[last]].Whole()) && goal.Allows(b, x) && goal.Fits(&c.stack) {
			return true
		}
	}
	return false
}

// omitSymbol omits instructions up to and including the next symbol.
func (d *Driver) omitSymbol(s *driver.Stack, log *move.Log) {
	for x := cfg.NoSym; x == cfg.NoSym; {
		x = d.omit(s, log)
	}
}

// omit passes over one instruction without input, and returns its symbol.
func (d *Driver) omit(s *driver.Stack, log *move.Log) cfg.Sym {
	pc := s.Pop()
	in := &d.code[pc]
	switch in.opcode {
	case finish:
		return cfg.NoSym
	case run:
		log.Add(d.effects[in.code])
	default:
		log.Add(move.Effect{Verb: move.Omit, Sym: in.sym})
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
func (d *Driver) addGuard(id cfg.ProdID, end address) address {
	rule := d.table.BNF.Symbols[d.table.BNF.Prods[id].Rule]
	if !d.table.BNF.Sets().First[rule.ID].Has(cfg.Error) {
		return 0
	}
	g := guard{end: end, values: 1, retry: d.here()}
	if !rule.Whole() {
		g.end, g.values = d.undoable(d.entries[id])
	}
	d.emit(jump, rule.ID, cfg.NoProd)
	d.emit(finish, cfg.NoSym, cfg.NoProd)
	if d.guards == nil {
		d.guards = map[cfg.ProdID]guard{}
	}
	d.guards[id] = g
	return g.end
}

// undoable returns how far the code from pc only works on values that it has
// pushed itself, and how many it leaves.
func (d *Driver) undoable(pc address) (end address, values int32) {
	for ; ; pc++ {
		switch in := &d.code[pc]; {
		case in.opcode == finish:
			return pc, values
		case in.opcode == run && d.op(in).Code == cfg.Act:
		case in.opcode == run && d.op(in).Code == cfg.Build && d.op(in).Pop <= int(values):
			values += 1 - int32(d.op(in).Pop)
		case in.opcode == run:
			return pc, values
		case d.table.BNF.Symbols[in.sym].Whole():
			values++
		case d.table.BNF.Symbols[in.sym].Class != cfg.Helper || values == 0: // a loop joins one value
			return pc, values
		}
	}
}

// Catch implements [driver.Driver].
func (d *Driver) Catch(m *driver.Machine, s *driver.Stack, reach int, log *move.Log) bool {
	d.guess(m, s, log)
	caught := token.Token{Kind: cfg.Error}
	if here := s.Clone(); !d.guess(m, &here, nil, caught) && !d.undoGuarded(s, reach, log) {
		return false
	}
	from := len(*log)
	if !d.guess(m, s, log, caught) {
		return false
	}
	i := from + slices.IndexFunc((*log)[from:], func(e move.Effect) bool { return e.Shifts() })
	*log = slices.Replace(*log, i, i+1, move.Log{{Verb: move.Abandon}, {Verb: move.Omit, Sym: cfg.Error}, {Verb: move.Resume}}...)
	return true
}

// undoGuarded gives up the innermost guarded production, if there is one in reach.
func (d *Driver) undoGuarded(s *driver.Stack, reach int, log *move.Log) bool {
	for i := range min(reach, s.Len()) {
		if g, ok := d.guards[d.code[s.Peek(i)].prod]; ok && s.Peek(i) <= g.end {
			d.undo(s, s.Len()-i, g, log)
			return true
		}
	}
	return false
}

// undo gives up the guarded production at the given depth, and all above it.
func (d *Driver) undo(s *driver.Stack, depth int, g guard, log *move.Log) {
	log.Add(move.Effect{Verb: move.Abandon})
	for s.Len() > depth || s.Peek(0) < g.end {
		d.omit(s, log)
	}
	for pc := s.Pop(); d.code[pc].opcode != finish; pc++ {
		if in := &d.code[pc]; in.opcode != run {
			log.Add(move.Effect{Verb: move.Forget, Sym: in.sym})
		}
	}
	log.Add(move.Effect{Verb: move.Retry, Sym: d.code[g.retry].sym, N: int(g.values)})
	s.Push(g.retry)
}
