// Package nesting knows which terminals open and close a construct, and where the
// indentation of a text says that one is missing or surplus.
package nesting

import (
	"slices"
	"sync"

	"github.com/gram/gram/internal/grammar/cfg"
)

// Pairs holds the brackets of a grammar. Several openers may share a closer, as in
// Lua, and a quote may be its own.
type Pairs struct {
	closers []cfg.Sym // by terminal; cfg.NoSym unless it is an opener
	roles   []Role    // by terminal
	blocks  func() cfg.Set
}

// A Role says whether a terminal opens, closes or does both.
type Role uint8

// The roles, as bits.
const (
	Opens Role = 1 << iota
	Closes
)

// NewPairs finds the pairs of g, which is as it was written: (), [] and {}, an indented
// block, the tokens that enter and leave a lexer mode, and any that the rules pair.
func NewPairs(g *cfg.Grammar) *Pairs {
	p := &Pairs{closers: slices.Repeat([]cfg.Sym{cfg.NoSym}, g.Terminals), roles: make([]Role, g.Terminals)}
	for _, b := range g.Brackets() {
		p.add(b.Open, b.Close)
	}
	if layout := g.Lexicon.Indent; layout != nil {
		p.add(layout.Indent, layout.Dedent)
	}
	p.addModes(g.Lexicon)
	for _, closer := range closersOf(g) {
		for _, opener := range openersOf(g.TopDown(), closer) {
			p.add(opener, closer)
		}
	}
	p.blocks = sync.OnceValue(func() cfg.Set { return p.findBlocks(g.TopDown()) })
	return p
}

func (p *Pairs) add(opener, closer cfg.Sym) {
	if p.roles[opener] == 0 && p.roles[closer]&Opens == 0 {
		p.closers[opener] = closer
		p.roles[opener] |= Opens
		p.roles[closer] |= Closes
	}
}

// addModes pairs each token that pushes a mode with the one terminal that pops it.
func (p *Pairs) addModes(l *cfg.Lexicon) {
	poppers := map[string]cfg.Sym{}
	for _, pattern := range l.Patterns {
		if !pattern.Pop {
			continue
		}
		modes := pattern.Modes
		if len(modes) == 0 {
			modes = []string{cfg.DefaultMode}
		}
		for _, mode := range modes {
			other, known := poppers[mode]
			if poppers[mode] = pattern.Sym; pattern.Push != "" || known && other != pattern.Sym {
				poppers[mode] = cfg.NoSym
			}
		}
	}
	for _, pattern := range l.Patterns {
		if closer, ok := poppers[pattern.Push]; ok && closer != cfg.NoSym && pattern.Sym != cfg.NoSym && !pattern.Pop {
			p.add(pattern.Sym, closer)
		}
	}
}

// Roles returns the role of each terminal.
func (p *Pairs) Roles() []Role { return p.roles }

// Closer returns the partner of an opener, and cfg.NoSym for any other symbol.
func (p *Pairs) Closer(x cfg.Sym) cfg.Sym {
	if x < 0 || int(x) >= len(p.closers) {
		return cfg.NoSym
	}
	return p.closers[x]
}

// Closes reports whether the terminal t is a closer.
func (p *Pairs) Closes(t cfg.Sym) bool { return p.roles[t]&Closes != 0 }

// EndsBlock reports whether t closes a pair that holds statements.
func (p *Pairs) EndsBlock(t cfg.Sym) bool { return p.blocks().Has(t) }

// findBlocks returns the closers that a Sync token can come before or, in a grammar that
// has none, that a loop can.
func (p *Pairs) findBlocks(b *cfg.BNF) cfg.Set {
	blocks, sets := b.NewSet(), b.Sets()
	for _, prod := range b.Prods {
		for i, x := range prod.Body[min(1, len(prod.Body)):] {
			if inner := prod.Body[i]; b.IsTerminal(x) && p.Closes(x) && !b.IsTerminal(inner) {
				loop := b.Symbols[inner].Operator
				if p.holdsSync(b, inner) || b.Sync.Empty() && (loop == nil || loop.Op == cfg.Many || loop.Op == cfg.Some) && sets.First[inner].Within(sets.Follow[x]) {
					blocks.Add(x)
				}
			}
		}
	}
	return blocks
}

// holdsSync reports whether x can hold a Sync token outside all pairs.
func (p *Pairs) holdsSync(b *cfg.BNF, x cfg.Sym) bool {
	seen := map[cfg.Sym]bool{x: true}
	for queue := []cfg.Sym{x}; len(queue) > 0; queue = queue[1:] {
		for _, id := range b.ByRule[queue[0]] {
			awaited := cfg.NoSym
			for _, y := range b.Prods[id].Body {
				switch {
				case y == awaited:
					awaited = cfg.NoSym
				case awaited != cfg.NoSym:
				case b.Sync.Has(y):
					return true
				case b.IsTerminal(y):
					awaited = p.Closer(y)
				case !seen[y]:
					seen[y], queue = true, append(queue, y)
				}
			}
		}
	}
	return false
}
