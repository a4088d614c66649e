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
	"github.com/gram/gram/notation"
)

// Version1 is declared for as long as this package can run the first version of
// generated code. That code refers to it, so a mismatch does not compile.
const Version1 = true

// A Language is a generated parser. It is loaded on first use, after which it
// must not be changed, and is safe for concurrent use.
type Language struct {
	// Source is the grammar as it was written, in the .gram form. It supplies
	// the lexer and the names in trees and messages.
	Source string

	// Matches holds the functions given to lexer.Match, in the order of Source.
	Matches []func(opener, rest string) (n int, ok bool)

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

// Grammar returns the grammar of Source, or nil if it cannot be loaded.
func (l *Language) Grammar() *gram.Grammar {
	if l.load() != nil {
		return nil
	}
	return public.Grammar(l.grammar)
}

// Parse implements [gram.Parser].
func (l *Language) Parse(s gram.Scanner, opts ...gram.ParseOption) (*gram.Tree, error) {
	return l.parse(engine.Scanner(s), opts)
}

// ParseString implements [gram.Parser].
func (l *Language) ParseString(src string, opts ...gram.ParseOption) (*gram.Tree, error) {
	return l.parse(engine.String(src), opts)
}

// ParseReader implements [gram.Parser].
func (l *Language) ParseReader(r io.Reader, opts ...gram.ParseOption) (*gram.Tree, error) {
	return l.parse(engine.Reader(r), opts)
}

func (l *Language) parse(in engine.Input, opts []gram.ParseOption) (*gram.Tree, error) {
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
	g, err := notation.Parse("grammar", l.Source, notation.Match("", func(string, string) (int, bool) { return 0, false }))
	if err != nil {
		return err
	}
	if l.grammar, err = public.Open(g); err != nil {
		return err
	}
	if len(l.Starts) != len(l.grammar.Starts) {
		return fmt.Errorf("it has %d start rules, not %d", len(l.Starts), len(l.grammar.Starts))
	}
	if err := cmp.Or(l.resolveMatches(), l.resolveOps()); err != nil {
		return err
	}
	l.engine, err = engine.NewLanguage(l.grammar.TopDown().Trimmed())
	return err
}

// resolveMatches goes by order, since a token has a pattern for each of its modes.
func (l *Language) resolveMatches() error {
	rest := l.Matches
	for _, p := range l.grammar.Lexicon.Patterns {
		if p.Match == nil {
			continue
		}
		if len(rest) == 0 || rest[0] == nil {
			return fmt.Errorf("the pattern %q has no match function", p.Text)
		}
		p.Match, rest = rest[0], rest[1:]
	}
	return nil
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
