package decode_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen/decode"
	"github.com/gram/gram/codegen/internal/policy"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

func parser(t *testing.T, g *gram.Grammar) *lr.Parser {
	p, err := lr.New(g)
	require.NoError(t, err)
	return p
}

func decoded(t *testing.T, src string) *policy.Policy {
	tree, err := parser(t, policy.Grammar()).ParseString(src)
	require.NoError(t, err)
	root, err := policy.Decode(tree)
	require.NoError(t, err)
	return root
}

func TestSpans(t *testing.T) {
	const src = "  allow a max kb 1 max n 2 if x or y;\n"
	var texts []string
	policy.Walk(decoded(t, src), func(n policy.Node) bool {
		start, end := n.Offsets()
		texts = append(texts, src[start:end])
		_, isLimit := n.(*policy.RuleLimit)
		return !isLimit
	})
	whole := strings.TrimSpace(src)
	require.Equal(t, []string{whole, whole, "allow", "a", "max kb 1", "max n 2", "x or y", "x", "y"}, texts)
}

func TestListsDoNotShareRoom(t *testing.T) {
	rules := decoded(t, "allow a; deny b;").Rules
	rules[0].Users = append(rules[0].Users, policy.Token{Text: "c"})
	require.Equal(t, "b", rules[1].Users[0].Text)
}

func TestDeepInput(t *testing.T) {
	const depth = 200_000
	nodes := 0
	policy.Walk(decoded(t, "allow a if x"+strings.Repeat(" or x", depth)+";").Rules[0].When, func(policy.Node) bool {
		nodes++
		return true
	})
	require.Equal(t, 2*depth+1, nodes)
}

func TestAllocatesByTheBlock(t *testing.T) {
	tree, err := parser(t, policy.Grammar()).ParseString(strings.Repeat("allow a, b if x or k = 1;", 10_000))
	require.NoError(t, err)
	require.Less(t, testing.AllocsPerRun(1, func() { _, _ = policy.Decode(tree) }), 300.0)
}

// words scans pairs of a terminal and its text, with no positions.
type words []string

func (w *words) Scan() (gram.Token, error) {
	if len(*w) == 0 {
		return gram.Token{}, io.EOF
	}
	kind, _ := policy.Grammar().Lookup((*w)[0])
	token := gram.Token{Kind: kind, Text: (*w)[1]}
	*w = (*w)[2:]
	return token, nil
}

func TestCallersScanner(t *testing.T) {
	tree, err := parser(t, policy.Grammar()).Parse(&words{"deny", "DENY", "name", "ann"}, gram.Recover(gram.Repair))
	require.Error(t, err)
	root, err := policy.Decode(tree)
	require.NoError(t, err)
	require.Equal(t, policy.Token{Span: policy.Span{End: 4}, Kind: policy.DenyToken, Text: "DENY"}, root.Rules[0].Verdict)
	require.Equal(t, "name ann", fmt.Sprint(root.Rules[0].Users[0].Kind, " ", root.Rules[0].Users[0].Text))
}

func TestTreesThatAreRefused(t *testing.T) {
	_, err := policy.Decode(nil)
	require.ErrorContains(t, err, "no tree to decode")

	tree, err := parser(t, testkit.JSON()).ParseString("1")
	require.NoError(t, err)
	_, err = policy.Decode(tree)
	require.ErrorContains(t, err, "another grammar")

	l := &decode.Language{Build: gram.New().Start("S", "T").Rule("S").Is("!").Rule("T").Is("?").Build}
	tree, err = parser(t, l.Grammar()).ParseString("!")
	require.NoError(t, err)
	_, err = l.Decode(tree, "T", nil)
	require.EqualError(t, err, `the tree is of the rule S, not T; parse with gram.From("T")`)
}

func TestLanguageThatDoesNotFit(t *testing.T) {
	l := &decode.Language{Build: gram.New().Rule("S").Is("!").Build, Kinds: []decode.Kind{{Rule: "T"}}}
	_, err := l.Decode(nil, "S", nil)
	require.ErrorContains(t, err, `generate them again: the grammar has no "T"`)
	require.Nil(t, l.Grammar())
}
