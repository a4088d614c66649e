package transform

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
)

// RemoveEmpty removes the empty productions, those of Opt and Many too. A start
// rule that matches the empty input keeps one, and then stands in no body.
func RemoveEmpty(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return apply(g, opts, func(w *rewriter) (keepsGreedy bool) {
		w.removeEmpty()
		return false
	})
}

func (w *rewriter) removeEmpty() {
	w.shorten()
	e := w.empties()
	for x := range w.end() {
		w.replace(x, func(p production) []production {
			return slices.DeleteFunc(e.omissions(p), func(q production) bool {
				lead, _ := q.items.lead()
				return lead == cfg.NoSym || q.items.unit() == x && p.items.unit() != x
			})
		})
		w.rules[x] = distinct(w.rules[x])
	}
	w.trim()
	for _, start := range w.g.Starts {
		if e.nullable(start) {
			w.isolate(start)
			w.rules[start] = append(slices.Clip(w.rules[start]), e.nothing(start))
		}
	}
}

// shorten cuts bodies so that none has more than a few nullable symbols, since
// each of those doubles the productions.
func (w *rewriter) shorten() {
	const most = 4
	nullable := w.bnf().Nullable()
	for x := range w.end() {
		w.replace(x, func(p production) []production {
			var optional []int
			for i, it := range p.items {
				if it.isSymbol() && nullable[it] {
					optional = append(optional, i)
				}
			}
			if len(optional) <= most {
				return []production{p}
			}
			var rest sequence
			end := len(p.items)
			for _, i := range slices.Backward(optional[1:]) {
				rest, end = only(w.newRule(x, part, w.join(p, p.items[i:end], rest))), i
			}
			return []production{w.join(p, p.items[:end], rest)}
		})
	}
}

// isolate takes start out of all bodies, by putting a copy in its place.
func (w *rewriter) isolate(start cfg.Sym) {
	uses := func(p production) bool { return slices.Contains(p.items, item(start)) }
	if !slices.ContainsFunc(w.rules, func(rule []production) bool { return slices.ContainsFunc(rule, uses) }) {
		return
	}
	twin := w.newRule(start, variant, w.rules[start]...)
	for x := range w.end() {
		w.replace(x, func(p production) []production {
			p = w.join(p, p.items)
			for i, it := range p.items {
				if it.sym() == start {
					p.items[i] = item(twin)
				}
			}
			return []production{p}
		})
	}
	w.rules[start] = []production{w.join(w.rules[twin][0], only(twin))}
}

// empties knows how rules derive the empty string. Rules that are made later
// count as not nullable.
type empties struct {
	w      *rewriter
	rules  [][]production
	way    map[cfg.Sym]production // the first step of a nullable rule's empty derivation
	flat   map[cfg.Sym]production
	solids map[cfg.Sym]cfg.Sym
}

func (w *rewriter) empties() *empties {
	e := &empties{w, slices.Clone(w.rules), map[cfg.Sym]production{}, map[cfg.Sym]production{}, map[cfg.Sym]cfg.Sym{}}
	b := w.bnf()
	shortest := b.Shortest()
	for x, n := range shortest.Length {
		if n == 0 {
			e.way[cfg.Sym(x)] = w.rules[x][shortest.Prod[x]-b.ByRule[x][0]]
		}
	}
	return e
}

func (e *empties) nullable(x cfg.Sym) bool {
	_, ok := e.way[x]
	return ok
}

// nothing returns an empty production that builds what x does when it is empty.
func (e *empties) nothing(x cfg.Sym) production {
	if _, ok := e.flat[x]; !ok {
		var parts []sequence
		for _, it := range e.way[x].items {
			if it.isOp() {
				parts = append(parts, sequence{it})
			} else {
				parts = append(parts, e.nothing(it.sym()).items)
			}
		}
		e.flat[x] = e.w.join(e.way[x], parts...)
	}
	return e.flat[x]
}

// omissions returns p with each subset of its nullable symbols left out.
func (e *empties) omissions(p production) []production {
	all := []production{p}
	for i, it := range slices.Backward(p.items) {
		if e.nullable(it.sym()) {
			for _, q := range all {
				all = append(all, e.w.splice(q, i, e.nothing(it.sym()).items...))
			}
		}
	}
	return all
}

// solid returns a rule for all that x derives except the empty string.
func (e *empties) solid(x cfg.Sym) cfg.Sym {
	if _, ok := e.solids[x]; !ok {
		e.solids[x] = e.w.newRule(x, variant)
		prods := e.solidProductions(x)
		e.w.rules[e.solids[x]] = prods
	}
	return e.solids[x]
}

// solidProductions is like solid. Each production starts with a symbol that is
// not nullable.
func (e *empties) solidProductions(x cfg.Sym) []production {
	var prods []production
	for _, p := range e.rules[x] {
		cases, _ := e.split(p, 0)
		prods = append(prods, cases...)
	}
	return prods
}

// split returns a case of p for each symbol, from index i on, that can be the
// first to match anything, and the case in which none does, if there is one.
func (e *empties) split(p production, i int) (solid, empty []production) {
	for ; i < len(p.items); i++ {
		if p.items[i].isOp() {
			continue
		}
		x := p.items[i].sym()
		if !e.nullable(x) {
			return append(solid, p), nil
		}
		solid = append(solid, e.w.splice(p, i, item(e.solid(x))))
		p = e.w.splice(p, i, e.nothing(x).items...)
		i--
	}
	return solid, []production{p}
}

// expose rewrites rules so that no nullable symbol hides what they start with.
func (e *empties) expose(rules []cfg.Sym) {
	for _, x := range rules {
		var prods []production
		if e.nullable(x) {
			prods = []production{e.w.join(e.rules[x][0], only(e.solid(x))), e.nothing(x)}
		} else {
			prods = e.solidProductions(x)
		}
		e.w.rules[x] = prods
	}
}
