package ll

import (
	"github.com/gram/gram/internal/cfg"
	"github.com/gram/gram/internal/engine"
	"github.com/gram/gram/internal/flat"
)

// A hotLoop is the machine again, for LL(1) with no holes, with a dense table
// and with the tree written in place.
type hotLoop struct {
	code    []hotInstruction // at the machine's addresses
	predict []address        // by row + terminal; 0 is an error, as no production starts there
	starts  []address
	ops     []*cfg.Op
}

type hotOpcode uint8

const (
	hotMatch hotOpcode = iota // arg is the terminal
	hotCall                   // arg is the row
	hotJump                   // likewise
	hotJoin                   // arg is how many values, and tag the node to put over them, if not 0
	hotShape                  // arg indexes ops
	hotFinish
	hotSkip
)

type hotInstruction struct {
	opcode hotOpcode
	arg    int32
	tag    flat.Tag
}

// newHotLoop returns nil for a machine that does not suit one.
func newHotLoop(m *machine) func(*engine.Scratch, int) bool {
	b := m.BNF
	rules := len(b.Symbols) - b.Terminals
	if m.Lookahead > 1 || rules > engine.MaxDense/b.Terminals {
		return nil
	}
	h := &hotLoop{code: make([]hotInstruction, len(m.code)), predict: make([]address, rules*b.Terminals), starts: m.starts}
	row := func(rule cfg.Sym) int32 { return (int32(rule) - int32(b.Terminals)) * int32(b.Terminals) }
	for pc, in := range m.code {
		switch {
		case in.opcode == match:
			h.code[pc] = hotInstruction{opcode: hotMatch, arg: int32(in.sym)}
		case in.opcode == call:
			h.code[pc] = hotInstruction{opcode: hotCall, arg: row(in.sym)}
		case in.opcode == jump:
			h.code[pc] = hotInstruction{opcode: hotJump, arg: row(in.sym)}
		case in.opcode == finish:
			h.code[pc].opcode = hotFinish
		case in.op.Code == cfg.Act:
			h.code[pc].opcode = hotSkip
		case in.op.Code != cfg.Build:
			return nil
		case in.op.Fields == nil && !in.op.Collapse && in.op.Mistake == "":
			h.code[pc] = hotInstruction{hotJoin, int32(in.op.Pop), flat.Tag(max(in.op.Kind, 0))}
		default:
			h.code[pc] = hotInstruction{opcode: hotShape, arg: int32(len(h.ops))}
			h.ops = append(h.ops, in.op)
		}
	}
	for rule, cells := range m.Rows {
		for _, c := range cells {
			h.predict[row(cfg.Sym(rule))+int32(c.Terminal)] = m.entries[c.Prods[0]]
		}
	}
	return h.parse
}

// parse is the hot loop. It is one function so that its state stays in registers.
func (h *hotLoop) parse(s *engine.Scratch, start int) bool {
	returns, _ := engine.Grow(s, &s.States, 0)
	values, _ := engine.Grow(s, &s.Values, 0)
	var (
		pc           = h.starts[start]
		calls, count int // on the two stacks
		block        = s.Store.Tail
		n            flat.NodeID // the next node
		end          int32       // of the last token
		ok           bool
	)
	for tokens := s.Tokens(); len(tokens) > 0; tokens = s.Tokens() {
		moved := -1 // the last token that led to a prediction
		for i := 0; i < len(tokens); {
			t, in := &tokens[i], &h.code[pc]
			if count >= len(values) {
				if values, ok = engine.Grow(s, &s.Values, count); !ok {
					return false
				}
			}
			values[count] = flat.Value{First: n, Start: t.Start} // for a token or an empty join
			pc++
			tag, pop := in.tag, int(in.arg)
			switch in.opcode {
			case hotMatch:
				if cfg.Sym(in.arg) != t.Kind && (moved == i || !s.Soften(t) || cfg.Sym(in.arg) != t.Kind) {
					return false
				} else if t.Kind == cfg.End {
					s.Store.Len, s.End = n, end
					return true
				}
				tag, pop, end = flat.Tag(t.Kind), 0, t.End
				i++
			case hotCall:
				if calls >= len(returns) {
					if returns, ok = engine.Grow(s, &s.States, calls); !ok {
						return false
					}
				}
				returns[calls] = pc
				calls++
				fallthrough
			case hotJump:
				if pc = h.predict[in.arg+int32(t.Kind)]; pc == 0 && moved != i && s.Soften(t) {
					pc = h.predict[in.arg+int32(t.Kind)]
				}
				if moved = i; pc == 0 {
					return false
				}
				continue
			case hotFinish:
				calls--
				pc = returns[calls]
				continue
			case hotSkip:
				continue
			case hotShape:
				op := h.ops[in.arg]
				pop = op.Pop
				if tag, ok = s.Shape(op, values[count-pop:count], n); !ok {
					return false
				}
			case hotJoin:
			}
			if count += 1 - pop; tag != 0 {
				v := values[count-1]
				block[uint32(n)%flat.BlockLen] = flat.Node{Tag: tag, Below: n - v.First, Start: v.Start, End: end}
				if n++; uint32(n)%flat.BlockLen == 0 {
					block = s.Store.Grow()
				}
			}
		}
	}
	return false
}
