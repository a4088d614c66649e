package codegen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A builderWriter writes a grammar as calls of a gram.Builder named b. Terminals
// keep their numbers and patterns their order, which breaks ties.
type builderWriter struct {
	*cfg.Grammar
	strings.Builder
	space     namespace // names the functions of lexer.Match
	usesLexer bool
}

// buildFunction returns the function declareGrammar, which builds g, and any line
// that it needs among the imports, after that of package gram.
func buildFunction(g *cfg.Grammar, space namespace) (src, imports string) {
	w := &builderWriter{Grammar: g, space: space}
	if slices.ContainsFunc(g.Lexicon.Patterns, func(p *cfg.Pattern) bool { return p.Match != nil }) {
		w.WriteString("// Define the functions given to lexer.Match in another file of this package.\n")
	}
	w.WriteString("func declareGrammar() (*gram.Grammar, error) {\nb := gram.New()\n")
	w.terminals()
	w.declarations()
	w.rules()
	w.WriteString("return b.Build()\n}\n")
	if w.usesLexer {
		imports = "\n\"github.com/gram/gram/lexer\""
	}
	return w.String(), imports
}

// displays returns the field Displays of a Language, if g needs one.
func displays(g *cfg.Grammar) (entries string) {
	for _, s := range g.Symbols[:g.Terminals] {
		if s.Class == cfg.External && s.Display != "" {
			entries += fmt.Sprintf("%q: %q,\n", s.Name, s.Display)
		}
	}
	if entries == "" {
		return ""
	}
	return "Displays: map[string]string{\n" + entries + "},\n"
}

func (w *builderWriter) printf(format string, args ...any) { fmt.Fprintf(&w.Builder, format, args...) }

// call writes a call that takes names, unless there are none.
func (w *builderWriter) call(method string, names ...string) {
	if len(names) > 0 {
		w.printf("b.%s(%s)\n", method, wrap(lists.Map(names, strconv.Quote)))
	}
}

func (w *builderWriter) name(s cfg.Sym) string { return w.Symbols[s].Name }

func (w *builderWriter) terminals() {
	var keywords []string // wait for the end of their run
	next := cfg.Error + 1 // the first terminal that is not yet declared
	flush := func(upTo cfg.Sym) {
		w.call("Keywords", keywords...)
		var external []string
		for ; next < upTo; next++ {
			external = append(external, w.name(next))
		}
		w.call("Terminals", external...)
		keywords = nil
	}
	for _, p := range w.Lexicon.Patterns {
		options := w.options(p)
		plain := p.IsLiteral() && options == ""
		if !plain || p.Sym > next {
			flush(p.Sym)
		}
		next = max(next, p.Sym+1)
		switch {
		case plain:
			keywords = append(keywords, p.Text)
		case p.IsLiteral():
			w.printf("b.Literal(%q%s)\n", p.Text, options)
		case p.Sym == cfg.NoSym:
			w.printf("b.Skip(%s%s)\n", text.Backquote(p.Text), options)
		default:
			w.printf("b.Token(%q, %s%s)\n", w.name(p.Sym), text.Backquote(p.Text), options)
		}
	}
	flush(cfg.Sym(w.Terminals))
	if in := w.Lexicon.Indent; in != nil {
		w.call("Indentation", w.name(in.Newline), w.name(in.Indent), w.name(in.Dedent))
	}
	if t := w.Lexicon.Terminator; t != nil {
		w.call("Terminator", lists.Map(slices.Concat([]cfg.Sym{t.Sym}, t.After), w.name)...)
		for _, b := range t.Joined {
			w.call("JoinLines", w.name(b.Open), w.name(b.Close))
		}
	}
	for _, in := range w.Lexicon.Inherits {
		w.call("Inherit", in.Mode, in.From)
	}
	if w.Lexicon.Bytes {
		w.WriteString("b.Bytes()\n")
	}
}

