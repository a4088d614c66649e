package notation

import (
	"slices"
	"strings"

	"github.com/gram/gram"
)

// parseISO reads ISO/IEC 14977.
func parseISO(filename, src string, opts ...Option) (*gram.Grammar, error) {
	s, err := newSource(filename, src, opts)
	if err != nil {
		return nil, err
	}
	r := &isoReader{charGrammar: newCharGrammar(s), spellings: map[string]string{}, noComma: -1}
	r.findNames()
	r.at = 0
	for r.blanks(); r.rest() != "" && !r.failed(); r.blanks() {
		r.rule()
	}
	switch {
	case r.noComma < 0 || r.failed():
	case r.commas:
		r.fail(r.noComma, `expected "," before this, or ";" if it starts a rule`)
	default:
		r.warn(r.noComma, `the rules end in ";", so this is read as ISO 14977 without its commas, and no blanks are skipped; to skip them, give the file the extension .gram and add %%skip`)
	}
	if name := r.spellings[isoKey(r.start)]; name != "" {
		r.start = name
	}
	return r.compile()
}

type isoReader struct {
	*charGrammar
	spellings map[string]string // of the rules, by isoKey
	commas    bool              // some sequence has one
	noComma   int               // the offset of the first item that lacks one, or -1
}

var (
	// The standard lets a name hold blanks. Many grammars use "_" and "-" as well.
	isoName = pattern(`^[\pL_][\pL\pM\pN_]*((-|\s+)[\pL\pM\pN_]+){0,15}`)
	isoWord = pattern(`[\pL\pM\pN_]+`)
)

// isoKey returns a name without its blanks, which mean nothing.
func isoKey(name string) string { return strings.Join(strings.Fields(name), "") }

// blanks passes comments too, which nest. Some grammars have those of C.
func (r *isoReader) blanks() {
	for r.eatWhile(isBlank); r.sees("(*") || r.sees("/*") || r.sees("//"); r.eatWhile(isBlank) {
		if r.eatComment() {
			continue
		}
		start := r.at
		r.eat("(*")
		for depth := 1; depth > 0; {
			switch {
			case r.rest() == "":
				r.unclosed(start, "comment", "*)")
				return
			case r.eat("(*"):
				depth++
			case r.eat("*)"):
				depth--
			default:
				r.at++
			}
		}
	}
}

// findNames collects the names of the rules, without which a-b could be one name
// or an exception.
func (r *isoReader) findNames() {
	for r.blanks(); r.rest() != "" && r.spend(1, r.at) && !r.failed(); r.blanks() {
		at := r.at
		name := r.eatPattern(isoName())
		switch {
		case name != "":
			r.blanks()
			if r.sees("=") && r.spellings[isoKey(name)] == "" {
				r.spellings[isoKey(name)] = strings.Join(strings.Fields(name), " ")
			}
		case r.eat(`"`), r.eat("'"), r.eat("?"):
			r.at += strings.Index(r.rest(), r.text[at:at+1]) + 1
		default:
			r.at++
		}
	}
	r.parts = 0
}

func (r *isoReader) rule() {
	at := r.at
	name := r.spellings[isoKey(r.eatPattern(isoName()))]
	r.blanks()
	if r.at == at {
		r.unexpected("the name of a rule")
	}
	if !r.eat("=") {
		r.unexpected(`"="`)
	}
	body := r.definitions()
	if r.sees("..") || !r.eat(";") && !r.eat(".") {
		r.unexpected(`",", "|" or the ";" that ends the rule`)
	}
	if old := r.byName[name]; old != nil {
		old.addAlternatives(body)
	} else {
		r.define(&charRule{name: name, body: body, offset: at})
	}
}

func (r *isoReader) unexpected(expected string) {
	switch {
	case r.failed():
	case r.sees(".."), r.sees("…"):
		r.fail(r.at, `ISO 14977 has no ranges; list the characters with "|" between`)
	case r.sees("*"), r.sees("+"):
		r.fail(r.at, "unexpected %q; ISO 14977 writes { x } for any number, and { x }- for at least one", r.rest()[:1])
	case r.sees("="):
		r.fail(r.at, `unexpected "="; end the rule before this one with ";"`)
	default:
		r.expected(expected)
	}
}

func (r *isoReader) definitions() *charExpr {
	items := []*charExpr{r.sequence()}
	for !r.failed() && !r.sees("/)") && (r.eat("|") || r.eat("/") || r.eat("!")) {
		items = append(items, r.sequence())
	}
	return choiceOf(items...)
}

func (r *isoReader) sequence() *charExpr {
	items := []*charExpr{r.term()}
	for r.spend(1, r.at) && !r.failed() {
		at := r.at
		comma := r.eat(",")
		term := r.term()
		switch {
		case comma:
			r.commas = true
		case r.at == at:
			return sequenceOf(items...)
		case r.noComma < 0:
			r.noComma = at
		}
		items = append(items, term)
	}
	return sequenceOf(items...)
}

func (r *isoReader) term() *charExpr {
	e := r.factor()
	at := r.at
	if !r.eat("-") {
		return e
	}
	return &charExpr{op: charExcept, items: []*charExpr{e, r.factor()}, offset: at}
}

func (r *isoReader) factor() *charExpr {
	r.blanks()
	defer r.blanks()
	at := r.at
	count, counted := r.number(10)
	if !counted {
		return r.primary()
	}
	r.blanks()
	if !r.eat("*") {
		r.unexpected(`"*" after a count; a digit to match stands in quotes`)
	}
	r.blanks()
	return r.repeat(r.primary(), count, count, at)
}

// primary returns the empty sequence if nothing else comes next.
func (r *isoReader) primary() *charExpr {
	switch at := r.at; {
	case r.eat("["):
		return r.repeat(r.group(at, "]"), 0, 1, at)
	case r.eat("(/"):
		return r.repeat(r.group(at, "/)"), 0, 1, at)
	case r.eat("{"):
		return r.repeat(r.group(at, "}"), 0, unbounded, at)
	case r.eat("(:"):
		return r.repeat(r.group(at, ":)"), 0, unbounded, at)
	case r.eat("("):
		return r.group(at, ")")
	case r.eat(`"`), r.eat("'"):
		return r.quoted(at)
	case r.sees("?") && at > 0 && strings.ContainsAny(r.text[at-1:at], `"')]}`) || r.sees("?") && r.followsWord(at):
		r.fail(at, `unexpected "?"; ISO 14977 writes an option as [ x ]`)
	case r.eat("?"):
		r.eatThrough("?", at, "special sequence")
		return &charExpr{op: charProse, name: strings.Join(strings.Fields(r.text[at:r.at]), " "), offset: at}
	default:
		if name := r.ruleName(); name != "" {
			return r.reference(name, at)
		}
	}
	return sequenceOf()
}

func (r *isoReader) followsWord(at int) bool { return at > 0 && inABNFName(rune(r.text[at-1])) }

func (r *isoReader) group(at int, closer string) *charExpr {
	e := r.nested(at, r.definitions)
	if !r.eat(closer) {
		r.unexpected(`"` + closer + `"`)
	}
	return e
}

// ruleName passes the most words that name a rule, or all of them if none do.
func (r *isoReader) ruleName() string {
	start := r.at
	all := r.eatPattern(isoName())
	words := isoWord().FindAllStringIndex(all, -1)
	for _, word := range slices.Backward(words) {
		if name := r.spellings[isoKey(all[:word[1]])]; name != "" {
			r.at = start + word[1]
			return name
		}
	}
	return strings.Join(strings.Fields(all), " ")
}
