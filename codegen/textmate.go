package codegen

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen/internal/onig"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
)

var languageName = regexp.MustCompile(`^[\pL\pN][\pL\pN_+#-]*$`)

// TextMate returns a TextMate grammar in JSON, by which editors and code hosts
// colour the keywords, operators, strings, numbers and comments of g. Its scope is
// "source." and the name of the language, which is also the extension of its files.
func TextMate(g *gram.Grammar, language string) ([]byte, error) {
	if !languageName.MatchString(language) {
		return nil, fmt.Errorf("codegen: %q cannot name a language; use one word of letters and digits, such as lua", language)
	}
	rep, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("codegen: %w", err)
	}
	if len(rep.Lexicon.Patterns) == 0 {
		return nil, errors.New("codegen: the grammar has no token to colour; declare some with patterns")
	}
	if _, err := scan.Compile(rep); err != nil {
		return nil, fmt.Errorf("codegen: %w", err)
	}
	h := newHighlighter(rep, strings.ToLower(language))
	file := tmFile{Name: language, ScopeName: "source." + h.language, FileTypes: []string{h.language}, Repository: h.repository}
	file.Patterns = include(cfg.DefaultMode)
	for _, mode := range slices.Sorted(maps.Keys(h.modes)) {
		h.repository[mode] = tmRule{Patterns: h.rules(mode)}
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err = encoder.Encode(file)
	return out.Bytes(), err
}

type tmFile struct {
	Name       string            `json:"name"`
	ScopeName  string            `json:"scopeName"`
	FileTypes  []string          `json:"fileTypes"`
	Patterns   []tmRule          `json:"patterns"`
	Repository map[string]tmRule `json:"repository"`
}

// A tmRule is a match within one line, a region from Begin to End, or a reference.
type tmRule struct {
	Comment       string            `json:"comment,omitempty"`
	Name          string            `json:"name,omitempty"`
	Match         string            `json:"match,omitempty"`
	Begin         string            `json:"begin,omitempty"`
	BeginCaptures map[string]tmRule `json:"beginCaptures,omitempty"`
	End           string            `json:"end,omitempty"`
	Include       string            `json:"include,omitempty"`
	Patterns      []tmRule          `json:"patterns,omitempty"`
}

func include(name string) []tmRule { return []tmRule{{Include: "#" + name}} }

// A highlighter turns the patterns of a lexer into rules. An editor takes the first
// rule that matches. To make that the longest, literals come first, but do not match
// before a character with which something longer could go on.
type highlighter struct {
	*cfg.Grammar
	language string
	modes    map[string][]*lexeme

	repository map[string]tmRule // the rules that others refer to
}

// A lexeme is a pattern, or one alternative of a pattern for skipped text.
type lexeme struct {
	*cfg.Pattern
	re       *syntax.Regexp
	nfa      onig.NFA
	spelling string // of a keyword or a mark; empty for any other token, and for skipped text
}

func newHighlighter(g *cfg.Grammar, language string) *highlighter {
	h := &highlighter{g, language, map[string][]*lexeme{cfg.DefaultMode: nil}, map[string]tmRule{}}
	for _, p := range g.Lexicon.Patterns {
		alternatives := []*syntax.Regexp{p.Syntax}
		switch {
		case p.Contextual && p.Spelling() == "":
			continue // only a parser knows where it is one
		case p.IsLiteral() && p.AnyCase:
			alternatives[0] = &syntax.Regexp{Op: syntax.OpLiteral, Rune: []rune(p.Text), Flags: syntax.FoldCase}
		case p.IsLiteral():
			alternatives[0] = &syntax.Regexp{Op: syntax.OpLiteral, Rune: []rune(p.Text)}
		case p.Sym == cfg.NoSym && isPlain(p):
			alternatives = apart(p.Syntax)
		}
		for _, re := range alternatives {
			x := &lexeme{Pattern: p, re: re, nfa: onig.Compile(re)}
			if p.IsLiteral() || p.Sym != cfg.NoSym && isPlain(p) {
				x.spelling = p.Spelling()
			}
			for _, mode := range p.AllModes() {
				h.modes[mode] = append(h.modes[mode], x)
			}
		}
	}
	return h
}

// isPlain reports whether p is all of its token, and changes no mode.
func isPlain(p *cfg.Pattern) bool { return p.Close == "" && p.Match == nil && p.Push == "" && !p.Pop }

// apart separates the comments from the blanks in a pattern such as (\s|#.*)+.
func apart(re *syntax.Regexp) (all []*syntax.Regexp) {
	inner := re
	for inner.Op == syntax.OpCapture || inner.Op == syntax.OpPlus {
		inner = inner.Sub[0]
	}
	if inner.Op != syntax.OpAlternate {
		return []*syntax.Regexp{re}
	}
	for _, sub := range inner.Sub {
		all = append(all, apart(sub)...)
	}
	return all
}

func (h *highlighter) rules(mode string) (rules []tmRule) {
	var literals, patterns []*lexeme
	for _, x := range h.modes[mode] {
		switch {
		case x.Pop && x.Push == "" && mode != cfg.DefaultMode: // it is the End of a region
		case x.spelling != "":
			literals = append(literals, x)
		case !isPlain(x.Pattern) || !x.isBlank():
			patterns = append(patterns, x)
		}
	}
	rules = h.literals(literals, mode)
	for _, x := range onig.LongestFirst(patterns, func(x *lexeme) onig.NFA { return x.nfa }) {
		rules = append(rules, h.rule(x, mode))
		if begin, end := x.delimiters(); end != "" && h.scope(x) != "" {
			r := x.multiline(h.scope(x), begin, end)
			if onig.IsRecursive(x.re) {
				r = h.nested(r)
			}
			rules = append(rules, r)
		}
	}
	return rules
}

