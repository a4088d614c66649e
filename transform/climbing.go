package transform

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// Precedence climbing (Richards, 1979; Pratt, 1973) as a grammar. With a prefix
// operator below an infix one, the rules that ExpandPrecedence makes may have no
// LL(1) form, since how far an operand reaches is not known where it starts. So
// each operand takes all that it can instead:
//
//	E    → Atom Tail(none)
//	Atom → number | "not" Atom Tail(not)
//	Tail(p) → "+" Atom Tail(+) Tail(p) | … | ε
//
// Tail(p) has the operators that do not end a production of level p. Its empty
// production keeps that level, which makes LL and LR go on where they could also
// end, and refuse an operator that is non-associative; see [cfg.BNF.Choices].

// An operandRule is a rule with infix or postfix operators.
type operandRule struct {
	*rewriter
	sets     *cfg.Sets
	rule     cfg.Sym
	family   ruleSet      // the rule, and those of its alternatives that are rules with operators
	atoms    []production // that do not start with the rule, prefix operators among them
	infixes  []production // that do, postfix operators among them
	optional []optionalOperand

	atom     cfg.Sym
	operands map[cfg.LevelID]cfg.Sym
	levels   map[string]cfg.LevelID // of the productions that end in an operand, by body
}

// climb returns the grammar of r with its operators rewritten for precedence
// climbing, or nil if that would not mean all that the levels do.
func (s settings) climb(r resolutions) *cfg.Grammar {
	w := s.rewrite(bottomUp(r.g, r.table.Unrolled))
	rules, greedy, ok := w.operandRules(r)
	if !ok || slices.ContainsFunc(r.table.Conflicts, func(c lrgen.Cell) bool { return c.Shift && greedy.Has(c.Terminal) }) {
		return nil // Greedy must not hide a conflict
	}
	for x := range w.end() { // only the tails are to have levels
		w.replace(x, func(p production) []production { return []production{{items: p.items, from: p.from}} })
	}
	for _, o := range rules {
		o.rewrite()
	}
	recursive := setOf(slices.Concat(leftRecursive(w.bnf())...))
	if slices.ContainsFunc(rules, func(o *operandRule) bool { return recursive[o.rule] }) {
		return nil // some atom starts with an operand of any level
	}
	g := withGreedy(w.result(), func(set cfg.Set) { set.Union(greedy) })
	if len(rules) == 0 {
		return withoutLevels(g)
	}
	return g
}

// operandRules accounts for each resolution of precedence, by a rule to climb or, where a shift
// wins as it does for a dangling else, by a terminal to make Greedy.
func (w *rewriter) operandRules(r resolutions) (rules []*operandRule, greedy cfg.Set, ok bool) {
	operands, sets := map[cfg.Sym]*operandRule{}, w.bnf().Sets()
	ruleOf := func(x cfg.Sym) *operandRule {
		if _, ok := operands[x]; !ok && w.isRule(x) {
			operands[x] = w.operandRule(x, sets)
		}
		return operands[x]
	}
	greedy = r.g.NewSet()
	for _, x := range r.list {
		if x.greedy {
			continue
		}
		var o *operandRule
		if n := len(x.prod.Body); n > 0 {
			o = ruleOf(x.prod.Body[n-1])
		}
		own, foreign := o.covers(r, x)
		if next := ruleOf(r.operandAfter(x)); next.coversOptional(r, x) {
			o, own, foreign = next, true, false
		}
		switch {
		case own && !foreign:
			if !slices.Contains(rules, o) {
				rules = append(rules, o)
			}
		case !own && x.shifts:
			greedy.Add(x.terminal)
		default:
			return nil, nil, false
		}
	}
	return rules, greedy, true
}

// operandRule sorts the productions of x, or returns nil if it has no operators
// that can be climbed.
func (w *rewriter) operandRule(x cfg.Sym, sets *cfg.Sets) *operandRule {
	o := &operandRule{
		rewriter: w, sets: sets, rule: x, family: ruleSet{},
		operands: map[cfg.LevelID]cfg.Sym{}, levels: map[string]cfg.LevelID{},
	}
	for _, p := range o.gather(x) {
		if last, _ := p.items.last(); last == x {
			o.levels[key(p.items.body())] = p.prec
		}
		if lead, i := p.items.lead(); lead != x {
			o.atoms = append(o.atoms, p)
		} else if i > 0 || !o.addInfix(p, 0) {
			return nil
		}
	}
	if sets.Nullable[x] || len(o.infixes) == 0 {
		return nil
	}
	return o
}

