package notation

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/gramfile"
)

// Format returns g in the .gram form, which [Parse] reads back as an equal
// grammar. There are two exceptions, for what only Go can hold. A match function
// is written as match(name), for the option [Match] to supply. A
// transformed grammar is written as its new rules, so that what is read back
// builds the trees of those rules.
func Format(g *gram.Grammar, _ ...Option) (string, error) {
	rep, err := public.Open(g)
	if err != nil {
		return "", fmt.Errorf("notation: %w", err)
	}
	for _, p := range rep.Lexicon.Patterns {
		if p.Misuse != "" {
			return "", p.Origin.Problemf("this token %s", p.Misuse)
		}
	}
	w := &gramWriter{Grammar: rep, precs: precNames(rep)}
	w.linef("%%gram %d", version)
	w.paragraph()
	w.lexicon()
	w.paragraph()
	w.levels()
	w.lists()
	w.names()
	w.paragraph()
	for run := range runs(rep.Alts, func(a *cfg.Alt) cfg.Sym { return a.Rule }) {
		w.rule(run)
	}
	return w.finish(), nil
}

type gramWriter struct {
	*cfg.Grammar
	printer
	precs map[*cfg.Alt]string
}

var (
	bareWord = regexp.MustCompile(`^` + gramfile.WordPattern + `$`)
	bareName = regexp.MustCompile(`^(` + gramfile.WordPattern + `|` + gramfile.AnglePattern + `)$`)
)

func isBare(name string) bool {
	printable := utf8.ValidString(name) && !strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) })
	return printable && bareName.MatchString(name) && !isEmptyName(name) && primes.Replace(name) == name
}

// formatName spells the name of a rule, a token or a level.
func formatName(name string) string {
	if isBare(name) {
		return name
	}
	return "$" + strconv.Quote(name)
}

// formatText spells a string that names no symbol, such as a label.
func formatText(s string) string {
	if isBare(s) {
		return s
	}
	return strconv.Quote(s)
}

func (w *gramWriter) symbol(id cfg.Sym) string {
	switch s := w.Symbols[id]; {
	case id == cfg.Error:
		return "%error"
	case s.Class == cfg.Literal:
		return strconv.Quote(s.Name)
	default:
		return formatName(s.Name)
	}
}

func (w *gramWriter) symbolNamed(name string) string {
	if s, ok := w.Lookup(name); ok && s != cfg.Error {
		return w.symbol(s)
	}
	return formatName(name)
}

// lexicon declares the terminals in their order, which numbers them, and the
// patterns in theirs, which breaks ties.
func (w *gramWriter) lexicon() {
	patterns, ignoreCase := w.caseless()
	if w.Lexicon.ANTLR {
		w.linef("%%antlrlexer")
	}
	if ignoreCase {
		w.linef("%%ignorecase")
	}
	if w.Lexicon.Bytes {
		w.linef("%%bytes")
	}
	implied := w.implied(patterns)
	next, skips := cfg.Error+1, 0
	for run := range runs(patterns[:len(patterns)-implied], keywordsDirective) {
		var words []string
		for _, p := range run {
			if p.Sym > next {
				w.wrap(keywordsDirective(p), words)
				w.externals(next, p.Sym)
				words = nil
			}
			switch next = max(next, p.Sym+1); {
			case keywordsDirective(p) != "":
				words = append(words, strconv.Quote(p.Text))
			case p.Sym == cfg.NoSym:
				skips++
				w.linef("%%skip %s%s", text.Backquote(p.Text), formatOptions(p, "skip"+strconv.Itoa(skips)))
			case p.IsLiteral():
				w.linef("%%literal %q%s", p.Text, formatOptions(p, p.Text))
			default:
				w.linef("%%token %s %s%s", w.symbol(p.Sym), text.Backquote(p.Text), formatOptions(p, w.Symbols[p.Sym].Name))
			}
		}
		w.wrap(keywordsDirective(run[0]), words)
	}
	w.externals(next, cfg.Sym(w.Terminals-implied))
	if in := w.Lexicon.Indent; in != nil && !w.indentsInOrder() {
		w.indentation()
	}
	for _, in := range w.Lexicon.Inherits {
		w.linef("%%inherit %s %s", formatText(in.Mode), formatText(in.From))
	}
	if t := w.Lexicon.Terminator; t != nil {
		w.terminator(t)
	}
}

func (w *gramWriter) terminator(t *cfg.Terminator) {
	lead := "%terminator " + w.symbol(t.Sym)
	if len(t.After) == 0 {
		w.linef("%s", lead)
	}
	w.wrap(lead, lists.Map(t.After, w.symbol))
	w.wrap("%joinlines", lists.Map(t.Joined, func(b cfg.Bracket) string { return w.symbol(b.Open) + " " + w.symbol(b.Close) }))
}

