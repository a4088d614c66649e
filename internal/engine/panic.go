package engine

import (
	"math"

	"github.com/gram/gram/internal/cfg"
	"github.com/gram/gram/internal/emit"
	"github.com/gram/gram/internal/limit"
)

const (
	// unwindReach bounds how much of the stack one recovery may give up, except
	// at the end of input, which keeps many errors on a deep stack linear.
	unwindReach = 256

	// confirm is how many tokens must parse before a recovery is trusted, as in
	// yacc and CPCT+.
	confirm = 3
)

// A plan is a way to resume.
type plan struct {
	stack Stack
	log   Log
	cost  int
}

// A skipper is one panic. The stack stays as it is until it ends, so the plan
// for each terminal is worked out once.
type skipper struct {
	*run
	caught *plan // by an error production
	plans  map[[2]cfg.Sym]*plan
}

// panic skips tokens up to one at which the parse can resume. A bracketed run of
// tokens is skipped as a whole.
func (r *run) panic() {
	s := skipper{run: r, caught: new(plan), plans: map[[2]cfg.Sym]*plan{}}
	if s.caught.stack.Set(&r.stack); !r.machine.Catch(&s.caught.stack, unwindReach, &s.caught.log) {
		s.caught = nil
	}
	for r.Tick() {
		if it := r.peek(0); it.fatal {
			r.Abort(it.err)
			return
		}
		if s.resume() || s.skipBrackets() && s.resumeAfter(s.peek(1).Kind, math.MaxInt) {
			return
		}
		r.discard(1)
	}
}

// skipBrackets skips to the closing bracket, if the next token opens a pair.
func (s *skipper) skipBrackets() bool {
	closer := s.brackets.closer(s.peek(0).Kind)
	if closer == cfg.NoSym {
		return false
	}
	end, ok := s.findCloser(closer, 1)
	s.discard(end)
	return ok
}

// discard skips n tokens.
func (r *run) discard(n int) {
	for range n {
		r.junk.add(&r.peek(0).Token)
		r.advance()
	}
	if r.junk.len() > max(r.most, defaultMaxTokens) {
		r.Abort(limit.Exceeded(max(r.most, defaultMaxTokens), "tokens skipped for one error", "declare more Sync tokens, or raise gram.MaxTokens"))
	}
}

// resume tries to go on at the next token, or just after it.
func (s *skipper) resume() bool {
	t, sync := s.peek(0).Kind, s.lang.bnf.Sync
	if s.caught != nil && s.goesOn(s.caught, 1) {
		s.follow(s.caught, false)
		return true
	}
	switch {
	case t == cfg.End:
		s.follow(s.plan(cfg.NoSym, t), true)
		return true
	case sync.Has(t):
		at, cost := s.plan(cfg.NoSym, t), math.MaxInt
		if at != nil {
			cost = at.cost
		}
		// Failing all else, the next token starts an error of its own.
		next := s.peek(1).Kind
		return s.resumeAfter(next, cost) || s.follow(at, true) || !sync.Has(next) && s.resumeAfter(cfg.NoSym, cost)
	case s.caught != nil:
		return false
	case t == s.awaited():
		return s.follow(s.plan(cfg.NoSym, t), false)
	case sync.Empty(): // then any token will do, if the parse bears it out
		p := s.plan(cfg.NoSym, t)
		return p != nil && s.goesOn(p, confirm) && s.follow(p, false)
	}
	return false
}

// resumeAfter tries to skip the next token too, if it is a synchronizing one
// that can end what is given up, and that costs less than the given bound.
func (s *skipper) resumeAfter(next cfg.Sym, bound int) bool {
	last := s.peek(0).Kind
	if !s.lang.bnf.Sync.Has(last) {
		return false
	}
	p := s.plan(last, next)
	if p == nil || p.cost >= bound {
		return false
	}
	s.discard(1)
	return s.follow(p, true)
}

// plan returns the cheapest way to meet a [Goal], or nil.
func (s *skipper) plan(last, t cfg.Sym) *plan {
	if t == cfg.Error {
		return nil
	}
	p, ok := s.plans[[2]cfg.Sym{last, t}]
	if !ok {
		if p = s.unwind(last, t); p == nil && t != cfg.NoSym && s.lang.lexer.Fallback(t) != cfg.NoSym {
			p = s.plan(last, s.lang.lexer.Fallback(t))
		}
		s.plans[[2]cfg.Sym{last, t}] = p
	}
	return p
}

func (r *run) unwind(last, t cfg.Sym) *plan {
	goal := Goal{Last: last, Next: t, Reach: unwindReach, Fits: func(s *Stack) bool { return t == cfg.NoSym || r.fits(s, t) }}
	if t == cfg.End && last == cfg.NoSym {
		goal.Reach = math.MaxInt
	}
	p := &plan{stack: r.stack.Clone()}
	var ok bool
	if p.cost, ok = r.machine.Unwind(&p.stack, goal, &p.log); !ok {
		return nil
	}
	return p
}

// goesOn reports whether, after p, the parser takes n tokens or all the input.
func (r *run) goesOn(p *plan, n int) bool {
	from, to := p.stack.Clone(), Stack{}
	for i := range n {
		kind := r.peek(i).Kind
		if !r.step(&to, &from, kind) {
			return false
		} else if kind == cfg.End {
			break
		}
		from, to = to, from
	}
	return true
}

// follow carries out p, unless it is nil. An error in the next few tokens is
// held back as a follow-on, unless this resumes at a synchronizing token and
// does not break out of brackets that close further on.
func (s *skipper) follow(p *plan, synchronized bool) bool {
	if p == nil {
		return false
	}
	s.commit(&p.stack, p.log, nil)
	s.unpaired = false
	if closer := s.awaited(); closer != cfg.NoSym && s.unwind(cfg.NoSym, closer) == nil {
		_, s.unpaired = s.findCloser(closer, 0)
		s.open = s.open[:len(s.open)-1]
	}
	if s.quiet = 0; !synchronized || s.unpaired {
		s.quiet = s.taken + confirm
	}
	return true
}

// giveUp puts the rest of the input under an error node, as it is read.
func (r *run) giveUp() {
	if r.out.builder == nil {
		r.Abort(errStopped)
		return
	}
	r.rest = func() {
		for it := r.peek(0); r.Tick() && !it.final(); it = r.peek(0) {
			r.skip(&it.Token)
			r.advance()
			r.Abort(r.out.Sink.Err())
		}
		r.Abort(r.peek(0).err)
	}
	p := r.unwind(cfg.NoSym, cfg.End)
	r.commit(&p.stack, p.log, nil)
	r.take(&emit.Token{Kind: cfg.End})
}
