package conflict

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// How much a report shows, so that it fits a screen or two and takes no time.
const (
	fullLines    = 50 // no cause is begun in full after this many
	maxSummaries = 12
	maxAlts      = 6
	maxNames     = 8
	lineWidth    = 92
	reportBudget = DefaultBudget / 2
)

// A Group is conflicts with one cause.
type Group struct {
	*Conflict // the first, which stands for them all
	cause     Cause
	all       []*Conflict
	written   *cfg.Grammar
	example   func() (*Example, bool)
	fix       func() string
}

// NewGroup returns the group of one or more conflicts with one cause.
func NewGroup(all []*Conflict) *Group {
	c := all[0]
	g := &Group{Conflict: c, cause: c.Cause(), all: all, written: c.BNF.Written()}
	g.example = sync.OnceValues(func() (*Example, bool) { return c.Example(reportBudget) })
	g.fix = sync.OnceValue(g.findFix)
	return g
}

// Report explains the first groups in full, and the next in a line each. If there
// are cycles only they are explained, since they cause conflicts of other kinds.
func Report(groups []*Group) string {
	if len(groups) == 1 {
		return groups[0].String()
	}
	isCycle := func(g *Group) bool { return g.cause.fault == cyclic }
	cycles, total := slices.ContainsFunc(groups, isCycle), 0
	lines, brief := []string{""}, []*Group(nil)
	for _, g := range groups {
		if total += len(g.all); len(lines) < fullLines && isCycle(g) == cycles {
			lines = append(append(lines, ""), g.lines()...)
		} else {
			brief = append(brief, g)
		}
	}
	lines[0] = fmt.Sprintf("the grammar has %d conflicts, with %d causes", total, len(groups))
	if len(brief) > 0 {
		lines = append(lines, "", "The rest in brief (ConflictError.Groups explains each in full):")
	}
	for _, g := range brief[:min(len(brief), maxSummaries)] {
		lines = append(lines, "  "+g.alts()[0].Origin.String()+": "+g.Summary())
	}
	if len(brief) > maxSummaries {
		lines = append(lines, "  and "+text.Count(len(brief)-maxSummaries, "more cause"))
	}
	return strings.Join(lines, "\n")
}

// String explains the group in full.
func (g *Group) String() string { return strings.Join(g.lines(), "\n") }

func (g *Group) lines() []string {
	alts, readings := g.alts(), []string(nil)
	if g.cause.fault == cyclic { // the cycle says more than any sentence
		for _, x := range g.emptyParts() {
			alts = append(alts, g.alt(g.analysis().shortest.Prod[x]))
		}
	} else if e, ok := g.example(); ok {
		if readings = g.readings(e); g.Path == nil && g.Table != nil {
			alts = append(e.owners[:2:2], alts...)
		}
	}
	alts = slices.DeleteFunc(distinct(alts), func(a *cfg.Alt) bool { return a == nil })
	lines := []string{g.Summary()}
	for i, a := range alts {
		if i == maxAlts && len(alts) > i+1 {
			lines = append(lines, "    and "+text.Count(len(alts)-i, "more alternative"))
			break
		}
		lines = append(lines, "    "+a.Origin.String()+": "+g.showAlt(a))
	}
	return slices.Concat(lines, readings, wrap("  Fix: ", g.Fix()))
}

// alts returns the alternatives that are involved.
func (g *Group) alts() []*cfg.Alt {
	var alts []*cfg.Alt
	for i, c := range g.all {
		if i > 0 && len(c.Path) > maxExact {
			continue // it is the same cycle
		}
		for _, p := range c.culprits() {
			alts = append(alts, c.alt(p))
		}
	}
	return distinct(alts)
}

// culprits returns the productions to show. Of those that compete with a
// left-recursive one, only those that are so too are at fault.
func (c *Conflict) culprits() []cfg.ProdID {
	if c.unlevelledInfix() != nil { // the empty production stands for no alternative in particular
		return slices.DeleteFunc(slices.Clone(c.Prods), func(p cfg.ProdID) bool { return len(c.BNF.Prods[p].Body) == 0 })
	}
	if c.Path == nil {
		return c.Prods
	}
	return slices.Concat(c.Path, slices.DeleteFunc(slices.Clone(c.Prods), func(id cfg.ProdID) bool {
		p := c.BNF.Prods[id]
		return len(p.Body) == 0 || p.Body[0] != p.Rule
	}))
}

// readings shows an example.
func (g *Group) readings(e *Example) []string {
	const indent = "        "
	lines := []string{"  " + g.introduce(e)}
	for i, diagram := range e.diagrams(g.written) {
		label := fmt.Sprintf("  (%d) ", i+1)
		if e.regrouped != nil {
			lines, diagram = append(lines, label+indent[len(label):]+diagram[0]), diagram[1:]
		} else {
			lines = append(lines, label+g.choice(e, i)+[...]string{", or", ""}[i])
		}
		for _, line := range diagram {
			lines = append(lines, indent+line)
		}
	}
	return lines
}

func (g *Group) introduce(e *Example) string {
	switch {
	case e.regrouped != nil:
		return "This input has two readings:"
	case e.Ambiguous:
		return "This input has two readings. At " + choiceMark + " the parser cannot tell whether"
	case !e.forked:
		return "The parser confuses the two places marked " + choiceMark + ", and cannot tell whether"
	case len(g.Lookahead) == 0:
		return "At " + choiceMark + " the parser must decide whether"
	}
	return "These inputs start alike. At " + choiceMark + ", seeing only " + g.lookahead() + " ahead, the parser must decide whether"
}
