package notation_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

func readAs(d notation.Dialect) reader {
	return func(filename, src string, opts ...notation.Option) (*gram.Grammar, error) {
		return notation.Read(filename, src, append(opts, notation.As(d))...)
	}
}

var readABNF, readW3C, readISO = readAs(notation.ABNF), readAs(notation.W3C), readAs(notation.ISO)

func acceptor(t *testing.T, g *gram.Grammar) func(string) bool {
	t.Helper()
	p, err := earley.New(g)
	require.NoError(t, err)
	fast, err := glr.New(g)
	_, hasCycle := errors.AsType[*gram.ConflictError](err)
	require.True(t, err == nil || hasCycle, err)
	return func(input string) bool {
		_, err := p.ParseString(input)
		if !hasCycle {
			_, other := fast.ParseString(input)
			require.Equal(t, err == nil, other == nil, "%q: %v", input, other)
			require.NotErrorIs(t, other, gram.ErrLimit)
		}
		if err != nil {
			require.ErrorAs(t, err, new(*gram.SyntaxError), "%q in\n%v", input, g)
		}
		return err == nil
	}
}

// A language is a grammar with some of its sentences, and some near misses.
type language struct {
	src     string
	in, out []string
}

func (read reader) languages(t *testing.T, cases []language) {
	t.Helper()
	for _, c := range cases {
		g := read.must(t, c.src)
		roundTrip(t, g)
		accepts := acceptor(t, g)
		for _, input := range c.in {
			assert.True(t, accepts(input), "%s\nshould accept %q", c.src, input)
		}
		for _, input := range c.out {
			assert.False(t, accepts(input), "%s\nshould reject %q", c.src, input)
		}
	}
}

// warns requires that each text is read, with a warning that starts as given or,
// where that is empty, with none from the reader.
func (read reader) warns(t *testing.T, cases map[string]string) {
	t.Helper()
	for src, want := range cases {
		all := "\n"
		for _, w := range read.must(t, src).Lint() {
			all += w.String() + "\n"
		}
		if want == "" {
			assert.Equal(t, "\n", all, src)
		} else {
			assert.Contains(t, all, "\ng:"+want, src)
		}
	}
}

// A piece is part of a random grammar: its text in each dialect, and a slow and
// obvious test of whether it matches the whole of a string.
type piece struct {
	abnf, w3c, iso string
	matches        func(s string) bool
}

func concatenates(a, b func(string) bool) func(string) bool {
	return func(s string) bool {
		for i := range len(s) + 1 {
			if a(s[:i]) && b(s[i:]) {
				return true
			}
		}
		return false
	}
}

func repeats(p piece, least, most int, s string) bool {
	if s == "" {
		return least <= 0 || p.matches("")
	}
	for i := 1; i <= len(s) && most != 0; i++ {
		if p.matches(s[:i]) && repeats(p, least-1, most-1, s[i:]) {
			return true
		}
	}
	return false
}

// randomPiece has no text in ABNF if it holds an exception.
func randomPiece(r *rand.Rand, depth int, leaves []piece) piece {
	if depth == 0 {
		return testkit.Pick(r, leaves...)
	}
	a, b := randomPiece(r, depth-1, leaves), randomPiece(r, r.IntN(depth), leaves)
	join := func(abnf, w3c, iso string, matches func(string) bool) piece {
		fill := func(form, a, b string) string { return strings.NewReplacer("A", a, "B", b).Replace(form) }
		return piece{fill(abnf, a.abnf, b.abnf), fill(w3c, a.w3c, b.w3c), fill(iso, a.iso, b.iso), matches}
	}
	counted := func(least, most int) func(string) bool {
		return func(s string) bool { return repeats(a, least, most, s) }
	}
	return testkit.Pick(r,
		join("(A B)", "(A B)", "(A, B)", concatenates(a.matches, b.matches)),
		join("(A B)", "(A B)", "(A, B)", concatenates(a.matches, b.matches)),
		join("(A / B)", "(A | B)", "(A | B)", func(s string) bool { return a.matches(s) || b.matches(s) }),
		join("[A]", "(A?)", "[A]", counted(0, 1)),
		join("(*A)", "(A*)", "{A}", counted(0, -1)),
		join("(1*A)", "(A+)", "(A, {A})", counted(1, -1)),
		join("(2*3A)", "(A A A?)", "(2 * A, [A])", counted(2, 3)),
		join("!", "(A - B)", "(A - B)", func(s string) bool { return a.matches(s) && !b.matches(s) }),
		join("!", "(A - '')", "(A-)", func(s string) bool { return a.matches(s) && s != "" }),
	)
}

