package codegen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/notation"
)

// needsNotation reports whether g has what only the .gram form can declare.
func needsNotation(g *cfg.Grammar) bool {
	return g.Lexicon.ANTLR || slices.ContainsFunc(g.Alts, func(a *cfg.Alt) bool { return a.Node != nil })
}

// declaration is like buildFunction, but takes any grammar. It prefers the calls of
// a builder, which link no reader of grammar files.
func declaration(g *cfg.Grammar) (src, imports string, err error) {
	if !needsNotation(g) {
		src, imports = buildFunction(g, namespace{})
		return src, imports, nil
	}
	written, err := notation.Format(public.Grammar(g))
	if err != nil {
		return "", "", err
	}
	// The text has backquotes, so it cannot be one raw string.
	lines := lists.Map(strings.Split(strings.TrimSpace(written), "\n"), text.Backquote)
	src = fmt.Sprintf(`func declareGrammar() (*gram.Grammar, error) {
		return notation.Parse("generated.gram", strings.Join(grammarLines, "\n")%s)
	}

	var grammarLines = []string{
		%s,
	}`, matchOptions(g), strings.Join(lines, ",\n"))
	return src, "\n\"github.com/gram/gram/notation\"", nil
}

// matchOptions returns an option for each match(name) that notation.Format writes, each after a comma.
func matchOptions(g *cfg.Grammar) (all string) {
	space, skips := namespace{}, 0
	for _, p := range g.Lexicon.Patterns {
		var name, funcName string
		if p.Sym == cfg.NoSym {
			skips++
			name, funcName = "skip", fmt.Sprint("skip", skips)
		} else {
			name = g.Symbols[p.Sym].Name
			funcName = name
		}
		if p.Match != nil {
			all += fmt.Sprintf(",\nnotation.Match(%q, %s)", funcName, space.add("match", name))
		}
	}
	return all
}
