package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

// TestPage follows docs/tutorial.md in an empty folder: it saves each file, runs
// each command, and compares any output that the page shows.
func TestPage(t *testing.T) {
	testkit.Heavy(t)
	for _, tool := range []string{"go", "sh"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("the tutorial's commands need %s", tool)
		}
	}
	root, err := filepath.Abs("../..")
	require.NoError(t, err)
	dir := t.TempDir()

	page := testkit.Read(t, "../../docs/tutorial.md")
	steps := regexp.MustCompile("(?s)`(\\w+\\.go)`:\n\n```go\n(.*?)```|\n\\$ ([^\n]+)((?:\n[^$`][^\n]*)*)").FindAllStringSubmatch(page, -1)
	require.Len(t, steps, strings.Count(page, "```go")+strings.Count(page, "\n$ "))
	for _, step := range steps {
		name, code, command, want := step[1], step[2], step[3], strings.TrimSpace(step[4])
		if name != "" {
			require.Equal(t, testkit.Read(t, name), code)
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(code), 0o600))
			continue
		}
		cmd := exec.CommandContext(t.Context(), "sh", "-c", strings.Replace(command, "../gram", `"$GRAM"`, 1))
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GRAM="+root, "GOPROXY=off", "GOWORK=off", "GOFLAGS=")
		out, err := cmd.CombinedOutput()
		if want == "" {
			require.NoError(t, err, "%s\n%s", command, out)
		} else {
			require.Equal(t, want, strings.TrimSpace(string(out)), command)
		}
	}
}
