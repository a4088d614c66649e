package notation

import (
	"fmt"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// maxProduction bounds the text of one production, since EBNF can write a loop
// of one or more only by saying its body twice.
const maxProduction = 1 << 20

// FormatEBNF returns g in the EBNF of the Go specification, the start rule first.
// Names are changed so that only rules start with a capital. A token becomes a
// lexical production, which has no body if EBNF cannot say what it matches.
// Precedence is kept only as comments. Skipped text, labels, fields and actions
// are lost.
func FormatEBNF(g *gram.Grammar, _ ...Option) (string, error) {
	rep, err := public.Open(g)
	if err != nil {
		return "", fmt.Errorf("notation: %w", err)
	}
	w := &ebnfWriter{Grammar: rep}
	w.nameSymbols()
	w.levels()
	w.paragraph()
	w.rules()
	w.paragraph()
	w.tokens()
	if w.tooLong {
		return "", limit.Exceeded(maxProduction, "bytes in a production", "move nested loops to rules of their own")
	}
	return w.finish(), nil
}

type ebnfWriter struct {
	*cfg.Grammar
	printer
	names   []string
	tooLong bool
}

// A term is EBNF for a choice of sequences, one of which may be empty.
type term struct {
	choices  []string
	optional bool
}

var emptyTerm = term{optional: true}

func termOf(s string) term { return term{choices: []string{s}} }

func (t term) bare() string { return strings.Join(t.choices, " | ") }

// String returns t as part of a sequence.
func (t term) String() string {
	switch {
	case len(t.choices) > 0 && t.optional:
		return "[ " + t.bare() + " ]"
	case len(t.choices) > 1:
		return "( " + t.bare() + " )"
	}
	return t.bare()
}

func (t term) opt() term { return term{t.choices, true} }

func (t term) many() term {
	if len(t.choices) == 0 {
		return emptyTerm
	}
	return termOf("{ " + t.bare() + " }")
}

func choice(terms []term) (all term) {
	for _, t := range terms {
		all.choices, all.optional = append(all.choices, t.choices...), all.optional || t.optional
	}
	return all
}

func (w *ebnfWriter) concat(terms ...term) term {
	terms = slices.DeleteFunc(terms, func(t term) bool { return len(t.choices) == 0 })
	if len(terms) == 1 {
		return terms[0]
	}
	text := strings.Join(lists.Map(terms, term.String), " ")
	if w.tooLong = w.tooLong || len(text) > maxProduction; text == "" || w.tooLong {
		return emptyTerm
	}
	return termOf(text)
}

func (w *ebnfWriter) nameSymbols() {
	taken := text.Namer{}
	for name := range describedInWords {
		taken.Fresh(name)
	}
	for _, s := range w.Symbols {
		if s.Class == cfg.Literal { // it would collide with a production on reading
			taken[s.Name] = 1
		}
	}
	inName := func(r rune) bool { return inCName(r) || unicode.IsLetter(r) }
	w.names = lists.Map(w.Symbols, func(s *cfg.Symbol) string {
		switch {
		case s.Class == cfg.Literal:
			return strconv.Quote(s.Name)
		case s.ID == cfg.End:
			return ""
		case s.IsTerminal():
			id := identifier(s.Name, "token", inName)
			if !isLexical(id) {
				id = strings.ToLower(id)
			}
			if !isLexical(id) {
				id = "_" + id
			}
			return taken.Fresh(id)
		}
		id := []rune(identifier(s.Name, "Rule", inName))
		if id[0] = unicode.ToUpper(id[0]); isLexical(string(id)) {
			return taken.Fresh("Rule_" + string(id))
		}
		return taken.Fresh(string(id))
	})
}

func (w *ebnfWriter) levels() {
	if len(w.Levels) > 0 {
		w.linef("// Precedence, lowest first:")
	}
	for _, level := range w.Levels {
		w.linef("//   %s %s", assocDirectives[level.Assoc][1:], strings.Join(lists.Map(level.Names, func(name string) string {
			if s, ok := w.Lookup(name); ok && s != cfg.End {
				return w.names[s]
			}
			return formatText(name)
		}), " "))
	}
}

func (w *ebnfWriter) rules() {
	bodies := make([][]term, len(w.Symbols))
	for _, a := range w.Alts {
		bodies[a.Rule] = append(bodies[a.Rule], w.sequence(a.Body))
	}
	others := slices.DeleteFunc(w.Rules(), func(s cfg.Sym) bool { return s == w.Starts[0] })
	for _, rule := range slices.Concat(w.Starts[:1], others) {
		w.production(w.names[rule], choice(bodies[rule]))
	}
}

func (w *ebnfWriter) production(name string, t term) {
	open, end := "", " ."
	if t.optional && len(t.choices) > 0 {
		open, end = "[ ", " ] ."
	}
	body := t.bare()
	if width(name)+width(body) > lineWidth {
		body = strings.Join(t.choices, "\n"+strings.Repeat(" ", min(width(name), lineWidth/2)+len(open))+" | ")
	}
	w.linef("%s%s", strings.TrimSpace(name+" = "+open+body), end)
}

func (w *ebnfWriter) sequence(items []cfg.Expr) term { return w.concat(lists.Map(items, w.item)...) }

func (w *ebnfWriter) item(e cfg.Expr) term {
	items := lists.Map(e.Items, w.item)
	switch e.Op {
	case cfg.Ref:
		return termOf(w.names[e.Sym])
	case cfg.OneOf:
		return choice(items)
	case cfg.List:
		return w.concat(items[0], w.concat(items[1], items[0]).many())
	case cfg.TrailingList:
		return w.concat(items[0], w.concat(items[1], items[0]).many(), items[1].opt())
	case cfg.Opt:
		return w.concat(items...).opt()
	case cfg.Many:
		return w.concat(items...).many()
	case cfg.Some:
		body := w.concat(items...)
		return w.concat(body, body.many())
	}
	return w.concat(items...)
}

func (w *ebnfWriter) tokens() {
	patterns := map[cfg.Sym][]*cfg.Pattern{}
	for _, p := range w.Lexicon.Patterns {
		patterns[p.Sym] = append(patterns[p.Sym], p)
	}
	x := &regexpWriter{ebnfWriter: w, used: map[string]bool{}}
	for _, s := range w.Symbols[:w.Terminals] {
		switch name := w.names[s.ID]; {
		case s.ID == cfg.Error && w.Uses(cfg.Error):
			w.linef("%s = /* input that is given up after a syntax error */ .", name)
		case s.Class == cfg.External:
			w.linef("%s = /* supplied by the scanner */ .", name)
		case s.Class == cfg.Token:
			x.token(name, patterns[s.ID])
		}
	}
	for _, name := range []string{"unicode_letter", "unicode_digit"} {
		if x.used[name] {
			w.linef("%s = /* any character of the class %s */ .", name, describedInWords[name])
		}
	}
}

// A regexpWriter turns patterns into lexical productions.
type regexpWriter struct {
	*ebnfWriter
	used     map[string]bool // among describedInWords
	beyondUs bool            // the token at hand uses what EBNF lacks
}

func (w *regexpWriter) token(name string, patterns []*cfg.Pattern) {
	w.beyondUs = false
	t := choice(lists.Map(patterns, func(p *cfg.Pattern) term {
		w.beyondUs = w.beyondUs || p.Close != "" || p.Match != nil
		return w.regexp(p.Syntax.Simplify())
	}))
	if w.beyondUs || len(t.choices) == 0 {
		pattern := strings.ReplaceAll(text.Backquote(patterns[0].Text)+formatOptions(patterns[0], name), "*/", `*\/`)
		w.linef("%s = /* %s */ .", name, pattern)
	} else {
		w.production(name, t)
	}
}

func (w *regexpWriter) regexp(re *syntax.Regexp) term {
	if w.tooLong {
		return emptyTerm
	}
	subs := lists.Map(re.Sub, w.regexp)
	w.beyondUs = w.beyondUs || re.Flags&syntax.NonGreedy != 0 && len(subs) == 1
	switch re.Op {
	case syntax.OpEmptyMatch, syntax.OpConcat, syntax.OpCapture:
		return w.concat(subs...)
	case syntax.OpAlternate:
		return choice(subs)
	case syntax.OpQuest:
		return subs[0].opt()
	case syntax.OpStar:
		return subs[0].many()
	case syntax.OpPlus:
		return w.concat(subs[0], subs[0].many())
	case syntax.OpLiteral:
		if re.Flags&syntax.FoldCase != 0 {
			return w.concat(lists.Map(re.Rune, anyCase)...)
		}
		return termOf(strconv.Quote(string(re.Rune)))
	case syntax.OpCharClass:
		return w.class(re.Rune)
	case syntax.OpAnyCharNotNL:
		return w.class([]rune{0, '\n' - 1, '\n' + 1, unicode.MaxRune})
	case syntax.OpAnyChar:
		return w.class([]rune{0, unicode.MaxRune})
	}
	w.beyondUs = true
	return emptyTerm
}

func anyCase(r rune) term {
	t := termOf(strconv.Quote(string(r)))
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		t.choices = append(t.choices, strconv.Quote(string(other)))
	}
	return t
}

