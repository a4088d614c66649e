package llgen

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/conflict"
)

// MaxLookahead is the most tokens that a decision looks at.
const MaxLookahead = 64

const lookaheadBudget = 20_000_000

// A lookahead makes strong LL(k) decisions. The FIRST and FOLLOW sets of k tokens
// can be exponentially large, so they are never formed. Instead the competing
// productions are run side by side on each next terminal, until one is left.
// That goes depth first, so the first string on which they never part ends it.
type lookahead struct {
	b        *cfg.BNF
	uses     [][]place // by symbol, the places just after it
	contexts []context
	interned map[context]contextID
	decided  map[string]*Decision // by the threads that it parts
	steps    int
}

// A place is a point in a production.
type place struct {
	prod cfg.ProdID
	dot  int32
}

// A context is a stack of places to return to. Past its bottom, a thread goes on
// at every use of the rule that it has finished, which is what makes it strong LL.
type context struct {
	place
	below contextID
}

type contextID int32

// The contexts that are not stacks: the empty one, and that of a thread that
// has reached the end of input.
const (
	anywhere contextID = -1 - iota
	atEnd
)

// A thread is one way in which a competing production could go on.
type thread struct {
	choice cfg.ProdID
	context
}

func newLookahead(b *cfg.BNF) *lookahead {
	l := &lookahead{b: b, uses: make([][]place, len(b.Symbols)), interned: map[context]contextID{}, decided: map[string]*Decision{}}
	for id, p := range b.Prods {
		for i, x := range p.Body {
			l.uses[x] = append(l.uses[x], place{cfg.ProdID(id), int32(i + 1)})
		}
	}
	return l
}

func (l *lookahead) exhausted() bool { return l.steps > lookaheadBudget }

// decide returns the decision among c's productions after its one terminal. If k
// tokens are not enough it returns nil, and narrows c to a string that shows it.
func (l *lookahead) decide(c *conflict.Conflict, k int) *Decision {
	var threads []thread
	for _, p := range c.Prods {
		threads = append(threads, thread{p, context{place{p, 0}, anywhere}})
	}
	for _, group := range l.advance(threads) {
		if group.terminal == c.Lookahead[0] {
			threads = group.threads
		}
	}
	return l.part(threads, c, min(k, MaxLookahead)-1)
}

// part returns the decision among sorted threads within the given tokens.
func (l *lookahead) part(threads []thread, c *conflict.Conflict, tokens int) *Decision {
	if threads[0].choice == threads[len(threads)-1].choice {
		return &Decision{Prod: threads[0].choice}
	}
	key := fingerprint(threads)
	if d := l.decided[key]; d != nil && d.depth <= tokens {
		return d
	}
	if tokens == 0 || c.Lookahead[len(c.Lookahead)-1] == cfg.End || inseparable(threads) || l.exhausted() {
		c.Prods = nil
		for _, t := range threads {
			c.Prods = append(c.Prods, t.choice)
		}
		c.Prods = slices.Compact(c.Prods)
		return nil
	}
	d := &Decision{Prod: cfg.NoProd}
	for _, group := range l.advance(threads) {
		c.Lookahead = append(c.Lookahead, group.terminal)
		next := l.part(group.threads, c, tokens-1)
		if next == nil {
			return nil
		}
		c.Lookahead = c.Lookahead[:len(c.Lookahead)-1]
		d.Branches, d.depth = append(d.Branches, Branch{group.terminal, next}), max(d.depth, next.depth+1)
	}
	l.decided[key] = d
	return d
}

// inseparable reports whether two productions have come to the same state.
func inseparable(threads []thread) bool {
	seen := make(map[context]bool, len(threads))
	return slices.ContainsFunc(threads, func(t thread) bool {
		again := seen[t.context]
		seen[t.context] = true
		return again
	})
}

func fingerprint(threads []thread) string {
	var key []byte
	for _, t := range threads {
		for _, n := range [...]int32{int32(t.choice), int32(t.prod), t.dot, int32(t.below)} {
			key = binary.AppendVarint(key, int64(n))
		}
	}
	return string(key)
}

// A group is the threads that have just passed one terminal.
type group struct {
	terminal cfg.Sym
	threads  []thread
}

// advance runs each thread past its next terminal, in every way that it can.
func (l *lookahead) advance(threads []thread) []group {
	passed := map[cfg.Sym][]thread{}
	seen := map[thread]bool{}
	for work := slices.Clone(threads); len(work) > 0 && !l.exhausted(); {
		t := work[len(work)-1]
		if work = work[:len(work)-1]; seen[t] {
			continue
		}
		seen[t] = true
		l.steps += 8 // a step of this kind also takes memory
		p := l.b.Prods[t.prod]
		switch {
		case int(t.dot) < len(p.Body):
			x := p.Body[t.dot]
			if t.dot++; l.b.IsTerminal(x) {
				passed[x] = append(passed[x], t)
			}
			for _, q := range l.b.ByRule[x] {
				work = append(work, thread{t.choice, context{place{q, 0}, l.push(t.context)}})
			}
		case t.below != anywhere:
			work = append(work, thread{t.choice, l.contexts[t.below]})
		default:
			for _, use := range l.uses[p.Rule] {
				work = append(work, thread{t.choice, context{use, anywhere}})
			}
			if slices.Contains(l.b.Starts, p.Rule) {
				passed[cfg.End] = append(passed[cfg.End], thread{t.choice, context{below: atEnd}})
			}
		}
	}
	groups := make([]group, 0, len(passed))
	for terminal, threads := range passed {
		slices.SortFunc(threads, func(a, b thread) int {
			return cmp.Or(cmp.Compare(a.choice, b.choice), cmp.Compare(a.prod, b.prod), cmp.Compare(a.dot, b.dot), cmp.Compare(a.below, b.below))
		})
		groups = append(groups, group{terminal, slices.Compact(threads)})
	}
	slices.SortFunc(groups, func(a, b group) int { return cmp.Compare(a.terminal, b.terminal) })
	return groups
}

// push returns the stack that has c on top. A finished production is left out
// if there is more below it, so that a loop comes back to the same state.
func (l *lookahead) push(c context) contextID {
	if c.below != anywhere && int(c.dot) == len(l.b.Prods[c.prod].Body) {
		return c.below
	}
	id, ok := l.interned[c]
	if !ok {
		id = contextID(len(l.contexts))
		l.contexts, l.interned[c] = append(l.contexts, c), id
	}
	return id
}
