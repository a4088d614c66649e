package gram

import (
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// Extend returns a builder that starts with all that g declares, for a dialect
// of its language. g does not change. [Builder.Rule] adds alternatives to one of
// its rules, [Builder.Replace] starts one afresh, and [Builder.Above],
// [Builder.Below] and [Builder.Beside] put a precedence level among its levels.
//
// If g is the result of a transform, the builder starts from the grammar as it
// was written.
func (g *Grammar) Extend() *Builder {
	b := New()
	if g == nil || opaque.Open(g.grammarBox) == nil {
		return b.fail(caller(), cfg.ErrNoGrammar.Error())
	}
	b.spec.Base = g.rep().Written()
	return b
}

// Replace is like [Builder.Rule] for a rule that is declared already, but drops
// the alternatives that it has so far. All else that was said of the rule holds.
func (b *Builder) Replace(rule string) *Builder {
	b.spec.Rules = append(b.spec.Rules, spec.Rule{Name: spec.Name{Text: rule, Origin: caller()}, Replaces: true})
	return b
}

// Above moves the last precedence level to just above the earlier level that has
// the given name: Left("<<").Above("+") binds tighter than "+", and looser than
// all that did so before.
func (b *Builder) Above(name string) *Builder { return b.place(spec.Above, name, caller()) }

// Below moves the last precedence level to just below the earlier level that has
// the given name.
func (b *Builder) Below(name string) *Builder { return b.place(spec.Below, name, caller()) }

// Beside merges the last precedence level into the earlier level that has the
// given name, as in Left("%").Beside("*"). The two must group alike.
func (b *Builder) Beside(name string) *Builder { return b.place(spec.Beside, name, caller()) }

func (b *Builder) place(relation spec.Relation, name string, at cfg.Origin) *Builder {
	last := len(b.spec.Levels) - 1
	if last < 0 {
		return b.fail(at, relation.String()+" applies to a precedence level; put it after Left, Right, NonAssoc or Precedence")
	}
	if old, ok := b.spec.Placements[last]; ok {
		return b.fail(at, "this level is already placed by "+old.Relation.String()+"; remove one")
	}
	if b.spec.Placements == nil {
		b.spec.Placements = map[int]spec.Placement{}
	}
	b.spec.Placements[last] = spec.Placement{Relation: relation, Anchor: spec.Name{Text: name, Origin: at}}
	return b
}
