// Package source turns the input of a parse into batches of tokens, whether it is a
// string, a reader, a caller's scanner or a filter.
package source

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
)

// batchLen is small enough for a batch and its moves to stay in the first cache.
const batchLen = 256

// A Queue holds the tokens that have been read, with as much lookahead as is asked
// for. A failure to read is a token of the kind cfg.Error, so that it waits its turn.
type Queue struct {
	Accepts func(cfg.Sym) bool // whether the parser can take a contextual token next

	lexer    scan.Lexer
	scanner  *scanner // nil if the lexer is read directly
	hasState bool     // it has state, and is read directly
	stateful bool     // cursors stand for its states

	tokens     []token.Token
	from, head int // index tokens: the first that Taken has not returned, and the first not taken
	dropped    int // how many came before tokens[0]
	most       int // 0 for no limit
	ended      bool

	failures map[int]error // by the number of the token
	fatal    bool          // the last of them is no syntax error

	marks       []mark             // of the batches that may have to be read again
	places      []place            // by Cursor
	byOffset    map[int]Cursor     // the latest place at each
	ask, asking func(cfg.Sym) bool // asking is ask, but sets asked
	asked       bool
}

// An Item is a token of the lookahead.
type Item struct {
	token.Token
	Err   error // why it is of the kind cfg.Error, if that is known
	Fatal bool  // Err is not a syntax error
}

// Final reports whether nothing comes after it.
func (it Item) Final() bool { return it.Kind == cfg.End || it.Fatal }

// Open starts on in, which has been loaded.
func (q *Queue) Open(g *cfg.Grammar, p *scan.Program, in Input, s *public.Settings) error {
	q.most, q.hasState, q.stateful = s.MaxTokens, false, false
	if q.asking == nil {
		q.asking = func(t cfg.Sym) bool {
			q.asked = true
			return q.ask(t)
		}
	}
	if in.scanner == nil && s.Filter == nil {
		q.hasState = p.Stateful()
		q.stateful = q.hasState
		in.start(&q.lexer, p, s.Filename)
		return nil
	}
	if s.Sink == nil {
		q.most = cmp.Or(q.most, DefaultMaxTokens)
	}
	q.lexer.Reset(p, "", "") // to spell what is inserted
	var err error
	q.scanner, err = newScanner(g, p, in, s, q.Input())
	return err
}

// DefaultMaxTokens limits a scanner that feeds a tree, since it might never end.
const DefaultMaxTokens = 10_000_000

// Close lets go of the input and of all that is large.
func (q *Queue) Close() {
	q.lexer.Reset(nil, "", "")
	q.DropCursors()
	q.ask = nil
	if cap(q.tokens) > 4*batchLen {
		q.tokens = nil
	}
	q.tokens, q.marks, q.scanner, q.failures = q.tokens[:0], q.marks[:0], nil, nil
	q.from, q.head, q.dropped, q.ended, q.fatal = 0, 0, 0, false, false
}

// Input returns what spells out the tokens.
func (q *Queue) Input() *token.Input { return &q.lexer.Input }

// Count returns how many tokens have been taken.
func (q *Queue) Count() int { return q.dropped + q.head }

// Limit returns the most tokens that may be read, or 0.
func (q *Queue) Limit() int { return q.most }

// SetLimit changes that limit.
func (q *Queue) SetLimit(most int) { q.most = most }

// Batch returns the next tokens, up to the first failure. It reads only if it has none.
func (q *Queue) Batch() []token.Token {
	if q.head == len(q.tokens) {
		q.read(q.Accepts)
	}
	batch := q.tokens[q.head:]
	batch = batch[:min(len(batch), batchLen)]
	if len(q.failures) > 0 {
		if i := slices.IndexFunc(batch, func(t token.Token) bool { return t.Kind == cfg.Error }); i >= 0 {
			return batch[:i]
		}
	}
	return batch
}

// Peek returns the item that comes after i others, or the final one. Contextual
// tokens do not match in what it has to read, as the parser's state there is unknown.
func (q *Queue) Peek(i int) Item { return q.peek(i, acceptsNone) }

