package engine

import (
	"math"
	"strings"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/parse/repair"
	"github.com/gram/gram/internal/parse/source"
)

// unwindReach bounds how much of the stack one recovery may give up, except at the end
// of input, which keeps many errors on a deep stack linear.
const unwindReach = 256

// A plan is a way to resume.
type plan struct {
	stack driver.Stack
	log   move.Log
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
	s.caught.stack = r.machine.Copy()
	if !r.machine.Catch(&r.machine, &s.caught.stack, unwindReach, &s.caught.log) {
		s.caught = nil
	}
	r.withdrawOpeners()
	defer r.reread()
	for r.Tick() {
		if it := r.peek(0); it.Fatal {
			r.Abort(it.Err)
			return
		}
		if s.resume() || s.skip() {
			return
		}
	}
}

// reread drops the lookahead, so that contextual tokens match there once the parser can be asked.
func (r *run) reread() {
	if q := &r.queue; q.Stateful() && r.lang.lexer.Contextual() && r.fatal == nil {
		q.Seek(q.Before(q.Count()), 0)
	}
}

// withdrawOpeners makes the lexer leave the modes and brackets that are open but never
// close. It would otherwise read all the rest as a string, or as one line.
func (r *run) withdrawOpeners() {
	q := &r.queue
	for q.Stateful() && r.awaited() != cfg.NoSym {
		top := len(r.openers.Tokens) - 1
		c, ok := q.Withdraw(q.Before(q.Count()), r.openers.Tokens[top].Kind)
		if !ok {
			return
		}
		if _, closes := r.findPartner(r.openers.Tokens[top].Kind, 0); closes {
			return
		}
		r.openers.Truncate(top)
		q.Seek(c, 0)
	}
}

// findPartner is findCloser for an opener. A quote that is its own closer looks closed
// even when it is not, so it must close on its line.
func (r *run) findPartner(opener cfg.Sym, from int) (int, bool) {
	closer := r.lang.pairs.Closer(opener)
	end, ok := r.findCloser(closer, from)
	for i := from; ok && closer == opener && i < end; i++ {
		if strings.ContainsAny(r.in.Text(r.peek(i).Token), "\r\n") {
			return 0, false
		}
	}
	return end, ok
}

// skip skips the next token or, if it opens a pair, all the pair. It reports whether the
// parse has resumed after that.
func (s *skipper) skip() bool {
	q, first := &s.queue, s.peek(0).Kind
	if s.lang.pairs.Closer(first) == cfg.NoSym {
		s.discard(1)
		return false
	}
	closesOuter := first == s.awaited() // a quote
	end, closes := s.findPartner(first, 1)
	if closes && !closesOuter {
		s.discard(end)
		if s.resumeAfter(s.peek(1).Kind, math.MaxInt) || s.resumeAfterEnd() {
			return true
		}
	}
	s.discard(1)
	if !closes && !closesOuter && q.Stateful() {
		if c, ok := q.Withdraw(q.Before(q.Count()), first); ok {
			q.Seek(c, 0)
		}
		q.DropCursors()
	}
	return false
}

// discard skips n tokens.
func (r *run) discard(n int) {
	for range n {
		r.peek(0)
		r.discarded(r.queue.Skip())
	}
}

// discarded sets aside a token that was skipped.
func (r *run) discarded(t token.Token) {
	r.setAside(t)
	r.reach(t)
	r.mayDiscard(len(r.skipped) - 1)
}

// mayDiscard reports whether one more token may be skipped after n, and otherwise aborts.
func (r *run) mayDiscard(n int) bool {
	if most := max(r.queue.Limit(), source.DefaultMaxTokens); n >= most {
		r.Abort(limit.Exceeded(most, "tokens skipped for one error", "declare more Sync tokens, or raise gram.MaxTokens"))
	}
	return r.Tick()
}

// resume tries to go on at the next token, or just after it.
func (s *skipper) resume() bool {
	t := s.peek(0).Kind
	if s.caught != nil && s.goesOn(s.caught, 0, 1) {
		s.follow(s.caught, false)
		return true
	}
	switch {
	case t == cfg.End:
		s.follow(s.plan(cfg.NoSym, t), true)
		return true
	case s.synchronizes(t):
		return s.synchronize(t)
	case s.caught != nil:
		return false
	case t == s.awaited():
		return s.follow(s.plan(cfg.NoSym, t), false)
	case s.lang.bnf.Sync.Empty(): // then any token will do, if the parse bears it out
		p := s.plan(cfg.NoSym, t)
		return p != nil && s.goesOn(p, 0, repair.Confirm) && s.follow(p, false)
	}
	return s.resumeAfterEnd()
}

