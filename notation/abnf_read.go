package notation

import (
	"cmp"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/lists"
)

// parseABNF reads RFC 5234 and RFC 7405.
func parseABNF(filename, src string, opts ...Option) (*gram.Grammar, error) {
	s, err := newSource(filename, src, opts)
	if err != nil {
		return nil, err
	}
	r := newABNFReader(s)
	r.file()
	if !r.failed() {
		r.resolve(coreRules())
		r.warnOfBytes()
	}
	return r.compile()
}

type abnfReader struct {
	*charGrammar
	folded     map[string]*charRule         // by name in lower case
	unreadable map[string]*gram.SyntaxError // likewise
	extended   map[*charRule]bool           // the rules that have only "=/" so far
}

func newABNFReader(s *source) *abnfReader {
	return &abnfReader{charGrammar: newCharGrammar(s), folded: map[string]*charRule{}, unreadable: map[string]*gram.SyntaxError{}, extended: map[*charRule]bool{}}
}

// coreRules returns the rules of RFC 5234, appendix B.1, by name in lower case.
// None refers to another.
func coreRules() map[string]*charRule {
	s, _ := newSource("core rules", `
ALPHA  = %x41-5A / %x61-7A
BIT    = %x30-31
CHAR   = %x01-7F
CR     = %x0D
CRLF   = %x0D.0A
CTL    = %x00-1F / %x7F
DIGIT  = %x30-39
DQUOTE = %x22
HEXDIG = %x30-39 / %x41-46 / %x61-66
HTAB   = %x09
LF     = %x0A
LWSP   = *([%x0D.0A] (%x20 / %x09))
OCTET  = %x00-FF
SP     = %x20
VCHAR  = %x21-7E
WSP    = %x20 / %x09
`, nil)
	r := newABNFReader(s)
	r.file()
	return r.folded
}

func (r *abnfReader) file() {
	original := r.text
	defer func() { r.text = original }()
	text := withoutPageBreaks(original)
	r.whole = isRFC(text)
	for _, span := range r.findRules(text, r.whole || text != original || rfcHeading().MatchString(text)) {
		if r.failed() {
			return
		}
		r.text, r.at = text[:span.end], span.start
		name := r.eatWhile(inABNFName)
		r.rule(name, span.start)
		if r.whole && r.failed() && !r.overLimit() {
			r.setAside(name)
		}
	}
}

// setAside puts off the mistake in a rule until the start is found to need the
// rule. An RFC has formulas, code and examples that only look like rules.
func (r *abnfReader) setAside(name string) {
	mistake := r.errs[0]
	r.errs = nil
	r.warn(mistake.Pos.Offset, "this definition of %s is left out: %s", name, mistake.Msg)
	key := strings.ToLower(name)
	r.unreadable[key] = cmp.Or(r.unreadable[key], mistake)
}

func (r *abnfReader) rule(name string, at int) {
	r.blanks()
	r.eat("=")
	adds := r.eat("/")
	body := r.alternation()
	if r.rest() != "" {
		r.unexpected(`an element or "/"`)
	}
	switch old := r.folded[strings.ToLower(name)]; {
	case r.failed():
	case old == nil:
		rule := &charRule{name: name, body: body, offset: at}
		r.define(rule)
		r.folded[strings.ToLower(name)], r.extended[rule] = rule, adds
	case adds, r.extended[old]:
		old.addAlternatives(body)
		r.extended[old] = adds && r.extended[old]
	case !old.body.equal(body): // an appendix often repeats the rules
		r.fail(at, `%s is already defined on line %d, and case does not tell names apart; rename it, or add alternatives with "=/"`, name, r.position(old.offset).Line)
		old.mistake = cmp.Or(old.mistake, r.errs[0])
	}
}

func inABNFName(c rune) bool { return isASCIILetter(c) || isASCIIDigit(c) || c == '-' || c == '_' }

func (r *abnfReader) blanks() {
	for r.eatWhile(isBlank); r.eat(";"); r.eatWhile(isBlank) {
		r.eatWhile(inLine)
	}
}

func (r *abnfReader) unexpected(expected string) {
	switch {
	case r.failed():
	case r.rest() == "":
		r.fail(r.at, "unexpected end of the rule, expected %s", expected)
	case r.sees("|"):
		r.fail(r.at, `unexpected "|"; ABNF puts "/" between alternatives`)
	case r.sees("#"):
		r.fail(r.at, `"#" for a list is HTTP's extension of ABNF; write 1#x as x *( OWS "," OWS x )`)
	case r.sees("'"):
		r.fail(r.at, `unexpected "'"; ABNF puts a string in double quotes, after %%s if its case matters`)
	default:
		r.expected(expected)
	}
}

func (r *abnfReader) alternation() *charExpr {
	items := []*charExpr{r.concatenation()}
	for !r.failed() && r.eat("/") {
		items = append(items, r.concatenation())
	}
	return choiceOf(items...)
}

func (r *abnfReader) concatenation() *charExpr {
	var items []*charExpr
	for r.blanks(); r.spend(1, r.at) && !r.failed(); r.blanks() {
		if items != nil && (r.rest() == "" || strings.ContainsAny(r.rest()[:1], "/)]")) {
			break
		}
		items = append(items, r.repetition())
	}
	return sequenceOf(items...)
}

