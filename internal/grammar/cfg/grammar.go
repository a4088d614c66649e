// Package cfg represents context-free grammars.
//
// A [Grammar] is what the user wrote, operators and all. A [BNF] is its
// lowering to plain productions, which is what the algorithms take. Each
// production carries a [Script] that builds the tree of the grammar as it was
// written, so lowering and transforming change no tree.
//
// Everything here is immutable once it is shared.
package cfg

import (
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/base/text"
)

// A Sym indexes a table of symbols. The terminals come first.
type Sym int32

// The terminals that every grammar has, and the lack of a symbol.
const (
	NoSym Sym = iota - 1
	End       // $end
	Error     // gram.Error
)

// A Set is a set of terminals.
type Set = bitset.Set[Sym]

// A SetRef is a set with the terminals that it is drawn from, and the
// representation of gram.Set.
type SetRef struct {
	Terminals []*Symbol
	Set       Set
}

// A Class says where a symbol comes from.
type Class uint8

// The classes of symbol. The terminals come first.
const (
	Special  Class = iota // End and Error
	Token                 // matched by a pattern
	Literal               // matched by its name
	External              // supplied by a caller's scanner, or by indentation
	Rule                  // written by the user
	Helper                // made by lowering, and named after its operator
	Derived               // made by a transform
)

// A Symbol is a terminal or a rule. Lowerings and transforms share the symbols
// of the grammar that they start from, so a symbol keeps its ID and address.
type Symbol struct {
	ID      Sym
	Class   Class
	Name    string
	Display string // what messages call it, if not its name
	Message string // the author's message for errors in a rule
	Origin  Origin

	Inline, Collapse bool

	// Partial marks a rule whose scripts do anything other than push exactly
	// one value, such as the rest of a loop, which joins the value below it.
	// Every Derived rule counts as partial.
	Partial bool

	// Operator is what a Helper stands for. It is nil for the rest of an
	// alternative.
	Operator *Expr
}

// IsTerminal reports whether s is a terminal.
func (s *Symbol) IsTerminal() bool { return s.Class < Rule }

// Whole reports whether parsing s pushes exactly one value and touches no other.
func (s *Symbol) Whole() bool { return !s.Partial && s.Class != Derived }

// String returns the name, quoted if s is a literal.
func (s *Symbol) String() string {
	if s.Class == Literal {
		return strconv.Quote(s.Name)
	}
	return s.Name
}

// Nearest returns the name among symbols that name is likely a misspelling of.
func Nearest(name string, symbols []*Symbol) (string, bool) {
	return text.Nearest(name, func(yield func(string) bool) {
		for _, s := range symbols {
			if !yield(s.Name) {
				return
			}
		}
	})
}

// An Origin is where something was declared: in a grammar file, or at a call
// in Go source, which is kept as a program counter until it is needed.
type Origin struct {
	PC           uintptr
	File         string
	Line, Column int
}

// Position returns the file and line of o.
func (o Origin) Position() text.Position {
	if o.PC != 0 {
		frame, _ := runtime.CallersFrames([]uintptr{o.PC}).Next()
		return text.Position{Filename: frame.File, Line: frame.Line}
	}
	return text.Position{Filename: o.File, Line: o.Line, Column: o.Column}
}

func (o Origin) String() string { return o.Position().String() }

// An Assoc says how operators of one level group.
type Assoc uint8

// The associativities, with yacc's meaning. NoAssoc is Bison's %precedence.
const (
	Left Assoc = iota
	Right
	NonAssoc
	NoAssoc
)

// String returns the name of the builder's method.
func (a Assoc) String() string { return [...]string{"Left", "Right", "NonAssoc", "Precedence"}[a] }

// A LevelID is a precedence level, counted from 1 for the lowest. 0 is none.
type LevelID int32

// A Level is one precedence declaration.
type Level struct {
	Assoc  Assoc
	Names  []string
	Origin Origin
}

// An Alt is one alternative of a rule.
type Alt struct {
	Rule     Sym
	Body     []Expr
	Label    string
	Node     *Symbol // if set, the rule that its node is named after; the node is always kept
	Mistake  string  // the message that taking this alternative reports
	Prec     LevelID // set by Prec; if PrecName is empty the last terminal decides
	PrecName string
	Prefer   bool // it beats the other alternatives of its rule that match the same stretch
	Kind     Kind // of the node that it builds
	Origin   Origin

	// A transform makes alternatives whose Body holds only symbols. Script
	// then builds the tree in place of Kind, Prec always holds, and From is the
	// alternative of the user's that this one mostly comes from.
	Script Script
	From   *Alt
}

// Named reports whether a names its node, which is then kept even in a rule that is
// inlined or collapsed.
func (a *Alt) Named() bool { return a.Label != "" || a.Node != nil }

