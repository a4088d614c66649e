package opprec

import (
	"fmt"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// trace reports the move that op calls for: a reduction to the given operand or, if
// that is nil, a shift or the end.
func (d *driver) trace(v view, op cfg.Sym, reduced *operand) {
	if !d.session.Tracing() {
		return
	}
	last := v.stack[len(v.stack)-1].last
	action := fmt.Sprint(d.operator(last), " ", d.cells[last][op], " ", d.operator(op), ": ")
	switch {
	case reduced != nil:
		action += "reduce " + d.bnf.FormatProd(d.bnf.Prods[reduced.first])
	case op != cfg.End:
		action += "shift"
	default:
		action = "accept"
	}
	d.session.Trace(d.show(v), action)
}

// show returns the top of the stack. An operand goes by the first rule that fits.
func (d *driver) show(v view) []string {
	const enough = 64 // more than a step shows
	var names []string
	name := func(o *operand) string { return d.bnf.Symbols[d.bnf.Prods[o.first].Rule].Name }
	if v.top != nil {
		names = append(names, name(v.top))
	}
	operands := len(v.operands)
	for i := len(v.stack) - 1; i > 0 && len(names) < enough; i-- {
		for s := v.stack[i].skeleton; s != 0; s = d.skeletons[s].from {
			if x := d.skeletons[s].over; x != anyRule {
				names = append(names, d.ops.Symbols[x].Name)
			} else {
				operands--
				names = append(names, name(v.operands[operands]))
			}
		}
	}
	names = append(names, "$")
	slices.Reverse(names)
	return names
}
