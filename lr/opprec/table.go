package opprec

import (
	"fmt"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/conflict"
)

// A Relation says what a parser does when one operator is the last on its stack and
// another is next in the input. It is a set of the constants below: none for a
// syntax error, and more than one for a conflict.
type Relation uint8

// The relations.
const (
	Yields Relation = 1 << iota // ⋖: shift, and start a new handle
	Equal                       // ≐: shift, within the same handle
	Takes                       // ⋗: reduce
)

var eachRelation = [...]Relation{Yields, Equal, Takes}

// String returns the signs of the relations in r, or "" if there are none.
func (r Relation) String() (signs string) {
	for i, sign := range [...]string{"⋖", "≐", "⋗"} {
		if r&eachRelation[i] != 0 {
			signs += sign
		}
	}
	return signs
}

// An Operator heads a row and a column of a [Table].
type Operator struct {
	Terminal gram.Symbol

	// Prefix is set for the use of a terminal at the start of an alternative, where
	// the table holds that apart from its other uses.
	Prefix bool
}

// String returns the terminal, after "prefix" if Prefix is set.
func (op Operator) String() string {
	if op.Prefix {
		return "prefix " + op.Terminal.String()
	}
	return op.Terminal.String()
}

// An Option changes how a parser or table is built. There are none yet. The zero
// Option changes nothing.
type Option struct{ _ func() }

// A Table holds the precedence relations of an operator grammar, once levels and
// Greedy have resolved what they can. It is immutable. The zero Table is empty.
type Table struct{ rep *relations }

// maxTerminals bounds the table, which is square.
const maxTerminals = 1000

// NewTable returns the table of g, even if it has conflicts. If g is no operator
// grammar, the error names each alternative at fault. A cycle gives a
// [*gram.ConflictError], and more than 1,000 terminals give [gram.ErrLimit].
func NewTable(g *gram.Grammar, _ ...Option) (*Table, error) {
	rep, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("opprec: %w", err)
	}
	if len(g.Terminals()) > maxTerminals {
		return nil, limit.Exceeded(maxTerminals, "terminals in an operator-precedence table", "use lr.New")
	}
	if err := rep.CheckBottomUp(); err != nil {
		return nil, err
	}
	b := rep.BottomUp()
	recovers := func(p *cfg.Prod) bool { return slices.Contains(p.Body, cfg.Error) }
	b = cfg.NewBNF(rep, b.Symbols, slices.DeleteFunc(slices.Clone(b.Prods), recovers)).Trimmed()
	if err := checkOperatorGrammar(b); err != nil {
		return nil, err
	}
	if cycles := conflict.Cycles(b); len(cycles) > 0 {
		return nil, &gram.ConflictError{Conflicts: public.Conflicts(cycles)}
	}
	return &Table{newRelations(b)}, nil
}

func (t *Table) empty() bool { return t == nil || t.rep == nil }

// Operators returns the terminals that the rules use, and last "$end", which stands
// for both ends of the input.
func (t *Table) Operators() []Operator {
	if t.empty() {
		return nil
	}
	var all []Operator
	for x := range cfg.Sym(t.rep.bnf.Terminals) {
		for _, op := range [...]cfg.Sym{x, t.rep.prefix(x)} {
			if len(t.rep.places[op]) > 0 {
				all = append(all, t.rep.operator(op))
			}
		}
	}
	return append(all, t.rep.operator(cfg.End))
}

func (r *relations) operator(op cfg.Sym) Operator {
	return Operator{public.Symbol(r.ops.Symbols[op]), op != r.terminal(op)}
}

// Relation returns the cell for left on the stack and right in the input. It is
// empty for an operator that is not in the table.
func (t *Table) Relation(left, right Operator) Relation {
	row, ok1 := t.find(left)
	column, ok2 := t.find(right)
	if !ok1 || !ok2 {
		return 0
	}
	return t.rep.cells[row][column]
}

func (t *Table) find(op Operator) (cfg.Sym, bool) {
	if t.empty() {
		return cfg.NoSym, false
	}
	b := t.rep.bnf
	x, ok := public.Find(b.Symbols[:b.Terminals], op.Terminal)
	if op.Prefix {
		x = t.rep.prefix(x)
	}
	return x, ok && t.rep.cells[x] != nil
}
