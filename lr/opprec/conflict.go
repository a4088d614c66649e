package opprec

import (
	"fmt"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Conflict is a cell of a [Table] that holds more than one relation.
type Conflict struct {
	Left, Right Operator
	Relation    Relation

	// Productions holds, for each relation in the order Yields, Equal, Takes, the
	// first production that gives rise to it.
	Productions []gram.Production

	fix string
}

// Conflicts returns the conflicts, by row and then by column.
func (t *Table) Conflicts() (all []Conflict) {
	if t.empty() {
		return nil
	}
	r := t.rep
	r.eachConflict(func(left, right cfg.Sym) {
		c := Conflict{Left: r.operator(left), Right: r.operator(right), Relation: r.cells[left][right], fix: r.fix(left, right)}
		for _, relation := range eachRelation {
			if c.Relation&relation != 0 {
				c.Productions = append(c.Productions, public.Production(r.bnf, r.causes(left, right, relation)[0]))
			}
		}
		all = append(all, c)
	})
	return all
}

func (r *relations) fix(left, right cfg.Sym) string {
	if r.cells[left][right]&(Yields|Equal) != Yields|Equal {
		for _, p := range r.causes(left, right, Takes) {
			if r.bnf.Verdict(r.bnf.Prods[p].Prec, r.terminal(right)) == cfg.Undecided {
				return "if the grammar is ambiguous here, give the operators levels with Left, Right or NonAssoc; if not, use lr.New"
			}
		}
	}
	return "a pair of terminals is too little to choose by here; use lr.New"
}

// String names the relations in one line, as in `"+" ⋖ "*" and "+" ⋗ "*"`.
func (c Conflict) String() string { return text.List(c.claims(), "and") }

func (c Conflict) claims() (claims []string) {
	for _, relation := range eachRelation {
		if c.Relation&relation != 0 {
			claims = append(claims, fmt.Sprint(c.Left, " ", relation, " ", c.Right))
		}
	}
	return claims
}

// A ConflictError reports the conflicts that keep a parser from being built.
type ConflictError struct {
	Conflicts []Conflict
}

// Error explains the first few conflicts.
func (e *ConflictError) Error() string {
	if e == nil {
		return "<nil>"
	}
	const few = 5
	var b strings.Builder
	b.WriteString("some operators have more than one precedence relation")
	shown := e.Conflicts[:min(len(e.Conflicts), few)]
	for i, c := range shown {
		for j, claim := range c.claims() {
			if b.WriteString("\n  " + claim); j < len(c.Productions) {
				fmt.Fprintf(&b, " by %s  (%s)", c.Productions[j], c.Productions[j].Pos())
			}
		}
		if c.fix != "" && (i+1 == len(shown) || shown[i+1].fix != c.fix) {
			b.WriteString("\n" + c.fix)
		}
	}
	if more := len(e.Conflicts) - few; more > 0 {
		fmt.Fprintf(&b, "\n(%d more; opprec.NewTable shows them all)", more)
	}
	return b.String()
}
