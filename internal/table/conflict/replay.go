package conflict

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// maxNodes bounds a derivation. The shortest can be exponential in the grammar.
const maxNodes = 1 << 16

// A node is a derivation in the table's own productions.
type node struct {
	sym      cfg.Sym
	prod     cfg.ProdID // NoProd for a terminal
	children []node
}

// A reading is one side of an example.
type reading struct {
	root   *node
	input  []cfg.Sym
	choice int        // how much of input comes before the point of choice
	prod   cfg.ProdID // that this side takes there
	owner  *cfg.Alt   // in which prod is used, if it is a helper's, and else its own
}

// A replay builds the derivation of one side from the moves of a trail.
type replay struct {
	*lookahead
	reading
	todo  []*node // the first is last
	read  progress
	nodes int
}

// replay returns one side's reading, or false if it is too large.
func (s *search) replay(t *trail, side int) (reading, bool) {
	var moves []rewrite
	for ; t != nil; t = t.prev {
		if t.who.has(side) {
			moves = append(moves, t.rewrite)
		}
	}
	r := replay{lookahead: s.lookahead}
	for _, m := range slices.Backward(moves) {
		r.apply(m)
	}
	s.steps -= r.nodes / 4
	if r.nodes > maxNodes {
		return reading{}, false
	}
	r.root = &r.root.children[0]
	r.input = r.root.appendText(nil)
	return r.reading, true
}

func (r *replay) apply(m rewrite) {
	if m.op == enter || m.op == climb {
		r.wrap(m)
		return
	}
	n := r.todo[len(r.todo)-1]
	r.todo = r.todo[:len(r.todo)-1]
	if m.op == expand {
		r.grow(n, m.item.Prod)
		r.todo = append(r.todo, backward(n.children)...)
	} else {
		r.fill(n, r.read, m.to)
		r.read = m.to
	}
}

// wrap makes the item of m the outermost production.
func (r *replay) wrap(m rewrite) {
	p, n := r.Prods[m.item.Prod], new(node)
	r.grow(n, m.item.Prod)
	before, after := n.children[:m.item.Dot], n.children[m.item.Dot:]
	for i := range before {
		r.fill(&before[i], r.done, r.done)
		r.choice += len(before[i].appendText(nil))
	}
	if m.op == enter {
		r.prod = m.item.Prod
	} else {
		after[0], after = *r.root, after[1:] // the copy shares its children, which todo points to
	}
	if r.owner == nil && r.Symbols[p.Rule].Class != cfg.Helper {
		r.owner = p.Alt.Written()
	}
	r.root, r.todo = n, append(backward(after), r.todo...)
}

func backward(nodes []node) []*node {
	all := make([]*node, 0, len(nodes))
	for i := range slices.Backward(nodes) {
		all = append(all, &nodes[i])
	}
	return all
}

// grow gives n a production, and a bare child for each symbol of its body.
func (r *replay) grow(n *node, id cfg.ProdID) {
	p := r.Prods[id]
	*n = node{p.Rule, id, make([]node, len(p.Body))}
	for i, x := range p.Body {
		n.children[i] = node{sym: x, prod: cfg.NoProd}
	}
	r.nodes += len(p.Body)
}

// fill completes n in the shortest way from one progress to another.
func (r *replay) fill(n *node, from, to progress) {
	if r.IsTerminal(n.sym) || r.nodes > maxNodes {
		return
	}
	w := r.way(n.sym, from, to)
	r.grow(n, w.prod)
	for i := range n.children {
		if w.after != nil {
			to = w.after[i]
		}
		r.fill(&n.children[i], from, to)
		from = to
	}
}

func (n *node) appendText(text []cfg.Sym) []cfg.Sym {
	if n.prod == cfg.NoProd {
		return append(text, n.sym)
	}
	for i := range n.children {
		text = n.children[i].appendText(text)
	}
	return text
}

func (n *node) equal(m *node) bool {
	return n.sym == m.sym && n.prod == m.prod &&
		slices.EqualFunc(n.children, m.children, func(x, y node) bool { return x.equal(&y) })
}
