package notation_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/notation"
)

// dump prints every field of a grammar but the origins, with no help from the
// package under test. Two grammars are equal if their dumps are.
func dump(t testing.TB, g *gram.Grammar) string {
	t.Helper()
	rep, err := public.Open(g)
	require.NoError(t, err)
	var b strings.Builder
	for _, s := range rep.Symbols {
		s := *s
		s.Origin = cfg.Origin{}
		fmt.Fprintf(&b, "%#v\n", s)
	}
	for _, p := range rep.Lexicon.Patterns {
		q := *p
		q.Origin, q.Syntax, q.Match = cfg.Origin{}, nil, nil
		q.AnyCase = q.AnyCase && (!p.IsLiteral() || strings.ToLower(p.Text) != strings.ToUpper(p.Text))
		fmt.Fprintf(&b, "%#v %v %v\n", q, p.Syntax, p.Match != nil)
	}
	if in := rep.Lexicon.Indent; in != nil {
		fmt.Fprintln(&b, in.Newline, in.Indent, in.Dedent)
	}
	for _, a := range rep.Alts {
		fmt.Fprintf(&b, "%s %q %q %q %d %d %t\n", rep.FormatAlt(a), a.Label, a.Mistake, a.PrecName, a.Prec, a.Kind, a.Prefer)
	}
	for _, l := range rep.Levels {
		fmt.Fprintf(&b, "%d %q\n", l.Assoc, l.Names)
	}
	fmt.Fprintln(&b, rep.Ordered, rep.Starts, rep.LevelOf, slices.Collect(rep.Greedy.All()), slices.Collect(rep.Sync.All()))
	fmt.Fprintf(&b, "%q %q\n", rep.NameFields, rep.Scopes)
	return b.String()
}

func restOfInput(_, rest string) (int, bool) { return len(rest), true }

// roundTrip checks that g reads back equal from the .gram form, which it returns.
func roundTrip(t testing.TB, g *gram.Grammar) string {
	t.Helper()
	text, err := notation.Format(g)
	require.NoError(t, err)
	back, err := notation.Parse("back.gram", text, notation.Match("", restOfInput))
	require.NoError(t, err, text)
	require.Equal(t, dump(t, g), dump(t, back), text)
	return text
}

type reader func(filename, src string, opts ...notation.Option) (*gram.Grammar, error)

func (read reader) must(t testing.TB, src string, opts ...notation.Option) *gram.Grammar {
	t.Helper()
	g, err := read("g", src, opts...)
	require.NoError(t, err, src)
	return g
}

// rules checks the rules of each source, one to a line.
func (read reader) rules(t *testing.T, cases map[string]string) {
	t.Helper()
	for src, want := range cases {
		t.Run(src, func(t *testing.T) {
			g := read.must(t, src)
			require.Equal(t, want+"\n", g.String())
			roundTrip(t, g)
		})
	}
}

// refuses checks how the first error of each source starts.
func (read reader) refuses(t *testing.T, cases map[string]string) {
	t.Helper()
	for src, want := range cases {
		t.Run(src, func(t *testing.T) {
			g, err := read("g", src)
			require.Nil(t, g)
			var first *gram.SyntaxError
			require.ErrorAs(t, err, &first)
			require.True(t, strings.HasPrefix(first.Error(), "g:"+want), "got  %s\nwant g:%s", first, want)
		})
	}
}

var readGram, readYacc, readEBNF reader = notation.Parse, notation.ParseYacc, notation.ParseEBNF
