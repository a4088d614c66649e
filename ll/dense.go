package ll

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/tree/flat"
)

// A dense is a machine recompiled for the hot loop, whose time goes by the number
// of instructions that it dispatches. So returns, actions and joins that make no
// node take none, and a prediction takes the token that it saw if that comes
// first. On JSON that leaves two instructions of seven for each element of a list.
type dense struct {
	code   []move // a machine's address a is a+1 here
	cells  []cell // by row + terminal
	starts []address
	ops    []*cfg.Op
}

// back is the address that means "return".
const back address = 0

type moveKind int32

const (
	take    moveKind = iota // arg is the terminal
	predict                 // arg is the row
	join                    // arg is how many values
	shape                   // arg indexes ops
)

// A move is an instruction of the hot loop.
type move struct {
	kind moveKind
	arg  int32
	drop int32    // how many values to join to the one under them, beforehand
	tag  flat.Tag // of the node that a join makes, if not 0
	next address
}

// A cell is 0 for an error, and otherwise an address over these flags.
type cell uint32

const (
	predicts cell = 1 << iota
	takes         // the token, before going to the address
	flagBits = iota
)

// newHotLoop returns nil for a machine that does not suit one.
func newHotLoop(m *machine) func(*engine.Scratch, int) bool {
	b := m.BNF
	rules := len(b.Symbols) - b.Terminals
	delays := func(in instruction) bool {
		return in.opcode == run && (in.op.Code == cfg.Hole || in.op.Code == cfg.Fill)
	}
	if m.Lookahead > 1 || rules > engine.MaxDense/b.Terminals || slices.ContainsFunc(m.code, delays) {
		return nil
	}
	d := &dense{code: make([]move, len(m.code)+1), cells: make([]cell, rules*b.Terminals)}
	row := func(rule cfg.Sym) int32 { return (int32(rule) - int32(b.Terminals)) * int32(b.Terminals) }

	// Going backwards, entry gives for each address where its work really starts.
	entry := make([]address, len(m.code)+1)
	for pc, in := range slices.Backward(m.code) {
		here := &d.code[pc+1]
		here.next, entry[pc] = entry[pc+1], address(pc+1)
		switch in.opcode {
		case finish:
			entry[pc] = back
		case match:
			here.kind, here.arg = take, int32(in.sym)
		case call, jump:
			here.kind, here.arg = predict, row(in.sym)
		case run:
			if !d.operate(here, in.op) {
				entry[pc] = here.next
			}
		}
	}
	for _, start := range m.starts {
		d.starts = append(d.starts, entry[start])
	}
	for rule, cells := range m.Rows {
		for _, c := range cells {
			d.cells[row(cfg.Sym(rule))+int32(c.Terminal)] = cell(entry[m.entries[c.Prods[0]]])<<flagBits | predicts
		}
	}
	for i := range d.cells {
		d.cells[i] = d.shorten(d.cells[i], int32(i%b.Terminals))
	}
	return d.parse
}

// operate makes here run op, and reports whether that needs an instruction.
func (d *dense) operate(here *move, op *cfg.Op) bool {
	switch {
	case op.Code == cfg.Act:
		return false
	case op.Fields != nil || op.Collapse || op.Mistake != "":
		here.kind, here.arg = shape, int32(len(d.ops))
		d.ops = append(d.ops, op)
	case op.Kind == cfg.NoKind && op.Pop > 0 && here.next != back:
		d.code[here.next].drop += int32(op.Pop - 1)
		return false
	default:
		here.kind, here.arg, here.tag = join, int32(op.Pop), flat.Tag(max(op.Kind, 0))
	}
	return true
}

// shorten makes the moves on terminal t that need no stack, after the cell c.
func (d *dense) shorten(c cell, t int32) cell {
	for c&takes == 0 && address(c>>flagBits) != back {
		switch first := &d.code[c>>flagBits]; {
		case first.drop == 0 && first.kind == take:
			return cell(first.next)<<flagBits | predicts | takes
		case first.drop == 0 && first.kind == predict && first.next == back:
			c = d.cells[first.arg+t]
		default:
			return c
		}
	}
	return c
}
