// Package public converts between the types of package gram and their
// representations, for the other packages of this module.
package public

import (
	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/settings"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
)

// Settings is what gram.ParseOption values set.
type Settings = settings.Parse[func(gram.Step), func(gram.Scanner) gram.Scanner, func(*gram.SyntaxError) gram.Fix]

// Into returns the option that sends a parse to sink instead of a tree. The
// parser then returns a nil tree, and streams the input of ParseReader.
func Into(sink move.Sink) gram.ParseOption {
	return opaque.Wrap[gram.ParseOption](func(s *Settings) { s.Sink = sink })
}

// Open returns the representation of g, or an error if g was never built.
func Open(g *gram.Grammar) (*cfg.Grammar, error) {
	if g == nil || opaque.Get(g) == nil {
		return nil, cfg.ErrNoGrammar
	}
	return opaque.Get(g), nil
}

// Grammar returns the public form of g.
func Grammar(g *cfg.Grammar) *gram.Grammar { return new(opaque.Wrap[gram.Grammar](g)) }

// Symbol returns the public form of s.
func Symbol(s *cfg.Symbol) gram.Symbol { return opaque.Wrap[gram.Symbol](s) }

// Symbols returns the public forms of some entries of a table of symbols.
func Symbols(table []*cfg.Symbol, ids []cfg.Sym) []gram.Symbol {
	return opaque.WrapAll[gram.Symbol](table, ids)
}

// Set returns the public form of a set of g's terminals, which it keeps.
func Set(g *cfg.Grammar, s cfg.Set) gram.Set { return opaque.Wrap[gram.Set](g.SetRef(s)) }

// Production returns the public form of a production.
func Production(b *cfg.BNF, p cfg.ProdID) gram.Production {
	return opaque.Wrap[gram.Production](cfg.ProdRef{BNF: b, ID: p})
}

// Token returns the public form of a token of g.
func Token(g *cfg.Grammar, t *token.Lexeme) gram.Token {
	public := gram.Token{Text: t.Text, Pos: gram.Position(t.Pos), End: t.End}
	if t.Included() {
		public.End = t.Pos.Offset + len(t.Text)
	}
	if t.Kind != cfg.Error {
		public.Kind = Symbol(g.Symbols[t.Kind])
	}
	return public
}

// Find returns the place of s in a table of symbols, or false if s is zero or
// belongs to another grammar.
func Find(table []*cfg.Symbol, s gram.Symbol) (cfg.Sym, bool) {
	r := opaque.Get(s)
	if r == nil || int(r.ID) >= len(table) || table[r.ID] != r {
		return cfg.NoSym, false
	}
	return r.ID, true
}
