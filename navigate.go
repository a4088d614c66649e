package gram

import (
	"iter"

	"github.com/gram/gram/internal/lex/comments"
	"github.com/gram/gram/internal/tree/flat"
)

// NodeAt returns the innermost node whose [Node.Span] holds offset: a token, or
// between two tokens the lowest node above both. It returns false before the
// first token and after the last.
func (t *Tree) NodeAt(offset int) (Node, bool) {
	r := t.rep()
	if r == nil {
		return Node{}, false
	}
	return found(r, r.Innermost(offset))
}

func found(t *flat.Tree, id flat.NodeID) (Node, bool) {
	if id == flat.NoNode {
		return Node{}, false
	}
	return node(t, id), true
}

// Position returns the line and column of an offset. An offset outside the input
// stands for its nearer end, and one inside a character for that character. With
// a caller's [Scanner] the tree has no text to count in, so both are 0.
func (t *Tree) Position(offset int) Position {
	r := t.rep()
	if r == nil {
		return Position{}
	}
	return Position(r.PositionOf(offset))
}

// EndPos returns the position just after the node's last character.
func (n Node) EndPos() Position {
	t, id := n.rep()
	if t == nil {
		return Position{}
	}
	return Position(t.EndPosition(id))
}

// NextSibling returns the child of n's parent that comes after n, if there is
// one. The first call on a tree indexes it.
func (n Node) NextSibling() (Node, bool) {
	t, id := n.rep()
	if t == nil {
		return Node{}, false
	}
	return found(t, t.NextSibling(id))
}

// PrevSibling returns the child of n's parent that comes before n, if there is
// one. The first call on a tree indexes it.
func (n Node) PrevSibling() (Node, bool) {
	t, id := n.rep()
	if t == nil {
		return Node{}, false
	}
	return found(t, t.PrevSibling(id))
}

// Inspect calls visit for n and then for the nodes below it, in the order of
// [Node.Descendants]. If visit returns false, the nodes below that one are skipped.
func (n Node) Inspect(visit func(Node) (descend bool)) {
	t, root := n.rep()
	if t == nil {
		return
	}
	for pending := []flat.NodeID{root}; len(pending) > 0; {
		id := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if visit(node(t, id)) {
			pending = t.AppendChildren(pending, id)
		}
	}
}

// A Comment is one match of a [Builder.Skip] pattern that is not all blank. If
// the pattern enters a lexer mode, it runs through the pattern that leaves it.
type Comment struct {
	Text string // with its markers, and without blanks at either end
	Pos  Position

	// Trailing reports whether the comment starts on the line where the token
	// before it ends, as one does that is about that line.
	Trailing bool
}

// Comments yields all the comments of the input, in order. With a caller's
// [Scanner] there are none. The first use on a tree finds them all.
func (t *Tree) Comments() iter.Seq[Comment] {
	r := t.rep()
	if r == nil {
		return eachComment(nil, nil)
	}
	return eachComment(r, r.Comments())
}

// CommentsBefore yields, in order, the comments between n and the token before
// it. A token that is all blank, such as a line ending, does not count as one.
// A node with no text has no comments.
func (n Node) CommentsBefore() iter.Seq[Comment] {
	t, id := n.rep()
	if t == nil {
		return eachComment(nil, nil)
	}
	return eachComment(t, t.CommentsBefore(id))
}

// CommentsAfter is like [Node.CommentsBefore] for those between n and the token
// after it.
func (n Node) CommentsAfter() iter.Seq[Comment] {
	t, id := n.rep()
	if t == nil {
		return eachComment(nil, nil)
	}
	return eachComment(t, t.CommentsAfter(id))
}

func eachComment(t *flat.Tree, list []comments.Comment) iter.Seq[Comment] {
	return func(yield func(Comment) bool) {
		for _, c := range list {
			if !yield(Comment{t.Source[c.Start:c.End], Position(t.PositionOf(c.Start)), c.Trailing}) {
				return
			}
		}
	}
}