// synchronize tries to go on at the next token, the Sync token t, or just after
// it, whichever gives up less.
func (s *skipper) synchronize(t cfg.Sym) bool {
	next := s.peek(1).Kind
	at, cost := s.plan(cfg.NoSym, t), math.MaxInt
	if at != nil {
		cost = at.cost
	}
	if at == nil || !s.goesOn(at, 0, 2) {
		if next == s.lang.layout().Indent { // the block goes with its broken first line
			return s.resumeAfter(next, math.MaxInt)
		} else if p := s.plan(t, next); p != nil && at != nil && s.goesOn(p, 1, repair.Confirm) {
			cost = math.MaxInt
		}
	}
	// Failing all else, the next token starts an error of its own.
	return s.resumeAfter(next, cost) || s.follow(at, true) ||
		!s.synchronizes(next) && s.resumeAfter(cfg.NoSym, cost) || s.resumeAfterEnd()
}

// synchronizes reports whether t is a Sync token. If the end of a line is one, so
// is the end of an indented block.
func (r *run) synchronizes(t cfg.Sym) bool {
	sync, layout := r.lang.bnf.Sync, r.lang.layout()
	return sync.Has(t) || t == layout.Dedent && sync.Has(layout.Newline)
}

// resumeAfterEnd tries to go on after the next token, if that is a Sync token or
// the end of a block, and the parse bears it out. Otherwise all that follows a
// broken function would be skipped, in search of a ";" that is in no block.
func (s *skipper) resumeAfterEnd() bool {
	last := s.peek(0).Kind
	block := s.lang.pairs.EndsBlock(last) || last == s.lang.layout().Dedent
	if s.caught != nil || !block && !s.synchronizes(last) {
		return false
	}
	for _, end := range [...]cfg.Sym{last, cfg.NoSym} {
		if p := s.plan(end, s.peek(1).Kind); p != nil && s.goesOn(p, 1, repair.Confirm) {
			s.discard(1)
			return s.follow(p, true)
		}
	}
	return false
}

// resumeAfter tries to skip the next token too, if it is a synchronizing one
// that can end what is given up, and that costs less than the given bound.
func (s *skipper) resumeAfter(next cfg.Sym, bound int) bool {
	last := s.peek(0).Kind
	if !s.synchronizes(last) {
		return false
	}
	p := s.plan(last, next)
	if p == nil || p.cost >= bound {
		return false
	}
	s.discard(1)
	return s.follow(p, true)
}

// plan returns the cheapest way to meet a [driver.Goal], or nil.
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
	goal := driver.Goal{Last: last, Next: t, Reach: unwindReach, Fits: func(s *driver.Stack) bool { return t == cfg.NoSym || r.fits(s, t) }}
	goal.Opens = func(x cfg.Sym) bool { return r.lang.pairs.Closer(x) != cfg.NoSym }
	if t == cfg.End && last == cfg.NoSym {
		goal.Reach = math.MaxInt
	}
	p := &plan{stack: r.machine.Copy()}
	var ok bool
	if p.cost, ok = r.machine.Unwind(&r.machine, &p.stack, goal, &p.log); !ok {
		return nil
	}
	return p
}

// goesOn reports whether, after p and skipping some tokens, the parser takes n
// more or all the input.
func (r *run) goesOn(p *plan, skip, n int) bool {
	q := &r.queue
	defer q.DropCursors()
	return r.reader.Reads(&repair.Config{Stack: p.stack, At: q.Before(q.Count() + skip)}, n)
}

// follow carries out p, unless it is nil. An error in the next few tokens is
// held back as a follow-on, unless this resumes at a synchronizing token and
// does not break out of brackets that close further on.
func (s *skipper) follow(p *plan, synchronized bool) bool {
	if p == nil {
		return false
	}
	s.adopt(p)
	s.unpaired = false
	if closer := s.awaited(); closer != cfg.NoSym && s.unwind(cfg.NoSym, closer) == nil {
		_, s.unpaired = s.findCloser(closer, 0)
		s.openers.Truncate(len(s.openers.Tokens) - 1)
	}
	s.quiet = 0
	if !synchronized || s.unpaired {
		s.quiet = s.queue.Count() + repair.Confirm
	}
	return true
}

// giveUp puts the rest of the input under an error node, as it is read.
func (r *run) giveUp() {
	if r.out.result == nil {
		r.Abort(errStopped)
		return
	}
	r.rest = func() {
		for it := r.peek(0); r.Tick() && !it.Final(); it = r.peek(0) {
			r.skip(r.queue.Skip())
			r.Abort(r.out.Sink.Err())
		}
		r.Abort(r.peek(0).Err)
	}
	p := r.unwind(cfg.NoSym, cfg.End)
	if p == nil { // the driver has aborted the parse
		return
	}
	r.adopt(p)
	r.take(token.Token{Kind: cfg.End})
	r.accept()
}