func (r *abnfReader) repetition() *charExpr {
	at := r.at
	least, counted := r.number(10)
	most := least
	switch {
	case r.eat("*"):
		var bounded bool
		if most, bounded = r.number(10); !bounded {
			most = unbounded
		}
	case !counted:
		return r.element()
	}
	if r.eatWhile(isBlank) != "" && !r.failed() { // x* y would otherwise repeat y
		r.fail(at, "a repetition must touch what it repeats, and comes before it, as in 1*DIGIT")
	}
	return r.repeat(r.element(), least, most, at)
}

func (r *abnfReader) element() *charExpr {
	at := r.at
	switch {
	case r.eat("("):
		return r.group(at, ")")
	case r.eat("["):
		return r.repeat(r.group(at, "]"), 0, 1, at)
	case r.eat(`"`), r.eat(`%i"`), r.eat(`%I"`):
		return r.literal(r.eatInLine(`"`, at, "string"), true, at)
	case r.eat(`%s"`), r.eat(`%S"`):
		return r.literal(r.eatInLine(`"`, at, "string"), false, at)
	case r.eat("%"):
		return r.value(at)
	case r.eat("<"):
		r.eatThrough(">", at, "description")
		return &charExpr{op: charProse, name: strings.Join(strings.Fields(r.text[at:r.at]), " "), offset: at}
	case r.rest() != "" && isASCIILetter(rune(r.rest()[0])):
		return r.reference(r.eatWhile(inABNFName), at)
	}
	r.unexpected("a name, a string, a value such as %x41, or a bracket")
	return sequenceOf()
}

func (r *abnfReader) group(at int, closer string) *charExpr {
	e := r.nested(at, r.alternation)
	if !r.eat(closer) {
		r.unexpected(`"` + closer + `"`)
	}
	return e
}

// value reads what follows the percent sign in %x41, %x41-5A or %x0D.0A.
func (r *abnfReader) value(at int) *charExpr {
	base := 0
	switch {
	case r.eat("x"), r.eat("X"):
		base = 16
	case r.eat("d"), r.eat("D"):
		base = 10
	case r.eat("b"), r.eat("B"):
		base = 2
	default:
		r.unexpected(`x, d, b, s or i after "%"`)
		return sequenceOf()
	}
	code := func() rune {
		n, ok := r.number(base)
		if !ok || r.rest() != "" && inABNFName(rune(r.rest()[0])) && !r.sees("-") {
			r.unexpected("a digit of this value's base")
		}
		return rune(n)
	}
	first := code()
	if r.eat("-") {
		return r.oneOf(r.span(first, code(), at), at)
	}
	items := []*charExpr{r.oneOf(r.span(first, first, at), at)}
	for !r.failed() && r.eat(".") {
		next := code()
		items = append(items, r.oneOf(r.span(next, next, at), at))
	}
	return sequenceOf(items...)
}

// resolve spells each name as its rule does, and puts the core rules in place of
// their names. They get no rules of their own, which would add a node for each
// character and a conflict wherever two of them overlap.
func (r *abnfReader) resolve(core map[string]*charRule) {
	for _, rule := range r.rules {
		switch builtIn := core[strings.ToLower(rule.name)]; {
		case builtIn != nil && rule.body.op == charProse: // DIGIT = <as in RFC 5234>
			rule.body = builtIn.body.copyAt(rule.offset)
		case builtIn != nil && r.extended[rule]:
			rule.body = choiceOf(builtIn.body.copyAt(rule.offset), rule.body)
		case r.extended[rule]:
			r.warn(rule.offset, `"=/" adds to %s, which this file does not define; copy its other alternatives here`, rule.name)
		}
		rule.body.walk(func(e *charExpr) {
			name := strings.ToLower(strings.Trim(e.name, "<>")) // a name may stand in angle brackets
			switch target := r.folded[name]; {
			case target != nil && (e.op == charRef || target != rule):
				e.op, e.name = charRef, target.name
			case core[name] != nil:
				*e = *core[name].body.copyAt(e.offset)
			case r.unreadable[name] != nil:
				rule.mistake = cmp.Or(rule.mistake, r.unreadable[name])
			}
		})
	}
	if start := r.folded[strings.ToLower(r.start)]; start != nil {
		r.start = start.name
	}
}

func (e *charExpr) copyAt(offset int) *charExpr {
	c := *e
	c.offset, c.items = offset, lists.Map(e.items, func(item *charExpr) *charExpr { return item.copyAt(offset) })
	return &c
}

// warnOfBytes looks for values that go past ASCII and stop at 255, which are
// likely to mean bytes.
func (r *abnfReader) warnOfBytes() {
	var highest *charExpr
	top := rune(0x7F)
	for _, rule := range r.rules {
		rule.body.walk(func(e *charExpr) {
			if e.op == charOne && e.set[len(e.set)-1].hi > top {
				highest, top = e, e.set[len(e.set)-1].hi
			}
		})
	}
	if highest != nil && top <= 0xFF {
		r.warn(highest.offset, "values from %%x80 to %%xFF match the characters U+0080 to U+00FF, not bytes; for any character past ASCII, write %%x80-10FFFF")
	}
}
