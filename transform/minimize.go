package transform

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// minimize merges the contexts that have the same productions, and makes rules of
// those that starts reach. It returns the variants of each rule, the widest first,
// which keeps the rule's symbol.
func (c *contexts) minimize(starts []cfg.Sym) [][]cfg.Sym {
	c.prune()
	same := c.refine()
	for i, start := range starts {
		starts[i] = same[start]
	}
	used := reach(starts, func(x cfg.Sym) (uses []cfg.Sym) {
		c.prods[x] = canonical(c.prods[x], same)
		for _, p := range c.prods[x] {
			uses = append(uses, p.body...)
		}
		return uses
	})
	slices.SortStableFunc(used[len(starts):], func(x, y cfg.Sym) int { return cmp.Compare(len(c.prods[y]), len(c.prods[x])) })

	variants, symbols := make([][]cfg.Sym, len(c.rules)), map[cfg.Sym]cfg.Sym{}
	for _, x := range used {
		if symbols[x] = x; c.isRule(x) {
			rule := c.list[x].rule
			if symbols[x] = rule; variants[rule] != nil {
				symbols[x] = c.newRule(rule, variant)
			}
			variants[rule] = append(variants[rule], symbols[x])
		}
	}
	clear(c.rules)
	for _, x := range used {
		for _, p := range c.prods[x] {
			prod := *c.table.BNF.Prods[p.of]
			prod.Body, prod.Prec = renamed(p.body, func(y cfg.Sym) cfg.Sym { return symbols[y] }), 0
			c.rules[symbols[x]] = append(c.rules[symbols[x]], c.weave(&prod))
		}
	}
	return variants
}

func renamed(body []cfg.Sym, name func(cfg.Sym) cfg.Sym) []cfg.Sym {
	body = slices.Clone(body)
	for i, x := range body {
		body[i] = name(x)
	}
	return body
}

// prune drops the instances that derive nothing.
func (c *contexts) prune() {
	var prods []*cfg.Prod
	for x, rule := range c.prods {
		for _, p := range rule {
			prods = append(prods, &cfg.Prod{Rule: cfg.Sym(x), Body: p.body})
		}
	}
	productive := cfg.NewBNF(c.g, make([]*cfg.Symbol, len(c.prods)), prods).Productive()
	for x := range c.prods {
		c.prods[x] = slices.DeleteFunc(c.prods[x], func(p instance) bool {
			return slices.ContainsFunc(p.body, func(y cfg.Sym) bool { return !productive[y] })
		})
	}
}

// refine maps each context to the first that cannot be told from it, as Moore's
// algorithm does the states of an automaton.
func (c *contexts) refine() []cfg.Sym {
	same, first := make([]cfg.Sym, len(c.list)), map[cfg.Sym]cfg.Sym{}
	for x := range cfg.Sym(len(same)) {
		if same[x] = x; c.isRule(x) {
			first[c.list[x].rule] = cmp.Or(first[c.list[x].rule], x)
			same[x] = first[c.list[x].rule]
		}
	}
	for {
		finer, first := slices.Clone(same), map[string]cfg.Sym{}
		for x := cfg.Sym(c.g.Terminals); int(x) < len(same); x++ {
			var b strings.Builder
			b.WriteString(key(same[x : x+1]))
			for _, p := range canonical(c.prods[x], same) {
				b.WriteString(key([]cfg.ProdID{p.of}) + key(p.body))
			}
			c.spend(1 + b.Len()/32) // none of it is kept, so it counts for less
			first[b.String()] = cmp.Or(first[b.String()], x)
			finer[x] = first[b.String()]
		}
		if slices.Equal(finer, same) {
			return same
		}
		same = finer
	}
}

// canonical returns the distinct instances that prods become under same.
func canonical(prods []instance, same []cfg.Sym) []instance {
	prods = slices.Clone(prods)
	for i, p := range prods {
		prods[i].body = renamed(p.body, func(x cfg.Sym) cfg.Sym { return same[x] })
	}
	compare := func(p, q instance) int { return cmp.Or(cmp.Compare(p.of, q.of), slices.Compare(p.body, q.body)) }
	slices.SortFunc(prods, compare)
	return slices.CompactFunc(prods, func(p, q instance) bool { return compare(p, q) == 0 })
}

// share lets each variant refer to the widest one whose productions it has all
// of, which gives the textbook's chain E → E "+" T | T.
func (w *rewriter) share(variants [][]cfg.Sym) {
	for _, family := range variants {
		for i, x := range family {
			index := map[string]int{}
			for k, p := range w.rules[x] {
				index[key(p.items)] = k
			}
			foreign := func(p production) bool {
				w.spend(1)
				k, ok := index[key(p.items)]
				return !ok || !p.equal(w.rules[x][k])
			}
			for _, y := range family[i+1:] {
				if len(w.rules[y]) < len(w.rules[x]) && !slices.ContainsFunc(w.rules[y], foreign) {
					own := slices.Clone(w.rules[x])
					for _, p := range w.rules[y] {
						own[index[key(p.items)]].from = nil
					}
					own = slices.DeleteFunc(own, func(p production) bool { return p.from == nil })
					w.rules[x] = append(own, w.join(w.rules[y][0], only(y)))
					break
				}
			}
		}
	}
}
