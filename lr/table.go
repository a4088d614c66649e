package lr

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/conflict"
	"github.com/gram/gram/internal/table/lrgen"
)

// A Table is an LR automaton with its ACTION and GOTO tables, laid open for
// inspection. It is immutable and safe for concurrent use. The zero Table is empty.
//
// It is the textbook's automaton for the grammar with S' → S added, and accepts
// on seeing the end of input. States are numbered from 0, and state i is where
// the i'th of [gram.Grammar.Starts] begins. A number that is no state's has no
// items, actions or transitions.
//
// The grammar is as the parser sees it: useless rules are left out, options and
// choices are multiplied out, and a loop is a rule such as Some(number).
type Table struct {
	table  *lrgen.Table
	cycles []conflict.Conflict
	added  *cfg.BNF // holds S' → S for each start rule
}

// NewTable returns the table that [New] would parse by. Conflicts are no error
// here, so [AllowConflicts] has no effect: see [Table.Conflicts].
func NewTable(g *gram.Grammar, opts ...Option) (*Table, error) {
	rep, c, err := open(g, opts)
	if err != nil {
		return nil, err
	}
	b := rep.BottomUp().Trimmed()
	t := &Table{cycles: conflict.Cycles(b)}
	if len(t.cycles) > 0 {
		t.table, err = lrgen.Build(b, lrgen.Method(c.method), c.maxStates)
	} else {
		t.table, err = lrgen.BuildUnrolling(rep, lrgen.Method(c.method), c.maxStates)
	}
	if err != nil {
		return nil, err
	}
	t.added = augment(t.table.BNF)
	return t, nil
}

func (t *Table) empty() bool { return t == nil || t.table == nil }

// Method returns the method that made the table.
func (t *Table) Method() Method {
	if t.empty() {
		return 0
	}
	return Method(t.table.Method)
}

// NumStates returns the number of states, with any that precedence has made
// unreachable. Bison counts one more, since it shifts the end of input.
func (t *Table) NumStates() int {
	if t.empty() {
		return 0
	}
	return len(t.table.States)
}

// Conflicts returns the grammar's cycles, and then the conflicts that precedence
// and Greedy leave, by state and terminal.
func (t *Table) Conflicts() []gram.Conflict {
	if t.empty() {
		return nil
	}
	return public.Conflicts(slices.Concat(t.cycles, conflict.OfTable(t.table)))
}

// Terminals returns the columns of ACTION: the grammar's terminals, [gram.Error]
// if it is used, and the end of input.
func (t *Table) Terminals() []gram.Symbol {
	if t.empty() {
		return nil
	}
	b := t.table.BNF
	var terminals []cfg.Sym
	for x := cfg.Error + 1; b.IsTerminal(x); x++ {
		terminals = append(terminals, x)
	}
	if b.Uses(cfg.Error) {
		terminals = append(terminals, cfg.Error)
	}
	return public.Symbols(b.Symbols, append(terminals, cfg.End))
}

// Rules returns the columns of GOTO, in the order of their first productions.
func (t *Table) Rules() []gram.Symbol {
	if t.empty() {
		return nil
	}
	b := t.table.BNF
	var rules []cfg.Sym
	for i, p := range b.Prods {
		if b.ByRule[p.Rule][0] == cfg.ProdID(i) {
			rules = append(rules, p.Rule)
		}
	}
	return public.Symbols(b.Symbols, rules)
}

// Productions returns what the table can reduce by, in the order that resolves
// reduce/reduce conflicts. S' → S is not among them.
func (t *Table) Productions() []gram.Production {
	if t.empty() {
		return nil
	}
	prods := make([]gram.Production, len(t.table.BNF.Prods))
	for i := range prods {
		prods[i] = t.production(cfg.ProdID(i))
	}
	return prods
}

// A Transition is an edge of the automaton.
type Transition struct {
	Symbol gram.Symbol
	To     int
}

// Transitions returns the edges that leave a state, those on terminals first.
// The ones on rules are its row of GOTO. An edge on a terminal is there even if
// precedence overrules the shift.
func (t *Table) Transitions(state int) []Transition {
	edges := t.state(state).Edges
	all := make([]Transition, len(edges))
	for i, e := range edges {
		all[i] = Transition{t.symbol(e.Sym), int(e.To)}
	}
	return all
}

// Goto returns where the transition from a state on a symbol leads, or false if
// there is none.
func (t *Table) Goto(state int, symbol gram.Symbol) (int, bool) {
	if t.empty() {
		return 0, false
	}
	x, _ := public.Find(t.table.BNF.Symbols, symbol)
	to, ok := t.state(state).Goto(x)
	return int(to), ok
}

// state returns a state by its number, or an empty one.
func (t *Table) state(n int) *lrgen.State {
	if n < 0 || n >= t.NumStates() {
		return &lrgen.State{}
	}
	return &t.table.States[n]
}

func (t *Table) symbol(x cfg.Sym) gram.Symbol { return public.Symbol(t.table.BNF.Symbols[x]) }

func (t *Table) production(p cfg.ProdID) gram.Production { return public.Production(t.table.BNF, p) }
