package report

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/text"
)

// A place is a node with what a drawing needs to know of its position.
type place struct {
	gram.Node
	depth, id, parent int
	last              bool // among its siblings
}

// walk visits each node before its children, without recursion.
func walk(root gram.Node, visit func(place)) {
	for id, pending := 0, []place{{Node: root}}; len(pending) > 0; id++ {
		at := pending[len(pending)-1]
		pending, at.id = pending[:len(pending)-1], id
		visit(at)
		children := slices.Collect(at.Children())
		for i, child := range slices.Backward(children) {
			pending = append(pending, place{Node: child, depth: at.depth + 1, parent: id, last: i == len(children)-1})
		}
	}
}

// field returns the name of the field that n is in, if any.
func field(n gram.Node) string {
	r := opaque.Get(n)
	return r.Tree.Grammar.Shapes.Fields[r.Tree.At(r.ID).Tag.Field()]
}

func caption(n gram.Node) string {
	switch {
	case n.IsMissing():
		return "missing " + strconv.Quote(n.Name())
	case n.IsToken() && n.Text() == n.Name():
		return strconv.Quote(n.Text())
	case n.IsToken():
		return n.Name() + " " + strconv.Quote(n.Text())
	case n.Label() != "":
		return n.Name() + ":" + n.Label()
	}
	return n.Name()
}

// Tree writes a tree with a line for each node. Past 50 levels the depth is given
// as a number, so that the output stays linear in the size of the tree.
func Tree(w io.Writer, tree *gram.Tree, _ ...Option) error {
	const deepest = 50
	if tree.Root() == (gram.Node{}) {
		return errNoTree
	}
	return write(w, func(p printer) {
		var rails []string // by depth: what runs down past the children of that node
		walk(tree.Root(), func(at place) {
			branch, rail := "├─ ", "│  "
			switch {
			case at.depth == 0:
				branch, rail = "", ""
			case at.depth > deepest:
				branch = "[" + strconv.Itoa(at.depth) + "] "
			case at.last:
				branch, rail = "└─ ", "   "
			}
			rails = rails[:min(at.depth, deepest+1)]
			if name := field(at.Node); name != "" && at.depth > 0 {
				branch += name + "="
			}
			p.linef("%s%s", strings.Join(rails, ""), text.Escape(branch+caption(at.Node)))
			rails = append(rails, rail)
		})
	})
}
