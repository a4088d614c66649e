package earley

import (
	"slices"

	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A dotID indexes [rules.dots]. Adding one moves the dot over a symbol.
type dotID int32

// A dot is a place in a production.
type dot struct {
	prod cfg.ProdID
	rule cfg.Sym
	next cfg.Sym // NoSym at the end
	last bool    // what comes after next can only be empty
}

// rules is a grammar laid out for the chart.
type rules struct {
	*cfg.BNF
	dots     []dot
	begin    []dotID // by production
	first    []cfg.Set
	nullable []bool
	cyclic   []bool       // by symbol: it can derive itself alone
	simplest []cfg.ProdID // by symbol: the start of a shortest derivation
}

func newRules(b *cfg.BNF) *rules {
	r := &rules{BNF: b, first: b.Sets().First, nullable: b.Sets().Nullable, simplest: b.Shortest().Prod}
	for id, p := range b.Prods {
		solid := len(p.Body) - 1
		for solid > 0 && r.first[p.Body[solid]].Empty() {
			solid--
		}
		r.begin = append(r.begin, dotID(len(r.dots)))
		for i, x := range append(slices.Clip(p.Body), cfg.NoSym) {
			r.dots = append(r.dots, dot{cfg.ProdID(id), p.Rule, x, i >= solid})
		}
	}
	r.cyclic = make([]bool, len(b.Symbols))
	for _, x := range slices.Concat(graph.Cyclic(b.Units(r.nullable))...) {
		r.cyclic[x] = true
	}
	return r
}

// passed returns how many symbols stand before d.
func (r *rules) passed(d dotID) int { return int(d - r.begin[r.dots[d].prod]) }

// reach returns how many of the first symbols of body it takes to include all
// those that could match t as the first token.
func (r *rules) reach(body []cfg.Sym, t cfg.Sym) (n int) {
	for i, x := range body {
		if r.first[x].Has(t) {
			n = i + 1
		}
		if !r.nullable[x] {
			break
		}
	}
	return n
}
