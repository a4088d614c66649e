package conflict

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// An edit is a copy of the grammar as it was written, for a trial to change. Each
// alternative is a copy too, whose From is the user's.
type edit struct{ cfg.Decls }

func (g *Group) edit() *edit {
	e := &edit{g.written.Decls}
	e.Levels, e.LevelOf, e.Greedy = slices.Clone(e.Levels), slices.Clone(e.LevelOf), slices.Clone(e.Greedy)
	e.Alts = make([]*cfg.Alt, len(e.Alts))
	for i, a := range g.written.Alts {
		alt := *a
		alt.From, e.Alts[i] = a, &alt
	}
	return e
}

func (e *edit) grammar() *cfg.Grammar { return cfg.New(e.Decls) }

func (e *edit) greedy(terminals ...cfg.Sym) *edit {
	for _, t := range terminals {
		e.Greedy.Add(t)
	}
	return e
}

// trialLevel is the name of a level that an edit declares.
const trialLevel = "trial"

// left declares a level above the others.
func (e *edit) left(terminals ...cfg.Sym) cfg.LevelID {
	e.Levels = append(e.Levels, cfg.Level{Assoc: cfg.Left, Names: []string{trialLevel}})
	level := cfg.LevelID(len(e.Levels))
	for _, t := range terminals {
		e.LevelOf[t] = level
	}
	return level
}

// levelOperators gives a level to each terminal that has none and stands in an
// alternative that begins or ends with its own rule. It returns nil if there is none.
func (e *edit) levelOperators() *edit {
	before := len(e.Levels)
	for _, a := range e.Alts {
		body := withoutFields(a.Body)
		if len(body) == 0 || !isRef(body[0], a.Rule) && !isRef(body[len(body)-1], a.Rule) {
			continue
		}
		for x := range cfg.Walk(body) {
			if x.Op == cfg.Ref && int(x.Sym) < e.Terminals && e.LevelOf[x.Sym] == 0 {
				e.left(x.Sym)
			}
		}
	}
	if len(e.Levels) == before {
		return nil
	}
	return e
}

// addLowestLevels puts n levels below the others.
func (e *edit) addLowestLevels(n cfg.LevelID) {
	raise := func(level *cfg.LevelID) {
		if *level != 0 {
			*level += n
		}
	}
	e.Levels = append(make([]cfg.Level, n), e.Levels...)
	for t := range e.LevelOf {
		raise(&e.LevelOf[t])
	}
	for _, a := range e.Alts {
		raise(&a.Prec)
	}
}

// prec gives one of the user's alternatives a level.
func (e *edit) prec(written *cfg.Alt, level cfg.LevelID) {
	for _, a := range e.Alts {
		if a.From == written {
			a.Prec, a.PrecName = level, trialLevel
		}
	}
}

// replace puts with in the place of each use of a rule.
func (e *edit) replace(rule cfg.Sym, with cfg.Expr) *edit {
	for _, a := range e.Alts {
		a.Body = mapSequences(a.Body, func(items []cfg.Expr) []cfg.Expr {
			for i, item := range items {
				if item.Op == cfg.Ref && item.Sym == rule {
					items[i] = with
				}
			}
			return items
		})
	}
	return e
}

// writeOut puts the alternatives of a rule in its place.
func (e *edit) writeOut(rule cfg.Sym) *edit {
	choice := cfg.Expr{Op: cfg.OneOf}
	for _, a := range e.Alts {
		if a.Rule == rule {
			choice.Items = append(choice.Items, cfg.Expr{Op: cfg.Seq, Items: a.Body})
		}
	}
	return e.replace(rule, choice)
}

// optional drops the empty alternatives of a rule, and makes each use an option.
func (e *edit) optional(rule cfg.Sym) *edit {
	e.Alts = slices.DeleteFunc(e.Alts, func(a *cfg.Alt) bool { return a.Rule == rule && len(a.Body) == 0 })
	return e.replace(rule, cfg.Expr{Op: cfg.Opt, Items: []cfg.Expr{{Sym: rule}}})
}