// class takes pairs of bounds. It names the large Unicode classes that it holds.
func (w *regexpWriter) class(bounds []rune) (t term) {
	const many = 40 // bounds; a class with fewer is short enough to list
	var named []*unicode.RangeTable
	for i, table := range []*unicode.RangeTable{unicode.L, unicode.Nd} {
		if name := []string{"unicode_letter", "unicode_digit"}[i]; len(bounds) > many && holds(bounds, table) {
			t.choices, named, w.used[name] = append(t.choices, name), append(named, table), true
		}
	}
	for pair := range slices.Chunk(bounds, 2) {
		lo, hi := pair[0], pair[1]
		for named != nil && lo <= hi && unicode.In(lo, named...) {
			lo++
		}
		if lo == hi {
			t.choices = append(t.choices, fmt.Sprintf("%q", string(lo)))
		} else if lo < hi {
			t.choices = append(t.choices, fmt.Sprintf("%q … %q", string(lo), string(hi)))
		}
	}
	w.beyondUs = w.beyondUs || len(t.choices) == 0 || slices.ContainsFunc(bounds, isSurrogate)
	return t
}

func isSurrogate(r rune) bool { return unicode.Is(unicode.Cs, r) }

// holds reports whether the sorted pairs of bounds take in all of table.
func holds(bounds []rune, table *unicode.RangeTable) bool {
	ranges := slices.Concat(table.R32, lists.Map(table.R16, func(r unicode.Range16) unicode.Range32 {
		return unicode.Range32{Lo: uint32(r.Lo), Hi: uint32(r.Hi), Stride: uint32(r.Stride)}
	}))
	for _, r := range ranges {
		for c := r.Lo; c <= r.Hi; c += r.Stride {
			if i, found := slices.BinarySearch(bounds, rune(c)); !found && i%2 == 0 {
				return false
			}
		}
	}
	return true
}
