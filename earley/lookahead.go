package earley

import "github.com/gram/gram/internal/grammar/cfg"

// lookahead is what the chart needs to know of how symbols begin.
type lookahead struct {
	first    []cfg.Set
	nullable []bool
	last     []int32 // by production: the symbol after which the body can only be empty
}

func newLookahead(b *cfg.BNF) *lookahead {
	l := &lookahead{first: b.Sets().First, nullable: b.Sets().Nullable}
	for _, p := range b.Prods {
		last := len(p.Body) - 1
		for last > 0 && l.first[p.Body[last]].Empty() {
			last--
		}
		l.last = append(l.last, int32(last))
	}
	return l
}

// reach returns how many of the first symbols of body it takes to include all
// those that could match t as the first token.
func (l *lookahead) reach(body []cfg.Sym, t cfg.Sym) (n int) {
	for i, x := range body {
		if l.first[x].Has(t) {
			n = i + 1
		}
		if !l.nullable[x] {
			break
		}
	}
	return n
}
