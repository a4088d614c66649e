package report

import (
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/lr/opprec"
)

// Sets writes, for each rule, whether it is nullable and its FIRST and FOLLOW sets.
func Sets(w io.Writer, g *gram.Grammar, _ ...Option) error {
	if _, err := public.Open(g); err != nil {
		return fmt.Errorf("report: %w", err)
	}
	rows := [][]string{{"RULE", "NULLABLE", "FIRST", "FOLLOW"}}
	for _, rule := range g.Rules() {
		name, nullable := rule.Name(), "no"
		if g.Nullable(name) {
			nullable = "yes"
		}
		rows = append(rows, []string{name, nullable, g.First(name).String(), g.Follow(name).String()})
	}
	return write(w, func(p printer) { p.grid(rows) })
}

// A numbering gives productions the numbers that a table's cells refer to.
type numbering struct {
	numbers map[gram.Production]string
	legend  [][]string
}

func (n *numbering) of(p gram.Production) string {
	if n.numbers == nil {
		n.numbers = map[gram.Production]string{}
	}
	if n.numbers[p] == "" {
		n.numbers[p] = strconv.Itoa(len(n.numbers) + 1)
		n.legend = append(n.legend, []string{"(" + n.numbers[p] + ")", p.String()})
	}
	return n.numbers[p]
}

// A sheet is a sparse table with named rows and columns.
type sheet struct {
	corner  string
	columns []string
	rows    []sheetRow
}

type sheetRow struct {
	name  string
	cells []sheetCell
}

type sheetCell struct {
	column int
	text   string
}

// sheet prints a grid or, if that would be too wide, each row as a list in which
// equal cells share a line.
func (p printer) sheet(s sheet) {
	if len(s.columns) <= maxGrid {
		rows := [][]string{append([]string{s.corner}, s.columns...)}
		for _, r := range s.rows {
			row := make([]string, 1+len(s.columns))
			row[0] = r.name
			for _, c := range r.cells {
				row[1+c.column] = c.text
			}
			rows = append(rows, row)
		}
		p.grid(rows)
		return
	}
	for _, r := range s.rows {
		p.linef("%s", text.Escape(strings.TrimSpace(s.corner+" "+r.name)))
		p.grid(lists.Map(groupBy(r.cells, func(c sheetCell) string { return c.text }), func(alike []sheetCell) []string {
			return []string{"", alike[0].text, "on " + strings.Join(lists.Map(alike, func(c sheetCell) string { return s.columns[c.column] }), ", ")}
		}))
	}
}

// groupBy gathers the items that have one key, in the order of the first of each.
func groupBy[T any, K comparable](items []T, key func(T) K) [][]T {
	var groups [][]T
	index := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, ok := index[k]; !ok {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], item)
	}
	return groups
}

func llRows(t *ll.Table) [][]ll.Cell {
	return groupBy(slices.Collect(t.Cells()), func(c ll.Cell) gram.Symbol { return c.Rule })
}

// llColumns returns the lookaheads in the order of the terminals, "$end" last.
func llColumns(t *ll.Table) []string {
	rank := func(s gram.Symbol) uint32 { return uint32(opaque.Get(s).ID - 1) }
	cells := slices.SortedFunc(t.Cells(), func(a, b ll.Cell) int {
		return slices.Compare(lists.Map(a.Lookahead, rank), lists.Map(b.Lookahead, rank))
	})
	return slices.Compact(lists.Map(cells, func(c ll.Cell) string { return join(c.Lookahead, " ") }))
}

// LLTable writes the numbered productions and then the table that predicts them,
// with a row for each rule. A conflict shows as in "2/3".
func LLTable(w io.Writer, t *ll.Table, _ ...Option) error {
	if err := checkLL(t); err != nil {
		return err
	}
	var prods numbering
	s, columns := sheet{corner: "RULE", columns: llColumns(t)}, map[string]int{}
	for i, name := range s.columns {
		columns[name] = i
	}
	for _, cells := range llRows(t) {
		var all []gram.Production
		for _, c := range cells {
			all = append(all, c.Productions...)
		}
		slices.SortStableFunc(all, inOrderWritten)
		lists.Map(all, prods.of)
		s.rows = append(s.rows, sheetRow{cells[0].Rule.Name(), lists.Map(cells, func(c ll.Cell) sheetCell {
			return sheetCell{columns[join(c.Lookahead, " ")], strings.Join(lists.Map(c.Productions, prods.of), "/")}
		})})
	}
	return write(w, func(p printer) {
		p.grid(prods.legend)
		p.linef("")
		p.sheet(s)
	})
}

