package notation

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/gramfile"
	"github.com/gram/gram/internal/grammar/spec"
)

// Parse reads a grammar in the .gram form, which the package comment describes.
// The filename is used only in positions.
func Parse(filename, src string, opts ...Option) (*gram.Grammar, error) {
	s, err := newSource(filename, src, opts)
	if err != nil {
		return nil, err
	}
	p, err := gramfile.Parser()
	if err != nil {
		return nil, err
	}
	r := &gramReader{source: s, classes: map[string]cfg.Class{}, precs: map[string]bool{}}
	if tree, err := p.ParseString(s.text, gram.Filename(filename)); err != nil {
		r.explain(err)
	} else {
		r.file(children(tree.Root()))
	}
	return s.compile()
}

// MustParse is like [Parse], but panics on a mistake. It suits a grammar that is
// embedded in a program.
func MustParse(filename, src string, opts ...Option) *gram.Grammar {
	g, err := Parse(filename, src, opts...)
	if err != nil {
		panic(fmt.Errorf("notation: bad grammar:\n%w", err))
	}
	return g
}

// A gramReader turns the tree of a .gram file into a spec.
type gramReader struct {
	*source

	classes map[string]cfg.Class // of the symbols so far
	known   []string             // their names, for suggestions
	later   []func()             // what needs every symbol to be known
	precs   map[string]bool      // the names given to %prec
	arrows  arrowStyle

	arrowRules []arrowRule
}

// A word is a symbol as it is written.
type word struct {
	text   string
	quoted bool
	offset int
}

func children(n gram.Node) []gram.Node { return slices.Collect(n.Children()) }

func offset(n gram.Node) int {
	start, _ := n.Span()
	return start
}

// version is the version of the .gram form that this package reads and writes.
const version = 1

var versionLine = regexp.MustCompile(`(?:^\x{FEFF}?|[\r\n])[ \t]*%gram[ \t]+([0-9]+)`)

// explain reports a syntax error, in better words where a cause is likely.
func (r *gramReader) explain(err error) {
	if m := versionLine.FindStringSubmatchIndex(r.text); m != nil {
		if r.checkVersion(r.text[m[2]:m[3]], m[2]); r.failed() {
			return
		}
	}
	e, ok := errors.AsType[*gram.SyntaxError](err)
	if !ok {
		r.failWith(0, err)
		return
	}
	inBody := e.Expected.Has("%list")
	switch kind, text := e.Found.Kind.Name(), e.Found.Text; {
	case kind == "directive":
		r.fail(e.Pos.Offset, "unknown directive %s; %ssee the list in the documentation of package notation", text, r.suggest(text, gramfile.Directives))
	case kind == "" && strings.IndexAny(text, "\"'`“‘") == 0:
		r.fail(e.Pos.Offset, "this string is not closed")
	case kind == "mark" && text == "=":
		r.fail(e.Pos.Offset, `unexpected "="; start each rule on a line of its own, and put a terminal in quotes`)
	case inBody && kind == "mark":
		r.fail(e.Pos.Offset, "unexpected %q; put a terminal in quotes, or write the rule with -> as textbooks do", text)
	case inBody && !e.Expected.Has("bar") && kind != "":
		r.fail(e.Pos.Offset, "unexpected %s, expected a symbol; an empty alternative is written ε or %%empty", found(e.Found))
	case e.Expected.Has("head") && !e.Expected.Has("name") && kind == "name" && r.startsLine(e.Pos.Offset):
		r.fail(e.Pos.Offset, "unexpected %s; a rule starts its line with a name and then =, -> or ::=", text)
	case kind != "":
		e.Msg = fmt.Sprintf("unexpected %s, expected %s", found(e.Found), expectation(e.Expected))
		fallthrough
	default:
		r.errs = append(r.errs, e)
	}
}

func found(t gram.Token) string {
	switch t.Kind.Name() {
	case "$end":
		return "end of input"
	case "string":
		return "string " + text.Escape(t.Text)
	}
	return strconv.Quote(strings.TrimSpace(t.Text))
}

