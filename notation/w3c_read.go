package notation

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gram/gram"
)

// parseW3C reads the EBNF that section 6 of the XML specification defines.
func parseW3C(filename, src string, opts ...Option) (*gram.Grammar, error) {
	s, err := newSource(filename, src, opts)
	if err != nil {
		return nil, err
	}
	r := &w3cReader{charGrammar: newCharGrammar(s)}
	r.blanks()
	r.numbered = r.sees("[")
	for r.rest() != "" && !r.failed() {
		r.rule()
	}
	r.refuseOptions()
	return r.compile()
}

type w3cReader struct {
	*charGrammar
	numbered bool      // the first rule has a number, as in [1] document ::=
	classes  []stretch // what stands in square brackets
}

const w3cNamePattern = `[\pL_][\pL\pM\pN_]*([.-][\pL\pM\pN_]+)*`

var (
	w3cName       = pattern(`^` + w3cNamePattern)
	w3cNumber     = pattern(`^\[\d+[a-z]*\][\t\p{Zs}]*`)
	w3cConstraint = pattern(`^\[\s*(?i:wfc|vc|nsc):[^\]]*\]`)
	hashComment   = pattern(`^#+\B`)
	w3cOption     = pattern(`^\s*((` + w3cNamePattern + `|"[^"]+"|'[^']+')[\s|]*)+$`)
	w3cWord       = pattern(w3cNamePattern + `|"[^"]+"|'[^']+'`)
)

// blanks passes comments too, and notes of constraints, which are no syntax. Some
// grammars start a comment with "#".
func (r *w3cReader) blanks() {
	for {
		r.eatBlanks()
		switch {
		case r.sees("#") && !r.sees("#x") && r.eatPattern(hashComment()) != "":
			r.eatWhile(inLine)
		case !r.sees("[") || r.eatPattern(w3cConstraint()) == "":
			return
		}
	}
}

// head passes the start of a rule and returns its name, or else passes nothing.
func (r *w3cReader) head() (name string, at int) {
	start := r.at
	if r.startsLine(start) && r.eatPattern(w3cNumber()) != "" && r.numbered {
		r.blanks()
	}
	at = r.at
	name = r.eatPattern(w3cName())
	r.blanks()
	if name == "" || !r.eat("::=") {
		name, r.at = "", start
	}
	return name, at
}

func (r *w3cReader) rule() {
	name, at := r.head()
	if name == "" {
		r.unexpected(`the name of a rule and "::="`)
		return
	}
	body := r.choice()
	r.eat(";")
	r.blanks()
	switch old := r.byName[name]; {
	case r.failed():
	case old == nil:
		r.define(&charRule{name: name, body: body, offset: at})
	case !old.body.equal(body):
		r.fail(at, `%s is already defined on line %d; rename it, or join the two with "|"`, name, r.position(old.offset).Line)
	}
}

func (r *w3cReader) unexpected(expected string) {
	switch {
	case r.failed():
	case r.sees("{"):
		r.fail(r.at, `unexpected "{"; the "::=" makes this W3C EBNF, which repeats with ( )* and has no braces`)
	case r.sees("@"):
		r.fail(r.at, `unexpected "@"; W3C EBNF has no directives, and skips no blanks, so write a rule for them and use it`)
	case r.sees("<"):
		r.fail(r.at, `unexpected "<"; W3C EBNF puts no brackets around names, so if this is plain BNF, give the file the extension .gram`)
	default:
		r.expected(expected)
	}
}

func (r *w3cReader) choice() *charExpr {
	items := []*charExpr{r.sequence()}
	for !r.failed() && r.eat("|") {
		items = append(items, r.sequence())
	}
	return choiceOf(items...)
}

func (r *w3cReader) sequence() *charExpr {
	var items []*charExpr
	for r.blanks(); r.spend(1, r.at) && !r.failed() && !r.endsSequence(); {
		e := r.item()
		if at := r.at; r.eat("-") {
			r.blanks()
			unwanted := []*charExpr{r.item()}
			for !r.failed() && r.eat("-") {
				r.blanks()
				unwanted = append(unwanted, r.item())
			}
			e = &charExpr{op: charExcept, items: []*charExpr{e, choiceOf(unwanted...)}, offset: at}
		}
		items = append(items, e)
	}
	return sequenceOf(items...)
}

func (r *w3cReader) endsSequence() bool {
	start := r.at
	name, _ := r.head()
	r.at = start
	return name != "" || r.rest() == "" || strings.ContainsAny(r.rest()[:1], "|);")
}

func (r *w3cReader) item() *charExpr {
	e := r.primary()
	r.blanks()
	switch at := r.at; {
	case r.eat("?"):
		e = r.repeat(e, 0, 1, at)
	case r.eat("*"):
		e = r.repeat(e, 0, unbounded, at)
	case r.eat("+"):
		e = r.repeat(e, 1, unbounded, at)
	}
	r.blanks()
	return e
}

func (r *w3cReader) primary() *charExpr {
	at := r.at
	switch {
	case r.eat("("):
		e := r.nested(at, r.choice)
		if !r.eat(")") {
			r.unexpected(`")"`)
		}
		return e
	case r.eat(`"`), r.eat("'"):
		return r.quoted(at)
	case r.eat("["):
		return r.class(at)
	case r.sees("#x"):
		c := r.character()
		return r.oneOf(r.span(c, c, at), at)
	}
	if name := r.eatPattern(w3cName()); name != "" {
		return r.reference(name, at)
	}
	r.unexpected(`a name, a string, #x and a code, "[" or "("`)
	return sequenceOf()
}

// class reads what follows the bracket in [a-z] or [^#x22#x27].
func (r *w3cReader) class(at int) *charExpr {
	start := r.at
	content := r.eatInLine("]", at, "set of characters")
	r.checkUTF8(content, at)
	r.warnOfEscapes(content, at)
	r.classes = append(r.classes, stretch{start, start + len(content)})
	end := start + len(content)
	r.at = start
	negated := r.eat("^")
	if r.at == end && !r.failed() {
		r.fail(at, `this set of characters is empty; write a "]" in it as #x5D`)
	}
	var ranges []runeRange
	for r.at < end && r.spend(1, at) && !r.failed() {
		from := r.at
		lo := r.character()
		hi := lo
		if r.at+1 < end && r.eat("-") {
			hi = r.character()
		}
		ranges = append(ranges, r.span(lo, hi, from)...)
	}
	r.eat("]")
	if negated {
		return r.oneOf(anyRune.minus(setOf(ranges)), at)
	}
	return r.oneOf(setOf(ranges), at)
}

func (r *w3cReader) character() rune {
	if r.eat("#x") {
		n, ok := r.number(16)
		if !ok {
			r.unexpected("a hexadecimal digit")
		}
		return rune(n)
	}
	c, size := utf8.DecodeRuneInString(r.rest())
	r.at += size
	return c
}

// refuseOptions looks for square brackets that hold only rules and strings, as in
// [ sign ] or ["-"]. Other kinds of EBNF write an option so.
func (r *w3cReader) refuseOptions() {
	for _, span := range r.classes {
		content := r.text[span.start:span.end]
		isOption := utf8.RuneCountInString(content) > 1 && w3cOption().MatchString(content)
		for _, word := range w3cWord().FindAllString(content, -1) {
			first, _ := utf8.DecodeRuneInString(word)
			isOption = isOption && (r.byName[word] != nil || !unicode.IsLetter(first) && first != '_')
		}
		if isOption {
			r.fail(span.start-1, "in W3C EBNF [%s] is one character out of those; write (%[1]s)? for an option, or list the characters once each and in another order", content)
		}
	}
}
