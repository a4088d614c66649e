// Package decode supports the typed syntax trees that codegen.AST writes, and is
// for their use only. They make every value; this package walks the parse tree
// and says which field each child belongs in.
package decode

import (
	"errors"
	"fmt"
	"sync"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Language describes a generated syntax tree. It is loaded on first use, after
// which it must not be changed, and is safe for concurrent use.
type Language struct {
	// Build returns the grammar, in which each gram.Field stands for a field of a
	// struct. The fields of a struct are numbered from 0 as they first appear. A
	// Field that holds others is a group: a struct that has no node of its own.
	// Only rules that choose among single symbols and named alternatives are
	// inlined, so a node has exactly one child for each symbol that it matched.
	Build func() (*gram.Grammar, error)

	// Displays holds what messages call terminals that have no pattern, by name.
	Displays map[string]string

	// Kinds lists the nodes that become structs.
	Kinds []Kind

	once     sync.Once
	grammar  *cfg.Grammar
	automata []*automaton // by cfg.Kind; nil for what becomes no struct
	byRule   map[cfg.Sym][]*automaton
	choices  map[cfg.Sym]kindSet // by inlined rule that can still have a node: the kinds of its one child
	err      error
}

// A Kind is the nodes of one rule and label.
type Kind struct{ Rule, Label string }

// Grammar returns the grammar to parse with, or nil if it cannot be loaded. It
// has no fields, since they could add conflicts that the author's grammar lacks.
func (l *Language) Grammar() *gram.Grammar {
	if l.load() != nil {
		return nil
	}
	return public.Grammar(l.grammar)
}

// Terminal returns the name of a terminal, given the Kind of a [Token].
func (l *Language) Terminal(kind int32) string {
	if l.load() != nil || cfg.Sym(kind) <= cfg.Error || !l.grammar.IsTerminal(cfg.Sym(kind)) {
		return "none"
	}
	return l.grammar.Symbols[kind].Name
}

func (l *Language) load() error {
	l.once.Do(func() {
		if err := l.resolve(); err != nil {
			l.err = fmt.Errorf("the generated types do not fit their grammar, so generate them again: %w", err)
		}
	})
	return l.err
}

func (l *Language) resolve() error {
	g, err := l.Build()
	if err != nil {
		return err
	}
	marked, err := public.Open(g)
	if err != nil {
		return err
	}
	for name, display := range l.Displays {
		if s, ok := marked.Lookup(name); ok {
			marked.Symbols[s].Display = display
		}
	}
	l.grammar = withoutFields(marked)

	alts := map[Kind][]*cfg.Alt{}
	for _, a := range marked.Alts {
		if a.Named() || !marked.Symbols[a.Rule].Inline {
			k := Kind{marked.Shapes.Kinds[a.Kind].Symbol.Name, a.Label}
			alts[k] = append(alts[k], a)
		}
	}
	sets := newKindSets(marked)
	l.automata, l.byRule = make([]*automaton, len(marked.Shapes.Kinds)), map[cfg.Sym][]*automaton{}
	for i, k := range l.Kinds {
		if alts[k] == nil {
			return fmt.Errorf("the grammar has no %q with the label %q", k.Rule, k.Label)
		}
		a, kind := newAutomaton(i, alts[k], sets), alts[k][0].Kind
		rule := marked.Shapes.Kinds[kind].Symbol.ID
		l.automata[kind] = a
		l.byRule[rule] = append(l.byRule[rule], a)
	}
	l.choices = sets.choices()
	return nil
}

// withoutFields returns g with the same symbols and kinds, but no fields.
func withoutFields(g *cfg.Grammar) *cfg.Grammar {
	d := g.Decls
	d.Alts = nil
	for _, a := range g.Alts {
		alt := *a
		alt.Body = bare(cfg.Expr{Op: cfg.Seq, Items: a.Body}).Items
		d.Alts = append(d.Alts, &alt)
	}
	d.Shapes = cfg.NewShapes(d.Symbols, d.Alts)
	return cfg.New(d)
}

// bare replaces each field in e by what it holds.
func bare(e cfg.Expr) cfg.Expr {
	items := e.Items
	e.Items = nil
	for _, item := range items {
		item = bare(item)
		switch operands := e.Op == cfg.OneOf || e.Op == cfg.List || e.Op == cfg.TrailingList; {
		case item.Op != cfg.Field:
			e.Items = append(e.Items, item)
		case operands && len(item.Items) > 1:
			e.Items = append(e.Items, cfg.Expr{Op: cfg.Seq, Items: item.Items})
		default:
			e.Items = append(e.Items, item.Items...)
		}
	}
	return e
}

var (
	errNoTree       = errors.New("there is no tree to decode; check the error of the parse")
	errOtherGrammar = errors.New("the tree is of another grammar; make the parser from the Grammar function beside Decode")
)
