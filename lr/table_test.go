package lr_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

func newTable(t *testing.T, g *gram.Grammar, opts ...lr.Option) *lr.Table {
	t.Helper()
	table, err := lr.NewTable(g, opts...)
	require.NoError(t, err)
	return table
}

func printAll[T fmt.Stringer](all []T) []string {
	var lines []string
	for _, v := range all {
		lines = append(lines, v.String())
	}
	return lines
}

// cellAfter returns the cell for the last symbol in the state that the others lead to.
func cellAfter(t *testing.T, g *gram.Grammar, table *lr.Table, symbols string) lr.Cell {
	t.Helper()
	state, names := 0, strings.Fields(symbols)
	for _, name := range names[:len(names)-1] {
		symbol, _ := g.Lookup(name)
		next, ok := table.Goto(state, symbol)
		require.True(t, ok, name)
		state = next
	}
	terminal, _ := g.Lookup(names[len(names)-1])
	return table.Cell(state, terminal)
}

func TestTableOfTheDragonBook(t *testing.T) {
	table := newTable(t, testkit.Grammar("E -> E + T | T", "T -> T * F | F", "F -> ( E ) | id"), lr.SLR)
	var rows []string
	for state := range table.NumStates() {
		var row []string
		for _, terminal := range table.Terminals() {
			switch a := table.Cell(state, terminal).Action; a.Kind {
			case lr.Shift:
				row = append(row, fmt.Sprint("s", a.To))
			case lr.Reduce:
				row = append(row, fmt.Sprint("r", 1+slices.Index(table.Productions(), a.Production)))
			case lr.Accept:
				row = append(row, "ok")
			default:
				row = append(row, "..")
			}
		}
		for _, rule := range table.Rules() {
			if to, ok := table.Goto(state, rule); ok {
				row = append(row, fmt.Sprint(rule.Name(), to))
			}
		}
		rows = append(rows, strings.Join(row, " "))
	}
	assert.Equal(t, lr.SLR, table.Method())
	assert.Equal(t, `["+" "*" "(" ")" "id" $end]`, fmt.Sprint(table.Terminals()))
	assert.Equal(t, []string{
		".. .. s4 .. s5 .. E1 T2 F3",
		"s6 .. .. .. .. ok",
		"r2 s7 .. r2 .. r2",
		"r4 r4 .. r4 .. r4",
		".. .. s4 .. s5 .. E8 T2 F3",
		"r6 r6 .. r6 .. r6",
		".. .. s4 .. s5 .. T9 F3",
		".. .. s4 .. s5 .. F10",
		"s6 .. .. s11 .. ..",
		"r1 s7 .. r1 .. r1",
		"r3 r3 .. r3 .. r3",
		"r5 r5 .. r5 .. r5",
	}, rows)
	assert.Equal(t, []string{`E' → E •`, `E → E • "+" T`}, printAll(table.Items(1)))
}

func TestTableViewsAgree(t *testing.T) {
	for seed := range 200 {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		table := newTable(t, g, lr.LR0+lr.Method(seed%5))
		conflicts := 0
		for state := range table.NumStates() {
			filled := []lr.Cell{}
			for _, terminal := range table.Terminals() {
				if c := table.Cell(state, terminal); c.Action.Kind != 0 {
					filled = append(filled, c)
					conflicts += len(c.Rivals)
				}
			}
			require.Equal(t, filled, table.Cells(state), g)
			kernel := table.Kernel(state)
			require.Equal(t, printAll(kernel), printAll(table.Items(state)[:len(kernel)]), g)
			for _, edge := range table.Transitions(state) {
				for _, it := range table.Kernel(edge.To) {
					require.Equal(t, edge.Symbol, it.Production.Body()[it.Dot-1], g)
				}
			}
		}
		cells := slices.DeleteFunc(table.Conflicts(), func(c gram.Conflict) bool { return c.Kind == gram.Cycle })
		require.GreaterOrEqual(t, conflicts, len(cells), g) // a cell that rejects has one rival more
		require.Equal(t, len(cells) == 0, conflicts == 0, g)
	}
}

