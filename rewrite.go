package gram

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Change is one edit for [Tree.Rewrite]. The zero Change is an error there.
type Change struct {
	node Node
	kind changeKind
	text string
}

// The kinds are in the order of their text, for changes to one node.
type changeKind uint8

const (
	insertBefore changeKind = iota
	replace
	insertAfter
)

// Replace returns the change that puts text in place of n's [Node.Span].
func (n Node) Replace(text string) Change { return Change{n, replace, text} }

// Delete returns the change that removes n's [Node.Span]. The blanks and
// comments around it stay.
func (n Node) Delete() Change { return n.Replace("") }

// InsertBefore returns the change that puts text just before n's first token.
func (n Node) InsertBefore(text string) Change { return Change{n, insertBefore, text} }

// InsertAfter returns the change that puts text just after n's last token.
func (n Node) InsertAfter(text string) Change { return Change{n, insertAfter, text} }

// Rewrite returns the input with the changes made, and every other byte kept.
// It does not parse the result, and t stays as it is.
//
// The changes may come in any order. Insertions at one offset nest as their nodes
// do, and those on the same side of one node keep their order. It is an error to
// replace or delete a node twice, or to change anything below such a node.
func (t *Tree) Rewrite(changes ...Change) (string, error) {
	r := t.rep()
	switch {
	case r == nil:
		return "", errors.New("gram: Rewrite needs a tree; check the error of the parse")
	case !r.HasSource():
		return "", errors.New("gram: a tree from a caller's Scanner has no text to rewrite; use ParseString or ParseReader")
	}
	for i, c := range changes {
		if owner, _ := c.node.rep(); owner != r {
			return "", fmt.Errorf("gram: change %d is not to a node of this tree; check that the node was found", i+1)
		}
	}
	changes = slices.Clone(changes)
	slices.SortStableFunc(changes, compareChanges)

	var out strings.Builder
	out.Grow(len(r.Source))
	var replaced Node // the latest
	done := 0
	for _, c := range changes {
		if replaced.above(c.node) || replaced == c.node && c.kind == replace {
			return "", fmt.Errorf("%s: a change to %s overlaps the replacement of %s at %s; make the two one change",
				c.node.Pos(), c.node.Name(), replaced.Name(), replaced.Pos())
		}
		start, end := c.node.Span()
		switch c.kind {
		case insertBefore:
			end = start
		case insertAfter:
			start = end
		case replace:
			replaced = c.node
		}
		out.WriteString(r.Source[done:max(start, done)])
		out.WriteString(c.text)
		done = max(end, done)
	}
	out.WriteString(r.Source[done:])
	return out.String(), nil
}

// compareChanges orders changes as a walk of the tree meets them.
func compareChanges(a, b Change) int {
	_, aID := a.node.rep()
	_, bID := b.node.rep()
	return cmp.Or(cmp.Compare(a.moment(), b.moment()), cmp.Compare(bID, aID), cmp.Compare(a.kind, b.kind))
}

// moment says when a walk meets c. A walk enters a node just before the first
// node of its subtree in post-order, and leaves it just after the node itself.
func (c Change) moment() int64 {
	t, id := c.node.rep()
	if c.kind == insertAfter {
		return 2*int64(id) + 1
	}
	return 2 * int64(t.First(id))
}

// above reports whether m is a descendant of n.
func (n Node) above(m Node) bool {
	t, id := n.rep()
	_, below := m.rep()
	return t != nil && t.First(id) <= below && below < id
}
