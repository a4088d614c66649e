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

// loop runs the code for as long as one token decides. Its slices are read from d and r
// each time, which leaves the registers to what changes.
func (d *Driver) loop(r *driver.Run, tokens []token.Token) (int, driver.Stop) {
	top, made := r.Open()
	n, pc := 0, r.States[top]
	for {
		in := &d.code[uint32(pc)]
		if in.opcode == finish {
			if top == 0 {
				return n, leave(r, top, made, pc, driver.Underflow)
			}
			top--
			pc = r.States[top]
			continue
		}
		if uint(made) >= uint(len(r.Moves)) {
			return n, leave(r, top, made, pc, driver.Overflow)
		}
		m := &r.Moves[made]
		if in.opcode == run {
			*m = move.Move{Code: in.code, Slot: int32(top), State: r.States[top]}
			made, pc = made+1, pc+1
			continue
		}
		if uint(n) >= uint(len(tokens)) {
			return n, leave(r, top, made, pc, driver.Done)
		}
		kind := tokens[n].Kind
		if in.opcode == match {
			if kind != in.sym {
				return n, leave(r, top, made, pc, driver.Stuck)
			}
			n, made, pc = n+1, made+1, pc+1
			*m = move.Move{Code: in.code, Slot: int32(top), State: pc}
			continue
		}
		cell := &d.predictions.Cells[uint32(in.row)+uint32(kind)]
		if cell.Column != kind {
			return n, leave(r, top, made, pc, driver.Stuck)
		}
		p := &cell.Value
		if !p.takes {
			*m = move.Move{Code: p.code, Slot: int32(top), State: r.States[top]}
		}
		switch {
		case p.entry == finished:
			pc++
		case p.entry == undecided:
			return n, leave(r, top, made, pc, driver.Undecided)
		case in.opcode == jump:
			pc = p.entry
		case top+1 >= len(r.States):
			return n, leave(r, top, made, pc, driver.Overflow)
		default:
			r.States[top] = pc + 1
			top, pc = top+1, p.entry
		}
		made++
		if p.takes {
			n++
			*m = move.Move{Code: p.code, Slot: int32(top), State: pc}
		}
	}
}

// leave ends the loop, with pc on top of the stack.
func leave(r *driver.Run, top, made int, pc address, stop driver.Stop) driver.Stop {
	r.Close(top, made, stop)
	if stop != driver.Done && r.States[top] != pc { // this write too may have to be undone
		r.Moves = append(r.Moves, move.Move{Code: move.IdleCode, Slot: int32(top), State: r.States[top]})
	}
	r.States[top] = pc
	return stop
}