func TestTableShowsCompetingActions(t *testing.T) {
	g := testkit.Builder("E -> E < E | E + E | E ? E | if E | if E else E | n").
		NonAssoc("<").Right("+").Greedy("else").MustBuild()
	table := newTable(t, g)
	for symbols, want := range map[string]string{
		"E < E <":   `reject [] [shift reduce]`,
		"E < E n":   `none [] []`,
		"E < E +":   `shift [] [reduce]`,
		"E + E <":   `reduce [] [shift]`,
		"E + E ?":   `shift [reduce] []`,
		"if E else": `shift [] [reduce]`,
		"E $end":    `accept [] []`,
	} {
		kinds := func(actions []lr.Action) (all []string) {
			for _, a := range actions {
				all = append(all, a.Kind.String())
			}
			return all
		}
		c := cellAfter(t, g, table, symbols)
		assert.Equal(t, want, fmt.Sprint(c.Action.Kind, kinds(c.Rivals), kinds(c.Overruled)), symbols)
	}
	var resolved []string
	for _, s := range table.Settlements() {
		_, text, _ := strings.Cut(s.String(), ", ")
		resolved = append(resolved, text)
	}
	assert.ElementsMatch(t, []string{
		`E → "if" E before "else": shift, by Greedy`,
		`E → E "<" E before "<": reject, by associativity`,
		`E → E "<" E before "+": shift, by level`,
		`E → E "+" E before "<": reduce, by level`,
		`E → E "+" E before "+": shift, by associativity`,
	}, resolved)
}

func TestTableHasAStateForEachStart(t *testing.T) {
	table := newTable(t, testkit.Builder("E -> n E'", "E' -> + n E' | error | ε").Start("E", "E'").MustBuild())
	assert.Equal(t, []string{`E'' → • E  {$end}`}, printAll(table.Kernel(0)))
	assert.Equal(t, []string{`E''' → • E'  {$end}`}, printAll(table.Kernel(1)))
	assert.Equal(t, `["n" "+" error $end]`, fmt.Sprint(table.Terminals()))
}

func TestTableOfACyclicGrammar(t *testing.T) {
	conflicts := newTable(t, testkit.Grammar("A -> A B | a", "B -> b | ε")).Conflicts()
	require.NotEmpty(t, conflicts)
	assert.Equal(t, gram.Cycle, conflicts[0].Kind)
}

func TestTableTakesAnyStateAndSymbol(t *testing.T) {
	table := newTable(t, testkit.Calc())
	for _, state := range []int{-1, table.NumStates()} {
		assert.Empty(t, table.Items(state))
		assert.Empty(t, table.Kernel(state))
		assert.Empty(t, table.Cells(state))
		assert.Empty(t, table.Transitions(state))
	}
	foreign, _ := testkit.Calc().Lookup("number")
	for _, symbol := range []gram.Symbol{{}, foreign} {
		_, ok := table.Goto(0, symbol)
		assert.False(t, ok)
		assert.Zero(t, table.Cell(0, symbol).Action)
	}
	assert.Zero(t, table.Cell(0, table.Rules()[0]).Action)
}

// The precedence of B would have the parser reduce by it for ever before "a".
func TestTableNeverReducesForEver(t *testing.T) {
	g := gram.New().Keywords("a", "b").Skip(" ").Left("a").Left("high").
		Rule("A").Is("B", "A", "b").Or("a").
		Rule("B").Is().Prec("high").
		MustBuild()
	assert.Equal(t, lr.Reject, cellAfter(t, g, newTable(t, g), "B a").Action.Kind)
	p, err := lr.New(g)
	require.NoError(t, err)
	_, err = p.ParseString("a b")
	require.ErrorAs(t, err, new(gram.ErrorList))
	assert.NotErrorIs(t, err, gram.ErrLimit)
}
