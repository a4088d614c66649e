package antlr

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// ANTLR parses a left-recursive rule by precedence climbing: an operand takes every
// operator that binds tightly enough (Parr, Harwell and Fisher, "Adaptive LL(*)
// parsing", 2014, appendix C). Levels of yacc would not do for that, because they
// belong to tokens, and so would also decide what "AND" does in "BETWEEN a AND b".
//
// Instead the rule becomes a chain of rules, one for each operator, as in a
// textbook. The chain derives every string of the rule, and each with the nesting
// that climbing gives it. Its rules are inlined, and name their nodes after the
// original.
//
// A prefix or suffix operator may bind less tightly than its neighbour, as in
// "a * not b" and "a + b is null * c". So a link of the chain also depends on
// what surrounds it; see [link].

// A level is the precedence of an alternative: 1 for the last, and higher for each
// one before it.
type level int

// A fixity says at which ends an alternative has its own rule.
type fixity uint8

const (
	primary fixity = 0
	prefix  fixity = 1 // at the right end
	suffix  fixity = 2 // at the left end
	infix          = prefix | suffix
	merged  fixity = 4 // an operator that has joined the level of an earlier one, or only repeats one
)

type operation struct {
	alts []spec.Alt // more than one only for suffix operators
	fixity
	operand level // the least that an operator in its right operand may have
}

// A link stands for the expressions that satisfy three bounds.
type link struct {
	root level // the least level of an infix or suffix operator at the root
	left level // the least level of one on the way from the root to the first token
	next level // of the operator that follows, which no operand at the right end may be able to take
}

// A chain is the translation of one left-recursive rule.
type chain struct {
	*reader
	name       spec.Name
	operations []operation // by level; the first is unused
	top        level       // one above the highest: the root of the link that holds the primaries

	names    map[link]string
	queue    []link
	runNames map[level]string // by its first level: the rule for a run of primaries
	runs     []spec.Rule
}

// declareOperators declares the chain for a rule, of which plain is the
// translation that disregards precedence.
func (r *reader) declareOperators(source *rule, plain spec.Rule) {
	n := len(plain.Alts)
	c := &chain{reader: r, name: plain.Name, operations: make([]operation, n+1), top: level(n + 1), names: map[link]string{}, runNames: map[level]string{}}
	last := &c.operations[0] // the last operator so far
	written := map[string]bool{}
	for i, a := range source.alts {
		alt := plain.Alts[i]
		alt.Node = source.text
		op := operation{alts: []spec.Alt{alt}, fixity: fixityOf(a, source.text), operand: level(n - i)}
		if op.fixity == infix && !a.rightAssoc {
			op.operand++
		}
		if op.fixity != primary && len(alt.Body) < 2 {
			r.fail(a.at, "this alternative is just %s itself, so it could apply for ever; remove it", source.text)
		}
		text := fmt.Sprint(alt.Label, alt.Body)
		switch {
		case op.fixity == primary:
		case written[text]: // the earlier one always wins
			op.fixity = merged
		case op.fixity == suffix && last.fixity == suffix: // no operand can tell these apart
			last.alts, op.fixity = append(last.alts, alt), merged
		default:
			last = &c.operations[n-i]
		}
		written[text] = true
		c.operations[n-i] = op
	}
	if !slices.ContainsFunc(c.operations[1:], func(op operation) bool { return op.fixity == primary }) {
		r.fail(source.at, "every alternative of %s needs another %[1]s; add one that does not", source.text)
	}
	whole := c.canonical(link{1, 1, 0})
	c.names[whole], c.queue = source.text, []link{whole}
	r.out.Inline = append(r.out.Inline, plain.Name)
	for ; len(c.queue) > 0 && r.grow(plain.Origin, n); c.queue = c.queue[1:] {
		l := c.queue[0]
		name := spec.Name{Text: c.names[l], Origin: plain.Origin}
		r.out.Rules = append(r.out.Rules, spec.Rule{Name: name, Display: source.text, Alts: c.alternatives(l)})
	}
	r.out.Rules = append(r.out.Rules, c.runs...)
}

func fixityOf(a alternative, self string) (f fixity) {
	if len(a.subs) > 0 && a.subs[0].refersTo(self) {
		f |= suffix
	}
	if len(a.subs) > 1 && a.subs[len(a.subs)-1].refersTo(self) {
		f |= prefix
	}
	return f
}

