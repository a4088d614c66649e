package notation

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/exp/ebnf"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// The Go specification defines these productions by comments alone.
var describedInWords = map[string]string{
	"newline": `\n`, "unicode_char": `[^\n]`, "unicode_letter": `\pL`, "unicode_digit": `\p{Nd}`,
}

const (
	maxPatternBytes = 1 << 22 // in all; substituting productions can double a pattern at each step
	maxLexicalDepth = 500
	maxSpellings    = 256
)

// A lexeme is the meaning of part of a lexical production.
type lexeme struct {
	pattern   string   // safe to concatenate
	spellings []string // all that it matches, if that is a few strings
	inWords   bool     // a part has no body, so there is no pattern
}

// A lexicalReader turns lexical productions into patterns, by substitution.
type lexicalReader struct {
	*ebnfReader
	done         map[string]*lexeme // nil while in progress
	depth, bytes int
}

// declareTokens declares the lexical productions that rules use. One that lists
// a few strings which other terminals also match, as Go's unary_op and binary_op
// do, could not be told from them by a lexer, so it is a rule over literals.
func (r *ebnfReader) declareTokens() {
	used := map[string]bool{}
	for _, names := range r.uses {
		for _, name := range names {
			used[name] = isLexical(name)
		}
	}
	l := &lexicalReader{ebnfReader: r, done: map[string]*lexeme{}}
	tokens := slices.DeleteFunc(slices.Clone(r.names), func(name string) bool { return !used[name] })
	claims := map[string]int{}
	for _, name := range tokens {
		for _, s := range l.production(r.prods[name].Name).spellings {
			claims[s]++
		}
	}
	for _, name := range tokens {
		x, at := l.production(r.prods[name].Name), r.prods[name].Pos().Offset
		if keyword := r.innerKeyword(r.prods[name].Expr, false, map[string]bool{}); keyword != "" && !r.failed() {
			r.warn(at, "%s is one token, since its name is in lower case, so no blank can follow its %q; start the name with a capital to make it a rule", name, keyword)
		}
		switch {
		case x.inWords:
			r.declare(name, cfg.External, cfg.Pattern{Origin: r.origin(at)})
		case slices.ContainsFunc(x.spellings, func(s string) bool { return r.literals[s] || claims[s] > 1 || s == "" }):
			r.Rules = append(r.Rules, spec.Rule{Name: r.name(name, at), Alts: lists.Map(x.spellings, func(s string) spec.Alt {
				return spec.Alt{Body: r.literal(s, at), Origin: r.origin(at)}
			})})
		default:
			r.declare(name, cfg.Token, cfg.Pattern{Text: x.pattern, Origin: r.origin(at)})
		}
	}
}

var keywordLike = regexp.MustCompile(`^\pL{2,}$`)

// innerKeyword returns a word in x that more of the same token can follow, as in
// "end" "loop". It looks into each production once.
func (r *ebnfReader) innerKeyword(x ebnf.Expression, followed bool, seen map[string]bool) string {
	var parts []ebnf.Expression
	switch x := x.(type) {
	case *ebnf.Token:
		if followed && keywordLike.MatchString(x.String) {
			return x.String
		}
	case *ebnf.Name:
		if p := r.prods[x.String]; p != nil && !seen[x.String] && len(seen) < maxLexicalDepth {
			seen[x.String] = true
			parts = append(parts, p.Expr)
		}
	case ebnf.Sequence:
		for _, part := range x[:len(x)-1] {
			if keyword := r.innerKeyword(part, true, seen); keyword != "" {
				return keyword
			}
		}
		parts = x[len(x)-1:]
	case ebnf.Alternative:
		parts = x
	case *ebnf.Group:
		parts = append(parts, x.Body)
	case *ebnf.Option:
		parts = append(parts, x.Body)
	case *ebnf.Repetition:
		return r.innerKeyword(x.Body, true, seen)
	}
	for _, part := range parts {
		if keyword := r.innerKeyword(part, followed, seen); keyword != "" {
			return keyword
		}
	}
	return ""
}

