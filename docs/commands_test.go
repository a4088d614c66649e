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

var shellWord = regexp.MustCompile(`'([^']*)'|"([^"]*)"|(\S+)`)

// splitCommand splits a command as a shell would, and drops its comment and the variables that it sets.
func splitCommand(command string) (all []string) {
	for _, w := range shellWord.FindAllStringSubmatch(command, -1) {
		if w[3] == "#" {
			break
		}
		if len(all) > 0 || !strings.Contains(w[3], "=") {
			all = append(all, w[1]+w[2]+w[3])
		}
	}
	return all
}

// run runs go at the root of the checkout. It runs gram in the page's folder,
// with a copy of each file of the checkout that the command names.
func (r *reader) run(t *testing.T, args []string) (string, error) {
	t.Helper()
	require.Contains(t, []string{"gram", "go"}, args[0], howBlocksAreChecked)
	cmd := exec.CommandContext(t.Context(), "go", args[1:]...)
	cmd.Dir = ".."
	if args[0] == "gram" {
		cmd = exec.CommandContext(t.Context(), r.gram, args[1:]...)
		cmd.Dir = r.dir
		for _, arg := range args {
			if text, err := os.ReadFile(filepath.Join("..", arg)); err == nil {
				r.save(t, arg, string(text))
			}
		}
	}
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// session runs each command, and compares what it prints with what the page shows.
func (r *reader) session(t *testing.T, text string) {
	t.Helper()
	for _, step := range strings.Split("\n"+text, "\n$ ")[1:] {
		command, want, _ := strings.Cut(step, "\n")
		got, err := r.run(t, splitCommand(command))
		if !strings.Contains(want, "exit status") {
			got = strings.TrimSuffix(got, "exit status 1\n") // from go run
		}
		want, got = strings.TrimSpace(want), strings.TrimSpace(got)
		if want == "" {
			require.NoError(t, err, "%s\n%s", command, got)
		}
		pattern := regexp.MustCompile(`(?m)^ *\\\.\\\.\\\.$`).ReplaceAllString(regexp.QuoteMeta(want), "(?s:.*)")
		if !regexp.MustCompile("^" + pattern + "$").MatchString(got) {
			assert.Equal(t, want, got, command)
		}
	}
}

// commands runs those of gram. Those of go run whole suites and benchmarks, so
// it checks only that what they name exists.
func (r *reader) commands(t *testing.T, text string) {
	t.Helper()
	for line := range strings.Lines(strings.ReplaceAll(text, "\\\n", "")) {
		dir := ".."
		for command := range strings.SplitSeq(line, " && ") {
			switch args := splitCommand(command); {
			case len(args) == 0:
			case len(args) == 2 && args[0] == "cd":
				dir = filepath.Join(dir, args[1])
			case len(args) > 2 && args[0] == "go" && (args[1] == "test" || args[1] == "run"):
				checkTargets(t, dir, args[2:])
			default:
				require.Equal(t, "gram", args[0], "nothing checks %s\n%s", command, howBlocksAreChecked)
				out, err := r.run(t, args)
				assert.NoError(t, err, "%s\n%s", command, out)
			}
		}
	}
}

// checkTargets checks the packages, tests and benchmarks among the arguments of go test or go run.
func checkTargets(t *testing.T, dir string, args []string) {
	t.Helper()
	flag := func(name string) string {
		if i := slices.Index(args, name); i >= 0 && i+1 < len(args) {
			return args[i+1]
		}
		return ""
	}
	packages := slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg != "." && !strings.HasPrefix(arg, "./") })
	if len(packages) == 0 {
		packages = []string{"."}
	}
	for _, pkg := range packages {
		files, err := filepath.Glob(filepath.Join(dir, flag("-C"), strings.TrimSuffix(pkg, "..."), "*.go"))
		require.NoError(t, err)
		require.NotEmpty(t, files, "there is no package %s", pkg)
		var src strings.Builder
		for _, name := range files {
			src.WriteString(testkit.Read(t, name))
		}
		for prefix, pattern := range map[string]string{"Test": flag("-run"), "Benchmark": flag("-bench")} {
			if pattern != "" && pattern != "^$" {
				found := regexp.MustCompile(`\nfunc ` + prefix + `\w*(` + pattern + `)`).MatchString(src.String())
				assert.True(t, found, "%s has no %s that matches %s", pkg, prefix, pattern)
			}
		}
	}
}

// TestInstalling runs each block of install commands in a new module, with
// settings and a module cache of its own. URL stands for a copy of the checkout.
// With -trimpath, the copies share what one of them has compiled.
func TestInstalling(t *testing.T) {
	testkit.Huge(t)
	for _, tool := range []string{"git", "sh"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("installing needs %s", tool)
		}
	}
	root, err := filepath.Abs("..")
	require.NoError(t, err)
	out, err := exec.CommandContext(t.Context(), "go", "env", "GOMODCACHE").Output()
	require.NoError(t, err)
	downloads := filepath.Join(strings.TrimSpace(string(out)), "cache", "download")
	home := t.TempDir()
	sh := func(t *testing.T, script string) {
		t.Helper()
		dir, settings := filepath.Join(t.TempDir(), "work"), t.TempDir()
		require.NoError(t, os.Mkdir(dir, 0o700))
		cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
		cmd.Dir = dir
		cmd.Env = append(os.Environ(),
			"ROOT="+root, "REPO="+filepath.Join(home, "gram"), "PATH="+settings+string(os.PathListSeparator)+os.Getenv("PATH"),
			"GIT_CONFIG_GLOBAL="+filepath.Join(settings, "git"), "GOENV="+filepath.Join(settings, "go"), "GOBIN="+settings,
			"GOMODCACHE="+filepath.Join(home, "mod"), "GOFLAGS=-modcacherw -trimpath", "GOPROXY=file://"+downloads, "GOSUMDB=off", "GOWORK=off")
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s\n%s", script, out)
	}
	sh(t, `git init -q -b main "$REPO"; cd "$REPO"; git --work-tree="$ROOT" add .
		git -c user.name=test -c user.email=test@example.com commit -q -m copy`)
	for _, page := range pages(t) {
		for _, b := range blocksOf(t, page) {
			if b.kind == "sh install" {
				t.Run(filepath.Base(page), func(t *testing.T) {
					sh(t, "go mod init example.com/work\n"+strings.ReplaceAll(b.text, "URL", "file://$REPO"))
				})
			}
		}
	}
}
