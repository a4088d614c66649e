package codegen

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen/decode"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/notation"
)

// parsers returns one for g, and one for the grammar of its syntax tree.
func parsers(t *testing.T, g *gram.Grammar) (own, generated *glr.Parser) {
	s, err := newSchema(opaque.Get(g))
	require.NoError(t, err)
	language := decode.Language{Build: func() (*gram.Grammar, error) { return public.Grammar(s.marked()), nil }}
	own, err = glr.New(g)
	require.NoError(t, err)
	generated, err = glr.New(language.Grammar())
	require.NoError(t, err)
	return own, generated
}

// groups returns the spans of the nodes that have several children.
func groups(t *testing.T, p *glr.Parser, src string) (spans [][2]int) {
	tree, err := p.ParseString(src)
	require.NoError(t, err)
	tree.Root().Inspect(func(n gram.Node) bool {
		if start, end := n.Span(); len(slices.Collect(n.Children())) > 1 {
			spans = append(spans, [2]int{start, end})
		}
		return true
	})
	return spans
}

// The labels and inlining that the decoder needs must not change which tree Ordered picks.
func TestASTKeepsTheTreesOfANTLR(t *testing.T) {
	for _, rules := range []string{
		`e : e (',' e)+ | e '=' e | '-' e | e '!' | ID ;`,
		`e : ID | e e | e '?' e ':' e | e ':' e | '-' e | e '-' e ;`,
	} {
		g, err := notation.Read("G.g4", "grammar G; ID : [a-z] ; WS : ' ' -> skip ; "+rules)
		require.NoError(t, err)
		own, generated := parsers(t, g)
		sentences, err := gramtest.NewGenerator(g, gramtest.Length(12))
		require.NoError(t, err)
		for range 200 {
			s, err := sentences.Next()
			require.NoError(t, err)
			require.Equal(t, groups(t, own, s.Text), groups(t, generated, s.Text), "%s on %s", rules, s.Text)
		}
	}
}