// admits reports whether an operation may be the root of an expression that an
// operator of the given level follows.
func (op operation) admits(next level) bool { return op.fixity&prefix == 0 || op.operand > next }

// canonical tightens each bound as far as it can without losing an expression,
// so that links with the same expressions are one rule.
func (c *chain) canonical(l link) link {
	for l.root < c.top && (c.operations[l.root].fixity&suffix == 0 || !c.operations[l.root].admits(l.next)) {
		l.root++
	}
	for l.left < l.root && c.operations[l.left].fixity != suffix {
		l.left++
	}
	for l.next+1 < l.root && c.operations[l.next+1].fixity != prefix {
		l.next++
	}
	if l.root == c.top {
		l.left = c.top
	} else if c.operations[l.root].admits(l.root) && l.next+1 == l.root {
		l.next++
	}
	return l
}

// rule returns the name of the rule for l, which is declared in its turn.
func (c *chain) rule(l link) string {
	l = c.canonical(l)
	if c.names[l] == "" {
		c.names[l] = c.helper(c.name.Text+"-"+strconv.Itoa(len(c.names)), c.name.Origin).Text
		c.queue = append(c.queue, l)
	}
	return c.names[l]
}

// alternatives returns those of the rule for l. The rest of the chain comes first,
// so that Ordered, which ranks a chain as ANTLR does, finds the operators in their order.
func (c *chain) alternatives(l link) []spec.Alt {
	if l.root == c.top {
		return c.primaries(l.next)
	}
	own := c.operator(l.root, l)
	rest := spec.Alt{Body: []cfg.Expr{ref(c.rule(link{l.root + 1, l.left, l.next}))}, Origin: own[0].Origin}
	return append([]spec.Alt{rest}, own...)
}

// operator returns the alternatives of the given level, as the root of l.
func (c *chain) operator(at level, l link) (alts []spec.Alt) {
	op := c.operations[at]
	for _, a := range op.alts {
		a.Body = slices.Clone(a.Body)
		c.grow(a.Origin, size(a.Body))
		if op.fixity&suffix != 0 {
			redirect(&a.Body[0], c.rule(link{l.left, l.left, at}))
		}
		if op.fixity&prefix != 0 {
			redirect(&a.Body[len(a.Body)-1], c.rule(link{op.operand, op.operand, l.next}))
		}
		alts = append(alts, a)
	}
	return alts
}

// redirect makes an operand, which may be in a field, refer to another rule.
func redirect(operand *cfg.Expr, rule string) {
	if operand.Op == cfg.Field {
		operand.Items = []cfg.Expr{ref(rule)}
	} else {
		*operand = ref(rule)
	}
}

// primaries returns the primaries and the prefix operators, in their order. If
// there are any of the latter, the chain has several ends, which share a rule for
// each run of primaries.
func (c *chain) primaries(next level) []spec.Alt {
	shared := slices.ContainsFunc(c.operations, func(op operation) bool { return op.fixity == prefix })
	var alts, run []spec.Alt
	var first level
	endRun := func() {
		if shared && len(run) > 0 {
			run = []spec.Alt{c.share(first, run)}
		}
		alts, run = append(alts, run...), nil
	}
	for at := c.top - 1; at > 0; at-- {
		switch op := c.operations[at]; op.fixity {
		case primary:
			if len(run) == 0 {
				first = at
			}
			run = append(run, op.alts...)
		case prefix:
			endRun()
			if op.admits(next) {
				alts = append(alts, c.operator(at, link{next: next})...)
			}
		default:
		}
	}
	endRun()
	return alts
}

// share returns an alternative that stands for the run of primaries from a level.
func (c *chain) share(first level, run []spec.Alt) spec.Alt {
	if c.runNames[first] == "" {
		name := c.helper(c.name.Text+"-primary", run[0].Origin)
		c.runNames[first], c.runs = name.Text, append(c.runs, spec.Rule{Name: name, Display: c.name.Text, Alts: run})
	}
	return spec.Alt{Body: []cfg.Expr{ref(c.runNames[first])}, Origin: run[0].Origin}
}

func size(body []cfg.Expr) (n int) {
	for range cfg.Walk(body) {
		n++
	}
	return n
}
