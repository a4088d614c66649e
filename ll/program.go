package ll

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/table/llgen"
)

// An address indexes a machine's code. The parser's stack holds addresses: the
// one to go on at, over those to return to.
type address = engine.State

type opcode uint8

const (
	match  opcode = iota // take the terminal sym
	call                 // predict the rule sym, and come back
	jump                 // predict the rule sym, which ends the production
	run                  // run op
	finish               // return
)

// An instruction is a symbol or an operation of a production.
type instruction struct {
	opcode
	sym  cfg.Sym
	prod cfg.ProdID // that it belongs to, if any
	op   *cfg.Op
}

// A machine is the [engine.Machine] of an LL table. Each production is laid out
// as code, so a prediction pushes one address rather than a whole body, and a
// rule at the end of a production pushes none.
type machine struct {
	*llgen.Table
	code    []instruction
	entries []address // by production
	starts  []address
	guards  map[cfg.ProdID]guard
}

func newMachine(t *llgen.Table) *machine {
	b := t.BNF
	m := &machine{Table: t, entries: make([]address, len(b.Prods))}
	for _, start := range b.Starts {
		m.starts = append(m.starts, m.here())
		m.code = append(m.code, instruction{call, start, cfg.NoProd, nil}, instruction{match, cfg.End, cfg.NoProd, nil})
	}
	for id := range cfg.ProdID(len(b.Prods)) {
		m.compile(id)
	}
	return m
}

func (m *machine) here() address { return address(len(m.code)) }

func (m *machine) compile(id cfg.ProdID) {
	p := m.BNF.Prods[id]
	m.entries[id] = m.here()
	for i, slot := range p.Script {
		for _, op := range slot {
			m.code = append(m.code, instruction{run, cfg.NoSym, id, op})
		}
		if i < len(p.Body) && m.BNF.IsTerminal(p.Body[i]) {
			m.code = append(m.code, instruction{match, p.Body[i], id, nil})
		} else if i < len(p.Body) {
			m.code = append(m.code, instruction{call, p.Body[i], id, nil})
		}
	}
	end := m.here()
	m.code = append(m.code, instruction{finish, cfg.NoSym, id, nil})
	// A guarded production must stay on the stack, to be found after an error.
	if m.addGuard(id, end) < end && end > m.entries[id] && m.code[end-1].opcode == call {
		m.code[end-1].opcode = jump
	}
}
