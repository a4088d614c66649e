// Package participleql is internal/examples/query written for participle: the same
// language and the same types.
package participleql

import (
	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

type (
	// A Document is a whole input.
	Document struct {
		Definitions []Definition `parser:"@@+"`
	}

	// A Definition is an *Operation or a *Fragment.
	Definition any

	// An Operation is a query, a mutation or a subscription.
	Operation struct {
		Pos        lexer.Position
		Kind       string      `parser:"(@('query' | 'mutation' | 'subscription')"`
		Name       string      `parser:"@Name?"`
		Parameters []Parameter `parser:"('(' @@+ ')')?"`
		Directives []Directive `parser:"@@*)?"`
		Selections []Selection `parser:"'{' @@+ '}'"`
	}

	// A Fragment names some selections on a type.
	Fragment struct {
		Pos        lexer.Position
		Name       string      `parser:"'fragment' @Name"`
		On         string      `parser:"'on' @Name"`
		Directives []Directive `parser:"@@*"`
		Selections []Selection `parser:"'{' @@+ '}'"`
	}

	// A Parameter declares a variable of an operation.
	Parameter struct {
		Name       string      `parser:"'$' @Name ':'"`
		Type       Type        `parser:"@@"`
		Default    Value       `parser:"('=' @@)?"`
		Directives []Directive `parser:"@@*"`
	}

	// A Type is a name, or a list of its Element.
	Type struct {
		Name     string `parser:"(@Name"`
		Element  *Type  `parser:"| '[' @@ ']')"`
		Required bool   `parser:"@'!'?"`
	}
)

type (
	// A Selection is a *Field, a *Spread or an *Inline.
	Selection any

	// A Field asks for one value.
	Field struct {
		Pos        lexer.Position
		Alias      string      `parser:"((?= Name ':') @Name ':')?"`
		Name       string      `parser:"@Name"`
		Arguments  []Argument  `parser:"('(' @@+ ')')?"`
		Directives []Directive `parser:"@@*"`
		Selections []Selection `parser:"('{' @@+ '}')?"`
	}

	// A Spread uses a named fragment.
	Spread struct {
		Name       string      `parser:"'...' (?! 'on') @Name"`
		Directives []Directive `parser:"@@*"`
	}

	// An Inline is a fragment with no name.
	Inline struct {
		On         string      `parser:"'...' ('on' @Name)?"`
		Directives []Directive `parser:"@@*"`
		Selections []Selection `parser:"'{' @@+ '}'"`
	}

	// A Directive annotates what comes before it.
	Directive struct {
		Name      string     `parser:"'@' @Name"`
		Arguments []Argument `parser:"('(' @@+ ')')?"`
	}

	// An Argument is also a field of an Object.
	Argument struct {
		Name  string `parser:"@Name ':'"`
		Value Value  `parser:"@@"`
	}
)

type (
	// A Value is one of the types below.
	Value any

	// An Integer is a whole number.
	Integer struct {
		Value int64 `parser:"@Integer"`
	}

	// A Float has a fraction or an exponent.
	Float struct {
		Value float64 `parser:"@Float"`
	}

	// A Boolean is true or false.
	Boolean struct {
		Value bool `parser:"@'true' | 'false'"`
	}

	// Null stands for no value.
	Null struct {
		Null bool `parser:"@'null'"` // a struct must capture something
	}

	// An Enum is any other name.
	Enum struct {
		Name string `parser:"@Name"`
	}

	// A Variable refers to a Parameter.
	Variable struct {
		Name string `parser:"'$' @Name"`
	}

	// A List holds values in order.
	List struct {
		Values []Value `parser:"'[' @@* ']'"`
	}

	// An Object holds values by name.
	Object struct {
		Fields []Argument `parser:"'{' @@* '}'"`
	}

	// A String is kept as it was written, with its quotes.
	String struct {
		Source string `parser:"@(String | Block)"`
	}
)

// Parser parses a Document.
var Parser = participle.MustBuild[Document](
	participle.Lexer(lexer.MustSimple([]lexer.SimpleRule{
		{Name: "blank", Pattern: `[\s,]+|#.*`}, // a lower-case name is dropped by the lexer
		{Name: "Name", Pattern: `[_A-Za-z]\w*`},
		{Name: "Punct", Pattern: `[{}():$@!=\[\]]|\.\.\.`},
		{Name: "Float", Pattern: `-?(?:0|[1-9]\d*)(?:\.\d+(?:[eE][+-]?\d+)?|[eE][+-]?\d+)`},
		{Name: "Integer", Pattern: `-?(?:0|[1-9]\d*)`},
		{Name: "Block", Pattern: `"""(?:"?"?(?:\\"""|[^"]))*"""`},
		{Name: "String", Pattern: `"(?:[^"\\\n]|\\.)*"`},
	})),
	participle.Union[Definition](&Operation{}, &Fragment{}),
	participle.Union[Selection](&Field{}, &Spread{}, &Inline{}),
	participle.Union[Value](Variable{}, Integer{}, Float{}, String{}, Boolean{}, Null{}, Enum{}, List{}, Object{}),
)
