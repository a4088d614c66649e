package transform

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// An assembly turns the rules of a rewriter back into a grammar.
type assembly struct {
	*rewriter
	out    cfg.Decls
	kept   map[*cfg.Alt]bool // alternatives that stay as they were written
	ids    map[cfg.Sym]cfg.Sym
	taken  map[string]bool
	counts map[string]int // how many names have been tried, by stem
}

// result returns the rewritten grammar, which is w.g if nothing has changed.
func (w *rewriter) result() *cfg.Grammar {
	w.trim()
	for _, start := range w.g.Starts {
		if s := w.g.Symbols[start]; len(w.rules[start]) == 0 {
			fail(s.Origin.Problemf(
				"start rule %s matches no input once precedence and Greedy are applied; change the levels, or remove Greedy", s))
		}
	}
	a := assembly{w, w.g.Decls, w.intact(), map[cfg.Sym]cfg.Sym{}, map[string]bool{}, map[string]int{}}
	a.out.Source, a.out.Symbols, a.out.Alts = w.g.Written(), slices.Clip(w.g.Symbols), nil
	rules := a.order()
	a.declare(rules)
	for _, x := range rules {
		a.emit(x)
	}
	stale := func(alt *cfg.Alt) bool { return !a.kept[alt] }
	if len(a.out.Alts) == len(w.g.Alts) && !slices.ContainsFunc(a.out.Alts, stale) {
		return w.g
	}
	return cfg.New(a.out)
}

// isKept reports whether p, of rule x, is written as the alternative it is from.
func (a *assembly) isKept(x cfg.Sym, p production) bool { return p.from.Rule == x && a.kept[p.from] }

// order lists the rules of the result: the old ones as they stood, each before
// those named after it. Helpers that only kept alternatives use are left out.
func (a *assembly) order() []cfg.Sym {
	old := a.g.Rules()
	needed := setOf(reach(old, func(x cfg.Sym) (uses []cfg.Sym) {
		for _, p := range a.rules[x] {
			if !a.isKept(x, p) {
				uses = append(uses, p.items.body()...)
			}
		}
		return uses
	}))
	children := make([][]cfg.Sym, len(a.rules))
	for x := cfg.Sym(len(a.g.Symbols)); x < a.end(); x++ {
		children[a.kin[x].parent] = append(children[a.kin[x].parent], x)
	}
	var order []cfg.Sym
	var visit func(cfg.Sym)
	visit = func(x cfg.Sym) {
		if needed[x] && len(a.rules[x]) > 0 {
			order = append(order, x)
		}
		for _, child := range children[x] {
			visit(child)
		}
	}
	for _, x := range old {
		visit(x)
	}
	for t := range cfg.Sym(a.g.Terminals) {
		visit(t)
	}
	return order
}

// declare makes symbols for those of rules that are new.
func (a *assembly) declare(rules []cfg.Sym) {
	for x, s := range a.g.Symbols {
		if s.Class != cfg.Derived || len(a.rules[x]) > 0 {
			a.taken[s.Name] = true
		}
	}
	for _, x := range rules {
		if !a.isNew(x) {
			continue
		}
		parent, whole := a.namesake(x)
		s := &cfg.Symbol{
			ID: cfg.Sym(len(a.out.Symbols)), Class: cfg.Derived, Name: a.name(parent.Name, a.kin[x].role),
			Message: parent.Message, Origin: a.rules[x][0].from.Origin,
		}
		if whole {
			s.Display = parent.Display
		}
		a.ids[x], a.taken[s.Name], a.out.Symbols = s.ID, true, append(a.out.Symbols, s)
	}
}

// namesake returns the symbol that x is named after, and whether x stands for
// whole phrases of it.
func (a *assembly) namesake(x cfg.Sym) (s *cfg.Symbol, whole bool) {
	for whole = true; ; {
		whole = whole && a.kin[x].role != part
		x = a.kin[x].parent
		if id, ok := a.ids[x]; ok {
			return a.out.Symbols[id], whole
		}
		if !a.isNew(x) {
			return a.g.Symbols[x], whole
		}
	}
}

// isWhole reports whether x is an old rule or stands for whole phrases of one,
// so that its alternatives compete for a stretch of input as that rule's did.
func (a *assembly) isWhole(x cfg.Sym) bool {
	for a.isNew(x) && a.kin[x].role != part {
		x = a.kin[x].parent
	}
	return !a.isNew(x)
}

// name returns a name that is not taken.
func (a *assembly) name(parent string, r role) string {
	stem, _, _ := strings.Cut(parent, "'")
	switch stem = cmp.Or(stem, "R"); {
	case r == part:
		stem += "'"
	case r == matched:
		stem = "Matched" + stem
	case r == open:
		stem = "Open" + stem
	case r == wrapper && text.IsWord(parent):
		stem = "T_" + parent
	case r == wrapper:
		stem, r = "T", variant
	}
	for {
		a.counts[stem]++
		name := stem
		switch n := a.counts[stem]; {
		case r == part && n <= 3:
			name += strings.Repeat("'", n-1)
		case r != variant && n == 1:
		case strings.ContainsAny(stem[len(stem)-1:], "0123456789"):
			name += "_" + strconv.Itoa(n)
		default:
			name += strconv.Itoa(n)
		}
		if !a.taken[name] {
			return name
		}
	}
}

func (a *assembly) id(x cfg.Sym) cfg.Sym {
	if a.isNew(x) {
		return a.ids[x]
	}
	return x
}

// emit adds the alternatives of x.
func (a *assembly) emit(x cfg.Sym) {
	written := map[*cfg.Alt]bool{}
	for _, p := range a.rules[x] {
		if !a.isKept(x, p) {
			a.out.Alts = append(a.out.Alts, a.alt(x, p))
		} else if !written[p.from] {
			written[p.from], a.out.Alts = true, append(a.out.Alts, p.from)
		}
	}
}

func (a *assembly) alt(x cfg.Sym, p production) *cfg.Alt {
	alt := &cfg.Alt{Rule: a.id(x), Prec: p.prec, Kind: cfg.NoKind, Origin: p.from.Origin, From: p.from.Written(), Script: cfg.Script{nil}}
	alt.Prefer = p.from.Prefer && a.isWhole(x)
	if p.prec != 0 {
		alt.PrecName = a.g.Level(p.prec).Names[0]
	}
	for _, it := range p.items {
		if slot := &alt.Script[len(alt.Body)]; it.isOp() {
			*slot = append(*slot, a.op(it))
		} else {
			alt.Body, alt.Script = append(alt.Body, cfg.Expr{Sym: a.id(it.sym())}), append(alt.Script, nil)
		}
	}
	return alt
}
