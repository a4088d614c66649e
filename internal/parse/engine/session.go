package engine

import (
	"cmp"
	"errors"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
)

// A Session is one parse. An algorithm reads with Peek and Advance. It ends with
// Tree if it found a derivation, and otherwise with Reject or Abort and then Err.
type Session struct {
	settings public.Settings
	start    int // indexes the start rules
	tokens

	previous emit.Token   // the last token taken
	earlier  cfg.Sym      // the kind of the one before it
	open     []emit.Token // the brackets that are open
	brackets brackets
	searched int // tokens looked at by findCloser

	errs  gram.ErrorList
	fatal error
	ticks uint8
}

// Open starts a parse.
func (l *Language) Open(in Input, opts []gram.ParseOption) (*Session, error) {
	s := new(Session)
	var err error
	if s.start, err = l.configure(&s.settings, opts); err != nil {
		return nil, err
	}
	if err := in.load(&s.settings); err != nil {
		return nil, err
	}
	return s, s.begin(l, in)
}

func (s *Session) begin(l *Language, in Input) error {
	s.brackets = l.words().brackets
	s.previous.Kind, s.earlier = cfg.NoSym, cfg.NoSym
	s.ticks-- // so that the first tick looks at the context
	return s.tokens.open(l, in, &s.settings)
}

// Start returns the rule to parse.
func (s *Session) Start() cfg.Sym { return s.lang.bnf.Starts[s.start] }

// Peek returns the next token, which is valid until Advance. takes says whether
// a terminal can come next, and decides soft keywords and contextual tokens.
// Peek returns nil if the parse must end with Err. It can return a token of the
// kind cfg.Error, for bad text, which no algorithm may take.
func (s *Session) Peek(takes func(cfg.Sym) bool) *emit.Token {
	s.lexer.Accepts = takes
	it := s.peek(0)
	s.lexer.Accepts = takesNone
	if it.fatal {
		s.Abort(it.err)
	}
	if !s.Tick() {
		return nil
	}
	if name := s.lang.lexer.Fallback(it.Kind); name != cfg.NoSym && !takes(it.Kind) && takes(name) {
		it.Kind = name
	}
	return &it.Token
}

// takesNone serves for lookahead, where the parser's state is not known.
func takesNone(cfg.Sym) bool { return false }

// Advance takes the token that Peek returned, which is not the end of input.
func (s *Session) Advance() {
	s.note(&s.peek(0).Token)
	s.advance()
}

// note remembers what messages need to know of a token that was taken.
func (s *Session) note(t *emit.Token) {
	s.earlier, s.previous = s.previous.Kind, *t
	if s.brackets.closer(t.Kind) != cfg.NoSym {
		s.remember(t)
	} else if s.brackets.closes(t.Kind) {
		s.close(t.Kind)
	}
}

// Tick reports whether the parse may go on. An algorithm calls it in every
// loop that can run long without reading a token.
func (s *Session) Tick() bool {
	if s.ticks++; s.ticks == 0 && s.settings.Context != nil {
		s.Abort(s.settings.Context.Err())
	}
	return s.fatal == nil
}

// CheckDepth reports whether a stack of the given depth is within the limit,
// and aborts if it is not.
func (s *Session) CheckDepth(depth int) bool {
	if depth > s.settings.MaxDepth {
		s.Abort(limit.Exceeded(s.settings.MaxDepth, "levels on the parser's stack at "+s.previous.Pos.String(), "raise gram.MaxDepth"))
	}
	return s.fatal == nil
}

// Abort ends the parse with err, unless that is nil or the parse has ended.
func (s *Session) Abort(err error) {
	if s.fatal == nil {
		s.fatal = err
	}
}

// Reject reports that the token that Peek returned cannot come next, though
// those in expected could. inside is the innermost rule under way that has a
// message, or nil.
func (s *Session) Reject(expected cfg.Set, inside *cfg.Symbol) {
	s.errs = append(s.errs, s.syntaxError(expected, inside))
}

// Err returns the errors of the parse so far, or nil.
func (s *Session) Err() error { return join(s.errs, s.fatal) }

func join(errs gram.ErrorList, other error) error {
	if len(errs) == 0 {
		return other
	}
	// A known mistake is found only at its end, so it may come late.
	slices.SortStableFunc(errs, func(a, b *gram.SyntaxError) int { return cmp.Compare(a.Pos.Offset, b.Pos.Offset) })
	if other == nil {
		return errs
	}
	return errors.Join(errs, other)
}

// Tree returns the result of the parse for a derivation of the whole input. It
// may be called for several derivations.
func (s *Session) Tree(d *emit.Derivation) (*gram.Tree, error) {
	scratch := getScratch()
	defer scratch.release()
	before := s.errs
	defer func() { s.errs = before }()
	s.errs = slices.Clone(before)

	out := s.newOutput(scratch)
	d.Replay(s.lang.bnf, &out.Stream, s.Tick)
	return out.finish()
}
