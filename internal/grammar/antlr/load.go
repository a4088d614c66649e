package antlr

import (
	"github.com/gram/gram/internal/base/limit"
)

// A program is a grammar with all that it imports, and its lexer.
type program struct {
	root                    *grammar
	lexerRules, parserRules []*rule
	byName                  map[string]*rule
	declared                map[string]bool // the names in tokens{}
	anyCase                 bool
	opened                  map[string]bool // the names of grammars
}

func (r *reader) load(f *File) {
	r.root = r.parse(f)
	if r.root == nil {
		return
	}
	r.byName, r.declared, r.opened = map[string]*rule{}, map[string]bool{}, map[string]bool{}
	r.anyCase = r.root.anyCase
	r.merge(r.root)
	switch name := r.root.name; {
	case r.root.kind == "lexer":
		r.fail(name.at, "%s is a lexer grammar, which has no rules to parse by; read the parser grammar that has it as its tokenVocab", name.text)
	case len(r.parserRules) == 0 && !r.failed():
		r.fail(name.at, "grammar %s has no parser rules; add a rule whose name starts with a small letter", name.text)
	case r.root.kind == "parser" && r.root.tokenVocab.text == "":
		r.fail(name.at, "parser grammar %s names no lexer; add options { tokenVocab = NAME; }", name.text)
	case r.root.tokenVocab.text != "" && len(r.lexerRules) == 0:
		if lexer := r.open(r.root.tokenVocab); lexer != nil {
			r.anyCase = lexer.anyCase
			r.merge(lexer)
		}
	}
}

// open returns the named grammar, or nil if it was opened before or cannot be read.
func (r *reader) open(name word) *grammar {
	if r.opened[name.text] {
		return nil
	}
	r.opened[name.text] = true
	if len(r.opened) >= maxFiles {
		r.fail(name.at, "%w", limit.Exceeded(maxFiles, "files in one grammar", "join some of them"))
		return nil
	}
	f, err := r.Open(name.text)
	if err != nil {
		r.fail(name.at, "cannot read grammar %s: %w", name.text, err)
		return nil
	}
	return r.parse(f)
}

// merge adds the rules of g, and then those of its imports. Of rules that have
// one name the first stands, so a grammar overrides what it imports.
func (r *reader) merge(g *grammar) {
	own := map[string]*rule{}
	for _, rule := range g.rules {
		switch {
		case own[rule.text] != nil:
			r.fail(rule.at, "rule %s is already defined at %s; remove or rename one", rule.text, own[rule.text].at.origin())
		case rule.text == "EOF":
			r.fail(rule.at, "EOF is the end of the input; give this rule another name")
		case r.byName[rule.text] == nil:
			r.add(rule)
		}
		own[rule.text] = rule
	}
	for _, token := range g.tokens {
		r.declared[token.text], r.taken[token.text] = true, true
	}
	for _, imported := range g.imports {
		if sub := r.open(imported); sub != nil {
			r.merge(sub)
		}
	}
}

func (r *reader) add(rule *rule) {
	r.byName[rule.text], r.taken[rule.text] = rule, true
	if isTokenName(rule.text) {
		r.lexerRules = append(r.lexerRules, rule)
	} else {
		r.parserRules = append(r.parserRules, rule)
	}
}

// foldsCase reports whether a lexer rule matches letters in either case.
func (p *program) foldsCase(r *rule) bool {
	if r.anyCase != nil {
		return *r.anyCase
	}
	return p.anyCase
}