func TestLanguageIsExactlyTheGrammars(t *testing.T) {
	inputs := []string{""}
	for i := 0; len(inputs[i]) < 4; i++ {
		inputs = append(inputs, inputs[i]+"a", inputs[i]+"b", inputs[i]+"c")
	}
	oneOf := func(texts string) func(string) bool {
		return func(s string) bool { return strings.Contains("|"+texts+"|", "|"+s+"|") }
	}
	leaves := []piece{
		{`"a"`, `'a'`, `"a"`, oneOf("a")},
		{`%x62.63`, `"bc"`, `'bc'`, oneOf("bc")},
		{`%x61-62`, `[a-b]`, `("a" | "b")`, oneOf("a|b")},
		{`%d98-99`, `[^a]`, `("b" | "c")`, oneOf("b|c")},
	}
	compared := 0
	for seed := range testkit.Size(400) {
		r := testkit.Rand(seed)
		inner := randomPiece(r, 2, leaves)
		outer := randomPiece(r, 3, append(leaves[:4:4], piece{"t", "t", "t", inner.matches}))
		for _, text := range []struct {
			read reader
			src  string
		}{
			{readABNF, fmt.Sprintf("s = %s\nt = %s\n", outer.abnf, inner.abnf)},
			{readW3C, fmt.Sprintf("s ::= %s\nt ::= %s\n", outer.w3c, inner.w3c)},
			{readISO, fmt.Sprintf("s = %s;\nt = %s;\n", outer.iso, inner.iso)},
		} {
			if strings.Contains(text.src, "!") {
				continue
			}
			g, err := text.read("g", text.src)
			if err != nil {
				require.ErrorContains(t, err, "leaves nothing to match", text.src)
				continue
			}
			compared++
			for _, w := range g.Lint() {
				require.NotRegexp(t, "can be empty|derive itself|is in no rule", w.Msg, text.src)
			}
			accepts := acceptor(t, g)
			for _, input := range inputs {
				require.Equal(t, outer.matches(input), accepts(input), "%q in\n%s", input, text.src)
			}
		}
	}
	assert.Greater(t, compared, testkit.Size(400))
}

func TestCountedRepetitionsAreExactAndLR(t *testing.T) {
	for _, bounds := range [][2]int{{0, 8}, {0, 9}, {1, 17}, {3, 3}, {20, 20}, {9, 40}, {1, 998}} {
		least, most := bounds[0], bounds[1]
		p, err := lr.New(readABNF.must(t, fmt.Sprintf(`s = %d*%dALPHA ["." "x"]`, least, most)))
		require.NoError(t, err)
		for _, n := range []int{max(least-1, 0), least, (least + most) / 2, most, most + 1} {
			tree, err := p.ParseString(strings.Repeat("x", n))
			require.Equal(t, least <= n && n <= most, err == nil, "%d of %v", n, bounds)
			if err == nil {
				assert.Equal(t, "(s"+strings.Repeat(` "x"`, n)+")", tree.String())
			}
		}
	}
}

