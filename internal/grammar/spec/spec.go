// Package spec checks a grammar's declarations and resolves their names. The
// builder and the readers of text notations each fill in a [Spec].
package spec

import (
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Spec is a grammar as declared, in which symbols are still names.
type Spec struct {
	Base *cfg.Grammar // whose declarations come before these, if not nil

	Terminals  []Terminal
	Rules      []Rule
	Levels     []cfg.Level
	Placements map[int]Placement // by index in Levels

	Starts, Greedy, Sync, Inline, Collapse []Name

	Indent     []Name // none, or the terminals for a new line, an indent and a dedent
	IgnoreCase bool   // every literal matches in any case
	ANTLRLexer bool   // see cfg.Lexicon.ANTLR
	Ordered    bool

	Terminators [][]Name // each a terminal, and those that it is supplied after
	Joined      [][]Name // each a list of openers and closers, in pairs
	Inherits    []cfg.Inherit
	Bytes       bool

	NameFields []NameField
	Scopes     []Name

	EndAlias string // a terminal that stands for the end of input, if any

	Problems []error // found while it was filled in
	Warnings []cfg.Warning
}

// A Name is a use of a name.
type Name struct {
	Text   string
	Origin cfg.Origin
}

// A Terminal declares a Token, a Literal or an External terminal. A Token with
// Skip set has no name. Compile fills in Pattern's Sym and Syntax, and the Text
// of a literal.
type Terminal struct {
	Name    string
	Class   cfg.Class
	Skip    bool
	Pattern cfg.Pattern // holds the Origin and Display of every class
}

// A Rule declares a rule, or adds to one.
type Rule struct {
	Name
	Display, Message string
	Alts             []Alt
	Replaces         bool // drops the alternatives declared so far
}

// An Alt declares an alternative. In Body a Ref has only its Name, or else is
// [ErrorRef].
type Alt struct {
	Body                 []cfg.Expr
	Label, Prec, Mistake string
	Node                 string // the rule that its node is named after, if not its own
	Prefer               bool
	Origin               cfg.Origin
}

// NoLevel is the Prec of an alternative that has no level, whatever its terminals.
const NoLevel = "$none"

// ErrorRef stands for gram.Error in a body.
func ErrorRef() cfg.Expr { return cfg.Expr{Op: cfg.Ref, Sym: cfg.Error} }

// MaxNesting bounds how deep operators nest, since they are walked by recursion.
const MaxNesting = 100

// TooDeep returns the error for operators nested past [MaxNesting].
func TooDeep() error {
	return limit.Exceeded(MaxNesting, "nested operators", "move the inner ones to a rule")
}
