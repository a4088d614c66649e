package forest

import (
	"iter"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// The moves that are not reductions.
const (
	Shift     = cfg.NoProd
	ShiftName = Shift - 1 // for a Name
)

// AppendTree appends the moves by which a shift-reduce parser builds the tree of
// root. If the grammar leaves more than one tree, it reports false, and they are the
// moves of one of them.
func (f *Forest) AppendTree(moves []cfg.ProdID, root Ref) ([]cfg.ProdID, bool) {
	all, only := f.appendMoves(moves, root.ID, false)
	if !only {
		f.choose(root)
		all, only = f.appendMoves(moves, root.ID, true)
	}
	slices.Reverse(all[len(moves):])
	return all, only
}

// choose removes the trees that Prefer leaves and that read a keyword as a name
// without need, and then those that Ordered rules out.
func (f *Forest) choose(root Ref) {
	f.steps = 0
	if f.Names {
		f.preferKeywords(root.ID)
	}
	if f.Ordered {
		f.applyOrder(root)
	}
}

// appendMoves appends the moves of id, last first, and reports whether it met no
// choice. At one, it takes the first node if it is to insist, and otherwise gives up.
func (f *Forest) appendMoves(moves []cfg.ProdID, id ID, insist bool) (_ []cfg.ProdID, only bool) {
	f.steps, only = 0, true
	for pending := f.pending[:0]; ; {
		for id > None {
			n := f.Nodes.At(id)
			if n.Other != None || n.Lazy {
				only = f.open(id).Other == None && only
			}
			if !only && !insist || !f.step() {
				return moves, false
			}
			if d := &f.Dots[n.Dot]; d.Next == cfg.NoSym {
				moves = append(moves, d.Prod)
			}
			switch {
			case n.Right == None:
				id = n.Left
			case n.Left == None:
				id = f.right(n)
			default:
				id, pending = f.right(n), append(pending, n.Left)
			}
		}
		moves = appendLeaf(moves, id)
		if len(pending) == 0 {
			f.pending = pending
			return moves, only
		}
		id, pending = pending[len(pending)-1], pending[:len(pending)-1]
	}
}

func appendLeaf(moves []cfg.ProdID, leaf ID) []cfg.ProdID {
	switch leaf {
	case Token:
		return append(moves, Shift)
	case Name:
		return append(moves, ShiftName)
	}
	return moves
}

// A walker lists trees. It goes down from the root and from right to left, and gets
// each tree from the one before by taking the next node at the latest choice. Its
// stack is an immutable list, so that a choice can keep it.
type walker struct {
	forest  *Forest
	pending *task
	moves   []cfg.ProdID // last first
	choices []choice     // that have another node to offer
}

// A task is a leaf to pass, or a chain to choose from.
type task struct {
	Ref
	in   *ancestor
	rest *task
}

// An ancestor is a cyclic rule that is applied above a task.
type ancestor struct {
	rule       cfg.Sym
	start, end Place
	parent     *ancestor
}

// A choice is the rest of a chain, and how many moves came before it.
type choice struct {
	task
	moves int
}

// Trees yields the moves of each tree of root that Prefer and Ordered leave, but for
// those in which a rule lies within itself over the same stretch. The moves are as
// [Forest.AppendTree] gives them, and valid until the next tree.
func (f *Forest) Trees(root Ref) iter.Seq[[]cfg.ProdID] {
	return func(yield func([]cfg.ProdID) bool) {
		f.choose(root)
		w := walker{forest: f, pending: &task{Ref: root}}
		for w.next() {
			slices.Reverse(w.moves)
			if !yield(w.moves) {
				return
			}
			slices.Reverse(w.moves)
		}
	}
}

// next finds another tree. It returns false if there is none, or if the search is
// stopped.
func (w *walker) next() bool {
	f := w.forest
	alive := w.pending != nil // only before the first tree
	for f.steps = 0; f.step(); {
		switch {
		case !alive && len(w.choices) == 0:
			return false
		case !alive:
			c := w.choices[len(w.choices)-1]
			w.moves, w.choices = w.moves[:c.moves], w.choices[:len(w.choices)-1]
			alive = w.take(c.task)
		case w.pending == nil:
			return true
		case w.pending.ID <= None:
			w.moves, w.pending = appendLeaf(w.moves, w.pending.ID), w.pending.rest
		default:
			f.open(w.pending.ID)
			alive = w.take(*w.pending)
		}
	}
	return false
}

// take follows one node of a chain. It returns false if that closes a cycle.
func (w *walker) take(t task) bool {
	f := w.forest
	n := f.Nodes.At(t.ID)
	if n.Other != None {
		w.choices = append(w.choices, choice{task{Ref{n.Other, t.End}, t.in, t.rest}, len(w.moves)})
	}
	if d := &f.Dots[n.Dot]; d.Next == cfg.NoSym {
		if f.cyclic[d.Rule] {
			t.in = &ancestor{d.Rule, f.start(t.Ref), t.End, t.in}
			if t.in.repeats() {
				return false
			}
		}
		w.moves = append(w.moves, d.Prod)
	}
	w.pending = t.rest
	left, right := f.children(t.Ref)
	for _, child := range [...]Ref{left, right} {
		if child.ID != None {
			w.pending = &task{child, t.in, w.pending}
		}
	}
	return true
}

// repeats reports whether a lies below the same rule over the same stretch.
func (a *ancestor) repeats() bool {
	for above := a.parent; above != nil && above.start == a.start && above.end == a.end; above = above.parent {
		if above.rule == a.rule {
			return true
		}
	}
	return false
}
