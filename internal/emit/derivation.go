package emit

import (
	"slices"

	"github.com/gram/gram/internal/cfg"
)

// A Derivation records a parse from the bottom up, for a parser that cannot run
// scripts as it goes. The zero value is empty.
type Derivation struct {
	steps   []step  // in post-order
	tokens  []Token // in order
	firsts  []stepID
	claimed int // how many tokens belong to some step
}

type stepID int32

// A step is a production over the steps before it, or else a leaf over tokens:
// a shifted token with any skipped before it, or an error in place of a symbol.
type step struct {
	prod     cfg.ProdID
	error    cfg.Sym // NoSym unless this is an error
	first    stepID  // of its subtree
	from, to int32   // its tokens
}

// Shift records a token.
func (d *Derivation) Shift(t *Token) {
	d.Skip(t)
	d.add(cfg.NoProd, cfg.NoSym, 0)
}

// Reduce records production p of b, over the last symbols recorded.
func (d *Derivation) Reduce(b *cfg.BNF, p cfg.ProdID) { d.add(p, cfg.NoSym, len(b.Prods[p].Body)) }

// Skip records a token that goes under an error node: that of the next Recover
// or, if Shift comes first, one of its own.
func (d *Derivation) Skip(t *Token) { d.tokens = append(d.tokens, *t) }

// Recover records an error in place of x, over the last pop symbols.
func (d *Derivation) Recover(pop int, x cfg.Sym) { d.add(cfg.NoProd, x, pop) }

func (d *Derivation) add(p cfg.ProdID, x cfg.Sym, pop int) {
	s := step{p, x, stepID(len(d.steps)), int32(d.claimed), int32(len(d.tokens))}
	if rest := len(d.firsts) - pop; pop > 0 {
		s.first, d.firsts = d.firsts[rest], d.firsts[:rest]
		s.from = d.steps[s.first].from
	}
	d.steps, d.firsts, d.claimed = append(d.steps, s), append(d.firsts, s.first), len(d.tokens)
}

// Replay runs the scripts of a derivation that has one root. It stops early if
// the sink fails or goOn says so.
func (d *Derivation) Replay(b *cfg.BNF, out *Stream, goOn func() bool) {
	type task struct {
		ops  []*cfg.Op // to run first
		step stepID    // or -1
	}
	var shortest cfg.Shortest
	tasks := []task{{step: stepID(len(d.steps) - 1)}}
	for len(tasks) > 0 {
		if out.Sink.Err() != nil || !goOn() {
			return
		}
		t := tasks[len(tasks)-1]
		tasks = tasks[:len(tasks)-1]
		if out.Run(t.ops...); t.step < 0 {
			continue
		}
		switch s := d.steps[t.step]; {
		case s.prod != cfg.NoProd:
			p, child := b.Prods[s.prod], t.step-1
			tasks = append(tasks, task{p.Script[len(p.Body)], -1})
			for _, ops := range slices.Backward(p.Script[:len(p.Body)]) {
				tasks = append(tasks, task{ops, child})
				child = d.steps[child].first - 1
			}
		case s.error != cfg.NoSym:
			if shortest.Prod == nil {
				shortest = b.Shortest()
			}
			out.Abandon()
			out.Complete(b, shortest, s.error)
			skipAll(out, d.tokens[s.from:s.to])
		default:
			skipAll(out, d.tokens[s.from:s.to-1])
			out.Shift(&d.tokens[s.to-1])
		}
	}
	skipAll(out, d.tokens[d.claimed:])
}

func skipAll(out *Stream, tokens []Token) {
	for i := range tokens {
		out.Skip(&tokens[i])
	}
	out.Resume()
}
