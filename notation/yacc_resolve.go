package notation

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// A yaccKey identifies a symbol. In yacc, a and 'a' and "a" are three symbols.
type yaccKey struct {
	kind yaccKind
	text string
}

var (
	yaccError = yaccKey{yaccName, "error"}
	yaccEnd   = yaccKey{yaccName, "YYEOF"}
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
		aliases: map[yaccKey]yaccKey{{yaccName, "YYerror"}: yaccError},
		isRule:  map[yaccKey]bool{}, isEnd: map[yaccKey]bool{yaccEnd: true}, used: map[yaccKey]int{},
		terminals: map[yaccKey]string{}, taken: map[string]bool{"": true, "$end": true},
	}
	if len(r.starts) == 0 {
		r.starts = []yaccToken{r.rules[0].head}
	}
	r.collect()
	r.dropFinalEnds()
	r.declareTokens()
	r.declareLevels()
	for _, rule := range r.rules {
		r.declareRule(rule)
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
	k := yaccKey{t.kind, t.text}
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

// dropFinalEnds removes the end-of-file token if it only ever ends a start
// rule, where it says no more than that the whole input must match. Used
// anywhere else, it stays as a token for the scanner to supply.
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
		if r.isEnd[k] && !r.isRule[k] && len(rules) == r.used[k] {
			for _, rule := range rules {
				rule.body = rule.body[:len(rule.body)-1]
			}
			r.used[k] = 0
		}
	}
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
		for name = (yaccToken{kind: k.kind, text: k.text}).String(); r.taken[name]; {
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
	for _, l := range r.levels {
		level := cfg.Level{Assoc: l.assoc, Origin: r.origin(l.offset)}
		for _, t := range l.symbols {
			level.Names = append(level.Names, r.terminal(t, ""))
		}
		r.Levels = append(r.Levels, level)
	}
	for _, rule := range r.rules {
		if rule.prec.isSymbol() {
			r.terminal(rule.prec, "")
		}
	}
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

// removeDefaultPrec gives each alternative without %prec that of a token with
// no level, which is how a grammar says that it has none.
func (r *yaccResolver) removeDefaultPrec() {
	none := ""
	for _, rule := range r.Rules {
		if alt := &rule.Alts[0]; alt.Prec == "" && slices.ContainsFunc(alt.Body, r.isToken) {
			if none == "" {
				none = r.terminal(yaccToken{kind: yaccName, text: "$none", offset: r.offsets[alt.Origin]}, "")
			}
			alt.Prec = none
		}
	}
}

func (r *yaccResolver) isToken(e cfg.Expr) bool {
	return e.Op != cfg.Ref || !r.isRule[yaccKey{yaccName, e.Name}]
}
