package docs_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func TestReadmeListsEveryPageAndExample(t *testing.T) {
	t.Chdir("..")
	_, tables, found := strings.Cut(testkit.Read(t, "README.md"), "\n## Manual\n")
	require.True(t, found)
	for _, pattern := range []string{"docs/*.md", "examples/*"} {
		paths, err := filepath.Glob(pattern)
		require.NoError(t, err)
		require.NotEmpty(t, paths)
		for _, path := range paths {
			assert.True(t, strings.Contains(tables, "]("+filepath.ToSlash(path)+")"), "README.md does not list %s", path)
		}
	}
}
