package engine

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
)

// A player passes a driver's moves to the output. Most batches go straight to the
// sink. Those that need it are first played one move at a time: to be traced, to get
// their operations in order, or to put skipped tokens in their places.
type player struct {
	parser     *Parser
	effects    []move.Effect
	output     output
	out        *output
	derivation *move.Derivation // non-nil if scripts must wait for the end
	tracer     *tracer

	waiting []token.Token // taken or skipped, but not yet in the output
	skipped []bool        // for a prefix of waiting, up to the last that was skipped
	rest    func()        // if not nil, skips all the rest of the input after those
}

// startPlayer starts on a parse. With no parser it drops all references.
func (p *player) startPlayer(parser *Parser, s *Session) {
	p.parser, p.out, p.effects, p.derivation, p.tracer = parser, &p.output, nil, nil, nil
	p.waiting, p.skipped, p.rest = p.waiting[:0], nil, nil
	if cap(p.waiting) > 4*flushAt {
		p.waiting = nil
	}
	if parser == nil {
		return
	}
	p.effects = parser.driver.Effects()
	p.out.begin(s)
	if parser.deferred {
		p.derivation = new(move.Derivation)
	}
	if s.Tracing() {
		p.tracer = newTracer(s, parser.bottomUp)
	}
}

// apply makes the moves that the driver made on taking tokens. A driver that looks
// further ahead than one token shifts some of them later.
func (p *player) apply(moves []move.Move, tokens []token.Token) {
	if p.tracer != nil || p.derivation != nil || p.parser.holes || len(p.skipped) > 0 {
		p.waiting = append(p.waiting, tokens...)
		for _, m := range moves {
			p.play(&p.effects[m.Code])
		}
		p.out.Flush()
		return
	}
	if len(p.waiting) > 0 {
		p.waiting = append(p.waiting, tokens...)
		tokens = p.waiting
	}
	if p.parser.renames {
		p.rename(moves, tokens)
	}
	if n := p.out.Sink.Apply(move.Batch{Moves: moves, Effects: p.effects, Tokens: tokens}); n > 0 || len(p.waiting) == 0 {
		p.waiting = append(p.waiting[:0], tokens[n:]...)
	}
}

// rename changes the kinds of the tokens that moves shift as names.
func (p *player) rename(moves []move.Move, tokens []token.Token) {
	for _, m := range moves {
		e := &p.effects[m.Code]
		if e.Verb == move.ShiftName {
			tokens[0].Kind = p.parser.Fallback(tokens[0].Kind)
		}
		if e.Shifts() {
			tokens = tokens[1:]
		}
	}
}

func (p *player) play(e *move.Effect) {
	b := p.parser.bnf
	if e.Verb == move.ShiftName {
		p.upcoming().Kind = p.parser.Fallback(p.upcoming().Kind)
	}
	if p.tracer != nil {
		p.out.Flush()
		p.tracer.move(e, p.upcoming())
	}
	if e.Shifts() {
		p.shift()
		return
	}
	switch e.Verb {
	case move.Run, move.Reduce:
		if p.derivation == nil {
			p.out.Run(e.Ops...)
		} else if e.Verb == move.Reduce {
			p.derivation.Reduce(b, e.Prod)
		}
	case move.Replace:
		p.replace(e.N, e.Sym)
	case move.Abandon:
		p.out.Abandon()
	case move.Omit:
		p.out.Complete(b, p.parser.shortest(), e.Sym)
	case move.Retry:
		p.out.Drop(e.N)
	case move.Resume:
		p.skipAll()
		p.out.Resume()
	case move.Shift, move.ShiftName, move.Expand, move.Forget: // only a trace shows these
	}
}

// setAside holds a token that recovery skips, until its place is known.
func (p *player) setAside(t token.Token) {
	for len(p.skipped) < len(p.waiting) {
		p.skipped = append(p.skipped, false)
	}
	p.waiting, p.skipped = append(p.waiting, t), append(p.skipped, true)
}

// skipping reports whether a token has been skipped since the last was taken.
func (p *player) skipping() bool { return len(p.skipped) > 0 && len(p.skipped) == len(p.waiting) }

// upcoming returns the token that the next shift takes, if it is known.
func (p *player) upcoming() *token.Token {
	for i := range p.waiting {
		if i >= len(p.skipped) || !p.skipped[i] {
			return &p.waiting[i]
		}
	}
	return nil
}

// pop removes the first token that waits.
func (p *player) pop() token.Token {
	t := p.waiting[0]
	p.waiting, p.skipped = p.waiting[1:], p.skipped[min(1, len(p.skipped)):]
	return t
}

func (p *player) shift() {
	skipped := p.skipLeading()
	if p.derivation != nil {
		p.derivation.Shift(p.pop())
		return
	}
	if skipped {
		p.out.Resume()
	}
	p.out.Shift(p.pop())
}

func (p *player) replace(pop int, x cfg.Sym) {
	p.skipAll()
	if p.derivation != nil {
		p.derivation.Recover(pop, x)
		return
	}
	p.out.Abandon()
	p.out.Drop(pop)
	p.out.Absent()
	p.out.Resume()
}

// skipLeading passes on the skipped tokens that come next, and reports whether there were any.
func (p *player) skipLeading() (some bool) {
	for len(p.skipped) > 0 && p.skipped[0] {
		p.skip(p.pop())
		some = true
	}
	return some
}

func (p *player) skipAll() {
	p.skipLeading()
	if p.rest != nil {
		p.rest()
	}
}

func (p *player) skip(t token.Token) {
	if p.derivation != nil {
		p.derivation.Skip(t)
	} else {
		p.out.Skip(t)
	}
}

// accept ends the derivation, after the driver has taken the end of input.
func (p *player) accept() {
	if p.tracer != nil {
		p.tracer.report("accept", nil)
	}
	p.skipAll()
	if p.derivation != nil {
		p.derivation.Replay(p.parser.bnf, &p.out.Stream, p.out.session.Tick)
	} else {
		p.out.Resume()
	}
}
