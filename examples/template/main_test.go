package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

func TestSampleAsPeopleSaveIt(t *testing.T) {
	src := testkit.Read(t, "testdata/shop.tf")
	windows := "\uFEFF" + strings.TrimSpace(strings.ReplaceAll(src, "\n", "\r\n"))
	testkit.InFolder(t, map[string]string{"clean": src, "windows": windows})
	clean := testkit.Command(t, "clean")
	require.Empty(t, clean.Stderr)
	assert.JSONEq(t, clean.Stdout, strings.ReplaceAll(testkit.Command(t, "windows").Stdout, `\r\n`, `\n`))

	var file block
	require.NoError(t, json.Unmarshal([]byte(clean.Stdout), &file))
	require.Len(t, file.Blocks, 13)
	assert.Equal(t, block{Type: "output", Labels: []string{"summary"}, Attributes: map[string]any{
		"value": "${length(var.services)} services in ${join(\", \", var.zones)},\nat most 80% busy.\n",
	}}, file.Blocks[12])
}

func TestValues(t *testing.T) {
	for src, want := range map[string]string{
		"[1, -2.5e3,\n true, null,\n]":         `[1, -2.5e3, true, null]`,
		"{ a = 1, \"b c\": {}\n for = if }":    `{"a": 1, "b c": {}, "for": "${if}"}`,
		"a.*\n":                                `"${a.*}"`,
		"(1\n + 2) # sum":                      `"${(1\n + 2)}"`,
		`"\u00e9\t$${a} 5% $"`:                 `"é\t$${a} 5% $"`,
		`"a${f({k = "}"})}b"`:                  `"a${f({k = \"}\"})}b"`,
		"<<Z\nZZ\n$5 Z\nZ ${Z}\nZ":             `"ZZ\n$5 Z\nZ ${Z}\n"`,
		"<<-Z\n    a\n\n  b\n  Z":              `"  a\n\nb\n"`,
		"<<A\n${<<B\nA\nB\n}\nB\nA":            `"${<<B\nA\nB\n}\nB\n"`,
		"[<<Z\nZ\n, a::b(c...), d.0.e[*].f\n]": `["", "${a::b(c...)}", "${d.0.e[*].f}"]`,
	} {
		testkit.InFolder(t, map[string]string{"f": "x = " + src})
		file, err := load("f")
		require.NoError(t, err, src)
		got, err := json.Marshal(file.Attributes["x"])
		require.NoError(t, err)
		assert.JSONEq(t, want, string(got), src)
	}
}

func TestMistakes(t *testing.T) {
	for src, want := range map[string]string{
		"a = 1 b = 2":      `f:1:7: unexpected name "b"`,
		"a = 1\n  + 2":     `f:2:3: unexpected "+"`,
		"a = \"${}\"":      `f:1:8: unexpected "}"`,
		"a = <<Z\ntext\nY": `the end of the heredoc`,
		"a = 1\na = 2":     `f:2:1: a is already set`,
		`a = "\ud800"`:     `f:1:6: an escape in \ud800 is no character`,
	} {
		testkit.InFolder(t, map[string]string{"f": src})
		_, err := load("f")
		assert.ErrorContains(t, err, want)
	}
}

func TestLexicalErrorSaysNoMore(t *testing.T) {
	testkit.InFolder(t, map[string]string{"f": "a = 1 /* b"})
	_, err := load("f")
	assert.EqualError(t, err, `f:1:7: comment is not closed: expected "*/" before the end of the input`)
}

func TestGrammarHasNoWarnings(t *testing.T) { assert.Empty(t, grammar.Lint()) }

func TestBadArguments(t *testing.T) { testkit.BadFileArguments(t) }
