package engine

import "github.com/gram/gram/internal/parse/emit"

// junk holds tokens that were skipped, and is nil if there are none. There may be
// millions, so they lie in pieces: one slice would need twice the memory to grow.
type junk [][]emit.Token

const junkPiece = 256

func (j *junk) add(t *emit.Token) {
	if *j == nil {
		*j = junk{nil} // most runs are short
	} else if len((*j)[len(*j)-1]) == junkPiece {
		*j = append(*j, make([]emit.Token, 0, junkPiece))
	}
	last := &(*j)[len(*j)-1]
	*last = append(*last, *t)
}

func (j junk) len() int {
	if j == nil {
		return 0
	}
	return (len(j)-1)*junkPiece + len(j[len(j)-1])
}

// drain passes each token to f, and lets go of it.
func (j junk) drain(f func(*emit.Token)) {
	for i, piece := range j {
		for k := range piece {
			f(&piece[k])
		}
		j[i] = nil
	}
}
