package main

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

func parsers(t *testing.T) (up, down gram.Parser) {
	t.Helper()
	up, err := newParser(false)
	require.NoError(t, err)
	down, err = newParser(true)
	require.NoError(t, err)
	return up, down
}

func TestGrammarIsTheOneThatIsMeasured(t *testing.T) {
	assert.Equal(t, testkit.JSON().String(), grammar.String())
}

func TestCorpus(t *testing.T) {
	names, err := filepath.Glob(filepath.Join(testkit.Corpus(t, "json"), "[yni]_*.json"))
	require.NoError(t, err)
	require.Greater(t, len(names), 300)
	up, down := parsers(t)
	for _, name := range names {
		tree, err := parse(up, name)
		otherTree, otherErr := parse(down, name)
		switch filepath.Base(name)[0] {
		case 'y':
			assert.NoError(t, err)
		case 'n':
			assert.Error(t, err, name)
		}
		first, wrong := errors.AsType[*gram.SyntaxError](err)
		if !wrong {
			assert.Equal(t, err, otherErr, name)
			assert.Equal(t, tree.String(), otherTree.String(), name)
			continue
		}
		other, ok := errors.AsType[*gram.SyntaxError](otherErr)
		require.True(t, ok, name)
		assert.Equal(t, first.Error(), other.Error())
		assert.Equal(t, first.Expected.Names(), other.Expected.Names(), name)
	}
}

func TestDeepNesting(t *testing.T) {
	testkit.Heavy(t)
	const depth = 100_000
	testkit.InFolder(t, map[string]string{
		"deep":     strings.Repeat("[", depth) + strings.Repeat("]", depth),
		"open":     strings.Repeat(`[{"":`, depth/2),
		"too-deep": strings.Repeat("[", 1_000_001),
	})
	up, down := parsers(t)
	for _, p := range []gram.Parser{up, down} {
		tree, err := parse(p, "deep")
		require.NoError(t, err)
		assert.Equal(t, depth, strings.Count(tree.String(), "(Array"))
		_, err = parse(p, "open")
		assert.ErrorContains(t, err, "open:1:250001: unexpected end of input")
		_, err = parse(p, "too-deep")
		assert.ErrorIs(t, err, gram.ErrLimit)
	}
}

func TestCommand(t *testing.T) {
	testkit.InFolder(t, map[string]string{
		"bad.json":   "[1, 2 3, 4, 5,\n 6, 7, {\"a\" 8}]",
		"good.json":  "\uFEFF{\"a\": [1, null]}\r\n",
		"utf16.json": "\xff\xfe[\x00]\x00",
	})
	want := testkit.Outcome{Status: 1, Stdout: `(Value (Object "{" (Member "\"a\"" ":" (Array "[" "1" "," "null" "]")) "}"))
(Value (Array "[" "]"))
`, Stderr: `bad.json:1:7: unexpected number "3", expected "," or "]"
bad.json:2:13: unexpected number "8", expected ":"
`}
	assert.Equal(t, want, testkit.Command(t, "bad.json", "good.json", "utf16.json"))
	assert.Equal(t, want, testkit.Command(t, "-ll", "bad.json", "good.json", "utf16.json"))
}

func TestLegacyCodePage(t *testing.T) {
	testkit.InFolder(t, map[string]string{"f": "[1, \"caf\xe9\"]"})
	assert.Equal(t, testkit.Outcome{Status: 1, Stderr: "f:1:5: this string is not valid UTF-8; save the file as UTF-8\n"}, testkit.Command(t, "f"))
}

func TestBadArguments(t *testing.T) { testkit.BadFileArguments(t) }
