package docs_test

import (
	"encoding/json"
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/notation"
)

const howBlocksAreChecked = `Every fenced block must be one of these:
  go             an excerpt of a Go file, or a whole program with its output in the next text block
  gram, yacc, antlr, abnf, ebnf
                 a grammar that can be read, or an excerpt of a grammar file
  console        commands after "$ ", each with its output, in which a line "..." stands for any lines
  text           output that an Example or a test expects
  sh             commands of gram, which are run; or go test and go run, whose packages and tests must exist
  sh install     commands that TestInstalling runs
  text diagram   a drawing, which is not checked
  anything else  an excerpt of a file with that extension
A block that comes after "` + "`name.ext`" + `:" is saved under that name, for the commands of its page.`

// The tutorial has a test of its own, which runs its commands in a new module.
const tutorial = "tutorial.md"

var grammarExtensions = map[string]string{"gram": ".gram", "yacc": ".y", "antlr": ".g4", "abnf": ".abnf", "ebnf": ".ebnf"}

var sampleGrammar = regexp.MustCompile(`^\.\./(cmd/gram/testdata|codegen/internal/\w+|examples/\w+)/\w+\.(gram|y)$`)

// A block is a fenced block of a page.
type block struct {
	line int
	kind string // what follows the opening fence
	file string // the name to save it under, if the page gives one
	text string
}

var fileName = regexp.MustCompile("`([\\w-]+\\.\\w+)`:\\s*$")

func blocksOf(t *testing.T, page string) (all []block) {
	t.Helper()
	var open *block
	var indent, prose string
	for i, line := range slices.Collect(strings.Lines(testkit.Read(t, page))) {
		before, kind, found := strings.Cut(line, "```")
		fence := found && strings.TrimSpace(before) == ""
		switch {
		case fence && open == nil:
			open, indent = &block{line: i + 1, kind: strings.TrimSpace(kind)}, before
			if name := fileName.FindStringSubmatch(prose); name != nil {
				open.file = name[1]
			}
		case fence:
			all = append(all, *open)
			open, prose = nil, ""
		case open != nil:
			open.text += strings.TrimPrefix(line, indent)
		case strings.TrimSpace(line) != "":
			prose = line
		}
	}
	require.Nil(t, open, "%s has a block that is not closed", page)
	return all
}

// squeeze makes indentation and alignment count for nothing.
func squeeze(code string) string { return strings.Join(strings.Fields(code), " ") }

func anyContains(texts []string, part string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, part) })
}

// A checkout holds what the compiler and the other tests have checked already.
type checkout struct {
	files    map[string][]string // squeezed, by extension
	expected []string            // the output of examples, the strings of tests, and golden files
	samples  map[string]string   // the grammars that a command may name with no folder
	gram     string              // the path of the command
}

func readCheckout(t *testing.T) *checkout {
	t.Helper()
	c := &checkout{files: map[string][]string{}, samples: map[string]string{}, gram: filepath.Join(t.TempDir(), "gram.exe")}
	out, err := exec.CommandContext(t.Context(), "go", "build", "-o", c.gram, "../cmd/gram").CombinedOutput()
	require.NoError(t, err, "%s", out)

	require.NoError(t, filepath.WalkDir("..", func(name string, entry fs.DirEntry, err error) error {
		ext := filepath.Ext(name)
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == ".git":
			return fs.SkipDir
		case entry.IsDir() || ext == ".md" || ext == ".png":
			return nil
		}
		text := testkit.Read(t, name)
		c.files[ext] = append(c.files[ext], squeeze(text))
		if sampleGrammar.MatchString(filepath.ToSlash(name)) {
			c.samples[entry.Name()] = text
		}
		if ext == ".golden" {
			c.expected = append(c.expected, text)
		} else if strings.HasSuffix(name, "_test.go") {
			c.expected = append(c.expected, expectedBy(t, name, text)...)
		}
		return nil
	}))
	return c
}

