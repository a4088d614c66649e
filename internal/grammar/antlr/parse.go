package antlr

import (
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// A parser reads one file by recursive descent.
type parser struct {
	scanner
	lexical     bool // the current rule is a lexer rule
	depth, size int  // in parentheses, and in parts of the file so far
}

// parse returns the content of f, or nil if that has a syntax error.
func (r *reader) parse(f *File) *grammar {
	p := &parser{scanner: scanner{reader: r, file: f, rest: f.Text}}
	p.advance(0)
	g := p.header()
	for mode := cfg.DefaultMode; p.rest != ""; {
		p.count()
		switch {
		case p.declaration(g):
		case p.acceptWord("mode"):
			mode = modeName(p.word("the name of a mode").text)
			p.expect(";")
		default:
			g.rules = append(g.rules, p.rule(mode))
		}
	}
	if p.stopped {
		return nil
	}
	return g
}

func (p *parser) count() {
	p.size++
	if p.size > maxParts {
		p.stop(p.here(), "%w", limit.Exceeded(maxParts, "parts in a grammar file", "check that this is a grammar"))
	}
}

func modeName(name string) string {
	switch name {
	case "DEFAULT_MODE", "0":
		return cfg.DefaultMode
	case cfg.DefaultMode:
		return name + "-mode"
	}
	return name
}

func (p *parser) header() *grammar {
	g := &grammar{}
	if kind := p.peekWord(); kind == "lexer" || kind == "parser" {
		g.kind = p.word("").text
	}
	if !p.acceptWord("grammar") {
		p.unexpected(`"grammar", with which an ANTLR file starts`)
	}
	g.name = p.word("the name of the grammar")
	p.expect(";")
	return g
}

// declaration reads anything but a rule or a mode, if that comes next.
func (p *parser) declaration(g *grammar) bool {
	switch {
	case p.acceptBlock("options"):
		p.options(func(name string, value word) {
			switch name {
			case "tokenVocab":
				g.tokenVocab = value
			case "caseInsensitive":
				g.anyCase = value.text == "true"
			case "superClass":
				p.needsCode(value.at, "superClass "+value.text)
			}
		})
	case p.acceptBlock("tokens"):
		g.tokens = append(g.tokens, p.names()...)
	case p.acceptBlock("channels"):
		p.names()
	case p.acceptWord("import"):
		for more := true; more; more = p.accept(",") {
			name := p.word("the name of a grammar")
			if p.accept("=") {
				name = p.word("the name of a grammar")
			}
			p.count()
			g.imports = append(g.imports, name)
		}
		p.expect(";")
	case p.at("@"):
		p.namedAction()
	default:
		return false
	}
	return true
}

// names reads the rest of a block of names.
func (p *parser) names() (names []word) {
	for p.peekWord() != "" {
		p.count()
		names = append(names, p.word(""))
		p.accept(",")
	}
	p.expect("}")
	return names
}

// options reads the rest of a block of options.
func (p *parser) options(set func(name string, value word)) {
	for p.peekWord() != "" {
		name := p.word("")
		p.expect("=")
		set(name.text, p.value())
		p.expect(";")
	}
	p.expect("}")
}

// value reads the value of an option. Of a qualified name it returns the last part.
func (p *parser) value() word {
	w := word{at: p.here()}
	switch {
	case p.at("'"):
		w.text = p.quoted("literal", '\'')
	case p.at("{"):
		p.skipCode('}')
	default:
		for more := true; more; more = p.accept(".") {
			w.text = p.word("a value").text
		}
	}
	return w
}

func (p *parser) namedAction() {
	p.expect("@")
	for more := true; more; more = p.accept("::") {
		p.word("the name of an action")
	}
	p.action()
}

// action skips an action or a predicate.
func (p *parser) action() {
	at := p.here()
	if !p.at("{") {
		p.unexpected(`"{"`)
		return
	}
	p.skipCode('}')
	if p.accept("?") {
		p.needsCode(at, "this predicate")
	} else {
		p.warn(at, "this action is skipped, since it is code for ANTLR's target language")
	}
	p.elementOptions()
}

func (p *parser) arguments() {
	if p.at("[") {
		p.skipCode(']')
	}
}

// elementOptions reads any options in angle brackets, and reports whether they
// hold assoc=right.
func (p *parser) elementOptions() (rightAssoc bool) {
	if !p.accept("<") {
		return false
	}
	for p.peekWord() != "" {
		name := p.value()
		if p.accept("=") && p.value().text == "right" && name.text == "assoc" {
			rightAssoc = true
		}
		p.accept(",")
	}
	p.expect(">")
	return rightAssoc
}

func (p *parser) rule(mode string) *rule {
	r := &rule{mode: mode, fragment: p.acceptWord("fragment")}
	r.word = p.word("a rule")
	p.lexical = isTokenName(r.text)
	p.arguments()
	for p.rulePrequel(r) {
		p.count()
	}
	p.expect(":")
	for more := true; more; more = p.accept("|") {
		r.alts = append(r.alts, p.alternative())
	}
	if p.at(":") {
		p.stop(p.here(), `unexpected ":" in rule %s; end that rule with ";" before the next one starts`, r.text)
	}
	p.expect(";")
	for p.acceptWord("catch") || p.acceptWord("finally") {
		p.arguments()
		p.action()
	}
	return r
}

// rulePrequel reads one of the things that can stand before a rule's colon.
func (p *parser) rulePrequel(r *rule) bool {
	switch {
	case p.acceptWord("returns"), p.acceptWord("locals"):
		p.arguments()
	case p.acceptWord("throws"):
		for more := true; more; more = p.accept(",") {
			p.value()
		}
	case p.acceptBlock("options"):
		p.options(func(name string, value word) {
			if name == "caseInsensitive" {
				r.anyCase = new(value.text == "true")
			}
		})
	case p.at("@"):
		p.namedAction()
	default:
		return false
	}
	return true
}

func (p *parser) alternative() alternative {
	a := alternative{rightAssoc: p.elementOptions()}
	a.expr = p.sequence()
	switch {
	case !p.lexical && p.accept("#"):
		a.label = p.word("a label").text
	case p.lexical && p.accept("->"):
		for more := true; more; more = p.accept(",") {
			p.count()
			c := command{word: p.word("a lexer command")}
			if p.accept("(") {
				c.arg = p.word("a name or a number").text
				p.expect(")")
			}
			a.commands = append(a.commands, c)
		}
	}
	return a
}

func (p *parser) node(op operator, at place, subs ...*expr) *expr {
	p.count()
	return &expr{op: op, at: at, subs: subs}
}

func (p *parser) sequence() *expr {
	e := p.node(opSequence, p.here())
	for {
		switch {
		case p.at("{"):
			p.action()
		case p.at("'"), p.at("("), p.at("["), p.at("."), p.at("~"), p.peekWord() != "":
			e.subs = append(e.subs, p.element())
		default:
			return e
		}
	}
}

func (p *parser) element() *expr {
	e := p.atom()
	if e.op == opReference && (p.accept("=") || p.accept("+=")) {
		e.op, e.subs = opLabel, []*expr{p.atom()}
	}
	switch {
	case p.accept("?"):
		e = p.node(opOption, e.at, e)
	case p.accept("*"):
		e = p.node(opStar, e.at, e)
	case p.accept("+"):
		e = p.node(opPlus, e.at, e)
	default:
		return e
	}
	e.lazy = p.accept("?")
	return e
}

func (p *parser) atom() *expr {
	e := p.node(opReference, p.here())
	switch {
	case p.at("("), p.at("~"):
		p.nested(e)
		return e
	case p.at("'"):
		p.literalOrRange(e)
	case p.at("[") && p.lexical:
		e.op, e.set = opSet, p.charset()
	case p.at("["):
		p.stop(e.at, "a set of characters cannot stand in a parser rule; move it to a rule whose name starts with a capital")
	case p.accept("."):
		e.op = opAny
	default:
		e.name = p.word("a name, a literal or a group").text
		if !p.lexical && !isTokenName(e.name) {
			p.arguments()
		}
	}
	if p.elementOptions() {
		p.warn(e.at, "<assoc=right> has no effect here, as in ANTLR; put it at the start of the alternative")
	}
	return e
}

// nested reads into e a negation or a group.
func (p *parser) nested(e *expr) {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > spec.MaxNesting {
		p.stop(e.at, "%w", spec.TooDeep())
		return
	}
	if p.accept("~") {
		e.op, e.subs = opNot, []*expr{p.atom()}
		return
	}
	p.expect("(")
	for p.groupPrequel() {
		p.count()
	}
	p.accept(":")
	e.op = opChoice
	for more := true; more; more = p.accept("|") {
		p.elementOptions()
		e.subs = append(e.subs, p.sequence())
	}
	p.expect(")")
}

func (p *parser) groupPrequel() bool {
	switch {
	case p.acceptBlock("options"):
		p.options(func(string, word) {})
	case p.at("@"):
		p.namedAction()
	default:
		return false
	}
	return true
}

func (p *parser) literalOrRange(e *expr) {
	e.op, e.runes = opLiteral, p.literal()
	if !p.accept("..") {
		return
	}
	var last []rune
	if p.at("'") {
		last = p.literal()
	}
	if !p.lexical || len(e.runes) != 1 || len(last) != 1 {
		p.stop(e.at, "a range stands in a lexer rule and joins two single characters, as in 'a'..'z'")
		return
	}
	e.op, e.set = opSet, &charset{}
	p.addRange(e.set, e.runes[0], last[0], e.at)
}
