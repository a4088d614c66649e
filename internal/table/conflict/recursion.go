package conflict

import (
	"slices"

	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Recursion finds the ways in which rules lead back to themselves without
// reading anything. It is not safe for concurrent use.
type Recursion struct {
	b         *cfg.BNF
	leads     func(*cfg.Prod) []cfg.Sym // where a production leads
	component []int                     // by symbol, from 1; 0 if on no cycle
	into      [][]arc                   // by symbol, the arcs within its component
	large     map[int][]cfg.ProdID      // by component of more than maxExact rules, a cycle once one is found

	home   cfg.Sym // the rule that toward was made for
	toward map[cfg.Sym]hop
}

// maxExact is the most rules that can lead to one another and each be given a
// cycle of its own. Those cycles take quadratic time and space.
const maxExact = 256

// An arc says that a production leads to a symbol.
type arc struct {
	prod cfg.ProdID
	to   cfg.Sym
}

// A hop is the first arc of a shortest way to some rule.
type hop struct {
	arc
	distance int
}

// NewRecursion returns the finder of b's left recursion.
func NewRecursion(b *cfg.BNF) *Recursion {
	nullable := b.Nullable()
	return newRecursion(b, graph.Cyclic(b.LeftCorners(nullable)), func(p *cfg.Prod) []cfg.Sym {
		if i := firstSolid(p.Body, nullable); i >= 0 {
			return p.Body[:i+1]
		}
		return p.Body
	})
}

// Cycles returns a conflict for each group of rules that derive one another.
func Cycles(b *cfg.BNF) []Conflict {
	nullable := b.Nullable()
	components := graph.Cyclic(b.Units(nullable))
	if len(components) == 0 {
		return nil
	}
	r := newRecursion(b, components, func(p *cfg.Prod) []cfg.Sym {
		switch i := firstSolid(p.Body, nullable); {
		case i < 0:
			return p.Body
		case firstSolid(p.Body[i+1:], nullable) < 0:
			return p.Body[i : i+1]
		}
		return nil
	})
	cycles := make([]Conflict, len(components))
	for i, component := range components {
		var path []cfg.ProdID
		for _, p := range b.ByRule[component[0]] {
			if way := r.Path(p); way != nil && (path == nil || len(way) < len(path)) {
				path = way
			}
		}
		cycles[i] = Conflict{Kind: Cycle, BNF: b, Prods: path, Path: path}
	}
	return cycles
}

// firstSolid returns the index of the first symbol that cannot be empty, or -1.
func firstSolid(body []cfg.Sym, nullable []bool) int {
	return slices.IndexFunc(body, func(x cfg.Sym) bool { return !nullable[x] })
}

func newRecursion(b *cfg.BNF, components [][]cfg.Sym, leads func(*cfg.Prod) []cfg.Sym) *Recursion {
	n := len(b.Symbols)
	r := &Recursion{b: b, leads: leads, component: make([]int, n), into: make([][]arc, n), home: cfg.NoSym}
	r.large = map[int][]cfg.ProdID{}
	for i, component := range components {
		if len(component) > maxExact {
			r.large[i+1] = nil
		}
		for _, x := range component {
			r.component[x] = i + 1
		}
	}
	for id, p := range b.Prods {
		for _, x := range leads(p) {
			if r.together(p.Rule, x) {
				r.into[x] = append(r.into[x], arc{cfg.ProdID(id), x})
			}
		}
	}
	return r
}

func (r *Recursion) together(x, y cfg.Sym) bool {
	return r.component[x] != 0 && r.component[x] == r.component[y]
}

// Path returns the productions of a shortest cycle that starts with p, or nil if
// there is none. Among more than maxExact rules that lead to one another, one
// cycle stands for all, so the result must not be changed.
func (r *Recursion) Path(p cfg.ProdID) []cfg.ProdID {
	prod := r.b.Prods[p]
	if !slices.ContainsFunc(r.leads(prod), func(x cfg.Sym) bool { return r.together(prod.Rule, x) }) {
		return nil
	}
	path, isLarge := r.large[r.component[prod.Rule]]
	if path == nil {
		path = r.shortest(p)
	}
	if isLarge {
		r.large[r.component[prod.Rule]] = path
	}
	return path
}

// shortest returns a shortest cycle that starts with p, which is on some cycle.
func (r *Recursion) shortest(p cfg.ProdID) []cfg.ProdID {
	prod, next := r.b.Prods[p], cfg.NoSym
	r.aim(prod.Rule)
	for _, x := range r.leads(prod) {
		if r.together(prod.Rule, x) && (next == cfg.NoSym || r.toward[x].distance < r.toward[next].distance) {
			next = x
		}
	}
	path := []cfg.ProdID{p}
	for ; next != prod.Rule; next = r.toward[next].to {
		path = append(path, r.toward[next].prod)
	}
	return path
}

// aim finds the shortest ways to home, breadth first and backwards.
func (r *Recursion) aim(home cfg.Sym) {
	if r.home == home {
		return
	}
	r.home, r.toward = home, map[cfg.Sym]hop{home: {}}
	for queue := []cfg.Sym{home}; len(queue) > 0; queue = queue[1:] {
		for _, a := range r.into[queue[0]] {
			from := r.b.Prods[a.prod].Rule
			if _, seen := r.toward[from]; !seen {
				r.toward[from] = hop{a, r.toward[a.to].distance + 1}
				queue = append(queue, from)
			}
		}
	}
}
