package notation_test

import (
	"io/fs"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/testkit"
	"github.com/gram/gram/notation"
)

// A realGrammar is a yacc file of the corpus with Bison's figures for it.
type realGrammar struct {
	name    string
	grammar *gram.Grammar
	figures map[string]int
}

func realGrammars(t *testing.T) []realGrammar {
	t.Helper()
	lines := strings.Split(strings.TrimSpace(testkit.Read(t, testkit.Corpus(t, "yacc", "expected.tsv"))), "\n")
	var all []realGrammar
	for _, line := range lines[1:] {
		cells := strings.Fields(line)
		g, err := notation.ParseYacc(cells[0]+".y", testkit.Read(t, testkit.Corpus(t, "yacc", cells[0]+".y")))
		require.NoError(t, err)
		figures := map[string]int{}
		for i, column := range strings.Fields(lines[0]) {
			figures[column], _ = strconv.Atoi(cells[i])
		}
		all = append(all, realGrammar{cells[0], g, figures})
	}
	return all
}

func TestYaccCorpusCounts(t *testing.T) {
	for _, r := range realGrammars(t) {
		assert.Len(t, r.grammar.Terminals(), r.figures["terminals"], r.name)
		assert.Len(t, r.grammar.Rules(), r.figures["nonterminals"], r.name)
		assert.Len(t, r.grammar.Productions(), r.figures["rules"], r.name)
	}
}

// bisonExamples returns the grammars that Debian's bison package installs.
func bisonExamples(t *testing.T) []string {
	t.Helper()
	var files []string
	_ = filepath.WalkDir("/usr/share/doc/bison/examples", func(path string, _ fs.DirEntry, _ error) error {
		if ext := filepath.Ext(path); ext == ".y" || ext == ".yy" {
			files = append(files, path)
		}
		return nil
	})
	if len(files) == 0 {
		t.Skip("the examples of Debian's bison package are not installed")
	}
	return files
}

func TestBisonExamplesAreRead(t *testing.T) {
	for _, file := range bisonExamples(t) {
		_, err := notation.ParseYacc(file, testkit.Read(t, file))
		assert.NoError(t, err)
	}
}
