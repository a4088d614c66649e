package notation

import (
	"maps"
	"slices"
	"strconv"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/lr"
)

var yaccAssocs = map[string]cfg.Assoc{
	"%left": cfg.Left, "%<": cfg.Left,
	"%right": cfg.Right, "%>": cfg.Right,
	"%nonassoc": cfg.NonAssoc, "%binary": cfg.NonAssoc, "%2": cfg.NonAssoc,
	"%precedence": cfg.NoAssoc,
}

var lrTypes = map[string]lr.Method{"lalr": lr.LALR, "ielr": lr.IELR, "canonical-lr": lr.Canonical}

// yaccAnnotations are the directives that can stand in an alternative.
var yaccAnnotations = []string{"%prec", "%=", "%empty", "%dprec", "%merge", "%expect", "%expect-rr"}

// yaccDeclarations are the others of Bison, Berkeley yacc and goyacc. Most say
// only how to write the parser's code.
var yaccDeclarations = slices.Concat(slices.Sorted(maps.Keys(yaccAssocs)), []string{
	"%token", "%term", "%0", "%nterm", "%type", "%start", "%expect", "%expect-rr", "%define", "%default-prec", "%no-default-prec",
	"%code", "%debug", "%defines", "%destructor", "%error", "%error-verbose", "%file-prefix", "%fixed-output-files",
	"%glr-parser", "%header", "%ident", "%initial-action", "%language", "%lex-param", "%locations", "%name-prefix",
	"%no-lines", "%nondeterministic-parser", "%output", "%param", "%parse-param", "%printer", "%pure-parser",
	"%require", "%skeleton", "%token-table", "%union", "%verbose", "%yacc",
})

func (r *yaccReader) directive(amongRules bool) {
	d := r.take()
	if assoc, ok := yaccAssocs[d.text]; ok {
		r.levels = append(r.levels, yaccLevel{assoc, r.symbols(false), d.offset})
		return
	}
	switch d.text {
	case "%token", "%term", "%0":
		r.symbols(true)
	case "%start":
		if r.next.kind != yaccName {
			r.unexpected("the name of a rule")
		}
		for r.next.kind == yaccName {
			r.starts = append(r.starts, r.take())
		}
	case "%expect":
		r.expects, r.shiftReduce = true, r.integer()
	case "%expect-rr":
		r.expects, r.reduceReduce = true, r.integer()
	case "%default-prec", "%no-default-prec":
		r.noDefaultPrec = d.text == "%no-default-prec"
	case "%nterm":
		r.nonterminals = append(r.nonterminals, slices.DeleteFunc(r.arguments(amongRules), func(t yaccToken) bool { return !t.isSymbol() })...)
	case "%define":
		r.define(r.arguments(amongRules))
	default:
		if !slices.Contains(yaccDeclarations, d.text) {
			r.warn(d.offset, "%s is not a declaration, so it is skipped with what follows it; %sremove it", d, r.suggest(d.text, yaccDeclarations))
		}
		r.arguments(amongRules)
	}
}

// arguments passes the tokens up to the next directive or rule.
func (r *yaccReader) arguments(amongRules bool) []yaccToken {
	var all []yaccToken
	for {
		switch k := r.next.kind; {
		case k == yaccEOF, k == yaccSection, k == yaccDirective, amongRules && k == yaccHead:
			return all
		case k == yaccHead:
			r.warn(r.next.offset, "the rule %s is skipped, since it comes before the %%%%; move it below", r.next)
		}
		all = append(all, r.take())
	}
}

// define looks for lr.type, the one variable that changes the table's conflicts.
func (r *yaccReader) define(arguments []yaccToken) {
	if len(arguments) == 0 {
		return
	}
	variable, value := arguments[0], ""
	if len(arguments) > 1 {
		value = arguments[1].text
	}
	switch {
	case variable.text != "lr.type":
		if r.suggest(variable.text, []string{"lr.type"}) != "" {
			r.warn(variable.offset, "%%define %s is skipped; did you mean lr.type?", variable)
		}
	case lrTypes[value] == 0:
		r.warn(variable.offset, "lr.type cannot be %q, so this line is skipped; choose lalr, ielr or canonical-lr", value)
	default:
		r.lrType = lrTypes[value]
	}
}

func (r *yaccReader) integer() int {
	n, err := strconv.ParseInt(r.next.text, 0, 32)
	if r.next.kind != yaccNumber || err != nil {
		r.unexpected("a number")
		return 0
	}
	r.take()
	return int(n)
}

// annotation reads a directive in an alternative. It returns false at a
// declaration, which ends the rule even if no semicolon does.
func (r *yaccReader) annotation(rule *yaccRule) bool {
	d, known := r.next, slices.Contains(yaccAnnotations, r.next.text)
	if !known && slices.Contains(yaccDeclarations, d.text) {
		return false
	}
	r.take()
	switch {
	case d.text == "%prec", d.text == "%=":
		if rule.prec.isSymbol() {
			r.fail(d.offset, "this alternative already has a %%prec; remove one")
		}
		if !r.next.isSymbol() {
			r.unexpected("a token after %prec")
		}
		rule.prec = r.take()
		return true
	case d.text == "%empty":
		rule.empty = d
	case !known:
		r.warn(d.offset, "%s is not a directive, so it is skipped and what follows it is part of the rule; %sremove it",
			d, r.suggest(d.text, slices.Concat(yaccAnnotations, yaccDeclarations)))
	}
	if r.next.kind == yaccNumber {
		r.take()
	}
	return true
}
