package antlr

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/base/limit"
)

const (
	maxPatternBytes = 4 << 20 // in all the patterns, with each use of a rule written out
	maxPatternDepth = 1000    // in rules and operators inside one another
)

// A patternWriter writes lexer rules as regular expressions. A rule that another
// one uses is written out in place. If it is recursive it becomes a named group,
// which its later uses call; see cfg.Lexicon.ANTLR.
type patternWriter struct {
	*reader
	bodies    map[*rule]*expr
	recursive map[*rule]string // the name of its group
	empty     map[*rule]emptiness

	text         strings.Builder
	defined      map[*rule]bool // the groups in text
	depth, spent int
}

// An emptiness says whether a rule can match the empty string.
type emptiness uint8

const (
	unknown emptiness = iota
	pending
	never
	sometimes
)

func newPatternWriter(r *reader) *patternWriter {
	w := &patternWriter{reader: r, bodies: map[*rule]*expr{}, recursive: map[*rule]string{}, empty: map[*rule]emptiness{}}
	index := map[*rule]int32{}
	for i, rule := range r.lexerRules {
		index[rule], w.bodies[rule] = int32(i), withoutTailCalls(rule)
	}
	uses := make([][]int32, len(r.lexerRules))
	for i, rule := range r.lexerRules {
		w.bodies[rule].each(func(e *expr) {
			if used := w.resolve(e); used != nil {
				uses[i] = append(uses[i], index[used])
			}
		})
	}
	for _, i := range slices.Concat(graph.Cyclic(uses)...) {
		rule := r.lexerRules[i]
		w.recursive[rule] = rule.text
		if strconv.QuoteToASCII(rule.text) != strconv.Quote(rule.text) {
			w.recursive[rule] = "rule" + strconv.Itoa(int(i))
		}
	}
	return w
}

// resolve returns the lexer rule that e refers to, if it is a reference to one.
func (w *patternWriter) resolve(e *expr) *rule {
	if e.op != opReference || e.name == "EOF" {
		return nil
	}
	switch used := w.byName[e.name]; {
	case used == nil:
		w.fail(e.at, "there is no rule %s; %sdefine it", e.name, w.suggest(e.name))
	case !isTokenName(e.name):
		w.fail(e.at, "%s is a parser rule, which a lexer rule cannot use; start its name with a capital", e.name)
	default:
		return used
	}
	return nil
}

// withoutTailCalls returns the body of r with R: A | B R | C R? turned into
// (B | C)* (A | C), so that an automaton can match it to any length.
func withoutTailCalls(r *rule) *expr {
	whole := body(r.alts)
	if whole.contains(func(e *expr) bool { return e.lazy }) {
		return whole // the order of the alternatives matters
	}
	rounds, ends := &expr{op: opChoice}, &expr{op: opChoice}
	for _, a := range r.alts {
		n := len(a.subs) - 1
		if n < 1 {
			ends.subs = append(ends.subs, a.expr)
			continue
		}
		switch last, head := a.subs[n], (&expr{op: opSequence, subs: a.subs[:n]}); {
		case last.refersTo(r.text):
			rounds.subs = append(rounds.subs, head)
		case last.op == opOption && last.subs[0].refersTo(r.text):
			rounds.subs, ends.subs = append(rounds.subs, head), append(ends.subs, head)
		default:
			ends.subs = append(ends.subs, a.expr)
		}
	}
	if len(rounds.subs) == 0 || len(ends.subs) == 0 {
		return whole
	}
	return &expr{op: opSequence, subs: []*expr{{op: opStar, subs: []*expr{rounds}}, ends}}
}

// nullable reports whether e, which is a part of in, can match the empty string.
// It looks only at what can come first, and so also finds left recursion.
func (w *patternWriter) nullable(e *expr, in *rule) bool {
	if !w.enter(in) {
		return false
	}
	defer w.leave()
	switch e.op {
	case opSequence:
		return !slices.ContainsFunc(e.subs, func(sub *expr) bool { return !w.nullable(sub, in) })
	case opChoice, opOption, opStar, opPlus, opLabel:
		some := e.op == opOption || e.op == opStar
		for _, sub := range e.subs {
			some = w.nullable(sub, in) || some
		}
		return some
	case opReference:
		return e.name != "EOF" && w.nullableRule(w.byName[e.name])
	default:
		return false
	}
}

func (w *patternWriter) nullableRule(r *rule) bool {
	switch w.empty[r] {
	case unknown:
		w.empty[r] = pending
		answer := never
		if w.nullable(w.bodies[r], r) {
			answer = sometimes
		}
		w.empty[r] = answer
	case pending:
		w.fail(r.at, "lexer rule %s can start with itself, which ANTLR does not allow; use a loop", r.text)
	case never, sometimes:
	}
	return w.empty[r] == sometimes
}