// Written returns the alternative of the user's that a stands for.
func (a *Alt) Written() *Alt {
	if a.From != nil {
		return a.From
	}
	return a
}

// A NameField is a field whose nodes define names, or use them.
type NameField struct {
	Owner string // the rule or label of the nodes that have the field; empty for any
	Field string
	Kind  string // what it defines, such as "function"; empty for a use
}

// Decls is the content of a [Grammar]. A transform copies and changes it.
type Decls struct {
	Symbols   []*Symbol // a rule that a transform removed stays, with no Alts
	Terminals int       // how many of Symbols are terminals
	Alts      []*Alt
	Starts    []Sym

	Levels       []Level   // level l is Levels[l-1]
	LevelOf      []LevelID // by terminal
	Greedy, Sync Set

	// Ordered resolves the ambiguities that Alt.Prefer leaves by the order of
	// the alternatives, as a backtracking parser would.
	Ordered bool

	// NameFields and Scopes, which holds rules and labels, are for editors.
	NameFields []NameField
	Scopes     []string

	// EndAlias is a terminal that a yacc file numbers 0, and which therefore
	// competes with the end of input in an LR table. It is End if there is none.
	EndAlias Sym

	Lexicon *Lexicon
	Shapes  *Shapes

	Warnings []Warning // about the text that the grammar was read from

	// Source is the grammar whose trees this one builds, if that is another.
	Source *Grammar
}

// A Grammar is a context-free grammar with its tokens and declarations.
type Grammar struct {
	Decls

	// Plans is where eval.Decode keeps what it has worked out for this grammar.
	Plans atomic.Value

	names             func() map[string]Sym
	topDown, bottomUp func() *BNF
}

// ErrNoGrammar reports a nil or zero gram.Grammar.
var ErrNoGrammar = errors.New("the grammar is nil or was never built; get one from Builder.Build and check its error")

// New returns the grammar that d declares.
func New(d Decls) *Grammar {
	g := &Grammar{Decls: d}
	g.names = sync.OnceValue(g.index)
	g.topDown = sync.OnceValue(func() *BNF { return lowerTopDown(g) })
	g.bottomUp = sync.OnceValue(func() *BNF { return g.Unrolled(nil) })
	return g
}

// Written returns the grammar that the user wrote.
func (g *Grammar) Written() *Grammar {
	if g.Source != nil {
		return g.Source
	}
	return g
}

// Lookup finds a terminal, or a rule that has an alternative.
func (g *Grammar) Lookup(name string) (Sym, bool) {
	s, ok := g.names()[name]
	return s, ok
}

func (g *Grammar) index() map[string]Sym {
	names := make(map[string]Sym, len(g.Symbols))
	for _, s := range g.Symbols[:g.Terminals] {
		if s.ID != Error || g.Uses(Error) {
			names[s.Name] = s.ID // a symbol of the user's named "error" wins
		}
	}
	for _, a := range g.Alts {
		names[g.Symbols[a.Rule].Name] = a.Rule
	}
	return names
}

// Rules returns the rules that have alternatives, in the order of their first.
func (g *Grammar) Rules() []Sym {
	var rules []Sym
	seen := make([]bool, len(g.Symbols))
	for _, a := range g.Alts {
		if !seen[a.Rule] {
			seen[a.Rule] = true
			rules = append(rules, a.Rule)
		}
	}
	return rules
}

// Uses reports whether s stands in some body.
func (g *Grammar) Uses(s Sym) bool {
	for _, a := range g.Alts {
		for e := range Walk(a.Body) {
			if e.Op == Ref && e.Sym == s {
				return true
			}
		}
	}
	return false
}

// IsTerminal reports whether s is a terminal.
func (d *Decls) IsTerminal(s Sym) bool { return int(s) < d.Terminals }

// NewSet returns an empty set of terminals.
func (d *Decls) NewSet() Set { return bitset.New[Sym](d.Terminals) }

// SetRef returns s with the terminals that give it meaning.
func (d *Decls) SetRef(s Set) SetRef { return SetRef{d.Symbols[:d.Terminals], s} }

// Level returns the declaration of a level.
func (d *Decls) Level(l LevelID) *Level { return &d.Levels[l-1] }

// A Warning is something legal but suspect, and where it was written.
type Warning struct {
	Origin Origin
	Msg    string
}

// A Problem is a mistake in a grammar, and where it was made.
type Problem struct {
	Origin Origin
	Err    error
}

// Problemf returns a [Problem] at o. It formats as [fmt.Errorf] does.
func (o Origin) Problemf(format string, args ...any) error {
	return &Problem{o, fmt.Errorf(format, args...)}
}

func (p *Problem) Error() string { return p.Origin.String() + ": " + p.Err.Error() }

func (p *Problem) Unwrap() error { return p.Err }
