package engine

import (
	"math"
	"sync"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/settings"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/parse/repair"
	"github.com/gram/gram/internal/parse/source"
)

// A run is a session in which a driver does the parsing. Runs are pooled, so that a
// small parse allocates only its tree.
type run struct {
	Session
	player
	machine  driver.Machine
	general  driver.Parse // the machine's driver, if that is a generalized one
	maxDepth int          // of the driver's stack
	eager    bool         // something of the caller's may notice when moves are applied
	done     bool
	softened []softened // storage for takeSoft

	recovery
}

var runs = sync.Pool{New: func() any {
	r := new(run)
	r.queue.Accepts = r.takes
	return r
}}

func getRun() *run { return runs.Get().(*run) }

func (r *run) release() {
	if r.general != nil {
		r.general.Close()
		r.general = nil
	}
	r.close()
	r.machine.Reset(nil, 0, 0)
	r.output.release()
	r.startPlayer(nil, nil)
	r.done, r.recovery = false, recovery{}
	runs.Put(r)
}

func (r *run) begin(p *Parser, in source.Input, opts []gram.ParseOption) error {
	if err := r.open(p.Language, in, opts); err != nil {
		return err
	}
	d, s := p.driver, &r.settings
	r.maxDepth, r.eager = s.MaxDepth, s.Sink != nil || s.Trace != nil || p.mistakes
	if p.bottomUp == nil {
		r.maxDepth = min(s.MaxDepth, math.MaxInt-1) + 1 // the top is no place to return to
	} else if general, ok := d.(driver.Generalized); ok {
		r.general = general.Open(&r.Session, r.start)
		d = r.general
	} else if s.Trace != nil {
		d = p.bottomUp.Traced()
	}
	r.machine.Reset(d, r.start, r.maxDepth)
	r.startPlayer(p, &r.Session)
	r.holds = s.Recovery == settings.Repair && (s.Sink == nil || !r.in.Transient() && s.Handler == nil)
	r.reader = repair.Reader{Machine: &r.machine, Queue: &r.queue, Fallback: p.fallback, Prefix: s.Prefix != nil}
	r.feed(nil)
	r.pause()
	return nil
}

// parse is the main loop: a batch of tokens from the source, through the driver, to
// the sink.
func (r *run) parse() {
	most := math.MaxInt
	if r.tracer != nil {
		most = 1 // keep step with the actions
	}
	for !r.done && r.fatal == nil {
		if r.settings.Prefix != nil {
			r.endSentence(r.queue.Accepts)
		}
		before := r.queue.Count()
		if !r.advance(most) && (r.settings.Prefix == nil || r.queue.Count() == before) {
			r.recover()
		}
	}
}

// advance takes up to the given number of tokens, and reports false if it meets an error.
func (r *run) advance(most int) bool {
	batch := r.queue.Batch()
	batch = batch[:min(len(batch), most)]
	var n int
	var stuck bool
	if r.parser.soft {
		n, stuck = r.takeSoft(batch)
	} else {
		n, stuck = r.feed(batch)
	}
	r.queue.Advance(n)
	if n > 0 && r.previous.Kind == cfg.End {
		r.flush()
		r.accept()
		return true
	}
	if stuck || n == 0 {
		return false
	}
	if r.eager || r.queue.Pending() >= flushAt {
		r.pause()
	}
	return true
}

// flushAt is how many tokens make a batch of moves worth applying.
const flushAt = 128

// feed gives the driver tokens, and returns how many it took and whether it is stuck
// at the next.
func (r *run) feed(tokens []token.Token) (n int, stuck bool) {
	n, stuck = r.machine.Take(tokens)
	r.note(tokens[:n])
	if r.machine.Depth() > r.maxDepth && (n == 0 || tokens[n-1].Kind != cfg.End) {
		r.tooDeep(r.last().Pos)
	}
	return n, stuck
}

// flush applies all the moves so far.
func (r *run) flush() {
	r.history = r.history[:0]
	r.emit(r.machine.Moves(), r.queue.Taken())
}

// emit applies moves, given the tokens that were taken meanwhile, and checks that the
// parse may go on.
func (r *run) emit(moves []move.Move, tokens []token.Token) {
	if n := len(tokens); n > 0 && tokens[n-1].Kind == cfg.End && r.fatal == nil { // it makes no node
		last := len(moves) - 1
		for moves[last].Code != move.ShiftCode {
			last--
		}
		moves = moves[:last]
	}
	if r.fatal == nil {
		r.apply(moves, tokens)
	}
	r.Abort(r.out.Sink.Err())
}

// forget lets a stream drop the tokens that have been applied.
func (r *run) forget() {
	if r.in.Transient() && r.derivation == nil && r.general == nil && !r.out.Holding() {
		r.keep()
		r.queue.Release(r.waiting)
	}
}

// accept ends a parse that has taken the end of input.
func (r *run) accept() {
	r.done = true
	if r.fatal == nil {
		r.player.accept()
	}
}

// take gives the driver one token that is not in the queue, if it can have it.
func (r *run) take(t token.Token) {
	tokens := []token.Token{t}
	if n, _ := r.feed(tokens); n > 0 {
		r.emit(r.machine.Moves(), tokens)
	}
}

// takes reports whether t can come next.
func (r *run) takes(t cfg.Sym) bool {
	s := r.machine.Copy()
	return r.fits(&s, t)
}

// fits reports whether the driver can take t on s, a copy of the real stack.
func (r *run) fits(s *driver.Stack, t cfg.Sym) bool { return t != cfg.Error && r.machine.Fits(s, t) }
