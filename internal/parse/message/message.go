// Package message words syntax errors.
package message

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
)

// A Site is all that a message knows of an error.
type Site struct {
	Found    token.Lexeme
	Expected cfg.Set
	Previous token.Lexeme // of the kind cfg.NoSym at the start
	Earlier  cfg.Sym      // the kind of the token before that
	Start    cfg.Sym      // the start rule
	Inside   *cfg.Symbol  // the innermost rule under way that has a message, if one is known

	Unclosed func() (opener token.Lexeme, closer cfg.Sym) // closer is cfg.NoSym if no bracket lacks one
}

// A Hint is the end of a message, which suggests that a terminal is missing.
type Hint struct {
	Text    string // empty if there is none
	Insert  cfg.Sym
	Earlier bool // it belongs in place of the token before the one found
}

// Message says what is wrong at s, and returns the hint that this ends in.
func (v *Vocabulary) Message(s *Site) (string, Hint) {
	found, expected, previous := &s.Found, s.Expected, s.Previous.Kind
	what := v.found(found)
	reserved := found.Kind != cfg.Error && v.isKeyword(found.Kind) && len(v.Matching(found.Text, expected)) > 0
	if reserved {
		what = "keyword " + what
	}
	if rule := cmp.Or(v.awaitedRule(expected, previous), s.Inside); rule != nil {
		return "unexpected " + what + "; " + rule.Message, Hint{}
	}
	if expected.Empty() {
		return "unexpected " + what, Hint{}
	}
	list, named := v.describe(expected, previous)
	msg := "unexpected " + what + ", expected " + list
	if reserved && len(v.Matching(found.Text, named)) > 0 {
		return msg + "; a keyword cannot be used as a name", Hint{}
	}
	hint := v.misspelling(s)
	if hint.Text == "" {
		hint = v.Unclosed(s.Unclosed())
	}
	return msg + hint.Text, hint
}

// found describes a token.
func (v *Vocabulary) found(t *token.Lexeme) string {
	const longest = 32
	quoted := strconv.Quote(text.Clip(t.Text, longest))
	switch {
	case t.Kind == cfg.Error && t.Text != "" && strings.Trim(t.Text, "\r\n") == "":
		return "end of line"
	case t.Kind == cfg.Error:
		return scan.Describe(t.Text)
	case t.Text == "" && v.Lexicon.Terminator != nil && t.Kind == v.Lexicon.Terminator.Sym:
		return "end of line"
	case t.Text == "" || t.Kind == cfg.End || v.Lexicon.Indent != nil && t.Kind == v.Lexicon.Indent.Newline:
		return text.WithoutArticle(v.name(t.Kind))
	case v.Symbols[t.Kind].Class == cfg.Literal, v.Symbols[t.Kind].Class == cfg.External && v.Symbols[t.Kind].Name == t.Text:
		return cmp.Or(text.WithoutArticle(v.Symbols[t.Kind].Display), quoted)
	case len(t.Text) > 1 && t.Text[0] == '"' && len(t.Text) <= longest:
		quoted = text.Escape(t.Text) // it has its own quotes
	}
	return text.WithoutArticle(v.name(t.Kind)) + " " + quoted
}

// misspelling suggests a keyword for the token found or, since a misspelt keyword
// often passes for a name, for the one before it.
func (v *Vocabulary) misspelling(s *Site) Hint {
	found, expected := &s.Found, s.Expected
	isName := func(t *token.Lexeme) bool {
		return t.Kind != cfg.NoSym && v.Symbols[t.Kind].Class != cfg.Literal && text.IsWord(t.Text)
	}
	if isName(found) {
		if keyword, ok := v.nearKeyword(found.Text, expected); ok {
			return Hint{fmt.Sprintf("; did you mean %q?", keyword.Name), keyword.ID, false}
		}
	}
	const shortest = 4 // shorter names are too often near a keyword by chance
	previous, sets := &s.Previous, v.bnf().Sets()
	if !isName(previous) || len(previous.Text) < shortest {
		return Hint{}
	}
	fitting := slices.Clone(sets.First[s.Start])
	if before := s.Earlier; before != cfg.NoSym {
		copy(fitting, sets.Follow[before])
	}
	for t := range fitting.All() {
		if !sets.Follow[t].Has(found.Kind) {
			fitting.Remove(t)
		}
	}
	if keyword, ok := v.nearKeyword(previous.Text, fitting); ok {
		return Hint{fmt.Sprintf("; did you mean %q for %q?", keyword.Name, previous.Text), keyword.ID, true}
	}
	return Hint{}
}

// Unclosed points to an opener that lacks its closer, unless that is cfg.NoSym.
func (v *Vocabulary) Unclosed(opener token.Lexeme, closer cfg.Sym) Hint {
	if closer == cfg.NoSym {
		return Hint{}
	}
	return Hint{Text: "; missing " + text.WithoutArticle(v.name(closer)) + " for " + v.locate(opener), Insert: closer}
}

// Surplus is the end of a message that points to an opener which is one too many.
func (v *Vocabulary) Surplus(opener token.Lexeme) string {
	return "; nothing closes " + v.locate(opener)
}

// MissingQuote is the end of a message that points to a string which lacks one of its quotes.
func (v *Vocabulary) MissingQuote(which string, str token.Lexeme) string {
	return "; missing the " + which + " quote of " + v.locate(str)
}

// SurplusQuote is the end of a message that points to a quote which is one too many.
func (*Vocabulary) SurplusQuote(at text.Position) string {
	at.Filename = ""
	return fmt.Sprintf("; the quote at %s is one too many", at)
}

func (v *Vocabulary) locate(t token.Lexeme) string {
	t.Pos.Filename = ""
	return fmt.Sprintf("the %s at %s", text.WithoutArticle(v.name(t.Kind)), t.Pos)
}
