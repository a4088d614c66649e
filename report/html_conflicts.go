package report

import (
	"html/template"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
)

const (
	maxExamples = 300
	lesserSteps = 50_000 // to search for each example but the first of its cause
)

// A cause is a group of conflicts. The first is shown, and the rest on demand.
type cause struct {
	Summary, Fix string
	Productions  [][]string // position and text
	First        conflictView
	Rest         []conflictView
}

type conflictView struct {
	Kind, Lookahead string
	State           word
	Ambiguous       bool
	Sides           []side // none if there is no example
}

// A side is one reading of an example.
type side struct {
	Before, After string // the point of choice
	Verb, Rule    string
	Tree          template.HTML
}

func (b *pageBuilder) conflicts(all []gram.Conflict) {
	b.Conflicts = len(all)
	groups := (&gram.ConflictError{Conflicts: all}).Groups()
	searches := 0
	view := func(c gram.Conflict, opts ...gram.ExampleOption) conflictView {
		v := conflictView{Kind: c.Kind.String(), Lookahead: text.Escape(join(c.Lookahead, " "))}
		if state, ok := c.State(); ok {
			v.State = stateWord(state)
		}
		if searches < maxExamples {
			v.example(c, opts)
			if searches++; b.progress != nil {
				b.progress(searches, min(len(all), maxExamples))
			}
		}
		return v
	}
	for i, g := range groups { // every cause is served before any gets a second example
		c := cause{Summary: text.Escape(g.Summary()), First: view(g.Conflicts[0]), Productions: competitors(g)}
		if i < maxExamples {
			c.Fix = text.Escape(g.Cure())
		}
		b.Causes = append(b.Causes, c)
	}
	for i, g := range groups {
		b.Causes[i].Rest = lists.Map(g.Conflicts[1:], func(c gram.Conflict) conflictView { return view(c, gram.ExampleBudget(lesserSteps)) })
	}
}

// competitors lists the first few productions that take part in g.
func competitors(g gram.ConflictGroup) (rows [][]string) {
	const most = 8
	seen := map[gram.Production]bool{}
	for _, c := range g.Conflicts {
		for _, p := range c.Productions {
			if !seen[p] && len(seen) < most {
				rows = append(rows, []string{position(p.Pos()), text.Escape(p.String())})
			}
			seen[p] = true
		}
	}
	if len(seen) > most {
		rows = append(rows, []string{"", "and " + text.Count(len(seen)-most, "more production")})
	}
	return rows
}

func sentence(terminals []gram.Symbol) string {
	const longest = 400
	return clip(strings.Join(lists.Map(terminals, func(t gram.Symbol) string { return symbolTile(opaque.Get(t)).text }), " "), longest)
}

func (v *conflictView) example(c gram.Conflict, opts []gram.ExampleOption) {
	e, ok := c.Example(opts...)
	if !ok {
		return
	}
	v.Ambiguous = e.Ambiguous
	for i, tree := range drawPair(e.Derivations) {
		s := side{
			Before: sentence(e.Inputs[i][:e.Choice[i]]), After: sentence(e.Inputs[i][e.Choice[i]:]),
			Verb: "Predict", Rule: text.Escape(e.Productions[i].String()), Tree: tree,
		}
		switch {
		case s.Rule == "":
			s.Verb = "Accept"
		case c.Kind == gram.ShiftReduce && i == 1:
			s.Verb = "Shift within"
		case c.Kind == gram.ShiftReduce, c.Kind == gram.ReduceReduce:
			s.Verb = "Reduce by"
		case c.Kind == gram.Cycle:
			s.Verb = "Use"
		}
		v.Sides = append(v.Sides, s)
	}
}
