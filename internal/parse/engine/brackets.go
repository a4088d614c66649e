package engine

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
)

// brackets holds, by terminal, the closer of an opening bracket, the negated opener
// of a closing one, and otherwise 0.
type brackets []cfg.Sym

// newBrackets returns the brackets of g, among which an indented block counts.
func newBrackets(g *cfg.Grammar) brackets {
	pairs, bs := g.Brackets(), make(brackets, g.Terminals)
	if layout := g.Lexicon.Indent; layout != nil {
		pairs = append(pairs, cfg.Bracket{Open: layout.Indent, Close: layout.Dedent})
	}
	for _, b := range pairs {
		bs[b.Open], bs[b.Close] = b.Close, -b.Open
	}
	return bs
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
	if 0 <= t && int(t) < len(bs) && bs[t] > 0 {
		return bs[t]
	}
	return cfg.NoSym
}

func (bs brackets) closes(t cfg.Sym) bool { return bs[t] < 0 }

// awaited returns the closer of the innermost open bracket, or NoSym.
func (s *Session) awaited() cfg.Sym {
	if n := len(s.openers.Tokens); n > 0 {
		return s.lang.brackets.closer(s.openers.Tokens[n-1].Kind)
	}
	return cfg.NoSym
}

// nest follows the brackets among tokens. Only the innermost are kept, so that
// memory stays bounded even where a grammar does not pair them.
func (s *Session) nest(tokens []token.Token) {
	const most = 1 << 10
	partners := s.lang.brackets
	for i := range tokens {
		switch partner := partners[tokens[i].Kind]; {
		case partner > 0:
			s.openers.Tokens = append(s.openers.Tokens, tokens[i])
		case partner < 0:
			s.closeBracket(-partner)
		}
	}
	if n := len(s.openers.Tokens); n >= 2*most {
		s.openers.Delete(0, n-most)
	}
	s.openers.Keep(s.in)
}

// closeBracket forgets an opener, and any within it that recovery gave up on. A
// grammar need not pair its brackets, so the search is short.
func (s *Session) closeBracket(opener cfg.Sym) {
	const reach = 8
	open := s.openers.Tokens
	for i := len(open) - 1; i >= max(0, len(open)-reach); i-- {
		if open[i].Kind == opener {
			s.openers.Truncate(i)
			return
		}
	}
}

// unclosed returns the innermost open bracket and its closer, if that could come in
// place of found and does not come later. Only text in memory is searched, since a
// reader or a scanner might block.
func (s *Session) unclosed(found cfg.Sym, expected cfg.Set) (token.Lexeme, cfg.Sym) {
	closer, stray := s.awaited(), s.lang.brackets.closes(found)
	comesFrom := func(i int) bool {
		_, ok := s.findCloser(closer, i)
		return ok
	}
	switch {
	case !expected.Has(closer) || closer == s.lang.layout().Dedent,
		!s.in.Transient() && (comesFrom(1) && stray || comesFrom(0)),
		s.in.Transient() && found != cfg.End && !stray:
		return token.Lexeme{}, cfg.NoSym
	}
	return s.openers.At(s.in, len(s.openers.Tokens)-1), closer
}

// findCloser returns the place in the lookahead of the closer that ends the
// nesting that starts at from, or false if the brackets do not balance in reach.
func (s *Session) findCloser(closer cfg.Sym, from int) (int, bool) {
	const reach = 1 << 14
	awaited := []cfg.Sym{closer}
	for i := from; i < from+reach && s.searched < 8*(s.queue.Count()+reach); i++ {
		s.searched++ // bounds all searches together, to keep the parse linear
		it := s.peek(i)
		switch inner := s.lang.brackets.closer(it.Kind); {
		case inner != cfg.NoSym:
			awaited = append(awaited, inner)
		case it.Kind == awaited[len(awaited)-1]:
			if awaited = awaited[:len(awaited)-1]; len(awaited) == 0 {
				return i, true
			}
		case it.Final() || s.lang.brackets.closes(it.Kind):
			return 0, false
		}
	}
	return 0, false
}
