package lr

import (
	"slices"
	"strconv"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// An ActionKind says what an [Action] does. The zero value is that of an empty
// cell, whose terminal cannot come next.
type ActionKind uint8

// The kinds of action.
const (
	Shift ActionKind = iota + 1
	Reduce
	Accept

	// Reject is a syntax error in a cell that had actions. NonAssoc puts it
	// there. It also replaces a reduction that a resolved conflict would make the
	// parser repeat for ever.
	Reject
)

// String returns the kind's name in lower case, or "none".
func (k ActionKind) String() string {
	if k > Reject {
		return "ActionKind(" + strconv.Itoa(int(k)) + ")"
	}
	return [...]string{"none", "shift", "reduce", "accept", "reject"}[k]
}

// An Action is a move of the parser.
type Action struct {
	Kind       ActionKind
	To         int             // the state that a Shift leads to
	Production gram.Production // what a Reduce reduces by
}

// String returns the action in a form such as "shift 4" or "reduce Sum → number".
func (a Action) String() string {
	switch a.Kind {
	case Shift:
		return "shift " + strconv.Itoa(a.To)
	case Reduce:
		return "reduce " + a.Production.String()
	default:
		return a.Kind.String()
	}
}

// A Cell is an entry of ACTION, with every action that competed for it.
type Cell struct {
	Terminal gram.Symbol

	// Action is what the parser does. In a conflict it is yacc's choice.
	Action Action

	// Rivals are the other reductions of a conflict. It is empty if there is none.
	Rivals []Action

	// Overruled are the actions that lost without a conflict, to precedence or to
	// Greedy. [Table.Settlements] says why.
	Overruled []Action
}

// Cell returns the entry of ACTION for a state and a terminal.
func (t *Table) Cell(state int, terminal gram.Symbol) Cell {
	if t.empty() {
		return Cell{Terminal: terminal}
	}
	x, ok := public.Find(t.table.BNF.Symbols[:t.table.BNF.Terminals], terminal)
	if !ok {
		return Cell{Terminal: terminal}
	}
	return t.cell(t.state(state), x)
}

// Cells returns the entries of a state's row of ACTION that are not empty, in the
// order of [Table.Terminals].
func (t *Table) Cells(state int) []Cell {
	if t.empty() {
		return nil
	}
	s, b := t.state(state), t.table.BNF
	filled := b.NewSet()
	for _, e := range s.Edges {
		if b.IsTerminal(e.Sym) {
			filled.Add(e.Sym)
		}
	}
	for _, r := range s.Reductions {
		filled.Union(r.Lookahead)
	}
	cells := make([]Cell, 0, filled.Len()+1)
	for x := range filled.All() {
		if x > cfg.Error {
			cells = append(cells, t.cell(s, x))
		}
	}
	for _, x := range []cfg.Sym{cfg.Error, cfg.End} {
		if filled.Has(x) || s.CanShift(x) {
			cells = append(cells, t.cell(s, x))
		}
	}
	return cells
}

func (t *Table) cell(s *lrgen.State, x cfg.Sym) Cell {
	c := Cell{Terminal: t.symbol(x)}
	shift, prods, taken := shiftAction(s, x), s.Reducible(x), s.Taken(x)
	canShift := shift.Kind != 0
	switch {
	case canShift && !s.Unshifted.Has(x):
		c.Action = shift
	case taken != cfg.NoProd:
		c.Action = t.reduceAction(taken)
	case len(prods) > 0:
		c.Action.Kind = Reject
	}
	if canShift && c.Action != shift {
		c.Overruled = append(c.Overruled, shift)
	}
	if len(prods) == 0 || len(prods) == 1 && prods[0] == taken {
		return c
	}
	var r lrgen.Resolution
	r.Resolve(t.table.BNF, x, canShift, prods)
	for _, p := range prods {
		switch _, left := slices.BinarySearch(r.Reductions, p); {
		case p == taken:
		case left && r.Conflict():
			c.Rivals = append(c.Rivals, t.reduceAction(p))
		default:
			c.Overruled = append(c.Overruled, t.reduceAction(p))
		}
	}
	return c
}

// shiftAction returns the action by which s could take x, or the zero Action.
func shiftAction(s *lrgen.State, x cfg.Sym) Action {
	if x == cfg.End && s.Accepts {
		return Action{Kind: Accept}
	}
	if to, ok := s.Goto(x); ok {
		return Action{Kind: Shift, To: int(to)}
	}
	return Action{}
}

func (t *Table) reduceAction(p cfg.ProdID) Action {
	return Action{Kind: Reduce, Production: t.production(p)}
}
