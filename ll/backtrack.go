package ll

import (
	"io"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/parse/source"
	"github.com/gram/gram/internal/table/conflict"
	"github.com/gram/gram/internal/table/lrgen"
)

// A Backtracker parses by recursive descent with full backtracking. It takes any
// grammar without left recursion, and is immutable and safe for concurrent use.
//
// This is not ordered choice: if what follows a rule fails, the rule's other
// alternatives are tried too, so S → c A d, A → a | a b accepts "c a b d". Results
// are remembered, so time is at most cubic in the input, and linear where
// alternatives part ways soon or share their long parts. [MaxSteps] bounds it.
//
// Ambiguous input gets the first tree that such a search finds: going from the root
// down and from left to right, each rule takes its earliest alternative, and each
// Opt or loop goes on, wherever the rest of the input allows. Greedy and precedence
// rule out the choices that they rule out for [New], except on a terminal on which
// they decide nothing for an LR parser that takes the grammar.
//
// A Backtracker stops at the first syntax error, and refuses options that ask for
// recovery. Actions run, and known mistakes are reported, only once the whole input
// has been recognized, so none runs for an alternative that is given up.
type Backtracker struct {
	language *engine.Language
	rules    *descentRules
	maxSteps int
}

// NewBacktracker returns a backtracking parser for g. For left recursion or a
// cycle, the error is a [*gram.ConflictError]. [Lookahead] has no effect.
func NewBacktracker(g *gram.Grammar, opts ...Option) (*Backtracker, error) {
	rep, c, err := open(g, opts)
	if err != nil {
		return nil, err
	}
	b := rep.TopDown().Trimmed()
	if conflicts := leftRecursions(b); len(conflicts) > 0 {
		return nil, &gram.ConflictError{Conflicts: public.Conflicts(conflicts)}
	}
	language, err := engine.NewLanguage(b)
	if err != nil {
		return nil, err
	}
	return &Backtracker{language, newDescentRules(withNeededDeclarations(b)), c.maxSteps}, nil
}

// withNeededDeclarations returns b without the precedence and Greedy that an LR parser
// shows to be needless. A descent chooses at each operator, so they would only make it
// reject sentences. A transform has seen to this already.
func withNeededDeclarations(b *cfg.BNF) *cfg.BNF {
	if !b.Decides() || b.Source != nil || b.CheckBottomUp() != nil {
		return b
	}
	t, err := lrgen.BuildUnrolling(b.Grammar, lrgen.IELR, 0)
	if err != nil || len(t.Conflicts) > 0 {
		return b
	}
	return b.Deciding(t.Decided())
}

// leftRecursions returns b's cycles or, if it has none, a conflict for each group
// of rules that can start with one another.
func leftRecursions(b *cfg.BNF) []conflict.Conflict {
	conflicts := conflict.Cycles(b)
	if len(conflicts) > 0 {
		return conflicts
	}
	recursion := conflict.NewRecursion(b)
	for _, group := range graph.Cyclic(b.LeftCorners(b.Nullable())) {
		for _, p := range b.ByRule[group[0]] {
			if path := recursion.Path(p); path != nil {
				conflicts = append(conflicts, conflict.Conflict{Kind: conflict.LeftRecursion, BNF: b, Prods: path[:1], Path: path})
				break
			}
		}
	}
	return conflicts
}

// Parse implements [gram.Parser].
func (p *Backtracker) Parse(s gram.Scanner, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.parse(source.Scanner(s), opts)
}

// ParseString implements [gram.Parser].
func (p *Backtracker) ParseString(src string, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.parse(source.String(src), opts)
}

// ParseReader implements [gram.Parser].
func (p *Backtracker) ParseReader(r io.Reader, opts ...gram.ParseOption) (*gram.Tree, error) {
	return p.parse(source.Reader(r), opts)
}

func (p *Backtracker) parse(in source.Input, opts []gram.ParseOption) (*gram.Tree, error) {
	if p == nil || p.rules == nil {
		return nil, engine.ErrNoParser
	}
	s, err := p.language.OpenWithoutRecovery("a backtracking parser", in, opts)
	if err != nil {
		return nil, err
	}
	d := newDescent(p, s)
	if !d.search() {
		return nil, s.Err()
	}
	return d.tree()
}

// descentRules is a grammar as a backtracker reads it.
type descentRules struct {
	*cfg.BNF
	predict  []cfg.Set // by production
	messages bool      // some rule has one
}

func newDescentRules(b *cfg.BNF) *descentRules {
	r := &descentRules{BNF: b, predict: make([]cfg.Set, len(b.Prods))}
	for _, s := range b.Symbols[b.Terminals:] {
		for i, set := range b.Choices(s.ID) {
			r.predict[b.ByRule[s.ID][i]] = set
		}
		r.messages = r.messages || s.Message != ""
	}
	return r
}

// A dot is a place in a production.
type dot struct {
	prod   cfg.ProdID
	passed int32
}

// rest returns the symbols after d. The dot of no production has none.
func (r *descentRules) rest(d dot) []cfg.Sym {
	if d.prod == cfg.NoProd {
		return nil
	}
	return r.Prods[d.prod].Body[d.passed:]
}
