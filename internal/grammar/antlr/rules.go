package antlr

import (
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// eof stands for EOF in a body until placeEOF removes it.
const eof = "$end"

func ref(name string) cfg.Expr { return cfg.Expr{Op: cfg.Ref, Name: name} }

func apply(op cfg.Operator, items ...cfg.Expr) cfg.Expr { return cfg.Expr{Op: op, Items: items} }

// group returns a sequence as one item.
func group(items []cfg.Expr) cfg.Expr {
	if len(items) == 1 {
		return items[0]
	}
	return apply(cfg.Seq, items...)
}

// A ruleWriter translates parser rules.
type ruleWriter struct {
	*reader
	rule    *rule             // being translated
	helpers []spec.Rule       // which follow all the others
	sets    map[string]string // by the terminals left out: the rule for the rest
}

func (r *reader) declareRules() {
	r.chooseStart()
	w := &ruleWriter{reader: r, sets: map[string]string{}}
	for _, w.rule = range r.parserRules {
		out := spec.Rule{Name: spec.Name{Text: w.rule.text, Origin: w.rule.at.origin()}}
		for _, a := range w.rule.alts {
			out.Alts = append(out.Alts, spec.Alt{Body: w.items(a.expr), Label: a.label, Origin: a.at.origin()})
		}
		if slices.ContainsFunc(w.rule.alts, w.startsWithSelf) {
			r.declareOperators(w.rule, out)
		} else {
			r.out.Rules = append(r.out.Rules, out)
		}
	}
	r.out.Rules = append(r.out.Rules, w.helpers...)
}

func (w *ruleWriter) startsWithSelf(a alternative) bool {
	return len(a.subs) > 0 && a.subs[0].refersTo(w.rule.text)
}

// chooseStart takes the rule that the caller names. ANTLR has no start rule, so
// otherwise it takes the first one that has EOF and that no other rule uses, or
// else the first of all.
func (r *reader) chooseStart() {
	start := r.byName[r.Start]
	switch {
	case r.Start == "":
		start = r.entryRule()
	case start == nil || isTokenName(r.Start):
		r.fail(r.root.name.at, "there is no rule %s to start from; %schoose a parser rule of this grammar", r.Start, r.suggest(r.Start))
		return
	}
	r.out.Starts = []spec.Name{{Text: start.text, Origin: start.at.origin()}}
}

func (r *reader) entryRule() *rule {
	used, ends := map[string]bool{}, map[string]bool{}
	for _, rule := range r.parserRules {
		body(rule.alts).each(func(e *expr) {
			if e.op == opReference && e.name != rule.text {
				used[e.name] = true
				ends[rule.text] = ends[rule.text] || e.name == "EOF"
			}
		})
	}
	first := r.parserRules[0]
	reachesEnd := ends[first.text] || body(first.alts).contains(func(e *expr) bool { return e.op == opReference && ends[e.name] })
	if reachesEnd && !used[first.text] {
		return first
	}
	for _, rule := range r.parserRules {
		if ends[rule.text] && !used[rule.text] {
			return rule
		}
	}
	return first
}

// items translates e to a sequence.
func (w *ruleWriter) items(e *expr) []cfg.Expr {
	var items []cfg.Expr
	switch {
	case e.op == opSequence, e.op == opChoice && len(e.subs) == 1:
		for _, sub := range e.subs {
			items = append(items, w.items(sub)...)
		}
		return items
	case e.op == opChoice:
		for _, sub := range e.subs {
			items = append(items, group(w.items(sub)))
		}
		return []cfg.Expr{apply(cfg.OneOf, items...)}
	case e.op == opAny, e.op == opNot:
		return []cfg.Expr{w.complement(e)}
	case len(e.subs) == 0:
		return []cfg.Expr{w.symbol(e)}
	}
	items = w.items(e.subs[0])
	switch {
	case len(items) == 0:
		return nil
	case e.op == opLabel:
		return []cfg.Expr{{Op: cfg.Field, Name: e.name, Items: items}}
	case e.lazy:
		return w.lazily(e, items)
	}
	return []cfg.Expr{apply(repetitions[e.op], items...)}
}

var repetitions = map[operator]cfg.Operator{opOption: cfg.Opt, opStar: cfg.Many, opPlus: cfg.Some}

func (w *ruleWriter) symbol(e *expr) cfg.Expr {
	switch {
	case e.name == "EOF":
		return ref(eof)
	case e.op == opLiteral || isTokenName(e.name):
		return ref(w.terminal(e))
	case w.byName[e.name] == nil:
		w.fail(e.at, "there is no rule %s; %sdefine it", e.name, w.suggest(e.name))
	}
	return ref(e.name)
}

// lazily translates a non-greedy option or loop to a choice that has stopping first.
func (w *ruleWriter) lazily(e *expr, items []cfg.Expr) []cfg.Expr {
	if e.op == opOption {
		return []cfg.Expr{apply(cfg.OneOf, apply(cfg.Seq), group(items))}
	}
	at := e.at.origin()
	loop := spec.Rule{Name: w.helper(w.rule.text+"-loop", at), Display: "the rest of " + w.rule.text}
	self := ref(loop.Text)
	more := append(slices.Clip(items), self)
	if e.op == opStar {
		loop.Alts = []spec.Alt{{Origin: at}, {Body: more, Origin: at}}
	} else {
		loop.Alts = []spec.Alt{{Body: append(slices.Clip(items), apply(cfg.OneOf, apply(cfg.Seq), self)), Origin: at}}
	}
	w.helpers = append(w.helpers, loop)
	return []cfg.Expr{self}
}

// complement returns a rule for any one token, less those that e leaves out.
func (w *ruleWriter) complement(e *expr) cfg.Expr {
	var excluded []string
	e.each(func(sub *expr) {
		switch {
		case sub == e, sub.op == opChoice, sub.op == opSequence && len(sub.subs) == 1:
		case sub.op == opLiteral:
			excluded = append(excluded, w.literals[string(sub.runes)])
		case sub.op == opReference && isTokenName(sub.name):
			excluded = append(excluded, sub.name)
		default:
			w.fail(sub.at, "in a parser rule, ~ takes only tokens and literals; list them here")
		}
	})
	slices.Sort(excluded)
	key, at := strings.Join(excluded, "\x00"), e.at.origin()
	if w.sets[key] != "" || !w.grow(at, len(w.terminals)) {
		return ref(w.sets[key])
	}
	set := spec.Rule{Name: w.helper(w.rule.text+"-token", at), Display: "another token"}
	for _, name := range w.terminals {
		if _, found := slices.BinarySearch(excluded, name); !found {
			set.Alts = append(set.Alts, spec.Alt{Body: []cfg.Expr{ref(name)}, Origin: at})
		}
	}
	if len(set.Alts) == 0 {
		w.fail(e.at, "no token is left for this set to match; add a lexer rule")
	}
	w.sets[key], w.helpers = set.Text, append(w.helpers, set)
	return ref(set.Text)
}
