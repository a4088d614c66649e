package report

import (
	"bufio"
	"cmp"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/lr"
)

//go:embed page.html style.css page.js
var assets embed.FS

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page.html").Funcs(template.FuncMap{"count": text.Count}).ParseFS(assets, "*"))
})

// HTML writes one self-contained page about g: its conflicts, each with the two
// trees of an example; its rules as railroad diagrams, with their sets; its
// tokens; and the linked states of its automaton. See [ForLR] and [ForLL].
//
// So that a browser can hold the page, it has examples for up to 300 conflicts,
// and up to 20,000 states.
func HTML(w io.Writer, g *gram.Grammar, opts ...Option) error {
	rep, err := public.Open(g)
	if err != nil {
		return fmt.Errorf("report: %w", err)
	}
	if w == nil {
		return errNoWriter
	}
	b := &pageBuilder{g: g, rep: rep, options: gather(opts), lists: map[string]int{}}
	if err := b.table(); err != nil {
		return err
	}
	b.Title = text.Escape(cmp.Or(b.title, g.Starts()[0].Name()))
	b.Warnings = lists.Map(g.Lint(), func(w gram.Warning) []string { return []string{position(w.Pos), text.Escape(w.Msg)} })
	b.rules()
	b.tokens()
	out := bufio.NewWriter(w)
	if err := pageTemplate().Execute(out, &b.page); err != nil {
		return err
	}
	return out.Flush()
}

// A page is what page.html shows.
type page struct {
	Title, Method            string
	Conflicts                int
	Causes                   []cause
	Rules                    []ruleView
	Warnings, Tokens, Levels [][]string // pairs
	Literals, Supplied       list
	Terminals                int
	States                   []stateView
	StateCount, Hidden       int
	Lists                    []list
}

type ruleView struct {
	Name, ID, Pos string
	Diagram       template.HTML
	Folded        list // single symbols that would make the diagram too tall
	Traits        []string
	First, Follow list
	UsedBy        list
	Predicts      []move
}

// A move is what a parser does on some lookaheads.
type move struct {
	On       list
	Verb     string
	What     word
	Conflict bool
}

type pageBuilder struct {
	page
	options
	g     *gram.Grammar
	rep   *cfg.Grammar
	lists map[string]int // to their numbers
}

func ruleID(s *cfg.Symbol) string {
	if s.IsTerminal() || s.Class == cfg.Helper {
		return ""
	}
	return "rule-" + strconv.Itoa(int(s.ID))
}

func symbolTile(s *cfg.Symbol) tile {
	switch {
	case s.Class == cfg.Literal && !strings.ContainsFunc(s.Name, unicode.IsSpace):
		return tile{text: s.Name, class: "literal"}
	case s.IsTerminal():
		return tile{text: s.String(), class: "token"}
	}
	return tile{s.Name, "rule", ruleID(s)}
}

var errForeignTable = errors.New("report: the table is that of another grammar; make it from the one given to HTML")

func (b *pageBuilder) owns(p gram.Production) bool { return opaque.Get(p).BNF.Grammar == b.rep }

func (b *pageBuilder) table() (err error) {
	if b.ll != nil {
		if err := checkLL(b.ll); err != nil {
			return err
		}
		for c := range b.ll.Cells() {
			if !b.owns(c.Productions[0]) {
				return errForeignTable
			}
		}
		b.Method = fmt.Sprintf("LL(%d)", max(1, b.ll.Lookahead()))
		b.conflicts(b.ll.Conflicts())
		return nil
	}
	if b.lr == nil {
		if b.lr, err = lr.NewTable(b.g); err != nil {
			return err
		}
	}
	if err := checkLR(b.lr); err != nil {
		return err
	}
	if !b.owns(b.lr.Productions()[0]) {
		return errForeignTable
	}
	b.Method, b.StateCount = b.lr.Method().String(), b.lr.NumStates()
	b.conflicts(b.lr.Conflicts())
	b.states()
	return nil
}

