package flat

import (
	"sort"

	"github.com/gram/gram/internal/base/slab"
	"github.com/gram/gram/internal/base/text"
)

// givens holds, in order, what the nodes have no room for of the tokens that a
// caller's scanner or filter gave.
type givens struct {
	slab.Slab[givenID, given]
	files []string // a new one wherever the name changes
}

type givenID int32

type given struct {
	text               string
	node               NodeID
	file, line, column int32
}

func (g *givens) add(node NodeID, s string, pos text.Position) {
	if len(g.files) == 0 || g.files[len(g.files)-1] != pos.Filename {
		g.files = append(g.files, pos.Filename)
	}
	g.Add(given{s, node, int32(len(g.files) - 1), int32(pos.Line), int32(pos.Column)})
}

// within returns the half-open range of the tokens from node first to node last.
func (g *givens) within(first, last NodeID) (from, to givenID) {
	reaching := func(node NodeID) givenID {
		return 1 + givenID(sort.Search(g.Len(), func(i int) bool { return g.At(givenID(i+1)).node >= node }))
	}
	return reaching(first), reaching(last + 1)
}

func (g *givens) position(i givenID, offset int) text.Position {
	t := g.At(i)
	return text.Position{Filename: g.files[t.file], Offset: offset, Line: int(t.line), Column: int(t.column)}
}
