package gram

import (
	"strconv"
	"strings"

	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Grammar is a context-free grammar with its tokens. It is immutable and safe
// for concurrent use. Make one with a [Builder], or read one with package
// notation.
type Grammar struct{ grammarBox }

type grammarBox = opaque.Box[*cfg.Grammar]

// rep returns the representation. It panics if g was never built.
func (g *Grammar) rep() *cfg.Grammar {
	if g == nil || opaque.Open(g.grammarBox) == nil {
		panic("gram: " + cfg.ErrNoGrammar.Error())
	}
	return opaque.Open(g.grammarBox)
}

// Lookup returns the terminal or rule with the given name. The end of input is
// named "$end".
func (g *Grammar) Lookup(name string) (Symbol, bool) {
	s, ok := g.rep().Lookup(name)
	if !ok {
		return Symbol{}, false
	}
	return Symbol{opaque.New(g.rep().Symbols[s])}, true
}

// Terminals returns the terminals that the grammar declares or uses, without
// the end of input and [Error].
func (g *Grammar) Terminals() []Symbol {
	r := g.rep()
	terminals := make([]Symbol, 0, r.Terminals)
	for _, s := range r.Symbols[cfg.Error+1 : r.Terminals] {
		terminals = append(terminals, Symbol{opaque.New(s)})
	}
	return terminals
}

// Rules returns the rules, in the order of their first alternatives.
func (g *Grammar) Rules() []Symbol { return symbols(g.rep().Symbols, g.rep().Rules()) }

// Starts returns the rules that a parse can start from, the default first.
func (g *Grammar) Starts() []Symbol { return symbols(g.rep().Symbols, g.rep().Starts) }

// Productions returns the alternatives of all the rules, in order.
func (g *Grammar) Productions() []Production {
	b := g.rep().TopDown()
	prods := make([]Production, 0, len(b.Alts))
	for i, p := range b.Prods {
		if b.Symbols[p.Rule].Class != cfg.Helper {
			prods = append(prods, Production{opaque.New(cfg.ProdRef{BNF: b, ID: cfg.ProdID(i)})})
		}
	}
	return prods
}

// String returns the rules, one to a line, as a textbook prints them. Package
// notation writes a form that can be read back.
func (g *Grammar) String() string {
	r := g.rep()
	bodies := make([][]string, len(r.Symbols))
	for _, a := range r.Alts {
		bodies[a.Rule] = append(bodies[a.Rule], r.Format(a.Body...))
	}
	var b strings.Builder
	for _, rule := range r.Rules() {
		b.WriteString(r.Symbols[rule].Name + " → " + strings.Join(bodies[rule], " | ") + "\n")
	}
	return b.String()
}

// mustLookup is Lookup for methods that have no way to report a bad name.
func (g *Grammar) mustLookup(name string) cfg.Sym {
	s, ok := g.rep().Lookup(name)
	if !ok {
		msg := "gram: the grammar has no symbol named " + strconv.Quote(name)
		if near, ok := cfg.Nearest(name, g.rep().Symbols); ok {
			msg += "; did you mean " + strconv.Quote(near) + "?"
		}
		panic(msg)
	}
	return s
}

// A Symbol is a terminal or a rule. Symbols are comparable, and a symbol stays
// the same value through transforms. The zero Symbol is none.
type Symbol struct{ symbolBox }

type symbolBox = opaque.Box[*cfg.Symbol]

func symbols(table []*cfg.Symbol, ids []cfg.Sym) []Symbol {
	return opaque.WrapAll[Symbol](table, ids)
}

// Name returns the symbol's name, which for a literal is its text.
func (s Symbol) Name() string {
	if r := opaque.Open(s.symbolBox); r != nil {
		return r.Name
	}
	return ""
}

// IsTerminal reports whether s is a terminal.
func (s Symbol) IsTerminal() bool {
	r := opaque.Open(s.symbolBox)
	return r != nil && r.IsTerminal()
}

// String returns the name, quoted if s is a literal.
func (s Symbol) String() string {
	if r := opaque.Open(s.symbolBox); r != nil {
		return r.String()
	}
	return ""
}

// A Production is one alternative of a rule. In a parser's table it may also be
// one way through an alternative's operators, or belong to an operator itself,
// which then stands as a rule that is named as the operator is written.
//
// The zero Production is none, and its methods return zero values.
type Production struct{ productionBox }

type productionBox = opaque.Box[cfg.ProdRef]

func (p Production) rep() (*cfg.BNF, *cfg.Prod) {
	if r := opaque.Open(p.productionBox); r.BNF != nil {
		return r.BNF, r.BNF.Prods[r.ID]
	}
	return nil, nil
}

// Rule returns the rule that p belongs to.
func (p Production) Rule() Symbol {
	if b, prod := p.rep(); b != nil {
		return Symbol{opaque.New(b.Symbols[prod.Rule])}
	}
	return Symbol{}
}

// Body returns the symbols that p derives.
func (p Production) Body() []Symbol {
	if b, prod := p.rep(); b != nil {
		return symbols(b.Symbols, prod.Body)
	}
	return nil
}

// Label returns the label given by [Builder.As], if any.
func (p Production) Label() string {
	if b, prod := p.rep(); b != nil {
		return prod.Alt.Written().Label
	}
	return ""
}

// Pos returns the file and line where the alternative was written.
func (p Production) Pos() Position {
	if b, prod := p.rep(); b != nil {
		return Position(prod.Alt.Written().Origin.Position())
	}
	return Position{}
}

// String returns the production in the form `Expr → Expr "+" Term`.
func (p Production) String() string {
	if b, prod := p.rep(); b != nil {
		return b.FormatProd(prod)
	}
	return ""
}
