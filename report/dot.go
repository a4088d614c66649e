package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/lr"
)

// Graphviz reads entities and backslashes in every label, and HTML in some.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `&`, "&amp;", `"`, "&quot;", "<", "&lt;", ">", "&gt;", "]", "&#93;")

// dotText returns s for use in either kind of label.
func dotText(s string) string {
	const longest = 72
	return dotEscapes.Replace(clip(s, longest))
}

// The colours of the drawings, which style.css repeats.
const (
	inkColor      = "#44506a"
	ruleColor     = "#e6edfb"
	terminalColor = "#e4f5e9"
	conflictColor = "#fde3df"
	fadedColor    = "#7a8296"
)

func (p printer) dotHeader(name, graph, node, edge string) {
	p.linef("digraph %s {", name)
	p.linef("\tgraph [%s];", graph)
	p.linef("\tnode [fontname=Helvetica, fontsize=12, color=%q, %s];", inkColor, node)
	p.linef("\tedge [fontname=Helvetica, fontsize=11, color=%q, %s];", inkColor, edge)
}

// AutomatonDOT writes an LR automaton for Graphviz. Each state shows up to 16 of
// its items; see [Kernels]. A state with a conflict is red, and an edge on a rule
// is dashed. Graphviz is slow beyond a few hundred states.
func AutomatonDOT(w io.Writer, t *lr.Table, opts ...Option) error {
	if err := checkLR(t); err != nil {
		return err
	}
	o, troubled := gather(opts), conflictStates(t)
	return write(w, func(p printer) {
		p.dotHeader("automaton", "rankdir=LR, nodesep=0.3", "shape=plain", "arrowsize=0.7")
		for state := range t.NumStates() {
			color := ruleColor
			if troubled[state] {
				color = conflictColor
			}
			p.linef("\t%d [label=<<table border=\"1\" cellborder=\"0\" cellspacing=\"0\" cellpadding=\"3\">"+
				"<tr><td colspan=\"2\" bgcolor=%q><b>%[1]d</b></td></tr>%[3]s</table>>];", state, color, dotItems(o.items(t, state), len(t.Kernel(state))))
			for _, e := range t.Transitions(state) {
				style := "dashed"
				if e.Symbol.IsTerminal() {
					style = "solid"
				}
				p.linef("\t%d -> %d [label=\"%s\", style=%s];", state, e.To, dotText(e.Symbol.String()), style)
			}
		}
		p.linef("}")
	})
}

func conflictStates(t *lr.Table) map[int]bool {
	states := map[int]bool{}
	for _, c := range t.Conflicts() {
		if state, ok := c.State(); ok {
			states[state] = true
		}
	}
	return states
}

// dotItems returns rows of a table. Only finished items show their lookaheads.
func dotItems(items []lr.Item, kernel int) string {
	const most, longestSet = 16, 32
	var b strings.Builder
	row := func(color, item, lookahead string) {
		fmt.Fprintf(&b, `<tr><td align="left"><font color=%q>%s</font></td><td align="left"><font color=%q>%s </font></td></tr>`,
			color, dotText(item), fadedColor, dotEscapes.Replace(clip(lookahead, longestSet)))
	}
	for i, it := range items[:min(len(items), most)] {
		color, lookahead := "black", ""
		if i >= kernel {
			color = fadedColor
		}
		if it.Dot == len(it.Production.Body()) && it.Lookahead.Len() > 0 {
			lookahead = it.Lookahead.String()
		}
		row(color, core(it), lookahead)
	}
	if len(items) > most {
		row(fadedColor, "and "+text.Count(len(items)-most, "more item"), "")
	}
	return b.String()
}

// TreeDOT writes a tree for Graphviz. Fields label the edges, and what recovery
// skipped or inserted is red.
func TreeDOT(w io.Writer, tree *gram.Tree, _ ...Option) error {
	if tree.Root() == (gram.Node{}) {
		return errNoTree
	}
	return write(w, func(p printer) {
		p.dotHeader("tree", "ordering=out, ranksep=0.3, nodesep=0.2", "shape=box, height=0.3, width=0.4", "arrowhead=none")
		walk(tree.Root(), func(at place) {
			color, style := ruleColor, "filled"
			if at.IsToken() {
				color, style = terminalColor, "filled,rounded"
			}
			if at.IsError() || at.IsMissing() {
				color = conflictColor
			}
			p.linef("\t%d [label=\"%s\", style=%q, fillcolor=%q];", at.id, dotText(caption(at.Node)), style, color)
			if at.depth > 0 {
				p.linef("\t%d -> %d [label=\"%s\"];", at.parent, at.id, dotText(field(at.Node)))
			}
		})
		p.linef("}")
	})
}
