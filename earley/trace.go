package earley

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/forest"
)

// trace reports each item of the set in the making, and then the verdict, if there
// is one. The set's number takes the place of a stack.
func (c *chart) trace(verdict string) {
	if !c.session.Tracing() {
		return
	}
	set := []string{strconv.Itoa(int(c.here()))}
	for _, id := range c.current {
		c.session.Trace(set, c.describe(c.Nodes.At(id)))
	}
	if verdict != "" {
		c.session.Trace(set, verdict)
	}
}

// describe returns an item, after the name of the step that made it.
func (c *chart) describe(it *item) string {
	verb := "complete"
	switch it.Right {
	case none:
		verb = "predict"
	case forest.Token:
		verb = "scan"
	}
	p := c.Prods[c.Dots[it.Dot].Prod]
	return fmt.Sprintf("%s %s → %s, %d", verb, c.Symbols[p.Rule].Name, c.dotted(p.Body, int(c.Dots[it.Dot].Passed)), it.Start)
}

func (c *chart) dotted(body []cfg.Sym, passed int) string {
	names := make([]string, len(body))
	for i, x := range body {
		names[i] = c.Symbols[x].String()
	}
	return strings.Join(slices.Insert(names, passed, "•"), " ")
}
