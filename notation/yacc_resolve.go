package notation

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// A yaccKey identifies a symbol. In yacc, a and 'a' and "a" are three symbols.
type yaccKey struct {
	kind           yaccKind
	text, spelling string
}

var (
	yaccError = yaccKey{kind: yaccName, text: "error"}
	yaccEnd   = yaccKey{kind: yaccName, text: "YYEOF"}
)

// A yaccResolver maps yacc's three namespaces into one.
type yaccResolver struct {
	*source
	*yaccFile

	aliases   map[yaccKey]yaccKey
	isRule    map[yaccKey]bool
	isEnd     map[yaccKey]bool
	used      map[yaccKey]int    // in bodies
	terminals map[yaccKey]string // to their names in the grammar
	taken     map[string]bool
	known     []string // the bare names, for suggestions
	midRules  int
}

func resolveYacc(s *source, f *yaccFile) {
	r := &yaccResolver{
		source: s, yaccFile: f,
		aliases: map[yaccKey]yaccKey{{kind: yaccName, text: "YYerror"}: yaccError},
		isRule:  map[yaccKey]bool{}, isEnd: map[yaccKey]bool{yaccEnd: true}, used: map[yaccKey]int{},
		terminals: map[yaccKey]string{}, taken: map[string]bool{"": true, "$end": true},
	}
	if len(r.starts) == 0 {
		r.starts = []yaccToken{r.rules[0].head}
	}
	r.collect()
	r.dropRuleless()
	r.dropFinalEnds()
	r.declareTokens()
	r.declareLevels()
	for _, rule := range r.rules {
		r.declareRule(rule)
	}
	for _, d := range append(r.tokens, yaccDeclaration{symbol: yaccToken{kind: yaccName, text: yaccEnd.text}}) {
		if k := r.key(d.symbol); r.isEnd[k] && r.used[k] > 0 {
			r.EndAlias = r.terminals[k]
		}
	}
	for _, start := range r.starts {
		if !r.isRule[r.key(start)] {
			r.fail(start.offset, "the start symbol %s has no rules; %sadd one", start, r.suggest(start.text, r.known))
		}
		r.Starts = append(r.Starts, r.name(start.text, start.offset))
	}
	if r.noDefaultPrec {
		r.removeDefaultPrec()
	}
}

func (r *yaccResolver) key(t yaccToken) yaccKey {
	k := yaccKey{t.kind, t.text, t.spelling}
	if t.kind == yaccHead {
		k.kind = yaccName
	}
	if aliased, ok := r.aliases[k]; ok {
		return aliased
	}
	return k
}

// collect notes the aliases, the rules and the bare names, which have first
// claim on their spelling.
func (r *yaccResolver) collect() {
	claim := func(t yaccToken) {
		if (t.kind == yaccName || t.kind == yaccHead) && !r.taken[t.text] {
			r.taken[t.text] = true
			r.known = append(r.known, t.text)
		}
	}
	for _, d := range r.tokens {
		if k := r.key(d.alias); k.kind == yaccString { // as in Bison, the first use holds
			r.aliases[k] = r.key(d.symbol)
		}
		if claim(d.symbol); d.isEnd {
			r.isEnd[r.key(d.symbol)] = true
		}
	}
	for _, rule := range r.rules {
		r.isRule[r.key(rule.head)] = true
		claim(rule.head)
		claim(rule.prec)
		for _, item := range rule.body {
			r.used[r.key(item.yaccToken)]++
		}
	}
	if r.used[yaccError] > 0 {
		r.taken["error"] = true
	}
}

