package flat

// A Walk lists the nodes below one node in pre-order, a run at a time.
//
// Stepping from child to child makes each load wait for the one before, and the
// branches hard to predict. But pre-order is just the nodes sorted by the first
// node of their subtrees, larger subtrees first. So a run of small subtrees is put
// in order by a counting sort, which reads it straight through and does not branch.
type Walk struct {
	tree    *Tree
	pending []run // the last is next
	order   [runLen]NodeID
}

// runLen is the most nodes that are sorted at once. It is the range of a byte.
const runLen = 256

// A run is the nodes from first to last, which are whole sibling subtrees. If it
// is longer than runLen, it is a single one.
type run struct{ first, last NodeID }

// Start begins a walk below id.
func (w *Walk) Start(t *Tree, id NodeID) {
	w.tree = t
	w.split(id)
}

// split queues the children of id.
func (w *Walk) split(id NodeID) {
	t := w.tree
	for last, first := id-1, t.First(id); last >= first; {
		r := run{first, last}
		if last-first >= runLen {
			for r.first = t.First(last); r.first > first && last-t.First(r.first-1) < runLen; {
				r.first = t.First(r.first - 1)
			}
		}
		w.pending, last = append(w.pending, r), r.first-1
	}
}

// Next returns the next nodes, or none at the end. The slice is reused.
func (w *Walk) Next() []NodeID {
	if len(w.pending) == 0 {
		return nil
	}
	r := w.pending[len(w.pending)-1]
	w.pending = w.pending[:len(w.pending)-1]
	if r.last-r.first >= runLen {
		w.split(r.last)
		w.order[0] = r.last
		return w.order[:1]
	}
	var firsts, places [runLen]uint8
	n := int(r.last-r.first) + 1
	for i := 0; i < n; { // a run may lie in two blocks
		id := uint32(r.first) + uint32(i)
		nodes := w.tree.blocks[id/BlockLen][id%BlockLen:]
		for j := range nodes[:min(len(nodes), n-i)] {
			first := uint8(i) - uint8(nodes[j].Below)
			firsts[uint8(i)] = first
			places[first]++
			i++
		}
	}
	var sum uint8
	for i, count := range places[:n] {
		sum += count
		places[i] = sum
	}
	for i, first := range firsts[:n] {
		places[first]--
		w.order[places[first]] = r.first + NodeID(i)
	}
	return w.order[:n]
}
