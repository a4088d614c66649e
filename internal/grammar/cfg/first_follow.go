package cfg

import (
	"slices"

	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/base/limit"
)

// Sets holds the classic sets of a [BNF], each indexed by symbol.
type Sets struct {
	Nullable      []bool
	First, Follow []Set // Follow counts only what a start rule reaches
}

// CheckSets refuses a grammar whose sets of terminals could fill memory, given how
// many symbols and productions it has. Each analysis keeps a few for each of those.
func (g *Grammar) CheckSets(rows int) error {
	const most = 2_000_000_000 // bits
	if int64(rows)*int64(g.Terminals) > most {
		return limit.Exceeded(most, "for the number of terminals times that of symbols and productions", "let one token stand for many words, or split the grammar")
	}
	return nil
}

// Sets returns the nullable, FIRST and FOLLOW sets.
func (b *BNF) Sets() *Sets { return b.sets() }

// Nullable reports, by symbol, which can derive the empty string.
func (b *BNF) Nullable() []bool { return b.deriving(false) }

// FIRST and FOLLOW are each a closure over a relation between symbols, so one
// pass over the relation's components replaces the textbook's iteration.
func newSets(b *BNF) *Sets {
	n := len(b.Symbols)
	s := &Sets{b.Nullable(), bitset.Rows[Sym](n, b.Terminals), bitset.Rows[Sym](n, b.Terminals)}
	for t := range Sym(b.Terminals) {
		s.First[t].Add(t)
	}
	graph.Close(b.LeftCorners(s.Nullable), s.First)

	for _, start := range b.Starts {
		s.Follow[start].Add(End)
	}
	ends := make([][]Sym, n) // the rules that a symbol can end
	reachable := b.reachable(nil)
	after := b.NewSet()
	for _, p := range b.Prods {
		if !reachable[p.Rule] {
			continue
		}
		clear(after)
		atEnd := true
		for _, x := range slices.Backward(p.Body) {
			s.Follow[x].Union(after)
			if atEnd {
				ends[x] = append(ends[x], p.Rule)
			}
			if !s.Nullable[x] {
				clear(after)
				atEnd = false
			}
			after.Union(s.First[x])
		}
	}
	graph.Close(ends, s.Follow)
	return s
}

// Last returns, by symbol, the terminals that it can end with.
func (b *BNF) Last() []Set { return b.last() }

func (b *BNF) newLast() []Set {
	last, edges := bitset.Rows[Sym](len(b.Symbols), b.Terminals), make([][]Sym, len(b.Symbols))
	for t := range Sym(b.Terminals) {
		last[t].Add(t)
	}
	for _, p := range b.Prods {
		for _, x := range slices.Backward(p.Body) {
			if edges[p.Rule] = append(edges[p.Rule], x); !b.Sets().Nullable[x] {
				break
			}
		}
	}
	graph.Close(edges, last)
	return last
}

// LeftCorners returns the graph from each rule to the symbols that one of its
// productions can start with. Its cycles are the left recursion.
func (b *BNF) LeftCorners(nullable []bool) [][]Sym {
	edges := make([][]Sym, len(b.Symbols))
	for _, p := range b.Prods {
		for _, x := range p.Body {
			edges[p.Rule] = append(edges[p.Rule], x)
			if !nullable[x] {
				break
			}
		}
	}
	return edges
}

// Units returns the graph from each rule to the symbols that one of its
// productions can derive alone. Its cycles are the cycles of the grammar.
func (b *BNF) Units(nullable []bool) [][]Sym {
	edges := make([][]Sym, len(b.Symbols))
	solid := func(x Sym) bool { return !nullable[x] }
	for _, p := range b.Prods {
		if i := slices.IndexFunc(p.Body, solid); i < 0 {
			edges[p.Rule] = append(edges[p.Rule], p.Body...)
		} else if !slices.ContainsFunc(p.Body[i+1:], solid) {
			edges[p.Rule] = append(edges[p.Rule], p.Body[i])
		}
	}
	return edges
}

// AddFirst adds FIRST of a sequence to set, and reports whether the sequence
// is nullable.
func (s *Sets) AddFirst(set Set, sequence []Sym) (nullable bool) {
	for _, x := range sequence {
		set.Union(s.First[x])
		if !s.Nullable[x] {
			return false
		}
	}
	return true
}

// Predict returns the lookaheads on which an LL(1) parser chooses p.
func (b *BNF) Predict(p *Prod) Set {
	s, set := b.Sets(), b.NewSet()
	if s.AddFirst(set, p.Body) {
		set.Union(s.Follow[p.Rule])
	}
	return set
}