// dropRuleless checks the names of %nterm. One with no rules matches nothing, so
// the alternatives that use it are removed, and so on for the rules left empty.
func (r *yaccResolver) dropRuleless() {
	isToken := map[yaccKey]bool{}
	for _, d := range r.tokens {
		isToken[r.key(d.symbol)] = true
	}
	var work []yaccKey
	for _, t := range r.nonterminals {
		switch k := r.key(t); {
		case isToken[k], k.kind != yaccName:
			r.warn(t.offset, "%%nterm names %s, which is a token and stays one; remove one of its declarations", t)
		case !r.isRule[k]:
			r.warn(t.offset, "the nonterminal %s has no rules, so the alternatives that use it are left out; add a rule for it", t)
			work = append(work, k)
		}
	}
	if work == nil {
		return
	}
	users, left, dropped := map[yaccKey][]int{}, map[yaccKey]int{}, make([]bool, len(r.rules))
	for i, rule := range r.rules {
		left[r.key(rule.head)]++
		for _, item := range rule.body {
			users[r.key(item.yaccToken)] = append(users[r.key(item.yaccToken)], i)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		for _, i := range users[work[0]] {
			head := r.key(r.rules[i].head)
			if !dropped[i] {
				dropped[i] = true
				left[head]--
			}
			if left[head] == 0 && r.isRule[head] {
				r.isRule[head] = false
				work = append(work, head)
			}
		}
		delete(users, work[0])
	}
	var kept []yaccRule
	for i, rule := range r.rules {
		if !dropped[i] {
			kept = append(kept, rule)
		}
	}
	r.rules = kept
}

// dropFinalEnds removes the end-of-file token if it only ever ends a start
// rule, where it says no more than that the whole input must match. Used
// anywhere else, or where it competes with the end of another alternative, it
// stays as a token for the scanner to supply.
func (r *yaccResolver) dropFinalEnds() {
	outermost := map[yaccKey]bool{}
	for _, start := range r.starts {
		outermost[r.key(start)] = r.used[r.key(start)] == 0
	}
	final := map[yaccKey][]*yaccRule{}
	for i, rule := range r.rules {
		if n := len(rule.body); n > 0 && outermost[r.key(rule.head)] {
			k := r.key(rule.body[n-1].yaccToken)
			final[k] = append(final[k], &r.rules[i])
		}
	}
	for k, rules := range final {
		if r.isEnd[k] && !r.isRule[k] && len(rules) == r.used[k] && !r.competes(k, rules) {
			for _, rule := range rules {
				rule.body = rule.body[:len(rule.body)-1]
			}
			r.used[k] = 0
		}
	}
}

// competes reports whether shifting the end-of-file token, which ends the given
// rules, is a choice that matters: another alternative is one of them without it,
// or else may lose to it by precedence.
func (r *yaccResolver) competes(end yaccKey, rules []*yaccRule) bool {
	spell := func(head yaccToken, body []yaccItem) string {
		return fmt.Sprint(r.key(head), lists.Map(body, func(item yaccItem) yaccKey { return r.key(item.yaccToken) }))
	}
	hasLevel := slices.ContainsFunc(r.levels, func(l yaccLevel) bool {
		return slices.ContainsFunc(l.symbols, func(t yaccToken) bool { return r.key(t) == end })
	})
	heads, ending, shortened := map[yaccKey]bool{}, map[*yaccRule]bool{}, map[string]bool{}
	for _, rule := range rules {
		heads[r.key(rule.head)], ending[rule] = true, true
		shortened[spell(rule.head, rule.body[:len(rule.body)-1])] = true
	}
	for i, rule := range r.rules {
		if heads[r.key(rule.head)] && !ending[&r.rules[i]] && (hasLevel || shortened[spell(rule.head, rule.body)]) {
			return true
		}
	}
	return false
}

func (r *yaccResolver) declareTokens() {
	displays := map[yaccKey]string{}
	for _, d := range r.tokens {
		if k := r.key(d.symbol); d.alias.text != "" && r.key(d.alias) == k {
			if displays[k] = d.alias.text; spec.IsPunctuation(d.alias.text) || strings.ContainsAny(d.alias.text, "\r\n") {
				displays[k] = d.alias.String()
			}
		}
	}
	for _, d := range r.tokens {
		if k := r.key(d.symbol); k != yaccError && (!r.isEnd[k] || r.used[k] > 0) {
			r.terminal(d.symbol, displays[k])
		}
	}
}

// terminal returns the name of a token, and declares it if it is new. A quoted
// token is a literal, unless another symbol has its text as a name; then its
// quotes are part of its name.
func (r *yaccResolver) terminal(t yaccToken, display string) string {
	k := r.key(t)
	name, ok := r.terminals[k]
	if ok {
		return name
	}
	if k == yaccError && r.used[k] > 0 {
		return "error"
	}
	if r.isRule[k] {
		r.fail(t.offset, "%s is used as a token here, but has rules; rename one of the two", t)
	}
	name, class := k.text, cfg.External
	switch {
	case k.kind == yaccName:
	case r.taken[name] || strings.HasPrefix(name, "$@"):
		for name = cmp.Or(k.spelling, yaccToken{kind: k.kind, text: k.text}.String()); r.taken[name]; {
			name += "'"
		}
	default:
		class = cfg.Literal
	}
	r.terminals[k], r.taken[name] = name, true
	r.declare(name, class, cfg.Pattern{Origin: r.origin(t.offset), Display: display})
	return name
}

func (r *yaccResolver) declareLevels() {
	precs := map[yaccKey]bool{}
	for _, rule := range r.rules {
		precs[r.key(rule.prec)] = true
	}
	for _, l := range r.levels {
		level := cfg.Level{Assoc: l.assoc, Origin: r.origin(l.offset)}
		for _, t := range l.symbols {
			if k := r.key(t); !r.isEnd[k] || r.used[k] > 0 || precs[k] {
				level.Names = append(level.Names, r.terminal(t, ""))
			}
		}
		if len(level.Names) > 0 || len(l.symbols) == 0 {
			r.Levels = append(r.Levels, level)
		}
	}
	for _, rule := range r.rules {
		if !rule.prec.isSymbol() {
			continue
		}
		if k := r.key(rule.prec); r.terminals[k] == "" && k != yaccError {
			r.warn(rule.prec.offset, "%%prec names %s, which is not declared, so this alternative has no precedence; %sgive it a level", rule.prec, r.suggest(k.text, r.levelNames()))
		}
		r.terminal(rule.prec, "")
	}
}

func (r *yaccResolver) levelNames() []string {
	return slices.Concat(lists.Map(r.Levels, func(l cfg.Level) []string { return l.Names })...)
}

func (r *yaccResolver) declareRule(rule yaccRule) {
	if r.key(rule.head) == yaccError {
		r.fail(rule.head.offset, "error is yacc's own token and cannot have rules; rename this rule")
	}
	alt := spec.Alt{Origin: r.origin(rule.offset)}
	for _, item := range rule.body {
		e := r.expr(item.yaccToken)
		if item.field != "" && item.kind != yaccCode {
			e = cfg.Expr{Op: cfg.Field, Name: item.field, Items: []cfg.Expr{e}}
		}
		alt.Body = append(alt.Body, e)
	}
	if rule.prec.isSymbol() {
		alt.Prec = r.terminal(rule.prec, "")
	}
	r.Rules = append(r.Rules, spec.Rule{Name: r.name(rule.head.text, rule.head.offset), Alts: []spec.Alt{alt}})
}

func (r *yaccResolver) expr(t yaccToken) cfg.Expr {
	k := r.key(t)
	switch _, declared := r.terminals[k]; {
	case t.kind == yaccCode:
		return r.midRule(t.offset)
	case k == yaccError:
		return spec.ErrorRef()
	case r.isRule[k]:
	case declared, k.kind != yaccName, k == yaccEnd, k.text == "YYUNDEF":
		return ref(r.terminal(t, ""))
	default:
		r.fail(t.offset, "%s is not a token and has no rules; %sdeclare it with %%token, or add a rule", t, r.suggest(t.text, r.known))
	}
	return ref(t.text)
}

// midRule declares the empty rule for an action. As in yacc it comes before the
// rule that holds it, which decides reduce/reduce conflicts.
func (r *yaccResolver) midRule(offset int) cfg.Expr {
	r.midRules++
	name := r.name("$@"+strconv.Itoa(r.midRules), offset)
	r.Rules = append(r.Rules, spec.Rule{Name: name, Alts: []spec.Alt{{Origin: name.Origin}}})
	r.Inline = append(r.Inline, name)
	return ref(name.Text)
}

// removeDefaultPrec stops each alternative from taking the level of its last token.
func (r *yaccResolver) removeDefaultPrec() {
	for _, rule := range r.Rules {
		if alt := &rule.Alts[0]; alt.Prec == "" && slices.ContainsFunc(alt.Body, r.isToken) {
			alt.Prec = spec.NoLevel
		}
	}
}

func (r *yaccResolver) isToken(e cfg.Expr) bool {
	return e.Op != cfg.Ref || !r.isRule[yaccKey{kind: yaccName, text: e.Name}]
}