func (b *pageBuilder) rules() {
	alts, users := make([][]*cfg.Alt, len(b.rep.Symbols)), make([][]cfg.Sym, len(b.rep.Symbols))
	for _, a := range b.rep.Alts {
		alts[a.Rule] = append(alts[a.Rule], a)
		for e := range cfg.Walk(a.Body) {
			if e.Op == cfg.Ref {
				users[e.Sym] = append(users[e.Sym], a.Rule)
			}
		}
	}
	predicts := b.predicts()
	for _, rule := range b.g.Rules() {
		s := opaque.Get(rule)
		slices.Sort(users[s.ID])
		v := ruleView{
			Name: text.Escape(s.Name), ID: ruleID(s), Pos: position(gram.Position(s.Origin.Position())),
			First: b.set(b.g.First(s.Name)), Follow: b.set(b.g.Follow(s.Name)),
			UsedBy: b.symbols(public.Symbols(b.rep.Symbols, slices.Compact(users[s.ID]))),
			Traits: b.traits(s), Predicts: predicts[s.ID],
		}
		v.Diagram, v.Folded = b.diagram(alts[s.ID])
		b.Rules = append(b.Rules, v)
	}
}

// position leaves out the folder, which tells a reader nothing and would make the
// page differ from one machine to the next.
func position(p gram.Position) string {
	p.Filename = p.Filename[strings.LastIndexAny(p.Filename, `/\`)+1:]
	return text.Escape(p.String())
}

func (b *pageBuilder) traits(s *cfg.Symbol) (traits []string) {
	for i, has := range []bool{slices.Contains(b.rep.Starts, s.ID), b.g.Nullable(s.Name), s.Inline, s.Collapse} {
		if has {
			traits = append(traits, []string{"start", "nullable", "inline", "collapse"}[i])
		}
	}
	return traits
}

// diagram folds a long list of alternatives that are single terminals into one box.
func (b *pageBuilder) diagram(alts []*cfg.Alt) (template.HTML, list) {
	isTerminal := func(a *cfg.Alt) bool {
		return len(a.Body) == 1 && a.Body[0].Op == cfg.Ref && b.rep.IsTerminal(a.Body[0].Sym) && a.Label == ""
	}
	r, others := railroad{Grammar: b.rep}, slices.DeleteFunc(slices.Clone(alts), isTerminal)
	if len(alts)-len(others) <= longList {
		return diagram(lists.Map(alts, r.alternative)), list{}
	}
	var folded list
	for _, a := range alts {
		if isTerminal(a) {
			folded.Words = append(folded.Words, symbolWord(public.Symbol(b.rep.Symbols[a.Body[0].Sym])))
		}
	}
	anyOf := station(tile{text: fmt.Sprintf("one of the %d below", len(folded.Words)), class: "token"})
	return diagram(append(lists.Map(others, r.alternative), anyOf)), folded
}

// predicts returns the cells of an LL table under the rules that they belong to.
func (b *pageBuilder) predicts() map[cfg.Sym][]move {
	moves := map[cfg.Sym][]move{}
	if b.ll == nil {
		return moves
	}
	type entry struct {
		gram.Production
		on       word
		conflict bool
	}
	var entries []entry
	for c := range b.ll.Cells() {
		for _, p := range c.Productions {
			entries = append(entries, entry{p, word{Text: text.Escape(join(c.Lookahead, " "))}, len(c.Productions) > 1})
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return inOrderWritten(a.Production, b.Production) })
	for _, alike := range groupBy(entries, func(e entry) entry { return entry{e.Production, word{}, e.conflict} }) {
		p := opaque.Get(alike[0].Production)
		rule, on := p.BNF.Prods[p.ID].Alt.Rule, b.list(lists.Map(alike, func(e entry) word { return e.on }))
		moves[rule] = append(moves[rule], move{on, "predict", word{Text: text.Escape(alike[0].String())}, alike[0].conflict})
	}
	return moves
}

func (b *pageBuilder) tokens() {
	for _, p := range b.rep.Lexicon.Patterns {
		name := "(skipped)"
		if p.Sym != cfg.NoSym {
			name = b.rep.Symbols[p.Sym].Name
		}
		if !p.IsLiteral() {
			b.Tokens = append(b.Tokens, lists.Map([]string{name, p.Text}, text.Escape))
		}
	}
	for _, t := range b.g.Terminals() {
		b.Terminals++
		if class := opaque.Get(t).Class; class == cfg.Literal {
			b.Literals.Words = append(b.Literals.Words, symbolWord(t))
		} else if class == cfg.External {
			b.Supplied.Words = append(b.Supplied.Words, symbolWord(t))
		}
	}
	for _, level := range b.rep.Levels {
		assoc := [...]string{cfg.Left: "left", cfg.Right: "right", cfg.NonAssoc: "non-associative", cfg.NoAssoc: "level only"}[level.Assoc]
		b.Levels = append(b.Levels, []string{assoc, text.Escape(strings.Join(level.Names, "  "))})
	}
}
