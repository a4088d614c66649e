package ll

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/tree/flat"
)

// parse is the hot loop.
//
//nolint:gocognit // it is one function so that its state stays in registers
func (d *dense) parse(s *engine.Scratch, start int) bool {
	returns, _ := engine.Grow(s, &s.States, 0)
	values, _ := engine.Grow(s, &s.Values, 0)
	var (
		pc           = d.starts[start]
		calls, count int // on the two stacks
		block        = s.Store.Tail
		n            flat.NodeID // the next node
		end          int32       // of the last token
		ok           bool
	)
	for tokens := s.Tokens(); len(tokens) > 0; tokens = s.Tokens() {
		moved := -1 // the last token that led to a prediction
		for i := 0; i < len(tokens); {
			if pc == back {
				calls--
				pc = returns[calls]
			}
			t, in := &tokens[i], &d.code[pc]
			if pc, count = in.next, count-int(in.drop); count >= len(values) {
				if values, ok = engine.Grow(s, &s.Values, count); !ok {
					return false
				}
			}
			values[count] = flat.Value{First: n, Start: t.Start} // for a token or an empty join

			var node flat.Node
			switch in.kind {
			case predict:
				c := d.cells[in.arg+int32(t.Kind)]
				if c == 0 {
					if moved == i || !s.Soften(t) || d.cells[in.arg+int32(t.Kind)] == 0 {
						return false
					}
					c = d.cells[in.arg+int32(t.Kind)]
				}
				if to := address(c >> flagBits); to != back {
					if pc != back {
						if calls >= len(returns) {
							if returns, ok = engine.Grow(s, &s.States, calls); !ok {
								return false
							}
						}
						returns[calls] = pc
						calls++
					}
					pc = to
				}
				if c&takes == 0 {
					moved = i
					continue
				}
				node, end = flat.Node{Tag: flat.Tag(t.Kind), Start: t.Start, End: t.End}, t.End
				i, count = i+1, count+1
			case take:
				if cfg.Sym(in.arg) != t.Kind && (moved == i || !s.Soften(t) || cfg.Sym(in.arg) != t.Kind) {
					return false
				} else if t.Kind == cfg.End {
					s.Store.Len, s.End = n, end
					return true
				}
				node, end = flat.Node{Tag: flat.Tag(t.Kind), Start: t.Start, End: t.End}, t.End
				i, count = i+1, count+1
			case join, shape:
				tag, pop := in.tag, int(in.arg)
				if in.kind == shape {
					pop = d.ops[in.arg].Pop
					if tag, ok = s.Shape(d.ops[in.arg], values[count-pop:count], n); !ok {
						return false
					}
				}
				if count += 1 - pop; tag == 0 {
					continue
				}
				v := values[count-1]
				node = flat.Node{Tag: tag, Below: n - v.First, Start: v.Start, End: end}
			}
			block[uint32(n)%flat.BlockLen] = node
			if n++; uint32(n)%flat.BlockLen == 0 {
				block = s.Store.Grow()
			}
		}
	}
	return false
}