// literals returns one rule for all the literals that have the same scope and guard.
func (h *highlighter) literals(literals []*lexeme, mode string) (rules []tmRule) {
	type group struct{ scope, guard string }
	var order []group
	words := map[group][]string{}
	for _, x := range literals {
		if !isPlain(x.Pattern) {
			rules = append(rules, h.rule(x, mode))
			continue
		}
		g := group{h.scope(x), h.guard(x, mode)}
		if words[g] == nil {
			order = append(order, g)
		}
		words[g] = append(words[g], onig.Format(x.re))
	}
	for _, g := range order {
		rules = append(rules, tmRule{Name: g.scope, Match: "(?:" + strings.Join(words[g], "|") + ")" + g.guard})
	}
	return rules
}

// guard returns the trailing context of x, and what keeps a literal from matching
// the start of a longer token.
func (h *highlighter) guard(x *lexeme, mode string) string {
	context := x.context()
	if x.spelling == "" {
		return context
	}
	var next []rune
	for _, other := range h.modes[mode] {
		switch rest, longer := strings.CutPrefix(other.spelling, x.spelling); {
		case other.Contextual:
		case longer && rest != "" && !text.IsWord(x.spelling): // "..." hides "." only where all of it stands
			context += "(?!" + onig.Quote(rest) + other.context() + ")"
		default:
			next = append(next, other.nfa.After(x.spelling)...)
		}
	}
	if next == nil {
		return context
	}
	return context + "(?!" + onig.Class(onig.Merge(next)) + ")"
}

func (x *lexeme) context() string {
	return lookahead("=", x.FollowedBy) + lookahead("!", x.NotFollowedBy)
}

// lookahead returns an assertion about the text that follows, unless pattern is empty.
func lookahead(sense, pattern string) string {
	re, err := syntax.Parse(pattern, syntax.Perl)
	if pattern == "" || err != nil { // the lexer has reported the error
		return ""
	}
	return "(?" + sense + onig.Format(re) + ")"
}

func (h *highlighter) rule(x *lexeme, mode string) tmRule {
	scope, opener := h.scope(x), x.format(x.Push != "", "(%s)")+h.guard(x, mode)
	if x.Close == cfg.LineEnd {
		opener += ".*"
	}
	switch {
	case x.Push != "":
		return h.region(x, scope, opener)
	case x.Match != nil:
		return tmRule{Comment: "Only the opener: a Go function finds the end.", Name: scope, Match: opener}
	case x.Close == "", x.Close == cfg.LineEnd:
		return tmRule{Name: scope, Match: opener}
	}
	r := tmRule{Name: scope, Begin: opener, End: onig.Quote(x.Close)}
	escape := onig.Quote(string(x.Escape))
	switch {
	case x.Nests:
		r = h.nested(r)
	case string(x.Escape) == x.Close:
		r.End += "(?!" + r.End + ")"
		r.Patterns = []tmRule{h.escape(escape + escape)}
	case x.Escape != 0:
		r.Patterns = []tmRule{h.escape(escape + `[\s\S]`)}
	}
	if x.OneLine {
		r.End += `|(?=\n)`
	}
	return r
}

// format returns the pattern of x. If wanted, it writes a delimiter by the template.
func (x *lexeme) format(wanted bool, template string) string {
	if wanted && x.Delimiter {
		return onig.FormatGroup(x.re, template)
	}
	return onig.Format(x.re)
}

// nested returns a region that can hold itself.
func (h *highlighter) nested(r tmRule) tmRule {
	name := "nested " + r.Begin
	r.Patterns = append(r.Patterns, include(name)...)
	h.repository[name] = r
	return r
}

func (h *highlighter) escape(match string) tmRule {
	return tmRule{Name: "constant.character.escape." + h.language, Match: match}
}

// region returns the rule for a token that enters a mode. If the token replaces
// its own mode, the region lies inside that mode's, and leaves the closer to it.
func (h *highlighter) region(x *lexeme, scope, opener string) tmRule {
	var closers []string
	for modes, i := []string{x.Push}, 0; i < len(modes); i++ {
		for _, other := range h.modes[modes[i]] {
			switch closer := other.format(x.Delimiter, `\1`) + h.guard(other, modes[i]); {
			case !other.Pop, slices.Contains(modes, other.Push), slices.Contains(closers, closer):
			case other.Push == "":
				closers = append(closers, closer)
			default:
				modes = append(modes, other.Push)
			}
		}
	}
	r := tmRule{Begin: opener, End: cmp.Or(strings.Join(closers, "|"), "(?!)"), Patterns: include(x.Push)}
	if x.Pop {
		r.End = "(?=" + r.End + ")"
	}
	switch {
	case strings.HasPrefix(scope, "string"), strings.HasPrefix(scope, "comment"):
		r.Name = scope
	case x.Push == cfg.DefaultMode && !x.Pop:
		r.Name = "meta.embedded." + h.language // themes undo the colour of a string around it
	case scope != "":
		r.BeginCaptures = map[string]tmRule{"0": {Name: scope}}
	}
	return r
}
