package eval

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"regexp/syntax"
	"slices"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
)

// This file has the checks that only NewDecoder makes. They are no part of a plan, since
// Decode lets these types pass, or fails on them only when the input gets there.

// mistakes lists what cannot be meant, or can never succeed, in the put for a kind of node.
func (p *planner) mistakes(k cfg.Kind, put *put) (errs []error) {
	if put.whole == nil { // a gram.Node takes anything
		return nil
	}
	if r := p.records[recordKey{put.whole.typ, p.symbolOf(k)}]; r != nil {
		errs = malformedTags(put.whole.typ, r.members)
		if put.layout != nil {
			errs = append(errs, severalStarts(r.members))
		}
	}
	if put.layout == nil {
		errs = append(errs, p.neverConverts(put, nil))
	} else {
		for _, s := range put.layout.slots {
			if err := cmp.Or(p.neverConverts(put, s), p.neverOne(k, s)); err != nil {
				errs = append(errs, memberError{fmt.Errorf("field %s: %w", s.name, err)})
			}
		}
	}
	return slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}

func malformedTags(t reflect.Type, members []member) (errs []error) {
	for _, m := range members {
		if tag := t.FieldByIndex(m.index).Tag; isMalformed(tag) {
			errs = append(errs, memberError{fmt.Errorf(`field %s has the malformed tag %#q; write it as gram:"name" or gram:",option", with blanks only between tags`, m.name, tag)})
		}
	}
	return errs
}

// isMalformed reports whether a tag has the key gram where package reflect does not see it.
func isMalformed(tag reflect.StructTag) bool {
	if _, ok := tag.Lookup("gram"); ok || tag == "" {
		return false
	}
	keys := regexp.MustCompile(`"(\\.|[^"\\])*"`).ReplaceAllString(string(tag), " ")
	return regexp.MustCompile(`(^|[\s,;])gram\s*[:=]`).MatchString(keys)
}

// severalStarts reports positions that would all get the start of the struct's own node.
func severalStarts(members []member) error {
	var names []string
	for _, m := range members {
		if m.own == ownNode && pointee(m.typ) == positionType {
			names = append(names, m.name)
		}
	}
	if len(names) < 2 {
		return nil
	}
	return memberError{fmt.Errorf(`fields %s would each get the start of the node; for its end, name one End or EndPos, or give it the tag gram:",end"; for a child, use the name of its Field`,
		text.List(names, "and"))}
}

// neverOne reports a slot for one value whose field is always given more than once.
func (p *planner) neverOne(k cfg.Kind, s *slot) error {
	if s.own != notOwn || s.list != nil || s.target.typ == positionType || s.flag && s.target.typ.Kind() == reflect.Bool {
		return nil
	}
	name := p.Shapes.Fields[s.fieldID]
	if slices.ContainsFunc(p.making[k], func(a *cfg.Alt) bool { return p.fewest(a.Written().Body, name, s.numeric) < 2 }) {
		return nil
	}
	return fmt.Errorf("%s always has Field(%q) more than once; make the field a slice, or give each its own name", p.describe(k), name)
}

// fewest returns a lower bound on the values that some items put in a field.
func (s *schema) fewest(items []cfg.Expr, field string, numeric bool) (n int) {
	for _, e := range items {
		switch e.Op {
		case cfg.Field:
			if e.Name == field && s.holdsValue(e.Items, numeric) {
				n++
			}
		case cfg.Seq, cfg.Some:
			n += s.fewest(e.Items, field, numeric)
		case cfg.List, cfg.TrailingList:
			n += s.fewest(e.Items[:1], field, numeric)
		default:
		}
	}
	return n
}

// holdsValue reports whether the body of a Field surely gives it a value. A Field or an
// inlined rule inside may name the value otherwise, and a literal may be the sign of a number.
func (s *schema) holdsValue(body []cfg.Expr, numeric bool) bool {
	for e := range cfg.Walk(body) {
		if e.Op == cfg.Field || e.Op == cfg.Ref && (s.Symbols[e.Sym].Inline || numeric && s.Symbols[e.Sym].Class != cfg.Token) {
			return false
		}
	}
	return !s.childless(body, nil)
}

