// Package query parses GraphQL operations and fragments to a typed syntax tree.
package query

import (
	_ "embed"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

type (
	// A Document is a whole input.
	Document struct{ Definitions []Definition }

	// A Definition is an *Operation or a *Fragment.
	Definition any

	// An Operation is a query, a mutation or a subscription.
	Operation struct {
		Pos        gram.Position
		Kind, Name string
		Parameters []Parameter
		Directives []Directive
		Selections []Selection
	}

	// A Fragment names some selections on a type.
	Fragment struct {
		Pos        gram.Position
		Name, On   string
		Directives []Directive
		Selections []Selection
	}

	// A Parameter declares a variable of an operation.
	Parameter struct {
		Name       string
		Type       Type
		Default    Value
		Directives []Directive
	}

	// A Type is a name, or a list of its Element.
	Type struct {
		Name     string
		Element  *Type // of a list, which has no name
		Required bool
	}
)

type (
	// A Selection is a *Field, a *Spread or an *Inline.
	Selection any

	// A Field asks for one value.
	Field struct {
		Pos         gram.Position
		Alias, Name string
		Arguments   []Argument
		Directives  []Directive
		Selections  []Selection
	}

	// A Spread uses a named fragment.
	Spread struct {
		Name       string
		Directives []Directive
	}

	// An Inline is a fragment with no name.
	Inline struct {
		On         string
		Directives []Directive
		Selections []Selection
	}

	// A Directive annotates what comes before it.
	Directive struct {
		Name      string
		Arguments []Argument
	}

	// An Argument is also a field of an Object.
	Argument struct {
		Name  string
		Value Value
	}
)

type (
	// A Value is one of the types below.
	Value any

	// An Integer is a whole number.
	Integer struct{ Value int64 }

	// A Float has a fraction or an exponent.
	Float struct{ Value float64 }

	// A Boolean is true or false.
	Boolean struct{ Value bool }

	// Null stands for no value.
	Null struct{}

	// An Enum is any other name.
	Enum struct{ Name string }

	// A Variable refers to a Parameter.
	Variable struct{ Name string }

	// A List holds values in order.
	List struct{ Values []Value }

	// An Object holds values by name.
	Object struct{ Fields []Argument }

	// A String is kept as it was written, with its quotes.
	String struct{ Source string }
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
