package testkit

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const asCommand = "GRAM_TEST_AS_COMMAND"

// Main is the TestMain of a command. It lets [Command] run the test binary as
// the command itself, which saves building it.
func Main(m *testing.M, main func()) {
	if os.Getenv(asCommand) == "" {
		os.Exit(m.Run())
	}
	main()
	os.Exit(0)
}

// An Outcome is what a command printed, and its exit status.
type Outcome struct {
	Stdout, Stderr string
	Status         int
}

// Command runs the main function that was given to [Main].
func Command(t testing.TB, args ...string) Outcome {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asCommand+"=1", "GORACE=atexit_sleep_ms=0")
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err = cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		require.NoError(t, err)
	}
	return Outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// InFolder moves the test to a new folder that holds the given files, by name.
func InFolder(t *testing.T, files map[string]string) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	t.Chdir(dir)
}

// BadFileArguments tests a command whose last arguments are files: with none,
// with one that is missing, and with a folder.
func BadFileArguments(t *testing.T, before ...string) {
	t.Helper()
	none := Command(t)
	require.Equal(t, 2, none.Status)
	require.Contains(t, none.Stderr, "usage:")
	for _, name := range []string{"no-such-file", t.TempDir()} {
		got := Command(t, append(before, name)...)
		require.Equal(t, 1, got.Status)
		require.Contains(t, got.Stderr, name)
		require.Empty(t, got.Stdout)
	}
}
