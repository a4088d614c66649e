package engine

import (
	"cmp"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/settings"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
)

// A run is a session in which a [Machine] does the parsing.
type run struct {
	Session
	*player
	machine Machine

	stack Stack // the real one; its top is empty
	trial Stack
	log   Log
	memo  memo

	takesFunc  func(cfg.Sym) bool // r.takes, bound once
	quiet      int                // errors are follow-on until this many tokens are taken
	repaired   int64              // steps spent on repairs
	unpaired   bool               // the last panic broke out of brackets that close further on
	done       bool
	completing bool // the input is only the start of a sentence
}

func (p *Parser) newRun(scratch *Scratch, in Input, start int) (*run, error) {
	r := &run{Session: Session{settings: scratch.settings, start: start}, machine: p.Machine}
	if err := r.begin(p.Language, in); err != nil {
		return nil, err
	}
	r.player = newPlayer(p, r.newOutput(scratch))
	r.takesFunc = r.takes
	r.machine.Start(&r.trial, start, &r.log)
	r.commit(&r.trial, r.log, nil)
	return r, nil
}

func (r *run) parse() (*gram.Tree, error) {
	for !r.done {
		switch t := r.Peek(r.takesFunc); {
		case t == nil:
			r.done = true
		case !r.take(t):
			r.recover()
		case t.Kind != cfg.End:
			r.Advance()
		}
	}
	return r.out.finish()
}

// take gives t to the machine, if it can have it.
func (r *run) take(t *emit.Token) bool {
	r.trial.Set(&r.stack)
	r.log = r.log[:0]
	if t.Kind == cfg.Error || !r.machine.Step(&r.trial, t.Kind, &r.log) {
		return false
	}
	r.commit(&r.trial, r.log, t)
	if t.Kind == cfg.End && r.fatal == nil {
		r.accept()
		r.done = true
	}
	return true
}

// commit makes s the real stack, and plays the moves that led to it on taking
// t, which may be nil.
func (r *run) commit(s *Stack, log Log, t *emit.Token) {
	r.memo.forget(len(s.base))
	r.stack.base = append(s.base, s.top...) //nolint:gocritic // s.base is a prefix of the real stack
	if r.CheckDepth(len(r.stack.base)) {
		r.play(log, t)
		r.Abort(r.out.Sink.Err())
	}
}

// takes reports whether t can come next.
func (r *run) takes(t cfg.Sym) bool { return r.fits(&r.stack, t) }

// fits reports whether the machine can take t on s, a view of the real stack.
func (r *run) fits(s *Stack, t cfg.Sym) bool {
	r.trial.Set(s)
	return t != cfg.Error && r.memo.try(r.machine, &r.trial, t)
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

// step sets to to the stack after from takes a token of the given kind, which
// may be a soft keyword.
func (r *run) step(to, from *Stack, kind cfg.Sym) bool {
	for ; kind != cfg.NoSym && kind != cfg.Error; kind = r.lang.lexer.Fallback(kind) {
		if to.Set(from); r.machine.Step(to, kind, nil) {
			return true
		}
	}
	return false
}

// recover deals with a token that cannot come next. Unless the parse ends, the
// next token can.
func (r *run) recover() {
	defer r.forgetLookahead()
	if r.followOn() && r.settings.Handler == nil && r.settings.Recovery == settings.Panic {
		r.panic()
		return
	}
	e := r.syntaxError(r.expected(), r.inside())
	if r.tracer != nil {
		r.tracer.report("error", cmp.Or(r.upcoming(), &r.peek(0).Token))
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
	moved := r.taken > r.quiet-confirm
	return r.taken < r.quiet && (r.unpaired || !moved || !r.synchronizes(r.previous.Kind))
}

// inside returns the innermost rule under way that has a message, if it is near.
func (r *run) inside() *cfg.Symbol {
	const reach = 64
	for i := range min(r.stack.Len(), reach) {
		if a := r.machine.Inside(r.stack.Peek(i)); a != nil {
			if rule := r.lang.bnf.Symbols[a.Written().Rule]; rule.Message != "" {
				return rule
			}
		}
	}
	return nil
}