// caseless returns copies of the patterns that leave out what %ignorecase can
// say, or what makes no difference, and whether %ignorecase is needed.
func (w *gramWriter) caseless() (patterns []*cfg.Pattern, ignoreCase bool) {
	cased := func(p *cfg.Pattern) bool {
		return p.IsLiteral() && strings.ContainsFunc(p.Text, func(r rune) bool { return unicode.SimpleFold(r) != r })
	}
	all := w.Lexicon.Patterns
	ignoreCase = slices.ContainsFunc(all, cased) && !slices.ContainsFunc(all, func(p *cfg.Pattern) bool { return cased(p) && !p.AnyCase })
	return lists.Map(all, func(p *cfg.Pattern) *cfg.Pattern {
		q := *p
		q.AnyCase = p.AnyCase && (!p.IsLiteral() || cased(p) && !ignoreCase)
		return &q
	}), ignoreCase
}

// keywordsDirective returns the directive that can list p with others, if any can.
func keywordsDirective(p *cfg.Pattern) string {
	if p.IsLiteral() {
		return map[string]string{"": "%keywords", "soft": "%softkeywords"}[strings.TrimSpace(formatOptions(p, ""))]
	}
	return ""
}

// implied counts the literals at the end of patterns that need no declaration,
// because their first uses in the rules come in the same order.
func (w *gramWriter) implied(patterns []*cfg.Pattern) int {
	firstUse, uses := make([]int, len(w.Symbols)), 0
	for _, a := range w.Alts {
		for e := range cfg.Walk(a.Body) {
			if uses++; e.Op == cfg.Ref && firstUse[e.Sym] == 0 {
				firstUse[e.Sym] = uses
			}
		}
	}
	count := make([]int, w.Terminals)
	for _, p := range patterns {
		count[max(p.Sym, cfg.End)]++
	}
	n := 0
	for _, p := range slices.Backward(patterns) {
		if int(p.Sym) != w.Terminals-1-n || count[p.Sym] > 1 || keywordsDirective(p) != "%keywords" ||
			firstUse[p.Sym] == 0 || firstUse[p.Sym] > uses {
			break
		}
		n, uses = n+1, firstUse[p.Sym]
	}
	return n
}

// externals declares the terminals from one up to another, which have no patterns.
func (w *gramWriter) externals(from, to cfg.Sym) {
	var names []string
	for s := from; s < to; s++ {
		if w.Symbols[s].Class != cfg.External { // its pattern comes later
			continue
		}
		if !w.indentsInOrder() || s != w.Lexicon.Indent.Newline {
			names = append(names, w.symbol(s))
			continue
		}
		w.wrap("%terminals", names)
		w.indentation()
		names, s = nil, s+2
	}
	w.wrap("%terminals", names)
}

func (w *gramWriter) indentsInOrder() bool {
	in := w.Lexicon.Indent
	return in != nil && in.Indent == in.Newline+1 && in.Dedent == in.Newline+2
}

func (w *gramWriter) indentation() {
	in := w.Lexicon.Indent
	w.wrap("%indentation", lists.Map([]cfg.Sym{in.Newline, in.Indent, in.Dedent}, w.symbol))
}

// levels leaves out the names that a transform has left with no use.
func (w *gramWriter) levels() {
	used := map[string]bool{}
	for _, name := range w.precs {
		used[name] = true
	}
	for _, level := range w.Levels {
		names := slices.DeleteFunc(slices.Clone(level.Names), func(name string) bool {
			s, ok := w.Lookup(name)
			return !used[name] && (!ok || !w.IsTerminal(s))
		})
		w.wrap(assocDirectives[level.Assoc], lists.Map(names, w.symbolNamed))
	}
}

func (w *gramWriter) lists() {
	if len(w.Starts) > 1 || w.Starts[0] != w.Alts[0].Rule {
		w.wrap("%start", lists.Map(w.Starts, w.symbol))
	}
	if w.Ordered {
		w.linef("%%ordered")
	}
	w.wrap("%greedy", lists.Map(slices.Collect(w.Greedy.All()), w.symbol))
	w.wrap("%sync", lists.Map(slices.Collect(w.Sync.All()), w.symbol))
	var inline, collapse []string
	rules := w.Rules()
	for _, rule := range rules {
		if s := w.Symbols[rule]; s.Inline {
			inline = append(inline, w.symbol(rule))
		} else if s.Collapse {
			collapse = append(collapse, w.symbol(rule))
		}
	}
	w.wrap("%inline", inline)
	w.wrap("%collapse", collapse)
	for _, s := range slices.Concat(w.Symbols[:w.Terminals], lists.Map(rules, func(s cfg.Sym) *cfg.Symbol { return w.Symbols[s] })) {
		if s.Display != "" && s.Class >= cfg.External {
			w.linef("%%display %s %q", w.symbol(s.ID), s.Display)
		}
		if s.Message != "" {
			w.linef("%%message %s %q", w.symbol(s.ID), s.Message)
		}
	}
}

