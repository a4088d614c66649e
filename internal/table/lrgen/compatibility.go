package lrgen

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A comparer makes IELR's test of whether states are compatible. It
// compares outcomes by the very function that later fills the table.
//
// IELR rests on that function being merge-stable: if two sets of reductions give
// a cell the same action, so does their union.
type comparer struct {
	b          *cfg.BNF
	resolution Resolution
	x, y       []cfg.ProdID
}

// overrules reports whether Greedy or NonAssoc could overrule two of c's
// reductions at once.
func (m *comparer) overrules(c Cell) bool {
	if !c.Shift || len(c.Reductions) < 2 {
		return false
	}
	nonAssoc := func(p cfg.ProdID) bool { return m.b.Verdict(m.b.Prods[p].Prec, c.Terminal) == cfg.Reject }
	return m.b.Greedy.Has(c.Terminal) || len(c.Reductions) > 2 && slices.ContainsFunc(c.Reductions, nonAssoc)
}

// same reports whether in has one outcome with the reductions x and with y.
func (m *comparer) same(in *inadequacy, x, y []cfg.ProdID) bool {
	if equal := slices.Equal(x, y); equal || in.exact {
		return equal
	}
	r := &m.resolution
	r.Resolve(m.b, in.Terminal, in.Shift, x)
	shifts, reduces := r.Shifts, r.Reduces
	r.Resolve(m.b, in.Terminal, in.Shift, y)
	return r.Shifts == shifts && r.Reduces == reduces
}

// stable reports whether the outcome of a is the same whatever the lookaheads.
// By merge-stability it is enough to try each contribution alone.
func (m *comparer) stable(a annotation) bool {
	m.x = a.appendOnly(m.x[:0], cfg.NoProd)
	for _, c := range a.contributions {
		if m.y = a.appendOnly(m.y[:0], c.prod); !m.same(a.inadequacy, m.x, m.y) {
			return false
		}
	}
	return true
}

// compatible reports whether two lookaheads for the kernel of a's state can be
// merged. If one leaves the cell empty, the merged state may reduce there, but
// never goes on to shift the terminal, so it finds the same error.
func (m *comparer) compatible(a annotation, x, y []cfg.Set) bool {
	m.x, m.y = a.appendMade(m.x[:0], x), a.appendMade(m.y[:0], y)
	return !a.Shift && (len(m.x) == 0 || len(m.y) == 0) || m.same(a.inadequacy, m.x, m.y)
}

// observe notes the reductions that some way brings to in.
func (m *comparer) observe(in *inadequacy, prods []cfg.ProdID) {
	switch {
	case in.varies || !in.Shift && len(prods) == 0:
	case !in.observed:
		in.observed, in.sample = true, slices.Clone(prods)
	default:
		in.varies = !m.same(in, in.sample, prods)
	}
}

// appendOnly appends the reductions that are always contributed, and p.
func (a annotation) appendOnly(prods []cfg.ProdID, p cfg.ProdID) []cfg.ProdID {
	for _, c := range a.contributions {
		if len(c.kernel) == 0 || c.prod == p {
			prods = append(prods, c.prod)
		}
	}
	return prods
}

// appendMade appends the reductions that a kernel's lookaheads contribute.
func (a annotation) appendMade(prods []cfg.ProdID, lookaheads []cfg.Set) []cfg.ProdID {
	for _, c := range a.contributions {
		if len(c.kernel) == 0 || slices.ContainsFunc(c.kernel, func(k slot) bool { return lookaheads[k].Has(a.Terminal) }) {
			prods = append(prods, c.prod)
		}
	}
	return prods
}
