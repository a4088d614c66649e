package predictive

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/table/llgen"
)

// An address indexes a driver's code. The parser's stack holds addresses: the
// one to go on at, over those to return to.
type address = driver.State

type opcode uint8

const (
	match  opcode = iota // take the terminal sym
	call                 // predict the rule sym, and come back
	jump                 // predict the rule sym, which ends the production
	run                  // run an operation
	finish               // return
)

// An instruction is a symbol or an operation of a production.
type instruction struct {
	opcode
	sym  cfg.Sym
	prod cfg.ProdID // that it belongs to, if any
	code move.Code  // of the move that a match or a run makes
	row  driver.Row // of the rule to predict
}

// A prediction is a cell of the table. If its production starts with the terminal, it
// takes that too.
type prediction struct {
	entry address // where to go on, or one of the constants below
	code  move.Code
	takes bool
}

const (
	finished  address = -1 - iota // there is no more to the production
	undecided                     // it takes more lookahead
)

// New returns the driver of t, which has no conflicts.
func New(t *llgen.Table) (*Driver, error) {
	b := t.BNF
	d := &Driver{table: t, entries: make([]address, len(b.Prods)), effects: move.NewEffects()}
	for id := range cfg.ProdID(len(b.Prods)) {
		d.effects = append(d.effects, move.Effect{Verb: move.Expand, Prod: id}, move.Effect{Verb: move.Expand, Prod: id, Form: move.Token})
	}
	for _, start := range b.Starts {
		d.starts = append(d.starts, d.here())
		d.emit(call, start, cfg.NoProd)
		d.emit(match, cfg.End, cfg.NoProd)
		d.emit(match, cfg.End, cfg.NoProd) // where the driver rests after it
	}
	for id := range cfg.ProdID(len(b.Prods)) {
		d.compile(id)
	}
	return d, d.addPredictions()
}

// expands returns the code of predicting p. The next code also takes a token.
func expands(p cfg.ProdID) move.Code { return move.IdleCode + 1 + 2*move.Code(p) }

func (d *Driver) addPredictions() (err error) {
	b := d.table.BNF
	rows := make([]driver.Row, len(d.table.Rows))
	var columns []cfg.Sym
	for rule := b.Terminals; rule < len(rows); rule++ {
		columns = columns[:0]
		for _, c := range d.table.Rows[rule] {
			columns = append(columns, c.Terminal)
		}
		if rows[rule], err = d.predictions.Place(columns, b.Terminals); err != nil {
			return err
		}
		for _, c := range d.table.Rows[rule] {
			*d.predictions.At(rows[rule], c.Terminal) = d.prediction(&c)
		}
	}
	for i, in := range d.code {
		if in.opcode == call || in.opcode == jump {
			d.code[i].row = rows[in.sym]
		}
	}
	return nil
}

func (d *Driver) prediction(c *llgen.Cell) prediction {
	if c.Further != nil {
		return prediction{entry: undecided}
	}
	p := prediction{entry: d.entries[c.Prods[0]], code: expands(c.Prods[0])}
	if first := d.code[p.entry]; first.opcode == match && first.sym != cfg.Error {
		p = prediction{p.entry + 1, p.code + 1, true}
	}
	if d.code[p.entry].opcode == finish {
		p.entry = finished
	}
	return p
}

func (d *Driver) emit(op opcode, sym cfg.Sym, prod cfg.ProdID) {
	d.code = append(d.code, instruction{opcode: op, sym: sym, prod: prod, code: move.ShiftCode})
}

// op returns the operation of a run instruction.
func (d *Driver) op(in *instruction) *cfg.Op { return d.effects[in.code].Ops[0] }

func (d *Driver) here() address { return address(len(d.code)) }

func (d *Driver) compile(id cfg.ProdID) {
	p := d.table.BNF.Prods[id]
	d.entries[id] = d.here()
	for i, slot := range p.Script {
		for k := range slot {
			d.code = append(d.code, instruction{opcode: run, sym: cfg.NoSym, prod: id, code: move.Code(len(d.effects))})
			d.effects = append(d.effects, move.Running(slot[k:k+1]))
		}
		if i < len(p.Body) && d.table.BNF.IsTerminal(p.Body[i]) {
			d.emit(match, p.Body[i], id)
		} else if i < len(p.Body) {
			d.emit(call, p.Body[i], id)
		}
	}
	end := d.here()
	d.emit(finish, cfg.NoSym, id)
	// A guarded production must stay on the stack, to be found after an error.
	if d.addGuard(id, end) < end && end > d.entries[id] && d.code[end-1].opcode == call {
		d.code[end-1].opcode = jump
	}
}
