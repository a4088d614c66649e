package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func TestFmt(t *testing.T) {
	const untidy, tidy, broken, yacc = "A='a'|'b' //c", "A = 'a' | 'b' //c\n", "A = ( 'a'\n", "%%\na : 'a' ;"
	testkit.InFolder(t, map[string]string{"untidy.gram": untidy, "tidy.gram": tidy, "broken.gram": broken, "a.y": yacc})
	require.NoError(t, os.Chmod("untidy.gram", 0o640))
	require.NoError(t, os.Symlink("untidy.gram", "link.gram"))

	assert.Equal(t, testkit.Outcome{Stdout: tidy}, testkit.Command(t, "fmt", "untidy.gram"))
	assert.Equal(t, testkit.Outcome{Stdout: "untidy.gram\n"}, testkit.Command(t, "fmt", "-l", "tidy.gram", "untidy.gram"))
	assert.Equal(t, untidy, testkit.Read(t, "untidy.gram"))
	assert.Equal(t, 2, testkit.Command(t, "fmt", "-w", "-").Status)

	got := testkit.Command(t, "fmt", "-w", "broken.gram", "a.y", "link.gram")
	assert.Equal(t, 1, got.Status)
	assert.Contains(t, got.Stderr, "broken.gram:")
	assert.Contains(t, got.Stderr, "a.y: fmt takes only the .gram form")
	for name, want := range map[string]string{"broken.gram": broken, "a.y": yacc, "untidy.gram": tidy} {
		assert.Equal(t, want, testkit.Read(t, name))
	}
	info, err := os.Stat("untidy.gram")
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o640), info.Mode())
	files, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, files, 5)
}
