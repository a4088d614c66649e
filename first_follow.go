package gram

import (
	"iter"
	"slices"
	"strings"

	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
)

// Nullable reports whether the sequence of symbols can derive the empty string.
// It panics on an unknown name.
func (g *Grammar) Nullable(names ...string) bool {
	_, nullable := g.first(names)
	return nullable
}

// First returns the terminals that the sequence of symbols can start with. It
// never holds ε: see [Grammar.Nullable]. It panics on an unknown name.
func (g *Grammar) First(names ...string) Set {
	set, _ := g.first(names)
	return set
}

func (g *Grammar) first(names []string) (Set, bool) {
	sequence := make([]cfg.Sym, len(names))
	for i, name := range names {
		sequence[i] = g.mustLookup(name)
	}
	r := g.rep()
	set := r.NewSet()
	nullable := r.TopDown().Sets().AddFirst(set, sequence)
	return Set{opaque.New(r.SetRef(set))}, nullable
}

// Follow returns the terminals that can come right after the rule in what a
// start rule derives, "$end" among them. It panics on an unknown name.
func (g *Grammar) Follow(rule string) Set {
	r := g.rep()
	return Set{opaque.New(r.SetRef(r.TopDown().Sets().Follow[g.mustLookup(rule)]))}
}

// Predict returns the lookaheads on which an LL(1) parser chooses p: FIRST of
// its body and, if that is nullable, FOLLOW of its rule.
func (p Production) Predict() Set {
	if b, prod := p.rep(); b != nil {
		return Set{opaque.New(b.SetRef(b.Predict(prod)))}
	}
	return Set{}
}

// A Set is an immutable set of terminals. The zero Set is empty.
type Set struct{ setBox }

type setBox = opaque.Box[cfg.SetRef]

// Has reports whether the terminal with the given name is in s.
func (s Set) Has(name string) bool {
	r := opaque.Open(s.setBox)
	for t := range r.Set.All() {
		if r.Terminals[t].Name == name {
			return true
		}
	}
	return false
}

// Len returns the number of terminals in s.
func (s Set) Len() int { return opaque.Open(s.setBox).Set.Len() }

// All yields the terminals, sorted by name.
func (s Set) All() iter.Seq[Symbol] {
	r := opaque.Open(s.setBox)
	all := symbols(r.Terminals, slices.Collect(r.Set.All()))
	slices.SortStableFunc(all, func(a, b Symbol) int { return strings.Compare(a.Name(), b.Name()) })
	return slices.Values(all)
}

// Names returns the names of the terminals, sorted.
func (s Set) Names() []string {
	names := make([]string, 0, s.Len())
	for t := range s.All() {
		names = append(names, t.Name())
	}
	return names
}

// String returns the set in the form `{$end, "(", number}`.
func (s Set) String() string {
	var names []string
	for t := range s.All() {
		names = append(names, t.String())
	}
	return "{" + strings.Join(names, ", ") + "}"
}