// enter reports whether there is room for one more step into a part of r.
func (w *patternWriter) enter(r *rule) bool {
	w.spent++
	switch {
	case w.failed():
	case w.depth >= maxPatternDepth:
		w.fail(r.at, "%w", limit.Exceeded(maxPatternDepth, "lexer rules and operators inside one another", "write some fragments out"))
	case w.spent+w.text.Len() > maxPatternBytes:
		w.fail(r.at, "%w", limit.Exceeded(maxPatternBytes, "bytes of token patterns, with fragments written out", "use large fragments in fewer places"))
	default:
		w.depth++
		return true
	}
	return false
}

func (w *patternWriter) leave() { w.depth-- }

// pattern returns the regular expression for some of the alternatives of r.
func (w *patternWriter) pattern(r *rule, alts []alternative) string {
	w.spent += w.text.Len()
	w.text.Reset()
	w.defined = map[*rule]bool{}
	if len(alts) == len(r.alts) {
		w.use(r, alternation)
	} else {
		w.write(body(alts), r, alternation)
	}
	return w.text.String()
}

// A binding says how tightly a regular expression holds together.
type binding uint8

const (
	alternation binding = iota
	concatenation
	atomic
)

func (w *patternWriter) use(r *rule, need binding) {
	group, isRecursive := w.recursive[r]
	if !isRecursive {
		w.write(w.bodies[r], r, need)
		return
	}
	w.text.WriteString("(?P<" + group + ">")
	if !w.defined[r] {
		w.defined[r] = true
		w.write(w.bodies[r], r, alternation)
	}
	w.text.WriteString(")")
}

var suffixes = map[operator]string{opOption: "?", opStar: "*", opPlus: "+"}

// write appends e, which is a part of in, so that it binds as tightly as needed.
func (w *patternWriter) write(e *expr, in *rule, need binding) {
	if !w.enter(in) {
		return
	}
	defer w.leave()
	if bindingOf(e) < need {
		w.text.WriteString("(?:")
		defer w.text.WriteString(")")
	}
	switch e.op {
	case opSequence, opChoice, opLabel:
		if len(e.subs) != 1 {
			need = bindingOf(e)
		}
		for i, sub := range e.subs {
			if i > 0 && e.op == opChoice {
				w.text.WriteString("|")
			}
			w.write(sub, in, need)
		}
	case opOption, opStar, opPlus:
		w.write(e.subs[0], in, atomic)
		w.text.WriteString(suffixes[e.op])
		if e.lazy {
			w.text.WriteString("?")
		}
	case opNot:
		w.text.WriteString("[^")
		w.members(e.subs[0], in)
		w.text.WriteString("]")
	case opSet:
		w.text.WriteString("[" + e.set.members(w.foldsCase(in)) + "]")
	case opAny:
		w.text.WriteString(`(?s:.)`)
	case opLiteral:
		w.text.WriteString(literalPattern(e.runes, w.foldsCase(in)))
	case opReference:
		if e.name == "EOF" {
			w.text.WriteString(`\z`)
		} else {
			w.use(w.byName[e.name], need)
		}
	}
}

// bindingOf returns atomic for what only stands for another expression.
func bindingOf(e *expr) binding {
	switch {
	case e.op == opChoice && len(e.subs) != 1:
		return alternation
	case e.op == opSequence && len(e.subs) != 1, e.op == opLiteral && len(e.runes) > 1, suffixes[e.op] != "":
		return concatenation
	}
	return atomic
}

// members appends the inside of a class that matches e.
func (w *patternWriter) members(e *expr, in *rule) {
	if !w.enter(in) {
		return
	}
	defer w.leave()
	switch {
	case e.op == opSet:
		w.text.WriteString(e.set.members(w.foldsCase(in)))
	case e.op == opLiteral && len(e.runes) == 1:
		w.text.WriteString(single(e.runes[0]).members(w.foldsCase(in)))
	case e.op == opChoice, e.op == opSequence && len(e.subs) == 1:
		for _, sub := range e.subs {
			w.members(sub, in)
		}
	default:
		w.fail(e.at, "in a lexer rule, ~ takes only single characters, ranges and sets; write them out here")
	}
}

func single(r rune) *charset { return &charset{spans: []span{{r, r}}} }

func literalPattern(runes []rune, anyCase bool) string {
	var b strings.Builder
	for _, r := range runes {
		if anyCase && len(span{r, r}.cases()) > 1 {
			b.WriteString("[" + single(r).members(true) + "]")
		} else {
			b.WriteString(quoteRune(r, false))
		}
	}
	return b.String()
}
