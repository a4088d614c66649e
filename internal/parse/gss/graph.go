// Package gss is the generalized LR driver. It runs the plain LR driver until a cell
// has several actions, follows them all on a graph-structured stack (Tomita, 1986), and
// goes back to the plain stack as soon as one reading is left (McPeak and Necula,
// "Elkhound", 2004).
package gss

import (
	"github.com/gram/gram/internal/base/slab"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/forest"
	"github.com/gram/gram/internal/table/lrgen"
)

// A graph is the stacks of all the readings since a fork, with a node for each state
// at each place. It stands on a plain stack, whose entries are its lowest nodes.
//
// A reduction crosses one edge at a time, and those by one production that come to
// the same node with the same symbols left go on as one. That makes the work cubic, as
// in Scott, Johnstone and Economopoulos, "BRNGLR", 2007. Their table for empty rules
// does not go well with precedence. In its place, a reduction that comes to a node of
// the current place waits there for the edges that it has yet to get.
//
// Taking a token only adds nodes, so any number of trials can start from one frontier.
type graph struct {
	*table
	forest forest.Forest
	stack  *driver.Stack   // the plain one
	states []lrgen.StateID // by the row that stands for it there
	edges  slab.Slab[edgeID, edge]
	room   int // how many edges and forest nodes there may be
	peak   int // the most that there have been, and that it keeps memory for

	// These describe the step under way. An index into visits or edges is kept from
	// step to step, and counts only if what it finds points back.
	next       cfg.Sym
	leaf       forest.ID // for the token, read as next
	place      forest.Place
	open       edgeID   // the nodes from here on can still get edges
	byState    []edgeID // the open node
	baseVisits []visitID
	visits     []visit
	work       []crossing
	shifts     []shift
}

// An edgeID indexes [graph.edges] or, if it is negative, is the complement of an index
// of the plain stack. A node is known by its first edge.
type edgeID int32

// An edge leads from a node to one below it, over a symbol.
type edge struct {
	below edgeID
	label forest.ID
	other edgeID // the node's next edge, or 0

	// These describe the node.
	state  lrgen.StateID // noState if this is not its first edge
	place  forest.Place
	visits visitID
	shared bool // it is known that the node cannot go to a plain stack
}

// A frontier is the tops of all the stacks after some token: the nodes among a run of
// edges, or the top of the plain stack. Each symbol on that stack counts as one place.
type frontier struct {
	first, end edgeID
	place      forest.Place
}

// bottom returns the frontier of a plain stack of the given depth.
func bottom(depth int) frontier {
	top := ^edgeID(depth - 1)
	return frontier{top, top + 1, forest.Place(depth - 1)}
}

// A crossing is a reduction that is about to cross an edge.
type crossing struct {
	reduction
	left   int32     // how many symbols, with that of the edge
	suffix forest.ID // those that it has crossed
	edge   edgeID    // or, for an empty body, the node
}

type visitID int32

// A visit records that a reduction has come to a node in this step. Once no symbol is
// left, only its rule tells it from others.
type visit struct {
	crossing
	next visitID // to the same node, or -1
}

type shift struct {
	from edgeID
	to   lrgen.StateID
	leaf forest.ID
}

func (g *graph) init(t *table) {
	g.table, g.byState = t, make([]edgeID, len(t.rows))
	g.forest.Grammar, g.forest.Suffixes = t.Grammar, true
}

func (g *graph) reset() {
	g.peak = max(g.peak, g.size())
	g.edges.Truncate(0)
	g.forest.Reset()
}

func (g *graph) size() int { return g.edges.Len() + g.forest.Nodes.Len() }

// end returns the ID that the next edge will get.
func (g *graph) end() edgeID { return edgeID(g.edges.Len() + 1) }

// full reports whether the graph has outgrown its room. A step is then cut short.
func (g *graph) full() bool { return g.size() > g.room }

