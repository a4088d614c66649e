package descent_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/codegen/descent"
	first "github.com/gram/gram/codegen/descent/testdata/micro"
	"github.com/gram/gram/codegen/internal/micro"
)

// The parser in testdata is as the first release wrote it, and must not be edited.
func TestFirstVersionStillRuns(t *testing.T) {
	for _, src := range []string{"begin read(a, b); a := (1 + b); end", "begin a := 1 end"} {
		want, wantErr := micro.Parser{}.ParseString(src)
		got, err := first.Parser{}.ParseString(src)
		require.Equal(t, want.String(), got.String())
		if wantErr != nil {
			require.EqualError(t, err, wantErr.Error())
		}
	}
	require.Equal(t, micro.Grammar().String(), first.Grammar().String())
}

func TestMatchesGoByOrder(t *testing.T) {
	take := func(n int) func(string, string) (int, bool) {
		return func(string, string) (int, bool) { return n, true }
	}
	l := &descent.Language{
		Source:   "%token a `a` match(a)\n%token b `b` match(b)\nS = a b",
		Matches:  []func(string, string) (int, bool){take(1), take(2)},
		Starts:   []func(*descent.Parser){func(p *descent.Parser) { p.Match(2); p.Match(3); p.Do(0) }},
		Ops:      []descent.Op{{Pop: 2, Rule: "S"}},
		MaxDepth: 1,
	}
	tree, err := l.ParseString("a1b22")
	require.NoError(t, err)
	require.Equal(t, `(S "a1" "b22")`, tree.String())
}

func TestLanguageThatDoesNotFitItsSource(t *testing.T) {
	starts := []func(*descent.Parser){(*descent.Parser).Fail}
	for want, l := range map[string]*descent.Language{
		"grammar:1:":            {Source: "S = ("},
		"0 start rules, not 1":  {Source: `S = "!"`},
		`has no "T"`:            {Source: `S = "!"`, Starts: starts, Ops: []descent.Op{{Rule: "T"}}},
		`has no "x"`:            {Source: `S = "!"`, Starts: starts, Ops: []descent.Op{{Action: "x"}}},
		"has no match function": {Source: "%token a `a` match(a)\nS = a", Starts: starts},
	} {
		_, err := l.ParseString("")
		require.ErrorContains(t, err, "generate it again")
		require.ErrorContains(t, err, want)
		require.Nil(t, l.Grammar())
	}
}
