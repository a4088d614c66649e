package onig

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func parse(t *testing.T, pattern string) *syntax.Regexp {
	re, err := syntax.Parse(pattern, syntax.Perl)
	require.NoError(t, err)
	return re
}

func TestFormat(t *testing.T) {
	for pattern, want := range map[string]string{
		`\d+|0x[[:xdigit:]]+`: `(?:0x[0-9A-Fa-f]+|[0-9]+)`,
		`a|ab`:                `a(?:b|)`,
		`(?s)<.*?>`:           `<[\s\S]*?>`,
		`(?P<c><(?P<c>)*>)`:   `(?<_c><(?:\g<_c>)*>)`,
		`(?i)if`:              `(?i:IF)`,
		`[^\]^\n-]é`:          `[^\n\-\]-\^]\x{E9}`,
		`(?s)(?P<n>ab){2,}.`:  `(?:ab){2,}[\s\S]`,
		`(?m)^\Q*\E\b$`:       `^\*\b$`,
	} {
		require.Equal(t, want, Format(parse(t, pattern)))
	}
}

func randomPattern(r *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"a", "b", "[ab]", "ab"}[r.IntN(4)]
	}
	form := []string{"%s%s", "(%s|%s)", "(%s)*%s", "%s(%s)?"}[r.IntN(4)]
	return fmt.Sprintf(form, randomPattern(r, depth-1), randomPattern(r, r.IntN(depth)))
}

// words returns every string of a and b up to the given length.
func words(length int) []string {
	all := []string{""}
	for i := 0; len(all[i]) < length; i++ {
		all = append(all, all[i]+"a", all[i]+"b")
	}
	return all
}

// What Format writes for these patterns is also Go's syntax.
func TestAgreesWithRegexp(t *testing.T) {
	r, all := testkit.Rand(1), words(9)
	language := func(pattern string) []string {
		re := regexp.MustCompile("^(?:" + pattern + ")$")
		return slices.DeleteFunc(slices.Clone(all), func(w string) bool { return !re.MatchString(w) })
	}
	for range 100 {
		a, b := randomPattern(r, 2), randomPattern(r, 1)
		long, short := language(a), language(b)
		require.Equal(t, long, language(Format(parse(t, a))), a)

		extends := slices.ContainsFunc(long, func(w string) bool {
			return slices.ContainsFunc(short, func(prefix string) bool { return w != prefix && strings.HasPrefix(w, prefix) })
		})
		nfa := Compile(parse(t, a))
		require.Equal(t, extends, nfa.extends(Compile(parse(t, b))), "%s after %s", a, b)

		goesOn := slices.ContainsFunc(long, func(w string) bool { return strings.HasPrefix(w, "ab") })
		require.Equal(t, goesOn, Overlap(nfa.After("a"), []rune("bb")), a)
	}
}