// step takes a token, which may also be read as name unless that is cfg.NoSym. It
// reports false if no reading can.
func (g *graph) step(from frontier, kind, name cfg.Sym) (frontier, bool) {
	g.place, g.shifts = from.place, g.shifts[:0]
	g.reduceAll(from, kind, forest.Token)
	if name != cfg.NoSym {
		g.forest.Names = true
		g.reduceAll(from, name, forest.Name)
	}
	if len(g.shifts) == 0 || g.full() {
		return from, false
	}
	g.place++
	g.open = g.end()
	for _, s := range g.shifts {
		if node := g.find(s.to); node != 0 {
			g.addEdge(node, s.from, s.leaf)
		} else {
			g.addNode(s.to, s.from, s.leaf)
		}
	}
	return frontier{g.open, g.end(), g.place}, true
}

// takes reports whether some reading can take a terminal, and leaves no trace of it.
func (g *graph) takes(from frontier, t cfg.Sym) bool {
	edges, nodes := g.edges.Len(), g.forest.Nodes.Len()
	g.place, g.shifts = from.place, g.shifts[:0]
	g.reduceAll(from, t, forest.Token)
	if !g.full() {
		g.edges.Truncate(edges)
		g.forest.Nodes.Truncate(nodes)
	}
	return len(g.shifts) > 0
}

// reduceAll makes every reduction that a terminal allows, and notes where it can be shifted.
func (g *graph) reduceAll(from frontier, next cfg.Sym, leaf forest.ID) {
	g.next, g.leaf, g.open = next, leaf, g.end()
	g.visits, g.work = g.visits[:0], g.work[:0]
	for node := from.first; node < from.end; node++ {
		if state := g.stateOf(node); state != noState {
			g.act(node, g.at(state, g.next))
		}
	}
	for len(g.work) > 0 && !g.full() {
		c := g.work[len(g.work)-1]
		g.work = g.work[:len(g.work)-1]
		g.reduce(c)
	}
}

// act starts the actions of a node.
func (g *graph) act(node edgeID, c cell) {
	if c.to != noState {
		g.shifts = append(g.shifts, shift{node, c.to, g.leaf})
	}
	for i := c.reductions; g.reductions[i].rule != 0; i++ {
		r := g.reductions[i]
		g.spread(crossing{r, r.length, forest.None, node})
	}
}

// spread sends a reduction that stands at a node down each of its edges.
func (g *graph) spread(c crossing) {
	g.work = append(g.work, c)
	for c.left > 0 && c.edge > 0 && g.edges.At(c.edge).other != 0 {
		c.edge = g.edges.At(c.edge).other
		g.work = append(g.work, c)
	}
}

// reduce follows a reduction to its end, or to a node where others may meet it.
func (g *graph) reduce(c crossing) {
	label := forest.None
	for c.left > 0 {
		if c.edge < 0 {
			label, c.edge = forest.Built, c.edge+1
		} else {
			e := g.edges.At(c.edge)
			label, c.edge = e.label, e.below
		}
		c.left--
		switch {
		case c.left == 0:
		case c.edge >= g.open || c.edge > 0 && g.edges.At(c.edge).other != 0:
			g.meet(c, label)
			return
		case c.suffix == forest.None:
			c.suffix = label
		default:
			c.suffix = g.addPart(c, label)
		}
	}
	g.enter(c, label)
}

// addPart returns the forest node for all that c has crossed, label last.
func (g *graph) addPart(c crossing, label forest.ID) forest.ID {
	dot := c.dot - forest.DotID(c.length-c.left)
	return g.forest.Nodes.Add(forest.Node{Dot: dot, Start: g.placeOf(c.edge), Left: label, Right: c.suffix})
}

// meet lets only the first of the like reductions that come to a node go on.
func (g *graph) meet(c crossing, label forest.ID) {
	c.suffix = g.addPart(c, label)
	if g.visit(c) {
		g.spread(c)
	}
}

// enter ends a reduction that has crossed its whole body, label last, with the goto.
func (g *graph) enter(c crossing, label forest.ID) {
	below, rule := c.edge, c.rule
	state := g.cells.At(g.rows[g.stateOf(below)], rule).to
	actions := g.at(state, g.next)
	if actions == noAction {
		return // the lookahead that led here belongs to another stack
	}
	match := g.forest.Nodes.Add(forest.Node{Dot: c.dot, Start: g.placeOf(below), Left: label, Right: c.suffix})
	node := g.find(state)
	switch {
	case node == 0:
		node = g.addNode(state, below, match)
		if g.held[rule] {
			g.edges.At(node).shared = true
		}
		g.act(node, actions)
	case g.edges.At(node).below == below:
		g.forest.Chain(g.edges.At(node).label, match)
	case g.visit(crossing{reduction: reduction{rule: rule}, suffix: match, edge: below}):
		g.resume(node, g.addEdge(node, below, match), actions)
	}
}

