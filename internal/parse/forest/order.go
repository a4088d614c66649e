package forest

import (
	"cmp"
	"slices"

	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// Ordered ranks trees by the decisions that a top-down parser makes for them, in the
// order in which it makes them: the alternative of a rule, the branch of an operator,
// and whether a loop goes on. The first decision that differs ranks two trees, left
// recursion or not.
//
// The decisions of one match of a rule are never the beginning of those of another
// from the same place. So the best tree is made of best subtrees, and each chain can
// be cut to one node from the bottom up. Two best subtrees over the same stretch are
// then equal, and a comparison need only follow the first children that end apart.

// order is the working memory of Ordered.
type order struct {
	known map[[2]ID]int // the results of long comparisons
	a, b  []Ref         // the children of two nodes

	spineA, spineB []Ref // the operations of two matches of links, last first
}

// A visit is a chain that applyOrder has come to.
type visit struct {
	Ref
	next  ID  // the node whose children are being visited
	child int // how many of them have been
	best  ID  // of the nodes before next
}

// applyOrder cuts each chain below root to its best node. It passes over a node that
// leads back to a chain above, which takes a cycle in the grammar.
func (f *Forest) applyOrder(root Ref) {
	var path []visit
	enter := func(r Ref) {
		if r.ID > None && f.open(r.ID).marks&(ordering|ordered) == 0 {
			f.Nodes.At(r.ID).marks |= ordering
			f.dropLateAlternatives(r.ID)
			path = append(path, visit{Ref: r, next: r.ID})
		}
	}
	for enter(root); len(path) > 0; {
		v := &path[len(path)-1]
		if v.next == None {
			f.keepOnly(v.ID, v.best)
			path = path[:len(path)-1]
			continue
		}
		node := Ref{v.next, v.End}
		left, right := f.children(node)
		v.child++
		switch v.child {
		case 1:
			enter(left)
		case 2:
			enter(right)
		default:
			if !f.step() {
				return
			}
			if f.isOrdered(left.ID) && f.isOrdered(right.ID) && (v.best == None || f.compare(node, Ref{v.best, v.End}) < 0) {
				v.best = v.next
			}
			v.next, v.child = f.Nodes.At(v.next).Other, 0
		}
	}
}

func (f *Forest) isOrdered(id ID) bool { return id <= None || f.Nodes.At(id).marks&ordered != 0 }

// keepOnly ends the visit of a chain. If it has no best node, it is left for a visit
// from outside the cycle.
func (f *Forest) keepOnly(first, best ID) {
	f.Nodes.At(first).marks &^= ordering
	if best != None {
		head := f.promote(first, best)
		head.Other = None
		head.marks |= ordered
	}
}

// dropLateAlternatives spares a visit to the nodes that lose at the first decision.
func (f *Forest) dropLateAlternatives(first ID) {
	d := f.dot(first)
	if f.Nodes.At(first).Other == None || f.cyclic[d.Rule] || f.isLoop(d.Rule) || f.isLink(d.Rule) {
		return
	}
	earliest := d.Prod
	for id := first; id != None; id = f.Nodes.At(id).Other {
		earliest = min(earliest, f.dot(id).Prod)
	}
	f.filter(first, func(n *Node) bool { return f.Prods[f.Dots[n.Dot].Prod].Alt == f.Prods[earliest].Alt })
}

// compare ranks two nodes of one chain. The result is negative if a is better.
func (f *Forest) compare(a, b Ref) int {
	const long = 8 // steps that are worth remembering
	a, b, result := f.firstDifference(a, b)
	first, before := [2]ID{a.ID, b.ID}, f.steps
	for a.ID != None && f.step() {
		if known, ok := f.order.known[[2]ID{a.ID, b.ID}]; ok {
			result = known
			break
		}
		a, b, result = f.firstDifference(a, b)
	}
	if f.steps-before > long {
		if f.order.known == nil {
			f.order.known = map[[2]ID]int{}
		}
		f.order.known[first] = result
	}
	return result
}

// firstDifference takes two nodes for one rule or part that start at one place. It
// returns the children whose rank is theirs, or else zero refs and their own rank.
func (f *Forest) firstDifference(a, b Ref) (x, y Ref, result int) {
	switch rule := f.ruleFromStart(a.ID); {
	case rule == cfg.NoSym:
	case f.isLoop(rule):
		a, b = f.firstRoundsApart(a, b)
	case f.isLink(rule):
		return f.firstOperationsApart(a, b)
	}
	if a.ID <= None || b.ID <= None {
		return x, y, cmp.Compare(b.End, a.End) // the longer loop
	}
	p, q := f.dot(a.ID).Prod, f.dot(b.ID).Prod
	x, y = f.firstChildrenApart(a, b, p, q)
	return x, y, cmp.Compare(p, q)
}

// firstChildrenApart returns the first children of a and b that end apart, among
// those that come before the choice between the productions p and q; or zero refs.
func (f *Forest) firstChildrenApart(a, b Ref, p, q cfg.ProdID) (x, y Ref) {
	o := &f.order
	o.a, o.b = f.appendSymbols(o.a[:0], a), f.appendSymbols(o.b[:0], b)
	shared := min(len(o.a), len(o.b))
	if p != q {
		shared = min(shared, f.Prods[p].SharedSymbols(f.Prods[q]))
	}
	for i := range shared {
		if o.a[i].End != o.b[i].End {
			return o.a[i], o.b[i]
		}
	}
	return x, y
}

// ruleFromStart returns the rule that id matches from its first symbol on, or NoSym.
func (f *Forest) ruleFromStart(id ID) cfg.Sym {
	if id <= None || f.Suffixes && f.isPart(id) {
		return cfg.NoSym
	}
	return f.dot(id).Rule
}

// firstRoundsApart goes back through two matches of a loop to the rounds at which
// they part. If one is the beginning of the other, the result for it is a zero node
// that ends sooner.
func (f *Forest) firstRoundsApart(a, b Ref) (x, y Ref) {
	x, y = Ref{End: -1}, Ref{End: -1}
	if a.End == b.End {
		x, y, a, b = a, b, f.earlierRounds(a), f.earlierRounds(b)
	}
	for a.End != b.End && f.step() {
		if a.End > b.End {
			x, a = a, f.earlierRounds(a)
		} else {
			y, b = b, f.earlierRounds(b)
		}
	}
	return x, y
}

// earlierRounds returns the match of all but the last round of a loop. If there is
// only one, the result ends before any place.
func (f *Forest) earlierRounds(r Ref) Ref {
	if r.ID <= None || !f.continues(f.Prods[f.dot(r.ID).Prod]) {
		return Ref{End: -1}
	}
	return f.firstChild(r)
}

func (f *Forest) firstChild(r Ref) Ref {
	f.order.a = f.appendSymbols(f.order.a[:0], r)
	return f.order.a[0]
}

// appendSymbols appends a child for each symbol that a node matches, by way of the
// first node of each part.
func (f *Forest) appendSymbols(symbols []Ref, r Ref) []Ref {
	left, right := f.children(r)
	for _, child := range [...]Ref{left, right} {
		if f.isPart(child.ID) {
			symbols = f.appendSymbols(symbols, child)
		} else if child.ID != None {
			symbols = append(symbols, child)
		}
	}
	return symbols
}

// LeftRecursive reports, by symbol, the rules whose matches Ordered may have to look
// into although they were complete before two readings parted: a match of such a rule
// can be ranked against a longer one that begins with it. None may be a Built leaf.
func (g *Grammar) LeftRecursive() []bool {
	recursive := make([]bool, len(g.Symbols))
	for _, group := range graph.Cyclic(g.LeftCorners(g.nullable)) {
		isChain := !slices.ContainsFunc(group, func(x cfg.Sym) bool { return !g.sameChain(group[0], x) })
		for _, x := range group {
			recursive[x] = !isChain && (len(group) > 1 || !g.isLoop(x))
		}
	}
	return recursive
}
