package codegen

import (
	"fmt"
	"slices"

	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/llgen"
)

// The decisions are an LL(1) table, recast as the choices that the code will make.
type decisions struct {
	*cfg.BNF
	table     *llgen.Table
	choices   []*choice // by symbol
	all       cfg.Set   // every terminal
	sensitive cfg.Set   // the terminals that the lexer asks the parser about
	cycle     []int     // by symbol; rules that end in one another share a number above 0
}

// An outlook says what the table does with each next terminal at the start of some
// symbols: they take it, or match nothing and pass it on, or else refuse it. These
// are not the FIRST and FOLLOW sets, since precedence can empty a cell.
type outlook struct{ takes, passes cfg.Set }

// A choice is a row of the table.
type choice struct {
	outlook
	arms      []arm
	otherwise *cfg.Prod // taken without a test: it stands alone, or can match nothing
	forbidden cfg.Set   // what otherwise must not let through, as its cell is empty
}

// An arm is a production with the terminals that it is chosen for.
type arm struct {
	*cfg.Prod
	on cfg.Set
}

func newDecisions(table *llgen.Table) (*decisions, error) {
	b := table.BNF
	p := &decisions{BNF: b, table: table, choices: make([]*choice, len(b.Symbols)), all: b.NewSet(), sensitive: b.NewSet()}
	for t := range cfg.Sym(b.Terminals) {
		p.all.Add(t)
	}
	for _, pattern := range b.Lexicon.Patterns {
		if pattern.Sym != cfg.NoSym && (pattern.Soft || pattern.Contextual) {
			p.sensitive.Add(pattern.Sym)
		}
	}
	for _, rule := range b.Symbols[b.Terminals:] {
		if len(b.ByRule[rule.ID]) == 0 {
			continue
		}
		// The code would promise the lexer that such a terminal can come, before it forbids it.
		for t := range p.choice(rule.ID).forbidden.All() {
			if p.sensitive.Has(t) {
				return nil, fmt.Errorf("%s: rule %s must refuse %s, which is non-associative and also soft or contextual; make it an ordinary token, or use ll.New",
					rule.Origin, rule.Name, p.Symbols[t])
			}
		}
	}
	p.findCycles()
	return p, nil
}

// choice recurses only into left corners, so it ends on a table with no conflicts.
func (p *decisions) choice(rule cfg.Sym) *choice {
	if c := p.choices[rule]; c != nil {
		return c
	}
	c := &choice{outlook: outlook{p.NewSet(), p.NewSet()}, forbidden: p.NewSet()}
	ids, cells := p.ByRule[rule], p.cells(rule)
	for _, id := range ids {
		prod, on := p.Prods[id], cells[id]
		o := p.outlook(prod.Body)
		o.takes.Intersect(on)
		o.passes.Intersect(on)
		c.takes.Union(o.takes)
		c.passes.Union(o.passes)
		if len(ids) == 1 || !o.passes.Empty() { // two that pass would conflict
			c.otherwise = prod
			copy(c.forbidden, p.Predict(prod))
			c.forbidden.Subtract(on)
		} else if !o.takes.Empty() {
			c.arms = append(c.arms, arm{prod, o.takes})
		}
	}
	for _, a := range c.arms {
		c.forbidden.Subtract(a.on)
	}
	c.forbidden.Remove(cfg.Error)
	p.choices[rule] = c
	return c
}

// cells returns the terminals that predict each production of rule.
func (p *decisions) cells(rule cfg.Sym) map[cfg.ProdID]cfg.Set {
	cells := map[cfg.ProdID]cfg.Set{}
	for _, id := range p.ByRule[rule] {
		cells[id] = p.NewSet()
	}
	for _, cell := range p.table.Rows[rule] {
		if cell.Terminal != cfg.Error { // only recovery supplies it
			cells[cell.Prods[0]].Add(cell.Terminal)
		}
	}
	return cells
}

// outlook returns that of a sequence of symbols, in sets of its own.
func (p *decisions) outlook(body []cfg.Sym) outlook {
	o := outlook{p.NewSet(), p.NewSet()}
	copy(o.passes, p.all)
	for i := 0; i < len(body) && !o.passes.Empty(); i++ {
		o = o.then(p.outlookOf(body[i]))
	}
	return o
}

func (p *decisions) outlookOf(x cfg.Sym) outlook {
	if !p.IsTerminal(x) {
		return p.choice(x).outlook
	}
	o := outlook{p.NewSet(), p.NewSet()}
	o.takes.Add(x)
	return o
}

// then returns the outlook of o's symbols followed by next's.
func (o outlook) then(next outlook) outlook {
	takes, passes := slices.Clone(next.takes), slices.Clone(next.passes)
	takes.Intersect(o.passes)
	takes.Union(o.takes)
	passes.Intersect(o.passes)
	return outlook{takes, passes}
}

func (p *decisions) findCycles() {
	tails := make([][]cfg.Sym, len(p.Symbols))
	for _, prod := range p.Prods {
		if x := tail(prod); x != cfg.NoSym {
			tails[prod.Rule] = append(tails[prod.Rule], x)
		}
	}
	p.cycle = make([]int, len(p.Symbols))
	for i, rules := range graph.Cyclic(tails) {
		for _, rule := range rules {
			p.cycle[rule] = i + 1
		}
	}
}

// isOperator reports whether x was made by lowering an operator.
func (p *decisions) isOperator(x cfg.Sym) bool { return int(x) >= len(p.Grammar.Symbols) }

// tail returns the symbol after which prod has nothing left to do, if any.
func tail(prod *cfg.Prod) cfg.Sym {
	if n := len(prod.Body); n > 0 && len(prod.Script[n]) == 0 {
		return prod.Body[n-1]
	}
	return cfg.NoSym
}

// A step is a symbol or else an operation.
type step struct {
	sym cfg.Sym
	op  *cfg.Op
}

// steps returns prod's symbols with its script in between.
func steps(prod *cfg.Prod) (all []step) {
	for i, slot := range prod.Script {
		for _, op := range slot {
			all = append(all, step{cfg.NoSym, op})
		}
		if i < len(prod.Body) {
			all = append(all, step{sym: prod.Body[i]})
		}
	}
	return all
}

// round returns the steps of prod before its tail.
func round(prod *cfg.Prod) []step {
	all := steps(prod)
	return all[:len(all)-1]
}

// ahead returns the outlook before some steps, given the one after them.
func (p *decisions) ahead(steps []step, after outlook) outlook {
	for _, s := range slices.Backward(steps) {
		if s.op == nil {
			after = p.outlookOf(s.sym).then(after)
		}
	}
	return after
}
