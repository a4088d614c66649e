package conflict

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
)

// A Tree is a derivation in the rules as the user wrote them.
type Tree struct {
	Symbol   *cfg.Symbol // nil for an operator
	Operator string
	Alt      *cfg.Alt // of a rule, if it is known
	Children []Tree
}

// An Example is the representation of gram.Counterexample.
type Example struct {
	Inputs    [2][]cfg.Sym
	Choice    [2]int
	Prods     [2]cfg.ProdID // NoProd for accepting
	Trees     [2]Tree
	Ambiguous bool

	forked    bool
	owners    [2]*cfg.Alt
	regrouped *cfg.Alt // whose operators are all that the trees differ in
}

// Example searches for an example of c, spending at most budget steps on
// proving that it is an ambiguity.
func (c *Conflict) Example(budget int) (*Example, bool) {
	found, ok := c.example(budget)
	if !ok {
		return nil, false
	}
	e := &Example{Ambiguous: found.ambiguous, forked: found.forked}
	for i, r := range found.readings {
		e.Inputs[i], e.Choice[i], e.Prods[i], e.owners[i] = r.input, r.choice, r.prod, r.owner
		if int(r.prod) >= len(c.BNF.Prods) {
			e.Prods[i] = cfg.NoProd
		}
		if c.BNF.Source == nil {
			e.Trees[i] = withoutHelpers(c.BNF, r.root, nil)[0]
		} else {
			e.Trees[i] = untransformed(c.BNF, r)
		}
	}
	if e.Trees[0].equal(e.Trees[1]) {
		e.regrouped = regroup(c.BNF.Written(), &e.Trees[0], &e.Trees[1])
	}
	return e, true
}

func (t Tree) equal(u Tree) bool {
	return t.Symbol == u.Symbol && t.Alt == u.Alt && t.Operator == u.Operator &&
		slices.EqualFunc(t.Children, u.Children, Tree.equal)
}

func (t Tree) isTerminal() bool { return t.Symbol != nil && t.Symbol.IsTerminal() }

// withoutHelpers appends the tree for n or, if n is a helper, for its children.
func withoutHelpers(b *cfg.BNF, n *node, trees []Tree) []Tree {
	t := Tree{Symbol: b.Symbols[n.sym]}
	if t.Symbol.Class == cfg.Helper {
		t.Children = trees
	}
	for i := range n.children {
		t.Children = withoutHelpers(b, &n.children[i], t.Children)
	}
	if t.Symbol.Class == cfg.Helper {
		return t.Children
	}
	if n.prod != cfg.NoProd {
		t.Alt = b.Prods[n.prod].Alt
	}
	return append(trees, t)
}

// untransformed returns the tree that a reading in a transformed grammar stands
// for. Only the scripts know it, so it is built as a parser would build it.
func untransformed(b *cfg.BNF, r reading) Tree {
	sink := &treeSink{g: b.Written(), alts: map[cfg.Kind][]*cfg.Alt{}}
	for _, a := range sink.g.Alts {
		if a == r.owner { // the likelier of two that match alike
			sink.alts[a.Kind] = slices.Insert(sink.alts[a.Kind], 0, a)
		} else {
			sink.alts[a.Kind] = append(sink.alts[a.Kind], a)
		}
	}
	out := &move.Stream{Sink: sink}
	runScripts(b, r.root, out)
	out.Flush()
	trees := slices.Concat(sink.values...)
	start := sink.g.Symbols[sink.g.Starts[slices.Index(b.Starts, r.root.sym)]]
	if len(trees) == 1 && trees[0].Symbol == start {
		return trees[0]
	}
	return sink.node(cfg.Kind(start.ID), trees)
}

func runScripts(b *cfg.BNF, n *node, out *move.Stream) {
	if n.prod == cfg.NoProd {
		out.Shift(token.Token{Kind: n.sym})
		return
	}
	script := b.Prods[n.prod].Script
	for i := range n.children {
		out.Run(script[i]...)
		runScripts(b, &n.children[i], out)
	}
	out.Run(script[len(n.children)]...)
}

// A treeSink builds Trees from scripts. A derivation has no errors to recover
// from.
type treeSink struct {
	move.Discard
	g      *cfg.Grammar
	alts   map[cfg.Kind][]*cfg.Alt
	values [][]Tree
}

func (s *treeSink) Apply(b move.Batch) int { return b.Each(s.shift, s.run) }

func (s *treeSink) shift(t token.Token) {
	s.values = append(s.values, []Tree{{Symbol: s.g.Symbols[t.Kind]}})
}

func (s *treeSink) run(op *cfg.Op) {
	if op.Code != cfg.Build {
		return
	}
	rest := len(s.values) - op.Pop
	value := slices.Concat(s.values[rest:]...)
	if op.Kind != cfg.NoKind {
		value = []Tree{s.node(op.Kind, value)}
	}
	s.values = append(s.values[:rest], value)
}

// node returns a tree with the alternative of its kind that fits its children.
func (s *treeSink) node(kind cfg.Kind, children []Tree) Tree {
	t := Tree{Symbol: s.g.Shapes.Kinds[kind].Symbol, Children: children}
	for _, a := range s.alts[kind] {
		if len(groupings(s.g, a, children, 1)) > 0 {
			t.Alt = a
			break
		}
	}
	return t
}
