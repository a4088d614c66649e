package notation

import (
	"slices"
	"unicode"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/limit"
)

// ABNF, W3C EBNF and ISO 14977 describe characters, not tokens. No lexer can be
// drawn from such a grammar without changing its language, since the longest
// match is not always the one that parses. So each of their readers makes a
// charGrammar, which becomes a grammar whose tokens are single characters.

const (
	maxCount     = 10_000  // of a repetition
	maxCharParts = 500_000 // as written, and again with the repetitions written out
)

type charOp uint8

const (
	charOne    charOp = iota // one character of set
	charRef                  // the rule name
	charSeq                  // items in order
	charChoice               // one of items
	charRepeat               // items[0], from least to most times
	charExcept               // what items[0] matches and items[1] does not
	charProse                // what name says in words
)

// unbounded is the most of a repetition that has none.
const unbounded = -1

// A charExpr is a part of a rule over characters.
type charExpr struct {
	op          charOp
	set         runeSet
	name        string
	items       []*charExpr
	least, most int
	offset      int
}

// A charRule has one body, which is a charChoice if it has alternatives.
type charRule struct {
	name    string
	body    *charExpr
	offset  int
	mistake *gram.SyntaxError // to report if the start needs this rule
	helps   string            // the rule of the file that this one was made for, if any
}

// A charGrammar collects the rules that a reader finds.
type charGrammar struct {
	cursor
	rules  []*charRule
	byName map[string]*charRule
	parts  int
	depth  int  // of the brackets that are open
	whole  bool // the file is all of an RFC
}

func newCharGrammar(s *source) *charGrammar {
	return &charGrammar{cursor: cursor{source: s}, byName: map[string]*charRule{}}
}

func (g *charGrammar) define(r *charRule) {
	g.rules = append(g.rules, r)
	g.byName[r.name] = r
}

// spend counts n more parts, and reports whether the work may go on.
func (g *charGrammar) spend(n, offset int) bool {
	g.parts += n
	if g.parts > maxCharParts && !g.failed() {
		g.failWith(offset, limit.Exceeded(maxCharParts, "parts in a grammar of characters", "split the grammar, or lower the counts of its repetitions"))
	}
	return g.parts <= maxCharParts
}

// expected reports that the next character is out of place.
func (g *charGrammar) expected(what string) {
	if g.failed() {
		return
	}
	for _, r := range g.rest() {
		g.fail(g.at, "unexpected %q, expected %s", string(r), what)
		return
	}
	g.fail(len(g.text), "unexpected end of file, expected %s", what)
}

// nested returns what read finds inside brackets that open at an offset.
func (g *charGrammar) nested(offset int, read func() *charExpr) *charExpr {
	const most = 32 // each bracket can add three operators, of spec.MaxNesting
	if g.depth == most {
		if !g.failed() {
			g.failWith(offset, limit.Exceeded(most, "nested brackets", "move the inner ones to a rule"))
		}
		return sequenceOf()
	}
	g.depth++
	defer func() { g.depth-- }()
	return read()
}

func (g *charGrammar) oneOf(set runeSet, offset int) *charExpr {
	set = set.minus(surrogates)
	if len(set) == 0 && !g.failed() {
		g.fail(offset, "this matches no character that UTF-8 can hold; remove it, and write a surrogate pair as one code point")
	}
	g.spend(1, offset)
	return &charExpr{op: charOne, set: set, offset: offset}
}

// span returns the characters from lo to hi.
func (g *charGrammar) span(lo, hi rune, offset int) runeSet {
	switch {
	case g.failed():
	case lo > unicode.MaxRune:
		g.fail(offset, "this is past the last character, U+10FFFF; use a smaller value")
	case lo > hi:
		g.fail(offset, "this range runs backwards; put the lower end first")
	}
	return runeSet{{lo, min(hi, unicode.MaxRune)}}
}

// literal returns a string, in which ASCII letters may match in either case.
func (g *charGrammar) literal(text string, anyCase bool, offset int) *charExpr {
	g.checkUTF8(text, offset)
	var items []*charExpr
	for _, r := range text {
		if g.failed() {
			break
		}
		set := runeSet{{r, r}}
		if anyCase && isASCIILetter(r) {
			set = set.union(runeSet{{r ^ ' ', r ^ ' '}})
		}
		items = append(items, g.oneOf(set, offset))
	}
	return sequenceOf(items...)
}

// quoted reads the rest of an EBNF string whose quote is at an offset.
func (g *charGrammar) quoted(offset int) *charExpr {
	text := g.eatInLine(g.text[offset:offset+1], offset, "string")
	g.warnOfEscapes(text, offset)
	return g.literal(text, false, offset)
}

var likelyEscape = pattern(`\\([nrt]|[ux][[:xdigit:]]{2})`)

func (g *charGrammar) warnOfEscapes(text string, offset int) {
	if escape := likelyEscape().FindString(text); escape != "" {
		g.warn(offset, "this notation has no escapes, so the backslash in %s matches a backslash; W3C EBNF gives a character by its code, as in #xA", escape)
	}
}

func (g *charGrammar) reference(name string, offset int) *charExpr {
	g.spend(1, offset)
	return &charExpr{op: charRef, name: name, offset: offset}
}

func (g *charGrammar) repeat(e *charExpr, least, most, offset int) *charExpr {
	switch {
	case g.failed():
	case max(least, most) > maxCount:
		g.failWith(offset, limit.Exceeded(maxCount, "rounds in a counted repetition", "leave the bound out, and check it after parsing"))
	case most != unbounded && least > most:
		g.fail(offset, "this repetition asks for at least %d and at most %d; put the smaller number first", least, most)
	}
	return repetitionOf(e, least, most, offset)
}

func repetitionOf(e *charExpr, least, most, offset int) *charExpr {
	switch {
	case most == 0, e.isEmpty():
		return sequenceOf()
	case least == 1 && most == 1:
		return e
	}
	return &charExpr{op: charRepeat, items: []*charExpr{e}, least: least, most: most, offset: offset}
}

func sequenceOf(items ...*charExpr) *charExpr {
	if len(items) == 1 {
		return items[0]
	}
	return &charExpr{op: charSeq, items: items}
}

func choiceOf(items ...*charExpr) *charExpr {
	if len(items) == 1 {
		return items[0]
	}
	return &charExpr{op: charChoice, items: items}
}

func (e *charExpr) isEmpty() bool { return e.op == charSeq && len(e.items) == 0 }

func (e *charExpr) alternatives() []*charExpr {
	if e.op == charChoice {
		return e.items
	}
	return []*charExpr{e}
}

// addAlternatives takes over r's body, so that many additions take linear time.
func (r *charRule) addAlternatives(e *charExpr) {
	r.body = choiceOf(append(r.body.alternatives(), e.alternatives()...)...)
}

// walk visits the items of e, and then e.
func (e *charExpr) walk(visit func(*charExpr)) {
	for _, item := range e.items {
		item.walk(visit)
	}
	visit(e)
}

func (e *charExpr) equal(other *charExpr) bool {
	return e.op == other.op && e.name == other.name && e.least == other.least && e.most == other.most &&
		slices.Equal(e.set, other.set) && slices.EqualFunc(e.items, other.items, (*charExpr).equal)
}

func isASCIILetter(r rune) bool { return 'a' <= r|' ' && r|' ' <= 'z' }
func isASCIIDigit(r rune) bool  { return '0' <= r && r <= '9' }
func isHexDigit(r rune) bool    { return isASCIIDigit(r) || 'a' <= r|' ' && r|' ' <= 'f' }
