package conflict

import (
	"fmt"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// A Cause is equal for conflicts that one change to the grammar is likely to
// fix. It takes no search to find.
type Cause struct {
	shared *shared
	fault  fault
	rule   cfg.Sym // that is most to blame
	rivals string  // tells apart causes that have the rest in common
}

type fault uint8

const (
	cyclic        fault = iota
	leftRecursive       // LL
	sameStart           // LL: alternatives start alike
	emptyTwice          // LL: a rule has two ways to be empty
	emptyOrNot          // LL: what a rule starts with can follow it
	noLevels            // operators
	weakMethod          // LR: IELR has no such conflict
	earlyAction         // LR: an empty rule must be reduced too soon
	endOrGoOn           // LR: any other shift/reduce conflict
	whichEnds           // LR: any other reduce/reduce conflict
)

// Cause returns the cause of c.
func (c *Conflict) Cause() Cause {
	cause := func(f fault, rule cfg.Sym, rivals ...cfg.ProdID) Cause {
		return Cause{c.shared, f, rule, c.identify(rivals)}
	}
	switch c.Kind {
	case Cycle:
		return cause(cyclic, c.leastRule())
	case LeftRecursion:
		if c.emptyLoop() != nil {
			return cause(cyclic, c.leastRule())
		}
		return cause(leftRecursive, c.leastRule())
	case FirstFirst, FirstFollow:
		rule := c.BNF.Prods[c.Prods[0]].Rule
		if a := c.unlevelledInfix(); a != nil {
			return cause(noLevels, a.Rule)
		}
		if c.emptyWays() > 1 {
			return cause(emptyTwice, rule)
		}
		if c.Kind == FirstFollow {
			return cause(emptyOrNot, rule)
		}
		return cause(sameStart, rule, c.Prods...)
	}
	reductions := c.Prods[:c.Reductions]
	if c.fixedByIELR() {
		return cause(weakMethod, cfg.NoSym)
	}
	if i := slices.IndexFunc(reductions, c.isMarker); i >= 0 {
		return cause(earlyAction, c.BNF.Prods[reductions[i]].Rule)
	}
	if c.Kind == ReduceReduce {
		if x, y := c.ruleOf(reductions[0]), c.ruleOf(reductions[1]); x != y && x.Class == cfg.Rule && y.Class == cfg.Rule {
			return Cause{c.shared, whichEnds, min(x.ID, y.ID), fmt.Sprint(max(x.ID, y.ID))} // the two rules overlap
		}
		return cause(whichEnds, cfg.NoSym, reductions...)
	}
	if operand, ok := c.operand(); ok {
		return cause(noLevels, operand)
	}
	return cause(endOrGoOn, cfg.NoSym, reductions...)
}

// identify names productions by what the user wrote, so that the ways through
// one alternative's operators count as one.
func (c *Conflict) identify(prods []cfg.ProdID) string {
	var ids []byte
	for _, id := range prods {
		if c.Table == nil { // top-down, each choice has a production of its own
			ids = fmt.Append(ids, id, ",")
		} else {
			ids = fmt.Appendf(ids, "%p,", c.alt(id))
		}
	}
	return string(ids)
}

// alt returns the alternative of the user's that a production comes from.
func (c *Conflict) alt(p cfg.ProdID) *cfg.Alt { return c.BNF.Prods[p].Alt.Written() }

// ruleOf returns the symbol that a production derives.
func (c *Conflict) ruleOf(p cfg.ProdID) *cfg.Symbol { return c.BNF.Symbols[c.BNF.Prods[p].Rule] }

// leastRule names the cycle in Path, whichever of its rules that starts from. A
// cycle longer than maxExact always starts from the same one.
func (c *Conflict) leastRule() cfg.Sym {
	least := cfg.Sym(len(c.BNF.Symbols))
	for _, p := range c.Path[:min(len(c.Path), maxExact)] {
		least = min(least, c.BNF.Prods[p].Rule)
	}
	return least
}

// emptyWays counts the competing productions that can be empty.
func (c *Conflict) emptyWays() (n int) {
	for _, p := range c.Prods {
		if firstSolid(c.BNF.Prods[p].Body, c.BNF.Sets().Nullable) < 0 {
			n++
		}
	}
	return n
}

// isMarker reports whether p is all there is to an empty rule, such as those
// that stand for actions.
func (c *Conflict) isMarker(p cfg.ProdID) bool {
	prod := c.BNF.Prods[p]
	return len(prod.Body) == 0 && len(c.BNF.ByRule[prod.Rule]) == 1 && c.ruleOf(p).Class != cfg.Derived
}

// operand returns E if a shift/reduce conflict is between ending … E and going
// on with E op …, where each of the two makes an E.
func (c *Conflict) operand() (cfg.Sym, bool) {
	b := c.BNF
	ending := b.Prods[c.Prods[0]]
	if len(ending.Body) < 2 && c.ruleOf(c.Prods[0]).Class != cfg.Helper || len(ending.Body) == 0 {
		return cfg.NoSym, false
	}
	e := ending.Body[len(ending.Body)-1]
	if !c.renames(e, ending.Alt.Rule) {
		return cfg.NoSym, false
	}
	return e, slices.ContainsFunc(c.Table.States[c.State].Kernel, func(it lrgen.Item) bool {
		next := afterDot(b, it)
		return it.Dot == 1 && next != cfg.NoSym && b.Sets().First[next].Has(c.Lookahead[0]) && c.renames(e, b.Prods[it.Prod].Rule)
	})
}

// renames reports whether from is to, or has it as a whole alternative.
func (c *Conflict) renames(from, to cfg.Sym) bool {
	return from == to || slices.ContainsFunc(c.BNF.ByRule[from], func(p cfg.ProdID) bool {
		body := c.BNF.Prods[p].Body
		return len(body) == 1 && body[0] == to
	})
}

// unlevelledInfix returns the alternative E → E … of an LL conflict that is left
// when a transform has had no level for its operator.
func (c *Conflict) unlevelledInfix() *cfg.Alt {
	if c.BNF.Source == nil || c.Kind != FirstFollow || c.BNF.LevelOf[c.Lookahead[0]] != 0 {
		return nil
	}
	for _, p := range c.Prods {
		if a := c.alt(p); len(c.BNF.Prods[p].Body) > 0 && len(a.Body) > 1 && isRef(a.Body[0], a.Rule) && c.endsInItself(a.Rule) {
			return a
		}
	}
	return nil
}

func (c *Conflict) endsInItself(rule cfg.Sym) bool {
	return slices.ContainsFunc(c.BNF.Written().Alts, func(a *cfg.Alt) bool {
		return a.Rule == rule && len(a.Body) > 1 && isRef(a.Body[len(a.Body)-1], rule)
	})
}

// isRef reports whether e is x, perhaps in a field.
func isRef(e cfg.Expr, x cfg.Sym) bool {
	if e.Op == cfg.Field && len(e.Items) == 1 {
		return isRef(e.Items[0], x)
	}
	return e.Op == cfg.Ref && e.Sym == x
}
