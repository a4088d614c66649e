// Package forest holds all the derivations of an input in a shared packed parse
// forest (Scott, 2008), and finds the trees in it: the one that Prefer and Ordered
// leave, the place where they leave two, or each in turn.
//
// The Earley parser and the GLR parser both build one.
package forest

import (
	"slices"

	"github.com/gram/gram/internal/base/slab"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Place is the number of leaves before some point of the input.
type Place int32

// Anywhere is the start of a match of nothing that all places share.
const Anywhere Place = -1

// An ID indexes [Forest.Nodes], or is one of the constants.
type ID int32

// The children that are not nodes.
const (
	None  ID = -iota
	Token    // the leaf for a token
	Name     // the leaf for a soft keyword that is read as a name
	Built    // the leaf for a symbol whose moves were made before the forest began
	Empty    // as a right child: the symbol before the dot, in any way that matches nothing
)

// A Node is one way to match a production or, if its dot is not at the end, a part
// of one. A body is cut into parts until each has two children, which keeps the
// forest cubic in size.
//
// Nodes that match the same rule or part over the same stretch are chained behind
// the first, which alone is a child of others and stands for them all. Following
// only first nodes never leads round a cycle.
type Node struct {
	Dot         DotID
	Start       Place
	Left, Right ID
	Other       ID   // the next in the chain
	Link        ID   // for the parser's own use
	Lazy        bool // the chain must go to [Forest.Expand] before it is read
	marks       marks
}

// marks records what has been done to a chain.
type marks uint8

const (
	filtered marks = 1 << iota // by Prefer
	ordering                   // Ordered is at work below it
	ordered                    // it holds one node, as do all the chains below it
)

// A Ref is a child with the place where it ends, which a node does not record.
type Ref struct {
	ID  ID
	End Place
}

// A Forest is the derivations of one input.
type Forest struct {
	*Grammar
	Nodes slab.Slab[ID, Node]

	// Suffixes says that a part is the end of a body, from its dot on. Otherwise it
	// is the beginning, up to its dot.
	Suffixes bool

	// Names says that some leaves may be Name. The forest then needs Link for itself.
	Names bool

	// Expand completes a chain that is Lazy.
	Expand func(first ID)

	// GoOn is asked now and then whether a search of so many steps may continue.
	GoOn func(steps int) bool

	steps   int
	stopped bool
	empties map[cfg.Sym]ID
	pending []ID // scratch for appendMoves
	order   order
}

// Reset drops all the nodes and keeps their memory.
func (f *Forest) Reset() {
	f.Nodes.Truncate(0)
	f.Names, f.stopped, f.empties, f.order.known = false, false, nil, nil
}

// Stopped reports whether GoOn has said no. No result counts after that.
func (f *Forest) Stopped() bool { return f.stopped }

// step counts a step of a search, and reports whether it may go on.
func (f *Forest) step() bool {
	f.steps++
	if f.steps%64 == 0 {
		f.stopped = f.stopped || !f.GoOn(f.steps)
	}
	return !f.stopped
}

// Chain puts the node id second in the chain of first.
func (f *Forest) Chain(first, id ID) {
	head := f.Nodes.At(first)
	f.Nodes.At(id).Other, head.Other = head.Other, id
}

// EmptyMatch returns the chain of the ways in which a nullable rule matches nothing.
func (f *Forest) EmptyMatch(rule cfg.Sym) ID {
	if id, ok := f.empties[rule]; ok {
		return id
	}
	match := func(p cfg.ProdID) ID {
		id := f.Nodes.Add(Node{Dot: f.Begin[p], Start: Anywhere})
		for i := range f.Prods[p].Body {
			id = f.Nodes.Add(Node{Dot: f.Begin[p] + DotID(i+1), Start: Anywhere, Left: id, Right: Empty})
		}
		return id
	}
	first := match(f.simplest[rule])
	for _, p := range slices.Backward(f.ByRule[rule]) {
		if p != f.simplest[rule] && f.solid(f.Prods[p].Body) == 0 {
			f.Chain(first, match(p))
		}
	}
	if f.empties == nil {
		f.empties = map[cfg.Sym]ID{}
	}
	f.empties[rule] = first
	return first
}

// open returns the first node of a chain, once the chain is complete and Prefer has
// been applied to it.
func (f *Forest) open(first ID) *Node {
	n := f.Nodes.At(first)
	if n.Lazy {
		f.Expand(first)
	}
	if n.Other != None && n.marks&filtered == 0 {
		n.marks |= filtered
		f.filter(first, func(n *Node) bool { return f.Dots[n.Dot].preferred })
	}
	return n
}

// filter removes from a chain the nodes that fail a test, unless all do.
func (f *Forest) filter(first ID, keep func(*Node) bool) {
	id := first
	for id != None && !keep(f.Nodes.At(id)) {
		id = f.Nodes.At(id).Other
	}
	if id == None {
		return
	}
	last := f.promote(first, id)
	for id = last.Other; id != None; id = f.Nodes.At(id).Other {
		if n := f.Nodes.At(id); keep(n) {
			last.Other, last = id, n
		}
	}
	last.Other = None
}

// promote makes a chain begin with its node id. Parents know the chain by its first
// ID, so the node is copied there.
func (f *Forest) promote(first, id ID) *Node {
	head, n := f.Nodes.At(first), f.Nodes.At(id)
	head.Dot, head.Left, head.Right, head.Other = n.Dot, n.Left, n.Right, n.Other
	return head
}

// right returns the right child of n, which is never Empty.
func (f *Forest) right(n *Node) ID {
	if n.Right == Empty {
		return f.EmptyMatch(f.Dots[n.Dot-1].Next)
	}
	return n.Right
}

// children returns the two children of a node.
func (f *Forest) children(r Ref) (left, right Ref) {
	n := f.Nodes.At(r.ID)
	right = Ref{f.right(n), r.End}
	return Ref{n.Left, f.start(right)}, right
}

// start returns the place where r starts.
func (f *Forest) start(r Ref) Place {
	switch {
	case r.ID < None:
		return r.End - 1
	case r.ID == None || f.Nodes.At(r.ID).Start == Anywhere:
		return r.End
	}
	return f.Nodes.At(r.ID).Start
}

// dot returns the dot of the node id.
func (f *Forest) dot(id ID) *Dot { return &f.Dots[f.Nodes.At(id).Dot] }

// isPart reports whether id is a node for only a part of a body.
func (f *Forest) isPart(id ID) bool { return id > None && f.dot(id).Next != cfg.NoSym }
