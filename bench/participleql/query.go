// Package participleql is examples/graphql/query written for participle: the same
// language and the same types.
package participleql

import (
	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The definitions, and their parts.
type (
	Document struct {
		Definitions []Definition `parser:"@@+"`
	}
	Definition any // *Operation or *Fragment
	Operation  struct {
		Pos        lexer.Position
		Kind       string      `parser:"(@('query' | 'mutation' | 'subscription')"`
		Name       string      `parser:"@Name?"`
		Parameters []Parameter `parser:"('(' @@+ ')')?"`
		Directives []Directive `parser:"@@*)?"`
		Selections []Selection `parser:"'{' @@+ '}'"`
	}
	Fragment struct {
		Pos        lexer.Position
		Name       string      `parser:"'fragment' @Name"`
		On         string      `parser:"'on' @Name"`
		Directives []Directive `parser:"@@*"`
		Selections []Selection `parser:"'{' @@+ '}'"`
	}
	Parameter struct {
		Name       string      `parser:"'$' @Name ':'"`
		Type       Type        `parser:"@@"`
		Default    Value       `parser:"('=' @@)?"`
		Directives []Directive `parser:"@@*"`
	}
	Type struct {
		Name     string `parser:"(@Name"`
		Element  *Type  `parser:"| '[' @@ ']')"`
		Required bool   `parser:"@'!'?"`
	}
)

// The selections, and their parts.
type (
	Selection any // *Field, *Spread or *Inline
	Field     struct {
		Pos        lexer.Position
		Alias      string      `parser:"((?= Name ':') @Name ':')?"`
		Name       string      `parser:"@Name"`
		Arguments  []Argument  `parser:"('(' @@+ ')')?"`
		Directives []Directive `parser:"@@*"`
		Selections []Selection `parser:"('{' @@+ '}')?"`
	}
	Spread struct {
		Name       string      `parser:"'...' (?! 'on') @Name"`
		Directives []Directive `parser:"@@*"`
	}
	Inline struct {
		On         string      `parser:"'...' ('on' @Name)?"`
		Directives []Directive `parser:"@@*"`
		Selections []Selection `parser:"'{' @@+ '}'"`
	}
	Directive struct {
		Name      string     `parser:"'@' @Name"`
		Arguments []Argument `parser:"('(' @@+ ')')?"`
	}
	Argument struct {
		Name  string `parser:"@Name ':'"`
		Value Value  `parser:"@@"`
	}
)

// The values.
type (
	Value   any // one of the rest
	Integer struct {
		Value int64 `parser:"@Integer"`
	}
	Float struct {
		Value float64 `parser:"@Float"`
	}
	Boolean struct {
		Value bool `parser:"@'true' | 'false'"`
	}
	Null struct {
		Null bool `parser:"@'null'"` // a struct must capture something
	}
	Enum struct {
		Name string `parser:"@Name"`
	}
	Variable struct {
		Name string `parser:"'$' @Name"`
	}
	List struct {
		Values []Value `parser:"'[' @@* ']'"`
	}
	Object struct {
		Fields []Argument `parser:"'{' @@* '}'"`
	}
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
