package predictive

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
)

// Under LL(k), terminals that do not yet decide a prediction wait on top of the
// stack, as negative entries. To the engine, then, any k looks like 1: a step
// succeeds if some prediction would take all the terminals that wait.

func waiting(t cfg.Sym) driver.State { return driver.State(^t) }

// popWaiting removes the terminals that wait on s, and returns them with room for one more.
func popWaiting(s *driver.Stack) []token.Token {
	n := 0
	for s.Peek(n) < 0 {
		n++
	}
	window := make([]token.Token, n, n+1)
	for i := range slices.Backward(window) {
		window[i].Kind = cfg.Sym(^s.Pop())
	}
	return window
}

// lookFurther takes t, for a prediction that the tokens before it did not decide.
func (d *Driver) lookFurther(r *driver.Run, t token.Token) bool {
	fork := r.Fork()
	if !d.drive(fork, append(popWaiting(&fork.Stack), t), false) {
		return false
	}
	r.Join(fork)
	return true
}

// drive runs the code until it has taken window. At a prediction that the window does
// not decide, it leaves the rest waiting or, if guess is set, takes the first
// production that fits.
func (d *Driver) drive(r *driver.Run, window []token.Token, guess bool) bool {
	for {
		n, stop := r.Drive(d.loop, window)
		if stop != driver.Undecided {
			return stop == driver.Done
		}
		window = window[n:]
		p, decided := d.predict(r, window)
		if p == cfg.NoProd {
			return false
		}
		if !decided && !guess {
			for _, t := range window {
				r.Push(waiting(t.Kind))
			}
			return true
		}
		r.Moves = append(r.Moves, move.Move{Code: expands(p)})
		d.enter(&r.Stack, p)
	}
}

// enter predicts p for the rule that comes next.
func (d *Driver) enter(s *driver.Stack, p cfg.ProdID) {
	if pc := s.Pop(); d.code[pc].opcode == call {
		s.Push(pc + 1)
	}
	s.Push(d.entries[p])
}

// predict returns the production for the rule that comes next, or NoProd for none. If
// the window is too short to decide, it returns the first that can take it.
func (d *Driver) predict(r *driver.Run, window []token.Token) (p cfg.ProdID, decided bool) {
	cell := d.table.Cell(d.code[r.Peek(0)].sym, window[0].Kind)
	decision := cell.Further
	for i := 1; i < len(window) && decision.Prod == cfg.NoProd; i++ {
		decision = decision.On(window[i].Kind)
		if decision == nil {
			return cfg.NoProd, true
		}
	}
	if decision.Prod != cfg.NoProd {
		return decision.Prod, true
	}
	// The table alone cannot say whether one fits, since it merges the places of a rule.
	for _, p := range cell.Prods {
		fork := r.Fork()
		d.enter(&fork.Stack, p)
		if d.drive(fork, window, false) {
			return p, false
		}
	}
	return cfg.NoProd, false
}

// Inside implements [driver.Driver].
func (d *Driver) Inside(pc address) *cfg.Alt {
	if pc < 0 || d.code[pc].prod == cfg.NoProd {
		return nil
	}
	return d.table.BNF.Prods[d.code[pc].prod].Alt
}
