package eval

import (
	"reflect"
	"regexp/syntax"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// keepsSign reports whether a sign always shows in a value, by the rules of
// [binder.attachSigns]. One with no place of its own is lost unless a number follows.
// l takes values by field, and rest takes the others. l and actions may be nil.
func (s *schema) keepsSign(e *cfg.Expr, at place, l *layout, rest []*slot, actions []*handler) bool {
	own := l.slotOf(fieldID(at.field))
	operand, _ := s.contentsOf([]*cfg.Alt{{Body: s.operands[e]}}, restoreNone)
	for _, c := range operand {
		f, takers := c.field, rest
		if f == cfg.NoField || at.sealed {
			f = at.field
		}
		if taker := l.slotOf(fieldID(f)); taker != nil {
			takers = []*slot{taker}
		}
		if own != nil && !at.sealed && (f != at.field || !own.numeric && !own.takesOneText()) {
			continue
		}
		asNumber := !slices.ContainsFunc(takers, func(t *slot) bool { return !t.numeric })
		for _, k := range c.kinds {
			if len(takers) == 0 || s.mute[k] && f == cfg.NoField && c.roles[k] != choice || !s.negatable(k, asNumber, actions) {
				return false
			}
		}
	}
	return true
}

// negatable reports whether a minus changes each value that a kind of node passes on.
// asNumber is set if text is converted to a number.
func (s *schema) negatable(k cfg.Kind, asNumber bool, actions []*handler) bool {
	kinds := []cfg.Kind{k}
	for n := 0; n < len(kinds); n++ {
		switch k := kinds[n]; {
		case actions != nil && actions[k] != nil:
			if t := actions[k].out; t == nil || t.Kind() != reflect.Interface && !isNumeric(t) {
				return false
			}
		case !s.isToken(k):
			fields, _ := s.contentsOf(s.making[k], restoreNone)
			for _, c := range fields {
				for _, inner := range c.kinds {
					if (!s.mute[inner] || s.sole[child{k, cfg.Sym(inner)}]) && !slices.Contains(kinds, inner) {
						kinds = append(kinds, inner)
					}
				}
			}
		case !asNumber && !s.isNumeral(cfg.Sym(k)):
			return false
		}
	}
	return true
}

// isNumeral reports whether the text of a terminal is known to start as a number does.
func (s *schema) isNumeral(t cfg.Sym) bool {
	known := false
	for _, p := range s.Lexicon.Patterns {
		if p.Sym != t {
			continue
		}
		known = p.IsLiteral() && startsNumber(p.Text) || !p.IsLiteral() && matchesNumerals(p.Syntax)
		if !known {
			break
		}
	}
	return known
}

// matchesNumerals reports whether all that re matches starts as a number does.
func matchesNumerals(re *syntax.Regexp) bool {
	prog, err := syntax.Compile(re.Simplify())
	if err != nil {
		return false
	}
	reached := []uint32{uint32(prog.Start)}
	for n := 0; n < len(reached); n++ {
		var next []uint32
		switch in := &prog.Inst[reached[n]]; in.Op {
		case syntax.InstAlt, syntax.InstAltMatch:
			next = []uint32{in.Out, in.Arg}
		case syntax.InstCapture, syntax.InstEmptyWidth, syntax.InstNop:
			next = []uint32{in.Out}
		default:
			if slices.ContainsFunc(in.Rune, func(r rune) bool { return !startsNumber(string(r)) }) {
				return false
			}
		}
		reached = append(reached, slices.DeleteFunc(next, func(pc uint32) bool { return slices.Contains(reached, pc) })...)
	}
	return true
}
