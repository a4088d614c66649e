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
func (d *Driver) Step(r *driver.Run, tokens []token.Token) (n int, stop driver.Stop) {
	states, top, moves, made := r.Open()
	cells, state := d.actions.Cells, states[top]
	for stop = driver.Overflow; uint(made) < uint(len(moves)); made++ {
		index := ^state
		if state >= 0 {
			if uint(n) >= uint(len(tokens)) {
				stop = driver.Done
				break
			}
			kind := tokens[n].Kind
			cell := cells[int(state)+int(kind)]
			if cell.Column != kind {
				stop = driver.Stuck
				break
			}
			if cell.Value >= leastState {
				if uint(top+1) >= uint(len(states)) {
					break
				}
				n, top, state = n+1, top+1, cell.Value
				states[top] = state
				moves[made] = move.Move{Code: move.ShiftCode, Slot: int32(top), State: state}
				continue
			}
			index = cell.Value - reduces
		}
		by := &d.reductions[index]
		under := top - int(by.length)
		if under < 0 {
			stop = driver.Underflow
			break
		}
		if uint(under+1) >= uint(len(states)) {
			break
		}
		if by.row != noRow {
			states[under] = driver.State(by.row)
		}
		top, state = under+1, cells[int(states[under])+int(by.rule)].Value
		moves[made] = move.Move{Code: by.code, Slot: int32(top), State: states[top]}
		states[top] = state
	}
	r.Close(top, made)
	return n, stop
}
