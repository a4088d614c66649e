package forest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// An Ambiguity is a stretch that a rule matches in two ways.
type Ambiguity struct {
	Rule       cfg.Sym // of the grammar as it was written
	Start, End Place
	Readings   [2]Reading
}

// A Reading is a production, and where each of its symbols ends.
type Reading struct {
	Prod cfg.ProdID
	Ends []Place
}

// Ambiguity describes a choice below root, for which [Forest.AppendTree] has failed.
// Of the stretches that end first, it takes the shortest. The result does not depend
// on the order in which the forest was built, so every parser reports the same.
func (f *Forest) Ambiguity(root Ref) Ambiguity {
	// A suspect is a chain, the match that it is or is a part of, and its written rule.
	type suspect struct {
		Ref
		match Ref
		rule  cfg.Sym
	}
	var found suspect
	rank := func(a, b suspect) int {
		return cmp.Or(cmp.Compare(a.match.End, b.match.End), cmp.Compare(f.start(b.match), f.start(a.match)),
			cmp.Compare(f.dot(b.match.ID).Rule, f.dot(a.match.ID).Rule), cmp.Compare(b.rule, a.rule))
	}
	// A part can belong to several matches, and a match of nothing to several places,
	// so a chain is searched again if it is reached in a way that ranks better.
	seen := map[ID]suspect{}
	for work := []suspect{{Ref: root}}; len(work) > 0; {
		s := work[len(work)-1]
		work = work[:len(work)-1]
		if s.ID <= None || found.ID != None && f.start(s.Ref) > found.match.End {
			continue
		}
		first := f.open(s.ID)
		if !f.isPart(s.ID) {
			s.match = s.Ref
			if d := f.dot(s.ID); f.Symbols[d.Rule].Class != cfg.Helper { // a loop is shared by the rules that write it
				s.rule = f.Prods[d.Prod].Alt.Written().Rule
			}
		}
		if before, ok := seen[s.ID]; ok && rank(s, before) >= 0 {
			continue
		}
		seen[s.ID] = s
		if first.Other != None && (found.ID == None || rank(s, found) < 0) {
			found = s
		}
		for id := s.ID; id != None; id = f.Nodes.At(id).Other {
			left, right := f.children(Ref{id, s.End})
			work = append(work, suspect{right, s.match, s.rule}, suspect{left, s.match, s.rule})
		}
	}
	return Ambiguity{found.rule, f.start(found.match), found.match.End, [2]Reading(f.readings(found.match, map[ID][]Reading{}))}
}

// readings returns the first two readings of a chain: by production, and then with
// the longer symbols first.
func (f *Forest) readings(r Ref, known map[ID][]Reading) []Reading {
	if all, ok := known[r.ID]; ok {
		return all
	}
	ofChild := func(child Ref) []Reading {
		switch {
		case child.ID == None:
			return []Reading{{}}
		case f.isPart(child.ID):
			return f.readings(child, known)
		}
		return []Reading{{Ends: []Place{child.End}}}
	}
	var all []Reading
	f.open(r.ID)
	for id := r.ID; id != None; id = f.Nodes.At(id).Other {
		left, right := f.children(Ref{id, r.End})
		for _, before := range ofChild(left) {
			for _, after := range ofChild(right) {
				all = append(all, Reading{f.dot(id).Prod, slices.Concat(before.Ends, after.Ends)})
			}
		}
	}
	slices.SortFunc(all, func(a, b Reading) int { return cmp.Or(cmp.Compare(a.Prod, b.Prod), slices.Compare(b.Ends, a.Ends)) })
	known[r.ID] = all[:min(len(all), 2)]
	return known[r.ID]
}

// Spell shows which tokens each symbol of a reading matches, as in
// `Expr[1 + 2] "+" Expr[3]`. word returns the text of the token at a place.
func (g *Grammar) Spell(r Reading, start Place, word func(Place) string) string {
	var parts []string
	for i, x := range g.Prods[r.Prod].Body {
		part := g.Symbols[x].String()
		if g.Symbols[x].Class != cfg.Literal {
			part += "[" + spell(start, r.Ends[i], word) + "]"
		}
		parts, start = append(parts, part), r.Ends[i]
	}
	return cmp.Or(strings.Join(parts, " "), "ε")
}

// spell returns the text of some tokens, or of the first and last few.
func spell(start, end Place, word func(Place) string) string {
	const few, widest = 4, 24
	if end-start > 2*few+1 {
		return spell(start, start+few, word) + " … " + spell(end-few, end, word)
	}
	var words []string
	for at := start; at < end; at++ {
		w := word(at)
		if len(w) > widest {
			w = w[:text.RuneStart(w, widest)] + "…"
		}
		words = append(words, text.Escape(w))
	}
	return strings.Join(words, " ")
}
