package notation

import (
	"cmp"
	"html"
	"maps"
	"regexp"
	"slices"
	"strings"
	"text/scanner"
	"unicode"
	"unicode/utf8"

	"golang.org/x/exp/ebnf"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// ParseEBNF reads a grammar in the EBNF of the Go specification. src may also be
// an HTML page, such as the specification itself, that holds the grammar in
// <pre class="ebnf"> elements. The filename is used only in positions.
//
// A production whose name starts with a capital is a rule. Any other is lexical,
// and becomes a token if a rule uses it. Blanks are skipped between tokens. The
// start is the rule that leads to all the others, or else the first; see [Start].
func ParseEBNF(filename, src string, opts ...Option) (*gram.Grammar, error) {
	s, err := newSource(filename, src, opts)
	if err != nil {
		return nil, err
	}
	r := &ebnfReader{source: s, literals: map[string]bool{}, uses: map[string][]string{}}
	if r.parse(ebnfPart.ReplaceAllStringFunc(ebnfText(s.text), tidy)); !s.failed() {
		r.declareAll()
	}
	return s.compile()
}

// maxEBNFTokens bounds the errors that package ebnf collects, up to three a token.
const maxEBNFTokens = 200_000

type ebnfReader struct {
	*source
	prods    ebnf.Grammar
	names    []string // of prods, in the order of the file
	literals map[string]bool
	uses     map[string][]string // by rule
}

var (
	ebnfElement = regexp.MustCompile(`(?s)<pre class="ebnf">(.*?)</pre>`)
	htmlPart    = regexp.MustCompile(`"[^"\n]*"|\x60[^\x60\n]*\x60|</?[a-z][^<>\n]*>|&\w+;`)
	ebnfPart    = regexp.MustCompile(`"(\\.|[^"\\\n])*"?|\x60[^\x60]*\x60?|//.*|(?s:/\*.*?(\*/|$))|\.\.\.|[^ \P{Zs}]`)
)

// ebnfText returns the text for package ebnf, in which offsets are those of src.
// The "\r" of a "\r\n" can stay, since raw strings drop it.
func ebnfText(src string) string {
	src = strings.NewReplacer("\r\n", "\r\n", "\r", "\n").Replace(src)
	elements := ebnfElement.FindAllStringSubmatchIndex(src, -1)
	if elements == nil {
		return src
	}
	var b strings.Builder
	for _, m := range elements {
		b.WriteString(strings.Repeat(" ", max(0, m[2]-b.Len())))
		b.WriteString(htmlPart.ReplaceAllStringFunc(src[m[2]:m[3]], func(part string) string {
			text := html.UnescapeString(part)
			if part[0] == '<' || len(text) > len(part) {
				text = ""
			}
			return text + strings.Repeat(" ", len(part)-len(text))
		}))
	}
	return b.String()
}

// tidy rewrites, in as many bytes, what people type and package ebnf refuses: dots
// for an ellipsis, no-break spaces, and comments in any encoding.
func tidy(part string) string {
	switch {
	case part == "...":
		return "…"
	case part[0] == '"', part[0] == '`', strings.HasPrefix(part, "/*") && !strings.HasSuffix(part[2:], "*/"):
		return part
	}
	return strings.Repeat(" ", len(part))
}

var ebnfError = regexp.MustCompile(`(?s)^<input>(:\d+:\d+)?: (.*?)( \(and \d+ more errors\))?$`)

func (r *ebnfReader) parse(text string) {
	offsets := r.prescan(text)
	if r.failed() {
		return
	}
	var err error
	if r.prods, err = ebnf.Parse("", strings.NewReader(text)); err != nil {
		at, msg := len(text), err.Error()
		if m := ebnfError.FindStringSubmatch(msg); m != nil {
			at, msg = offsets["<input>"+m[1]], m[2]
		}
		r.fail(at, "%s", ebnfWords.Replace(strings.TrimSpace(msg)))
		return
	}
	r.names = slices.SortedFunc(maps.Keys(r.prods), func(a, b string) int {
		return cmp.Compare(r.prods[a].Pos().Offset, r.prods[b].Pos().Offset)
	})
}

var ebnfWords = strings.NewReplacer(
	`expected "".""`, `expected "." at the end of the production`, `expected ""=""`, `expected "="`,
	`expected "")""`, `expected ")"`, `expected ""]""`, `expected "]"`, `expected ""}""`, `expected "}"`,
	`"Ident"`, "a name", `"String"`, "a string", `"term"`, "a name, a string or a bracket",
	"found Ident", "found", "found String", "found", "found Char", "found", "found EOF", "found the end of the file",
)

// prescan finds what package ebnf does not survive or report: deep nesting, which
// overflows its stack, and bad tokens, which it prints. It returns the offset of
// each token by its position, since errors give the position only.
func (r *ebnfReader) prescan(text string) map[string]int {
	var s scanner.Scanner
	s.Init(strings.NewReader(text))
	s.Error = func(s *scanner.Scanner, msg string) {
		if r.failed() {
			return
		}
		if s.IsValid() {
			r.fail(s.Offset, "%s", msg)
		} else {
			r.fail(s.Pos().Offset, "%s", msg)
		}
	}
	offsets, depth := map[string]int{}, 0
	for token := rune(0); token != scanner.EOF && !r.failed(); {
		token = s.Scan()
		if offsets[s.String()] = s.Offset; len(offsets) > maxEBNFTokens {
			r.failWith(s.Offset, limit.Exceeded(maxEBNFTokens, "tokens of EBNF", "use the .gram form"))
		}
		switch token {
		case '(', '[', '{':
			if depth++; depth > spec.MaxNesting {
				r.tooDeep(s.Offset)
			}
		case ')', ']', '}':
			depth = max(0, depth-1)
		}
	}
	return offsets
}

func isLexical(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return !unicode.IsUpper(first)
}

func (r *ebnfReader) declareAll() {
	rules := slices.DeleteFunc(slices.Clone(r.names), isLexical)
	if len(rules) == 0 {
		r.fail(len(r.text), "the grammar has no rules; add a production whose name starts with a capital")
		return
	}
	for _, name := range rules {
		r.rule(r.prods[name])
	}
	r.declareTokens()
	r.skipBlanks()
	uses := useGraph{}
	for rule, names := range r.uses {
		uses[rule] = slices.DeleteFunc(slices.Clone(names), isLexical)
	}
	start := r.prods[uses.outermost(rules)].Name
	r.Starts = []spec.Name{r.name(start.String, start.Pos().Offset)}
}

func (r *ebnfReader) rule(p *ebnf.Production) {
	name := p.Name.String
	rule := spec.Rule{Name: r.name(name, p.Pos().Offset)}
	choices, ok := p.Expr.(ebnf.Alternative)
	if !ok {
		choices = ebnf.Alternative{p.Expr}
	}
	for _, x := range choices {
		alt := spec.Alt{Origin: rule.Origin}
		if x != nil {
			alt = spec.Alt{Origin: r.origin(x.Pos().Offset), Body: r.items(x, name)}
			r.checkDepth(alt.Body, x.Pos().Offset)
		}
		rule.Alts = append(rule.Alts, alt)
	}
	r.Rules = append(r.Rules, rule)
}

func (r *ebnfReader) items(x ebnf.Expression, rule string) []cfg.Expr {
	inner := func(x ebnf.Expression) cfg.Expr { return cfg.Single(r.items(x, rule)) }
	switch x := x.(type) {
	case ebnf.Sequence:
		return slices.Concat(lists.Map(x, func(x ebnf.Expression) []cfg.Expr { return r.items(x, rule) })...)
	case ebnf.Alternative:
		return []cfg.Expr{{Op: cfg.OneOf, Items: lists.Map(x, inner)}}
	case *ebnf.Group:
		return r.items(x.Body, rule)
	case *ebnf.Option:
		return []cfg.Expr{{Op: cfg.Opt, Items: spread(inner(x.Body))}}
	case *ebnf.Repetition:
		return []cfg.Expr{{Op: cfg.Many, Items: spread(inner(x.Body))}}
	case *ebnf.Name:
		r.lookup(x)
		r.uses[rule] = append(r.uses[rule], x.String)
		return []cfg.Expr{ref(x.String)}
	case *ebnf.Token:
		return r.literal(x.String, x.Pos().Offset)
	}
	r.fail(x.Pos().Offset, "a range of characters cannot stand in a rule; move it to a production with a name in lower case")
	return nil
}

func (r *ebnfReader) lookup(name *ebnf.Name) *ebnf.Production {
	p := r.prods[name.String]
	if p == nil {
		r.fail(name.Pos().Offset, "%s has no production; %sadd one, or put it in quotes if it is a keyword", name.String, r.suggest(name.String, r.names))
	}
	return p
}

func (r *ebnfReader) literal(text string, at int) []cfg.Expr {
	if text == "" {
		return nil
	}
	if !r.literals[text] {
		r.literals[text] = true
		r.declare(text, cfg.Literal, cfg.Pattern{Origin: r.origin(at)})
	}
	return []cfg.Expr{ref(text)}
}
