package engine

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/nesting"
)

// layout returns the terminals of indentation, which are NoSym if there is none.
func (l *Language) layout() cfg.Indent {
	if layout := l.bnf.Lexicon.Indent; layout != nil {
		return *layout
	}
	return cfg.Indent{Newline: cfg.NoSym, Indent: cfg.NoSym, Dedent: cfg.NoSym}
}

// awaited returns the closer of the innermost open bracket, or NoSym.
func (s *Session) awaited() cfg.Sym {
	if n := len(s.openers.Tokens); n > 0 {
		return s.lang.pairs.Closer(s.openers.Tokens[n-1].Kind)
	}
	return cfg.NoSym
}

// nest follows the brackets among tokens. Only the innermost are kept, so that
// memory stays bounded even where a grammar does not pair them.
func (s *Session) nest(tokens []token.Token) {
	const most = 1 << 10
	roles := s.lang.pairs.Roles()
	for i := range tokens {
		switch t := &tokens[i]; roles[t.Kind] {
		case 0:
		case nesting.Closes:
			s.closeBracket(t.Kind)
		case nesting.Opens | nesting.Closes:
			if s.awaited() == t.Kind {
				s.closeBracket(t.Kind)
				continue
			}
			fallthrough
		default:
			s.openers.Tokens = append(s.openers.Tokens, *t)
		}
	}
	if n := len(s.openers.Tokens); n >= 2*most {
		s.openers.Delete(0, n-most)
	}
}

// catchUp finds the brackets that are open at the first error, by scanning the text
// again. Following them all along would slow every clean parse by a twelfth.
func (s *Session) catchUp() {
	if !s.lazy {
		return
	}
	s.lazy = false
	var l scan.Lexer
	src, _ := s.in.Source()
	l.Reset(s.lang.lexer, "", src)
	batch := make([]token.Token, flushAt)
	for left := s.queue.Count(); left > 0 && s.Tick(); {
		n, _ := l.Read(batch[:min(left, len(batch))])
		s.nest(batch[:n])
		left -= n
	}
}

// closeBracket forgets the opener of a closer, and any within it that recovery gave up on. A
// grammar need not pair its brackets, so the search is short.
func (s *Session) closeBracket(closer cfg.Sym) {
	const reach = 8
	open := s.openers.Tokens
	for i := len(open) - 1; i >= max(0, len(open)-reach); i-- {
		if s.lang.pairs.Closer(open[i].Kind) == closer {
			s.openers.Truncate(i)
			return
		}
	}
}

// unclosed returns the innermost open bracket and its closer, if that could come in
// place of found and does not come later. Only text in memory is searched, since a
// reader or a scanner might block.
func (s *Session) unclosed(found cfg.Sym, expected cfg.Set) (token.Lexeme, cfg.Sym) {
	closer, stray := s.awaited(), s.lang.pairs.Closes(found)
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
		switch inner := s.lang.pairs.Closer(it.Kind); {
		case it.Kind == awaited[len(awaited)-1]:
			awaited = awaited[:len(awaited)-1]
			if len(awaited) == 0 {
				return i, true
			}
		case inner != cfg.NoSym:
			awaited = append(awaited, inner)
		case it.Final() || s.lang.pairs.Closes(it.Kind):
			return 0, false
		}
	}
	return 0, false
}
