package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/parse/emit"
)

// syntaxError describes the next token as an error. inside is the innermost rule
// under way that has a message, if the algorithm knows of one.
func (s *Session) syntaxError(expected cfg.Set, inside *cfg.Symbol) *gram.SyntaxError {
	g, it := s.lang.bnf.Grammar, *s.peek(0)
	expected = slices.Clone(expected)
	expected.Remove(cfg.Error)
	e := &gram.SyntaxError{Pos: gram.Position(it.Pos), Found: public.Token(g, &it.Token), Expected: public.Set(g, expected)}
	switch given, ok := errors.AsType[*gram.SyntaxError](it.err); {
	case ok:
		e.Pos, e.Msg, e.Err = cmp.Or(given.Pos, e.Pos), given.Msg, given.Err
		e.Pos.Filename = cmp.Or(e.Pos.Filename, s.filename)
	case it.err != nil:
		e.Msg = it.err.Error() + s.lacksPattern(expected)
	}
	// Where the lexer knows no cause, what was expected is the best help.
	if it.err == nil || e.Msg == "unexpected "+scan.Describe(it.Text) {
		e.Msg = s.message(&it.Token, expected, inside)
	}
	return e
}

// lacksPattern tells the author of a grammar that needs a scanner why its text
// does not lex.
func (s *Session) lacksPattern(expected cfg.Set) string {
	if g := s.lang.bnf; s.scanner == nil && g.Lexicon.Indent == nil {
		for t := range expected.All() {
			if g.Symbols[t].Class == cfg.External {
				return fmt.Sprintf("; terminal %s has no pattern, so give it one or call Parse with a Scanner", g.Symbols[t])
			}
		}
	}
	return ""
}

func (s *Session) message(found *emit.Token, expected cfg.Set, inside *cfg.Symbol) string {
	v, previous := s.lang.words(), s.previous.Kind
	what := v.found(found)
	reserved := found.Kind != cfg.Error && v.isKeyword(found.Kind) && len(v.matching(found.Text, expected)) > 0
	if reserved {
		what = "keyword " + what
	}
	if rule := cmp.Or(v.awaitedRule(expected, previous), inside); rule != nil {
		return "unexpected " + what + "; " + rule.Message
	}
	if expected.Empty() {
		return "unexpected " + what
	}
	list, named := v.describe(expected, previous)
	msg := "unexpected " + what + ", expected " + list
	if reserved && len(v.matching(found.Text, named)) > 0 {
		return msg + "; a keyword cannot be used as a name"
	}
	return msg + cmp.Or(s.misspelling(found, expected), s.missingBracket(found, expected))
}

// found describes a token.
func (v *vocabulary) found(t *emit.Token) string {
	const longest = 32
	quoted := strconv.Quote(t.Text)
	if len(t.Text) > longest {
		quoted = strconv.Quote(t.Text[:text.RuneStart(t.Text, longest)] + "…")
	}
	switch {
	case t.Kind == cfg.Error:
		return scan.Describe(t.Text)
	case t.Text == "" || t.Kind == cfg.End || v.Lexicon.Indent != nil && t.Kind == v.Lexicon.Indent.Newline:
		return v.name(t.Kind)
	case v.Symbols[t.Kind].Class == cfg.Literal, v.Symbols[t.Kind].Class == cfg.External && v.Symbols[t.Kind].Name == t.Text:
		return cmp.Or(v.Symbols[t.Kind].Display, quoted)
	case len(t.Text) > 1 && t.Text[0] == '"' && len(t.Text) <= longest:
		quoted = text.Escape(t.Text) // it has its own quotes
	}
	return text.WithoutArticle(v.name(t.Kind)) + " " + quoted
}

// misspelling suggests a keyword for the token found or, since a misspelt keyword
// often passes for a name, for the one before it.
func (s *Session) misspelling(found *emit.Token, expected cfg.Set) string {
	v := s.lang.words()
	isName := func(t *emit.Token) bool {
		return t.Kind != cfg.NoSym && v.Symbols[t.Kind].Class != cfg.Literal && text.IsWord(t.Text)
	}
	if isName(found) {
		if keyword, ok := v.nearKeyword(found.Text, expected); ok {
			return fmt.Sprintf("; did you mean %q?", keyword)
		}
	}
	const shortest = 4 // shorter names are too often near a keyword by chance
	previous, sets := &s.previous, v.bnf().Sets()
	if !isName(previous) || len(previous.Text) < shortest {
		return ""
	}
	fitting := slices.Clone(sets.First[s.Start()])
	if before := s.earlier; before != cfg.NoSym {
		copy(fitting, sets.Follow[before])
	}
	for t := range fitting.All() {
		if !sets.Follow[t].Has(found.Kind) {
			fitting.Remove(t)
		}
	}
	if keyword, ok := v.nearKeyword(previous.Text, fitting); ok {
		return fmt.Sprintf("; did you mean %q for %q?", keyword, previous.Text)
	}
	return ""
}

// missingBracket points to the open bracket, if its closer could come next and
// does not come later. Only text in memory is searched, since a reader or a
// scanner might block.
func (s *Session) missingBracket(found *emit.Token, expected cfg.Set) string {
	closer := s.awaited()
	if !expected.Has(closer) || closer == s.lang.layout().Dedent {
		return ""
	}
	if s.scanner == nil && s.in.inMemory() {
		if _, later := s.findCloser(closer, 1); later && s.brackets.closes(found.Kind) {
			return "" // a stray closer
		} else if _, later := s.findCloser(closer, 0); later {
			return ""
		}
	} else if found.Kind != cfg.End && !s.brackets.closes(found.Kind) {
		return ""
	}
	opener, v := s.open[len(s.open)-1], s.lang.words()
	opener.Pos.Filename = ""
	return fmt.Sprintf("; missing %s for the %s at %s", v.name(closer), v.name(opener.Kind), opener.Pos)
}
