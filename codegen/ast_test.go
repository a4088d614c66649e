package codegen_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/notation"
)

func ast(t *testing.T, g *gram.Grammar, opts ...codegen.Option) string {
	src, err := codegen.AST(g, opts...)
	require.NoError(t, err)
	return string(src)
}

func TestASTExampleIsCurrent(t *testing.T) {
	g := notation.MustParse("policy.gram", read(t, "internal/policy/policy.gram"))
	require.Equal(t, ast(t, g, codegen.Package("policy")), read(t, "internal/policy/ast.go"), "run go generate ./codegen/...")
}

// The same source gives the same values.
func TestASTIgnoresInlineAndCollapse(t *testing.T) {
	shaping := regexp.MustCompile(`(?m)^%(inline|collapse) .*$`)
	compared, seeds := 0, testkit.Size(100)
	for seed := range seeds {
		plain := shaping.ReplaceAllString(randomSource(testkit.Rand(seed)), "")
		g, err := notation.Parse("random", plain)
		if err != nil {
			continue
		}
		for _, shape := range []string{"%inline S A B", "%collapse S A B", "%inline A\n%collapse B"} {
			require.Equal(t, ast(t, g), ast(t, notation.MustParse("random", shape+"\n"+plain)))
		}
		compared++
	}
	require.Greater(t, compared, seeds/2)
}

func TestASTIgnoresTransforms(t *testing.T) {
	require.Equal(t, ast(t, testkit.Calc()), ast(t, toLL(t, testkit.Calc())))
}

func TestASTNames(t *testing.T) {
	src := ast(t, parse(`
if_stmt = IF_STMT user_id $"3 d" 名 walk
IF_STMT = name name
user_id = name
$"3 d" = name
名 = name
walk = name`))
	for _, name := range []string{"IfStmt", "IfStmt2", "UserID", "X3D", "X名", "Walk2"} {
		require.Contains(t, src, "\ntype "+name+" struct")
	}
}

func TestASTRefusals(t *testing.T) {
	wide := func(n int) *gram.Grammar { return parse("S = " + strings.Repeat("name ", n)) }
	require.Contains(t, ast(t, wide(2000)), "Name2000 ")
	for want, g := range map[string]*gram.Grammar{
		"the grammar is nil":              nil,
		"2000 symbols in one alternative": wide(2001),
		"has an empty closer":             gram.New().Token("a", "a", lexer.BlockComment("")).Rule("S").Is("a").MustBuild(),
	} {
		_, err := codegen.AST(g)
		require.Contains(t, strings.ReplaceAll(fmt.Sprint(err), ",", ""), want)
	}
}
