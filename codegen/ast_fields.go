package codegen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// This file finds the fields of a struct in the bodies that build it. The aim is
// that two inputs with different derivations have different values, apart from a
// list's trailing separator.

// A field is a field of a struct.
type field struct {
	name    string
	named   bool      // by the author, so that parts of the same name share it
	symbols []cfg.Sym // that it can hold
	fixed   string    // if not empty, the one text that it can hold: then it is a bool
	group   *part     // if set, it holds a struct for each round of this
	self    bool      // it is the left recursion of a list, and no field in Go
	merged  *field    // has taken its place

	// These are set once the struct is complete.
	many bool
	elem *astType // nil for a token or a bool
}

func union(a, b []cfg.Sym) []cfg.Sym {
	for _, s := range b {
		if !slices.Contains(a, s) {
			a = append(slices.Clip(a), s)
		}
	}
	return a
}

// absorb makes f hold what other does.
func (f *field) absorb(other *field) {
	f.symbols, other.merged = union(f.symbols, other.symbols), f
	if f.fixed != other.fixed {
		f.fixed = ""
	}
}

// key is the same for fields that can be one.
func (f *field) key() string {
	switch {
	case f.group != nil:
		return fmt.Sprintf("%p", f)
	case f.named:
		return f.name + ":"
	default:
		return fmt.Sprint(f.fixed, f.symbols)
	}
}

// isFixed reports whether sym always has the same text, and so says nothing where it
// cannot be left out.
func (s *schema) isFixed(sym cfg.Sym) bool {
	return s.spelling(sym) != "" || s.Symbols[sym].Class == cfg.External && s.Lexicon.Supplies(sym)
}

// spelling returns the text of a keyword or a mark, and "" for any other symbol.
func (s *schema) spelling(sym cfg.Sym) string {
	if !s.IsTerminal(sym) {
		return ""
	}
	return s.spellings[sym]
}

// isWord reports whether a fixed symbol is a keyword, rather than a mark.
func (s *schema) isWord(sym cfg.Sym) bool {
	return text.IsWord(cmp.Or(s.spelling(sym), s.Symbols[sym].Name))
}

// fields marks what has a value in p, and returns the fields that it fills.
func (s *schema) fields(p *part) []*field {
	if symbols, ok := p.choices(); ok && (len(symbols) > 1 || !s.isFixed(symbols[0])) {
		p.field = &field{name: s.fieldName(symbols), symbols: symbols}
		return []*field{p.field}
	}
	switch p.op {
	case cfg.OneOf:
		return s.choice(p.items)
	case cfg.List, cfg.TrailingList:
		return s.list(p.items[0], p.items[1])
	case cfg.Many, cfg.Some:
		p.items = []*part{{op: cfg.Seq, items: p.items}}
		return s.loop(p.items[0], s.fields(p.items[0]))
	}
	var all []*field
	for _, item := range p.items {
		next := s.fields(item)
		if n := len(all) - 1; item.op.IsLoop() && n >= 0 && len(next) == 1 && next[0].key() == all[n].key() && all[n].fixed == "" {
			if _, most := p.count(all[n]); most == 1 { // as in X ("," X)*
				all[n].absorb(next[0])
				continue
			}
		}
		all = follow(all, next)
	}
	switch body := (&part{op: cfg.Seq, items: p.items}); {
	case p.op == cfg.Opt && !slices.ContainsFunc(all, body.needs):
		return append(all, s.flag(body)...)
	case p.op == cfg.Field:
		p.op = cfg.Seq
		return s.name(p, all)
	}
	return all
}

// follow returns the fields of two parts in sequence.
func follow(all, next []*field) []*field {
	for _, f := range next {
		i := slices.IndexFunc(all, func(old *field) bool { return f.named && old.key() == f.key() })
		if i < 0 {
			all = append(all, f)
			continue
		}
		all[i].absorb(f)
		all[i].fixed = ""
	}
	return all
}

// literals returns the keywords and punctuation that p must have, and that fill no field.
func (s *schema) literals(p *part) (all []*part) {
	switch {
	case p.field != nil:
	case p.op == cfg.Ref && p.sym != cfg.Error:
		return []*part{p}
	case p.op == cfg.Seq, p.op == cfg.OneOf && len(p.items) == 1:
		for _, item := range p.items {
			all = append(all, s.literals(item)...)
		}
	}
	return all
}

