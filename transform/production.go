package transform

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// An item is a symbol or, if negative, an operation of a script. Treating the
// operations as symbols that match nothing is what lets the textbook's
// rewritings keep the tree (Lewis, Rosenkrantz and Stearns's action symbols).
type item int32

func (it item) isOp() bool     { return it < 0 }
func (it item) isSymbol() bool { return it >= 0 }
func (it item) sym() cfg.Sym   { return cfg.Sym(it) }

// A sequence is a body with its script woven in. It is never changed in place.
type sequence []item

func only(s cfg.Sym) sequence { return sequence{item(s)} }

// lead returns the first symbol and its index, or NoSym and the length.
func (s sequence) lead() (cfg.Sym, int) {
	if i := slices.IndexFunc(s, item.isSymbol); i >= 0 {
		return s[i].sym(), i
	}
	return cfg.NoSym, len(s)
}

// last returns the last symbol and its index, or NoSym and -1.
func (s sequence) last() (cfg.Sym, int) {
	for i, it := range slices.Backward(s) {
		if it.isSymbol() {
			return it.sym(), i
		}
	}
	return cfg.NoSym, -1
}

// unit returns the symbol of s if it has exactly one, and otherwise NoSym.
func (s sequence) unit() cfg.Sym {
	x, i := s.lead()
	if _, j := s.last(); i != j {
		return cfg.NoSym
	}
	return x
}

func (s sequence) body() []cfg.Sym {
	body := make([]cfg.Sym, 0, len(s))
	for _, it := range s {
		if it.isSymbol() {
			body = append(body, it.sym())
		}
	}
	return body
}

// key returns a map key for a list of numbers. Keys can be concatenated.
func key[S ~[]E, E ~int32 | ~uint64](s S) string {
	b := binary.AppendUvarint(make([]byte, 0, 1+2*len(s)), uint64(len(s)))
	for _, n := range s {
		b = binary.AppendVarint(b, int64(n))
	}
	return string(b)
}

// A production is one alternative of a rule that is being rewritten.
type production struct {
	items sequence
	from  *cfg.Alt
	prec  cfg.LevelID
}

func (p production) equal(q production) bool {
	return p.from == q.from && slices.Equal(p.items, q.items)
}

// distinct keeps the first of the productions that have the same body. Such
// twins only give one input several trees.
func distinct(prods []production) []production {
	seen := make(map[string]bool, len(prods))
	return slices.DeleteFunc(prods, func(p production) bool {
		k := key(p.items.body())
		twin := seen[k]
		seen[k] = true
		return twin
	})
}

// An opTable gives operations that do the same thing the same item.
type opTable struct {
	ops       []*cfg.Op
	byContent map[string]item
	byAddress map[*cfg.Op]item
	lastHole  cfg.HoleID
}

func (t *opTable) op(it item) *cfg.Op { return t.ops[^it] }

func (t *opTable) intern(op *cfg.Op) item {
	if it, ok := t.byAddress[op]; ok {
		return it
	}
	inner := make(sequence, len(op.Ops))
	for i, o := range op.Ops {
		inner[i] = t.intern(o)
	}
	content := key(sequence{item(op.Code), item(op.Pop), item(op.Kind), item(op.Action), item(op.ID)}) +
		key(op.Fields) + key(inner) + fmt.Sprint(op.Collapse) + op.Mistake
	it, ok := t.byContent[content]
	if !ok {
		it = ^item(len(t.ops))
		t.ops, t.byContent[content] = append(t.ops, op), it
	}
	t.byAddress[op], t.lastHole = it, max(t.lastHole, op.ID)
	return it
}

// hole returns a hole with an ID of its own.
func (t *opTable) hole() item { return t.intern(&cfg.Op{Code: cfg.Hole, ID: t.lastHole + 1}) }

// fill returns the operation that puts ops in hole.
func (t *opTable) fill(hole item, ops sequence) item {
	op := &cfg.Op{Code: cfg.Fill, ID: t.op(hole).ID}
	for _, it := range ops {
		op.Ops = append(op.Ops, t.op(it))
	}
	return t.intern(op)
}

// has reports whether s holds an operation with the given code.
func (t *opTable) has(s sequence, code cfg.OpCode) bool {
	return slices.ContainsFunc(s, func(it item) bool { return it.isOp() && t.op(it).Code == code })
}

// weave returns a production of a lowering as a sequence.
func (t *opTable) weave(p *cfg.Prod) production {
	items := make(sequence, 0, len(p.Body)+1)
	for i, slot := range p.Script {
		for _, op := range slot {
			items = append(items, t.intern(op))
		}
		if i < len(p.Body) {
			items = append(items, item(p.Body[i]))
		}
	}
	return production{items, p.Alt, p.Prec}
}
