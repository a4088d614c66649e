package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/parse/source"
)

// Complete implements the Complete methods of the LL and LR parsers. p may be nil.
func (p *Parser) Complete(src string, offset int, opts []gram.ParseOption) (gram.Completion, error) {
	if p == nil {
		return gram.Completion{}, ErrNoParser
	}
	if offset < 0 || offset > len(src) || text.RuneStart(src, offset) != offset {
		return gram.Completion{}, fmt.Errorf("cannot complete at offset %d, which is not between characters of the %d bytes of input", offset, len(src))
	}
	r := getRun()
	defer r.release()
	if err := r.begin(p, source.String(src[:offset]), append(slices.Clip(opts), public.Into(move.Discard{}))); err != nil {
		return gram.Completion{}, err
	}
	r.completing, r.settings.Prefix, r.reader.Prefix = true, nil, false
	c := r.complete(src, offset)
	r.flush()
	_, err := r.out.finish()
	return c, err
}

func (r *run) complete(src string, offset int) gram.Completion {
	t := r.next(r.queue.Accepts)
	for ; t != nil && !r.beingTyped(*t, src[:offset]); t = r.next(r.queue.Accepts) {
		if !r.advance(1) {
			r.recover()
		}
	}
	if t == nil {
		return gram.Completion{Start: offset, End: offset}
	}
	typed, expected := r.in.Lexeme(r.peek(0).Token), r.expected()
	c := gram.Completion{Start: offset - len(typed.Text), End: offset}
	if typed.Start == typed.End { // the end, or made up by layout or a filter
		c.Start, typed.Text = offset, ""
	}
	if endsInWord(typed.Text) {
		c.End = len(src) - len(strings.TrimLeftFunc(src[offset:], text.IsWordRune))
	}
	next := r.candidates(&typed, expected)
	bad, _ := errors.AsType[*scan.Error](r.peek(0).Err)
	if bad != nil && bad.Unfinished && bad.Meant > cfg.Error && expected.Has(bad.Meant) {
		next.Add(bad.Meant)
	}
	if typed.Text == "" && r.inComment(src[:offset]) {
		clear(next)
	}
	c.Next = public.Set(r.lang.bnf.Grammar, next)

	if typed.Text != "" && next.Empty() && (bad == nil || !bad.Unfinished) {
		e, _ := r.syntaxError(expected, r.inside())
		r.out.report(e)
	}
	t = r.next(r.queue.Accepts)
	for t != nil && t.Kind != cfg.End && r.advance(1) {
		t = r.next(r.queue.Accepts)
	}
	r.flush() // for known mistakes
	c.Complete = t != nil && t.Kind == cfg.End && r.takes(cfg.End) && len(r.errs) == 0
	return c
}

// inComment reports whether a letter typed at the end of src, after all its tokens, would
// be skipped as part of the text before it.
func (r *run) inComment(src string) bool {
	state, rest := r.queue.State(r.queue.Before(r.queue.Count())), src[min(r.last().End, len(src)):]
	return strings.TrimSpace(rest) != "" && r.lang.lexer.Skips(state, rest+"a") && !r.lang.lexer.Skips(state, "a")
}

// beingTyped reports whether t is the last token and more of it may be to come,
// or else is past the last.
func (r *run) beingTyped(t token.Token, src string) bool {
	if supplied := r.lang.bnf.Lexicon.Terminator; supplied != nil && t.Kind == supplied.Sym && t.Start == t.End {
		return !strings.ContainsAny(src[min(t.Start, len(src)):], "\r\n")
	}
	if t.Start == t.End { // layout counts only if real text follows it
		i := 0
		for it := r.peek(0); it.Start == it.End && !it.Final(); it = r.peek(i) {
			i++
		}
		return r.peek(i).Final()
	}
	return t.End == len(src) && (endsInWord(r.in.Text(t)) || !r.takes(t.Kind))
}

func endsInWord(s string) bool {
	last, _ := utf8.DecodeLastRuneInString(s)
	return text.IsWordRune(last)
}

// candidates returns the expected terminals that typed could be the start of.
func (r *run) candidates(typed *token.Lexeme, expected cfg.Set) cfg.Set {
	next := slices.Clone(expected)
	next.Remove(cfg.End)
	if typed.Text == "" {
		return next
	}
	v, possible := r.lang.words(), r.lang.bnf.NewSet()
	possible.Add(typed.Kind)
	for _, t := range v.Matching(typed.Text, next) {
		possible.Add(t)
	}
	for _, p := range v.Lexicon.Patterns {
		if n := len(typed.Text); p.IsLiteral() && n <= len(p.Text) &&
			(p.Text[:n] == typed.Text || p.AnyCase && strings.EqualFold(p.Text[:n], typed.Text)) {
			possible.Add(p.Sym)
		}
		if p.IsLiteral() || p.Sym == cfg.NoSym || !next.Has(p.Sym) {
			continue
		}
		// A keyword may be declared as a pattern, as those of ANTLR are.
		word, n := p.Spelling(), len(typed.Text)
		if n < len(word) && slices.Contains(v.Matching(typed.Text+word[n:], next), p.Sym) {
			possible.Add(p.Sym)
		}
	}
	next.Intersect(possible)
	return next
}
