package flat

import (
	"slices"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
)

// A filter may give a token another position, or include tokens from another text. Spans
// are always in the input, where an included token takes up no room. Texts and positions
// are as the filter gave them.

// Includes reports whether id is, or lies above, a token from another text.
func (t *Tree) Includes(id NodeID) bool {
	i, _ := slices.BinarySearch(t.given.included, t.given.reaching(t.First(id)))
	return i < len(t.given.included) && t.given.At(t.given.included[i]).node <= id
}

// placed reports whether id is a token with text in the input or in another.
func (t *Tree) placed(id NodeID) bool {
	n := t.At(id)
	return n.Below == 0 && (t.IsToken(id) || n.Tag.Kind() == cfg.Invalid) && (n.hasText() || t.Includes(id))
}

// joined returns the text of a node that includes tokens.
func (t *Tree) joined(id NodeID) string {
	var j text.Joiner
	for leaf := t.First(id); leaf <= id; leaf++ {
		if t.placed(leaf) {
			l := t.lexeme(leaf)
			j.Add(l.Text, l.Pos)
		}
	}
	return j.String()
}

// lexeme spells out a token that is placed.
func (t *Tree) lexeme(id NodeID) (l token.Lexeme) {
	n := t.At(id)
	from, to := t.given.within(id, id)
	if from == to {
		l.Text, l.Pos, l.End = t.Source[n.Start:n.End], t.PositionOf(int(n.Start)), int(n.End)
		return l
	}
	l.Text, l.Pos, l.End = t.given.At(from).text, t.given.position(from, min(int(n.Start), int(n.End))), int(n.End)
	if !n.hasText() {
		l.End = l.Pos.Offset + len(l.Text)
	}
	return l
}

// filteredPosition is Position for a tree that is not verbatim.
func (t *Tree) filteredPosition(id NodeID) text.Position {
	if t.At(id).hasText() || t.Includes(id) {
		for leaf := t.First(id); leaf <= id; leaf++ {
			if t.placed(leaf) {
				return t.lexeme(leaf).Pos
			}
		}
	}
	start, _ := t.Span(id)
	if start == 0 {
		return t.PositionOf(0)
	}
	near := t.reaching(0, t.Len-1, start) // it ends there, unless id is clamped to its start
	if int(t.At(near).End) > start {
		return t.lexeme(near).Pos
	}
	return t.after(near)
}

// filteredEnd is EndPosition for a tree that is not verbatim.
func (t *Tree) filteredEnd(id NodeID) text.Position {
	if t.At(id).hasText() || t.Includes(id) {
		for leaf := id; leaf >= t.First(id); leaf-- {
			if t.placed(leaf) {
				return t.after(leaf)
			}
		}
	}
	return t.filteredPosition(id)
}

// after returns the position after a token that is placed.
func (t *Tree) after(id NodeID) text.Position {
	l := t.lexeme(id)
	if n := t.At(id); n.hasText() && !t.foreign {
		l.Text = t.Source[n.Start:n.End]
	}
	return l.After()
}
