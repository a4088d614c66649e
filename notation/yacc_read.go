package notation

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/lr"
)

// ParseYacc reads a grammar written for yacc, Bison or goyacc. The filename is
// used only in positions.
//
// Code and types are skipped, and so are unknown directives, with a warning. An action in the middle of a
// rule becomes an empty, inlined rule named as Bison names it ($@1), and a named
// reference such as exp[left] becomes a field. A quoted symbol is a literal. A
// named token has no pattern, so a parser needs a [gram.Scanner] to supply it;
// messages call it by its alias, if it has one.
func ParseYacc(filename, src string, opts ...Option) (*gram.Grammar, error) {
	s, err := newSource(filename, src, opts)
	if err != nil {
		return nil, err
	}
	r := &yaccReader{yaccScanner: yaccScanner{cursor{source: s}}}
	r.file()
	if !s.failed() {
		resolveYacc(s, &r.yaccFile)
	}
	g, err := s.compile()
	if fn := s.onExpect; err == nil && fn != nil && r.expects {
		fn(r.shiftReduce, r.reduceReduce)
	}
	if fn := s.onLRType; err == nil && fn != nil && r.lrType != 0 {
		fn(r.lrType)
	}
	return g, err
}

// A yaccFile is what a yacc file says, before its symbols are told apart.
type yaccFile struct {
	tokens        []yaccDeclaration
	levels        []yaccLevel
	starts        []yaccToken
	rules         []yaccRule
	nonterminals  []yaccToken // those that %nterm names
	noDefaultPrec bool
	lrType        lr.Method

	expects                   bool
	shiftReduce, reduceReduce int
}

type yaccDeclaration struct {
	symbol, alias yaccToken
	isEnd         bool // it has the number 0
}

type yaccLevel struct {
	assoc   cfg.Assoc
	symbols []yaccToken
	offset  int
}

// A yaccRule is one alternative.
type yaccRule struct {
	head, prec yaccToken
	empty      yaccToken // its %empty, if it has one
	body       []yaccItem
	offset     int
}

// A yaccItem is a symbol, or code in the middle of a rule.
type yaccItem struct {
	yaccToken
	field string
}

type yaccReader struct {
	yaccScanner
	yaccFile
	next yaccToken
}

func (r *yaccReader) take() yaccToken {
	t := r.next
	r.next = r.scan()
	return t
}

func (r *yaccReader) unexpected(expected string) {
	if !r.failed() {
		r.fail(r.next.offset, "unexpected %s, expected %s", r.next, expected)
	}
	r.next.kind = yaccEOF
}

func (r *yaccReader) file() {
	for r.take(); r.next.kind != yaccSection; {
		switch {
		case r.next.kind == yaccDirective:
			r.directive(false)
		case r.next.kind == yaccCode, r.next.is(";"), r.next.is(","):
			r.take()
		default:
			r.unexpected("a declaration, or %% before the rules")
			return
		}
	}
	for r.take(); r.next.kind != yaccSection && r.next.kind != yaccEOF; {
		switch {
		case r.next.kind == yaccHead:
			r.rule()
		case r.next.kind == yaccDirective:
			r.directive(true)
		case r.next.kind == yaccCode, r.next.is(";"), r.next.is(","):
			r.take()
		default:
			r.unexpected("the name of a rule and a colon")
		}
	}
	if len(r.rules) == 0 {
		r.unexpected("a rule")
	}
}

// symbols declares a list of tokens. In %token a string is the alias of the
// symbol before it, and elsewhere a symbol in its own right.
func (r *yaccReader) symbols(aliases bool) []yaccToken {
	var symbols []yaccToken
	var last *yaccDeclaration
	for {
		switch t := r.next; {
		case t.kind == yaccTag, t.is(","), t.is("_("), t.is(")"):
			r.take()
		case t.kind == yaccNumber && last != nil:
			last.isEnd = r.integer() == 0
		case t.kind == yaccString && aliases && last != nil && last.symbol.kind != yaccString && !last.alias.isSymbol():
			last.alias = r.take()
		case t.isSymbol():
			symbols = append(symbols, t)
			r.tokens = append(r.tokens, yaccDeclaration{symbol: r.take()})
			last = &r.tokens[len(r.tokens)-1]
		default:
			return symbols
		}
	}
}

func (r *yaccReader) rule() {
	head := r.take()
	for r.alternative(head, head.offset); ; {
		switch t := r.next; {
		case t.is("|"):
			r.take()
			r.alternative(head, t.offset)
		case t.is(";"), t.is(","): // which a further | may follow
			r.take()
		default:
			return
		}
	}
}

func (r *yaccReader) alternative(head yaccToken, offset int) {
	rule := yaccRule{head: head, offset: offset}
	for r.item(&rule) {
		continue
	}
	if n := len(rule.body); n > 0 && rule.body[n-1].kind == yaccCode {
		rule.body = rule.body[:n-1]
	}
	if rule.empty.kind == yaccDirective && slices.ContainsFunc(rule.body, yaccItem.isSymbol) {
		r.warn(rule.empty.offset, `this alternative has %%empty but is not empty; put "|" between them, or remove it`)
	}
	if len(rule.body) > 0 {
		rule.offset = rule.body[0].offset
	}
	r.rules = append(r.rules, rule)
}

// item reads one part of an alternative, or returns false at its end.
func (r *yaccReader) item(rule *yaccRule) bool {
	switch t := r.next; {
	case t.isSymbol(), t.kind == yaccCode:
		rule.body = append(rule.body, yaccItem{yaccToken: r.take()})
	case t.kind == yaccAlias && len(rule.body) > 0:
		rule.body[len(rule.body)-1].field = r.take().text
	case t.kind == yaccTag, t.is("="), t.is(","): // the first two come before code
		r.take()
	case t.kind == yaccDirective:
		return r.annotation(rule)
	case t.is("|"), t.is(";"), t.kind == yaccHead, t.kind == yaccSection, t.kind == yaccEOF:
		return false
	default:
		r.unexpected(`a symbol, an action, "|" or ";"`)
	}
	return true
}
