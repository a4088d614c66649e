package transform

import (
	"cmp"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// intact finds the alternatives that still are all that they were lowered to, and
// so can stay as they were written.
func (w *rewriter) intact() map[*cfg.Alt]bool {
	spoiled := w.changedHelpers()
	intact := map[*cfg.Alt]bool{}
	for x := range w.g.Symbols {
		now := byAlt(w.rules[x])
		for alt, prods := range byAlt(w.lowered[x]) {
			intact[alt] = slices.EqualFunc(prods, now[alt], production.equal) && (w.flatten == nil || !w.flatten(alt)) &&
				!slices.ContainsFunc(w.helpersIn(prods), func(h cfg.Sym) bool { return spoiled[h] })
		}
	}
	if w.forLR {
		w.unshare(intact)
	}
	return intact
}

func byAlt(prods []production) map[*cfg.Alt][]production {
	groups := map[*cfg.Alt][]production{}
	for _, p := range prods {
		groups[p.from] = append(groups[p.from], p)
	}
	return groups
}

// helpersIn returns the helpers of the lowering that stand in prods.
func (w *rewriter) helpersIn(prods []production) (helpers []cfg.Sym) {
	for _, p := range prods {
		for _, it := range p.items {
			if w.isNew(it.sym()) && int(it) < len(w.lowered) {
				helpers = append(helpers, it.sym())
			}
		}
	}
	return helpers
}

// changedHelpers returns the helpers that have changed, or lead to one that has.
func (w *rewriter) changedHelpers() ruleSet {
	users := map[cfg.Sym][]cfg.Sym{}
	var changed []cfg.Sym
	for _, h := range w.helpers {
		if !slices.EqualFunc(w.lowered[h.ID], w.rules[h.ID], production.equal) {
			changed = append(changed, h.ID)
		}
		for _, inner := range w.helpersIn(w.lowered[h.ID]) {
			users[inner] = append(users[inner], h.ID)
		}
	}
	return setOf(reach(changed, func(h cfg.Sym) []cfg.Sym { return users[h] }))
}

// unshare gives up the intact alternatives that share a helper with a rewritten
// one. Lowering them again would make a second helper for the same loop, and an LR
// parser could not choose between the two.
func (w *rewriter) unshare(intact map[*cfg.Alt]bool) {
	linked := map[cfg.Sym][]cfg.Sym{} // helpers that stay or go together
	first := map[*cfg.Alt]cfg.Sym{}   // of each intact alternative that has any
	var exposed []cfg.Sym
	for x := range w.end() {
		for i, p := range w.rules[x] {
			for _, h := range w.helpersIn(w.rules[x][i : i+1]) {
				other := x
				if p.from.Rule == x && intact[p.from] {
					first[p.from] = cmp.Or(first[p.from], h)
					other = first[p.from]
				} else if !w.isNew(x) || int(x) >= len(w.lowered) {
					exposed = append(exposed, h)
					continue
				}
				linked[h], linked[other] = append(linked[h], other), append(linked[other], h)
			}
		}
	}
	gone := setOf(reach(exposed, func(h cfg.Sym) []cfg.Sym { return linked[h] }))
	for alt, h := range first {
		intact[alt] = !gone[h]
	}
}
