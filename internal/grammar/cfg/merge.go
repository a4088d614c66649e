package cfg

import (
	"slices"
	"strconv"
)

// Merged returns declarations that describe the trees of d with no use of
// [Alt.Node], and with the same symbols and kinds. The inlined rules that only make
// nodes of another rule become that rule again, so the result may be ambiguous, and
// is not for parsing.
func (d *Decls) Merged() Decls {
	m := *d
	if !slices.ContainsFunc(d.Alts, func(a *Alt) bool { return a.Node != nil }) {
		return m
	}
	owners := d.Owners()
	m.Symbols, m.Shapes, m.Alts = slices.Clone(d.Symbols), new(*d.Shapes), nil
	for rule, owner := range owners {
		if rule == owner {
			m.Symbols[rule] = new(*d.Symbols[rule])
			m.Symbols[rule].Inline = false
		}
	}
	m.Shapes.Kinds = slices.Clone(d.Shapes.Kinds)
	for k, shape := range m.Shapes.Kinds {
		m.Shapes.Kinds[k].Symbol = m.Symbols[shape.Symbol.ID]
	}
	seen := map[string]bool{}
	for _, a := range d.Alts {
		owner, isPart := owners[a.Rule]
		if isPart && a.Node == nil {
			continue // it only leads to another part
		}
		merged := *a
		merged.Body = redirected(a.Body, owners)
		if isPart {
			merged.Rule, merged.Node = owner, nil
		}
		key := d.MergedKey(a, owners)
		if !isPart || !seen[key] {
			seen[key], m.Alts = true, append(m.Alts, &merged)
		}
	}
	return m
}

// MergedKey returns a text that is the same for just the alternatives that
// [Decls.Merged] makes one.
func (d *Decls) MergedKey(a *Alt, owners map[Sym]Sym) string {
	return strconv.Itoa(int(a.Kind)) + " " + d.Format(redirected(a.Body, owners)...)
}

// Owners returns, for each inlined rule that always yields one node of some rule, that rule.
func (d *Decls) Owners() map[Sym]Sym {
	owners := map[Sym]Sym{}
	ownerOf := func(a *Alt) (Sym, bool) {
		switch {
		case a.Node != nil:
			return a.Node.ID, true
		case a.Label == "" && len(a.Body) == 1 && a.Body[0].Op == Ref:
			owner, ok := owners[a.Body[0].Sym]
			return owner, ok
		}
		return NoSym, false
	}
	for size := -1; size != len(owners); { // guess from any one alternative
		size = len(owners)
		for _, a := range d.Alts {
			if owner, ok := ownerOf(a); ok && d.Symbols[a.Rule].Inline {
				owners[a.Rule] = owner
			}
		}
	}
	for size := -1; size != len(owners); { // and drop the guesses that another contradicts
		size = len(owners)
		for _, a := range d.Alts {
			if owner, ok := ownerOf(a); !ok || owner != owners[a.Rule] {
				delete(owners, a.Rule)
			}
		}
	}
	return owners
}

func redirected(body []Expr, to map[Sym]Sym) []Expr {
	body = slices.Clone(body)
	for i := range body {
		e := &body[i]
		e.Items = redirected(e.Items, to)
		if sym, ok := to[e.Sym]; ok && e.Op == Ref {
			e.Sym = sym
		}
	}
	return body
}