// merge makes x stand for both x and y.
func (e *edit) merge(x, y cfg.Sym) *edit {
	e.replace(y, cfg.Expr{Sym: x})
	seen := map[string]bool{}
	var alts []*cfg.Alt
	for _, a := range e.Alts {
		if a.Rule == x || a.Rule == y {
			body := show(&e.Decls, a.Body...)
			if seen[body] {
				continue
			}
			a.Rule, seen[body] = x, true
		}
		alts = append(alts, a)
	}
	e.Alts = alts
	return e
}

// trailingLists makes a TrailingList of each list that Opt(separator) follows,
// in its own rule or where that rule is used, and returns one of them.
func (e *edit) trailingLists(separator cfg.Sym) (list *cfg.Expr) {
	option := show(&e.Decls, cfg.Expr{Op: cfg.Opt, Items: []cfg.Expr{{Sym: separator}}})
	for _, a := range e.Alts {
		a.Body = mapSequences(withoutFields(a.Body), e.asLists)
	}
	// visit replaces the options in one sequence by the empty string.
	visit := func(items []cfg.Expr) {
		for i := 1; i < len(items); i++ {
			if items[i].Op != cfg.Opt || show(&e.Decls, items[i]) != option {
				continue
			}
			for _, last := range e.endings(items[:i], map[cfg.Sym]bool{}) {
				if isRef(last.Items[1], separator) {
					last.Op, list, items[i] = cfg.TrailingList, last, cfg.Expr{Op: cfg.Seq}
				}
			}
		}
	}
	for _, a := range e.Alts {
		visit(a.Body)
		for inner := range cfg.Walk(a.Body) {
			if isSequence(inner.Op) {
				visit(inner.Items)
			}
		}
	}
	return list
}

// asLists writes each x Many(separator, x) in a sequence as a List.
func (e *edit) asLists(items []cfg.Expr) []cfg.Expr {
	for i := len(items) - 1; i > 0; i-- {
		round := items[i].Items
		if items[i].Op == cfg.Many && len(round) == 2 && show(&e.Decls, round[1]) == show(&e.Decls, items[i-1]) {
			items = slices.Replace(items, i-1, i+1, cfg.Expr{Op: cfg.List, Items: []cfg.Expr{round[1], round[0]}})
		}
	}
	return items
}

// endings returns the lists that a sequence can end with.
func (e *edit) endings(items []cfg.Expr, seen map[cfg.Sym]bool) (lists []*cfg.Expr) {
	if len(items) == 0 {
		return nil
	}
	switch last := &items[len(items)-1]; {
	case last.Op == cfg.List || last.Op == cfg.TrailingList:
		return []*cfg.Expr{last}
	case last.Op == cfg.Seq || last.Op == cfg.Opt:
		return e.endings(last.Items, seen)
	case last.Op == cfg.Ref && !seen[last.Sym]:
		seen[last.Sym] = true
		for _, a := range e.Alts {
			if a.Rule == last.Sym {
				lists = append(lists, e.endings(a.Body, seen)...)
			}
		}
	}
	return lists
}

// isSequence reports whether the items of op stand one after another.
func isSequence(op cfg.Operator) bool {
	return op != cfg.OneOf && op != cfg.List && op != cfg.TrailingList
}

// mapSequences returns a deep copy of a body, with f applied to each sequence in it
// from the inside out. An item that is not in a sequence counts as one by itself.
func mapSequences(body []cfg.Expr, f func([]cfg.Expr) []cfg.Expr) []cfg.Expr {
	body = slices.Clone(body)
	for i, e := range body {
		if isSequence(e.Op) {
			body[i].Items = mapSequences(e.Items, f)
			continue
		}
		body[i].Items = make([]cfg.Expr, len(e.Items))
		for k := range e.Items {
			items := mapSequences(e.Items[k:k+1], f)
			body[i].Items[k] = cfg.Expr{Op: cfg.Seq, Items: items}
			if len(items) == 1 {
				body[i].Items[k] = items[0]
			}
		}
	}
	return f(body)
}

// withoutFields returns a body with the items of each field in its place.
func withoutFields(body []cfg.Expr) []cfg.Expr {
	return mapSequences(body, func(items []cfg.Expr) (bare []cfg.Expr) {
		for _, item := range items {
			if item.Op == cfg.Field {
				bare = append(bare, item.Items...)
			} else {
				bare = append(bare, item)
			}
		}
		return bare
	})
}
