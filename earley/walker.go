package earley

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
)

// A walker lists the derivations in a full chart. It goes down from the root and
// from right to left, and gets each derivation from the one before by taking the
// next item at the latest choice. Its stack is an immutable list, so that a choice
// can keep it.
type walker struct {
	*chart
	state
	moves   []cfg.ProdID // of a shift-reduce parser, last first; NoProd shifts
	choices []choice     // that have another item to offer
}

type state struct {
	pending *task
	at      setID // the tokens after it are accounted for
}

// A task is a chain of items to choose from.
type task struct {
	first itemID
	in    *node // that the items belong to or, if they are finished, lie below
	rest  *task
}

// A node is a rule applied in the derivation.
type node struct {
	item       itemID
	start, end setID
	parent     *node
}

// A choice is an item that was taken, and the walker as it was before.
type choice struct {
	state
	taken itemID
	in    *node
	moves int
}

func newWalker(c *chart) *walker {
	return &walker{chart: c, state: state{&task{first: c.root}, c.here()}}
}

// next finds another derivation. It returns false if there is none, or if the
// session has ended.
func (w *walker) next() bool {
	alive := w.pending != nil // only before the first derivation
	for steps := 0; w.session.Tick(); steps++ {
		switch {
		case steps > w.maxItems:
			w.session.Abort(limit.Exceeded(w.maxItems, "steps to find a tree in the Earley chart", "raise earley.MaxItems, or remove the grammar's cycles"))
		case !alive && len(w.choices) == 0:
			return false
		case !alive:
			c := w.choices[len(w.choices)-1]
			w.state, w.moves, w.choices = c.state, w.moves[:c.moves], w.choices[:len(w.choices)-1]
			alive = w.take(w.items.At(c.taken).other, c.in)
		case w.pending == nil:
			return true
		default:
			t := w.pending
			w.pending = t.rest
			alive = w.take(w.restored(t.first), t.in)
		}
	}
	return false
}

// restored returns first, once its chain has all its causes in place.
func (c *chart) restored(first itemID) itemID {
	if c.items.At(first).leapt {
		c.restore(first)
	}
	return first
}

// take follows one item of a chain. It returns false if that closes a cycle.
func (w *walker) take(id itemID, in *node) bool {
	it := w.items.At(id)
	if it.other != none {
		w.choices = append(w.choices, choice{w.state, id, in, len(w.moves)})
	}
	if d := &w.dots[it.dot]; d.next == cfg.NoSym {
		if in = w.newNode(id, w.at, in); w.cyclic[d.rule] && w.repeats(in) {
			return false
		}
		w.moves = append(w.moves, d.prod)
	}
	if w.passed(it.dot) > 1 {
		w.pending = &task{it.before, in, w.pending}
	}
	switch it.cause {
	case none:
	case aToken:
		w.moves, w.at = append(w.moves, cfg.NoProd), w.at-1
	case noTokens:
		w.pending = &task{w.empty(w.dots[it.dot-1].next), in, w.pending}
	default:
		w.pending = &task{it.cause, in, w.pending}
	}
	return true
}

func (c *chart) newNode(finished itemID, end setID, parent *node) *node {
	n := &node{finished, c.items.At(finished).origin, end, parent}
	if n.start == anywhere {
		n.start = end
	}
	return n
}

// prod returns the production that n applies.
func (c *chart) prod(n *node) *cfg.Prod { return c.Prods[c.dots[c.items.At(n.item).dot].prod] }

// repeats reports whether n lies below the same rule over the same tokens.
func (c *chart) repeats(n *node) bool {
	for above := n.parent; above != nil && above.start == n.start && above.end == n.end; above = above.parent {
		if c.prod(above).Rule == c.prod(n).Rule {
			return true
		}
	}
	return false
}

// tree builds the derivation that next has found.
func (w *walker) tree() (*gram.Tree, error) {
	slices.Reverse(w.moves)
	d, depth := emit.FromMoves(w.BNF, w.moves, w.tokens)
	slices.Reverse(w.moves)
	if !w.session.CheckDepth(depth) {
		return nil, w.session.Err()
	}
	return w.session.Tree(d)
}