func (l *lexicalReader) production(name *ebnf.Name) lexeme {
	at := name.Pos().Offset
	switch x, seen := l.done[name.String]; {
	case x != nil:
		return *x
	case seen:
		l.fail(at, "the lexical production %s leads back to itself; repeat with { }, or start its name with a capital to make it a rule", name.String)
	case l.lookup(name) == nil:
	case !isLexical(name.String):
		l.fail(at, "a lexical production cannot use the rule %s; start both names with a capital, or neither", name.String)
	case l.prods[name.String].Expr == nil:
		pattern, ok := describedInWords[name.String]
		return lexeme{pattern: pattern, inWords: !ok}
	default:
		l.done[name.String] = nil
		l.done[name.String] = new(l.lexeme(l.prods[name.String].Expr))
		return *l.done[name.String]
	}
	return lexeme{}
}

func (l *lexicalReader) lexeme(x ebnf.Expression) (result lexeme) {
	l.depth++
	switch {
	case l.failed():
	case l.depth > maxLexicalDepth:
		l.failWith(x.Pos().Offset, limit.Exceeded(maxLexicalDepth, "levels of lexical productions", "make some of them rules"))
	default:
		result = l.convert(x)
		if l.bytes += len(result.pattern); l.bytes > maxPatternBytes && !l.failed() {
			l.failWith(x.Pos().Offset, limit.Exceeded(maxPatternBytes, "bytes of patterns", "make some lexical productions rules"))
		}
	}
	l.depth--
	return result
}

func (l *lexicalReader) convert(x ebnf.Expression) lexeme {
	switch x := x.(type) {
	case ebnf.Sequence:
		return combine(lists.Map(x, l.lexeme), "", product)
	case ebnf.Alternative:
		all := combine(lists.Map(x, l.lexeme), "|", union)
		all.pattern = "(?:" + all.pattern + ")"
		return all
	case *ebnf.Group:
		return l.lexeme(x.Body)
	case *ebnf.Option:
		body := l.lexeme(x.Body)
		return lexeme{operand(x.Body, body.pattern) + "?", union(body.spellings, []string{""}), body.inWords}
	case *ebnf.Repetition:
		body := l.lexeme(x.Body)
		return lexeme{pattern: operand(x.Body, body.pattern) + "*", inWords: body.inWords}
	case *ebnf.Name:
		return l.production(x)
	case *ebnf.Token:
		return lexeme{pattern: regexp.QuoteMeta(x.String), spellings: []string{x.String}}
	case *ebnf.Range:
		return l.charRange(x)
	}
	return lexeme{}
}

func operand(x ebnf.Expression, pattern string) string {
	switch x.(type) {
	case ebnf.Alternative, *ebnf.Range:
		return pattern
	}
	return "(?:" + pattern + ")"
}

func (l *lexicalReader) charRange(x *ebnf.Range) lexeme {
	from, to := []rune(x.Begin.String), []rune(x.End.String)
	if len(from) != 1 || len(to) != 1 || from[0] > to[0] {
		l.fail(x.Pos().Offset, "a range runs from one character up to another, as in \"a\" … \"z\"")
		return lexeme{}
	}
	escape := func(r rune) string {
		if r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return string(r)
		}
		return fmt.Sprintf(`\x{%x}`, r)
	}
	return lexeme{pattern: "[" + escape(from[0]) + "-" + escape(to[0]) + "]"}
}

func combine(parts []lexeme, separator string, merge func(a, b []string) []string) lexeme {
	all := parts[0]
	for _, part := range parts[1:] {
		all.spellings, all.inWords = merge(all.spellings, part.spellings), all.inWords || part.inWords
	}
	all.pattern = strings.Join(lists.Map(parts, func(x lexeme) string { return x.pattern }), separator)
	return all
}

// union and product combine spellings, where nil stands for too many.
func union(a, b []string) []string {
	if a == nil || b == nil || len(a)+len(b) > maxSpellings {
		return nil
	}
	all := slices.Clone(a)
	for _, s := range b {
		if !slices.Contains(all, s) {
			all = append(all, s)
		}
	}
	return all
}

func product(a, b []string) []string {
	const longest = 64
	if a == nil || b == nil || len(a)*len(b) > maxSpellings {
		return nil
	}
	all := []string{}
	for _, s := range a {
		all = union(all, lists.Map(b, func(t string) string { return s + t }))
	}
	if slices.ContainsFunc(all, func(s string) bool { return len(s) > longest }) {
		return nil
	}
	return all
}
