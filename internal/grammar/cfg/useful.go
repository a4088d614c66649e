package cfg

import "slices"

// Productive reports, by symbol, which derive some string of terminals.
func (b *BNF) Productive() []bool { return b.deriving(true) }

// Trimmed returns b without its useless productions. Symbols keep their IDs.
func (b *BNF) Trimmed() *BNF { return b.trimmed() }

func (b *BNF) trim() *BNF {
	productive := b.Productive()
	barren := func(p *Prod) bool {
		return slices.ContainsFunc(p.Body, func(x Sym) bool { return !productive[x] })
	}
	reachable := b.reachable(barren)
	prods := slices.DeleteFunc(slices.Clone(b.Prods), func(p *Prod) bool { return !reachable[p.Rule] || barren(p) })
	if len(prods) == len(b.Prods) {
		return b
	}
	return NewBNF(b.Grammar, b.Symbols, prods)
}

// uses lists, by symbol, the production of each of its occurrences.
func (b *BNF) uses() [][]ProdID {
	counts, total := make([]int, len(b.Symbols)), 0
	for _, p := range b.Prods {
		for _, x := range p.Body {
			counts[x]++
		}
		total += len(p.Body)
	}
	uses, store := make([][]ProdID, len(b.Symbols)), make([]ProdID, total)
	for x, n := range counts {
		uses[x], store = store[:0:n], store[n:]
	}
	for i, p := range b.Prods {
		for _, x := range p.Body {
			uses[x] = append(uses[x], ProdID(i))
		}
	}
	return uses
}

// deriving finds, in linear time, the symbols that derive a string of
// terminals or, if terminals is false, the empty string.
func (b *BNF) deriving(terminals bool) []bool {
	derives := make([]bool, len(b.Symbols))
	work := make([]Sym, 0, len(b.Symbols))
	found := func(x Sym) {
		if !derives[x] {
			derives[x] = true
			work = append(work, x)
		}
	}
	for t := Sym(0); terminals && b.IsTerminal(t); t++ {
		found(t)
	}
	waiting := make([]int, len(b.Prods))
	for i, p := range b.Prods {
		if waiting[i] = len(p.Body); waiting[i] == 0 {
			found(p.Rule)
		}
	}
	for uses := b.uses(); len(work) > 0; work = work[1:] {
		for _, p := range uses[work[0]] {
			if waiting[p]--; waiting[p] == 0 {
				found(b.Prods[p].Rule)
			}
		}
	}
	return derives
}

func (b *BNF) reachable(skip func(*Prod) bool) []bool {
	seen := make([]bool, len(b.Symbols))
	work := make([]Sym, 0, len(b.Symbols))
	reach := func(syms []Sym) {
		for _, x := range syms {
			if !seen[x] {
				seen[x] = true
				work = append(work, x)
			}
		}
	}
	for reach(b.Starts); len(work) > 0; work = work[1:] {
		for _, id := range b.ByRule[work[0]] {
			if p := b.Prods[id]; skip == nil || !skip(p) {
				reach(p.Body)
			}
		}
	}
	return seen
}
