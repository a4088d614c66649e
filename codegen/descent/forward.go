package descent

import "github.com/gram/gram/codegen/descent/v2"

// A Token is a [descent.Token].
type Token descent.Token

// Outer is [descent.Outer].
const Outer = Token(descent.Outer)

// A Parser is a [descent.Parser]. It is no alias, since a type that moves to
// another package counts as a change of API.
type Parser descent.Parser

func (p *Parser) v2() *descent.Parser { return (*descent.Parser)(p) }

func rule(f func(*Parser)) func(*descent.Parser) { return func(p *descent.Parser) { f((*Parser)(p)) } }

// tokens is inlined, so that a short list stays on the stack.
func tokens(list []Token) []descent.Token {
	all := make([]descent.Token, 0, 16)
	for _, t := range list {
		all = append(all, descent.Token(t))
	}
	return all
}

// Enter is [descent.Parser.Enter].
func (p *Parser) Enter() *Parser { return (*Parser)(p.v2().Enter()) }

// Leave is [descent.Parser.Leave].
func (p *Parser) Leave() { p.v2().Leave() }

// Jump is [descent.Parser.Jump].
func (p *Parser) Jump(to func(*Parser)) { p.v2().Jump(rule(to)) }

// Peek is [descent.Parser.Peek].
func (p *Parser) Peek(choices ...Token) Token { return Token(p.v2().Peek(tokens(choices)...)) }

// At is [descent.Parser.At].
func (p *Parser) At(choices ...Token) bool { return p.v2().At(tokens(choices)...) }

// Match is [descent.Parser.Match].
func (p *Parser) Match(choices ...Token) { p.v2().Match(tokens(choices)...) }

// Fail is [descent.Parser.Fail].
func (p *Parser) Fail() { p.v2().Fail() }

// Do is [descent.Parser.Do].
func (p *Parser) Do(op int) { p.v2().Do(op) }

// Hold is [descent.Parser.Hold].
func (p *Parser) Hold() { p.v2().Hold() }

// Forbid is [descent.Parser.Forbid].
func (p *Parser) Forbid(terminals ...Token) { p.v2().Forbid(tokens(terminals)...) }

// Hint is [descent.Parser.Hint].
func (p *Parser) Hint(message string) { p.v2().Hint(message) }

// Before is [descent.Parser.Before].
func (p *Parser) Before(terminals ...Token) *Parser {
	return (*Parser)(p.v2().Before(tokens(terminals)...))
}