// resume sends down a node's new edge the reductions that went down its others.
func (g *graph) resume(node, added edgeID, actions cell) {
	for i := actions.reductions; g.reductions[i].rule != 0; i++ {
		if r := g.reductions[i]; r.length > 0 {
			g.work = append(g.work, crossing{r, r.length, forest.None, added})
		}
	}
	for v := *g.visitsOf(node); v >= 0; v = g.visits[v].next {
		if c := g.visits[v].crossing; c.left > 0 {
			c.edge = added
			g.work = append(g.work, c)
		}
	}
}

// visit reports whether c is the first of its like at its node. If not, what it has
// crossed becomes another reading of what the first has.
func (g *graph) visit(c crossing) bool {
	latest := g.visitsOf(c.edge)
	for id := *latest; id >= 0; id = g.visits[id].next {
		if v := &g.visits[id]; v.reduction == c.reduction && v.left == c.left {
			g.forest.Chain(v.suffix, c.suffix)
			return false
		}
	}
	g.visits = append(g.visits, visit{c, *latest})
	*latest = visitID(len(g.visits) - 1)
	return true
}

// visitsOf returns the head of the list of a node's visits in this step.
func (g *graph) visitsOf(node edgeID) *visitID {
	var latest *visitID
	if node > 0 {
		latest = &g.edges.At(node).visits
	} else {
		for int(^node) >= len(g.baseVisits) {
			g.baseVisits = append(g.baseVisits, -1)
		}
		latest = &g.baseVisits[^node]
	}
	if uint(*latest) >= uint(len(g.visits)) || g.visits[*latest].edge != node {
		*latest = -1
	}
	return latest
}

// find returns the open node for a state, or 0.
func (g *graph) find(state lrgen.StateID) edgeID {
	if node := g.byState[state]; node >= g.open && node < g.end() && g.edges.At(node).state == state {
		return node
	}
	return 0
}

func (g *graph) addNode(state lrgen.StateID, below edgeID, label forest.ID) edgeID {
	node := g.edges.Add(edge{below: below, label: label, state: state, place: g.place})
	g.byState[state] = node
	return node
}

func (g *graph) addEdge(node, below edgeID, label forest.ID) edgeID {
	first := g.edges.At(node)
	first.other = g.edges.Add(edge{below: below, label: label, other: first.other, state: noState})
	first.shared = true
	return first.other
}

func (g *graph) stateOf(node edgeID) lrgen.StateID {
	if node < 0 {
		return g.plainState(int(^node))
	}
	return g.edges.At(node).state
}

func (g *graph) plainState(index int) lrgen.StateID {
	entry := g.stack.Peek(g.stack.Len() - 1 - index)
	if entry < 0 {
		return lrgen.StateID(^entry)
	}
	return g.states[entry]
}

func (g *graph) placeOf(node edgeID) forest.Place {
	if node < 0 {
		return forest.Place(^node)
	}
	return g.edges.At(node).place
}

// single reports whether one stack is left, and may become a plain one.
func (g *graph) single(f frontier) bool {
	if f.end != f.first+1 {
		return false
	}
	node := f.first
	for node > 0 && !g.edges.At(node).shared {
		node = g.edges.At(node).below
	}
	if node < 0 {
		return true
	}
	for above := f.first; above != node; above = g.edges.At(above).below {
		g.edges.At(above).shared = true // so that no node is passed twice
	}
	return false
}

// appendPath appends the nodes of the first stack under top, from the top down. It
// also returns the depth of the plain stack that they stand on.
func (g *graph) appendPath(path []edgeID, top edgeID) ([]edgeID, int) {
	for ; top > 0; top = g.edges.At(top).below {
		path = append(path, top)
	}
	return path, int(^top) + 1
}

// match returns the symbol on the first edge of a node.
func (g *graph) match(node edgeID) forest.Ref {
	return forest.Ref{ID: g.edges.At(node).label, End: g.edges.At(node).place}
}
