package scan

import (
	"math/bits"
	"strconv"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
)

// A modeSet has a bit for each modeID.
type modeSet uint64

const maxFlowModes = 64 // a lexicon with more is not checked

// A modeFlow works out which modes the lexer can be in at each place in the rules.
// It errs towards too many: the uses of a rule share their modes, and a Pop may
// return to any mode that has a Push.
type modeFlow struct {
	*Program
	byTerminal [][]dfa.RuleID
	homes      []modeSet             // by dfa.RuleID: where it matches
	returns    modeSet               // where a Pop can lead
	drift      [maxFlowModes]modeSet // by mode: where text that is in no rule can lead
}

// checkModeFlow reports the terminals that the rules want only in modes that do not
// match them, as they do punctuation that was never declared with In.
func (c *compiler) checkModeFlow(g *cfg.Grammar) {
	if c.antlr || len(c.modes) == 1 || len(c.modes) > maxFlowModes || len(c.problems) > 0 {
		return
	}
	b := g.Written().TopDown()
	f := newModeFlow(c.Program, b)
	for t, wanted := range f.solve(b) {
		ids := f.byTerminal[t]
		if wanted == 0 || len(ids) == 0 || c.supplies(cfg.Sym(t)) || wanted&f.homeOf(cfg.Sym(t)) != 0 {
			continue
		}
		r, in := &c.rules[ids[0]], c.modes[bits.TrailingZeros64(uint64(wanted))].name
		fix := "give it In(%q)"
		if r.IsLiteral() && len(r.Modes) == 0 {
			fix = "declare it with Literal and In(%q)"
		}
		c.fail(r, "matches only in mode %s, but the rules use it in mode %s; "+fix, f.names(f.homeOf(r.Sym)), f.names(wanted), in)
	}
}

func newModeFlow(p *Program, b *cfg.BNF) *modeFlow {
	f := &modeFlow{Program: p, byTerminal: make([][]dfa.RuleID, b.Terminals), homes: make([]modeSet, len(p.rules)), returns: 1}
	for i, m := range p.modes {
		for _, id := range m.rules {
			f.homes[id] |= 1 << i
		}
		if m.pushes {
			f.returns |= 1 << i
		}
	}
	used := make([]bool, len(b.Symbols))
	for _, prod := range b.Prods {
		for _, x := range prod.Body {
			used[x] = true
		}
	}
	for id, r := range p.rules {
		if r.Sym != cfg.NoSym {
			f.byTerminal[r.Sym] = append(f.byTerminal[r.Sym], dfa.RuleID(id))
		}
	}
	for i, m := range p.modes {
		for _, id := range m.rules {
			if r := &p.rules[id]; r.Sym == cfg.NoSym || !used[r.Sym] { // skipped, or for a Filter to drop
				f.drift[i] |= f.afterMatch(r, 1<<i)
			}
		}
	}
	return f
}

// solve returns, by terminal, the modes in which the rules can want it.
func (f *modeFlow) solve(b *cfg.BNF) []modeSet {
	wanted, entries, exits := make([]modeSet, b.Terminals), make([]modeSet, len(b.Symbols)), make([]modeSet, len(b.Symbols))

	// A place is a dot in a production. Its set only grows, so it is queued at most
	// once for each mode.
	type place struct{ prod, dot int }
	var queue []place
	modes, uses := make([][]modeSet, len(b.Prods)), make([][]place, len(b.Symbols))
	for i, p := range b.Prods {
		modes[i] = make([]modeSet, len(p.Body)+1)
		for dot, x := range p.Body {
			uses[x] = append(uses[x], place{i, dot})
		}
	}
	reach := func(prod, dot int, in modeSet) {
		if grow(&modes[prod][dot], in) {
			queue = append(queue, place{prod, dot})
		}
	}
	enter := func(rule cfg.Sym, in modeSet) {
		if grow(&entries[rule], in) {
			for _, p := range b.ByRule[rule] {
				reach(int(p), 0, in)
			}
		}
	}
	for _, start := range b.Starts {
		enter(start, f.drifted(1))
	}
	for ; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		p, in := b.Prods[at.prod], modes[at.prod][at.dot]
		switch {
		case at.dot == len(p.Body):
			if grow(&exits[p.Rule], in) {
				for _, use := range uses[p.Rule] {
					if modes[use.prod][use.dot] != 0 {
						reach(use.prod, use.dot+1, in)
					}
				}
			}
		case b.IsTerminal(p.Body[at.dot]):
			wanted[p.Body[at.dot]] |= in
			reach(at.prod, at.dot+1, f.drifted(f.after(p.Body[at.dot], in)))
		default:
			enter(p.Body[at.dot], in)
			reach(at.prod, at.dot+1, exits[p.Body[at.dot]])
		}
	}
	return wanted
}

// grow adds more to set, and reports whether that changed it.
func grow(set *modeSet, more modeSet) bool {
	old := *set
	*set |= more
	return *set != old
}

// after returns the modes that follow terminal t. Where t does not match, it acts
// as if it did, so that one mistake does not hide the next.
func (f *modeFlow) after(t cfg.Sym, in modeSet) (out modeSet) {
	ids := f.byTerminal[t]
	switch {
	case t == cfg.Error:
		return ^modeSet(0) >> (maxFlowModes - len(f.modes)) // recovery may skip anything
	case len(ids) == 0:
		return in
	case f.supplies(t):
		out = in
	}
	for _, id := range ids {
		out |= f.afterMatch(&f.rules[id], in&f.homes[id])
	}
	return out | f.afterMatch(&f.rules[ids[0]], in&^f.homeOf(t))
}

func (f *modeFlow) afterMatch(r *rule, in modeSet) modeSet {
	switch {
	case in == 0:
		return 0
	case r.push != noMode:
		return 1 << r.push
	case r.Pop:
		return f.returns
	}
	return in
}

// drifted adds to a set the modes that can come of it between two tokens.
func (f *modeFlow) drifted(set modeSet) modeSet {
	for done := modeSet(0); done != set; {
		next := bits.TrailingZeros64(uint64(set &^ done))
		done, set = done|1<<next, set|f.drift[next]
	}
	return set
}

func (f *modeFlow) homeOf(t cfg.Sym) (set modeSet) {
	for _, id := range f.byTerminal[t] {
		set |= f.homes[id]
	}
	return set
}

func (f *modeFlow) names(set modeSet) string {
	var names []string
	for i, m := range f.modes {
		if set>>i&1 != 0 {
			names = append(names, strconv.Quote(m.name))
		}
	}
	return text.List(names, "or")
}
