package notation_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/transform"
)

func TestPreferAndOrdered(t *testing.T) {
	want := gram.New().Keywords("a", "b").Ordered().
		Rule("S").Is("a", gram.Many("b")).As("long").Prefer().Or("S", "b").MustBuild()
	got := readGram.must(t, "%ordered\n"+`S = "a" "b"* %prefer %as long | S "b"`)
	assert.Equal(t, dump(t, want), dump(t, got))
	assert.Contains(t, roundTrip(t, got), "%ordered\n")
	assert.Contains(t, roundTrip(t, readGram.must(t, "S -> a %prefer | A\nA -> a")), `"a"  %prefer`)

	out, err := transform.RemoveEmpty(got)
	require.NoError(t, err)
	out, err = transform.Detach(out)
	require.NoError(t, err)
	assert.Regexp(t, `(?s)%ordered.*S = "a" S' +%prefer\n +\| "a" +%prefer\n +\| S "b"\n+S' = "b" S' \| "b"\n$`, roundTrip(t, out))
}
