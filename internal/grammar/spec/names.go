package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A NameField declares that a field, written "field" or "owner.field", defines
// names of some Kind, or else uses names.
type NameField struct {
	Name
	Defines bool
	Kind    string
}

// NameKinds lists what a name can be defined as.
var NameKinds = []string{
	"variable", "constant", "parameter", "property",
	"function", "method", "type", "class", "struct", "interface", "enum", "namespace",
}

// resolveNames checks the declarations that say where names are defined and used.
func (c *compiler) resolveNames() {
	if len(c.problems) > 0 {
		return // the alternatives may be incomplete
	}
	for _, f := range c.spec.NameFields {
		field := cfg.NameField{Field: f.Text, Kind: f.Kind}
		if dot := strings.LastIndex(f.Text, "."); dot > 0 {
			field.Owner, field.Field = f.Text[:dot], f.Text[dot+1:]
		}
		switch {
		case f.Defines && !slices.Contains(NameKinds, f.Kind):
			c.fail(f.Origin, fmt.Sprintf("%q is not a kind of name; use %s", f.Kind, text.List(NameKinds, "or")))
		case c.marks(field):
			c.fail(f.Origin, fmt.Sprintf("field %s is already said to define or use names; remove one", f.Text))
		default:
			c.checkField(field, f.Origin)
		}
		c.NameFields = append(c.NameFields, field)
	}
	for _, scope := range c.spec.Scopes {
		c.owned(scope.Text, scope.Origin)
		c.Scopes = append(c.Scopes, scope.Text)
	}
	if c.spec.Base != nil {
		c.inheritNames(c.spec.Base)
	}
}

// inheritNames adds the marks of base that are not made anew. They are not checked,
// since one whose rule was replaced does no harm.
func (c *compiler) inheritNames(base *cfg.Grammar) {
	for _, f := range base.NameFields {
		if !c.marks(f) {
			c.NameFields = append(c.NameFields, f)
		}
	}
	c.Scopes = slices.Concat(base.Scopes, c.Scopes)
}

// marks reports whether the field of f is already marked.
func (c *compiler) marks(f cfg.NameField) bool {
	return slices.ContainsFunc(c.NameFields, func(g cfg.NameField) bool { return g.Owner == f.Owner && g.Field == f.Field })
}

// owned returns the alternatives that make the nodes of a rule or label, or
// reports that there are none.
func (c *compiler) owned(owner string, at cfg.Origin) (alts []*cfg.Alt) {
	known := false
	for _, a := range c.Alts {
		rule := c.Symbols[a.Rule]
		if owner == "" || rule.Name != owner && a.Label != owner {
			continue
		}
		known = true
		collapses := rule.Collapse && len(a.Body) == 1 && isSingle(a.Body[0])
		if a.Label != "" || !rule.Inline && !collapses {
			alts = append(alts, a)
		}
	}
	switch {
	case !known:
		c.fail(at, fmt.Sprintf("there is no rule or label %q; check its spelling", owner))
	case len(alts) == 0:
		c.fail(at, fmt.Sprintf("rule %s has no nodes, since it is inlined or collapsed; label its alternatives", owner))
	}
	return alts
}

// isSingle reports whether e is one symbol, perhaps in a field.
func isSingle(e cfg.Expr) bool {
	return e.Op == cfg.Ref || e.Op == cfg.Field && len(e.Items) == 1 && isSingle(e.Items[0])
}

// checkField reports a field that no node of its owner can have.
func (c *compiler) checkField(f cfg.NameField, at cfg.Origin) {
	pending, where := slices.Clone(c.Alts), "the grammar"
	if f.Owner != "" {
		pending, where = c.owned(f.Owner, at), f.Owner
	}
	seen := map[cfg.Sym]bool{}
	for i := 0; i < len(pending); i++ {
		for e := range cfg.Walk(pending[i].Body) {
			if e.Op == cfg.Field && e.Name == f.Field {
				return
			}
			if e.Op == cfg.Ref && c.Symbols[e.Sym].Inline && !seen[e.Sym] {
				seen[e.Sym] = true
				pending = append(pending, slices.DeleteFunc(slices.Clone(c.Alts), func(a *cfg.Alt) bool { return a.Rule != e.Sym })...)
			}
		}
	}
	if len(pending) > 0 {
		c.fail(at, fmt.Sprintf("%s has no field %q; put the name in a field of that name", where, f.Field))
	}
}
