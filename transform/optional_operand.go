package transform

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// An operator may or may not have an operand after it, as in E ".." | E ".." E.
// If the next token is a prefix operator and also an infix or postfix one, the
// levels decide whether it starts that operand. For precedence climbing, that
// choice gets a rule, whose empty production has the level of the short form:
//
//	Tail(p) → ".." Rest Tail(p)
//	Rest    → Atom Tail(..) | ε
//
// An LL table can give way to a terminal or refuse it, but cannot prefer ε to it.
// So the atoms that start with a terminal before which the short form ends are
// left out of Rest.

// An optionalOperand is a production that ends in a terminal, and those that go
// on from there with an operand.
type optionalOperand struct {
	short production
	long  []production
	at    int // how many items they share
	rest  cfg.Sym
}

// operandAfter returns the rule that the state of x can go on with, or NoSym,
// if the production of x ends in a terminal.
func (r *resolutions) operandAfter(x resolution) cfg.Sym {
	n := len(x.prod.Body)
	if n == 0 || !r.g.IsTerminal(x.prod.Body[n-1]) {
		return cfg.NoSym
	}
	b := r.table.BNF
	for _, it := range r.table.States[x.state].Kernel {
		if rest := b.Prods[it.Prod].Body[it.Dot:]; len(rest) > 0 && !b.IsTerminal(rest[0]) && b.Sets().First[rest[0]].Has(x.terminal) {
			return rest[0]
		}
	}
	return cfg.NoSym
}

// coversOptional reports whether x decides only if a production of o has one more
// operand, and notes that production if so. o may be nil.
func (o *operandRule) coversOptional(r resolutions, x resolution) bool {
	if o == nil || !x.shifts && !o.operators().Has(x.terminal) {
		return false // another rule's terminal follows only in some places
	}
	for _, it := range r.table.States[x.state].Kernel {
		p, next := r.table.BNF.Prods[it.Prod], o.g.NewSet()
		rest := p.Body[it.Dot:]
		if empty := o.sets.AddFirst(next, rest); !empty && !next.Has(x.terminal) {
			continue // the choice does not touch it
		}
		sameStart := o.family[p.Rule] && slices.Equal(p.Body[:it.Dot], x.prod.Body)
		if !sameStart || len(rest) == 0 && p != x.prod || next.Has(x.terminal) && rest[0] != o.rule {
			return false
		}
	}
	// An atom that is left out must be left out whole.
	if x.ends && slices.ContainsFunc(o.atoms, func(p production) bool {
		first := o.first(p)
		return first.Has(x.terminal) && first.Len() > 1
	}) {
		return false
	}
	opt, ok := o.optionalOperand(x.prod.Body)
	if ok && !slices.ContainsFunc(o.optional, func(old optionalOperand) bool { return old.short.equal(opt.short) }) {
		o.optional = append(o.optional, opt)
	}
	return ok
}

// optionalOperand finds the production with the given body, and its long forms.
// It fails if their scripts differ before that body ends.
func (o *operandRule) optionalOperand(body []cfg.Sym) (optionalOperand, bool) {
	prods := slices.Concat(o.atoms, o.infixes)
	i := slices.IndexFunc(prods, func(p production) bool { return slices.Equal(p.items.body(), body) })
	if i < 0 {
		return optionalOperand{}, false
	}
	_, last := prods[i].items.last()
	opt := optionalOperand{short: prods[i], at: last + 1}
	start := slices.Concat(opt.short.items[:opt.at], only(o.rule))
	for _, p := range prods {
		if !hasPrefix(p.items.body(), start.body()) {
			continue
		}
		if !hasPrefix(p.items, start) {
			return optionalOperand{}, false
		}
		opt.long = append(opt.long, p)
	}
	// A long form of one must not be the short form of another.
	nested := slices.ContainsFunc(o.optional, func(old optionalOperand) bool {
		return slices.ContainsFunc(old.long, opt.short.equal) || slices.ContainsFunc(opt.long, old.short.equal)
	})
	return opt, len(opt.long) > 0 && !nested
}

func hasPrefix[S ~[]E, E comparable](s, prefix S) bool {
	return len(s) >= len(prefix) && slices.Equal(s[:len(prefix)], prefix)
}

// operators returns the terminals that start an infix or postfix operator.
func (o *operandRule) operators() cfg.Set {
	set := o.g.NewSet()
	for _, p := range o.infixes {
		o.sets.AddFirst(set, p.items[1:].body())
	}
	return set
}

// first returns the terminals that p can start with.
func (o *operandRule) first(p production) cfg.Set {
	set := o.g.NewSet()
	o.sets.AddFirst(set, p.items.body())
	return set
}

// mergeForms makes one production of all the forms of opt, which ends in a new
// rule. That rule is left for defineRest, since it needs the operands.
func (o *operandRule) mergeForms(opt *optionalOperand) {
	opt.rest = o.newRule(o.rule, part)
	for _, prods := range []*[]production{&o.atoms, &o.infixes} {
		*prods = slices.DeleteFunc(*prods, func(p production) bool { return slices.ContainsFunc(opt.long, p.equal) })
		if i := slices.IndexFunc(*prods, opt.short.equal); i >= 0 {
			(*prods)[i] = o.join(opt.short, opt.short.items[:opt.at], only(opt.rest))
		}
	}
}

func (o *operandRule) defineRest(opt optionalOperand) {
	ending := o.operators()
	for t := range o.operators().All() {
		if o.g.Verdict(opt.short.prec, t) != cfg.Reduce {
			ending.Remove(t)
		}
	}
	var prods []production
	var operand cfg.Sym
	for i, p := range opt.long {
		items := o.withOperands(p).items[opt.at:]
		if i == 0 { // they all have the same
			operand = o.notStartingWith(items[0].sym(), ending)
		}
		prods = append(prods, o.join(p, only(operand), items[1:]))
	}
	o.rules[opt.rest] = append(prods, production{opt.short.items[opt.at:], opt.short.from, opt.short.prec})
}

// notStartingWith returns a rule for the phrases of an operand that do not start
// with one of the given terminals.
func (o *operandRule) notStartingWith(operand cfg.Sym, terminals cfg.Set) cfg.Sym {
	var atoms []production
	for i, p := range o.atoms {
		if !o.first(p).Meets(terminals) {
			atoms = append(atoms, o.rules[o.atom][i])
		}
	}
	if len(atoms) == len(o.atoms) {
		return operand
	}
	atom := o.newRule(o.rule, variant, atoms...)
	if operand == o.atom {
		return atom
	}
	return o.newRule(o.rule, variant, o.splice(o.rules[operand][0], 0, item(atom)))
}
