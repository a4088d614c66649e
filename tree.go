package gram

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// A Tree is the result of a parse: one node for each token and each rule
// applied, in the shape of the grammar as it was written, whatever transform or
// method came after. It is immutable and safe for concurrent use.
type Tree struct{ treeBox }

type treeBox = opaque.Box[*flat.Tree]

func (t *Tree) rep() *flat.Tree {
	if t == nil {
		return nil
	}
	return opaque.Open(t.treeBox)
}

// Root returns the node of the start rule, or the zero Node if t is nil.
func (t *Tree) Root() Node {
	if r := t.rep(); r != nil && r.Len > 0 {
		return node(r, r.Len-1)
	}
	return Node{}
}

// Trailing returns the skipped text after the last token. See [Node.Leading].
func (t *Tree) Trailing() string {
	if r := t.rep(); r != nil {
		return r.After()
	}
	return ""
}

// String returns the root as an S-expression. See [Node.String].
func (t *Tree) String() string { return t.Root().String() }

// A Node is a place in a [Tree]. It is a small comparable value. The zero Node
// is in no tree, and its methods return zero values.
type Node struct{ nodeBox }

type nodeBox = opaque.Box[flat.Ref]

func node(t *flat.Tree, id flat.NodeID) Node { return Node{opaque.New(flat.Ref{Tree: t, ID: id})} }

func (n Node) rep() (*flat.Tree, flat.NodeID) {
	r := opaque.Open(n.nodeBox)
	return r.Tree, r.ID
}

// Name returns the name of the node's rule or terminal. An error node is named
// "error", and a token in it that no pattern matches is named "invalid".
func (n Node) Name() string {
	t, id := n.rep()
	if t == nil {
		return ""
	}
	if kind := t.At(id).Tag.Kind(); kind != cfg.Invalid {
		return t.Grammar.Shapes.Kinds[kind].Symbol.Name
	}
	return "invalid"
}

// Label returns the label of the alternative that was taken, if it has one.
func (n Node) Label() string {
	t, id := n.rep()
	if t == nil {
		return ""
	}
	return t.Grammar.Shapes.Kinds[t.At(id).Tag.Kind()].Label
}

// Text returns the input from the node's first token to its last. With a
// caller's [Scanner], it is the text of those tokens joined by spaces.
func (n Node) Text() string {
	t, id := n.rep()
	if t == nil {
		return ""
	}
	return t.Text(id)
}

// Leading returns the skipped text, such as blanks and comments, just before the
// node. The Leading and Text of every token, and then [Tree.Trailing], make up
// the input byte for byte. With a caller's [Scanner] it is empty.
func (n Node) Leading() string {
	t, id := n.rep()
	if t == nil {
		return ""
	}
	return t.Before(id)
}

// Span returns the half-open range of bytes from the node's first token to its
// last. A node with no text sits at the end of the token before it, or at the
// start of its parent if that is later.
func (n Node) Span() (start, end int) {
	t, id := n.rep()
	if t == nil {
		return 0, 0
	}
	if at := t.At(id); at.Start < at.End {
		return int(at.Start), int(at.End) // saves a call in the usual case
	}
	return t.Span(id)
}

// Pos returns where the node starts.
func (n Node) Pos() Position {
	t, id := n.rep()
	if t == nil {
		return Position{}
	}
	return Position(t.Position(id))
}

// IsToken reports whether the node is a token.
func (n Node) IsToken() bool {
	t, id := n.rep()
	return t != nil && t.IsToken(id)
}

// IsError reports whether the node holds input that recovery gave up on. It may
// stand in place of some of its parent's children, or between two of them.
func (n Node) IsError() bool {
	t, id := n.rep()
	return t != nil && t.At(id).Tag.Kind() == cfg.Kind(cfg.Error)
}

// IsMissing reports whether the node is a token that recovery inserted. It has
// no text.
func (n Node) IsMissing() bool {
	t, id := n.rep()
	return t != nil && t.At(id).Tag.Missing()
}

// Parent returns the node's parent, or false for the root. The first call on a
// tree indexes it.
func (n Node) Parent() (Node, bool) {
	t, id := n.rep()
	if t == nil || id == t.Len-1 {
		return Node{}, false
	}
	return node(t, t.Parent(id)), true
}

// Children yields the node's children in order.
func (n Node) Children() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		t, id := n.rep()
		if t == nil {
			return
		}
		var few [16]flat.NodeID
		for _, child := range slices.Backward(t.AppendChildren(few[:0], id)) {
			if !yield(node(t, child)) {
				return
			}
		}
	}
}

// Descendants yields every node below n, in the order of the input and each
// before its children.
func (n Node) Descendants() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		t, id := n.rep()
		if t == nil {
			return
		}
		var w flat.Walk
		w.Start(t, id)
		for ids := w.Next(); len(ids) > 0; ids = w.Next() {
			for _, id := range ids {
				if !yield(node(t, id)) {
					return
				}
			}
		}
	}
}

// Field returns the first child in the named [Field], if there is one.
func (n Node) Field(name string) (Node, bool) {
	for child := range n.Fields(name) {
		return child, true
	}
	return Node{}, false
}

// Fields yields the children in the named [Field], in order.
func (n Node) Fields(name string) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		t, id := n.rep()
		if t == nil {
			return
		}
		field := t.Grammar.Shapes.Field(name)
		if field == cfg.NoField {
			return
		}
		var few [16]flat.NodeID
		for _, child := range slices.Backward(t.AppendChildren(few[:0], id)) {
			if t.At(child).Tag.Field() == field && !yield(node(t, child)) {
				return
			}
		}
	}
}

// String returns the node as an S-expression on one line:
//
//	(Expr:add left=(Expr "1") "+" right=(Expr (missing number)))
//
// A rule is its name, any label and its children. A token is its quoted text,
// or its name in angle brackets if it has no text. A field stands before "=".
func (n Node) String() string {
	t, root := n.rep()
	if t == nil {
		return "()"
	}
	const closer = -1
	var b strings.Builder
	for pending := []flat.NodeID{root}; len(pending) > 0; {
		id := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if id == closer {
			b.WriteByte(')')
			continue
		}
		if id != root {
			b.WriteByte(' ')
			if field := t.Grammar.Shapes.Fields[t.At(id).Tag.Field()]; field != "" {
				b.WriteString(field + "=")
			}
		}
		if b.WriteString(node(t, id).head()); !t.IsToken(id) {
			pending = t.AppendChildren(append(pending, closer), id)
		}
	}
	return b.String()
}

// head returns what String prints for n before its children.
func (n Node) head() string {
	switch {
	case n.IsMissing() && text.IsWord(n.Name()):
		return "(missing " + n.Name() + ")"
	case n.IsMissing():
		return "(missing " + strconv.Quote(n.Name()) + ")"
	case n.IsToken() && n.Text() == "":
		return "<" + n.Name() + ">"
	case n.IsToken():
		return strconv.Quote(n.Text())
	case n.Label() != "":
		return "(" + n.Name() + ":" + n.Label()
	default:
		return "(" + n.Name()
	}
}
