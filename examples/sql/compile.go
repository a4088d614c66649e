package main

import (
	"cmp"
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/notation"
)

// A row holds a float64 or a string for each column.
type row []any

type table struct {
	name    string
	columns []string
	rows    []row
}

// Each part of a query has a Go type of its own, and eval.MustNew makes sure that
// the grammar can put none where another belongs.
type (
	operand struct {
		name string
		text bool // it is a string rather than a number
		in   func(row) any
	}
	condition func(row) bool
	sortKey   struct {
		Column operand
		Desc   bool
	}
	query struct {
		Columns []operand
		Table   gram.Token
		Where   condition
		Order   []sortKey
		Limit   *uint
	}
)

//go:embed sql.gram
var source string

var grammar = notation.MustParse("sql.gram", source)

var compiler = eval.MustNew[query](grammar,
	eval.Use("Select", (*table).query),
	eval.Use("Column", (*table).column),
	eval.On("SortKey", func(k sortKey) (sortKey, error) { return k, nil }),
	eval.On("numeral", func(x float64) (operand, error) { return constant(x), nil }),
	eval.On("string", func(s string) (operand, error) { return constant(strings.ReplaceAll(s[1:len(s)-1], "''", "'")), nil }),
	eval.On("or", func(c [2]condition) (condition, error) { return func(r row) bool { return c[0](r) || c[1](r) }, nil }),
	eval.On("and", func(c [2]condition) (condition, error) { return func(r row) bool { return c[0](r) && c[1](r) }, nil }),
	eval.On("not", func(c condition) (condition, error) { return func(r row) bool { return !c(r) }, nil }),
	eval.On("compare", comparison),
	eval.On("like", like),
	eval.On("between", between),
	eval.On("in", in),
)

func (t *table) query(q query) (query, error) {
	if !strings.EqualFold(q.Table.Text, t.name) {
		return q, &eval.Error{Pos: q.Table.Pos, Err: fmt.Errorf("there is no table %s, only %s", q.Table.Text, t.name)}
	}
	if q.Columns == nil { // SELECT *
		for i := range t.columns {
			q.Columns = append(q.Columns, t.columnAt(i))
		}
	}
	return q, nil
}

func (t *table) column(name string) (operand, error) {
	i := slices.Index(t.columns, strings.ToLower(name))
	if i < 0 {
		return operand{}, fmt.Errorf("there is no column %s; choose from %s", name, strings.Join(t.columns, ", "))
	}
	return t.columnAt(i), nil
}

func (t *table) columnAt(i int) operand {
	_, text := t.rows[0][i].(string)
	return operand{t.columns[i], text, func(r row) any { return r[i] }}
}

func constant(v any) operand {
	_, text := v.(string)
	return operand{fmt.Sprintf("%#v", v), text, func(row) any { return v }}
}

// alike reports an operand that cannot be compared with the first.
func alike(first operand, others ...operand) error {
	for _, other := range others {
		if other.text != first.text {
			return fmt.Errorf("cannot compare %s with %s, since only one is a number", first.name, other.name)
		}
	}
	return nil
}

// compare orders two values of one type.
func compare(a, b any) int {
	if s, ok := a.(string); ok {
		return cmp.Compare(s, b.(string))
	}
	return cmp.Compare(a.(float64), b.(float64))
}

func comparison(x struct {
	A, B operand
	Op   string
}) (condition, error) {
	// The operators are spelled with the outcomes that they accept.
	op := strings.Replace(x.Op, "!=", "<>", 1)
	return func(r row) bool { return strings.IndexByte(op, "<=>"[1+compare(x.A.in(r), x.B.in(r))]) >= 0 }, alike(x.A, x.B)
}

// A test is a value, perhaps NOT, and what the value is tested against.
type test struct {
	Value   operand
	Not     bool
	Against []operand
}

func (t test) by(holds func(v any, r row) bool) (condition, error) {
	return func(r row) bool { return holds(t.Value.in(r), r) != t.Not }, alike(t.Value, t.Against...)
}

func in(t test) (condition, error) {
	return t.by(func(v any, r row) bool {
		return slices.ContainsFunc(t.Against, func(o operand) bool { return o.in(r) == v })
	})
}

func between(t test) (condition, error) {
	return t.by(func(v any, r row) bool {
		return compare(t.Against[0].in(r), v) <= 0 && compare(v, t.Against[1].in(r)) <= 0
	})
}

func like(t test) (condition, error) {
	if !t.Value.text {
		return nil, fmt.Errorf("LIKE needs text, and %s is a number", t.Value.name)
	}
	wildcards := strings.NewReplacer("%", ".*", "_", ".")
	return t.by(func(v any, r row) bool {
		pattern := wildcards.Replace(regexp.QuoteMeta(t.Against[0].in(r).(string)))
		matched, _ := regexp.MatchString("(?is)^"+pattern+"$", v.(string)) // what is not UTF-8 matches nothing
		return matched
	})
}

// filter returns the rows that q selects, in order.
func (q query) filter(rows []row) []row {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return q.Where != nil && !q.Where(r) })
	for _, key := range slices.Backward(q.Order) {
		slices.SortStableFunc(rows, func(a, b row) int {
			if key.Desc {
				a, b = b, a
			}
			return compare(key.Column.in(a), key.Column.in(b))
		})
	}
	if q.Limit != nil {
		rows = rows[:min(*q.Limit, uint(len(rows)))]
	}
	return rows
}
