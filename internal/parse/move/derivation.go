package move

import (
	"slices"

	"github.com/gram/gram/internal/base/slab"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
)

// A Derivation records a parse from the bottom up, for a parser that cannot run
// scripts as it goes. The zero value is empty.
type Derivation struct {
	steps   slab.Slab[stepID, step]       // in post-order
	tokens  slab.Slab[int32, token.Token] // in order
	lent    []token.Token                 // in place of tokens, from a parser that holds them already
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

// Derive returns the derivation that a shift-reduce parser would record, and the most
// symbols that its stack would hold. Each step reduces by a production of b or, if
// it is cfg.NoProd, shifts the next of tokens, which are not copied.
func Derive(b *cfg.BNF, steps []cfg.ProdID, tokens []token.Token) (d *Derivation, depth int) {
	d = new(Derivation)
	for _, p := range steps {
		if p == cfg.NoProd {
			d.lent = tokens[:d.claimed+1]
			d.add(cfg.NoProd, cfg.NoSym, 0)
		} else {
			d.Reduce(b, p)
		}
		depth = max(depth, len(d.firsts))
	}
	return d, depth
}

// Shift records a token.
func (d *Derivation) Shift(t token.Token) {
	d.Skip(t)
	d.add(cfg.NoProd, cfg.NoSym, 0)
}

// Reduce records production p of b, over the last symbols recorded.
func (d *Derivation) Reduce(b *cfg.BNF, p cfg.ProdID) { d.add(p, cfg.NoSym, len(b.Prods[p].Body)) }

// Skip records a token that goes under an error node: that of the next Recover
// or, if Shift comes first, one of its own.
func (d *Derivation) Skip(t token.Token) { d.tokens.Add(t) }

// Recover records an error in place of x, over the last pop symbols.
func (d *Derivation) Recover(pop int, x cfg.Sym) { d.add(cfg.NoProd, x, pop) }

func (d *Derivation) count() int { return len(d.lent) + d.tokens.Len() }

func (d *Derivation) token(i int32) token.Token {
	if d.lent != nil {
		return d.lent[i]
	}
	return *d.tokens.At(i + 1)
}

func (d *Derivation) add(p cfg.ProdID, x cfg.Sym, pop int) {
	s := step{p, x, stepID(d.steps.Len() + 1), int32(d.claimed), int32(d.count())}
	if rest := len(d.firsts) - pop; pop > 0 {
		s.first, d.firsts = d.firsts[rest], d.firsts[:rest]
		s.from = d.steps.At(s.first).from
	}
	d.steps.Add(s)
	d.firsts, d.claimed = append(d.firsts, s.first), d.count()
}

// Replay runs the scripts of a derivation that has one root. It stops early if
// the sink fails or goOn says so.
func (d *Derivation) Replay(b *cfg.BNF, out *Stream, goOn func() bool) {
	type task struct {
		ops  []*cfg.Op // to run first
		step stepID    // or 0
	}
	defer out.Flush()
	var shortest cfg.Shortest
	tasks := []task{{step: stepID(d.steps.Len())}}
	for len(tasks) > 0 {
		if out.Sink.Err() != nil || !goOn() {
			return
		}
		t := tasks[len(tasks)-1]
		tasks = tasks[:len(tasks)-1]
		out.Run(t.ops...)
		if t.step == 0 {
			continue
		}
		switch s := d.steps.At(t.step); {
		case s.prod != cfg.NoProd:
			p, child := b.Prods[s.prod], t.step-1
			tasks = append(tasks, task{p.Script[len(p.Body)], 0})
			for _, ops := range slices.Backward(p.Script[:len(p.Body)]) {
				tasks = append(tasks, task{ops, child})
				child = d.steps.At(child).first - 1
			}
		case s.error != cfg.NoSym:
			if shortest.Prod == nil {
				shortest = b.Shortest()
			}
			out.Abandon()
			out.Complete(b, shortest, s.error)
			d.skipAll(out, s.from, s.to)
		default:
			d.skipAll(out, s.from, s.to-1)
			out.Shift(d.token(s.to - 1))
		}
	}
	d.skipAll(out, int32(d.claimed), int32(d.count()))
}

func (d *Derivation) skipAll(out *Stream, from, to int32) {
	for i := from; i < to; i++ {
		out.Skip(d.token(i))
	}
	out.Resume()
}
