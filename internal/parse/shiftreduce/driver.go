// Package shiftreduce is the LR driver.
package shiftreduce

import (
	"math"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/table/lrgen"
)

// A Driver is the textbook's LR parser, on a stack of states.
//
// A state that must reduce by one production whatever comes next is forced. It
// reduces at once, so an action runs before the next token is read, and a finished
// statement is safe from recovery.
type Driver struct {
	table      *lrgen.Table
	actions    driver.Table[action] // ACTION and GOTO
	reductions []reduction          // by state if it is forced, and then by production
	entries    []driver.State       // by state
	rows       []driver.Row         // by state; one that has none has that of the state before
	copies     []rowCopy            // in the order of their rows, which follow all others
	effects    []move.Effect
	traced     func() *Driver
}

// An action is the state to enter, or reduces plus the index of a reduction. A state
// is the offset of its row or, if it is forced, the complement of its number.
type action = driver.State

const (
	reduces    action = math.MinInt32
	leastState action = reduces / 2
)

// A reduction is what the driver needs of a production.
type reduction struct {
	length int32
	rule   cfg.Sym
	code   move.Code
	row    driver.Row // of a state that forces an empty body, and so stays on the stack; else noRow
}

const noRow driver.Row = -1

// Start implements [driver.Driver].
func (d *Driver) Start(start int) driver.State { return d.entries[start] }

// Effects implements [driver.Driver].
func (d *Driver) Effects() []move.Effect { return d.effects }

// Traced implements [driver.BottomUp].
func (d *Driver) Traced() driver.BottomUp { return d.traced() }

// Goto implements [driver.BottomUp].
func (d *Driver) Goto(from lrgen.StateID, x cfg.Sym) lrgen.StateID {
	to, _ := d.table.States[from].Goto(x)
	return to
}

// Step implements [driver.Driver]. To accept is to shift the end of input.
//
// Its slices are read from d and r each time, which leaves the registers to what changes.
func (d *Driver) Step(r *driver.Run, tokens []token.Token) (int, driver.Stop) {
	top, made := r.Open()
	n, state := 0, r.States[top]
	for ; uint(made) < uint(len(r.Moves)); made++ {
		index := ^state
		if state >= 0 {
			if uint(n) >= uint(len(tokens)) {
				return n, r.Close(top, made, driver.Done)
			}
			kind := tokens[n].Kind
			cell := d.actions.Cells[uint32(state)+uint32(kind)]
			if cell.Column != kind {
				return n, r.Close(top, made, driver.Stuck)
			}
			if cell.Value >= leastState {
				if uint(top+1) >= uint(len(r.States)) {
					break
				}
				n, top, state = n+1, top+1, cell.Value
				r.Moves[made], r.States[top] = move.Move{Code: move.ShiftCode, Slot: int32(top), State: state}, state
				continue
			}
			index = cell.Value - reduces
		}
		by, states := &d.reductions[uint32(index)], r.States
		under := top - int(by.length)
		if under < 0 {
			return n, r.Close(top, made, driver.Underflow)
		}
		if under+1 >= len(states) {
			break
		}
		top = under + 1
		r.Moves[made] = move.Move{Code: by.code, Slot: int32(top), State: states[top]}
		if by.row != noRow {
			states[under] = driver.State(by.row)
		}
		state = d.actions.Cells[uint32(states[under])+uint32(by.rule)].Value
		states[top] = state
	}
	return n, r.Close(top, made, driver.Overflow)
}
