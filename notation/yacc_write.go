package notation

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/conflict"
	"github.com/gram/gram/internal/table/lrgen"
)

// FormatYacc returns g as a file for Bison, with no actions. Operators become
// the rules that package lr makes of them, so Bison finds the same states and
// conflicts. Names are changed where yacc would not take them. Patterns, labels
// and fields are lost, and a conflict that Greedy resolves is one that Bison
// reports, and resolves the same way.
func FormatYacc(g *gram.Grammar, _ ...Option) (string, error) {
	rep, err := public.Open(g)
	if err != nil {
		return "", fmt.Errorf("notation: %w", err)
	}
	b, err := lower(rep)
	if err != nil {
		return "", err
	}
	w := &yaccWriter{BNF: b, Namer: text.Namer{"error": 1, "YYEOF": 1, "YYerror": 1, "YYUNDEF": 1}}
	w.nameSymbols()
	w.tokens()
	w.paragraph()
	w.levels()
	w.wrap("%start", lists.Map(w.Starts, w.symbol))
	w.paragraph()
	w.linef("%%%%")
	for run := range runs(w.Prods, func(p *cfg.Prod) cfg.Sym { return p.Rule }) {
		w.rule(run)
	}
	return w.finish(), nil
}

// lower returns the plain productions that package lr would use for g. They keep
// its useless rules, unless a loop has to be unrolled to avoid a conflict.
func lower(g *cfg.Grammar) (*cfg.BNF, error) {
	if err := g.CheckBottomUp(); err != nil {
		return nil, err
	}
	b := g.BottomUp()
	if len(b.Symbols) == len(g.Symbols) || len(conflict.Cycles(b.Trimmed())) > 0 {
		return b, nil
	}
	if t, err := lrgen.BuildUnrolling(g, lrgen.LALR, 0); err == nil && t.BNF != b.Trimmed() {
		return t.BNF, nil
	}
	return b, nil // a table that is too large is no reason not to write the rules
}

type yaccWriter struct {
	*cfg.BNF
	printer
	text.Namer
	names      []string // by symbol: an identifier or a character
	aliases    map[cfg.Sym]string
	levelNames map[cfg.LevelID]string
}

func inCName(r rune) bool { return r < utf8.RuneSelf && text.IsWordRune(r) }

// nameSymbols serves first the symbols that can keep their names.
func (w *yaccWriter) nameSymbols() {
	w.names, w.aliases = make([]string, len(w.Symbols)), map[cfg.Sym]string{}
	w.names[cfg.Error] = "error"
	symbols := w.Symbols[cfg.Error+1:]
	for _, s := range symbols {
		if s.Class != cfg.Literal && identifier(s.Name, "", inCName) == s.Name {
			w.names[s.ID] = w.Fresh(s.Name)
		}
	}
	for _, s := range symbols {
		switch {
		case w.names[s.ID] != "":
		case s.Class == cfg.Literal && len(s.Name) == 1 && s.Name[0] > 0 && s.Name[0] < utf8.RuneSelf:
			w.names[s.ID] = quoteC(s.Name, '\'')
		case s.Class == cfg.Literal:
			w.names[s.ID] = w.Fresh(strings.ToUpper(identifier(s.Name, "op", inCName)))
			if !strings.Contains(s.Name, "\x00") {
				w.aliases[s.ID] = quoteC(s.Name, '"')
			}
		case s.IsTerminal():
			w.names[s.ID] = w.Fresh(identifier(s.Name, "TOKEN", inCName))
		default:
			id := identifier(s.Name, "rule", inCName)
			w.names[s.ID] = w.Fresh(id[:min(len(id), lineWidth/2)])
		}
	}
}

func quoteC(s string, quote byte) string {
	b := []byte{quote}
	for _, c := range []byte(s) {
		switch i := strings.IndexByte("\n\r\t\\"+string(quote), c); {
		case i >= 0:
			b = append(b, '\\', (`nrt\` + string(quote))[i])
		case c < ' ' || c == 0x7f || !utf8.ValidString(s):
			b = fmt.Appendf(b, `\%03o`, c)
		default:
			b = append(b, c)
		}
	}
	return string(append(b, quote))
}

func (w *yaccWriter) symbol(s cfg.Sym) string {
	if alias := w.aliases[s]; alias != "" {
		return alias
	}
	return w.names[s]
}

func (w *yaccWriter) tokens() {
	var tokens []string
	for s := cfg.Error + 1; w.IsTerminal(s); s++ {
		tokens = append(tokens, strings.TrimSpace(w.names[s]+" "+w.aliases[s]))
	}
	w.wrap("%token", tokens)
}

// levels declares the levels, and chooses for each the name that %prec uses.
func (w *yaccWriter) levels() {
	w.levelNames = map[cfg.LevelID]string{}
	for i, level := range w.Levels {
		names := lists.Map(level.Names, func(name string) string {
			if s, ok := w.Lookup(name); ok && w.IsTerminal(s) && s != cfg.End {
				return w.symbol(s)
			}
			if name == "$end" {
				return "YYEOF"
			}
			return w.Fresh(identifier(name, "LEVEL", inCName))
		})
		w.wrap(assocDirectives[level.Assoc], names)
		w.levelNames[cfg.LevelID(i+1)] = names[0]
	}
	if !slices.ContainsFunc(w.Prods, func(p *cfg.Prod) bool { return p.Prec == 0 && lastLevel(w.Grammar, p.Body) != 0 }) {
		return
	}
	if i := slices.Index(w.LevelOf[cfg.Error+1:], 0); i >= 0 {
		w.levelNames[0] = w.symbol(cfg.Error + 1 + cfg.Sym(i))
	} else {
		w.levelNames[0] = w.Fresh("NO_PRECEDENCE")
		w.linef("%%token %s", w.levelNames[0])
	}
}

func (w *yaccWriter) rule(prods []*cfg.Prod) {
	w.paragraph()
	w.linef("%s", w.names[prods[0].Rule])
	lead := "  :"
	for _, p := range prods {
		body := lists.Map(p.Body, w.symbol)
		if len(body) == 0 {
			body = []string{"%empty"}
		}
		if p.Prec != lastLevel(w.Grammar, p.Body) {
			body = append(body, "%prec "+w.precName(p))
		}
		w.wrap(lead, body)
		lead = "  |"
	}
	w.linef("  ;")
}

// precName prefers the name that the author gave to any other of its level.
func (w *yaccWriter) precName(p *cfg.Prod) string {
	if s, ok := w.Lookup(p.Alt.PrecName); ok && s != cfg.End && w.IsTerminal(s) && w.LevelOf[s] == p.Prec {
		return w.symbol(s)
	}
	return w.levelNames[p.Prec]
}
