package notation_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gram/gram"
	"github.com/gram/gram/notation"
)

func TestNameFieldsRoundTrip(t *testing.T) {
	g := gram.New().Token("id", `\w+`).
		Rule("my rule").Is("Head", gram.Field("ref", "id")).Or("=", gram.Field("name", "id")).As("let").
		Rule("Head").Is(gram.Field("name", "id")).Inline("Head").
		Defines("function", "my rule.name").Defines("variable", "let.name").Uses("ref").Scopes("my rule", "let").MustBuild()
	assert.Contains(t, roundTrip(t, g), "%defines function \"my rule\".name\n%defines variable let.name\n%uses ref\n%scopes $\"my rule\" let\n")
}

func TestExtendKeepsNameFields(t *testing.T) {
	base := notation.MustParse("g", "%defines type S.x %uses y %scopes S\nS = x:'x' y:'y'")
	assert.Contains(t, roundTrip(t, base.Extend().Defines("class", "S.x").MustBuild()), "%defines class S.x\n%uses y\n%scopes S\n")
}

func TestNameFieldMistakes(t *testing.T) {
	for declaration, want := range map[string]string{
		"%defines fn S.x":             `g:1:13: "fn" is not a kind of name; use variable,`,
		"%uses S.y":                   `g:1:7: S has no field "y"`,
		"%uses z":                     `the grammar has no field "z"`,
		"%uses U.x":                   `there is no rule or label "U"`,
		"%uses S/x":                   "write a field as name, Rule.name or label.name",
		"%uses x %defines type x":     "field x is already said to define or use names",
		"%scopes T %inline T":         "rule T has no nodes",
		"%uses T.y %collapse T":       "rule T has no nodes",
		"%scopes id %token id `[a]+`": `there is no rule or label "id"`,
	} {
		_, err := notation.Parse("g", declaration+"\nS = x:'x' T\nT = y:'y'")
		assert.ErrorContains(t, err, want)
	}
}
