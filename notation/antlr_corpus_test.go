package notation_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/notation"
)

// orderedParser is the parser that the tests of ANTLR grammars use.
func orderedParser(g *gram.Grammar) (gram.Parser, error) { return glr.New(g) }

// A collected is a grammar of the collection antlr/grammars-v4, with inputs.
type collected struct {
	folder, file, start string
	inputs              []collectedInput
}

// A collectedInput has ANTLR's count of the tokens, and a digest of its tree.
type collectedInput struct{ file, tokens, digest string }

func collection(t *testing.T) (all []collected) {
	t.Helper()
	_, table, _ := strings.Cut(testkit.Read(t, testkit.Corpus(t, "antlr", "expected.tsv")), "\n")
	for line := range strings.Lines(table) {
		f := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		if len(all) == 0 || all[len(all)-1].folder != f[0] {
			all = append(all, collected{folder: f[0], file: strings.Fields(f[1])[0], start: f[2]})
		}
		last := &all[len(all)-1]
		last.inputs = append(last.inputs, collectedInput{f[4], f[5], f[6]})
	}
	return all
}

// skeleton writes the rules that cover a token in parentheses, and a dot for each token.
func skeleton(n gram.Node) string {
	if n.IsToken() {
		return "."
	}
	var b strings.Builder
	for child := range n.Children() {
		b.WriteString(skeleton(child))
	}
	if b.Len() == 0 {
		return ""
	}
	return "(" + n.Name() + b.String() + ")"
}

// refused has the listed grammars that gram does not read, with a part of the message.
var refused = map[string]string{
	"unicode/graphemes": "no table for the Unicode property",
}

// GRAM_ANTLR names a checkout of antlr/grammars-v4, at the commit that the corpus
// gives. Without GRAM_FULL only the small inputs are parsed.
func TestANTLRCollection(t *testing.T) {
	root := os.Getenv("GRAM_ANTLR")
	if root == "" {
		t.Skip("GRAM_ANTLR is not set, so the grammars cannot be found")
	}
	for _, c := range collection(t) {
		t.Run(strings.ReplaceAll(c.folder, "/", "-"), func(t *testing.T) {
			g, err := notation.ReadFile(filepath.Join(root, c.folder, c.file), notation.Start(c.start))
			if message, ok := refused[c.folder]; ok {
				require.ErrorContains(t, err, message)
				return
			}
			require.NoError(t, err)
			p, err := orderedParser(throughGram(t, g))
			require.NoError(t, err)
			for _, in := range c.inputs {
				if tokens, _ := strconv.Atoi(in.tokens); tokens > 1000 && os.Getenv("GRAM_FULL") == "" {
					continue
				}
				tree, err := p.ParseString(testkit.Read(t, filepath.Join(root, c.folder, in.file)))
				if assert.NoError(t, err, in.file) {
					s := skeleton(tree.Root())
					got := collectedInput{in.file, strconv.Itoa(strings.Count(s, ".")), fmt.Sprintf("%.6x", sha256.Sum256([]byte(s)))}
					assert.Equal(t, in, got)
				}
			}
		})
	}
}

// throughGram returns g as it is read back from the .gram form.
func throughGram(t *testing.T, g *gram.Grammar) *gram.Grammar {
	t.Helper()
	written, err := notation.Format(g)
	require.NoError(t, err)
	back, err := notation.Parse("converted.gram", written)
	require.NoError(t, err)
	again, err := notation.Format(back)
	require.NoError(t, err)
	require.Equal(t, written, again)
	return back
}