// options returns the options of p, each after a comma.
func (w *builderWriter) options(p *cfg.Pattern) (all string) {
	add := func(has bool, format string, args ...any) {
		if has {
			all += ", lexer." + fmt.Sprintf(format, args...)
			w.usesLexer = true
		}
	}
	add(p.AnyCase, "IgnoreCase()")
	add(p.Soft, "Soft()")
	add(p.Contextual, "Contextual()")
	add(p.FollowedBy != "", "FollowedBy(%s)", text.Backquote(p.FollowedBy))
	add(p.NotFollowedBy != "", "NotFollowedBy(%s)", text.Backquote(p.NotFollowedBy))
	add(len(p.Modes) > 0, "In(%s)", wrap(lists.Map(p.Modes, strconv.Quote)))
	add(p.Pop, "Pop()")
	add(p.Push != "", "Push(%q)", p.Push)
	add(p.Delimiter, "Delimiter()")
	add(p.Eager, "Eager()")
	switch {
	case p.Match != nil && p.Sym == cfg.NoSym:
		add(true, "Match(%s)", w.space.add("match", "skip"))
	case p.Match != nil:
		add(true, "Match(%s)", w.space.add("match", w.name(p.Sym)))
	case p.Nests:
		add(true, "NestedComment(%q)", p.Close)
	case p.OneLine:
		add(true, "Quoted(%q, %q)", p.Close, p.Escape)
	case p.Escape != 0:
		add(true, "QuotedLines(%q, %q)", p.Close, p.Escape)
	case p.Close == cfg.LineEnd:
		add(true, "LineComment()")
	case p.Close != "":
		add(true, "BlockComment(%q)", p.Close)
	}
	add(p.Display != "", "Display(%q)", p.Display)
	return all
}

func (w *builderWriter) declarations() {
	used := map[string]bool{} // transform.Detach leaves some levels with no use
	for _, a := range w.Alts {
		used[a.PrecName] = true
	}
	for _, level := range w.Levels {
		names := slices.DeleteFunc(slices.Clone(level.Names), func(name string) bool {
			s, ok := w.Lookup(name)
			return !used[name] && (!ok || !w.IsTerminal(s))
		})
		w.call(level.Assoc.String(), names...)
	}
	if w.Ordered {
		w.WriteString("b.Ordered()\n")
	}
	w.call("Greedy", lists.Map(slices.Collect(w.Greedy.All()), w.name)...)
	w.call("Sync", lists.Map(slices.Collect(w.Sync.All()), w.name)...)
	for _, f := range w.NameFields {
		path := strings.TrimPrefix(f.Owner+"."+f.Field, ".")
		if f.Kind == "" {
			w.call("Uses", path)
		} else {
			w.call("Defines", f.Kind, path)
		}
	}
	w.call("Scopes", w.Scopes...)
	w.call("Start", lists.Map(w.Starts, w.name)...)
	w.call("Inline", lists.Map(slices.DeleteFunc(w.Rules(), func(s cfg.Sym) bool { return !w.Symbols[s].Inline }), w.name)...)
	w.call("Collapse", lists.Map(slices.DeleteFunc(w.Rules(), func(s cfg.Sym) bool { return !w.Symbols[s].Collapse }), w.name)...)
}

func (w *builderWriter) rules() {
	note := func(method, value string) {
		if value != "" {
			w.printf(".%s(%q)", method, value)
		}
	}
	for i, a := range w.Alts {
		method := "Or"
		if i == 0 || a.Rule != w.Alts[i-1].Rule {
			rule := w.Symbols[a.Rule]
			w.printf("\nb.Rule(%q)", rule.Name)
			note("Display", rule.Display)
			note("Message", rule.Message)
			method = "Is"
		}
		w.printf(".\n%s(%s)", method, wrap(lists.Map(a.Body, w.item)))
		note("Prec", a.PrecName)
		note("As", a.Label)
		note("Mistake", a.Mistake)
		if a.Prefer {
			w.WriteString(".Prefer()")
		}
	}
	w.WriteString("\n")
}

func (w *builderWriter) item(e cfg.Expr) string {
	args := lists.Map(e.Items, w.item)
	switch {
	case e.Op == cfg.Ref && e.Sym == cfg.Error:
		return "gram.Error"
	case e.Op == cfg.Ref:
		return strconv.Quote(w.name(e.Sym))
	case e.Op == cfg.Field, e.Op == cfg.Action:
		args = slices.Insert(args, 0, strconv.Quote(e.Name))
	}
	return fmt.Sprintf("gram.%s(%s)", e.Op, wrap(args))
}

// wrap joins the items of a list, on as many lines as they need.
func wrap(items []string) string {
	const width = 90
	var b strings.Builder
	used := 0
	for i, item := range items {
		switch {
		case i == 0:
		case used+len(item) > width:
			b.WriteString(",\n")
			used = 0
		default:
			b.WriteString(", ")
		}
		b.WriteString(item)
		used += len(item) + len(", ")
	}
	return b.String()
}
