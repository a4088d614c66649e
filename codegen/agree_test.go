package codegen_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"flag"
	"fmt"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/notation"
)

var randomCount = flag.Int("grammars", 16, "how many random grammars to compile at full size")

// A subject is a grammar to generate a parser for.
type subject struct {
	name   string
	g      *gram.Grammar
	inputs []string // besides those that are made up
	code   string   // that the generated file needs beside it

	tooDeep string // is refused by the generated parser alone
}

func TestGeneratedParsersAgreeWithLL(t *testing.T) {
	subjects := slices.Concat(namedSubjects(t), randomSubjects(testkit.Size(*randomCount)))
	inputs := make([][]string, len(subjects))
	for i, s := range subjects {
		inputs[i] = slices.Concat([]string{s.tooDeep}, s.inputs, sentences(s.g))
	}
	var got [][]string
	overlay := newModule(t, subjects, codegen.Generate, "{%s.Parser{}, %[1]s.Grammar()}", "testdata/driver.go", "verdict_test.go")
	runDriver(t, overlay, inputs, &got)

	total, accepted := 0, 0
	for i, s := range subjects {
		require.Equal(t, written(t, s.g), got[i][len(inputs[i])], s.name)
		p, err := ll.New(s.g)
		require.NoError(t, err)
		for j, want := range verdicts(p, s.g, inputs[i]) {
			if j == 0 && s.tooDeep != "" {
				require.Contains(t, got[i][j], "nested rules in a generated parser; use a parser from ll.New", s.name)
			} else if got[i][j] != want && got[i][j] != withoutTrials(t, s.g, inputs[i][j], want) {
				t.Errorf("%s on %.200q:\n got %.900s\nwant %.900s\n%v", s.name, inputs[i][j], got[i][j], want, s.g)
				break
			}
			if total++; strings.Contains(want, "tree:") {
				accepted++
			}
		}
	}
	t.Logf("%d parsers, %d inputs, %d accepted", len(subjects), total, accepted)
	require.Greater(t, min(accepted, total-accepted), 500)
}

// withoutTrials returns the verdict of a backtracker if g has soft keywords, and otherwise
// that of ll. Like a generated parser, it cannot try both readings of one on a stack.
func withoutTrials(t *testing.T, g *gram.Grammar, input, ofLL string) string {
	rep, err := public.Open(g)
	require.NoError(t, err)
	if !rep.Lexicon.HasSoft() {
		return ofLL
	}
	p, err := ll.NewBacktracker(g)
	require.NoError(t, err)
	return verdicts(p, g, []string{input})[0]
}

// written returns the .gram form of g before any transform.
func written(t *testing.T, g *gram.Grammar) string {
	rep, err := public.Open(g)
	require.NoError(t, err)
	src, err := notation.Format(public.Grammar(rep.Written()))
	require.NoError(t, err)
	return src
}

// sentences returns sentences of g, broken copies of them and, if g is small, every
// short string of terminals.
func sentences(g *gram.Grammar) []string {
	var all []string
	words, r := []string{"\x00"}, testkit.Rand(1)
	for _, terminal := range g.Terminals() {
		words = append(words, terminal.Name())
	}
	for _, s := range generated(g) {
		i, word := r.IntN(len(s.Text)+1), " "+words[r.IntN(len(words))]+" "
		j := min(i+1+r.IntN(3), len(s.Text))
		all = append(all, s.Text, s.Text[:i], s.Text[:i]+s.Text[j:], s.Text[:i]+word+s.Text[i:], s.Text+word)
	}
	if len(g.Terminals()) <= 6 {
		all = slices.AppendSeq(all, testkit.Inputs(g, 3))
	}
	return all
}

// generated returns what sentences it can. A random grammar may have productions
// that cannot be taken, or nothing but known mistakes.
func generated(g *gram.Grammar) []gramtest.Sentence {
	gen, err := gramtest.NewGenerator(g, gramtest.Length(16))
	if err != nil {
		return nil
	}
	all, _ := gen.Cover()
	for range 30 {
		if s, err := gen.Next(); err == nil {
			all = append(all, s)
		}
	}
	return all
}

// newModule writes a user's module, with a package for each subject and a command
// that runs them all. The command is the given files, and a list with an entry for each package.
// It returns an overlay that puts the module in testdata: with the same path on every
// run, the build cache keeps the executable.
func newModule(t *testing.T, subjects []subject, generate func(*gram.Grammar, ...codegen.Option) ([]byte, error), entry string, files ...string) (overlay string) {
	dir, paths := t.TempDir(), map[string]string{}
	write := func(name, content string) {
		paths[name] = filepath.Join(dir, fmt.Sprint(len(paths)))
		require.NoError(t, os.WriteFile(paths[name], []byte(content), 0o600))
	}
	var imports, parsers string
	for i, s := range subjects {
		pkg := fmt.Sprintf("p%d", i)
		src, err := generate(s.g, codegen.Package(pkg))
		require.NoError(t, err, "%s\n%v", s.name, s.g)
		formatted, err := format.Source(src)
		require.NoError(t, err)
		require.Equal(t, string(formatted), string(src))
		write(pkg+"/parser.go", string(src))
		write(pkg+"/own.go", "package "+pkg+"\n"+s.code)
		imports += fmt.Sprintf("import \"user/%s\"\n", pkg)
		parsers += fmt.Sprintf(entry+",\n", pkg)
	}
	const module = "github.com/gram/gram"
	write("go.mod", strings.Replace(read(t, "../go.mod"), module, "user", 1)+fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => ../..\n", module))
	write("go.sum", read(t, "../go.sum"))
	for i, name := range files {
		write(fmt.Sprintf("run/main%d.go", i), strings.Replace(read(t, name), "codegen_test", "main", 1))
	}
	write("run/parsers.go", "package main\n"+imports+"var parsers = []generated{\n"+parsers+"}\n")
	replace, err := json.Marshal(map[string]any{"Replace": paths})
	require.NoError(t, err)
	overlay = filepath.Join(dir, "overlay.json")
	require.NoError(t, os.WriteFile(overlay, replace, 0o600))
	return overlay
}

func runDriver(t *testing.T, overlay string, inputs [][]string, results any) {
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("compiling generated parsers needs the go command")
	}
	var in, out, stderr bytes.Buffer
	require.NoError(t, gob.NewEncoder(&in).Encode(inputs))
	cmd := exec.CommandContext(t.Context(), "go", "run", "-overlay", overlay, "-gcflags=user/...=-N -l", "-ldflags=-s -w", "./run") // the flags save time
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = "testdata", &in, &out, &stderr
	cmd.Env = append(cmd.Environ(), "GOFLAGS=", "GOPROXY=off", "GOWORK=off")
	require.NoError(t, cmd.Run(), "%.4000s", &stderr)
	require.NoError(t, gob.NewDecoder(&out).Decode(results))
}

func read(t *testing.T, name string) string {
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}
