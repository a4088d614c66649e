package docs_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func pages(t *testing.T) []string {
	t.Helper()
	names, err := filepath.Glob("*.md")
	require.NoError(t, err)
	return append(names, "../README.md")
}

// anchors returns the fragments that link to a page's headings.
func anchors(page string) (all []string) {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(page, -1) {
		words := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		all = append(all, strings.ReplaceAll(words, " ", "-"))
	}
	return all
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		prose := regexp.MustCompile("(?s)```.*?```|`[^`\n]*`").ReplaceAllString(testkit.Read(t, page), "")
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`).FindAllStringSubmatch(prose, -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			if _, err := os.Stat(target); assert.NoError(t, err, page) && link[2] != "" {
				assert.Contains(t, anchors(testkit.Read(t, target)), link[2], page)
			}
		}
	}
}

// The layers are those of architecture.md.
func TestImportsPointDown(t *testing.T) {
	const module = "github.com/gram/gram"
	layers := [][]string{
		{""},
		{"/internal/api/public"},
		{"/internal/parse/source"},
		{"/internal/parse/repair"},
		{"/internal/parse/engine"},
		{"/lr", "/lr/opprec", "/earley", "/lexer", "/transform", "/eval"},
		{"/ll", "/glr"},
		{"/internal/grammar/gramfile"},
		{"/notation", "/gramtest", "/internal/test/testkit"},
		{"/report", "/codegen", "/codegen/decode", "/codegen/descent/v2"},
		{"/codegen/descent", "/internal/examples/query"},
	}
	const leaf, methods = -1, 6
	layer := func(pkg string) int {
		pkg = strings.TrimPrefix(pkg, module)
		i := slices.IndexFunc(layers, func(l []string) bool { return slices.Contains(l, pkg) })
		if i < 0 && !strings.HasPrefix(pkg, "/internal/") && pkg != "/codegen/internal/onig" {
			return len(layers) // a command, an example or generated code
		}
		return i
	}
	list, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"/...").Output()
	require.NoError(t, err)
	for line := range strings.Lines(string(list)) {
		pkg, imports := strings.Fields(line)[0], strings.Fields(line)[1:]
		for _, imported := range imports {
			if host, _, _ := strings.Cut(imported, "/"); strings.HasPrefix(imported, module) {
				ownPart := layer(pkg) == len(layers) && strings.HasPrefix(imported, pkg+"/")
				assert.True(t, layer(imported) < layer(pkg) || layer(imported) == leaf || ownPart, "%s imports %s", pkg, imported)
			} else if layer(pkg) <= methods {
				assert.NotContains(t, host, ".", "%s must link only the standard library, but imports %s", pkg, imported)
			}
		}
	}
}
