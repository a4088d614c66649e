package forest

import (
	"slices"

	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A DotID indexes [Grammar.Dots]. Adding one moves the dot over a symbol.
type DotID int32

// A Dot is a place in a production.
type Dot struct {
	Prod   cfg.ProdID
	Rule   cfg.Sym
	Next   cfg.Sym // NoSym at the end
	Passed int32   // how many symbols stand before it

	preferred bool // at the end of a production that Prefer favours
}

// A Grammar is a grammar laid out for its forests. It is immutable.
type Grammar struct {
	*cfg.BNF
	Dots  []Dot
	Begin []DotID // by production

	nullable []bool
	cyclic   []bool       // by symbol: it can derive itself alone
	loops    []bool       // by symbol: see isLoop
	simplest []cfg.ProdID // by symbol: the start of a shortest derivation
	climbing
}

// NewGrammar lays out b.
func NewGrammar(b *cfg.BNF) *Grammar {
	g := &Grammar{BNF: b, nullable: b.Sets().Nullable, cyclic: make([]bool, len(b.Symbols)), simplest: b.Shortest().Prod}
	for _, x := range slices.Concat(graph.Cyclic(b.Units(g.nullable))...) {
		g.cyclic[x] = true
	}
	g.climbing = newClimbing(b)
	g.loops = make([]bool, len(b.Symbols))
	for id, p := range b.Prods {
		if e := b.Symbols[p.Rule].Operator; e != nil && e.Op.IsLoop() {
			g.loops[p.Rule] = true
		}
		g.Begin = append(g.Begin, DotID(len(g.Dots)))
		for i, x := range append(slices.Clip(p.Body), cfg.NoSym) {
			g.Dots = append(g.Dots, Dot{Prod: cfg.ProdID(id), Rule: p.Rule, Next: x, Passed: int32(i)})
		}
		// To prefer the way round a cycle would leave no way out of it.
		g.Dots[len(g.Dots)-1].preferred = p.Alt.Written().Prefer && b.Symbols[p.Rule].Class != cfg.Helper && !g.mayCycle(p)
	}
	return g
}

// solid counts the symbols that cannot match nothing.
func (g *Grammar) solid(body []cfg.Sym) (n int) {
	for _, x := range body {
		if !g.nullable[x] {
			n++
		}
	}
	return n
}

// mayCycle reports whether p could be a step by which its rule derives itself alone.
func (g *Grammar) mayCycle(p *cfg.Prod) bool {
	if !g.cyclic[p.Rule] {
		return false
	}
	solid := g.solid(p.Body)
	return slices.ContainsFunc(p.Body, func(x cfg.Sym) bool { return g.cyclic[x] && (solid == 0 || solid == 1 && !g.nullable[x]) })
}

// isLoop reports whether rule is the helper of a loop.
func (g *Grammar) isLoop(rule cfg.Sym) bool { return g.loops[rule] }

// continues reports whether p adds a round to those that its first symbol matches.
func (g *Grammar) continues(p *cfg.Prod) bool {
	return len(p.Body) > 0 && p.Body[0] == p.Rule && g.isLoop(p.Rule)
}
