package lr

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/table/lrgen"
	"github.com/gram/gram/internal/tree/flat"
)

// A dense is ACTION and GOTO in one array, for the hot loop. A state is known by
// the offset of its row, so a lookup is one addition. A state that forces the
// reduction of a body needs no row: each cell that leads to it says to reduce.
type dense struct {
	cells      []cell
	reductions []reduction // by production, and then accept
	starts     []engine.State
}

// A cell is 0 for an error. Otherwise its low bits say what to do, and the rest
// is a production if reduces is set and a row if not.
type cell uint32

const (
	pushes   cell = 1 << iota // the symbol
	reduces                   // then
	flagBits = iota
)

// A reduction is what the hot loop needs of a production.
type reduction struct {
	length int32    // -1 to accept
	rule   int32    // the column of its goto
	tag    flat.Tag // of its node, if not 0
	op     *cfg.Op  // nil unless there is more to do than that
}

// newHotLoop returns nil for a machine that does not suit one.
func newHotLoop(m *machine) func(*engine.Scratch, int) bool {
	b := m.BNF
	if !b.Plain() {
		return nil
	}
	d := &dense{reductions: make([]reduction, len(b.Prods)+1)}
	for i, p := range b.Prods {
		d.reductions[i] = newReduction(b, p)
	}
	d.reductions[len(b.Prods)].length = -1

	entries, size := make([]cell, len(m.States)), 0 // how to enter each state
	for i, p := range m.forced {
		if p != cfg.NoProd && len(b.Prods[p].Body) > 0 {
			entries[i] = cell(p)<<flagBits | pushes | reduces
			continue
		}
		entries[i] = cell(size)<<flagBits | pushes
		if size += width(b, &m.States[i]); size > engine.MaxDense {
			return nil
		}
	}
	d.cells = make([]cell, size)
	for i, entry := range entries {
		if entry&reduces == 0 {
			d.fill(d.cells[entry>>flagBits:], &m.States[i], entries)
		}
	}
	for i := range b.Starts {
		d.starts = append(d.starts, engine.State(entries[i]>>flagBits))
	}
	return d.parse
}

// width returns the length of a row. Any terminal may be looked up, but only the
// rules that have a goto.
func width(b *cfg.BNF, s *lrgen.State) int {
	if len(s.Edges) == 0 {
		return b.Terminals
	}
	return max(b.Terminals, int(s.Edges[len(s.Edges)-1].Sym)+1)
}

func newReduction(b *cfg.BNF, p *cfg.Prod) reduction {
	r := reduction{length: int32(len(p.Body)), rule: int32(p.Rule)}
	ops := p.Script[len(p.Body)]
	if len(ops) == 0 || ops[len(ops)-1].Code != cfg.Build {
		return r
	}
	op := ops[len(ops)-1]
	sure := 0 // symbols that give exactly one node
	for _, x := range p.Body {
		if s := b.Symbols[x]; s.IsTerminal() || s.Class == cfg.Rule && !s.Inline {
			sure++
		}
	}
	switch {
	case op.Fields != nil || op.Mistake != "":
		r.op = op
	case !op.Collapse || sure > 1:
		r.tag = flat.Tag(max(op.Kind, 0))
	case sure != 1 || len(p.Body) != 1 || flat.MayBeRoot(b.Grammar, op):
		r.op = op
	}
	return r
}

func (d *dense) fill(row []cell, s *lrgen.State, entries []cell) {
	for _, e := range s.Edges {
		if !s.Unshifted.Has(e.Sym) {
			row[e.Sym] = entries[e.To]
		}
	}
	// A forced reduction of one symbol that builds nothing comes straight back
	// to this row, so go there now.
	for _, e := range s.Edges {
		for c := &row[e.Sym]; *c&reduces != 0; {
			r := d.reductions[*c>>flagBits]
			if r.length != 1 || r.tag != 0 || r.op != nil {
				break
			}
			*c = row[r.rule]
		}
	}
	for _, r := range s.Reductions {
		for t := range r.Taken.All() {
			row[t] = cell(r.Prod)<<flagBits | reduces
		}
	}
	if s.Accepts {
		row[cfg.End] = cell(len(d.reductions)-1)<<flagBits | reduces
	}
}
