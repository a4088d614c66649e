package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

var all = strings.Split(strings.Replace(methods, " or", ",", 1), ", ")

func TestEveryMethod(t *testing.T) {
	for _, method := range all {
		p, err := newParser(method)
		require.NoError(t, err, method)
		for src, want := range map[string]float64{
			"8/4/2 + 2*3": 7, "-2^2": -4, "2^-1": 0.5, "2^3^2": 512, "1--2": 3, "1-2-3": -4, "(1+2)*.5e1": 15,
		} {
			got, err := calc.ParseString(p, src)
			require.NoError(t, err, method)
			assert.Equal(t, want, got, "%s by %s", src, method)
		}
		for src, want := range map[string]string{
			"1 + 2/(1-1)": "1:5: division by zero",
			"9^999":       "1:1: the result is too large",
			"(-1)^.5":     "1:1: the result is not a real number",
			"1 + 1e999":   `1:5: "1e999" overflows float64`,
			"1 + * 2":     `1:5: unexpected "*"`,
		} {
			_, err := calc.ParseString(p, src)
			assert.ErrorContains(t, err, want, method)
		}
	}
}

func TestArguments(t *testing.T) {
	for want, args := range map[string][]string{
		"7":  {"8/4/2 + 2*3"},
		"-4": {"-2^2"},
		"-3": {"-method", "lr0", "-(1+2)"},
		"2":  {"--method=LL", "--2"},
		"-5": {"--", "-5"},
		"1":  {"3", "-2"},
		"0":  {"-0"},
	} {
		assert.Equal(t, testkit.Outcome{Stdout: want + "\n"}, testkit.Command(t, args...))
	}
	assert.Equal(t, 2, testkit.Command(t).Status)
	assert.Contains(t, testkit.Command(t, "-method", "cyk", "1").Stderr, `there is no method "cyk"`)
	assert.Equal(t, testkit.Outcome{Status: 1, Stderr: `1:4: unexpected end of input, expected a number, "-" or "("
  1 | 1 +
    |    ^
`}, testkit.Command(t, "1 +"))
}

func TestTrace(t *testing.T) {
	for _, method := range all {
		got := testkit.Command(t, "-method", method, "-trace", "1+2")
		assert.Regexp(t, `^STACK +INPUT +ACTION\n(.+\n){4,}3\n$`, got.Stdout, method)
	}
}
