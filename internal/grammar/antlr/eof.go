package antlr

import (
	"cmp"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// ANTLR lets EOF stand anywhere, as in (statement (';' | EOF))+, and matches it any
// number of times at the end of the input. A grammar of gram has no such terminal.
// So whatever can reach EOF is translated in up to two versions: one for where a
// token follows, in which EOF matches nothing, and one for where none does, in which
// it is the empty string. The usual EOF at the end of the start rule simply goes.

// A position says what follows a part of the input.
type position uint8

const (
	inside position = iota // some token
	atEnd                  // no token
)

// A version is a rule in a position.
type version struct {
	rule string
	position
}

type eofPlacer struct {
	*reader
	rules  map[string]*spec.Rule
	inline map[string]bool

	// What each rule can do. The first is what makes the others matter.
	reachesEOF, matchesInside, matchesEmpty map[string]bool

	names    map[version]string
	queue    []version
	versions map[string][]spec.Rule // by the name of the original
	at       cfg.Origin             // of the current alternative
}

func (r *reader) placeEOF() {
	rules := r.out.Rules
	p := &eofPlacer{reader: r, rules: map[string]*spec.Rule{}, inline: map[string]bool{}, names: map[version]string{}, versions: map[string][]spec.Rule{}}
	for _, name := range r.out.Inline {
		p.inline[name.Text] = true
	}
	users := map[string][]*spec.Alt{}
	owner := map[*spec.Alt]string{}
	for i := range rules {
		p.rules[rules[i].Text] = &rules[i]
		for j := range rules[i].Alts {
			a := &rules[i].Alts[j]
			owner[a] = rules[i].Text
			for e := range cfg.Walk(a.Body) {
				if list := users[e.Name]; e.Op == cfg.Ref && (len(list) == 0 || list[len(list)-1] != a) {
					users[e.Name] = append(list, a)
				}
			}
		}
	}
	// solve finds the least set of rules that each have an alternative that holds.
	solve := func(set *map[string]bool, holds func([]cfg.Expr) bool) {
		*set = map[string]bool{}
		var work []*spec.Alt
		for a := range owner {
			work = append(work, a)
		}
		for ; len(work) > 0; work = work[1:] {
			if name := owner[work[0]]; !(*set)[name] && holds(work[0].Body) {
				(*set)[name], work = true, append(work, users[name]...)
			}
		}
	}
	solve(&p.reachesEOF, p.hasEOF)
	solve(&p.matchesInside, p.fitsInside)
	solve(&p.matchesEmpty, p.fitsEmpty)

	p.translate(r.out.Starts[0].Text)
	r.out.Rules = nil
	for _, rule := range rules {
		if len(p.versions[rule.Text]) == 0 {
			p.translate(rule.Text)
		}
	}
	for _, rule := range rules {
		r.out.Rules = append(r.out.Rules, p.versions[rule.Text]...)
	}
}

func (p *eofPlacer) hasEOF(items []cfg.Expr) bool {
	for e := range cfg.Walk(items) {
		if e.Op == cfg.Ref && (e.Name == eof || p.reachesEOF[e.Name]) {
			return true
		}
	}
	return false
}

// fitsInside reports whether items can match without EOF.
func (p *eofPlacer) fitsInside(items []cfg.Expr) bool {
	return fits(items, func(name string) bool { return name != eof && (!p.reachesEOF[name] || p.matchesInside[name]) })
}

// fitsEmpty reports whether items can match at the end of the input.
func (p *eofPlacer) fitsEmpty(items []cfg.Expr) bool {
	return fits(items, func(name string) bool { return name == eof || p.matchesEmpty[name] })
}

// fits reports whether there is a way through items that passes only allowed symbols.
func fits(items []cfg.Expr, allowed func(name string) bool) bool {
	for _, e := range items {
		var ok bool
		switch e.Op {
		case cfg.Ref:
			ok = allowed(e.Name)
		case cfg.Opt, cfg.Many:
			ok = true
		case cfg.OneOf:
			ok = slices.ContainsFunc(e.Items, func(choice cfg.Expr) bool { return fits([]cfg.Expr{choice}, allowed) })
		default:
			ok = fits(e.Items, allowed)
		}
		if !ok {
			return false
		}
	}
	return true
}

// translate declares a rule that nothing follows, and the versions that it needs.
func (p *eofPlacer) translate(rule string) {
	if !p.reachesEOF[rule] {
		p.versions[rule] = []spec.Rule{*p.rules[rule]}
		return
	}
	p.name(version{rule, atEnd})
	for ; len(p.queue) > 0 && !p.failed(); p.queue = p.queue[1:] {
		v := p.queue[0]
		original := p.rules[v.rule]
		out := spec.Rule{Name: spec.Name{Text: p.names[v], Origin: original.Origin}, Display: original.Display}
		if out.Text != v.rule {
			out.Display = cmp.Or(out.Display, v.rule)
		}
		for _, a := range original.Alts {
			if v.position == inside && !p.fitsInside(a.Body) {
				continue
			}
			p.at = a.Origin
			a.Body = p.sequence(a.Body, v.position)
			if out.Text != v.rule && !p.inline[v.rule] {
				a.Node = v.rule
			}
			out.Alts = append(out.Alts, a)
		}
		p.versions[v.rule] = append(p.versions[v.rule], out)
	}
}

// name returns the name of a version. The first that is needed keeps the rule's.
func (p *eofPlacer) name(v version) string {
	if p.names[v] == "" {
		p.names[v], p.queue = v.rule, append(p.queue, v)
		if p.names[version{v.rule, atEnd - v.position}] != "" {
			p.names[v] = p.helper(v.rule+[...]string{"-inside", "-last"}[v.position], p.rules[v.rule].Origin).Text
		}
	}
	return p.names[v]
}

// sequence translates items, which must fit the position.
func (p *eofPlacer) sequence(items []cfg.Expr, pos position) []cfg.Expr {
	if !p.hasEOF(items) || !p.grow(p.at, size(items)) {
		return items
	}
	if pos == inside {
		var out []cfg.Expr
		for _, e := range items {
			out = append(out, p.item(e, inside)...)
		}
		return out
	}
	// The input ends within the last item, or within an earlier one if all after
	// that can be empty. Only an item with EOF gains by being that one.
	first := slices.IndexFunc(items, func(e cfg.Expr) bool { return p.hasEOF([]cfg.Expr{e}) })
	var ways []cfg.Expr
	for i := len(items) - 1; i >= first && !p.failed(); i-- {
		if (i == len(items)-1 || p.hasEOF(items[i:i+1]) || p.hasEOF(items[i+1:i+2])) && p.fitsInside(items[:i]) {
			ways = append(ways, group(slices.Concat(p.sequence(items[first:i], inside), p.item(items[i], atEnd))))
		}
		if !p.fitsEmpty(items[i : i+1]) {
			break
		}
	}
	return slices.Concat(items[:first], p.choice(ways))
}

// item translates e, which must fit the position, to a sequence.
func (p *eofPlacer) item(e cfg.Expr, pos position) []cfg.Expr {
	switch {
	case !p.hasEOF([]cfg.Expr{e}):
		return []cfg.Expr{e}
	case e.Op == cfg.Ref && e.Name == eof:
		return nil
	case e.Op == cfg.Ref:
		return []cfg.Expr{ref(p.name(version{e.Name, pos}))}
	case e.Op == cfg.OneOf:
		var ways []cfg.Expr
		for i := range e.Items {
			if way := e.Items[i : i+1]; pos == atEnd || p.fitsInside(way) {
				ways = append(ways, group(p.item(way[0], pos)))
			}
		}
		return p.choice(ways)
	case pos == inside && !p.fitsInside(e.Items):
		return nil // an option or a loop that is never taken
	case pos == atEnd && e.Op.IsLoop():
		rounds := slices.Concat(p.item(apply(cfg.Many, e.Items...), inside), p.sequence(e.Items, atEnd))
		if e.Op == cfg.Some || len(rounds) == 0 {
			return rounds
		}
		return []cfg.Expr{apply(cfg.Opt, rounds...)}
	}
	e.Items = p.sequence(e.Items, pos)
	if e.Op == cfg.Seq || len(e.Items) == 0 {
		return e.Items
	}
	return []cfg.Expr{e}
}

// choice returns a sequence that matches one of the ways. With none, a token has to
// follow EOF, and the sequence matches nothing.
func (p *eofPlacer) choice(ways []cfg.Expr) []cfg.Expr {
	switch {
	case len(ways) == 0:
		return []cfg.Expr{ref(p.unmet("token-after-EOF", p.at))}
	case len(ways) > 1:
		return []cfg.Expr{apply(cfg.OneOf, ways...)}
	case ways[0].Op == cfg.Seq:
		return ways[0].Items
	}
	return ways
}
