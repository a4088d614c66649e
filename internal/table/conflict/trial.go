package conflict

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// A fix is tried before it is printed: a copy of the grammar is edited as the user
// would edit it, and the table is built again.

// An LLMethod builds LL tables for trials. Package ll supplies it, since the
// packages that do the work import this one.
type LLMethod struct {
	K     int // the lookahead of the table that has the conflict
	Build func(g *cfg.Grammar, k int) (*LLTable, error)

	// ToLL and LeftFactor are the transforms. They return nil if they fail.
	ToLL, LeftFactor func(*cfg.Grammar) *cfg.Grammar
}

// An LLTable is what a trial needs of an LL table.
type LLTable struct {
	BNF       *cfg.BNF
	Conflicts []Conflict
	Predict   func(rule, terminal cfg.Sym) []cfg.ProdID
}

// A table is an LL or LR table, as a trial sees it.
type table struct {
	conflicts map[signature]bool
	moves     moves
}

// A signature names a conflict in a way that holds when the grammar is edited.
type signature struct {
	terminal cfg.Sym
	kind     Kind     // under LR
	alt      *cfg.Alt // under LR, the first that can end
	rule     cfg.Sym  // under LL, where more lookahead changes the alternatives
}

func (c *Conflict) signature() signature {
	s := signature{terminal: cfg.NoSym}
	if len(c.Lookahead) > 0 {
		s.terminal = c.Lookahead[0]
	}
	if c.Table == nil {
		s.rule = c.alt(c.Prods[0]).Rule
	} else {
		s.kind, s.alt = c.Kind, c.alt(c.Prods[0])
	}
	return s
}

func newTable(conflicts []Conflict, m moves) *table {
	t := &table{map[signature]bool{}, m}
	for i := range conflicts {
		t.conflicts[conflicts[i].signature()] = true
	}
	return t
}

func hasCycle(g *cfg.Grammar) bool { return len(Cycles(g.BottomUp().Trimmed())) > 0 }

// buildLR returns the table that lr.New would build, or nil if it would refuse g
// whatever its conflicts.
func buildLR(g *cfg.Grammar, m lrgen.Method) *table {
	if g.CheckBottomUp() != nil || hasCycle(g) {
		return nil
	}
	t, err := lrgen.BuildUnrolling(g, m, 0)
	if err != nil {
		return nil
	}
	return newTable(OfTable(t), lrMoves{t})
}

// buildLL is buildLR for ll.New.
func (m *LLMethod) buildLL(g *cfg.Grammar, k int) *table {
	if g == nil {
		return nil
	}
	t, err := m.Build(g, k)
	if err != nil {
		return nil
	}
	return newTable(t.Conflicts, llMoves{t})
}

// rebuild returns a table of g that is of the kind that has c.
func (c *Conflict) rebuild(g *cfg.Grammar) *table {
	if c.Table != nil {
		return buildLR(g, c.Table.Method)
	}
	return c.LL.buildLL(g, c.LL.K)
}

// An outcome is what a trial finds.
type outcome struct {
	fixed bool      // the conflicts are gone, and no new one has come
	loses bool      // a sentence was found that the parser would no longer accept
	lost  []cfg.Sym // that sentence
}

// harmless reports whether the edit can be advised without a warning.
func (o outcome) harmless() bool { return o.fixed && !o.loses }

// try builds the group's kind of table for an edited grammar. An edit cannot be
// sent through the user's transforms, so after one it is [Group.tryLR].
func (g *Group) try(e *edit) outcome {
	if g.BNF.Source != nil {
		return g.tryLR(e)
	}
	before, after := g.shared.own(), g.rebuild(e.grammar())
	if !after.improves(before) || g.remainsIn(after) {
		return outcome{}
	}
	return g.compare(before, after)
}

// tryLR tries an edit on the default LR table of the grammar as it was written,
// which has the meaning that transforms keep.
func (g *Group) tryLR(e *edit) outcome {
	before, after := g.shared.writtenLR(), buildLR(e.grammar(), lrgen.IELR)
	if !after.improves(before) {
		return outcome{}
	}
	return g.compare(before, after)
}

// improves reports whether t has only some of the conflicts of old. Either may be nil.
func (t *table) improves(old *table) bool {
	if t == nil || old == nil {
		return false
	}
	for s := range t.conflicts {
		if !old.conflicts[s] {
			return false
		}
	}
	return len(t.conflicts) < len(old.conflicts)
}

func (g *Group) remainsIn(t *table) bool {
	return slices.ContainsFunc(g.all, func(c *Conflict) bool { return t.conflicts[c.signature()] })
}

// removedIn reports whether t, the LL table after a transform, has lost the group's
// conflicts and gained none. A transform rewrites every rule, so in a rule that has
// conflicts of other causes it may turn those into new ones. t may be nil.
func (g *Group) removedIn(t *table) bool {
	before := g.shared.own()
	if t == nil || before == nil || g.remainsIn(t) {
		return false
	}
	excused := map[cfg.Sym]bool{}
	for s := range before.conflicts {
		excused[s.rule] = true
	}
	for _, a := range g.alts() {
		excused[a.Rule] = false
	}
	for s := range t.conflicts {
		if !before.conflicts[s] && !excused[s.rule] {
			return false
		}
	}
	return true
}

// removedByToLL reports whether the edit and then transform.ToLL remove the conflicts.
func (g *Group) removedByToLL(e *edit) bool {
	return g.removedIn(g.LL.buildLL(g.LL.ToLL(e.grammar()), g.LL.K))
}

// compare returns the outcome of an edit that removes the conflicts.
func (g *Group) compare(before, after *table) outcome {
	lost, loses := g.findLost(before.moves, after.moves)
	return outcome{fixed: true, loses: loses, lost: lost}
}

// enoughLookahead returns the least k, from the given one up to a few more, at
// which an LL table has none of the group's conflicts. It also returns false, with
// the last k that it tried, if there is none.
func (g *Group) enoughLookahead(least int) (int, bool) {
	const tries = 3
	for k := least; k < least+tries; k++ {
		t := g.LL.buildLL(g.BNF.Grammar, k)
		if t == nil {
			return k, false
		}
		if !g.remainsIn(t) {
			return k, true
		}
	}
	return least + tries - 1, false
}
