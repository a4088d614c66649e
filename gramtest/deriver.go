package gramtest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

const maxLength = 1_000_000

// A deriver makes random leftmost derivations. Each symbol is given some spare
// tokens beyond the fewest that it needs. It spends some on its choice of
// production and deals the rest out to its children, so every derivation ends, and
// none leans to one side.
type deriver struct {
	bnf      *cfg.BNF
	start    cfg.Sym
	rand     *rand.Rand
	shortest cfg.Shortest
	grows    []bool  // by symbol: it leads to recursion, so it can use spare tokens
	via      []place // by symbol: where it first stands, going down from start
}

// A place is a symbol in the body of a production.
type place struct {
	prod  cfg.ProdID
	index int
}

func newDeriver(b *cfg.BNF, start cfg.Sym, r *rand.Rand) (*deriver, error) {
	b = cfg.NewBNF(b.Grammar, b.Symbols, slices.DeleteFunc(slices.Clone(b.Prods), reportsError)).Trimmed()
	d := &deriver{bnf: b, start: start, rand: r, shortest: b.Shortest(), grows: make([]bool, len(b.Symbols))}
	if d.shortest.Length[start] == cfg.Never {
		return nil, fmt.Errorf("gramtest: every sentence of %s has gram.Error or a known mistake in it", b.Symbols[start])
	}
	below := make([][]cfg.Sym, len(b.Symbols))
	for _, p := range b.Prods {
		below[p.Rule] = append(below[p.Rule], p.Body...)
	}
	graph.Components(below, func(c []cfg.Sym) {
		grows := len(c) > 1 || slices.Contains(below[c[0]], c[0]) || d.anyGrows(below[c[0]])
		for _, x := range c {
			d.grows[x] = grows
		}
	})
	d.findWays()
	return d, nil
}

func reportsError(p *cfg.Prod) bool {
	return slices.Contains(p.Body, cfg.Error) || p.Alt.Written().Mistake != ""
}

func (d *deriver) anyGrows(body []cfg.Sym) bool {
	return slices.ContainsFunc(body, func(x cfg.Sym) bool { return d.grows[x] })
}

func (d *deriver) findWays() {
	d.via = slices.Repeat([]place{{prod: cfg.NoProd}}, len(d.bnf.Symbols))
	for queue := []cfg.Sym{d.start}; len(queue) > 0; queue = queue[1:] {
		for _, p := range d.bnf.ByRule[queue[0]] {
			for i, x := range d.bnf.Prods[p].Body {
				if !d.reaches(x) {
					d.via[x], queue = place{p, i}, append(queue, x)
				}
			}
		}
	}
}

func (d *deriver) reaches(x cfg.Sym) bool { return x == d.start || d.via[x].prod != cfg.NoProd }

// pathTo returns the way from the start rule down to p.
func (d *deriver) pathTo(p cfg.ProdID) []place {
	path := []place{{p, -1}}
	for x := d.bnf.Prods[p].Rule; x != d.start; x = d.bnf.Prods[d.via[x].prod].Rule {
		path = append(path, d.via[x])
	}
	slices.Reverse(path)
	return path
}

// cost returns how many tokens p needs beyond the fewest of its rule.
func (d *deriver) cost(p cfg.ProdID) int {
	return d.shortest.Of(d.bnf.Prods[p].Body) - d.shortest.Length[d.bnf.Prods[p].Rule]
}

// A goal is a symbol to expand, along a path if it has one.
type goal struct {
	symbol cfg.Sym
	spare  int
	path   []place
}

// derive returns a sentence of up to length tokens, if the path allows one, and the
// productions applied. It favours those not covered, unless that is nil.
func (d *deriver) derive(length int, path []place, covered []bool) (terminals []cfg.Sym, used []cfg.ProdID, err error) {
	least := d.shortest.Length[d.start]
	for _, step := range path {
		least = min(least+d.cost(step.prod), cfg.Far)
	}
	if least > maxLength {
		return nil, nil, limit.Exceeded(maxLength, "tokens in the shortest sentence", "give the rules shorter alternatives")
	}
	// Cycles and empty rules spend no tokens, so choices are counted too.
	choices, unspent := 32*(length+8), 0
	for goals := []goal{{d.start, max(length-least, 0), path}}; len(goals) > 0; {
		g := goals[len(goals)-1]
		goals, unspent = goals[:len(goals)-1], unspent+g.spare
		p := d.shortest.Prod[g.symbol]
		switch {
		case d.bnf.IsTerminal(g.symbol):
			terminals = append(terminals, g.symbol)
			continue
		case len(g.path) > 0:
			p = g.path[0].prod
		case choices > 0:
			p = d.choose(g.symbol, unspent, covered)
			choices, unspent = choices-1, unspent-d.cost(p)
		case d.shortest.Length[g.symbol] == 0:
			continue // its tree may be huge, and adds nothing
		}
		used = append(used, p)
		goals, unspent = d.push(goals, d.bnf.Prods[p].Body, unspent, g.path)
	}
	return terminals, used, nil
}

// choose draws a production of rule that spare tokens will pay for. The more there
// are, the likelier is one that can use them.
func (d *deriver) choose(rule cfg.Sym, spare int, covered []bool) cfg.ProdID {
	chosen, total := cfg.NoProd, int64(0)
	for _, p := range d.bnf.ByRule[rule] {
		if d.cost(p) > spare {
			continue
		}
		weight := int64(1)
		if d.anyGrows(d.bnf.Prods[p].Body) {
			weight += int64(spare / 2)
		}
		if covered != nil && !covered[p] {
			weight += 2 * int64(spare+1)
		}
		if total += weight; d.rand.Int64N(total) < weight {
			chosen = p
		}
	}
	return chosen
}

// push adds the goals for a body, and returns the spare tokens that none was dealt.
func (d *deriver) push(goals []goal, body []cfg.Sym, spare int, path []place) ([]goal, int) {
	growing := 0
	for _, x := range body {
		if d.grows[x] {
			growing++
		}
	}
	for i, x := range slices.Backward(body) {
		g := goal{symbol: x}
		if len(path) > 0 && path[0].index == i {
			g.path = path[1:]
		}
		if d.grows[x] {
			if g.spare = spare; growing > 1 {
				g.spare = d.rand.IntN(2*spare/growing + 1)
			}
			spare, growing = spare-g.spare, growing-1
		}
		goals = append(goals, g)
	}
	return goals, spare
}
