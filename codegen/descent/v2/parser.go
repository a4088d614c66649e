package descent

import (
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/engine"
)

// A Token is the number of a terminal in the grammar from [Language.Build].
type Token int32

// Outer stands for whatever can follow the rule under way, as an argument of
// [Parser.Before].
const Outer Token = -1

// A Parser is the state of one parse.
//
// A function that can match nothing does so on any token that it has no use for.
// So by the time that a wrong token is refused, it has been compared with exactly
// the terminals that could have come, and those are the expected set.
type Parser struct {
	language *Language
	session  *engine.Direct
	frames   []frame // one for each rule under way, over one for the whole input
	ended    bool    // the functions are being unwound by a panic

	// These start afresh after each token.
	tried, forbidden []Token
	holding          bool      // the next token has not been seen to fit
	held             []*cfg.Op // wait until it has
	hint             string    // as it was when holding began

	// These answer the lexer when it asks what can come next.
	takes   func(cfg.Sym) bool
	choices int     // the start in tried of the choice being made
	before  cfg.Set // from Before

	jump    func(*Parser) // from Jump
	jumping int           // the depth at which Leave is making jumps
}

type frame struct {
	hint   string
	before cfg.Set
}

func newParser(l *Language, session *engine.Direct) *Parser {
	p := &Parser{language: l, session: session, frames: make([]frame, 1, 16)}
	p.takes = func(t cfg.Sym) bool { return p.offered(t) || p.before.Has(t) }
	return p
}

// offered reports whether t is one of the latest choices, and is not forbidden.
func (p *Parser) offered(t cfg.Sym) bool { return slices.Contains(p.tried[p.choices:], Token(t)) }

// run parses the whole input. A panic of the caller's own passes through.
func (p *Parser) run() {
	defer func() {
		if p.ended {
			_ = recover()
		}
	}()
	l := p.language
	l.Starts[slices.Index(l.grammar.Starts, p.session.Start())](p)
	p.expect(Token(cfg.End))
}

// end returns from all the generated functions, as go/parser does.
func (p *Parser) end() {
	p.ended = true
	panic(p)
}

func (p *Parser) top() *frame { return &p.frames[len(p.frames)-1] }

// Enter starts a rule. It returns p, on which to defer Leave.
func (p *Parser) Enter() *Parser {
	p.Hold()
	if most := p.language.MaxDepth; len(p.frames) > most {
		p.session.Abort(limit.Exceeded(most, "nested rules in a generated parser", "use a parser from ll.New, which keeps its own stack"))
	}
	if !p.session.CheckDepth(len(p.frames)) {
		p.end()
	}
	p.frames, p.before = append(p.frames, frame{p.top().hint, p.before}), nil
	return p
}

// Leave ends a rule, and goes on with any that it jumps to.
func (p *Parser) Leave() {
	p.frames = p.frames[:len(p.frames)-1]
	if p.jump == nil || p.jumping == len(p.frames) {
		return
	}
	outer := p.jumping
	for p.jumping = len(p.frames); p.jump != nil; {
		rule := p.jump
		p.jump = nil
		rule(p)
	}
	p.jumping = outer
}

// Jump calls rule once the caller has returned, so that rules which end in one
// another take no stack.
func (p *Parser) Jump(rule func(*Parser)) { p.jump = rule }

// Peek returns the next token if it is one of choices, and otherwise a value
// that is no terminal.
func (p *Parser) Peek(choices ...Token) Token {
	if t := p.peek(choices).Kind; p.offered(t) {
		return Token(t)
	}
	return Token(cfg.Error)
}

// At reports whether the next token is one of choices.
func (p *Parser) At(choices ...Token) bool { return p.Peek(choices...) != Token(cfg.Error) }

func (p *Parser) peek(choices []Token) *token.Token {
	p.Hold()
	p.choices = len(p.tried)
	for _, t := range choices {
		if !slices.Contains(p.forbidden, t) {
			p.tried = append(p.tried, t)
		}
	}
	next := p.session.Peek(p.takes)
	if p.before = nil; next == nil {
		p.end()
	}
	return next
}

// Match takes the next token, which must be one of choices.
func (p *Parser) Match(choices ...Token) {
	p.session.Out.Shift(*p.expect(choices...))
	p.session.Advance()
	p.tried, p.forbidden = p.tried[:0], p.forbidden[:0]
}

// expect returns the next token, which must be one of choices, and runs the steps
// that waited for it.
func (p *Parser) expect(choices ...Token) *token.Token {
	next := p.peek(choices)
	if !p.offered(next.Kind) {
		p.Fail()
	}
	p.session.Out.Run(p.held...)
	p.held, p.holding = p.held[:0], false
	return next
}

// Fail reports the next token as a syntax error, and does not return.
func (p *Parser) Fail() {
	p.peek(nil)
	expected := p.language.grammar.NewSet()
	for _, t := range p.tried {
		expected.Add(cfg.Sym(t))
	}
	var inside *cfg.Symbol
	if p.hint != "" {
		inside = &cfg.Symbol{Message: p.hint}
	}
	p.session.Stop(expected, inside)
	p.end()
}

// Do runs the step with the given index in [Language.Ops]. If a choice has been
// made since the last token, the step waits until the next is matched, so that no
// action fires on the strength of a wrong token.
func (p *Parser) Do(op int) {
	if resolved := p.language.ops[op]; p.holding {
		p.held = append(p.held, resolved)
	} else {
		p.session.Out.Run(resolved)
	}
}

// Hold makes [Parser.Do] wait for the next token, as any choice does. It marks
// the places where an LL parser would stop to look at that token.
func (p *Parser) Hold() {
	if p.holding {
		return
	}
	p.holding, p.hint = true, p.top().hint
	if !p.session.Flush() {
		p.end()
	}
}

// Forbid keeps the next token from being one of the given terminals, whichever
// rule would take it. That is how an operator is made non-associative.
func (p *Parser) Forbid(terminals ...Token) { p.forbidden = append(p.forbidden, terminals...) }

// Hint sets the message for errors in the rule under way and in those that it
// calls. With the empty string the rule goes back to its caller's.
func (p *Parser) Hint(message string) {
	p.Hold()
	if p.top().hint = message; message == "" {
		p.top().hint = p.frames[len(p.frames)-2].hint
	}
}

// Before lists the soft keywords and contextual tokens that can follow the next
// call of a rule, or that can come if the next Peek finds none of its choices.
// It returns p.
func (p *Parser) Before(terminals ...Token) *Parser {
	p.before = p.language.grammar.NewSet()
	for _, t := range terminals {
		if t == Outer {
			p.before.Union(p.top().before)
		} else {
			p.before.Add(cfg.Sym(t))
		}
	}
	return p
}