// flag returns a field that says whether p is there, unless nothing would show it.
func (s *schema) flag(p *part) []*field {
	f := &field{}
	var names, keywords []string
	for _, literal := range s.literals(p) {
		literal.field, f.symbols = f, union(f.symbols, []cfg.Sym{literal.sym})
		name := s.Symbols[literal.sym].Name
		names = append(names, name)
		if s.isWord(literal.sym) {
			keywords = append(keywords, name)
		}
	}
	if names == nil {
		return nil
	}
	f.fixed = strings.Join(names, " ")
	if keywords != nil {
		names = keywords
	}
	f.name = strings.Join(lists.Map(names[:min(len(names), fewNames)], exported), " ")
	return []*field{f}
}

// name gives the author's name to what has none in p: to a group, or else to its
// values, or else to its keywords and punctuation.
func (s *schema) name(p *part, all []*field) []*field {
	takes := func(f *field) bool { return !f.named && f.group != nil }
	if !slices.ContainsFunc(all, takes) {
		takes = func(f *field) bool { return !f.named && f.fixed == "" }
	}
	if !slices.ContainsFunc(all, takes) {
		takes = func(f *field) bool { return !f.named }
		all = append(all, s.flag(p)...)
	}
	var renamed []*field
	for _, f := range all {
		if takes(f) {
			f.name, f.named = p.name, true
		}
		renamed = follow(renamed, []*field{f})
	}
	return renamed
}

// choice returns the fields of some branches, which share those that are alike. A
// branch that would not show by a field of its own gets a flag.
func (s *schema) choice(branches []*part) []*field {
	fields := lists.Map(branches, s.fields)
	branchesWith := map[string]int{}
	for _, list := range fields {
		for _, key := range slices.Compact(slices.Sorted(slices.Values(lists.Map(list, (*field).key)))) {
			branchesWith[key]++
		}
	}
	for i, branch := range branches {
		shows := func(f *field) bool {
			return branch.needs(f) && (branchesWith[f.key()] == 1 || f.named && f.fixed != "")
		}
		if len(branches) > 1 && !slices.ContainsFunc(fields[i], shows) {
			fields[i] = append(fields[i], s.flag(branch)...)
		}
	}
	return share(fields)
}

// share returns the fields of some branches, with those that are alike made one.
func share(branches [][]*field) (all []*field) {
	byKey := map[string][]*field{}
	for _, fields := range branches {
		used := map[string]int{}
		for _, f := range fields {
			key := f.key()
			if n := used[key]; n < len(byKey[key]) {
				byKey[key][n].absorb(f)
			} else {
				all, byKey[key] = append(all, f), append(byKey[key], f)
			}
			used[key]++
		}
	}
	return all
}

// list returns the fields of a list. Its separators are kept if they can vary, or if
// nothing else would show an empty item.
func (s *schema) list(item, separator *part) []*field {
	items, separators := s.loop(item, s.fields(item)), s.fields(separator)
	if separators != nil || items == nil || item.nullable() {
		separators = s.loop(separator, separators)
	}
	for _, f := range separators {
		if !f.named {
			f.name, f.named = "separators", true
		}
	}
	return follow(items, separators)
}

// loop returns the field of a repeated part, given those of one round: a list of its
// value if each round has exactly one, and otherwise a list of structs.
func (s *schema) loop(round *part, all []*field) []*field {
	if len(all) == 0 {
		all = s.flag(round)
	}
	if len(all) == 0 {
		return nil
	}
	if least, most := round.count(all[0]); len(all) == 1 && least > 0 && (most == 1 || all[0].fixed != "") && all[0].group == nil {
		all[0].fixed = ""
		return all
	}
	f := &field{name: "item", group: new(*round)}
	if literals := s.literals(round); literals != nil && s.isWord(literals[0].sym) {
		f.name = s.Symbols[literals[0].sym].Name
	}
	*round = part{op: cfg.Seq, items: []*part{f.group}, field: f}
	return []*field{f}
}

// fieldName returns the name of a field that the author gave none.
func (s *schema) fieldName(symbols []cfg.Sym) string {
	switch fixed := !slices.ContainsFunc(symbols, func(sym cfg.Sym) bool { return !s.isFixed(sym) }); {
	case fixed && slices.ContainsFunc(symbols, func(sym cfg.Sym) bool { return !s.isWord(sym) }):
		return "op"
	case fixed:
		return "keyword"
	default:
		return cmp.Or(s.eitherName(symbols), "value")
	}
}

// eitherName returns a name such as AOrB for a choice of symbols, or "" if that would be too long.
func (s *schema) eitherName(symbols []cfg.Sym) string {
	name := strings.Join(lists.Map(symbols, func(sym cfg.Sym) string { return exported(s.Symbols[sym].Name) }), "Or")
	if len(symbols) > fewNames || len(symbols) > 1 && len(name) > longName {
		return ""
	}
	return name
}

// A name is made of at most fewNames symbols and, for a choice, of at most longName bytes.
const fewNames, longName = 3, 32