// neverConverts reports a number or a bool that no text of its nodes can give. The slot
// is nil for the elements of a list, and for a variant.
func (p *planner) neverConverts(put *put, s *slot) error {
	var t reflect.Type
	var names []string
	for _, u := range put.uses {
		if u.slot != s || s == nil && u.target == put.whole {
			continue
		}
		inner := u.target.puts[u.kind]
		form := textForm(u.target.typ)
		if inner.how != asText || inner.unquote || inner.misfits != nil || form == "" || p.mayMatch(u.kind, form, map[cfg.Kind]bool{}) {
			return nil
		}
		t, names = u.target.typ, append(names, p.describe(u.kind))
	}
	if names == nil {
		return nil
	}
	fix := "make it a string, or a type with an UnmarshalText method"
	if t == durationType {
		fix = durationFix
	}
	return fmt.Errorf("no text of %s is a valid %s; %s", text.List(names, "or"), t, fix)
}

// textForm returns a pattern for at least all the text that becomes a t, or "" if that
// could be any.
func textForm(t reflect.Type) string {
	const integer = `[0-9][0-9_]*|0[box][0-9a-f_]+`
	switch zero := reflect.Zero(t); {
	case reflect.PointerTo(t).Implements(unmarshalerType):
	case t.Kind() == reflect.Bool:
		return `(?i)true|false`
	case zero.CanInt(), zero.CanUint():
		return `(?i)[-+]*(` + integer + `)`
	case zero.CanFloat():
		return `(?i)[-+]*(` + integer + `|([0-9._]+|0x[0-9a-f._]+)([ep][-+]?[0-9_]+)?|inf|infinity|nan)`
	}
	return ""
}

// mayMatch reports whether the text of some node of kind k may match a pattern. It
// can tell only for tokens, and for nodes that always have one child.
func (p *planner) mayMatch(k cfg.Kind, form string, seen map[cfg.Kind]bool) bool {
	if seen[k] {
		return false
	}
	seen[k] = true
	if p.isToken(k) {
		return p.tokenMayMatch(cfg.Sym(k), form)
	}
	if slices.ContainsFunc(p.making[k], func(a *cfg.Alt) bool { return !p.single(a.Body) }) {
		return true
	}
	children := sortedKinds(p.onlyChildren(p.making[k], false))
	return len(children) == 0 || slices.ContainsFunc(children, func(child cfg.Kind) bool { return p.mayMatch(child, form, seen) })
}

func (p *planner) tokenMayMatch(t cfg.Sym, form string) bool {
	if p.Lexicon.ANTLR || p.unquoters != nil && p.unquoters[t] > 0 {
		return true
	}
	re, _ := syntax.Parse(form, syntax.Perl)
	rules, group := []dfa.Rule{{Syntax: re, Yields: true}}, []dfa.RuleID{0}
	for _, pattern := range p.Lexicon.Patterns {
		if pattern.More || !utf8.ValidString(pattern.Text) {
			return true
		}
		if pattern.Sym == t {
			rules, group = append(rules, wholeToken(pattern)), append(group, dfa.RuleID(len(rules)))
		}
	}
	d, err := dfa.Build(rules, [][]dfa.RuleID{group})
	if err != nil || len(rules) == 1 {
		return true
	}
	// The form yields, so text that a token matches too has a runner-up.
	return slices.ContainsFunc(d.Winners, func(winners []dfa.RuleID) bool { return len(winners) > 1 })
}

// wholeToken returns a rule for at least all the tokens of a pattern, which may match
// only their start.
func wholeToken(p *cfg.Pattern) dfa.Rule {
	if p.Close == "" && p.Match == nil {
		return dfa.Rule{Syntax: p.Syntax, Text: p.Text, AnyCase: p.AnyCase}
	}
	opener := `(?i)` + regexp.QuoteMeta(p.Text)
	if !p.IsLiteral() {
		opener = p.Syntax.String()
	}
	re, _ := syntax.Parse(`(?:`+opener+`)(?s:.*)`, syntax.Perl)
	return dfa.Rule{Syntax: re}
}
