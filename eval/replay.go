package eval

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// replay gives m the events that built the subtree of root. Nodes lie in the order
// in which they were finished, so that is one loop.
func (m *machine) replay(t *flat.Tree, root flat.NodeID) error {
	m.tree, m.src, m.foreign, m.detailed = t, t.Source, !t.HasSource(), !t.Verbatim()
	m.spelled = !t.Verbatim()
	if err := m.begin(t.Grammar, t.Filename); err != nil {
		return err
	}
	for _, h := range m.program.byKind[m.program.symbolKind(0):] {
		if h != nil {
			return h.problem("%q is an action symbol, which a tree does not record; use ParseString or ParseReader", h.key)
		}
	}
	if root < t.Len-1 {
		m.lastEnd, _ = t.Span(root)
		m.last.pos = t.Position(root)
		m.last.end = m.last.pos.Offset
	}
	r := replayer{machine: m, skipped: skippedIn(t, root)}
	for id := t.First(root); id <= root && m.err == nil; id++ {
		if t.IsToken(id) {
			r.token(id)
		} else {
			r.node(id, id == root)
		}
	}
	if m.err == nil {
		m.accepted = true
		m.addRoot(m.symbolOf(max(t.At(root).Tag.Kind(), errorKind)))
	}
	return nil
}

// skippedIn returns the tokens that are children of error nodes. No action is run
// for them.
func skippedIn(t *flat.Tree, root flat.NodeID) map[flat.NodeID]bool {
	var skipped map[flat.NodeID]bool
	for id := t.First(root); id <= root; id++ {
		if t.At(id).Tag.Kind() != errorKind {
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
	n := r.tree.At(id)
	t := lexeme{kind: cfg.Sym(n.Tag.Kind()), missing: n.Tag.Missing(), end: int(n.End)}
	t.pos.Offset = min(int(n.Start), t.end)
	if r.detailed {
		t.text, t.pos, t.included = r.tree.Text(id), r.tree.Position(id), r.tree.Includes(id)
	}
	if n.Tag.Kind() == cfg.Invalid || r.skipped != nil && r.skipped[id] {
		t.kind = cfg.Error
	}
	r.shiftLexeme(&t, int32(id))
}

func (r *replayer) node(id flat.NodeID, isRoot bool) {
	tag := r.tree.At(id).Tag
	r.children, r.fields = r.tree.AppendChildren(r.children[:0], id), r.fields[:0]
	if tag.Kind() != errorKind {
		for _, child := range slices.Backward(r.children) {
			r.fields = append(r.fields, r.tree.At(child).Tag.Field())
		}
		op := r.opFor(tag.Kind(), len(r.children))
		op.Fields = r.fields
		r.build(&op)
		return
	}
	damaged := r.damaged
	r.giveUp(len(r.children), 1)
	if tag.Field() == cfg.Unnamed && !isRoot { // between two children
		it := &r.items[len(r.items)-1]
		it.class, it.flags, r.damaged = gap, extra, damaged
	}
}
