package conflict

import (
	"slices"

	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// An analysis holds what the searches on one table have in common. Its grammar
// has one more rule for each start S, called its root: S' → S $end.
type analysis struct {
	*cfg.BNF
	roots    cfg.Sym // the first
	sets     *cfg.Sets
	shortest cfg.Shortest
	uses     [][]lrgen.Item // by symbol, the items with the dot before it
	rank     []int          // by symbol; no rule ranks below a symbol that it can start with

	table *lrgen.Table      // nil unless the conflicts are an LR parser's
	entry []cfg.Sym         // by state, the symbol on the edges into it
	into  [][]lrgen.StateID // by state, where those edges come from
}

func analyze(b *cfg.BNF, table *lrgen.Table) *analysis {
	a := &analysis{BNF: augment(b), roots: cfg.Sym(len(b.Symbols)), table: table}
	a.sets, a.shortest = a.Sets(), a.Shortest()
	a.uses = make([][]lrgen.Item, len(a.Symbols))
	for id, p := range a.Prods {
		for dot, x := range p.Body {
			a.uses[x] = append(a.uses[x], lrgen.Item{Prod: cfg.ProdID(id), Dot: int32(dot)})
		}
	}
	a.rank = make([]int, len(a.Symbols))
	rank := 0
	graph.Components(a.LeftCorners(a.sets.Nullable), func(component []cfg.Sym) {
		rank++
		for _, x := range component {
			if !a.IsTerminal(x) {
				a.rank[x] = rank
			}
		}
	})
	if table != nil {
		a.reverseEdges()
		a.avoidContested()
	}
	return a
}

func augment(b *cfg.BNF) *cfg.BNF {
	symbols, prods := slices.Clip(b.Symbols), slices.Clip(b.Prods)
	for _, start := range b.Starts {
		root := &cfg.Symbol{ID: cfg.Sym(len(symbols)), Class: cfg.Helper}
		symbols = append(symbols, root)
		prods = append(prods, &cfg.Prod{Rule: root.ID, Body: []cfg.Sym{start, cfg.End}})
	}
	return cfg.NewBNF(b.Grammar, symbols, prods)
}

func (a *analysis) reverseEdges() {
	states := a.table.States
	a.entry, a.into = slices.Repeat([]cfg.Sym{cfg.NoSym}, len(states)), make([][]lrgen.StateID, len(states))
	for from := range states {
		for _, e := range states[from].Edges {
			a.entry[e.To] = e.Sym
			a.into[e.To] = append(a.into[e.To], lrgen.StateID(from))
		}
	}
}

// avoidContested breaks ties between shortest derivations against productions
// that the table does not always reduce by, since an example that uses one as
// filler may be ruled out by precedence.
func (a *analysis) avoidContested() {
	contested := make([]bool, len(a.Prods))
	for i := range a.table.States {
		for _, r := range a.table.States[i].Reductions {
			contested[r.Prod] = contested[r.Prod] || !slices.Equal(r.Taken, r.Lookahead)
		}
	}
	for id, p := range a.Prods {
		length, best := a.shortest.Length[p.Rule], &a.shortest.Prod[p.Rule]
		mayRecur := func(x cfg.Sym) bool { return !a.IsTerminal(x) && a.shortest.Length[x] >= length }
		if *best != cfg.NoProd && contested[*best] && !contested[id] &&
			a.shortest.Of(p.Body) == length && !slices.ContainsFunc(p.Body, mayRecur) {
			*best = cfg.ProdID(id)
		}
	}
}

func (a *analysis) isRoot(x cfg.Sym) bool { return x >= a.roots }

// next returns where the edge on x leads from a state.
func (a *analysis) next(from lrgen.StateID, x cfg.Sym) (lrgen.StateID, bool) {
	edges := a.table.States[from].Edges
	i, ok := slices.BinarySearchFunc(edges, x, func(e lrgen.Edge, x cfg.Sym) int { return int(e.Sym - x) })
	if !ok {
		return 0, false
	}
	return edges[i].To, true
}

// predicts reports whether a rule can begin in a state.
func (a *analysis) predicts(s lrgen.StateID, rule cfg.Sym) bool {
	if a.isRoot(rule) {
		return s == lrgen.StateID(rule-a.roots)
	}
	_, ok := a.next(s, rule)
	return ok
}

// plus adds two lengths of derivations.
func plus(m, n int) int {
	if m == cfg.Never || n == cfg.Never {
		return cfg.Never
	}
	return min(m+n, cfg.Far)
}