func inOrderWritten(a, b gram.Production) int { return int(opaque.Get(a).ID - opaque.Get(b).ID) }

func checkLL(t *ll.Table) error {
	if t == nil || *t == (ll.Table{}) {
		return errNoTable
	}
	return nil
}

func checkLR(t *lr.Table) error {
	if t == nil || reflect.ValueOf(t).Elem().IsZero() {
		return errNoTable
	}
	return nil
}

// LRTable writes the numbered productions and then ACTION and GOTO, with a row for
// each state. As in textbooks, "s4" shifts to state 4, "r2" reduces by production
// 2 and "acc" accepts; "err" is where NonAssoc rejects. A conflict shows as in "s4/r2".
func LRTable(w io.Writer, t *lr.Table, _ ...Option) error {
	if err := checkLR(t); err != nil {
		return err
	}
	var prods numbering
	lists.Map(t.Productions(), prods.of)
	symbols, columns := slices.Concat(t.Terminals(), t.Rules()), map[gram.Symbol]int{}
	for i, symbol := range symbols {
		columns[symbol] = i
	}
	short := func(a lr.Action) string {
		switch a.Kind {
		case lr.Shift:
			return "s" + strconv.Itoa(a.To)
		case lr.Reduce:
			return "r" + prods.of(a.Production)
		case lr.Accept:
			return "acc"
		}
		return "err"
	}
	s := sheet{corner: "STATE", columns: lists.Map(symbols, gram.Symbol.String)}
	for state := range t.NumStates() {
		cells := lists.Map(t.Cells(state), func(c lr.Cell) sheetCell {
			return sheetCell{columns[c.Terminal], strings.Join(lists.Map(append([]lr.Action{c.Action}, c.Rivals...), short), "/")}
		})
		for _, edge := range t.Transitions(state) {
			if !edge.Symbol.IsTerminal() {
				cells = append(cells, sheetCell{columns[edge.Symbol], strconv.Itoa(edge.To)})
			}
		}
		s.rows = append(s.rows, sheetRow{strconv.Itoa(state), cells})
	}
	return write(w, func(p printer) {
		p.grid(prods.legend)
		p.linef("")
		p.sheet(s)
	})
}

// PrecedenceTable writes the relations between operators, with a row for the one
// on the stack and a column for the one in the input.
func PrecedenceTable(w io.Writer, t *opprec.Table, _ ...Option) error {
	if t == nil || len(t.Operators()) == 0 {
		return errNoTable
	}
	operators := t.Operators()
	s := sheet{columns: lists.Map(operators, opprec.Operator.String)}
	for _, left := range operators {
		row := sheetRow{name: left.String()}
		for i, right := range operators {
			if signs := t.Relation(left, right).String(); signs != "" {
				row.cells = append(row.cells, sheetCell{i, signs})
			}
		}
		s.rows = append(s.rows, row)
	}
	return write(w, func(p printer) { p.sheet(s) })
}

// core prints an item without its lookaheads.
func core(it lr.Item) string {
	it.Lookahead = gram.Set{}
	return it.String()
}

// ItemSets writes each state's items with their lookaheads, and then its
// transitions. A "+" marks the items that closure adds; see [Kernels].
func ItemSets(w io.Writer, t *lr.Table, opts ...Option) error {
	if err := checkLR(t); err != nil {
		return err
	}
	o := gather(opts)
	return write(w, func(p printer) {
		for state := range t.NumStates() {
			if state > 0 {
				p.linef("")
			}
			p.linef("state %d", state)
			var rows [][]string
			kernel := len(t.Kernel(state))
			for i, it := range o.items(t, state) {
				row := []string{" ", core(it)}
				if i >= kernel {
					row[0] = "+"
				}
				if it.Lookahead.Len() > 0 {
					row = append(row, it.Lookahead.String())
				}
				rows = append(rows, row)
			}
			p.grid(rows)
			p.grid(lists.Map(t.Transitions(state), func(e lr.Transition) []string {
				return []string{" ", "on " + e.Symbol.String(), "go to " + strconv.Itoa(e.To)}
			}))
		}
	})
}
