package query

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/lr"
)

func TestGrammar(t *testing.T) {
	table, err := lr.NewTable(Grammar)
	require.NoError(t, err)
	gramtest.NoConflicts(t, table)
	gramtest.NoUnseenTokens(t, Decoder)
}

func TestEveryKindOfNode(t *testing.T) {
	const src = `query Q($ids: [ID!]! = [1, -2.5]) @live {
  on: query(a: {b: null, c: true, d: RED, e: $ids, f: "\"", g: """x "y" z"""})
  ...F
  ... on T { fragment }
}
fragment F on T { id } # the end`
	at := func(offset, line, column int) gram.Position {
		return gram.Position{Offset: offset, Line: line, Column: column}
	}
	doc, err := Decoder.ParseString(Parser, src)
	require.NoError(t, err)
	assert.Equal(t, []Definition{
		&Operation{
			Pos: at(0, 1, 1), Kind: "query", Name: "Q",
			Parameters: []Parameter{{
				Name:    "ids",
				Type:    Type{Element: &Type{Name: "ID", Required: true}, Required: true},
				Default: List{[]Value{Integer{1}, Float{-2.5}}},
			}},
			Directives: []Directive{{Name: "live"}},
			Selections: []Selection{
				&Field{Pos: at(44, 2, 3), Alias: "on", Name: "query", Arguments: []Argument{{"a", Object{[]Argument{
					{"b", Null{}}, {"c", Boolean{true}}, {"d", Enum{"RED"}}, {"e", Variable{"ids"}},
					{"f", String{`"\""`}}, {"g", String{`"""x "y" z"""`}},
				}}}}},
				&Spread{Name: "F"},
				&Inline{On: "T", Selections: []Selection{&Field{Pos: at(141, 4, 14), Name: "fragment"}}},
			},
		},
		&Fragment{Pos: at(154, 6, 1), Name: "F", On: "T", Selections: []Selection{&Field{Pos: at(172, 6, 19), Name: "id"}}},
	}, doc.Definitions)
}
