package cfg

import (
	"slices"
	"strings"
	"sync"
)

// A ProdID indexes [BNF.Prods].
type ProdID int32

// NoProd is the lack of a production.
const NoProd ProdID = -1

// A Prod is a plain production.
type Prod struct {
	Rule   Sym
	Body   []Sym
	Script Script
	Prec   LevelID
	Alt    *Alt // what it was lowered from

	path []posID // the positions of the written body that it passes, if it was multiplied out
}

// SharedSymbols returns how many of the first symbols of p and q, two productions of
// one rule, stand for the same places in the body that was written.
func (p *Prod) SharedSymbols(q *Prod) (n int) {
	for p.Alt == q.Alt && n < min(len(p.path), len(q.path)) && p.path[n] == q.path[n] {
		n++
	}
	return min(n, len(p.Body), len(q.Body))
}

// A ProdRef is a production of a grammar, and the representation of
// gram.Production.
type ProdRef struct {
	BNF *BNF
	ID  ProdID
}

// Plain reports whether p's script only fires actions and then joins the
// values of its body, so that a shift-reduce parser can run it on reducing.
func (p *Prod) Plain() bool {
	for _, slot := range p.Script[:len(p.Body)] {
		if len(slot) > 0 {
			return false
		}
	}
	ops := p.Script[len(p.Body)]
	for len(ops) > 0 && ops[0].Code == Act {
		ops = ops[1:]
	}
	if len(ops) == 0 {
		return len(p.Body) == 1
	}
	return len(ops) == 1 && ops[0].Code == Build && ops[0].Pop == len(p.Body)
}

// A BNF is a grammar of plain productions.
type BNF struct {
	*Grammar
	Symbols []*Symbol // the grammar's, then the helpers
	Prods   []*Prod
	ByRule  [][]ProdID // by symbol

	sets    func() *Sets
	last    func() []Set
	trimmed func() *BNF
}

// NewBNF returns the given productions, with g's terminals, starts and levels.
func NewBNF(g *Grammar, symbols []*Symbol, prods []*Prod) *BNF {
	b := &BNF{Grammar: g, Symbols: symbols, Prods: prods, ByRule: make([][]ProdID, len(symbols))}
	for i, p := range prods {
		b.ByRule[p.Rule] = append(b.ByRule[p.Rule], ProdID(i))
	}
	b.sets = sync.OnceValue(func() *Sets { return newSets(b) })
	b.last = sync.OnceValue(b.newLast)
	b.trimmed = sync.OnceValue(b.trim)
	return b
}

// Plain reports whether every production is plain.
func (b *BNF) Plain() bool {
	return !slices.ContainsFunc(b.Prods, func(p *Prod) bool { return !p.Plain() })
}

// FormatSyms prints a sequence of symbols.
func (b *BNF) FormatSyms(syms []Sym) string {
	if len(syms) == 0 {
		return "ε"
	}
	names := make([]string, len(syms))
	for i, s := range syms {
		names[i] = b.Symbols[s].String()
	}
	return strings.Join(names, " ")
}

// FormatProd prints a production.
func (b *BNF) FormatProd(p *Prod) string {
	return b.Symbols[p.Rule].Name + " → " + b.FormatSyms(p.Body)
}
