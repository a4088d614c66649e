package lsp_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

// The command is built, set up as docs/editors.md says, and driven by a real client.
func TestNeovim(t *testing.T) {
	nvim, err := exec.LookPath("nvim")
	if err != nil {
		t.Skip("Neovim is not installed")
	}
	home := t.TempDir()
	require.NoError(t, os.CopyFS(filepath.Join(home, "nvim"), os.DirFS("testdata")))
	out, err := exec.CommandContext(t.Context(), "go", "build", "-o", home, "./cmd/gram-lsp").CombinedOutput()
	require.NoError(t, err, "%s", out)

	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, nvim, "--headless", "-n", "-i", "NONE", "-c", "luafile nvim/neovim_test.lua", "-c", "cquit")
	cmd.Dir = home
	cmd.Env = append(os.Environ(), "PATH="+home+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, kind := range []string{"CONFIG", "DATA", "STATE", "CACHE"} {
		cmd.Env = append(cmd.Env, "XDG_"+kind+"_HOME="+home)
	}
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err = cmd.Output()
	require.NoError(t, err, "%s%s", out, &stderr)
	assert.ElementsMatch(t, []string{
		"ok astral_characters", "ok crlf", "ok quick_fix", "ok completion_after_quick_edits", "ok folding", "ok rename", "ok gram_file",
	}, strings.Split(strings.TrimSpace(string(out)), "\n"), "%s", &stderr)
}

func TestDocsShowTheTestedFiles(t *testing.T) {
	page := testkit.Read(t, "../docs/editors.md")
	for _, name := range []string{"testdata/tiny.gram", "testdata/init.lua"} {
		assert.Contains(t, page, testkit.Read(t, name))
	}
}
