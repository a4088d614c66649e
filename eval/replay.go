package eval

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// replay gives m the events that built the subtree of root. Nodes lie in the order
// in which they were finished, so that is one loop.
func (m *machine) replay(t *flat.Tree, root flat.NodeID) error {
	if err := m.begin(t.Grammar, t.Filename); err != nil {
		return err
	}
	if i := slices.IndexFunc(m.bySymbol, func(h *handler) bool { return h != nil }); i >= 0 {
		return m.bySymbol[i].problem("%q is an action symbol, which a tree does not record; use ParseString or ParseReader", m.bySymbol[i].key)
	}
	if m.tree = t; root < t.Len-1 {
		m.last = place{node: root, inTree: true}
	}
	r := replayer{machine: m, skipped: skippedIn(t, root)}
	for id := t.First(root); id <= root && m.err == nil; id++ {
		if t.IsToken(id) {
			r.token(id)
		} else {
			r.node(id, id == root)
		}
	}
	m.accepted = true
	return nil
}

// skippedIn returns the tokens that are children of error nodes. No action is run
// for them.
func skippedIn(t *flat.Tree, root flat.NodeID) map[flat.NodeID]bool {
	var skipped map[flat.NodeID]bool
	for id := t.First(root); id <= root; id++ {
		if t.At(id).Tag.Kind() != cfg.Kind(cfg.Error) {
			continue
		}
		if skipped == nil {
			skipped = map[flat.NodeID]bool{}
		}
		for _, child := range t.AppendChildren(nil, id) {
			skipped[child] = true
		}
	}
	return skipped
}

// A replayer leaves one frame on the stack for each node.
type replayer struct {
	*machine
	skipped  map[flat.NodeID]bool
	children []flat.NodeID
	fields   []cfg.FieldID
}

func (r *replayer) token(id flat.NodeID) {
	n, start := r.tree.At(id), place{node: id, inTree: true}
	t := lexeme{Kind: cfg.Sym(n.Tag.Kind()), missing: n.Tag.Missing(), Text: r.tree.Text(id)}
	t.Pos.Offset, t.End = r.tree.Span(id)
	if r.skipped[id] || n.Tag.Kind() == cfg.Invalid {
		r.push(start, r.pass(&t, start))
	} else {
		r.shift(&t, start)
	}
}

func (r *replayer) node(id flat.NodeID, isRoot bool) {
	tag := r.tree.At(id).Tag
	r.children, r.fields = r.tree.AppendChildren(r.children[:0], id), r.fields[:0]
	switch {
	case tag.Kind() != cfg.Kind(cfg.Error):
		for _, child := range slices.Backward(r.children) {
			r.fields = append(r.fields, r.tree.At(child).Tag.Field())
		}
		op := r.opFor(tag.Kind(), len(r.children))
		op.Fields = r.fields
		r.Build(&op)
	case tag.Field() == cfg.Unnamed && !isRoot: // between two children
		r.join(len(r.children)).children = 0
		r.empty()
	default:
		r.Recover(len(r.children), 1)
	}
}
