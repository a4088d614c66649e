package forest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
)

// A Report describes a stretch that a rule matches in two ways.
type Report struct {
	Pos   text.Position
	End   int
	Rule  *cfg.Symbol // of the grammar as it was written
	Prods [2]cfg.ProdRef
	Texts [2]string
}

// A reading is a production, and where each of its symbols ends.
type reading struct {
	Prod cfg.ProdID
	Ends []Place
}

// Report describes a choice below root, which [Forest.AppendTree] has found to have one.
// The result does not depend on the order in which the forest was built, so every
// parser reports the same. after returns the token after a place, or the end of input.
func (f *Forest) Report(root Ref, in *token.Input, after func(Place) token.Token) Report {
	match, rule := f.firstAmbiguity(root)
	start := f.start(match)
	r := Report{Pos: in.Position(after(start)), Rule: f.Symbols[rule]}
	r.End = r.Pos.Offset
	if start < match.End {
		r.End = after(match.End - 1).End
	}
	word := func(at Place) string { return cmp.Or(in.Text(after(at)), f.Symbols[after(at).Kind].Name) }
	for i, one := range f.readings(match, map[ID][]reading{}) {
		r.Prods[i], r.Texts[i] = cfg.ProdRef{BNF: f.BNF, ID: one.Prod}, f.describe(one, start, word)
	}
	return r
}

// firstAmbiguity returns a match with two readings, and the written rule that it lies
// in. Of those that end first, it takes the shortest.
func (f *Forest) firstAmbiguity(root Ref) (Ref, cfg.Sym) {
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
	for work := []suspect{{Ref: root, rule: f.Prods[f.dot(root.ID).Prod].Alt.Written().Rule}}; len(work) > 0; {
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
	return found.match, found.rule
}

// readings returns the first two readings of a chain: by production, and then with
// the longer symbols first.
func (f *Forest) readings(r Ref, known map[ID][]reading) []reading {
	if all, ok := known[r.ID]; ok {
		return all
	}
	ofChild := func(child Ref) []reading {
		switch {
		case child.ID == None:
			return []reading{{}}
		case f.isPart(child.ID):
			return f.readings(child, known)
		}
		return []reading{{Ends: []Place{child.End}}}
	}
	var all []reading
	f.open(r.ID)
	for id := r.ID; id != None; id = f.Nodes.At(id).Other {
		left, right := f.children(Ref{id, r.End})
		for _, before := range ofChild(left) {
			for _, after := range ofChild(right) {
				all = append(all, reading{f.dot(id).Prod, slices.Concat(before.Ends, after.Ends)})
			}
		}
	}
	slices.SortFunc(all, func(a, b reading) int { return cmp.Or(cmp.Compare(a.Prod, b.Prod), slices.Compare(b.Ends, a.Ends)) })
	known[r.ID] = all[:min(len(all), 2)]
	return known[r.ID]
}

// describe shows which tokens each symbol of a reading matches, as in
// `Expr[1 + 2] "+" Expr[3]`. word returns the text of the token at a place.
func (g *Grammar) describe(r reading, start Place, word func(Place) string) string {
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
		words = append(words, text.Escape(text.Clip(word(at), widest)))
	}
	return strings.Join(words, " ")
}
