package testkit

import (
	"math/rand/v2"
	"strings"
)

// Pick returns one of the choices.
func Pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// RandomPattern returns a regular expression with no anchor, over the characters
// of [RandomText]. It may match the empty string.
func RandomPattern(r *rand.Rand, depth int) string {
	if depth == 0 {
		return Pick(r, "a", "a", "b", "b", "ab", "k", " ", "é", "世", "𝄞", `\n`, `\r`, `\x{FFFD}`, "(?i:k)", "(?i:é)",
			".", "(?s:.)", "[ab]", "[^a]", "[^é]", `\s`, `\w`, `\pL`, `\P{Ll}`, `[\x{80}-\x{10FFFF}]`)
	}
	sub := func() string { return RandomPattern(r, r.IntN(depth)) }
	switch r.IntN(5) {
	case 0:
		return "(?:" + sub() + "|" + Pick(r, sub(), sub(), "") + ")"
	case 1, 2:
		return "(" + sub() + ")" + Pick(r, "*", "+", "+", "?", "{2}", "{1,3}", "*", "+", "*?", "+?", "??", "{1,2}?")
	}
	return sub() + sub()
}

// RandomText returns up to n pieces of text, some of them invalid UTF-8.
func RandomText(r *rand.Rand, n int) string {
	var b strings.Builder
	for range r.IntN(n + 1) {
		b.WriteString(Pick(r, "a", "a", "a", "b", "b", "ab", "k", "K", "\u212A", " ", "\n", "\r", "\r\n", "é", "É", "世", "𝄞",
			"\uFFFD", "\xff", "\xc3", "\xa9", "\xe4\xb8", "\xed\xa0\x80", "\xf0\x9d"))
	}
	return b.String()
}
