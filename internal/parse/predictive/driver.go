// Package predictive is the LL driver.
package predictive

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/table/llgen"
)

// A Driver is the textbook's table-driven predictive parser, but for its stack. Each
// production is laid out as code, so a prediction pushes one address rather than a
// whole body, and a rule at the end of a production pushes none.
type Driver struct {
	table       *llgen.Table
	code        []instruction
	predictions driver.Table[prediction]
	entries     []address // by production
	starts      []address
	guards      map[cfg.ProdID]guard
	effects     []move.Effect
}

// Start implements [driver.Driver].
func (d *Driver) Start(start int) driver.State { return d.starts[start] }

// Effects implements [driver.Driver].
func (d *Driver) Effects() []move.Effect { return d.effects }

// Step implements [driver.Driver].
func (d *Driver) Step(r *driver.Run, tokens []token.Token) (taken int, _ driver.Stop) {
	for {
		if r.Peek(0) >= 0 {
			n, stop := d.loop(r, tokens[taken:])
			taken += n
			if stop != driver.Undecided {
				return taken, stop
			}
		}
		if taken == len(tokens) {
			return taken, driver.Done
		}
		if !d.lookFurther(r, tokens[taken]) {
			return taken, driver.Stuck
		}
		taken++
	}
}

// loop runs the code for as long as one token decides.
func (d *Driver) loop(r *driver.Run, tokens []token.Token) (n int, stop driver.Stop) {
	states, top, moves, made := r.Open()
	code, pc := d.code, states[top]
	stop = driver.Overflow
steps:
	for ; uint(made) < uint(len(moves)); made++ {
		in := &code[pc]
		for in.opcode == finish {
			if top == 0 {
				stop = driver.Underflow
				break steps
			}
			top--
			pc = states[top]
			in = &code[pc]
		}
		m := &moves[made]
		*m = move.Move{Code: in.code, Slot: int32(top), State: states[top]}
		if in.opcode == run {
			pc++
			continue
		}
		if uint(n) >= uint(len(tokens)) {
			stop = driver.Done
			break
		}
		kind := tokens[n].Kind
		if in.opcode == match {
			if kind != in.sym {
				stop = driver.Stuck
				break
			}
			n, pc = n+1, pc+1
			m.State = pc
			continue
		}
		cell := &d.predictions.Cells[int(in.row)+int(kind)]
		p := &cell.Value
		switch {
		case cell.Column != kind:
			stop = driver.Stuck
			break steps
		case p.entry == finished:
			pc++
		case p.entry == undecided:
			stop = driver.Undecided
			break steps
		case in.opcode == jump:
			pc = p.entry
		case top+1 >= len(states):
			break steps
		default:
			states[top] = pc + 1
			top, pc = top+1, p.entry
		}
		m.Code = p.code
		if p.takes {
			n++
			m.Slot, m.State = int32(top), pc
		}
	}
	r.Close(top, made)
	if stop != driver.Done && states[top] != pc { // this write too may have to be undone
		r.Moves = append(r.Moves, move.Move{Code: move.IdleCode, Slot: int32(top), State: states[top]})
	}
	states[top] = pc
	return n, stop
}
