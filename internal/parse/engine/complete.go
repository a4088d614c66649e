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
	"github.com/gram/gram/internal/parse/emit"
)

// Complete implements the Complete methods of the LL and LR parsers. p may be nil.
func (p *Parser) Complete(src string, offset int, opts []gram.ParseOption) (gram.Completion, error) {
	if p == nil {
		return gram.Completion{}, ErrNoParser
	}
	if offset < 0 || offset > len(src) || text.RuneStart(src, offset) != offset {
		return gram.Completion{}, fmt.Errorf("cannot complete at offset %d, which is not between characters of the %d bytes of input", offset, len(src))
	}
	scratch := getScratch()
	defer scratch.release()
	start, err := p.configure(&scratch.settings, opts)
	if err != nil {
		return gram.Completion{}, err
	}
	scratch.settings.Sink = nowhere{}
	r, err := p.newRun(scratch, String(src[:offset]), start)
	if err != nil {
		return gram.Completion{}, err
	}
	r.completing = true
	c := r.complete(src, offset)
	_, err = r.out.finish()
	return c, err
}

func (r *run) complete(src string, offset int) gram.Completion {
	t := r.Peek(r.takesFunc)
	for ; t != nil && !r.beingTyped(t, offset); t = r.Peek(r.takesFunc) {
		t = &r.peek(0).Token // looking ahead may have moved it
		if r.take(t) {
			r.Advance()
		} else {
			r.recover()
		}
	}
	if t == nil {
		return gram.Completion{Start: offset, End: offset}
	}
	typed, expected := *r.peek(0), r.expected()
	c := gram.Completion{Start: offset - len(typed.Text), End: offset}
	if typed.Pos.Offset == typed.End { // the end, or made up by layout or a filter
		c.Start, typed.Text = offset, ""
	}
	if endsInWord(typed.Text) {
		c.End = len(src) - len(strings.TrimLeftFunc(src[offset:], text.IsWordRune))
	}
	next := r.candidates(&typed.Token, expected)
	c.Next = public.Set(r.lang.bnf.Grammar, next)

	bad, _ := errors.AsType[*scan.Error](typed.err)
	if typed.Text != "" && next.Empty() && (bad == nil || !bad.Unfinished) {
		r.out.report(r.syntaxError(expected, r.inside()))
	}
	for t = r.Peek(r.takesFunc); t != nil && t.Kind != cfg.End && r.take(t); t = r.Peek(r.takesFunc) {
		r.Advance()
	}
	c.Complete = t != nil && t.Kind == cfg.End && r.takes(cfg.End) && len(r.errs) == 0
	return c
}

// beingTyped reports whether t is the last token and more of it may be to come,
// or else is past the last.
func (r *run) beingTyped(t *emit.Token, offset int) bool {
	if t.Pos.Offset == t.End { // layout counts only if real text follows it
		i := 0
		for it := r.peek(0); it.Pos.Offset == it.End && !it.final(); it = r.peek(i) {
			i++
		}
		return r.peek(i).final()
	}
	return t.End == offset && (endsInWord(t.Text) || !r.takes(t.Kind))
}

func endsInWord(s string) bool {
	last, _ := utf8.DecodeLastRuneInString(s)
	return text.IsWordRune(last)
}

// candidates returns the expected terminals that typed could be the start of.
func (r *run) candidates(typed *emit.Token, expected cfg.Set) cfg.Set {
	next := slices.Clone(expected)
	if next.Remove(cfg.End); typed.Text == "" {
		return next
	}
	v, possible := r.lang.words(), r.lang.bnf.NewSet()
	possible.Add(typed.Kind)
	for _, t := range v.matching(typed.Text, next) {
		possible.Add(t)
	}
	for _, p := range v.Lexicon.Patterns {
		if n := len(typed.Text); p.IsLiteral() && n <= len(p.Text) &&
			(p.Text[:n] == typed.Text || p.AnyCase && strings.EqualFold(p.Text[:n], typed.Text)) {
			possible.Add(p.Sym)
		}
	}
	next.Intersect(possible)
	return next
}

// nowhere is the sink that keeps nothing and runs no action.
type nowhere struct{}

func (nowhere) Shift(*emit.Token) {}
func (nowhere) Build(*cfg.Op)     {}
func (nowhere) Act(cfg.ActionID)  {}
func (nowhere) Skip(*emit.Token)  {}
func (nowhere) Recover(_, _ int)  {}
func (nowhere) Err() error        { return nil }
