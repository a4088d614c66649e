package engine

import (
	"cmp"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/settings"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/message"
	"github.com/gram/gram/internal/parse/repair"
)

// recovery is what a run remembers from one error to the next.
type recovery struct {
	reader  repair.Reader
	holds   bool // moves are held back, so that a repair can lie before its error
	history []checkpoint
	rival   rival

	reported   gram.Position // of the last error that was recovered from
	lastEdit   *gram.Edit    // of all the repairs so far
	quiet      int           // errors are follow-on until this many tokens are taken
	repaired   int64         // steps spent on repairs
	unpaired   bool          // the last panic broke out of brackets that close further on
	oddQuote   int           // the offset at which the last string that was not closed ends
	unbalanced bool          // that string may have hidden a bracket
	completing bool          // the input is only the start of a sentence
}

// recover deals with a token that cannot come next. Unless the parse ends, the
// next token can.
func (r *run) recover() {
	if it := r.peek(0); it.Fatal || !r.holds {
		r.flush()
		if it.Fatal {
			r.Abort(it.Err)
		}
	}
	if r.fatal != nil {
		return
	}
	if r.general != nil {
		r.general.Recovering()
	}
	if r.followOn() && r.settings.Handler == nil && r.settings.Recovery == settings.Panic {
		r.panic()
	} else {
		r.resolve(r.syntaxError(r.expected(), r.inside()))
	}
	r.queue.EndRelex()
	r.rival = rival{}
	r.poll()
	r.save()
}

// resolve reports e, and goes on by the handler's fix, by a repair or in panic mode.
func (r *run) resolve(e *gram.SyntaxError, hint message.Hint) {
	s, found, msg := &r.settings, r.peek(0).Token, e.Msg
	if r.queue.Stateful() && e.Pos.Offset < r.reported.Offset { // an edit has had earlier text read anew
		e.Pos = r.reported
	}
	r.reported = e.Pos
	var fix *repair.Repair
	if len(r.errs) < s.MaxErrors && s.Handler != nil {
		fix = r.ask(e)
	}
	if len(r.errs) < s.MaxErrors && s.Recovery == settings.Repair && fix == nil && r.fatal == nil {
		fix = r.search(hint)
	}
	if fix != nil {
		r.rewind(fix.From)
	}
	r.flush()
	if r.out.Sink.Err() != nil { // it comes before e
		return
	}
	if r.tracer != nil {
		r.tracer.report("error", cmp.Or(r.upcoming(), &found))
	}
	switch {
	case !r.out.report(e):
		r.giveUp()
	case r.fatal != nil:
	case fix != nil:
		if opener := r.correct(e, fix); e.Msg == msg {
			r.reword(e, hint, opener, fix)
		}
	case s.Recovery == settings.Stop:
		r.Abort(errStopped)
	default:
		r.noteOddQuote()
		r.panic()
	}
}

// expected returns exactly the terminals that can come next.
func (r *run) expected() cfg.Set {
	set := r.expectedOn(new(r.machine.Copy()))
	if r.rival.expected != nil && r.rival.number == r.queue.Count() {
		set.Union(r.rival.expected)
	}
	return set
}

func (r *run) expectedOn(s *driver.Stack) cfg.Set {
	set := r.lang.bnf.NewSet()
	for t := range cfg.Sym(r.lang.bnf.Terminals) {
		if r.fits(s, t) {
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
