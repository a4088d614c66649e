package notation

import (
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/gramfile"
	"github.com/gram/gram/internal/grammar/spec"
)

func (r *gramReader) declaration(parts []gram.Node, first bool) {
	at, args := offset(parts[0]), parts[1:]
	switch directive := parts[0].Text(); directive {
	case "%gram":
		if r.checkVersion(args[0].Text(), offset(args[0])); !first {
			r.fail(at, "%%gram must come before every other declaration and rule")
		}
	case "%ignorecase":
		r.IgnoreCase = true
	case "%antlrlexer":
		r.ANTLRLexer = true
	case "%ordered":
		r.Ordered = true
	case "%token":
		r.terminal(r.word(args[0]), cfg.Token, r.pattern(r.word(args[1]).text, args[2:]))
	case "%literal":
		r.terminal(r.word(args[0]), cfg.Literal, r.pattern("", args[1:]))
	case "%skip":
		p := r.pattern(r.word(args[0]).text, args[1:])
		p.Origin = r.origin(offset(args[0]))
		r.Terminals = append(r.Terminals, spec.Terminal{Skip: true, Class: cfg.Token, Pattern: p})
	case "%display", "%message":
		r.later = append(r.later, func() { r.describe(directive, r.word(args[0]), r.word(args[1]).text) })
	case "%keywords", "%softkeywords":
		for _, w := range r.words(args) {
			r.terminal(w, cfg.Literal, cfg.Pattern{Soft: directive == "%softkeywords"})
		}
	case "%terminals":
		for _, w := range r.words(args) {
			r.terminal(w, cfg.External, cfg.Pattern{})
		}
	case "%defines":
		r.nameFields(args[0].Text(), args[1:])
	case "%uses":
		r.nameFields("", args)
	case "%scopes":
		for _, w := range r.words(args) {
			r.Scopes = append(r.Scopes, r.name(w.text, w.offset))
		}
	case "%bytes":
		r.Bytes = true
	case "%terminator":
		r.terminator(r.words(args))
	case "%joinlines":
		r.later = append(r.later, func() { r.Joined = append(r.Joined, r.tokens(r.words(args))) })
	case "%inherit":
		r.inherit(r.words(args), at)
	case "%indentation":
		r.indentation(r.words(args), at)
	default:
		r.later = append(r.later, func() { r.list(directive, r.words(args), at) })
	}
}

func (r *gramReader) indentation(words []word, at int) {
	switch {
	case r.Indent != nil:
		r.fail(at, "%%indentation is already declared; remove one")
	case len(words) != 3:
		r.fail(at, "%%indentation takes three names: for a new line, an indent and a dedent")
	}
	for _, w := range words {
		r.terminal(w, cfg.External, cfg.Pattern{})
		r.Indent = append(r.Indent, r.name(w.text, w.offset))
	}
}

// terminator declares its first word, if that is a new name.
func (r *gramReader) terminator(words []word) {
	if _, known := r.classes[words[0].text]; !known && !words[0].quoted && !spec.IsPunctuation(words[0].text) {
		r.terminal(words[0], cfg.External, cfg.Pattern{})
	}
	r.later = append(r.later, func() { r.Terminators = append(r.Terminators, r.tokens(words)) })
}

func (r *gramReader) tokens(words []word) []spec.Name {
	return lists.Map(words, func(w word) spec.Name { return r.name(r.symbol(w, spec.IsPunctuation(w.text)), w.offset) })
}

func (r *gramReader) inherit(words []word, at int) {
	if len(words) != 2 {
		r.fail(at, "%%inherit takes two modes: the one that gets the tokens, and the one that has them")
		return
	}
	r.Inherits = append(r.Inherits, cfg.Inherit{Mode: words[0].text, From: words[1].text, Origin: r.origin(at)})
}

// nameFields reads the fields that define a kind of name or, with no kind, use one.
func (r *gramReader) nameFields(kind string, paths []gram.Node) {
	for _, path := range paths {
		var text strings.Builder
		for part := range path.Children() {
			if part.Name() == "mark" && part.Text() != "." {
				r.fail(offset(part), "unexpected %q; write a field as name, Rule.name or label.name", part.Text())
			}
			text.WriteString(r.word(part).text)
		}
		r.NameFields = append(r.NameFields, spec.NameField{Name: r.name(text.String(), offset(path)), Defines: kind != "", Kind: kind})
	}
}

func (r *gramReader) describe(directive string, w word, says string) {
	name := r.name(r.symbol(w, false), w.offset)
	switch class := r.classes[w.text]; {
	case r.failed():
	case class == cfg.Rule && directive == "%display":
		r.Rules = append(r.Rules, spec.Rule{Name: name, Display: says})
	case class == cfg.Rule:
		r.Rules = append(r.Rules, spec.Rule{Name: name, Message: says})
	case directive == "%message":
		r.fail(w.offset, "%%message takes a rule, but %s is a terminal", w.text)
	case class == cfg.External:
		r.terminal(w, class, cfg.Pattern{Display: says})
	default:
		r.fail(w.offset, "%s has a pattern; give its %%token or %%literal the option display(%q)", w.text, says)
	}
}

func (r *gramReader) list(directive string, words []word, at int) {
	if assoc, ok := gramfile.Assocs[directive]; ok {
		level := cfg.Level{Assoc: assoc, Origin: r.origin(at)}
		for _, w := range words {
			level.Names = append(level.Names, r.levelName(w))
		}
		r.Levels = append(r.Levels, level)
		return
	}
	list := map[string]*[]spec.Name{
		"%start": &r.Starts, "%greedy": &r.Greedy, "%sync": &r.Sync, "%inline": &r.Inline, "%collapse": &r.Collapse,
	}[directive]
	for _, w := range words {
		if w.text != "$end" {
			r.symbol(w, spec.IsPunctuation(w.text))
		}
		*list = append(*list, r.name(w.text, w.offset))
	}
}

// levelName checks a name in a level, which may also be one that %prec uses.
func (r *gramReader) levelName(w word) string {
	if _, known := r.classes[w.text]; !w.quoted && !known && (r.precs[w.text] || w.text == "error") || w.text == "$end" {
		return w.text
	}
	return r.symbol(w, spec.IsPunctuation(w.text))
}
