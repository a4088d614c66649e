package testkit

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/lr"
)

func TestMistakesChangeOneTokenAndNoIndentation(t *testing.T) {
	p, err := lr.New(Grammar("S -> a b | ε"))
	require.NoError(t, err)
	got := map[MistakeKind]map[string]bool{Delete: {}, Insert: {}, Replace: {}, Swap: {}}
	count := 0
	for m := range Mistakes(t, p, []string{"", "\tab\n"}, 1) {
		got[m.Kind][m.Text] = true
		count++
		if count == 200 {
			break
		}
	}
	assert.Equal(t, map[MistakeKind]map[string]bool{
		Delete:  {"\tb\n": true, "\ta \n": true},
		Insert:  {"\ta ab\n": true, "\tb ab\n": true, "\ta a b\n": true, "\ta b b\n": true},
		Replace: {"\ta b\n": true, "\tb b\n": true, "\ta a\n": true},
		Swap:    {"\tb a\n": true},
	}, got)
}
