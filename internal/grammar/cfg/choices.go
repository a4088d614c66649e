package cfg

import "slices"

// A Verdict is what precedence makes of a choice between reducing by a
// production and shifting a terminal. Every kind of table takes it from
// [Decls.Verdict].
type Verdict uint8

// The verdicts.
const (
	Undecided Verdict = iota
	Shift
	Reduce
	Reject // neither: the operator is non-associative
)

// Verdict compares the level of a production with that of terminal t, as yacc
// does. The end of input is never shifted, so its level decides nothing.
func (d *Decls) Verdict(prec LevelID, t Sym) Verdict {
	switch level := d.LevelOf[t]; {
	case prec == 0 || level == 0 || t == End:
		return Undecided
	case level > prec:
		return Shift
	case level < prec:
		return Reduce
	}
	return [...]Verdict{Left: Reduce, Right: Shift, NonAssoc: Reject, NoAssoc: Undecided}[d.Level(prec).Assoc]
}

// Decides reports whether there are precedence levels or Greedy terminals.
func (d *Decls) Decides() bool { return len(d.Levels) > 0 || !d.Greedy.Empty() }

// Choices returns, for each production of rule, the lookaheads on which an
// LL(1) parser takes it: its predict set, less what precedence and Greedy
// resolve. A terminal that is left in two of the sets is a conflict.
//
// Both resolve only a choice between one production that starts with the
// terminal and others that match nothing before it. An empty production with a
// level gives way where an LR parser would shift. Where LR would report an error,
// neither is taken, but only in a Derived rule: that verdict holds only where the
// terminal can follow, and a transform sees to it that it always can.
func (b *BNF) Choices(rule Sym) []Set {
	ids, sets := b.ByRule[rule], b.Sets()
	choices := make([]Set, len(ids))
	once, twice := b.NewSet(), b.NewSet() // how often each terminal starts a production
	var nullable []int
	for i, id := range ids {
		choices[i] = b.NewSet()
		if sets.AddFirst(choices[i], b.Prods[id].Body) {
			nullable = append(nullable, i)
		}
		for w, bits := range choices[i] {
			twice[w] |= once[w] & bits
			once[w] |= bits
		}
	}
	once.Subtract(twice)
	rejected := b.NewSet()
	for _, i := range nullable {
		p, verdict := b.Prods[ids[i]], Undecided
		for t := range sets.Follow[rule].All() {
			if len(p.Body) == 0 {
				verdict = b.Verdict(p.Prec, t)
			}
			switch {
			case !once.Has(t):
				choices[i].Add(t)
			case verdict == Reject && b.Symbols[rule].Class == Derived:
				rejected.Add(t)
			case verdict != Shift && (verdict != Undecided || !b.Greedy.Has(t)):
				choices[i].Add(t)
			}
		}
	}
	for _, set := range choices {
		set.Subtract(rejected)
	}
	return choices
}

// Deciding returns b with precedence and Greedy deciding only on the given terminals.
func (b *BNF) Deciding(terminals Set) *BNF {
	d := b.Decls
	d.LevelOf, d.Greedy = make([]LevelID, len(d.LevelOf)), slices.Clone(d.Greedy)
	d.Greedy.Intersect(terminals)
	for t := range terminals.All() {
		d.LevelOf[t] = b.LevelOf[t]
	}
	return NewBNF(New(d), b.Symbols, b.Prods)
}
