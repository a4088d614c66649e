package gss

import (
	"iter"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/forest"
	"github.com/gram/gram/internal/parse/move"
)

// reparse builds one forest for all the tokens taken, in which a place counts tokens.
// It returns the symbols of the last stack, from the bottom up. If there is no room for
// that, they are those of the stack at which the ambiguity was certain, or none.
func (p *parse) reparse() (symbols []forest.Ref, whole bool) {
	p.reset()
	g := &p.graph
	g.stack = new(driver.Stack)
	g.stack.Push(p.Start(int(p.start)))
	at, last, ok := bottom(1), bottom(1), true
	for ok && int(at.place) < p.tokens.Len() && p.host.Tick() {
		kind := p.token(at.place).Kind
		at, ok = g.step(at, kind, g.fallback[kind])
		whole = ok && kind == cfg.End
		if whole || int(at.place) == p.ambiguous {
			last = at
		}
	}
	path, _ := g.appendPath(nil, last.first)
	for _, node := range slices.Backward(path) {
		symbols = append(symbols, g.match(node))
	}
	return symbols, whole
}

func (p *parse) token(at forest.Place) token.Token { return *p.tokens.At(at + 1) }

// explain ends the parse with the error for its ambiguity.
func (p *parse) explain() {
	p.ended = true
	symbols, _ := p.reparse()
	f := &p.graph.forest
	for _, symbol := range symbols {
		if _, only := f.AppendTree(nil, symbol); !only && !f.Stopped() {
			p.host.Abort(p.config.Ambiguous(f.Report(symbol, p.host.Input(), p.token)))
			return
		}
	}
	p.exceed()
}

// Ambiguous implements [driver.Parse].
func (p *parse) Ambiguous() bool {
	return p.ambiguous > 0 && !p.lenient && p.token(forest.Place(p.tokens.Len()-1)).Kind == cfg.End
}

// Derivations implements [driver.Parse].
func (p *parse) Derivations() iter.Seq2[*move.Derivation, int] {
	return func(yield func(*move.Derivation, int) bool) {
		symbols, whole := p.reparse()
		if !whole {
			p.exceed()
			return
		}
		for moves := range p.graph.forest.Trees(symbols[0]) {
			if !yield(p.derive(slices.Clone(moves))) {
				return
			}
		}
	}
}

// derive is [move.Derive] for moves that may read soft keywords as names.
func (p *parse) derive(moves []cfg.ProdID) (d *move.Derivation, depth int) {
	tokens := make([]token.Token, 0, p.tokens.Len())
	for i, m := range moves {
		if m > forest.Shift {
			continue
		}
		t := p.token(forest.Place(len(tokens)))
		if m == forest.ShiftName {
			t.Kind = p.table.fallback[t.Kind]
		}
		moves[i], tokens = forest.Shift, append(tokens, t)
	}
	return move.Derive(p.table.BNF, moves, tokens)
}
