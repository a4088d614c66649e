// Package descent supports the parsers that package codegen writes, and is for
// their use only. They make every choice; this package reads their tokens,
// builds their trees and words their errors, with the code that package ll uses.
package descent

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/parse/source"
)

// A Language is a generated parser. It is loaded on first use, after which it
// must not be changed, and is safe for concurrent use.
type Language struct {
	// Build returns the grammar as it was written. It supplies the lexer and the
	// names in trees and messages.
	Build func() (*gram.Grammar, error)

	// Displays holds what messages call terminals that have no pattern, by name.
	// A .gram file can say that, but a builder cannot.
	Displays map[string]string

	Starts   []func(*Parser) // the functions of the start rules, in order
	Ops      []Op
	MaxDepth int // how many of the functions may be under way at once

	once    sync.Once
	grammar *cfg.Grammar
	engine  *engine.Language
	ops     []*cfg.Op
	err     error
}

// An Op is a step in building a tree, on a stack of values. A value is a run of
// sibling nodes, and each token pushes one. Unless an Op has an Action, a Hole
// or a Fill, it replaces the top Pop values by one.
type Op struct {
	Pop         int
	Fields      []string // of each value: "name:", "" for none, or "-" for a separator
	Rule, Label string   // of the node to put over the values, if any
	Collapse    bool     // put no node over exactly one child
	Mistake     string   // report this message

	Action string // fire this action symbol

	// A hole keeps the place of steps that are not known yet, as in a rule that
	// was left-factored. The next fill of the same number supplies them.
	Hole, Fill int
	With       []int // indices of earlier Ops
}

// Grammar returns the grammar from Build, or nil if it cannot be loaded.
func (l *Language) Grammar() *gram.Grammar {
	if l.load() != nil {
		return nil
	}
	return public.Grammar(l.grammar)
}

// Parse implements [gram.Parser].
func (l *Language) Parse(s gram.Scanner, opts ...gram.ParseOption) (*gram.Tree, error) {
	return l.parse(source.Scanner(s), opts)
}

// ParseString implements [gram.Parser].
func (l *Language) ParseString(src string, opts ...gram.ParseOption) (*gram.Tree, error) {
	return l.parse(source.String(src), opts)
}

// ParseReader implements [gram.Parser].
func (l *Language) ParseReader(r io.Reader, opts ...gram.ParseOption) (*gram.Tree, error) {
	return l.parse(source.Reader(r), opts)
}

func (l *Language) parse(in source.Input, opts []gram.ParseOption) (*gram.Tree, error) {
	if err := l.load(); err != nil {
		return nil, err
	}
	session, err := l.engine.OpenDirect(in, opts)
	if err != nil {
		return nil, err
	}
	newParser(l, session).run()
	return session.Finish()
}

func (l *Language) load() error {
	l.once.Do(func() {
		if err := l.resolve(); err != nil {
			l.err = fmt.Errorf("the generated parser does not fit its grammar, so generate it again: %w", err)
		}
	})
	return l.err
}

func (l *Language) resolve() error {
	g, err := l.Build()
	if err != nil {
		return err
	}
	if l.grammar, err = public.Open(g); err != nil {
		return err
	}
	if len(l.Starts) != len(l.grammar.Starts) {
		return fmt.Errorf("it has %d start rules, not %d", len(l.Starts), len(l.grammar.Starts))
	}
	for name, display := range l.Displays {
		if s, ok := l.grammar.Lookup(name); ok {
			l.grammar.Symbols[s].Display = display
		}
	}
	if err := l.resolveOps(); err != nil {
		return err
	}
	l.engine, err = engine.NewLanguage(l.grammar.TopDown().Trimmed())
	return err
}

func (l *Language) resolveOps() error {
	shapes := l.grammar.Shapes
	kinds := map[[2]string]cfg.Kind{{}: cfg.NoKind}
	for k, shape := range shapes.Kinds {
		kinds[[2]string{shape.Symbol.Name, shape.Label}] = cfg.Kind(k)
	}
	actions := map[string]cfg.ActionID{}
	for id, name := range shapes.Actions {
		actions[name] = cfg.ActionID(id)
	}
	for _, op := range l.Ops {
		var resolved cfg.Op
		known := true
		switch {
		case op.Action != "":
			resolved.Code = cfg.Act
			resolved.Action, known = actions[op.Action]
		case op.Hole != 0:
			resolved = cfg.Op{Code: cfg.Hole, ID: cfg.HoleID(op.Hole)}
		case op.Fill != 0:
			resolved = cfg.Op{Code: cfg.Fill, ID: cfg.HoleID(op.Fill)}
			for _, i := range op.With {
				resolved.Ops = append(resolved.Ops, l.ops[i])
			}
		default:
			resolved = cfg.Op{Pop: op.Pop, Fields: fields(shapes, op.Fields), Collapse: op.Collapse, Mistake: op.Mistake}
			resolved.Kind, known = kinds[[2]string{op.Rule, op.Label}]
		}
		if !known {
			return fmt.Errorf("the grammar has no %q", cmp.Or(op.Action, op.Label, op.Rule))
		}
		l.ops = append(l.ops, &resolved)
	}
	return nil
}

func fields(shapes *cfg.Shapes, names []string) (ids []cfg.FieldID) {
	for _, name := range names {
		if name == "-" {
			ids = append(ids, cfg.Unnamed)
		} else {
			ids = append(ids, shapes.Field(strings.TrimSuffix(name, ":")))
		}
	}
	return ids
}
