package opprec

import (
	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// relations holds the precedence relations of an operator grammar.
type relations struct {
	bnf *cfg.BNF

	// ops is bnf after withPrefixes. Its terminals are the operators.
	ops     *cfg.BNF
	places  [][]place    // by operator: where it stands
	leading []cfg.Set    // by symbol of ops
	cells   [][]Relation // by operator, twice; the row of an unused one is nil
}

// A place is a terminal in the body of a production.
type place struct {
	prod  cfg.ProdID
	index int
}

// newRelations returns the textbook's table if that has no conflict. Otherwise it
// splits off prefix operators, and resolves what it can.
func newRelations(b *cfg.BNF) *relations {
	r := relate(b, withPrefixes(b, nil))
	conflicting := b.NewSet()
	r.eachConflict(func(left, right cfg.Sym) {
		conflicting.Add(left)
		conflicting.Add(right)
	})
	if !conflicting.Empty() {
		r = relate(b, splitPrefixes(b, conflicting))
		r.eachConflict(r.resolve)
	}
	return r
}

func relate(b, ops *cfg.BNF) *relations {
	r := &relations{bnf: b, ops: ops, places: make([][]place, ops.Terminals), leading: leading(ops), cells: make([][]Relation, ops.Terminals)}
	add := func(left cfg.Sym, relation Relation, rights cfg.Set) {
		if r.cells[left] == nil {
			r.cells[left] = make([]Relation, ops.Terminals)
		}
		for right := range rights.All() {
			r.cells[left][right] |= relation
		}
	}
	for _, start := range ops.Starts {
		add(cfg.End, Yields, r.leading[start])
	}
	for id, p := range ops.Prods {
		for i, x := range p.Body {
			if ops.IsTerminal(x) {
				at := place{cfg.ProdID(id), i}
				r.places[x] = append(r.places[x], at)
				for _, relation := range eachRelation {
					add(x, relation, r.related(at, relation))
				}
			}
		}
	}
	return r
}

// leading returns, by rule, the terminals that can come first in what it derives,
// with at most one rule before them.
func leading(b *cfg.BNF) []cfg.Set {
	sets := bitset.Rows[cfg.Sym](len(b.Symbols), b.Terminals)
	for _, p := range b.Prods {
		if b.IsTerminal(p.Body[0]) {
			sets[p.Rule].Add(p.Body[0])
		} else if len(p.Body) > 1 {
			sets[p.Rule].Add(p.Body[1])
		}
	}
	graph.Close(b.LeftCorners(b.Sets().Nullable), sets)
	return sets
}

// related returns the operators to which the one at a place has a relation. It
// takes precedence over FOLLOW of the rule that it is the last terminal of, which
// is the textbook's TRAILING seen from the other side.
func (r *relations) related(at place, relation Relation) cfg.Set {
	p := r.ops.Prods[at.prod]
	rest := p.Body[at.index+1:]
	if len(rest) > 0 && !r.ops.IsTerminal(rest[0]) {
		if relation == Yields {
			return r.leading[rest[0]]
		}
		rest = rest[1:]
	}
	switch {
	case relation == Equal && len(rest) > 0:
		return r.ops.Sets().First[rest[0]]
	case relation == Takes && len(rest) == 0:
		return r.ops.Sets().Follow[p.Rule]
	}
	return nil
}

// causes returns the productions that put a relation in a cell.
func (r *relations) causes(left, right cfg.Sym, relation Relation) (prods []cfg.ProdID) {
	for _, at := range r.places[left] {
		if r.related(at, relation).Has(right) {
			prods = append(prods, at.prod)
		}
	}
	return prods
}

// eachConflict visits the cells that hold more than one relation.
func (r *relations) eachConflict(visit func(left, right cfg.Sym)) {
	for left, row := range r.cells {
		for right, cell := range row {
			if cell&(cell-1) != 0 {
				visit(cfg.Sym(left), cfg.Sym(right))
			}
		}
	}
}

// resolve chooses between reducing and shifting, if every production that could end
// gives the same verdict.
func (r *relations) resolve(left, right cfg.Sym) {
	verdict, t := cfg.Undecided, r.terminal(right)
	for i, p := range r.causes(left, right, Takes) {
		v := r.bnf.Verdict(r.bnf.Prods[p].Prec, t)
		if v == cfg.Undecided && r.bnf.Greedy.Has(t) {
			v = cfg.Shift
		}
		if i > 0 && v != verdict {
			return
		}
		verdict = v
	}
	switch cell := &r.cells[left][right]; verdict {
	case cfg.Shift:
		*cell &^= Takes
	case cfg.Reduce:
		*cell = Takes
	case cfg.Reject:
		*cell = 0
	case cfg.Undecided:
	}
}

// terminal returns the terminal that an operator is spelled with.
func (r *relations) terminal(op cfg.Sym) cfg.Sym { return op % cfg.Sym(r.bnf.Terminals) }

// prefix returns the operator for t at the start of a body, were t split.
func (r *relations) prefix(t cfg.Sym) cfg.Sym { return t + cfg.Sym(r.bnf.Terminals) }
