package engine

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
)

// A player carries out a machine's moves.
type player struct {
	language   *Language
	out        *output
	derivation *emit.Derivation // non-nil if scripts must wait for the end
	tracer     *tracer

	next    *emit.Token // that the machine has just taken, until it is shifted
	waiting []offer     // taken before it but, under LL(k), not yet shifted
	junk    junk        // skipped, and not yet under an error node
	rest    func()      // if not nil, skips all the rest of the input after junk
}

// An offer is a token with those that were skipped just before it.
type offer struct {
	emit.Token
	junk junk
}

func newPlayer(p *Parser, out *output) *player {
	pl := &player{language: p.Language, out: out}
	if p.deferred {
		pl.derivation = new(emit.Derivation)
	}
	if out.session.settings.Trace != nil {
		pl.tracer = newTracer(out.session, p.BottomUp)
	}
	return pl
}

// play carries out the moves that the machine made on taking t, which may be nil.
func (p *player) play(log Log, t *emit.Token) {
	p.next = t
	b := p.language.bnf
	for i := range log {
		m := &log[i]
		if p.tracer != nil {
			p.tracer.move(m, p.upcoming())
		}
		switch m.Verb {
		case Shift:
			p.shift()
		case Reduce:
			if prod := b.Prods[m.Prod]; p.derivation == nil {
				p.out.Run(prod.Script[len(prod.Body)]...)
			} else {
				p.derivation.Reduce(b, m.Prod)
			}
		case Replace:
			p.replace(int(m.N), m.Sym)
		case Run:
			p.out.Run(m.Op)
		case Abandon:
			p.out.Abandon()
		case Omit:
			p.out.Complete(b, p.language.shortest(), m.Sym)
		case Retry:
			p.out.Drop(int(m.N))
		case Resume:
			p.skipJunk()
			p.out.Resume()
		case Expand, Forget: // only a trace shows these
		}
	}
	if p.next != nil && p.next.Kind != cfg.End {
		p.waiting, p.junk = append(p.waiting, offer{*p.next, p.junk}), nil
	}
	p.next = nil
}

// upcoming returns the token that the next Shift takes, if it is known.
func (p *player) upcoming() *emit.Token {
	if len(p.waiting) > 0 {
		return &p.waiting[0].Token
	}
	return p.next
}

func (p *player) shift() {
	if len(p.waiting) == 0 {
		p.shiftAfter(p.junk, p.next)
		p.junk, p.next = nil, nil
		return
	}
	p.shiftAfter(p.waiting[0].junk, &p.waiting[0].Token)
	p.waiting = p.waiting[:copy(p.waiting, p.waiting[1:])]
}

func (p *player) shiftAfter(skipped junk, t *emit.Token) {
	skipped.drain(p.skip)
	if p.derivation != nil {
		p.derivation.Shift(t)
		return
	}
	if skipped != nil {
		p.out.Resume()
	}
	p.out.Shift(t)
}

func (p *player) replace(pop int, x cfg.Sym) {
	if p.skipJunk(); p.derivation != nil {
		p.derivation.Recover(pop, x)
		return
	}
	p.out.Abandon()
	p.out.Drop(pop)
	p.out.Absent()
	p.out.Resume()
}

func (p *player) skipJunk() {
	p.junk.drain(p.skip)
	if p.junk = nil; p.rest != nil {
		p.rest()
	}
}

func (p *player) skip(t *emit.Token) {
	if p.derivation != nil {
		p.derivation.Skip(t)
	} else {
		p.out.Skip(t)
	}
}

// accept ends the derivation, after the machine has taken the end of input.
func (p *player) accept() {
	if p.tracer != nil {
		p.tracer.report("accept", nil)
	}
	if p.skipJunk(); p.derivation != nil {
		p.derivation.Replay(p.language.bnf, &p.out.Stream, p.out.session.Tick)
	} else {
		p.out.Resume()
	}
}
