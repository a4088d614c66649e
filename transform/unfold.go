package transform

import (
	"math"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// An unfolding removes LL(1) conflicts from a grammar with no left recursion, as
// Foster's SID did (1968): it substitutes the rules that conflicting productions
// start with until a common prefix shows, and factors that out. What is left gets
// a rule, and the same remainders get the same rule again, which closes loops such
// as that of ID* ":" | ID* "=". The process need not end, so each try is bounded.
type unfolding struct {
	*factoring
	firstFollow *firstFollow
	old         [][]production // the rules that the sets describe
	height      []int          // by symbol, the longest chain of left corners below it

	// The state of one try.
	rule     cfg.Sym
	made     map[string]cfg.Sym
	deadline int // in items spent
	failed   bool
}

// Bounds on the search: the new rules and the items for one conflict, the items for
// all of them, and the passes over the grammar.
const (
	maxTryRules = 200
	maxTryItems = 30_000
	maxEffort   = 1_000_000
	maxPasses   = 16
)

// A search is what lasts from one pass of unfolding to the next.
type search struct {
	hopeless map[string]bool // the groups that a try has failed on
	effort   int
}

// unfoldConflicts removes the conflicts that it can. Removing one may move it to the
// users of its rule, so there are several passes, and the best result is kept.
func (w *rewriter) unfoldConflicts() {
	var best [][]production
	s, fewest := &search{hopeless: map[string]bool{}}, math.MaxInt
	for range maxPasses {
		u := w.unfolding()
		troubles, fixed := u.pass(s)
		if troubles < fewest {
			best, fewest = u.old, troubles
		}
		if fixed == 0 {
			break
		}
		w.trim()
	}
	clear(w.rules)
	copy(w.rules, best)
}

// pass tries each group of productions that has a conflict, and counts them.
func (u *unfolding) pass(s *search) (troubles, fixed int) {
	for x := range cfg.Sym(len(u.old)) {
		groups, before := u.overlaps(u.old[x]), fixed
		for i, group := range groups {
			if len(group) == 1 && u.firstFollow.first(group[0].items) < 0 {
				continue
			}
			if troubles++; s.effort > maxEffort || s.hopeless[keyOf(group)] || u.impatient && len(s.hopeless) > 0 {
				continue
			}
			prods, cost := u.try(x, group)
			if s.effort += cost; prods == nil {
				s.hopeless[keyOf(group)] = true
			} else {
				groups[i] = prods
				fixed++
			}
		}
		if fixed > before {
			u.rules[x] = slices.Concat(groups...)
		}
	}
	return troubles, fixed
}

func (w *rewriter) unfolding() *unfolding {
	f := w.factoring()
	u := &unfolding{factoring: f, firstFollow: w.firstFollow(f.Sets), old: slices.Clone(w.rules), height: make([]int, len(w.rules))}
	corners := w.bnf().LeftCorners(f.Nullable)
	graph.Components(corners, func(component []cfg.Sym) {
		if x := component[0]; w.isRule(x) {
			u.height[x] = 1
			for _, y := range corners[x] {
				u.height[x] = max(u.height[x], u.height[y]+1)
			}
		}
	})
	return u
}

// keyOf returns a map key for a set of productions.
func keyOf(prods []production) string {
	keys := make([]string, len(prods))
	for i, p := range prods {
		keys[i] = key(p.items)
	}
	slices.Sort(keys)
	return strings.Join(keys, "")
}

// overlaps divides prods into the smallest groups such that no two groups can start
// with the same terminal, or can both be empty.
func (f *factoring) overlaps(prods []production) [][]production {
	edges := make([][]int32, len(prods))
	claimed := map[cfg.Sym]int32{}
	for i := range int32(len(prods)) {
		first := f.g.NewSet()
		if f.AddFirst(first, prods[i].items.body()) {
			first.Add(cfg.End)
		}
		for t := range first.All() {
			if j, ok := claimed[t]; !ok {
				claimed[t] = i
			} else if !slices.Contains(edges[i], j) {
				edges[i], edges[j] = append(edges[i], j), append(edges[j], i)
			}
		}
	}
	groups := make([][]production, len(prods))
	graph.Components(edges, func(component []int32) {
		members := slices.Sorted(slices.Values(component))
		for _, i := range members {
			groups[members[0]] = append(groups[members[0]], prods[i])
		}
	})
	return slices.DeleteFunc(groups, func(group []production) bool { return group == nil })
}

// try returns productions of x that match what group does without conflict, and
// what they cost to find. If it finds none, it leaves no trace.
func (u *unfolding) try(x cfg.Sym, group []production) (prods []production, cost int) {
	end, spent := u.end(), u.spent
	u.rule, u.made, u.deadline, u.failed = x, map[string]cfg.Sym{}, spent+maxTryItems, false
	prods = u.solve(group)
	if cost = u.spent - spent; u.failed {
		prods, u.rules, u.kin, u.spent = nil, u.rules[:end], u.kin[:end], spent
	}
	return prods, cost
}

// solve returns productions that match what prods do, and that one token tells apart.
func (u *unfolding) solve(prods []production) (solved []production) {
	for _, group := range u.overlaps(prods) {
		u.failed = u.failed || u.spent > u.deadline || len(u.made) > maxTryRules
		if u.failed {
			return nil
		}
		solved = append(solved, u.solveGroup(group)...)
	}
	return solved
}

func (u *unfolding) solveGroup(group []production) []production {
	p := group[0]
	if len(group) > 1 {
		u.leftPrefix = false
		if prefix, rests := u.prefix(group, u.firstFollow.isClear); prefix != nil {
			return []production{u.join(p, prefix, only(u.ruleFor(rests)))}
		}
		u.failed = u.failed || u.leftPrefix
		return u.solve(u.unfoldHighest(group))
	}
	_, lead := p.items.lead()
	switch i := u.firstFollow.first(p.items); i {
	case -1:
		return group
	case lead:
		return u.solve(u.unfoldHighest(group))
	default:
		return []production{u.join(p, p.items[:i], only(u.ruleFor([]production{u.join(p, p.items[i:])})))}
	}
}

// ruleFor returns a rule that matches what prods do without conflict.
func (u *unfolding) ruleFor(prods []production) cfg.Sym {
	name := keyOf(prods)
	if _, ok := u.made[name]; !ok {
		u.made[name] = u.newRule(u.rule, part)
		solved := u.solve(prods)
		u.rules[u.made[name]] = solved
	}
	return u.made[name]
}

// unfoldHighest substitutes the first symbols that no other can start with, so that
// a rule which the productions share comes to light whole.
func (u *unfolding) unfoldHighest(group []production) (prods []production) {
	highest := 0
	for _, p := range group {
		if x, _ := p.items.lead(); x != cfg.NoSym {
			highest = max(highest, u.height[x])
		}
	}
	u.failed = u.failed || highest == 0 // several are empty: the grammar is ambiguous
	for _, p := range group {
		switch x, i := p.items.lead(); {
		case u.failed:
			return nil
		case x == cfg.NoSym || u.height[x] < highest:
			u.spend(1)
			prods = append(prods, p)
		default:
			prods = append(prods, u.unfold(p, i, u.old[x])...)
			u.failed = u.guard(x) != 0 || u.spent > u.deadline
		}
	}
	return prods
}
