package engine

import (
	"cmp"
	"errors"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/api/settings"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/parse/source"
)

// A Session is one parse. An algorithm reads with Peek and Advance. It ends with
// Tree if it found a derivation, and otherwise with Reject or Abort and then Err.
type Session struct {
	settings public.Settings
	start    int // indexes the start rules
	lang     *Language
	queue    source.Queue
	in       *token.Input // the queue's

	recorder *source.Recorder // of a reader, under gram.Prefix

	notes
	lazy     bool // the openers are found only once there is an error; see catchUp
	searched int  // tokens looked at by findCloser

	errs  gram.ErrorList
	fatal error
	ticks uint8
}

// notes is what messages need to know of the tokens that were taken.
type notes struct {
	previous token.Lexeme // the last of them
	kept     bool         // previous has been spelled out
	earlier  cfg.Sym      // the kind of the one before it
	openers  token.Stack  // the brackets that are open
	reached  int          // under gram.Prefix, the end of their text and of any that was skipped
}

// open starts a parse in a session that is new or closed.
func (s *Session) open(l *Language, in source.Input, opts []gram.ParseOption) (err error) {
	s.lang, s.in = l, s.queue.Input()
	s.previous.Kind, s.kept, s.earlier = cfg.NoSym, false, cfg.NoSym
	if s.start, err = l.configure(&s.settings, opts); err != nil {
		return err
	}
	if s.settings.Prefix != nil {
		s.record(&in)
	}
	if err := in.Load(l.lexer, &s.settings); err != nil {
		return err
	}
	if err := s.queue.Open(l.bnf.Grammar, l.lexer, in, &s.settings); err != nil {
		return err
	}
	s.lazy = s.in.Kind() == token.InMemory && !l.lexer.Contextual() && s.settings.Recovery != settings.Repair
	s.poll()
	if sink, ok := s.settings.Sink.(move.Bound); ok {
		return sink.Begin(l.bnf.Written(), s.in)
	}
	return nil
}

// close drops all references to the input and the options.
func (s *Session) close() {
	s.queue.Close()
	s.recorder, s.reached = nil, 0
	s.openers.Truncate(0)
	s.settings, s.lang, s.previous, s.searched, s.errs, s.fatal = public.Settings{}, nil, token.Lexeme{}, 0, nil, nil
}

// Input returns what spells out the tokens.
func (s *Session) Input() *token.Input { return s.in }

// Start returns the rule to parse.
func (s *Session) Start() cfg.Sym { return s.lang.bnf.Starts[s.start] }

// Peek returns the next token, which is valid until Advance. takes says whether
// a terminal can come next, and decides soft keywords and contextual tokens.
// Peek returns nil if the parse must end with Err. It can return a token of the
// kind cfg.Error, for bad text, which no algorithm may take.
func (s *Session) Peek(takes func(cfg.Sym) bool) *token.Token {
	t := s.next(takes)
	if t == nil {
		return nil
	}
	keyword := t.Kind
	name := s.lang.lexer.Fallback(keyword)
	if name == cfg.NoSym || !takes(name) {
		return t
	}
	isName := !takes(keyword) || s.followsOnly(name, keyword)
	t = &s.queue.Batch()[0] // looking ahead may have moved it
	if isName {
		t.Kind = name
	}
	return t
}

// next is Peek, but leaves a soft keyword undecided.
func (s *Session) next(takes func(cfg.Sym) bool) *token.Token {
	s.queue.Accepts = takes
	if s.settings.Prefix != nil {
		s.endSentence(takes)
	}
	batch := s.queue.Batch()
	if len(batch) == 0 {
		it := s.peek(0)
		if it.Fatal {
			s.Abort(it.Err)
		}
		batch = []token.Token{it.Token}
	}
	if !s.Tick() {
		return nil
	}
	return &batch[0]
}

// followsOnly reports whether the token after the next can follow name somewhere in the
// grammar, and keyword nowhere. It stands in for a trial, where there is no stack to try.
func (s *Session) followsOnly(name, keyword cfg.Sym) bool {
	if s.lang.lexer.Contextual() {
		return false
	}
	follow, next := s.lang.bnf.Sets().Follow, s.peek(1).Kind
	follows := func(t cfg.Sym) bool { return follow[t].Has(next) || follow[t].Has(s.lang.lexer.Fallback(next)) }
	return follows(name) && !follows(keyword)
}

// peek returns the item that comes after i others, or the final one.
func (s *Session) peek(i int) source.Item { return s.queue.Peek(i) }

// Advance takes the token that Peek returned, which is not the end of input.
func (s *Session) Advance() {
	s.queue.Advance(1)
	s.note(s.queue.Taken())
}

// note remembers what messages need to know of tokens that were taken.
func (s *Session) note(tokens []token.Token) {
	for _, t := range tokens[max(len(tokens)-2, 0):] {
		s.earlier, s.previous.Token, s.kept = s.previous.Kind, t, false
	}
	if !s.lazy {
		s.nest(tokens)
	}
	if s.settings.Prefix != nil {
		s.reach(tokens...)
	}
}

// keep spells out the tokens of the notes, before a transient input forgets them.
func (s *Session) keep() {
	if s.in.Transient() {
		s.previous, s.kept = s.last(), true
		s.openers.Keep(s.in)
	}
}

// last returns the last token taken, which is of the kind NoSym if there is none.
func (s *Session) last() token.Lexeme {
	if s.kept {
		return s.previous
	}
	return s.in.Lexeme(s.previous.Token)
}

// Tick reports whether the parse may go on. An algorithm calls it in every
// loop that can run long without reading a token.
func (s *Session) Tick() bool {
	s.ticks++
	if s.ticks == 0 {
		s.poll()
	}
	return s.fatal == nil
}

// poll ends the parse if its context is done.
func (s *Session) poll() {
	if ctx := s.settings.Context; ctx != nil {
		s.Abort(ctx.Err())
	}
}

// CheckDepth reports whether a stack of the given depth is within the limit,
// and aborts if it is not.
func (s *Session) CheckDepth(depth int) bool {
	if depth > s.settings.MaxDepth {
		s.tooDeep(s.last().Pos)
	}
	return s.fatal == nil
}

func (s *Session) tooDeep(at text.Position) {
	s.Abort(limit.Exceeded(s.settings.MaxDepth, "levels on the parser's stack at "+at.String(), "raise gram.MaxDepth"))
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
	e, _ := s.syntaxError(expected, inside)
	s.errs = append(s.errs, e)
}

// Err returns the errors of the parse so far, or nil.
func (s *Session) Err() error {
	s.leave(nil)
	return join(s.errs, s.fatal)
}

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
func (s *Session) Tree(d *move.Derivation) (*gram.Tree, error) {
	r := getRun()
	defer r.release()
	before := s.errs
	defer func() { s.errs = before }()
	s.errs = slices.Clone(before)

	out := &r.output
	out.begin(s)
	d.Replay(s.lang.bnf, &out.Stream, s.Tick)
	return out.finish()
}