// expectation sums up the many terminals that can come next in a .gram file.
func expectation(next gram.Set) string {
	var parts []string
	for _, p := range [][2]string{
		{"name", "a name"}, {"string", "a string"}, {"(", `"("`}, {"bar", `"|"`}, {",", `","`},
		{")", `")"`}, {"]", `"]"`}, {"}", `"}"`}, {"head", "a rule"}, {"%token", "a declaration"},
	} {
		if next.Has(p[0]) {
			parts = append(parts, p[1])
		}
	}
	return text.List(parts, "or")
}

func (r *gramReader) checkVersion(v string, at int) {
	if v != strconv.Itoa(version) {
		r.fail(at, "this file is in version %s of the .gram form, but this library reads version %d; upgrade the library", v, version)
	}
}

func (r *gramReader) file(parts []gram.Node) {
	var rules []gram.Node
	for i, part := range parts {
		if part.Name() == "Declaration" {
			r.declaration(children(part), i == 0)
		} else {
			rules = append(rules, part)
		}
	}
	if len(rules) == 0 {
		r.fail(len(r.text), `the grammar has no rules; add one such as Sum = number ("+" number)*`)
		return
	}
	declared := slices.Clone(r.known)
	for _, rule := range rules {
		r.know(r.head(rule).text, cfg.Rule)
	}
	r.arrows = r.survey(rules)
	for _, rule := range rules {
		r.rule(rule)
	}
	for _, do := range r.later {
		do()
	}
	if !r.failed() {
		r.warnOfSuspects(declared)
	}
	if r.arrows.used && !slices.ContainsFunc(r.Terminals, func(t spec.Terminal) bool { return t.Skip }) {
		r.skipBlanks()
	}
}

func (r *gramReader) know(name string, class cfg.Class) {
	if _, ok := r.classes[name]; !ok {
		r.classes[name] = class
		r.known = append(r.known, name)
	}
}

// head returns the name of a rule, less the blanks and the sign in its token.
func (r *gramReader) head(rule gram.Node) word {
	token := children(rule)[0]
	name, _, at := gramfile.SplitHead(token.Text())
	return r.spelling(name, false, offset(token)+at)
}

func (r *gramReader) word(token gram.Node) word {
	return r.spelling(token.Text(), token.Name() == "string", offset(token))
}

func (r *gramReader) spelling(text string, quoted bool, at int) word {
	switch {
	case quoted:
		text = r.unquote(text, at)
	case strings.HasPrefix(text, `$"`):
		text = r.unquote(text[1:], at)
	default:
		text = primes.Replace(text)
	}
	return word{text, quoted, at}
}

var (
	primes   = strings.NewReplacer("′", "'", "’", "'")
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
)

func (r *gramReader) unquote(s string, at int) string {
	quote, size := utf8.DecodeRuneInString(s)
	if s = s[size : len(s)-size]; quote != '"' && quote != '\'' {
		return lineEnds.Replace(s)
	}
	var b []byte
	for s != "" {
		c, multibyte, rest, err := strconv.UnquoteChar(s, byte(quote))
		switch {
		case err != nil:
			r.fail(at, "bad escape in this string; double the backslash, or put the string in backquotes")
			return s
		case multibyte:
			b = utf8.AppendRune(b, c)
		default:
			b = append(b, byte(c))
		}
		s = rest
	}
	return string(b)
}

// symbol returns the name of the symbol that w stands for, which is declared as
// a literal if it is new and either quoted or bare in a place that allows that.
func (r *gramReader) symbol(w word, mayBeNew bool) string {
	switch class, known := r.classes[w.text]; {
	case w.text == "":
		r.fail(w.offset, "the empty string is not a symbol; an empty alternative is written ε or %%empty")
	case known && w.quoted && class != cfg.Literal:
		r.fail(w.offset, "%q is a literal, but a rule or token has that name; remove the quotes if you mean that one, or else rename it", w.text)
	case known:
	case w.quoted || mayBeNew:
		r.terminal(w, cfg.Literal, cfg.Pattern{})
	default:
		r.fail(w.offset, "unknown name %s; %sadd a rule or a %%token for it, or put it in quotes if it is a keyword", w.text, r.suggest(w.text, r.known))
	}
	return w.text
}

func (r *gramReader) terminal(w word, class cfg.Class, p cfg.Pattern) {
	p.Origin = r.origin(w.offset)
	r.declare(w.text, class, p)
	r.know(w.text, class)
}
