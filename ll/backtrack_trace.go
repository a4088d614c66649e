package ll

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// trace reports a move, which may be about a symbol.
func (d *descent) trace(action string, x cfg.Sym) {
	if !d.session.Tracing() {
		return
	}
	if x != cfg.NoSym {
		action += " " + d.Symbols[x].String()
	}
	d.report(action, d.rest(d.dot))
}

// tracePrediction reports that the path has just taken a production.
func (d *descent) tracePrediction() {
	if p := d.Prods[d.prod]; d.session.Tracing() {
		d.report("predict "+d.FormatProd(p), []cfg.Sym{p.Rule})
	}
}

// report shows the symbols still to be matched as an LL parser's stack: top, and
// then what the callers have left.
func (d *descent) report(action string, top []cfg.Sym) {
	const enough = 64 // more than a step shows
	var stack []string
	for i := len(d.calls) - 1; i >= 0 && len(stack) < enough; i-- {
		for _, x := range top[:min(len(top), enough)] {
			stack = append(stack, d.Symbols[x].Name)
		}
		top = d.rest(d.calls[i].caller.dot)
	}
	stack = append(stack, "$")
	slices.Reverse(stack)
	if int(d.at) < len(d.tokens) {
		d.session.TraceAt(stack, d.tokens[d.at], action)
	} else if d.lookahead(); d.ahead != nil {
		d.session.Trace(stack, action)
	}
}
