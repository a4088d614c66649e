package codegen

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// The lowering of Some, List and TrailingList has the item twice: for the first
// round, and for the rest. Written out like that, nested loops would double at
// each level. So unless its item is plain, such a loop is written with the item
// once and the test after it. Each round joins the value below it, which starts
// empty.

// loop writes c in that form and reports true, if it starts such a loop.
func (w *writer) loop(c *choice, at place) bool {
	first := c.otherwise
	if first == nil || !w.isOperator(first.Rule) || w.Symbols[first.Rule].Partial {
		return false
	}
	op, more := w.Symbols[first.Rule].Operator.Op, tail(first)
	if !op.IsLoop() || len(w.ByRule[more]) < 2 {
		return false // with one production, the rest of the loop is useless
	}
	if op != cfg.TrailingList && !slices.ContainsFunc(first.Body[:len(first.Body)-1], w.isOperator) {
		return false
	}
	again, afterItem := w.Prods[w.ByRule[more][0]], w.before(more, at)
	w.forbid(c)
	w.linef("p.Do(%s)", w.op(join(0, nil)))
	w.linef("for {")
	switch op {
	case cfg.Some:
		w.sequence(round(again), afterItem)
		w.exit(more, at)
	case cfg.List:
		item, separator := split(round(first), round(again))
		w.sequence(item, afterItem)
		w.exit(more, at)
		w.sequence(separator, place{outlook: w.ahead(item, afterItem.outlook)})
	default:
		resume := tail(again)
		w.sequence(round(w.Prods[w.ByRule[resume][0]]), afterItem)
		w.exit(more, at)
		w.sequence(round(again), w.before(resume, at))
		w.exit(resume, at)
	}
	w.linef("}")
	return true
}

// exit leaves a loop unless x, the rest of it, goes on.
func (w *writer) exit(x cfg.Sym, at place) {
	c := w.choice(x)
	w.linef("if !%s {", w.test("At", c, at))
	if w.otherwise(c, at); c.otherwise != nil {
		w.linef("break")
	}
	w.linef("}")
}

// split parts a later round of a List into its item and its separator, each with
// a join of its own. The first round shows where the item starts.
func split(first, later []step) (item, separator []step) {
	values := 1 // that the item pushes; the first round has no join for just one
	if n := len(first) - 1; first[n].op != nil && first[n].op.Code == cfg.Build {
		first, values = first[:n], first[n].op.Pop
	}
	both := later[len(later)-1].op
	cut := both.Pop - values
	joinItem, joinSeparator := join(1+values, nil), join(cut, nil)
	if both.Fields != nil {
		joinItem = join(1+values, append([]cfg.FieldID{cfg.NoField}, both.Fields[cut:]...))
		joinSeparator = join(cut, both.Fields[:cut])
	}
	separator = slices.Clip(later[:len(later)-1-len(first)])
	return append(first, step{cfg.NoSym, joinItem}), append(separator, step{cfg.NoSym, joinSeparator})
}

func join(pop int, fields []cfg.FieldID) *cfg.Op {
	if !slices.ContainsFunc(fields, func(f cfg.FieldID) bool { return f != cfg.NoField }) {
		fields = nil
	}
	return &cfg.Op{Code: cfg.Build, Pop: pop, Fields: fields, Kind: cfg.NoKind}
}
