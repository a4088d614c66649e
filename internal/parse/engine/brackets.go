package engine

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
)

// brackets lists the pairs of a grammar, which are at most four.
type brackets []cfg.Bracket

// newBrackets returns the brackets of g, among which an indented block counts.
func newBrackets(g *cfg.Grammar) brackets {
	if layout := g.Lexicon.Indent; layout != nil {
		return append(g.Brackets(), cfg.Bracket{Open: layout.Indent, Close: layout.Dedent})
	}
	return g.Brackets()
}

// layout returns the terminals of indentation, which are NoSym if there is none.
func (l *Language) layout() cfg.Indent {
	if layout := l.bnf.Lexicon.Indent; layout != nil {
		return *layout
	}
	return cfg.Indent{Newline: cfg.NoSym, Indent: cfg.NoSym, Dedent: cfg.NoSym}
}

// closer returns the partner of an opening bracket, and NoSym for anything else.
func (bs brackets) closer(t cfg.Sym) cfg.Sym {
	for _, b := range bs {
		if b.Open == t {
			return b.Close
		}
	}
	return cfg.NoSym
}

func (bs brackets) closes(t cfg.Sym) bool {
	for _, b := range bs {
		if b.Close == t {
			return true
		}
	}
	return false
}

// awaited returns the closer of the innermost open bracket, or NoSym.
func (s *Session) awaited() cfg.Sym {
	if len(s.open) == 0 {
		return cfg.NoSym
	}
	return s.brackets.closer(s.open[len(s.open)-1].Kind)
}

// close forgets the bracket that t closes, and any within it that recovery gave
// up on. A grammar need not pair its brackets, so the search is short.
func (s *Session) close(t cfg.Sym) {
	const reach = 8
	for i := len(s.open) - 1; i >= max(0, len(s.open)-reach); i-- {
		if s.brackets.closer(s.open[i].Kind) == t {
			s.open = s.open[:i]
			return
		}
	}
}

// remember notes an opening bracket. Only the innermost are kept, so that
// memory stays bounded even where a grammar does not pair them.
func (s *Session) remember(t *emit.Token) {
	const most = 1 << 10
	if len(s.open) == 2*most {
		s.open = slices.Delete(s.open, 0, most)
	}
	s.open = append(s.open, emit.Token{Kind: t.Kind, Pos: t.Pos}) // its text would pin a reader's buffer
}

// findCloser returns the place in the lookahead of the closer that ends the
// nesting that starts at from, or false if the brackets do not balance in reach.
func (s *Session) findCloser(closer cfg.Sym, from int) (int, bool) {
	const reach = 1 << 14
	awaited := []cfg.Sym{closer}
	for i := from; i < from+reach && s.searched < 8*(s.taken+reach); i++ {
		s.searched++ // bounds all searches together, to keep the parse linear
		it := s.peek(i)
		switch inner := s.brackets.closer(it.Kind); {
		case inner != cfg.NoSym:
			awaited = append(awaited, inner)
		case it.Kind == awaited[len(awaited)-1]:
			if awaited = awaited[:len(awaited)-1]; len(awaited) == 0 {
				return i, true
			}
		case it.final() || s.brackets.closes(it.Kind):
			return 0, false
		}
	}
	return 0, false
}
