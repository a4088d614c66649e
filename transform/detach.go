package transform

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

// Detach cuts a transformed grammar off from the one that it came from, so that
// its trees show its own rules, E' and all. Rewritten alternatives lose their
// labels, fields, actions and Mistake messages, and no rule is inlined or
// collapsed. Terminals stay the same values.
func Detach(g *gram.Grammar, opts ...Option) (*gram.Grammar, error) {
	return run(g, opts, func(g *cfg.Grammar, _ settings) *cfg.Grammar {
		if g.Source == nil {
			return g
		}
		d := g.Decls
		d.Source, d.Symbols, d.Alts, d.Starts = nil, slices.Clip(g.Symbols[:g.Terminals]), nil, nil
		ids := make([]cfg.Sym, len(g.Symbols))
		for t := range cfg.Sym(g.Terminals) {
			ids[t] = t
		}
		for _, x := range g.Rules() {
			s := *g.Symbols[x]
			s.ID, s.Class, s.Inline, s.Collapse = cfg.Sym(len(d.Symbols)), cfg.Rule, false, false
			ids[x], d.Symbols = s.ID, append(d.Symbols, &s)
		}
		for _, x := range g.Starts {
			d.Starts = append(d.Starts, ids[x])
		}
		for _, a := range g.Alts {
			alt := *a
			alt.Rule, alt.Body, alt.Script, alt.From = ids[a.Rule], renumber(a.Body, ids), nil, nil
			d.Alts = append(d.Alts, &alt)
		}
		d.Shapes = cfg.NewShapes(d.Symbols, d.Alts)
		if len(d.Shapes.Kinds) > cfg.MaxKinds {
			fail(limit.Exceeded(cfg.MaxKinds, "symbols and labels", "leave the grammar attached"))
		}
		return cfg.New(d)
	})
}

func renumber(body []cfg.Expr, ids []cfg.Sym) []cfg.Expr {
	body = slices.Clone(body)
	for i, e := range body {
		body[i].Sym, body[i].Items = ids[e.Sym], renumber(e.Items, ids)
	}
	return body
}
