package lr

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/tree/flat"
)

// parse is the hot loop.
//
//nolint:gocognit // it is one function so that its state stays in registers
func (d *dense) parse(s *engine.Scratch, start int) bool {
	stack, ok := engine.Grow(s, &s.Frames, 0)
	if !ok {
		return false
	}
	var (
		cells = d.cells
		row   = d.starts[start]
		top   = 0
		block = s.Store.Tail
		n     flat.NodeID // the next node
		end   int32       // of the last token
	)
	stack[0].State = row
	for tokens := s.Tokens(); len(tokens) > 0; tokens = s.Tokens() {
		moved := -1 // the last token that led to a reduction
		for i := 0; i < len(tokens); {
			t := &tokens[i]
			if top+1 >= len(stack) {
				if stack, ok = engine.Grow(s, &s.Frames, top+1); !ok {
					return false
				}
			}
			c := cells[int32(row)+int32(t.Kind)]
			stack[top+1].Value = flat.Value{First: n, Start: t.Start} // for a token or an empty body
			if c&pushes != 0 {
				block[uint32(n)%flat.BlockLen] = flat.Node{Tag: flat.Tag(t.Kind), Start: t.Start, End: t.End}
				if n++; uint32(n)%flat.BlockLen == 0 {
					block = s.Store.Grow()
				}
				top, i, end = top+1, i+1, t.End
			} else if c == 0 {
				if moved == i || !s.Soften(t) {
					return false
				}
				continue
			} else if moved = i; d.reductions[c>>flagBits].length < 0 {
				s.Store.Len, s.End = n, end
				return true
			}
			for c&reduces != 0 {
				r := &d.reductions[c>>flagBits]
				top += 1 - int(r.length)
				tag := r.tag
				if r.op != nil {
					if tag, ok = shape(s, r.op, stack[top:], n); !ok {
						return false
					}
				}
				if tag != 0 {
					v := stack[top].Value
					block[uint32(n)%flat.BlockLen] = flat.Node{Tag: tag, Below: n - v.First, Start: v.Start, End: end}
					if n++; uint32(n)%flat.BlockLen == 0 {
						block = s.Store.Grow()
					}
				}
				c = cells[int32(stack[top-1].State)+r.rule]
			}
			row = engine.State(c >> flagBits)
			stack[top].State = row
		}
	}
	return false
}

// shape runs op on the values at the start of frames.
func shape(s *engine.Scratch, op *cfg.Op, frames []engine.Frame, n flat.NodeID) (flat.Tag, bool) {
	s.Values = s.Values[:0]
	for _, f := range frames[:op.Pop] {
		s.Values = append(s.Values, f.Value)
	}
	return s.Shape(op, s.Values, n)
}
