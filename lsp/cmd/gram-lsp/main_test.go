package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

func TestArguments(t *testing.T) {
	testkit.InFolder(t, map[string]string{
		"good.gram": "S = T\nT = 'a'", "bad.gram": "S = T", "sum.y": "%expect 1\n%%\ne : e '+' e | '1' ;",
		"P.g4": "grammar P; s : {ok()}? 'a' ;",
	})
	for _, args := range [][]string{{}, {"good.gram", "--stdio"}, {"-start", "T", "good.gram"}, {"sum.y"}, {"-ignore-predicates", "P.g4"}} {
		assert.Equal(t, testkit.Outcome{}, testkit.Command(t, args...), args)
	}
	for want, c := range map[string]struct {
		status int
		args   []string
	}{
		"bad.gram:1:5: unknown name T": {1, []string{"bad.gram"}},
		"-ignore-predicates":           {1, []string{"P.g4"}},
		"none.gram":                    {1, []string{"none.gram"}},
		"no rule U":                    {1, []string{"good.gram", "-start", "U"}},
		"usage:":                       {2, []string{"good.gram", "bad.gram"}},
	} {
		got := testkit.Command(t, c.args...)
		assert.Equal(t, c.status, got.Status, c.args)
		assert.Contains(t, got.Stderr, want)
		assert.Empty(t, got.Stdout)
	}
}
