package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

func TestAcceptsSample(t *testing.T) {
	assert.Zero(t, testkit.Command(t, sample))
}

func TestAcceptsLibraries(t *testing.T) {
	assert.Zero(t, testkit.Command(t, testkit.LuaFiles(t)...))
}

func TestReportsEachError(t *testing.T) {
	testkit.InFolder(t, map[string]string{
		"a.lua":  "x = 3x\nprint(x)\nprint(x, 1)\ny = \"a\\q\"\n",
		"ok.lua": "\uFEFF#!/bin/lua\r\nreturn 1",
		"b.lua":  "if x then\n  f(1, 2\nend\n",
	})
	assert.Equal(t, testkit.Outcome{Status: 1, Stderr: `a.lua:1:5: unexpected malformed number "3x", expected an expression
a.lua:4:5: unexpected string with a bad escape "a\q", expected an expression
`}, testkit.Command(t, "a.lua", "ok.lua"))

	shown := testkit.Command(t, "-show", "b.lua")
	assert.Equal(t, 1, shown.Status)
	assert.Regexp(t, `^b.lua:3:1: .*missing "\)" for the "\(" at 2:4\n  3 \| end\n    \| \^\^\^\n    = fix: insert "\)"\n$`, shown.Stderr)
}

func TestSaysWhenItStopsReporting(t *testing.T) {
	testkit.InFolder(t, map[string]string{"a.lua": strings.Repeat("x = = 1 f() f() f()\n", 200)})
	assert.Contains(t, testkit.Command(t, "a.lua").Stderr, "more than 100 syntax errors")
	assert.Contains(t, testkit.Command(t, "-show", "a.lua").Stderr, "more than 100 syntax errors")
}

func TestBadArguments(t *testing.T) { testkit.BadFileArguments(t) }

func TestReadmeShowsRealOutput(t *testing.T) {
	t.Chdir("../..")
	got := testkit.Command(t, "-show", "examples/lua/testdata/mistakes.lua")
	require.Equal(t, 1, got.Status)
	require.Contains(t, testkit.Read(t, "README.md"), "mistakes.lua\n"+got.Stdout+got.Stderr+"```")
}
