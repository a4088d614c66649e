package source

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
)

// A scanner reads from a caller's scanner or filter, which may do anything.
type scanner struct {
	gram.Scanner
	terminals []*cfg.Symbol
	in        *token.Input
	inner     *public.Scanner // the lexer under a filter, or nil
	size      int             // of a batch
	quiet     bool            // nothing of the caller's runs between two tokens
	count     int             // of the tokens read
	last      token.Lexeme
}

func newScanner(g *cfg.Grammar, p *scan.Program, in Input, with *public.Settings, spell *token.Input) (*scanner, error) {
	s := &scanner{Scanner: in.scanner, terminals: g.Symbols[:g.Terminals], in: spell, size: 1}
	s.last.Pos = text.Position{Filename: with.Filename, Line: 1, Column: 1}
	s.quiet = with.Sink == nil && with.Trace == nil && with.Handler == nil && with.Prefix == nil
	spell.Reset(token.Foreign, with.Filename, "")
	if in.scanner == nil {
		s.inner = &public.Scanner{Kinds: public.Kinds(g)}
		s.Scanner = s.inner
		in.start(&s.inner.Lexer, p, with.Filename)
	}
	if in.scanner == nil && in.reader == nil {
		spell.Reset(token.Filtered, with.Filename, in.text)
		if s.quiet && !p.Contextual() {
			s.size = batchLen
		}
	}
	if with.Filter != nil {
		s.Scanner = with.Filter(s.Scanner)
	}
	if s.Scanner == nil {
		return nil, errors.New("gram.Filter: the function returned a nil scanner")
	}
	return s, nil
}

// interactive is how many tokens of a caller's scanner are read one at a time whatever
// the options. It may be waiting on a person, who should not have to type past an error.
const interactive = 1 << 10

// read is like scan.Lexer.Read. Text that has no kind comes with no error.
func (s *scanner) read(buf []token.Token, accepts func(cfg.Sym) bool) (n int, err error) {
	if s.inner != nil {
		s.inner.Lexer.Accepts = accepts
	}
	if s.inner == nil && s.quiet && s.count >= interactive {
		s.size = batchLen
	}
	for n < s.size && (n == 0 || buf[n-1].Kind > cfg.Error) {
		err = s.next(&buf[n])
		n++
	}
	s.count += n
	return n, err
}

// next reads a token. The usual one is of a known kind, and either has just been given to
// a filter or follows the last of a caller's scanner.
func (s *scanner) next(to *token.Token) (err error) {
	t, err := s.Scan()
	kind, known := public.Find(s.terminals, t.Kind)
	start, last := t.Pos.Offset, &s.last
	switch {
	case err != nil || !known || start < last.End || t.End <= start:
	case s.inner == nil:
		note, given := s.in.Add()
		if t.Pos.Filename == "" {
			t.Pos.Filename = s.in.Filename
		}
		given.Text, given.Pos = t.Text, text.Position(t.Pos)
		last.Text, last.Pos, last.End = t.Text, text.Position(t.Pos), t.End
		*to = token.Token{Kind: kind, Note: note, Start: start, End: t.End}
		return nil
	case s.in.Kind() == token.Filtered && s.inner.Gave(&t):
		last.Text, last.Pos, last.End = t.Text, text.Position(t.Pos), t.End
		*to = token.Token{Kind: kind, Start: start, End: t.End}
		return nil
	}
	*to, err = s.check(t, err)
	return err
}

// check makes a token of anything that Scan may return.
func (s *scanner) check(t gram.Token, err error) (token.Token, error) {
	if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
		return s.end(text.Position(t.Pos)), nil
	}
	if err != nil {
		bad, _ := errors.AsType[*gram.SyntaxError](err)
		if bad == nil {
			return s.in.Give(cfg.Error, "", s.last.Pos, s.last.End), err
		}
		t = bad.Found
		t.Kind, t.Pos = gram.Symbol{}, cmp.Or(t.Pos, bad.Pos)
	}
	l, included, own := &s.last, s.included(&t), false
	if included {
		l = &token.Lexeme{Token: token.Token{End: t.End}, Text: t.Text, Pos: text.Position(t.Pos)}
		l.End, l.Pos.Filename = cmp.Or(l.End, l.Pos.Offset+len(l.Text)), cmp.Or(l.Pos.Filename, s.in.Filename)
	} else {
		own = s.place(&t)
	}
	kind, known := public.Find(s.terminals, t.Kind)
	switch {
	case l.Pos.Offset < 0 || l.End < l.Pos.Offset:
		kind, err = cfg.Error, fmt.Errorf("%s: the scanner gave %q the impossible span %d to %d", l.Pos, t.Text, l.Pos.Offset, l.End)
	case known:
	case t.Kind == gram.Symbol{}:
		kind = cfg.Error
	default:
		kind, err = cfg.Error, fmt.Errorf("%s: the scanner gave %q the kind %s, which is not a terminal of this grammar; take kinds from its Lookup method", l.Pos, t.Text, t.Kind)
	}
	if included {
		return s.in.Include(kind, l.Text, l.Pos, s.last.End), err
	}
	if own {
		return token.Token{Kind: kind, Start: l.Pos.Offset, End: l.End}, err
	}
	return s.in.Give(kind, l.Text, l.Pos, l.End), err
}

// included reports whether a filter has taken t from another text, or from another part
// of this one. A token that it has only made up has no End, and names no other file.
func (s *scanner) included(t *gram.Token) bool {
	if s.inner == nil || t.Pos.Line == 0 || t.Text == "" {
		return false
	}
	start, renamed := t.Pos.Offset, t.Pos.Filename != "" && t.Pos.Filename != s.in.Filename
	src, whole := s.in.Source()
	switch {
	case t.End == 0:
		return renamed && t.Pos.Filename != s.last.Pos.Filename
	case start < s.last.End || start > s.inner.Reached():
		splits := !renamed && s.last.Pos.Offset <= start && start < s.last.End // as ">>" into two
		return !splits && 0 <= start && start < t.End
	case !renamed:
		return false
	}
	return t.End > s.inner.Reached() || whole && start <= t.End && src[start:t.End] != t.Text
}

// place makes t the last token, and reports whether it is still just a piece of the
// text in memory.
func (s *scanner) place(t *gram.Token) (own bool) {
	pos, end := text.Position(t.Pos), t.End
	if end == 0 {
		end = pos.Offset + len(t.Text)
	}
	if pos.Filename == "" {
		pos.Filename = s.in.Filename
	}
	if s.inner != nil {
		src, whole := s.in.Source()
		if t.End == 0 || pos.Offset < s.last.End || end < pos.Offset || whole && end > len(src) {
			pos, end = s.last.After(), s.last.End // the filter made it up
		} else {
			own = whole && s.inner.Gave(t)
		}
	}
	s.last.Text, s.last.Pos, s.last.End = t.Text, pos, end
	return own
}

// end places the end of input: where the scanner says, or after its last token.
func (s *scanner) end(pos text.Position) token.Token {
	if pos.Line == 0 || pos.Offset < s.last.End {
		pos = s.last.After()
	}
	pos.Filename = cmp.Or(pos.Filename, s.in.Filename)
	return s.in.Give(cfg.End, "", pos, pos.Offset)
}