// expectedBy returns the output of the examples in a file of tests, and its strings.
func expectedBy(t *testing.T, name, src string) (all []string) {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), name, src, parser.ParseComments)
	require.NoError(t, err)
	for node := range ast.Preorder(file) {
		if lit, ok := node.(*ast.BasicLit); ok && lit.Kind == token.STRING {
			text, err := strconv.Unquote(lit.Value)
			require.NoError(t, err)
			all = append(all, text)
		}
	}
	for _, example := range doc.Examples(file) {
		all = append(all, example.Output)
	}
	return all
}

func TestEveryBlockIsChecked(t *testing.T) {
	c := readCheckout(t)
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			r := reader{checkout: c, page: page, dir: t.TempDir()}
			for name, text := range c.samples {
				r.save(t, name, text)
			}
			blocks := blocksOf(t, page)
			for i, b := range blocks {
				t.Run("line "+strconv.Itoa(b.line), func(t *testing.T) { r.check(t, b, blocks[i+1:]) })
			}
		})
	}
}

// A reader follows one page from top to bottom.
type reader struct {
	*checkout
	page    string
	dir     string // has the sample grammars, and the files that the page has given so far
	printed string // by the page's last program
}

func (r *reader) save(t *testing.T, name, text string) {
	t.Helper()
	name = filepath.Join(r.dir, name)
	require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
	require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
}

func (r *reader) check(t *testing.T, b block, later []block) {
	t.Helper()
	require.NotEmpty(t, strings.TrimSpace(b.text))
	if b.file != "" {
		r.save(t, b.file, b.text)
	}
	grammarExt, isGrammar := grammarExtensions[b.kind]
	switch {
	case b.kind == "text diagram" || b.kind == "sh install":
	case b.kind == "sh":
		r.commands(t, b.text)
	case strings.HasPrefix(b.text, "$ "):
		if r.page != tutorial {
			r.session(t, b.text)
		}
	case b.kind == "go" && strings.HasPrefix(b.text, "package main") && r.page != tutorial:
		r.printed = runProgram(t, b.text)
		i := slices.IndexFunc(later, func(b block) bool { return b.kind == "text" })
		require.NotEqual(t, -1, i, "the page must show what its program prints:\n%s", r.printed)
		assert.Equal(t, r.printed, later[i].text)
	case isGrammar:
		if !anyContains(r.files[grammarExt], squeeze(b.text)) {
			_, err := notation.Read("block"+grammarExt, b.text)
			assert.NoError(t, err)
		}
	case b.kind == "text":
		isInput := b.file != "" && slices.ContainsFunc(later, func(use block) bool { return strings.Contains(use.text, b.file) })
		found := isInput || b.text == r.printed || anyContains(r.expected, strings.TrimSpace(b.text))
		assert.True(t, found, "no test expects this output:\n%s\n%s", b.text, howBlocksAreChecked)
	default:
		found := b.kind != "" && anyContains(r.files["."+b.kind], squeeze(b.text))
		assert.True(t, found, "this is in no .%s file:\n%s\n%s", b.kind, b.text, howBlocksAreChecked)
	}
}

// runProgram returns what a whole program prints. The overlay gives it the same
// path on every run, so that the build cache keeps the executable.
func runProgram(t *testing.T, program string) string {
	t.Helper()
	dir := t.TempDir()
	source, overlay := filepath.Join(dir, "main.go"), filepath.Join(dir, "overlay.json")
	replace, err := json.Marshal(map[string]map[string]string{"Replace": {"program/main.go": source}})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(source, []byte(program), 0o600))
	require.NoError(t, os.WriteFile(overlay, replace, 0o600))
	out, err := exec.CommandContext(t.Context(), "go", "run", "-overlay", overlay, "./program").CombinedOutput()
	require.NoError(t, err, "%s", out)
	return string(out)
}
