package docs_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func TestAlgorithmsAreWhereThePageSays(t *testing.T) {
	page := testkit.Read(t, "algorithms.md")
	rows := regexp.MustCompile("(?m)^\\| .* \\| \\[(.*)\\]\\((.*)\\) \\| `(.*)` \\|$").FindAllStringSubmatch(page, -1)
	require.NotEmpty(t, rows)
	headerLines := 2 * strings.Count(page, "\n| ---")
	require.Len(t, rows, strings.Count(page, "\n|")-headerLines, "each row must link a file and name its functions")
	for _, row := range rows {
		file, link, names := row[1], row[2], strings.Split(row[3], "`, `")
		assert.Equal(t, "../"+file, link)
		assert.Subset(t, declaredFunctions(t, link), names, file)
	}
}

// declaredFunctions lists the functions of a Go file, with a method as "Type.name".
func declaredFunctions(t *testing.T, path string) (names []string) {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	require.NoError(t, err)
	for _, decl := range file.Decls {
		fn, ok := decl.(*ast.FuncDecl)
		if !ok {
			continue
		}
		name := fn.Name.Name
		if fn.Recv != nil {
			receiver, _, _ := strings.Cut(types.ExprString(fn.Recv.List[0].Type), "[")
			name = strings.TrimPrefix(receiver, "*") + "." + name
		}
		names = append(names, name)
	}
	return names
}