func acceptsNone(cfg.Sym) bool { return false }

func (q *Queue) peek(i int, accepts func(cfg.Sym) bool) Item {
	for q.head+i >= len(q.tokens) && !q.ended {
		q.read(accepts)
	}
	at := min(q.head+i, len(q.tokens)-1)
	it := Item{Token: q.tokens[at]}
	if it.Kind == cfg.Error {
		it.Err, it.Fatal = q.failures[q.dropped+at], q.fatal && at == len(q.tokens)-1
	}
	return it
}

// Ended reports whether the next token has been read, and is final.
func (q *Queue) Ended() bool { return q.ended && q.head >= len(q.tokens)-1 }

// Advance takes n tokens of a batch or, if n is negative, puts some back.
func (q *Queue) Advance(n int) { q.head += n }

// Skip removes the next token, which has been peeked at and is not final. Those
// before it must have been returned by Taken.
func (q *Queue) Skip() token.Token {
	delete(q.failures, q.Count())
	q.head++
	return q.Taken()[0]
}

// Pending returns how many tokens Taken would return.
func (q *Queue) Pending() int { return q.head - q.from }

// Taken returns the tokens taken since the last call. They are valid until the next read.
func (q *Queue) Taken() []token.Token { return q.TakenBefore(q.Count()) }

// TakenBefore is Taken for those before the token with the given number.
func (q *Queue) TakenBefore(number int) []token.Token {
	taken := q.tokens[q.from : number-q.dropped]
	q.from += len(taken)
	return taken
}

// Between returns the tokens from one number up to another. Taken has returned none of them.
func (q *Queue) Between(from, to int) []token.Token { return q.tokens[from-q.dropped : to-q.dropped] }

// Release lets the input forget all tokens but those in the queue and those held,
// which are in order.
func (q *Queue) Release(held []token.Token) {
	rest := q.tokens[q.from:]
	q.Input().Forget(held, rest)
	if len(rest) == 0 {
		q.lexer.Keep = math.MaxInt
		if len(held) > 0 {
			q.lexer.Keep = held[0].Start
		}
	}
}

// read appends at least one token.
func (q *Queue) read(accepts func(cfg.Sym) bool) {
	if q.from > 0 && 2*q.from >= len(q.tokens) {
		q.tokens = q.tokens[:copy(q.tokens, q.tokens[q.from:])]
		q.from, q.head, q.dropped = 0, q.head-q.from, q.dropped+q.from
	}
	first := len(q.tokens)
	q.tokens = slices.Grow(q.tokens, batchLen)
	buf := q.tokens[first : first+batchLen]
	var n int
	var err error
	if q.scanner != nil {
		n, err = q.scanner.read(buf, accepts)
	} else {
		q.lexer.Accepts = accepts
		n, err = q.lexer.Read(buf)
	}
	q.tokens = q.tokens[:first+n]
	if q.scanner == nil {
		q.mark(first)
	}
	if last := buf[n-1].Kind; last <= cfg.Error {
		q.ended = last == cfg.End
		if !q.ended {
			q.fail(err)
		}
	}
	if over := q.dropped + len(q.tokens) - q.most; q.most > 0 && over > 0 && (over > 1 || !q.ended) {
		q.tokens = q.tokens[:max(len(q.tokens)-over, first)+1]
		q.tokens[len(q.tokens)-1].Kind = cfg.Error
		q.fail(limit.Exceeded(q.most, "tokens", "raise gram.MaxTokens, or check that the scanner returns io.EOF"))
	}
}

// fail records why the last token is of the kind cfg.Error. err may be nil.
func (q *Queue) fail(err error) {
	if q.failures == nil {
		q.failures = map[int]error{}
	}
	q.failures[q.dropped+len(q.tokens)-1] = err
	q.fatal = isFatal(err)
	q.ended = q.fatal
}

func isFatal(err error) bool {
	if err == nil {
		return false
	}
	_, lexical := errors.AsType[*scan.Error](err)
	bad, _ := errors.AsType[*gram.SyntaxError](err)
	return !lexical && bad == nil
}
