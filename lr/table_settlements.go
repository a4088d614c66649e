package lr

import (
	"fmt"
	"strconv"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
)

// A Reason says what resolved a conflict.
type Reason uint8

// The reasons.
const (
	ByLevel         Reason = iota + 1 // the terminal or the production has the higher level
	ByAssociativity                   // they share a Left, Right or NonAssoc level
	ByGreedy                          // the terminal is Greedy
)

// String returns "level", "associativity" or "Greedy".
func (r Reason) String() string {
	if r < ByLevel || r > ByGreedy {
		return "Reason(" + strconv.Itoa(int(r)) + ")"
	}
	return [...]string{ByLevel: "level", ByAssociativity: "associativity", ByGreedy: "Greedy"}[r]
}

// A Settlement is a choice that the grammar's declarations made, between shifting
// a terminal and reducing by a production.
type Settlement struct {
	State      int
	Terminal   gram.Symbol
	Production gram.Production
	Choice     ActionKind // Shift, Reduce or Reject
	Reason     Reason
}

// String returns the settlement in the form
//
//	state 5, Sum → Sum "+" Sum before "*": shift, by level
func (s Settlement) String() string {
	return fmt.Sprintf("state %d, %v before %v: %v, by %v", s.State, s.Production, s.Terminal, s.Choice, s.Reason)
}

var choices = [...]ActionKind{cfg.Shift: Shift, cfg.Reduce: Reduce, cfg.Reject: Reject}

// Settlements returns the conflicts that precedence and Greedy resolved, by state
// and terminal.
func (t *Table) Settlements() []Settlement {
	if t.empty() {
		return nil
	}
	var all []Settlement
	for n, s := range t.table.States {
		if s.Accepts {
			all = t.appendSettlements(all, n, cfg.End)
		}
		for _, e := range s.Edges {
			all = t.appendSettlements(all, n, e.Sym)
		}
	}
	return all
}

// appendSettlements appends those of a cell that has a shift.
func (t *Table) appendSettlements(all []Settlement, state int, x cfg.Sym) []Settlement {
	prods := t.state(state).Reducible(x)
	if len(prods) == 0 {
		return all
	}
	var r lrgen.Resolution
	b := t.table.BNF
	r.Resolve(b, x, true, prods)
	for i, v := range r.Verdicts {
		reason := ByLevel
		switch {
		case v == cfg.Undecided && !r.Greedy:
			continue
		case v == cfg.Undecided:
			v, reason = cfg.Shift, ByGreedy
		case b.Prods[prods[i]].Prec == b.LevelOf[x]:
			reason = ByAssociativity
		}
		all = append(all, Settlement{state, t.symbol(x), t.production(prods[i]), choices[v], reason})
	}
	return all
}
