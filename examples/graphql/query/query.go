// Package query parses GraphQL operations and fragments to a typed syntax tree.
package query

import (
	_ "embed"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// Document is the root. The rest are its definitions, and their parts.
type (
	Document   struct{ Definitions []Definition }
	Definition any // *Operation or *Fragment
	Operation  struct {
		Pos        gram.Position
		Kind, Name string
		Parameters []Parameter
		Directives []Directive
		Selections []Selection
	}
	Fragment struct {
		Pos        gram.Position
		Name, On   string
		Directives []Directive
		Selections []Selection
	}
	Parameter struct {
		Name       string
		Type       Type
		Default    Value
		Directives []Directive
	}
	Type struct {
		Name     string
		Element  *Type // of a list, which has no name
		Required bool
	}
)

// Selection is what a definition asks for. The rest are its kinds, and their parts.
type (
	Selection any // *Field, *Spread or *Inline
	Field     struct {
		Pos         gram.Position
		Alias, Name string
		Arguments   []Argument
		Directives  []Directive
		Selections  []Selection
	}
	Spread struct {
		Name       string
		Directives []Directive
	}
	Inline struct {
		On         string
		Directives []Directive
		Selections []Selection
	}
	Directive struct {
		Name      string
		Arguments []Argument
	}
	Argument struct {
		Name  string
		Value Value
	}
)

// Value is that of an argument or a default.
type (
	Value    any // one of the rest
	Integer  struct{ Value int64 }
	Float    struct{ Value float64 }
	Boolean  struct{ Value bool }
	Null     struct{}
	Enum     struct{ Name string }
	Variable struct{ Name string }
	List     struct{ Values []Value }
	Object   struct{ Fields []Argument }
	String   struct{ Source string } // as written, with its quotes
)

//go:embed query.gram
var source string

// A caller writes Decoder.ParseString(Parser, src).
var (
	Grammar   = notation.MustParse("query.gram", source)
	Parser, _ = lr.New(Grammar) // a test makes sure that there are no conflicts
	Decoder   = eval.MustNewDecoder[Document](Grammar,
		eval.VariantsByName[Definition](&Operation{}, &Fragment{}),
		eval.VariantsByName[Selection](&Field{}, &Spread{}, &Inline{}),
		eval.VariantsByName[Value](Integer{}, Float{}, String{}, Boolean{}, Null{}, Enum{}, Variable{}, List{}, Object{}))
)
