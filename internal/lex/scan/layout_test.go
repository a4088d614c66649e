package scan_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
)

func indented() *gram.Builder {
	return gram.New().Indentation("NL", "IN", "DE").Keywords("a", "b", "d").Skip(`\\(\r\n?|\n)`).Skip(`/\*`, lexer.BlockComment("*/"))
}

// layouts returns one language, with its blanks and comments skipped in several ways.
func layouts(t testing.TB) (all []lexicon) {
	for _, b := range []*gram.Builder{
		indented().Skip(`#`, lexer.LineComment()),
		indented().Skip(`\s+`).Skip(`#[^\r\n]*`),
		indented().Skip(`\s`).Skip(`#[^\r\n]*(\r\n?|\n)?`),
		indented().Skip(`(\s|#[^\r\n]*)+`),
		indented().Skip(`[ \t\r]+`).Skip(`#`, lexer.LineComment()),
	} {
		all = append(all, compile(t, b, "(", ")"))
	}
	return all
}

func TestIndentation(t *testing.T) {
	for src, want := range map[string]string{
		"":                          "",
		"\n  \n # c\n":              "",
		"a\n  b\n# c\n    d":        "a NL IN b NL IN d NL DE DE",
		"a # c\n  b  \n\n \t\n  d":  "a NL IN b NL d NL DE",
		"a\n\tb\n\t\td\na":          "a NL IN b NL IN d NL DE DE a NL",
		" a\nb":                     "IN a NL DE b NL",
		"a (\n    b\n \td\n ) a\nb": "a ( b d ) a NL b NL",
		"a\n (b":                    "a NL IN ( b",
		")\na":                      ") NL a NL",
		"a \\\n    b\nd":            "a b NL d NL",
		"a # c \\\nb":               "a NL b NL",
		"a /* \n */ b\n /*\n*/ d":   "a b NL IN d NL DE",
		"a\n ?\nb":                  "a NL IN !? NL DE b NL",
		"a\n  b\n    d\n a\nb":      "a NL IN b NL IN d NL DE !  a NL DE b NL",
		"a\n b\n\td":                "a NL IN b NL !\t d NL DE",
	} {
		for _, x := range layouts(t) {
			for _, eol := range []string{"\n", "\r\n", "\r"} {
				saved := strings.ReplaceAll(src, "\n", eol)
				x.check(t, saved, want, text.BOM+saved+eol, want)
			}
		}
	}
}

func TestIndentationPositionsAndMessages(t *testing.T) {
	x := layouts(t)[1]
	var got []string
	for _, it := range x.scan(t, "a \r\n  b\n\n# c\nd") {
		got = append(got, it.Pos.String()+"="+it.Text)
	}
	require.Equal(t, []string{"1:1=a", "1:3=\r\n", "2:3=", "2:3=b", "2:4=\n", "3:1=", "5:1=d", "5:2=", "5:2="}, got)
	require.Equal(t, "3:1: the indentation mixes tabs and spaces so that its block depends on the width of a tab; indent it as the lines before it", x.errors(t, "a\n\tb\n        d"))
	require.Equal(t, "3:1: the indentation of 2 matches no enclosing block; the nearest are at 0 and 4", x.errors(t, "a\n    b\n  d"))
}

func TestIndentationWithOtherTokens(t *testing.T) {
	compile(t, indented().Skip(`#.*`)).check(t, "a # c\r\n # c\r\n b\r\n", "a NL IN b NL DE")
	compile(t, indented().Token("line", `>.*\n`)).check(t, "a >x\n b", "a line:>x\n NL IN b NL DE")
	compile(t, interpolated().Indentation("NL", "IN", "DE")).check(t, "\"\n #{a\n  b}\"\n d", "\" text:\n  #{ ID:a ID:b } \" NL IN ID:d NL DE")
}

// TestIndentationAgainstLines compares with a lexer that looks at whole lines.
func TestIndentationAgainstLines(t *testing.T) {
	all := layouts(t)
	for seed := range 300 {
		r := testkit.Rand(seed)
		var src strings.Builder
		var want []string
		levels := []int{0}
		for range r.IntN(10) {
			eol := testkit.Pick(r, "\n", "\r\n", " \r", " # c\n")
			if r.IntN(3) == 0 {
				src.WriteString(strings.Repeat(" ", r.IntN(5)) + eol)
				continue
			}
			if r.IntN(2) == 0 {
				levels, want = append(levels, levels[len(levels)-1]+1+r.IntN(3)), append(want, "IN")
			} else {
				for range r.IntN(len(levels)) {
					levels, want = levels[:len(levels)-1], append(want, "DE")
				}
			}
			src.WriteString(strings.Repeat(" ", levels[len(levels)-1]) + "a" + eol)
			want = append(want, "a", "NL")
		}
		for range levels[1:] {
			want = append(want, "DE")
		}
		all[seed%len(all)].check(t, src.String(), strings.Join(want, " "))
	}
}