func TestTerminalsAreDisjointClasses(t *testing.T) {
	g := readW3C.must(t, `e ::= [a-z] [a-f0-9]* ('e' | '+' | '-' | #xA)`)
	assert.Equal(t, `e → ([a-df] | [e] | [g-z]) ([0-9] | [a-df] | [e])* ([\n+\-] | [e])`,
		strings.NewReplacer(`$"`, "", `]"`, "]", `\\`, `\`, " = ", " → ").Replace(lastLine(roundTrip(t, g))))
}

func TestRuleThatCanBeEmptyKeepsItsNodesInALoop(t *testing.T) {
	g := readABNF.must(t, "s = *(word / \",\") \".\" word\nword = *ALPHA")
	assert.Empty(t, g.Lint())
	p, err := earley.New(g)
	require.NoError(t, err)
	tree, err := p.ParseString("ab,c.")
	require.NoError(t, err)
	assert.Equal(t, `(s (word "a" "b") "," (word "c") ".")`, tree.String())
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}

func TestStartOfACharacterGrammar(t *testing.T) {
	for src, want := range map[string]string{
		"a = b\nb = \"x\"": "a",
		"Request for Comments: 1\n\nb = \"x\"\na = 1*b\nz = y\ny = \"y\"": "a",
		"b = \"x\"\na = 1*b":                     "a",
		"a = \"x\"\nb = c d\nc = \"y\"\nd = c c": "a",
	} {
		assert.Equal(t, want, readABNF.must(t, src).Starts()[0].Name(), src)
	}
	assert.Equal(t, "Low", readABNF.must(t, "top = low\nLow = \"x\"", notation.Start("LOW")).Starts()[0].Name())
	assert.Equal(t, "e\u0301", readW3C.must(t, "e\u0301 ::= 'x'").Starts()[0].Name())
	assert.Equal(t, "e\u0301", readISO.must(t, "e\u0301 = 'x';").Starts()[0].Name())
	_, err := readW3C("g", "top ::= 'x'", notation.Start("tip"))
	assert.ErrorContains(t, err, "did you mean top?")
}

func TestLimitsOfCharacterGrammars(t *testing.T) {
	testkit.Heavy(t)
	var doubling, chain, ranges strings.Builder
	for i := range 600 {
		fmt.Fprintf(&doubling, "d%d ::= d%d d%[2]d\n", i%60, i%60+1)
		fmt.Fprintf(&chain, "d%d ::= d%d\n", i, i+1)
	}
	for i := range 5000 {
		fmt.Fprintf(&ranges, " %%x%X-FFFFF", 0x10000+i)
	}
	readW3C.must(t, "s ::= "+strings.Repeat("('a' | 'b' ", 32)+strings.Repeat(")*", 32))
	readABNF.must(t, `s = 10000"a"`)
	for name, c := range map[string]struct {
		read reader
		src  string
	}{
		"ABNF brackets": {readABNF, "s = " + strings.Repeat("(", 33)},
		"W3C brackets":  {readW3C, "s ::= " + strings.Repeat("(", 100_000)},
		"ISO brackets":  {readISO, "s = " + strings.Repeat("{", 100_000)},
		"count":         {readABNF, `s = 10001"a"`},
		"huge count":    {readISO, `s = 99999999999999999999 * "a";`},
		"nested counts": {readABNF, "s = " + strings.Repeat("8(", 30) + `"a"` + strings.Repeat(")", 30)},
		"long string":   {readW3C, "s ::= '" + strings.Repeat("a", 500_001) + "'"},
		"classes":       {readABNF, "s =" + ranges.String()},
		"substitution":  {readW3C, "s ::= d0 - 'a'\nd60 ::= 'a'\n" + doubling.String()},
		"deep rules":    {readW3C, "s ::= d0 - 'a'\nd600 ::= 'b'\n" + chain.String()},
		"subsets":       {readW3C, "s ::= [ab]* - ([ab]* 'a'" + strings.Repeat(" [ab]", 30) + ")"},
	} {
		_, err := c.read("g", c.src)
		assert.ErrorIs(t, err, gram.ErrLimit, name)
	}
}
