package gram

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A modeStack is the modes that are open, the innermost last.
type modeStack struct {
	modes [maxLintDepth]string
	depth int
}

func (s modeStack) top() string {
	if s.depth == 0 {
		return cfg.DefaultMode
	}
	return s.modes[s.depth-1]
}

// A stackID indexes modeSearch.stacks. The empty stack is 0.
type stackID int32

// A modeCall is a symbol that starts with some stack of modes.
type modeCall struct {
	symbol cfg.Sym
	stack  stackID
}

// A modeItem is an Earley item whose places in the input are stacks of modes.
type modeItem struct {
	prod       cfg.ProdID
	dot        int32
	from, here stackID
}

// A modeSearch runs the lexer's stack of modes over all sentences at once, as Earley's
// algorithm does on an automaton in place of a string. The flow that the lexer's compiler
// checks keeps no stack, and so cannot tell where a Pop leads.
type modeSearch struct {
	*cfg.BNF
	table   modeTable
	lexed   cfg.Set // the terminals that only a pattern gives
	stacks  []modeStack
	ids     map[modeStack]stackID
	seen    map[modeItem]bool
	queue   []modeItem
	callers map[modeCall][]modeItem
	exits   map[modeCall][]stackID
	ends    map[modeToken]bool
}

// deadEnds returns each terminal that the rules can want in a mode where it does not
// match, or has nothing to pop, and cfg.End with each mode that a sentence leaves open.
// It takes from steps, and reports false if they run out.
func (t modeTable) deadEnds(b *cfg.BNF, steps *int) (map[modeToken]bool, bool) {
	s := modeSearch{
		BNF: b, table: t, lexed: b.NewSet(), ids: map[modeStack]stackID{}, seen: map[modeItem]bool{},
		callers: map[modeCall][]modeItem{}, exits: map[modeCall][]stackID{}, ends: map[modeToken]bool{},
	}
	for _, p := range b.Lexicon.Patterns {
		if p.Sym != cfg.NoSym && !b.Lexicon.Supplies(p.Sym) {
			s.lexed.Add(p.Sym)
		}
	}
	empty := s.id(modeStack{})
	for _, start := range b.Starts {
		s.predict(modeCall{start, empty})
	}
	for ; len(s.queue) > 0; s.queue = s.queue[1:] {
		if *steps--; *steps < 0 {
			return nil, false
		}
		s.process(s.queue[0])
	}
	for _, start := range b.Starts {
		for _, exit := range s.exits[modeCall{start, empty}] {
			if !slices.Contains(s.drifted(exit), empty) {
				s.ends[modeToken{cfg.End, s.stacks[exit].top()}] = true
			}
		}
	}
	return s.ends, true
}

func (s *modeSearch) process(item modeItem) {
	p := s.Prods[item.prod]
	if int(item.dot) == len(p.Body) {
		s.complete(modeCall{p.Rule, item.from}, item.here)
		return
	}
	call := modeCall{p.Body[item.dot], item.here}
	switch {
	case s.callers[call] != nil:
	case s.IsTerminal(call.symbol):
		s.exits[call] = s.scan(call)
	default:
		s.predict(call)
	}
	s.callers[call] = append(s.callers[call], item)
	for _, exit := range s.exits[call] {
		s.advance(item, exit)
	}
}

func (s *modeSearch) predict(call modeCall) {
	for _, p := range s.ByRule[call.symbol] {
		s.add(modeItem{prod: p, from: call.stack, here: call.stack})
	}
}

func (s *modeSearch) complete(call modeCall, exit stackID) {
	if slices.Contains(s.exits[call], exit) {
		return
	}
	s.exits[call] = append(s.exits[call], exit)
	for _, caller := range s.callers[call] {
		s.advance(caller, exit)
	}
}

func (s *modeSearch) advance(item modeItem, to stackID) {
	s.add(modeItem{item.prod, item.dot + 1, item.from, to})
}

func (s *modeSearch) add(item modeItem) {
	if !s.seen[item] {
		s.seen[item] = true
		s.queue = append(s.queue, item)
	}
}

// scan returns the stacks that can follow a terminal, and notes a dead end.
func (s *modeSearch) scan(call modeCall) (exits []stackID) {
	if call.symbol == cfg.Error {
		return nil // the input is not valid
	}
	matches := !s.lexed.Has(call.symbol)
	if matches {
		exits = append(exits, call.stack)
	}
	for _, from := range s.drifted(call.stack) {
		after, ok := s.after(call.symbol, from)
		exits, matches = append(exits, after...), matches || ok
	}
	if !matches {
		s.ends[modeToken{call.symbol, s.stacks[call.stack].top()}] = true
	}
	return exits
}

// drifted returns a stack with all that text which is in no rule can make of it.
func (s *modeSearch) drifted(from stackID) []stackID {
	all := []stackID{from}
	for i := 0; i < len(all) && i < maxLintDrift; i++ { // the list grows
		after, _ := s.after(cfg.NoSym, all[i])
		for _, id := range after {
			if !slices.Contains(all, id) {
				all = append(all, id)
			}
		}
	}
	return all
}

// after returns the stacks that follow one token, less those that are too deep, and
// reports whether the lexer can give the token at all.
func (s *modeSearch) after(t cfg.Sym, from stackID) (exits []stackID, ok bool) {
	for _, change := range s.table[modeToken{t, s.stacks[from].top()}] {
		next := s.stacks[from]
		if change.pops > next.depth {
			continue
		}
		ok = true
		next.depth -= change.pops
		clear(next.modes[next.depth:])
		if change.push != "" {
			if next.depth == maxLintDepth {
				continue
			}
			next.modes[next.depth] = change.push
			next.depth++
		}
		exits = append(exits, s.id(next))
	}
	return exits, ok
}

func (s *modeSearch) id(stack modeStack) stackID {
	id, ok := s.ids[stack]
	if !ok {
		id = stackID(len(s.stacks))
		s.ids[stack], s.stacks = id, append(s.stacks, stack)
	}
	return id
}
