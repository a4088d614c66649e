package flat

import (
	"sort"

	"github.com/gram/gram/internal/base/slab"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/lex/token"
)

// givens holds, in order, what the nodes have no room for of the tokens that a
// caller's scanner or filter gave.
type givens struct {
	slab.Slab[givenID, given]
	files    []file    // a new one wherever they differ
	included []givenID // those from another text
}

// A file is where some tokens come from.
type file struct {
	name  string
	shift int // from the offsets of their nodes to their own
}

type givenID int32

type given struct {
	text               string
	node               NodeID
	file, line, column int32
}

// add notes the token t of a node, which ends at the given offset.
func (g *givens) add(node NodeID, end int, t *token.Token, with *token.Given) {
	pos, shift := &with.Pos, 0
	if t.Included() {
		shift, g.included = pos.Offset-end, append(g.included, givenID(g.Len()+1))
	}
	if n := len(g.files); n == 0 || g.files[n-1].shift != shift || g.files[n-1].name != pos.Filename {
		g.files = append(g.files, file{pos.Filename, shift})
	}
	g.Add(given{with.Text, node, int32(len(g.files) - 1), int32(pos.Line), int32(pos.Column)})
}

// within returns the half-open range of the tokens from node first to node last.
func (g *givens) within(first, last NodeID) (from, to givenID) {
	return g.reaching(first), g.reaching(last + 1)
}

// reaching returns the first token that is not before a node.
func (g *givens) reaching(node NodeID) givenID {
	return 1 + givenID(sort.Search(g.Len(), func(i int) bool { return g.At(givenID(i+1)).node >= node }))
}

func (g *givens) position(i givenID, offset int) text.Position {
	t := g.At(i)
	from := g.files[t.file]
	return text.Position{Filename: from.name, Offset: offset + from.shift, Line: int(t.line), Column: int(t.column)}
}