// gather returns the productions of x, in which those of any rule that stands
// alone and has operators take its place, as in E → Sum and Sum → E "+" E.
func (o *operandRule) gather(x cfg.Sym) (prods []production) {
	for _, p := range o.rules[x] {
		o.spend(1)
		lead, i := p.items.lead()
		last, _ := p.items.last()
		var inner []production
		if o.isRule(p.items.unit()) {
			inner = o.gather(lead)
		}
		if inner != nil && o.family[lead] {
			for k, q := range o.unfold(p, i, inner) {
				q.from, q.prec = inner[k].from, inner[k].prec
				prods = append(prods, q)
			}
		} else {
			prods = append(prods, p)
		}
		o.family[x] = o.family[x] || o.family[lead] && inner != nil || lead == o.rule || last == o.rule
	}
	return prods
}

// operator returns the terminals that can come after the first symbol of p.
func (o *operandRule) operator(p production) []cfg.Sym {
	set := o.g.NewSet()
	o.sets.AddFirst(set, p.items[1:].body())
	return slices.Collect(set.All())
}

// addInfix adds p, in as many cases as it takes for each to have operators of one
// level. It reports false if that takes more than a few substitutions.
func (o *operandRule) addInfix(p production, depth int) bool {
	const deepest = 4
	terminals := o.operator(p)
	if !slices.ContainsFunc(terminals, func(t cfg.Sym) bool { return o.g.LevelOf[t] != o.g.LevelOf[terminals[0]] }) {
		o.infixes = append(o.infixes, p)
		return true
	}
	second, i := p.items[1:].lead()
	if second == o.rule || depth == deepest {
		return false
	}
	for _, q := range o.unfold(p, i+1, o.rules[second]) {
		if q.prec = p.prec; !o.addInfix(q, depth+1) {
			return false
		}
		if last, _ := q.items.last(); last == o.rule && o.levels[key(q.items.body())] == 0 {
			o.levels[key(q.items.body())] = q.prec
		}
	}
	return true
}

// covers reports whether x is a resolution between an operand of o and one of its own
// operators, and whether it bears on any other production as well. o may be nil.
func (o *operandRule) covers(r resolutions, x resolution) (own, foreign bool) {
	if o == nil || !o.family[x.prod.Rule] {
		return false, true
	}
	for _, it := range r.table.States[x.state].Kernel {
		if it.Prod == cfg.NoProd {
			return false, true
		}
		p, next := r.table.BNF.Prods[it.Prod], o.g.NewSet()
		o.sets.AddFirst(next, p.Body[it.Dot:])
		switch {
		case o.family[p.Rule] && it.Dot == 1:
			own = own || next.Has(x.terminal)
		case next.Has(x.terminal):
			foreign = true
		case !x.shifts && (!o.family[p.Rule] || int(it.Dot) != len(x.prod.Body)):
			foreign = true // it loses the shift too, and has no operand to say so
		}
	}
	return own, foreign
}

func (o *operandRule) rewrite() {
	o.atom = o.newRule(o.rule, variant)
	for i := range o.optional {
		o.mergeForms(&o.optional[i])
	}
	o.operand(0)
	var atoms []production
	for _, p := range o.atoms {
		atoms = append(atoms, o.withOperands(p))
	}
	o.rules[o.atom] = atoms
	for _, opt := range o.optional {
		o.defineRest(opt)
	}
}

// operand returns the rule for the last operand of a production of level prec.
func (o *operandRule) operand(prec cfg.LevelID) cfg.Sym {
	if x, ok := o.operands[prec]; ok {
		return x
	}
	infixes := slices.DeleteFunc(slices.Clone(o.infixes), func(p production) bool {
		return o.g.Verdict(prec, o.operator(p)[0]) == cfg.Reduce
	})
	if len(infixes) == 0 {
		return o.atom
	}
	x := o.rule
	if prec != 0 {
		x = o.newRule(o.rule, variant)
	}
	tail := o.newRule(x, part)
	o.operands[prec] = x
	var prods []production
	for _, p := range infixes {
		prods = append(prods, o.join(p, o.withOperands(p).items[1:], only(tail)))
	}
	o.rules[tail] = append(prods, production{from: infixes[0].from, prec: prec})
	o.rules[x] = []production{o.join(o.atoms[0], only(o.atom), only(tail))}
	return x
}

// withOperands returns p with the right rule for its last operand. An operand in
// the middle gets the same as that of a production that ends there, as in
// "if" E "then" E "else" E, since LR cannot yet tell the two apart.
func (o *operandRule) withOperands(p production) production {
	q, body := o.join(p, p.items), []cfg.Sym(nil)
	for i, it := range p.items {
		if it.isSymbol() {
			if body = append(body, it.sym()); it.sym() == o.rule {
				q.items[i] = item(o.operand(o.levels[key(body)]))
			}
		}
	}
	return q
}
