package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/message"
)

// syntaxError describes the next token as an error. inside is the innermost rule
// under way that has a message, if the algorithm knows of one.
func (s *Session) syntaxError(expected cfg.Set, inside *cfg.Symbol) (e *gram.SyntaxError, hint message.Hint) {
	s.catchUp()
	g, it := s.lang.bnf.Grammar, s.peek(0)
	found := s.in.Lexeme(it.Token)
	expected = slices.Clone(expected)
	expected.Remove(cfg.Error)
	e = &gram.SyntaxError{Pos: gram.Position(found.Pos), Found: public.Token(g, &found), Expected: public.Set(g, expected)}
	switch given, ok := errors.AsType[*gram.SyntaxError](it.Err); {
	case ok:
		e.Pos, e.Msg, e.Err = cmp.Or(given.Pos, e.Pos), given.Msg, given.Err
		e.Pos.Filename = cmp.Or(e.Pos.Filename, s.in.Filename)
	case it.Err != nil:
		e.Msg = it.Err.Error() + s.lacksPattern(expected)
	}
	// Where the lexer knows no cause, what was expected is the best help.
	if it.Err == nil || e.Msg == "unexpected "+scan.Describe(found.Text) {
		e.Msg, hint = s.lang.words().Message(&message.Site{
			Found: found, Expected: expected, Previous: s.last(), Earlier: s.earlier, Start: s.Start(), Inside: inside,
			Unclosed: func() (token.Lexeme, cfg.Sym) { return s.unclosed(found.Kind, expected) },
		})
	}
	return e, hint
}

// lacksPattern tells the author of a grammar that needs a scanner why its text
// does not lex.
func (s *Session) lacksPattern(expected cfg.Set) string {
	if g := s.lang.bnf; s.queue.Direct() {
		for t := range expected.All() {
			if g.Symbols[t].Class == cfg.External && !g.Lexicon.Supplies(t) {
				return fmt.Sprintf("; terminal %s has no pattern, so give it one or call Parse with a Scanner", g.Symbols[t])
			}
		}
	}
	return ""
}
