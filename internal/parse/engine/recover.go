package engine

import (
	"cmp"
	"slices"

	"github.com/gram/gram/internal/api/settings"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
)

// recovery is what a run remembers from one error to the next.
type recovery struct {
	quiet      int   // errors are follow-on until this many tokens are taken
	repaired   int64 // steps spent on repairs
	unpaired   bool  // the last panic broke out of brackets that close further on
	completing bool  // the input is only the start of a sentence
}

// recover deals with a token that cannot come next. Unless the parse ends, the
// next token can.
func (r *run) recover() {
	if it := r.peek(0); it.Fatal {
		r.Abort(it.Err)
	}
	if r.fatal != nil {
		return
	}
	if r.general != nil {
		r.general.Recovering()
	}
	defer r.queue.Reread()
	if r.followOn() && r.settings.Handler == nil && r.settings.Recovery == settings.Panic {
		r.panic()
		return
	}
	e := r.syntaxError(r.expected(), r.inside())
	if r.tracer != nil {
		r.tracer.report("error", cmp.Or(r.upcoming(), new(r.peek(0).Token)))
	}
	switch {
	case !r.out.report(e):
		r.giveUp()
	case r.settings.Handler != nil && r.handle(e):
	case r.settings.Recovery == settings.Stop:
		r.Abort(errStopped)
	case r.settings.Recovery == settings.Repair && r.repair(e):
	default:
		r.panic()
	}
}

// followOn reports whether an error here is likely to come of the last one: it is
// near, and no synchronizing token has set the parser right since.
func (r *run) followOn() bool {
	taken := r.queue.Count()
	moved := taken > r.quiet-confirm
	return taken < r.quiet && (r.unpaired || !moved || !r.synchronizes(r.previous.Kind))
}

// expected returns exactly the terminals that can come next.
func (r *run) expected() cfg.Set {
	set := r.lang.bnf.NewSet()
	for t := range cfg.Sym(r.lang.bnf.Terminals) {
		if r.takes(t) {
			set.Add(t)
		}
	}
	return set
}

// inside returns the innermost rule under way that has a message, if it is near and
// all readings agree on it.
func (r *run) inside() *cfg.Symbol {
	s := r.machine.Copy()
	var readings []driver.Stack
	if r.general != nil {
		readings = r.general.Readings(&r.machine, &s)
	}
	if readings == nil {
		return r.innermost(s)
	}
	rule := r.innermost(readings[0])
	if slices.ContainsFunc(readings[1:], func(s driver.Stack) bool { return r.innermost(s) != rule }) {
		return nil
	}
	return rule
}

func (r *run) innermost(s driver.Stack) *cfg.Symbol {
	const reach = 64
	for i := range min(s.Len(), reach) {
		if a := r.machine.Inside(s.Peek(i)); a != nil {
			if rule := r.lang.bnf.Symbols[a.Written().Rule]; rule.Message != "" {
				return rule
			}
		}
	}
	return nil
}

// step sets to to the stack after from takes a token of the given kind, which
// may be a soft keyword.
func (r *run) step(to, from *driver.Stack, kind cfg.Sym) bool {
	for ; kind != cfg.NoSym && kind != cfg.Error; kind = r.lang.lexer.Fallback(kind) {
		to.Set(from)
		if r.machine.Try(to, kind, nil) {
			return true
		}
	}
	return false
}

// adopt makes the stack of p the real one, and makes the moves that led to it.
func (r *run) adopt(p *plan) {
	r.machine.Adopt(&p.stack)
	if r.machine.Depth() > r.maxDepth {
		r.tooDeep(r.in.Position(r.peek(0).Token))
		return
	}
	for i := range p.log {
		r.play(&p.log[i])
	}
	r.out.Flush()
	r.Abort(r.out.Sink.Err())
}
