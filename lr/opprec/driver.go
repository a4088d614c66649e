package opprec

import (
	"encoding/binary"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/parse/move"
)

// A driver is one parse. It shifts and reduces by the relations, working out from
// the bottom up which rules each operand can be. Once the root is known to be the
// start rule, a pass from the top down says which rule each one is.
type driver struct {
	*handles
	session         *engine.Session
	moves, maxMoves int

	stack    []handle   // the first is empty, and stands for the start of the input
	operands []*operand // of all those handles
	tokens   []token.Token
	reduced  []*operand // in order

	known map[string]*operand // by the productions that fit

	// These only save allocations.
	children []*operand
	fitting  []cfg.ProdID
	key      []byte
}

// A handle is the part of a production that is on the stack, up to a terminal.
type handle struct {
	skeleton skeletonID
	last     cfg.Sym // operator
	operands int32   // where its own start in driver.operands
}

// A view is the stack after some reductions, which leave the real one as it is.
type view struct {
	stack    []handle
	operands []*operand
	top      *operand // after the last handle, or nil
}

// recognize reads the whole input, and reports whether it is a sentence.
func (d *driver) recognize() bool {
	for takes := d.takes; ; {
		t := d.session.Peek(takes)
		if t == nil {
			return false
		}
		if !d.step(t.Kind, true) {
			d.reject()
			return false
		}
		if t.Kind == cfg.End {
			return true
		}
		d.tokens = append(d.tokens, *t)
		d.session.Advance()
		d.session.CheckDepth(len(d.stack))
	}
}

func (d *driver) takes(t cfg.Sym) bool { return d.step(t, false) }

func (d *driver) reject() {
	expected := d.bnf.NewSet()
	for t := range cfg.Sym(d.bnf.Terminals) {
		if d.takes(t) {
			expected.Add(t)
		}
	}
	if d.session.Tick() {
		d.session.Reject(expected, d.inside())
	}
}

// step reports whether the parser can make the reductions that t calls for and then
// shift it, or accept. If so and commit is set, it does.
func (d *driver) step(t cfg.Sym, commit bool) bool {
	next, op := d.successors[d.stack[len(d.stack)-1].last], t
	if next.Has(d.prefix(t)) {
		op = d.prefix(t)
	} else if !next.Has(t) {
		return false
	}
	for v := (view{stack: d.stack, operands: d.operands}); d.session.Tick(); {
		if len(v.stack) == 1 && t == cfg.End {
			accepts := v.top.canBe(d.session.Start())
			if accepts && commit {
				d.trace(v, op, nil)
			}
			return accepts
		}
		relation, before := d.cells[v.stack[len(v.stack)-1].last][op], v
		if relation != Takes {
			return relation != 0 && d.shift(v, op, relation, commit)
		}
		if v = d.reduce(v); v.top == nil {
			return false
		}
		if commit {
			d.trace(before, op, v.top)
			d.reduced = append(d.reduced, v.top)
		}
	}
	return false
}

// shift adds op, and any operand before it, to the last handle or to a new one.
func (d *driver) shift(v view, op cfg.Sym, relation Relation, commit bool) bool {
	h, under, ok := handle{operands: int32(len(v.operands))}, v.stack, true
	if relation == Equal {
		h, under = under[len(under)-1], under[:len(under)-1]
	}
	if v.top != nil {
		h.skeleton, ok = d.edges[edge{h.skeleton, anyRule}]
	}
	h.skeleton, h.last = d.edges[edge{h.skeleton, op}], op
	if ok = ok && h.skeleton != 0; ok && commit {
		d.trace(v, op, nil)
		if d.stack, d.operands = append(under, h), v.operands; v.top != nil { //nolint:gocritic // under is a prefix of the stack
			d.operands = append(d.operands, v.top)
		}
	}
	return ok
}

// reduce replaces the last handle by an operand, which is nil if no production fits.
func (d *driver) reduce(v view) view {
	h := v.stack[len(v.stack)-1]
	d.children = append(d.children[:0], v.operands[h.operands:]...)
	if v.top != nil {
		h.skeleton, d.children = d.edges[edge{h.skeleton, anyRule}], append(d.children, v.top)
	}
	d.fitting, d.key = d.fitting[:0], d.key[:0]
	for _, p := range d.skeletons[h.skeleton].prods {
		if d.fits(p, d.children) {
			d.fitting, d.key = append(d.fitting, p), binary.AppendUvarint(d.key, uint64(p))
		}
	}
	o := d.known[string(d.key)]
	if o == nil && len(d.fitting) > 0 {
		o = d.newOperand(d.fitting)
		d.known[string(d.key)] = o
		d.spend(len(o.rules))
	}
	return view{v.stack[:len(v.stack)-1], v.operands[:h.operands], o}
}

// spend counts productions that take memory. A long chain of unit productions can
// make them many times the tokens.
func (d *driver) spend(moves int) bool {
	if d.moves += moves; d.moves > d.maxMoves {
		d.session.Abort(limit.Exceeded(d.maxMoves, "productions applied by an operator-precedence parser", "split the input, or use lr.New"))
	}
	return d.session.Tick()
}

// inside returns the innermost rule that has a message and is surely under way, if
// it is near.
func (d *driver) inside() *cfg.Symbol {
	const reach = 64
	open := d.stack // less the handles that the last token may have finished
	for s := open[len(open)-1].skeleton; len(d.skeletons[s].prods) > 0 && len(open) > 1; {
		open = open[:len(open)-1]
		s = d.edges[edge{open[len(open)-1].skeleton, anyRule}]
	}
	for _, h := range slices.Backward(open[max(len(open)-reach, 0):]) {
		if rule := d.skeletons[h.skeleton].rule; rule != nil && rule.Message != "" {
			return rule
		}
	}
	return nil
}

// tree builds the derivation of the operands, from the root down and from right to
// left, which is the reverse of the order that they were made in.
func (d *driver) tree() (*gram.Tree, error) {
	var moves []cfg.ProdID
	for wanted, next := []cfg.Sym{d.session.Start()}, len(d.reduced)-1; len(wanted) > 0; {
		x := wanted[len(wanted)-1]
		if wanted = wanted[:len(wanted)-1]; d.bnf.IsTerminal(x) {
			moves = append(moves, cfg.NoProd)
			continue
		}
		if !d.spend(1) {
			return nil, d.session.Err()
		}
		p := d.reduced[next].rules[x]
		moves, wanted = append(moves, p), append(wanted, d.bnf.Prods[p].Body...)
		if !d.isUnit(d.bnf.Prods[p]) {
			next--
		}
	}
	slices.Reverse(moves)
	derivation, _ := move.Derive(d.bnf, moves, d.tokens)
	return d.session.Tree(derivation)
}