func (w *gramWriter) names() {
	for run := range runs(w.NameFields, func(f cfg.NameField) string { return f.Kind }) {
		lead := "%uses"
		if run[0].Kind != "" {
			lead = "%defines " + run[0].Kind
		}
		w.wrap(lead, lists.Map(run, func(f cfg.NameField) string {
			if f.Owner == "" {
				return formatText(f.Field)
			}
			return formatText(f.Owner) + "." + formatText(f.Field)
		}))
	}
	w.wrap("%scopes", lists.Map(w.Scopes, formatName))
}

// rule writes alternatives on one line if they fit and have no notes, and else
// one to a line, with the notes in a column.
func (w *gramWriter) rule(alts []*cfg.Alt) {
	name := w.symbol(alts[0].Rule)
	bodies := lists.Map(alts, func(a *cfg.Alt) string { return w.sequence(a.Body) })
	notes := lists.Map(alts, w.notes)
	if line := name + " = " + strings.Join(bodies, " | "); len(alts) == 1 || width(line) <= lineWidth && slices.Max(notes) == "" {
		w.linef("%s%s", line, notes[0])
		return
	}
	column := 0
	for i, body := range bodies {
		if notes[i] != "" && width(body) < lineWidth {
			column = max(column, width(body))
		}
	}
	w.paragraph()
	lead, indent := name+" =", strings.Repeat(" ", min(width(name), lineWidth/2))
	for i, body := range bodies {
		w.linef("%s", strings.TrimRight(fmt.Sprintf("%s %-*s %s", lead, column, body, notes[i]), " "))
		lead = indent + " |"
	}
	w.paragraph()
}

func (w *gramWriter) notes(a *cfg.Alt) string {
	var notes string
	if name := w.precs[a]; name != "" {
		notes += " %prec " + w.symbolNamed(name)
	}
	if a.Prefer {
		notes += " %prefer"
	}
	if a.Script != nil {
		return notes
	}
	if a.Node != nil {
		notes += " %node " + formatText(a.Node.Name)
	}
	if a.Label != "" {
		notes += " %as " + formatText(a.Label)
	}
	if a.Mistake != "" {
		notes += " %mistake " + strconv.Quote(a.Mistake)
	}
	return notes
}

func (w *gramWriter) sequence(items []cfg.Expr) string {
	if len(items) == 0 {
		return "ε"
	}
	return strings.Join(lists.Map(items, w.item), " ")
}

func (w *gramWriter) item(e cfg.Expr) string {
	switch e.Op {
	case cfg.Ref:
		return w.symbol(e.Sym)
	case cfg.Action:
		return "@" + formatText(e.Name)
	case cfg.Seq:
		return "(" + strings.Join(lists.Map(e.Items, w.item), " ") + ")"
	case cfg.Field:
		return formatText(e.Name) + ":" + w.operand(e.Items, true)
	case cfg.Opt, cfg.Many, cfg.Some:
		return w.operand(e.Items, false) + [...]string{"?", "*", "+"}[e.Op-cfg.Opt]
	}
	args := lists.Map(e.Items, w.argument)
	if e.Op == cfg.OneOf && len(args) > 1 {
		return "(" + strings.Join(args, " | ") + ")"
	}
	return "%" + strings.ToLower(e.Op.String()) + "(" + strings.Join(args, ", ") + ")"
}

// operand is the inverse of [spread].
func (w *gramWriter) operand(items []cfg.Expr, ofField bool) string {
	op := items[0].Op
	isPostfix := op == cfg.Opt || op == cfg.Many || op == cfg.Some
	if len(items) > 1 || op == cfg.Field || isPostfix && !ofField || op == cfg.Seq && len(items[0].Items) > 0 {
		return "(" + w.sequence(items) + ")"
	}
	return w.item(items[0])
}

// argument is the inverse of [single].
func (w *gramWriter) argument(e cfg.Expr) string {
	if e.Op == cfg.Seq && len(e.Items) != 1 {
		return w.sequence(e.Items)
	}
	return w.item(e)
}

// precNames returns what to write after %prec. A transform fixes the level of
// each alternative that it makes, so a name for that level has to be found.
func precNames(g *cfg.Grammar) map[*cfg.Alt]string {
	names := map[*cfg.Alt]string{}
	for _, a := range g.Alts {
		if a.Script == nil {
			names[a] = a.PrecName
			continue
		}
		switch body := lists.Map(a.Body, func(e cfg.Expr) cfg.Sym { return e.Sym }); {
		case a.Prec == lastLevel(g, body):
		case a.Prec != 0:
			names[a] = g.Level(a.Prec).Names[0]
		default:
			if i := slices.Index(g.LevelOf[cfg.Error+1:], 0); i >= 0 {
				names[a] = g.Symbols[int(cfg.Error)+1+i].Name
			}
		}
	}
	return names
}
